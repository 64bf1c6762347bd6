//! Loads a source of grammars, and finds their parents.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;

use crate::check::Checker;
use crate::diagnostic::{self, abridge};
use crate::resolve::{self, Parent, built_in};
use crate::syntax::{self, ast};
use crate::{Diagnostic, Grammar, GrammarError, Limits, Reader, Source, Span, check};

impl Grammar {
    /// Loads a text, and gives the last grammar in it. A [`Loader`] offers more.
    pub fn new(text: impl Into<Source>) -> Result<Grammar, GrammarError> {
        Ok(Loader::new().load(text)?.last().clone())
    }

    /// Like [`new`](Grammar::new), for a text that names this grammar or an ancestor as a parent.
    pub fn extend(&self, text: impl Into<Source>) -> Result<Grammar, GrammarError> {
        Ok(Loader::new().with_grammar(self).load(text)?.last().clone())
    }
}

/// Loads grammars that need more than [`Grammar::new`]: parents from elsewhere, or other limits.
///
/// A parent is sought earlier in the same source, then among the grammars given to
/// [`with_grammar`](Loader::with_grammar), then as the built-in `IndentationSensitive`, then
/// through the [fallback](Loader::with_fallback), and last as the built-in `LogicalLines`.
///
/// ```
/// # use ohmic_grammar::{Grammar, Loader, Source};
/// let base = Grammar::new("Base { word = letter+ }")?;
/// let source = Source::new("digits.ohm", "Digits <: Base { word += digit+ }");
/// let grammars = Loader::new().with_grammar(&base).load(source)?;
/// assert!(grammars.last().inherits_from(&base));
/// # Ok::<(), ohmic_grammar::GrammarError>(())
/// ```
#[derive(Clone, Default)]
pub struct Loader {
    pub(crate) grammars: Vec<Grammar>,
    pub(crate) fallback: Option<Arc<Fallback>>,
    pub(crate) limits: Limits,
    pub(crate) reader: Reader,
}

type Fallback = dyn Fn(&str) -> Option<Grammar> + Send + Sync;

/// The grammars of one source, in order. There is at least one.
#[derive(Clone, Debug)]
pub struct Grammars {
    grammars: Vec<Grammar>,
    files: Vec<PathBuf>,
}

impl Loader {
    /// A loader that knows no grammars, with the default limits.
    pub fn new() -> Loader {
        Loader::default()
    }

    /// Offers `grammar` and its ancestors as parents, before any offered earlier.
    #[must_use]
    pub fn with_grammar(mut self, grammar: &Grammar) -> Loader {
        self.grammars.push(grammar.clone());
        self
    }

    /// Asks `find` for a parent that is found nowhere else.
    #[must_use]
    pub fn with_fallback(
        self,
        find: impl Fn(&str) -> Option<Grammar> + Send + Sync + 'static,
    ) -> Loader {
        Loader { fallback: Some(Arc::new(find)), ..self }
    }

    /// Sets the limits on loading: grammar nesting, and rule instances.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Loader {
        Loader { limits, ..self }
    }

    /// Loads every grammar in a source, or gives all its errors.
    pub fn load(&self, source: impl Into<Source>) -> Result<Grammars, GrammarError> {
        let source = source.into();
        let parsed = syntax::parse(&source, &self.limits);
        let mut checker = Checker::new(&source, &self.limits, parsed.errors);
        let declarations = parsed.tree.unwrap_or_default();
        let mut places = HashMap::new();
        for declaration in &declarations {
            places.entry(declaration.name.text).or_insert(declaration.name.span);
        }

        // Each grammar, and whether one of its ancestors is missing.
        let mut loaded: IndexMap<&str, (Grammar, bool)> = IndexMap::new();
        for declaration in declarations {
            let name = declaration.name;
            let parent = match declaration.parent {
                None => Parent { grammar: None, is_incomplete: false },
                Some(parent) => self.parent(parent, &loaded, &places, &mut checker),
            };
            let is_incomplete = parent.is_incomplete;
            let Some(grammar) = resolve::grammar(declaration, parent, &mut checker) else { break };
            if loaded.insert(name.text, (grammar, is_incomplete)).is_some() {
                let message = format!("the grammar `{}` is declared twice", abridge(name.text));
                checker.report(
                    checker
                        .error("duplicate-grammar", name.span, message)
                        .with_related(&source, places[name.text], "first declared here")
                        .with_hint("give one of them another name"),
                );
            }
        }
        let mut errors = checker.errors;
        diagnostic::sort(&mut errors);
        GrammarError::check(errors)?;
        let grammars = loaded.into_values().map(|(grammar, _)| grammar).collect();
        Ok(Grammars { grammars, files: Vec::new() })
    }

    /// The parents that `source` names, and that only the fallback could supply: each once, with
    /// its first mention. There are none if the source has a syntax error.
    pub(crate) fn missing_parents(&self, source: &Source) -> Vec<(String, Span)> {
        let mut seen = HashSet::new();
        let mut missing = Vec::new();
        for declaration in syntax::parse(source, &self.limits).tree.unwrap_or_default() {
            if let Some(parent) = declaration.parent
                && seen.insert(parent.text)
                && self.known(parent.text).is_none()
            {
                missing.push((parent.text.to_owned(), parent.span));
            }
            seen.insert(declaration.name.text);
        }
        missing
    }

    fn offered(&self) -> impl Iterator<Item = &Grammar> {
        self.grammars.iter().rev().flat_map(Grammar::lineage)
    }

    fn known(&self, name: &str) -> Option<&Grammar> {
        let built_in = || (name == built_in::INDENTATION).then(built_in::indentation_sensitive);
        self.offered().find(|grammar| grammar.name() == name).or_else(built_in)
    }

    fn parent(
        &self,
        name: ast::Name<'_>,
        loaded: &IndexMap<&str, (Grammar, bool)>,
        places: &HashMap<&str, Span>,
        checker: &mut Checker<'_>,
    ) -> Parent {
        if let Some((grammar, is_incomplete)) = loaded.get(name.text) {
            return Parent { grammar: Some(grammar.clone()), is_incomplete: *is_incomplete };
        }
        let grammar = self.known(name.text).cloned().or_else(|| self.fallback.as_ref()?(name.text));
        // It comes last so that a user's own grammar of this name is found wherever it is.
        let is_logical_lines = name.text == built_in::LOGICAL_LINES;
        let grammar = grammar.or_else(|| is_logical_lines.then(built_in::logical_lines).cloned());
        if grammar.is_none() {
            let message = format!("the grammar `{}` is not declared", abridge(name.text));
            let error = checker.error("undeclared-grammar", name.span, message);
            let others = self
                .offered()
                .map(Grammar::name)
                .chain([built_in::INDENTATION, built_in::LOGICAL_LINES]);
            let suggestion = checker.suggest(name.text, loaded.keys().copied().chain(others));
            checker.report(match (places.get(name.text), suggestion) {
                (Some(&place), _) => error
                    .with_related(checker.source, place, "declared here")
                    .with_hint("a grammar inherits only from one that is complete before it"),
                (None, Some(_)) => error.with_suggestion(suggestion),
                (None, None) => error.with_hint("declare it above, or load it first"),
            });
        }
        Parent { is_incomplete: grammar.is_none(), grammar }
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader")
            .field("grammars", &self.grammars)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}

impl Grammars {
    /// The grammar of this name.
    pub fn get(&self, name: &str) -> Option<&Grammar> {
        self.iter().find(|grammar| grammar.name() == name)
    }

    /// The last grammar, which is the one that a file is usually about.
    pub fn last(&self) -> &Grammar {
        &self.grammars[self.grammars.len() - 1]
    }

    /// The grammars, in order.
    pub fn iter(&self) -> std::slice::Iter<'_, Grammar> {
        self.grammars.iter()
    }

    /// The file given to [`Loader::load_file`], then each file that was read for a parent.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The [`warnings`](Grammar::warnings) of all the grammars.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.iter().flat_map(Grammar::warnings).cloned().collect()
    }

    /// A warning for each rule that the default start rule reaches in none of the grammars.
    pub fn unused_rules(&self) -> Vec<Diagnostic> {
        check::unused_rules(&self.grammars)
    }

    /// The [`portability_errors`](Grammar::portability_errors) of all the grammars.
    pub fn portability_errors(&self) -> Vec<Diagnostic> {
        self.iter().flat_map(Grammar::portability_errors).collect()
    }

    pub(crate) fn with_files(self, files: Vec<PathBuf>) -> Grammars {
        Grammars { files, ..self }
    }
}

impl<'a> IntoIterator for &'a Grammars {
    type Item = &'a Grammar;
    type IntoIter = std::slice::Iter<'a, Grammar>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
