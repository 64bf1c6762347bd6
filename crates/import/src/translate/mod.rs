//! Rewrites a checked grammar in Ohm's terms.
//!
//! Each rule goes through `expression`, which keeps its language, and then `shape`, which meets
//! Ohm's demands on arity and labels with case names and helper rules.

mod cases;
pub(crate) mod class;
mod comments;
mod expression;
mod losses;
pub(crate) mod names;
mod pinned;
mod shape;
mod surrogates;

use std::collections::{HashMap, HashSet, VecDeque};
use std::mem;

use ohmic_grammar::Diagnostic;

use crate::check::Index;
use crate::output::{Alternative, Expr, File, Line, Rule, Stub};
use crate::peg::{self, Document};
use names::Names;

/// The grammar, and a warning for each place where its language may differ.
pub(crate) fn translate(document: &Document, index: &Index<'_>) -> (File, Vec<Diagnostic>) {
    let names = Names::new(index);
    let fillers = index.rules.iter().filter(|rule| index.is_nullable(&rule.body));
    let labelled = index.rules.iter().filter(|rule| rule.body.has_labels());
    let negated = index.reached().into_iter().filter(|&(_, is_negated)| is_negated);
    let mut translator = Translator {
        document,
        index,
        fillers: fillers.map(|rule| names.rule(&rule.name).to_owned()).collect(),
        labelled_rules: labelled.map(|rule| rule.name.as_str()).collect(),
        negated_rules: negated.map(|(name, _)| names.rule(name).to_owned()).collect(),
        names,
        owner: String::new(),
        helper_names: HashMap::new(),
        helpers: VecDeque::new(),
        shared_names: HashMap::new(),
        word_lists: HashSet::new(),
        stubs: Vec::new(),
        warnings: Vec::new(),
    };
    let mut comments = comments::place(document);
    let (mut rules, mut pending) = (Vec::new(), Vec::new());
    let mut started = HashSet::new();
    for (written, placed) in document.rules.iter().zip(comments.rules) {
        pending.extend(placed.before);
        let rule = index.rule(&written.name);
        if !std::ptr::eq(rule, written) {
            translator.replaced_definition(written, rule);
        }
        if !started.insert(&rule.name) || translator.names.is_built_in(&rule.name) {
            continue;
        }
        if translator.names.has_collided(&rule.name) {
            pending.push(Line::Comment(format!("Renamed from `{}`.", rule.name)));
        }
        let remarks = if std::ptr::eq(rule, written) { placed.remarks } else { Vec::new() };
        let head = Rule {
            comments: mem::take(&mut pending),
            follows_closely: placed.follows_closely && translator.helper_names.is_empty(),
            name: translator.names.rule(&rule.name).to_owned(),
            description: rule.description.clone(),
            alternatives: Vec::new(),
        };
        translator.rule(rule, head, remarks, &mut rules);
    }
    pending.append(&mut comments.footer);
    while pending.pop_if(|line| *line == Line::Blank).is_some() {}
    let name = names::grammar(document);
    (
        File { name, header: comments.header, rules, footer: pending, stubs: translator.stubs },
        translator.warnings,
    )
}

struct Translator<'d> {
    document: &'d Document,
    index: &'d Index<'d>,
    names: Names,
    /// The rules that can match nothing, such as white space. No case is named after one.
    fillers: HashSet<String>,
    /// The original names of the rules that have labels.
    labelled_rules: HashSet<&'d str>,
    /// The rules that are applied under a `!`.
    negated_rules: HashSet<String>,
    /// The rule that is being translated, whose name its helpers share.
    owner: String,
    /// The owner's helpers by role and body, so that a part that recurs gets only one.
    helper_names: HashMap<(String, Expr), String>,
    /// The helpers that are still to be shaped.
    helpers: VecDeque<(String, Expr)>,
    /// The helpers that all rules share, likewise.
    shared_names: HashMap<(String, Expr), String>,
    /// The helpers that list the words of a table.
    word_lists: HashSet<String>,
    stubs: Vec<Stub>,
    warnings: Vec<Diagnostic>,
}

impl Translator<'_> {
    /// Adds a rule and its helpers to `rules`. `remarks` has the comments of each alternative.
    fn rule(
        &mut self,
        rule: &peg::Rule,
        head: Rule,
        remarks: Vec<Vec<String>>,
        rules: &mut Vec<Rule>,
    ) {
        self.owner.clone_from(&head.name);
        self.helper_names = HashMap::new();
        let mut remarks = remarks.into_iter();
        let translate = |expr| {
            let expr = self.body(expr, rule);
            Alternative { expr, case: None, remarks: remarks.next().unwrap_or_default() }
        };
        let alternatives = rule.body.alternatives().iter().map(translate).collect();
        let alternatives = self.shape(&head.name, alternatives, Some(rule));
        rules.push(Rule { alternatives, ..head });
        while let Some((name, expr)) = self.helpers.pop_front() {
            let body = vec![Alternative { expr, case: None, remarks: Vec::new() }];
            let alternatives = self.shape(&name, body, None);
            rules.push(Rule { name, alternatives, ..Rule::default() });
        }
    }

    /// Moves `body` to a rule of its own, named after the owner and `role`, and applies that.
    fn helper(&mut self, role: &str, body: Expr) -> Expr {
        let name =
            self.helper_names.entry((role.to_owned(), body)).or_insert_with_key(|(_, body)| {
                let name = self.names.helper(&self.owner, role);
                self.helpers.push_back((name.clone(), body.clone()));
                name
            });
        Expr::rule(name)
    }

    /// Applies the rule for a part that `code` has set apart, whose translation is `body`.
    fn named_helper(&mut self, helper: &peg::Helper, body: Expr) -> Expr {
        let applied = match &helper.stem {
            None => self.helper(&helper.role, body),
            Some(stem) => {
                let name = self.shared_names.entry((stem.clone(), body)).or_insert_with_key(
                    |(_, body)| {
                        let name = self.names.helper(&names::lexical(stem), &helper.role);
                        self.helpers.push_back((name.clone(), body.clone()));
                        name
                    },
                );
                Expr::rule(name)
            }
        };
        if let (peg::Helper::WORDS, Expr::Apply(name, _)) = (&*helper.role, &applied) {
            self.word_lists.insert(name.clone());
        }
        applied
    }
}
