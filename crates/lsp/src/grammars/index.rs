//! The grammars, rules and names in one text. It is made from lexemes, so a broken text has one too.

use std::ops::Range;

use ohmic_grammar::internal::{Lexeme, LexemeKind, lexemes};
use ohmic_grammar::{Source, Span};
use rustc_hash::FxHashMap;

use crate::text::touches;

pub(super) struct Index {
    pub(super) lexemes: Vec<Lexeme>,
    pub(super) grammars: Vec<GrammarEntry>,
    /// In the order of the text.
    pub(super) names: Vec<Name>,
}

pub(super) struct GrammarEntry {
    pub(super) name: Span,
    pub(super) parent: Option<Span>,
    pub(super) span: Span,
    pub(super) rules: Vec<RuleEntry>,
    /// For each rule and case that it defines, overrides or extends, the index of that name.
    pub(super) declarations: FxHashMap<String, usize>,
}

pub(super) struct RuleEntry {
    pub(super) name: Span,
    pub(super) parameters: Vec<Span>,
    pub(super) description: Option<Span>,
    pub(super) span: Span,
    pub(super) alternatives: Vec<Alternative>,
    /// The indexes of its names.
    pub(super) names: Range<usize>,
}

#[derive(Default)]
pub(super) struct Alternative {
    /// An empty alternative has none.
    pub(super) span: Option<Span>,
    pub(super) case: Option<Span>,
}

/// One occurrence of a name.
pub(super) struct Name {
    pub(super) span: Span,
    /// For a case, the name of its rule: `Exp_plus`.
    pub(super) text: String,
    pub(super) role: Role,
    pub(super) is_declaration: bool,
    pub(super) grammar: usize,
    /// Its rule, and its alternative there. Both are 0 for a grammar's name or parent.
    pub(super) rule: usize,
    pub(super) alternative: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Grammar,
    Rule,
    Case,
    Parameter,
    Label,
}

impl Index {
    pub(super) fn new(source: &Source) -> Index {
        let mut index = Index { lexemes: Vec::new(), grammars: Vec::new(), names: Vec::new() };
        let (all, mut depth) = (lexemes(source), 0);
        for &lexeme in all.iter().filter(|lexeme| lexeme.kind != LexemeKind::Comment) {
            index.extend_entries(lexeme, source.text(), &mut depth);
            index.add_name(lexeme, source.text());
        }
        Index { lexemes: all, ..index }
    }

    /// The name that a cursor at `offset` is in or next to.
    pub(super) fn name_at(&self, offset: usize) -> Option<&Name> {
        let before = &self.names[..self.names.partition_point(|name| name.span.start() <= offset)];
        before.last().filter(|name| touches(name.span, offset))
    }

    pub(super) fn rule_of(&self, name: &Name) -> &RuleEntry {
        &self.grammars[name.grammar].rules[name.rule]
    }

    /// The whole rule that a name declares, or for a case its alternative.
    pub(super) fn extent(&self, declaration: &Name) -> Span {
        let rule = self.rule_of(declaration);
        match declaration.role {
            Role::Case => {
                rule.alternatives[declaration.alternative].span.unwrap_or(declaration.span)
            }
            _ => rule.span,
        }
    }

    /// Starts a grammar, a rule or an alternative at `lexeme`, or makes the last ones reach it.
    /// `depth` counts the open brackets of the body.
    fn extend_entries(&mut self, Lexeme { kind, span }: Lexeme, text: &str, depth: &mut usize) {
        use LexemeKind::*;
        let reach = |from: Span| Span::new(from.start(), span.end());
        if kind == GrammarName {
            let (rules, declarations) = Default::default();
            self.grammars.push(GrammarEntry {
                name: span,
                parent: None,
                span,
                rules,
                declarations,
            });
        }
        let Some(grammar) = self.grammars.last_mut() else { return };
        grammar.span = reach(grammar.span);
        match kind {
            ParentName => return grammar.parent = Some(span),
            GrammarClose => return,
            RuleName => {
                *depth = 0;
                grammar.rules.push(RuleEntry {
                    name: span,
                    parameters: Vec::new(),
                    description: None,
                    span,
                    alternatives: Vec::new(),
                    names: self.names.len()..self.names.len(),
                });
            }
            _ => {}
        }
        let Some(rule) = grammar.rules.last_mut() else { return };
        rule.span = reach(rule.span);
        match (kind, &text[span.range()]) {
            (Parameter, _) => rule.parameters.push(span),
            (Description, _) => rule.description = Some(span),
            (Operator, _) => return rule.alternatives.push(Alternative::default()),
            (_, "|") if *depth == 0 => return rule.alternatives.push(Alternative::default()),
            (CaseMark, _) if rule.alternatives.is_empty() => {
                rule.alternatives.push(Alternative::default())
            }
            (_, "(" | "<") => *depth += 1,
            (_, ")" | ">") => *depth = depth.saturating_sub(1),
            _ => {}
        }
        if let Some(alternative) = rule.alternatives.last_mut() {
            alternative.span = Some(reach(alternative.span.unwrap_or(span)));
            alternative.case = alternative.case.or((kind == CaseName).then_some(span));
        }
    }

    fn add_name(&mut self, Lexeme { kind, span }: Lexeme, text: &str) {
        use LexemeKind::*;
        let Some((grammar_index, grammar)) = self.grammars.iter_mut().enumerate().next_back()
        else {
            return;
        };
        let mut name = Name {
            span,
            text: text[span.range()].to_owned(),
            role: Role::Grammar,
            is_declaration: matches!(kind, GrammarName | RuleName | CaseName | Parameter | Label),
            grammar: grammar_index,
            rule: 0,
            alternative: 0,
        };
        if matches!(kind, GrammarName | ParentName) {
            return self.names.push(name);
        }
        let Some((rule_index, rule)) = grammar.rules.iter_mut().enumerate().next_back() else {
            return;
        };
        name.role = match kind {
            Application if rule.parameters.iter().any(|it| text[it.range()] == name.text) => {
                Role::Parameter
            }
            Application | RuleName => Role::Rule,
            CaseName => Role::Case,
            Parameter => Role::Parameter,
            Label | BackReference => Role::Label,
            _ => return,
        };
        (name.rule, name.alternative) = (rule_index, rule.alternatives.len().saturating_sub(1));
        if kind == CaseName {
            name.text = format!("{}_{}", &text[rule.name.range()], name.text);
        }
        if matches!(kind, RuleName | CaseName) {
            grammar.declarations.entry(name.text.clone()).or_insert(self.names.len());
        }
        self.names.push(name);
        rule.names.end = self.names.len();
    }
}
