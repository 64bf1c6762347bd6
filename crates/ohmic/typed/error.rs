//! The error of giving a node the wrong type.

use std::fmt;

use ohmic_grammar::{Diagnostic, ExprKind, Grammar, Node, NodeKind, Primitive, Report};

/// A node was converted to the type of another rule, or of another grammar.
#[derive(Clone)]
pub struct NodeTypeError(Diagnostic);

impl NodeTypeError {
    /// Always `node-type`.
    pub fn code(&self) -> &'static str {
        self.0.code()
    }

    /// The message, with the node's place.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0
    }

    /// Draws the node's place.
    pub fn report(&self) -> Report {
        self.0.report()
    }

    #[cold]
    pub(super) fn new(node: Node<'_>, grammar: &Grammar, id: usize) -> NodeTypeError {
        let hint = scanner_hint(node.tree().grammar(), grammar);
        let (wanted, found) = (grammar.rules().nth(id), node.tree().grammar());
        let found = match (node.rule_name(), node.kind()) {
            _ if !found.has_shapes_of(grammar) => {
                format!("a node of another grammar, `{}`", found.name())
            }
            (Some(name), _) => format!("one of `{name}`"),
            (_, NodeKind::Terminal) => "a terminal".into(),
            (_, NodeKind::Optional) => "an optional".into(),
            _ => "an iteration".into(),
        };
        let wanted = wanted.map_or("", |rule| rule.name());
        let message = format!("expected a node of `{wanted}`, found {found}");
        let error = Diagnostic::error("node-type", message).at(node.tree().source(), node.span());
        NodeTypeError(hint.into_iter().fold(error, Diagnostic::with_hint))
    }
}

/// Names a rule to which a scanner gives other children than its type promises.
fn scanner_hint(found: &Grammar, written: &Grammar) -> Option<String> {
    let rule = written.rules().zip(found.rules()).find_map(|(written, found)| {
        let is_scanned = matches!(found.body().kind(), ExprKind::Primitive(Primitive::Scanner));
        let fits = matches!(written.body().kind(), ExprKind::Terminal(_) | ExprKind::Range(..));
        (is_scanned && !fits).then_some(written.name())
    });
    let rule = rule.filter(|_| found.inherits_from(written))?;
    Some(format!("a scanner gives one terminal, so write its rule as one: `{rule} = \"a sample\"`"))
}

impl fmt::Display for NodeTypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for NodeTypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "NodeTypeError\n{}", self.report())
    }
}

impl std::error::Error for NodeTypeError {}
