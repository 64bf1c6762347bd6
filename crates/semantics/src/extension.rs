//! Carrying a semantics over to a subgrammar.

use ohmic_grammar::{Diagnostic, Grammar};

use crate::{Actions, Handle, Semantics, SemanticsError};

/// A semantics for a subgrammar, before it is checked. See [`Semantics::extend`].
///
/// The check waits for [`build`](Extension::build), since an inherited action may not fit a rule
/// that the subgrammar overrides until you replace it.
#[derive(Debug)]
#[must_use = "call `build` to get the extended semantics"]
pub struct Extension {
    semantics: Semantics,
    mistakes: Vec<Diagnostic>,
    is_subgrammar: bool,
}

impl Extension {
    /// Adds to an inherited operation or attribute, or overrides its actions. An override can
    /// call the action that it replaces through [`Cx::inherited`](crate::Cx::inherited).
    pub fn with_actions<T: 'static, S: 'static, A: 'static>(
        mut self,
        handle: impl Handle<T, S, A>,
        actions: Actions<T, S, A>,
    ) -> Extension {
        if self.is_subgrammar {
            self.semantics.overlay(handle.slot(), actions, &mut self.mistakes);
        }
        self
    }

    /// Checks all actions, inherited ones too, against the subgrammar.
    ///
    /// The handles of the parent work in the result, where inherited actions call the extended
    /// operations.
    pub fn build(mut self) -> Result<Semantics, SemanticsError> {
        if self.is_subgrammar {
            self.semantics.check_arities(&mut self.mistakes);
        }
        SemanticsError::unless_empty(self.mistakes)?;
        Ok(self.semantics)
    }

    pub(crate) fn new(parent: &Semantics, subgrammar: &Grammar) -> Extension {
        let base = parent.grammar();
        let is_subgrammar = subgrammar == base || subgrammar.inherits_from(base);
        let mut mistakes = Vec::new();
        if !is_subgrammar {
            let (name, base) = (subgrammar.name(), base.name());
            let message = format!("`{name}` does not inherit from the `{base}` of this semantics");
            let hint = "load the subgrammar with `semantics.grammar().extend(text)`";
            mistakes.push(Diagnostic::error("not-a-subgrammar", message).with_hint(hint));
        }
        let mut semantics = parent.clone();
        semantics.grammar = subgrammar.clone();
        Extension { semantics, mistakes, is_subgrammar }
    }
}
