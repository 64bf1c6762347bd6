//! Carrying a semantics over to a subgrammar.

use ohmic_grammar::{Diagnostic, Grammar};

use crate::{Actions, Handle, Semantics, SemanticsError, check};

/// A semantics for a subgrammar, before it is checked. See [`Semantics::extend`].
///
/// The check waits for [`build`](Extension::build), since an inherited action may not fit a rule
/// that the subgrammar overrides until you replace it.
#[derive(Debug)]
#[must_use = "call `build` to get the extended semantics"]
pub struct Extension {
    parent: Semantics,
    semantics: Semantics,
    /// The groups of operations that must cover what the subgrammar adds.
    required: Vec<Vec<String>>,
    mistakes: Vec<Diagnostic>,
    is_subgrammar: bool,
}

impl Extension {
    /// Adds to an inherited operation or attribute, or overrides its actions. An override can
    /// call the action that it replaces through [`Cx::inherited`](crate::Cx::inherited).
    pub fn with_actions<T, S, A>(
        mut self,
        handle: impl Handle<T, S, A>,
        actions: Actions<T, S, A>,
    ) -> Extension {
        if self.is_subgrammar {
            self.semantics.overlay(handle.slot(), actions, &mut self.mistakes);
        }
        self
    }

    /// Makes [`build`](Extension::build) fail if the subgrammar brings in a rule that these
    /// operations, taken together, cannot evaluate.
    ///
    /// Those are the rules that [`Semantics::missing_actions_among`] lists for the subgrammar and
    /// not for its parent. Call this once for each group that must be complete.
    pub fn require_actions(mut self, names: &[&str]) -> Extension {
        self.required.push(names.iter().map(|name| (*name).to_owned()).collect());
        self
    }

    /// Checks all actions, inherited ones too, against the subgrammar.
    ///
    /// The handles of the parent work in the result, where inherited actions call the extended
    /// operations.
    pub fn build(mut self) -> Result<Semantics, SemanticsError> {
        if self.is_subgrammar {
            self.semantics.check_arities(&mut self.mistakes);
            for names in &self.required {
                match self.forgotten(&Vec::from_iter(names.iter().map(String::as_str))) {
                    Ok(forgotten) => self.mistakes.extend(forgotten),
                    Err(error) => self.mistakes.extend_from_slice(error.diagnostics()),
                }
            }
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
        semantics.members.refresh();
        let (parent, required) = (parent.clone(), Vec::new());
        Extension { parent, semantics, required, mistakes, is_subgrammar }
    }

    fn forgotten(&self, names: &[&str]) -> Result<Vec<Diagnostic>, SemanticsError> {
        let known = self.parent.missing_actions_among(names)?;
        let mut missing = self.semantics.missing_actions_among(names)?;
        missing.retain(|rule| known.binary_search_by_key(&rule.id(), |old| old.id()).is_err());
        Ok(missing.into_iter().map(|rule| check::forgotten_action(names, rule)).collect())
    }
}
