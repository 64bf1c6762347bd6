//! Gives each rule its id, before any body is read.

use std::collections::HashMap;

use indexmap::IndexSet;

use crate::check::Checker;
use crate::diagnostic::{abridge, count};
use crate::model::RuleData;
use crate::syntax::ast::{self, Alternative, Extension, Name, Notes, Operator};
use crate::{Diagnostic, ExprKind, Grammar, Primitive, RuleId, Span};

/// The rules in reach of a grammar that is being resolved.
pub(super) struct Table<'a> {
    pub(super) grammar_name: &'a str,
    pub(super) base: Option<&'a Grammar>,
    /// Whether an ancestor is missing.
    pub(super) is_incomplete: bool,
    /// The names that the base lacks. Their ids follow the base's.
    pub(super) new_names: IndexSet<String>,
    /// All that the grammar writes, in order.
    pub(super) definitions: Vec<Definition<'a>>,
    /// For each rule that the grammar writes, the index of the definition that holds.
    pub(super) current: HashMap<RuleId, usize>,
}

/// A rule as written, or one of its cases.
pub(super) struct Definition<'a> {
    pub(super) name: String,
    pub(super) rule: &'a ast::Rule<'a>,
    pub(super) case: Option<(&'a ast::Expr<'a>, Name<'a>)>,
    /// Missing if its head has an error. Its body is then only checked.
    pub(super) id: Option<RuleId>,
    /// What it overrides or extends.
    pub(super) inherited: Option<&'a RuleData>,
}

impl<'a> Table<'a> {
    pub(super) fn new(name: &'a str, base: Option<&'a Grammar>, is_incomplete: bool) -> Table<'a> {
        Table {
            grammar_name: name,
            base,
            is_incomplete,
            new_names: IndexSet::new(),
            definitions: Vec::new(),
            current: HashMap::new(),
        }
    }

    /// The rules of a grammar that is loaded.
    pub(super) fn complete(grammar: &'a Grammar) -> Table<'a> {
        Table::new(grammar.name(), Some(grammar), false)
    }

    pub(super) fn id(&self, name: &str) -> Option<RuleId> {
        match self.new_names.get_index_of(name) {
            Some(index) => Some(self.new_id(index)),
            None => self.base?.rule_id(name),
        }
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.new_names.iter().map(String::as_str).chain(self.inherited_names())
    }

    pub(super) fn definition(&self, id: RuleId) -> Option<&Definition<'a>> {
        self.current.get(&id).map(|&index| &self.definitions[index])
    }

    pub(super) fn inherited(&self, id: RuleId) -> Option<&'a RuleData> {
        Some(self.base?.rule_by_id(id)?.data())
    }

    pub(super) fn parameter_count(&self, id: RuleId) -> usize {
        match self.definition(id) {
            Some(definition) => definition.rule.parameters.len(),
            None => self.inherited(id).map_or(0, |rule| rule.parameters.len()),
        }
    }

    /// The primitive that is the rule's whole body.
    pub(super) fn primitive(&self, id: RuleId) -> Option<Primitive> {
        let ExprKind::Primitive(primitive) = self.inherited(id)?.body.kind() else { return None };
        self.definition(id).is_none().then_some(*primitive)
    }

    /// Adds the place of a rule's definition, unless it is built in.
    pub(super) fn point_at(
        &self,
        id: RuleId,
        error: Diagnostic,
        text: &str,
        checker: &Checker<'_>,
    ) -> Diagnostic {
        match (self.definition(id), self.inherited(id)) {
            (Some(own), _) => error.with_related(checker.source, own.name_span(), text),
            (None, Some(rule)) if !rule.is_built_in => {
                error.with_related(&rule.source, rule.name_span, text)
            }
            _ => error,
        }
    }

    /// Enters a rule and its cases.
    pub(super) fn declare(
        &mut self,
        rule: &'a ast::Rule<'a>,
        checker: &mut Checker<'_>,
        notes: &mut Notes,
    ) {
        let name = rule.name.text.to_owned();
        let head = Definition { name, rule, case: None, id: None, inherited: None };
        let is_sound = self.enter(head, true, checker, notes);
        for alternative in &rule.alternatives {
            if let Alternative::Case(body, case) = alternative {
                let name = [rule.name.text, case.text].join("_");
                // Each case holds a copy of its rule's name and parameters.
                let head =
                    rule.parameters.last().unwrap_or(&rule.name).span.end() - rule.span.start();
                if !checker.budget.spend(head / 8 + 8 * rule.parameters.len()) {
                    return;
                }
                let case = Some((body, *case));
                let definition = Definition { name, rule, case, id: None, inherited: None };
                self.enter(definition, is_sound, checker, notes);
            }
        }
    }

    fn enter(
        &mut self,
        mut definition: Definition<'a>,
        should_report: bool,
        checker: &mut Checker<'_>,
        notes: &mut Notes,
    ) -> bool {
        let existing = self.id(&definition.name);
        let inherited = existing.and_then(|id| self.inherited(id));
        let operator = match (definition.rule.operator, definition.case) {
            (operator, None) => operator,
            (Operator::Override, Some(_)) if inherited.is_some() => Operator::Override,
            (_, Some(_)) => Operator::Define,
        };
        let error = match (operator, existing, inherited) {
            (Operator::Define, Some(id), _) => self.duplicate(&definition, id, checker),
            (Operator::Define, None, _) => None,
            (_, _, None) => self.nothing_inherited(&definition, existing, checker),
            (_, _, Some(inherited)) => parameter_mismatch(&definition, inherited, checker),
        };
        let is_sound = error.is_none();
        if let Some(error) = error.filter(|_| should_report) {
            checker.report(error);
        }
        // An unknown name is entered even after an error, so that its uses are not errors too.
        if is_sound || existing.is_none() {
            let id = existing.unwrap_or_else(|| {
                let (index, _) = self.new_names.insert_full(definition.name.clone());
                self.new_id(index)
            });
            definition.id = Some(id);
            definition.inherited = inherited.filter(|_| operator != Operator::Define);
            if let Some(earlier) = self.current.insert(id, self.definitions.len()) {
                notes.warnings.push(replaced(&self.definitions[earlier], &definition, checker));
            }
            let extension = match definition.name.as_str() {
                "unicodeChar" if definition.inherited.is_some() && self.has_unicode_char() => {
                    Some(Extension::UnicodeChar)
                }
                "caseInsensitive" if operator == Operator::Extend => {
                    Some(Extension::CaseInsensitiveExtended)
                }
                _ => None,
            };
            notes.extensions.extend(extension.map(|kind| (kind, definition.name_span())));
        }
        self.definitions.push(definition);
        is_sound
    }

    fn duplicate(
        &self,
        definition: &Definition<'a>,
        id: RuleId,
        checker: &Checker<'_>,
    ) -> Option<Diagnostic> {
        let name = abridge(&definition.name);
        let (own, inherited) = (self.definition(id), self.inherited(id));
        let overrides_nothing = |own: &Definition<'_>| {
            inherited.is_none() && own.case.is_none() && own.rule.operator != Operator::Define
        };
        if own.is_some_and(overrides_nothing) || own.is_none() && self.is_free_unicode_char(id) {
            return None;
        }
        let message = match inherited {
            Some(rule) if rule.is_built_in => format!("`{name}` is a built-in rule already"),
            Some(_) => format!("the rule `{name}` is inherited already"),
            None => format!("the rule `{name}` is defined twice"),
        };
        let hint = match (definition.case, inherited) {
            (Some((_, case)), _) => format!(
                "the case `-- {}` defines the rule `{name}`: give it another name",
                abridge(case.text)
            ),
            (None, Some(_)) => "override it with `:=`, extend it with `+=`, or rename it".into(),
            (None, None) => "join the bodies with `|`, or rename one".into(),
        };
        let error = checker.error("duplicate-rule", definition.name_span(), message);
        Some(self.point_at(id, error, "first defined here", checker).with_hint(hint))
    }

    fn nothing_inherited(
        &self,
        definition: &Definition<'a>,
        own: Option<RuleId>,
        checker: &Checker<'_>,
    ) -> Option<Diagnostic> {
        if self.is_incomplete {
            return None;
        }
        let (code, verb) = match definition.rule.operator {
            Operator::Extend => ("extend-undeclared", "extend"),
            _ => ("override-undeclared", "override"),
        };
        let (name, grammar) = (abridge(&definition.name), abridge(self.grammar_name));
        let message = format!("`{grammar}` inherits no rule `{name}` to {verb}");
        let error = checker.error(code, definition.name_span(), message);
        Some(match own {
            Some(id) => self
                .point_at(id, error, "defined here, in the same grammar", checker)
                .with_hint("change that definition instead"),
            None => match checker.suggest(&definition.name, self.inherited_names()) {
                None => error.with_hint("a new rule is defined with `=`"),
                suggestion => error.with_suggestion(suggestion),
            },
        })
    }

    fn has_unicode_char(&self) -> bool {
        self.base.and_then(|base| base.rule("unicodeChar")).is_some_and(|rule| rule.is_built_in())
    }

    /// ohm-js lacks `unicodeChar`, so a grammar may take the name unless an ancestor relies on it.
    fn is_free_unicode_char(&self, id: RuleId) -> bool {
        let uses_it = |grammar: &Grammar| {
            grammar.0.notes.extensions.iter().any(|(kind, _)| *kind == Extension::UnicodeChar)
        };
        self.primitive(id) == Some(Primitive::UnicodeChar)
            && !self.base.into_iter().flat_map(Grammar::lineage).any(uses_it)
    }

    fn inherited_names(&self) -> impl Iterator<Item = &str> {
        self.base.into_iter().flat_map(|base| base.0.rules.keys().map(String::as_str))
    }

    fn new_id(&self, index: usize) -> RuleId {
        RuleId((self.base.map_or(0, |base| base.0.rules.len()) + index) as u32)
    }
}

impl Definition<'_> {
    pub(super) fn name_span(&self) -> Span {
        self.case.map_or(self.rule.name.span, |(_, case)| case.span)
    }
}

fn parameter_mismatch(
    definition: &Definition<'_>,
    inherited: &RuleData,
    checker: &Checker<'_>,
) -> Option<Diagnostic> {
    let (found, wanted) = (definition.rule.parameters.len(), inherited.parameters.len());
    if found == wanted {
        return None;
    }
    let name = abridge(&definition.name);
    let message = format!("the inherited `{name}` has {}, not {found}", count(wanted, "parameter"));
    let mut error = checker.error("parameter-count", definition.name_span(), message);
    if !inherited.is_built_in {
        error = error.with_related(&inherited.source, inherited.name_span, "defined here");
    }
    Some(error.with_hint("inherited rules still apply it, so it keeps its parameters"))
}

/// ohm-js lets a grammar override a rule twice, and silently takes the second.
fn replaced(earlier: &Definition<'_>, later: &Definition<'_>, checker: &Checker<'_>) -> Diagnostic {
    let message = format!("this definition of `{}` has no effect", abridge(&earlier.name));
    Diagnostic::warning("replaced-definition", message)
        .at(checker.source, earlier.name_span())
        .with_related(checker.source, later.name_span(), "this one replaces it")
        .with_hint("join the two definitions, or delete one")
}
