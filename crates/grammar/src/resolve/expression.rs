//! Resolves the names in an expression, and checks each application where it stands.

use std::collections::HashMap;

use super::table::Table;
use crate::check::{self, Checker};
use crate::diagnostic::{abridge, count};
use crate::stack::guarded;
use crate::syntax::ast::{self, Extension, Name, Notes};
use crate::{Diagnostic, Expr, ExprKind, Primitive, RuleId, Source, Span, unicode};

pub(super) struct Resolver<'r, 'c> {
    pub(super) checker: &'r mut Checker<'c>,
    pub(super) has_labels: bool,
    pub(super) has_refused_label: bool,
    pub(super) has_references: bool,
    table: &'r Table<'r>,
    parameters: HashMap<&'r str, usize>,
    notes: &'r mut Notes,
}

/// Where an expression stands.
#[derive(Clone, Copy)]
pub(super) struct Context {
    /// Whether spaces are skipped. A start rule may be of either kind.
    is_syntactic: Option<bool>,
    /// Why a label would name no child here.
    no_children: Option<&'static str>,
    /// Whether this is anywhere inside an argument.
    is_in_argument: bool,
    /// Whether this is a whole argument, where a rule may stand without its own arguments.
    is_argument: bool,
    /// Whether this is the argument of `applySyntactic`.
    is_applied_syntactically: bool,
}

impl Context {
    pub(super) fn start() -> Context {
        Context {
            is_syntactic: None,
            no_children: None,
            is_in_argument: false,
            is_argument: false,
            is_applied_syntactically: false,
        }
    }

    pub(super) fn body(is_syntactic: bool) -> Context {
        Context { is_syntactic: Some(is_syntactic), ..Context::start() }
    }

    fn inside(self) -> Context {
        Context { is_argument: false, is_applied_syntactically: false, ..self }
    }
}

impl<'r, 'c> Resolver<'r, 'c> {
    pub(super) fn new(
        table: &'r Table<'r>,
        parameters: &'r [Name<'r>],
        checker: &'r mut Checker<'c>,
        notes: &'r mut Notes,
    ) -> Self {
        let parameters = parameters.iter().map(|name| name.text).zip(0..).collect();
        Resolver {
            checker,
            has_labels: false,
            has_refused_label: false,
            has_references: false,
            table,
            parameters,
            notes,
        }
    }

    pub(super) fn expression(&mut self, expr: &ast::Expr<'_>, context: Context) -> Expr {
        guarded(|| self.resolve(expr, context))
    }

    /// The application that stands for the alternative `e -- case`.
    pub(super) fn case(&mut self, rule: &ast::Rule<'_>, case: Name<'_>, span: Span) -> Expr {
        let source = self.checker.source;
        if self.checker.budget.is_spent() {
            return Expr::invalid(source, span);
        }
        let name = [rule.name.text, case.text].join("_");
        let id = self.table.id(&name);
        let Some(id) = id.filter(|&id| self.table.parameter_count(id) == rule.parameters.len())
        else {
            return Expr::invalid(source, span);
        };
        let pass_on = |(index, parameter): (usize, &Name<'_>)| {
            let name = parameter.text.to_owned();
            Expr::new(ExprKind::Parameter { index, name, arguments: Vec::new() }, source, span)
        };
        let arguments = rule.parameters.iter().enumerate().map(pass_on).collect();
        Expr::new(ExprKind::Apply { rule: id, name, arguments }, source, span)
    }

    fn resolve(&mut self, expr: &ast::Expr<'_>, context: Context) -> Expr {
        let (source, inside) = (self.checker.source, context.inside());
        let kind = match &expr.kind {
            ast::ExprKind::Terminal(text) => ExprKind::Terminal(text.clone()),
            ast::ExprKind::Unmatchable(quoted) => ExprKind::Unmatchable(quoted.clone()),
            ast::ExprKind::Range(first, last) => ExprKind::Range(*first, *last),
            ast::ExprKind::BackReference(_) if context.is_in_argument => {
                let message = "a back-reference cannot stand in an argument";
                self.checker
                    .report(self.checker.error("argument-kind", expr.span, message).with_hint(
                    "a rule sees only its own labels: write what the other rule does in this one",
                ));
                return Expr::invalid(source, expr.span);
            }
            ast::ExprKind::BackReference(label) => {
                self.has_references = true;
                ExprKind::BackReference(label.text.to_owned())
            }
            ast::ExprKind::Parenthesized(inner) => return self.expression(inner, context),
            ast::ExprKind::Apply(name, arguments) => {
                match self.application(*name, arguments, expr.span, context) {
                    Some(kind) => kind,
                    None => return Expr::invalid(source, expr.span),
                }
            }
            ast::ExprKind::Choice(parts) => {
                let parts = parts.iter().map(|part| self.expression(part, inside)).collect();
                return choice(parts, source, expr.span);
            }
            ast::ExprKind::Sequence(parts) => {
                let mut flat = Vec::with_capacity(parts.len());
                for part in parts {
                    let part = self.expression(part, inside);
                    if let ExprKind::Sequence(inner) = part.kind() {
                        flat.extend_from_slice(inner);
                    } else {
                        flat.push(part);
                    }
                }
                if flat.len() == 1 {
                    return flat.remove(0);
                }
                ExprKind::Sequence(flat)
            }
            ast::ExprKind::Repeat(inner, repetition) => {
                ExprKind::Repeat(self.expression(inner, inside), *repetition)
            }
            ast::ExprKind::Not(inner) => {
                let no_children = Some("under `~`");
                ExprKind::Not(self.expression(inner, Context { no_children, ..inside }))
            }
            ast::ExprKind::Lookahead(inner) => ExprKind::Lookahead(self.expression(inner, inside)),
            ast::ExprKind::Lexical(inner) => {
                let is_syntactic = Some(false);
                ExprKind::Lexical(self.expression(inner, Context { is_syntactic, ..inside }))
            }
            ast::ExprKind::Labelled(label, inner) => {
                let inner = self.expression(inner, inside);
                if let Some(error) = self.label_error(*label, &inner, context) {
                    self.checker.report(error);
                    self.has_refused_label = true;
                    return inner;
                }
                self.has_labels = true;
                ExprKind::Labelled(label.text.to_owned(), inner)
            }
        };
        Expr::new(kind, source, expr.span)
    }

    fn label_error(&self, label: Name<'_>, inner: &Expr, context: Context) -> Option<Diagnostic> {
        let name = abridge(label.text);
        let error = |message: String| self.checker.error("label-arity", label.span, message);
        if let Some(place) = context.no_children {
            let message = format!("the label `{name}` stands {place}, where it names no child");
            return Some(error(message).with_hint("a label names one child of the rule's node"));
        }
        let hint = match inner.arity() {
            0 => "delete the label",
            1 => return None,
            _ => "label each part, or move the parts to a rule of their own",
        };
        let nodes = count(inner.arity(), "node");
        let error = error(format!("the label `{name}` names one child, but stands on {nodes}"));
        Some(error.with_related(inner.source(), inner.span(), nodes).with_hint(hint))
    }

    /// `None` after an error.
    fn application(
        &mut self,
        name: Name<'_>,
        written: &[ast::Expr<'_>],
        span: Span,
        context: Context,
    ) -> Option<ExprKind> {
        if let Some(&index) = self.parameters.get(name.text) {
            let arguments = self.arguments(written, None, context)?;
            if !arguments.is_empty() {
                self.notes.extensions.push((Extension::ParameterWithArguments, span));
            }
            return Some(ExprKind::Parameter { index, name: name.text.to_owned(), arguments });
        }
        let id = self.table.id(name.text);
        let primitive = id.and_then(|id| self.table.primitive(id));
        let arguments = self.arguments(written, primitive, context);
        let Some(rule) = id else {
            self.undeclared(name);
            return None;
        };
        let is_lexical_place =
            context.is_syntactic == Some(false) && !context.is_applied_syntactically;
        if is_lexical_place && is_syntactic(name.text) {
            self.checker.report(self.syntactic_in_lexical(name, span));
        }
        let wanted = self.table.parameter_count(rule);
        if written.len() != wanted {
            if !(written.is_empty() && context.is_argument) {
                self.checker.report(self.argument_count(name, rule, written.len(), span));
                return None;
            }
            self.notes.extensions.push((Extension::RuleAsArgument, span));
        }
        let arguments = arguments?;
        if let Some(error) = self.primitive_error(primitive, arguments.first(), span, context) {
            self.checker.report(error);
            return None;
        }
        Some(ExprKind::Apply { rule, name: name.text.to_owned(), arguments })
    }

    /// `None` after an error.
    fn arguments(
        &mut self,
        written: &[ast::Expr<'_>],
        primitive: Option<Primitive>,
        context: Context,
    ) -> Option<Vec<Expr>> {
        let is_applied_syntactically = primitive == Some(Primitive::ApplySyntactic);
        let context = Context {
            no_children: Some("in an argument"),
            is_in_argument: true,
            is_argument: !is_applied_syntactically,
            is_applied_syntactically,
            ..context
        };
        let arguments: Vec<_> = written.iter().map(|expr| self.expression(expr, context)).collect();
        let mut is_sound = true;
        for (argument, written) in arguments.iter().zip(written).filter(|(a, _)| a.arity() != 1) {
            is_sound = false;
            // The primitives say better what they want.
            if let Some(error) =
                self.primitive_error(primitive, Some(argument), written.span, context)
            {
                self.checker.report(error);
                continue;
            }
            let message = format!("an argument gives 1 node, but this gives {}", argument.arity());
            let error = self.checker.error("argument-arity", written.span, message);
            let is_nothing =
                matches!(argument.kind(), ExprKind::Sequence(parts) if parts.is_empty());
            self.checker.report(error.with_hint(if is_nothing {
                r#"for nothing, write `""`"#
            } else {
                "move it to a rule of its own, and pass that rule"
            }));
        }
        is_sound.then_some(arguments)
    }

    /// Checks an application of a built-in rule that takes only some arguments.
    fn primitive_error(
        &mut self,
        primitive: Option<Primitive>,
        argument: Option<&Expr>,
        span: Span,
        context: Context,
    ) -> Option<Diagnostic> {
        let is_parameter = |argument: &Expr| {
            matches!(argument.kind(), ExprKind::Parameter { .. }) && argument.parts().is_empty()
        };
        match primitive? {
            Primitive::ApplySyntactic => {
                return self.apply_syntactic_error(argument, span, context);
            }
            Primitive::UnicodeChar => self.notes.extensions.push((Extension::UnicodeChar, span)),
            Primitive::CaseInsensitive if argument.is_some_and(is_parameter) => {
                self.notes.extensions.push((Extension::CaseInsensitiveParameter, span));
            }
            Primitive::Any
            | Primitive::End
            | Primitive::Lower
            | Primitive::Upper
            | Primitive::UnicodeLtmo
            | Primitive::CaseInsensitive
            | Primitive::Indent
            | Primitive::Dedent
            | Primitive::Newline
            | Primitive::Scanner => {}
        }
        check::terminal_argument(primitive?, argument.filter(|argument| !is_parameter(argument))?)
    }

    fn apply_syntactic_error(
        &self,
        argument: Option<&Expr>,
        span: Span,
        context: Context,
    ) -> Option<Diagnostic> {
        let error = |span, message: &str| self.checker.error("argument-kind", span, message);
        let Some(argument) = argument else {
            return Some(error(span, "`applySyntactic` cannot be passed as an argument"));
        };
        let plain = || format!("write just `{}`", abridge(&argument.to_string()));
        match argument.kind() {
            _ if argument.is_invalid() => None,
            ExprKind::Apply { name, .. } if !is_syntactic(name) => Some(
                error(
                    argument.span(),
                    "`applySyntactic` takes a syntactic rule, not a lexical one",
                )
                .with_hint(plain()),
            ),
            ExprKind::Apply { .. } if context.is_syntactic == Some(true) => Some(
                error(span, "`applySyntactic` is not needed in a syntactic context")
                    .with_hint(plain()),
            ),
            ExprKind::Apply { .. } => None,
            ExprKind::Terminal(_)
            | ExprKind::Unmatchable(_)
            | ExprKind::Range(..)
            | ExprKind::BackReference(_)
            | ExprKind::Parameter { .. }
            | ExprKind::Choice(_)
            | ExprKind::Sequence(_)
            | ExprKind::Repeat(..)
            | ExprKind::Not(_)
            | ExprKind::Lookahead(_)
            | ExprKind::Lexical(_)
            | ExprKind::Labelled(..)
            | ExprKind::Primitive(_) => Some(
                error(
                    argument.span(),
                    "`applySyntactic` takes the application of a syntactic rule",
                )
                .with_hint("move this to a rule whose name starts with a capital"),
            ),
        }
    }

    fn undeclared(&mut self, name: Name<'_>) {
        if self.table.is_incomplete || self.checker.budget.is_spent() {
            return;
        }
        let (rule, grammar) = (abridge(name.text), abridge(self.table.grammar_name));
        let message = format!("the grammar `{grammar}` has no rule `{rule}`");
        let error = self.checker.error("undeclared-rule", name.span, message);
        let error = error.with_label("not declared");
        self.checker.report(match name.text {
            "indent" | "dedent" => {
                error.with_hint("inherit it with `<: IndentationSensitive` or `<: LogicalLines`")
            }
            "NEWLINE" | "INDENT" | "DEDENT" => {
                error.with_hint("`<: LogicalLines` gives `newline`, `indent` and `dedent`")
            }
            "EOF" | "EOI" | "eof" => error.with_hint("the end of the input is `end`"),
            _ => {
                let mut parameters: Vec<_> = Vec::new();
                if self.checker.gives_suggestions() {
                    parameters.extend(self.parameters.keys().copied());
                    parameters.sort_unstable();
                }
                let names = parameters.into_iter().chain(self.table.names());
                error.with_suggestion(self.checker.suggest(name.text, names))
            }
        });
    }

    fn syntactic_in_lexical(&self, name: Name<'_>, span: Span) -> Diagnostic {
        let rule = abridge(name.text);
        let message = format!("the syntactic rule `{rule}` is applied in a lexical context");
        let error = self.checker.error("syntactic-in-lexical", span, message);
        let twin = name.text.get(..1).map(|first| first.to_lowercase() + &name.text[1..]);
        let twin = twin.filter(|twin| twin != name.text && self.table.id(twin).is_some());
        error.with_label("this rule skips spaces").with_suggestion(twin.as_deref()).with_hint(
            format!(
                "a rule is lexical only if its name starts in lower case: rename one of the two, \
             or write `applySyntactic<{rule}>`"
            ),
        )
    }

    fn argument_count(&self, name: Name<'_>, id: RuleId, found: usize, span: Span) -> Diagnostic {
        let wanted = count(self.table.parameter_count(id), "argument");
        let message = format!("`{}` takes {wanted}, not {found}", abridge(name.text));
        let error = self.checker.error("argument-count", span, message);
        match self.table.inherited(id).filter(|_| self.table.definition(id).is_none()) {
            Some(rule) if rule.is_built_in && !rule.parameters.is_empty() => {
                error.with_hint(format!("write `{}<{}>`", rule.name, rule.parameters.join(", ")))
            }
            _ => self.table.point_at(id, error, "defined here", self.checker),
        }
    }
}

/// A choice of one or more alternatives, flattened.
pub(super) fn choice(mut parts: Vec<Expr>, source: &Source, span: Span) -> Expr {
    if parts.len() == 1 {
        return parts.remove(0);
    }
    if parts.iter().any(|part| matches!(part.kind(), ExprKind::Choice(_))) {
        parts = parts.iter().flat_map(Expr::alternatives).cloned().collect();
    }
    Expr::new(ExprKind::Choice(parts), source, span)
}

/// Whether upper-casing leaves the name's first character as it is.
pub fn is_syntactic(name: &str) -> bool {
    name.chars().next().is_some_and(|first| !unicode::changes_when_uppercased(first))
}
