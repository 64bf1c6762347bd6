//! The semantics for ES5, which knows nothing of the extension.

use ohmic::{Actions, Node, NodeKind, Operation, Semantics, SemanticsError};

use crate::output::Output;

/// Writes a node as ES5.
pub type Emit = Operation<(), Output>;

/// A semantics whose one operation reproduces its input byte for byte.
pub fn semantics() -> Result<(Semantics, Emit), SemanticsError> {
    let actions = Actions::<(), Output>::new()
        .on_terminal(|cx| {
            let terminal = cx.node();
            cx.state().copy(terminal);
            Ok(())
        })
        .on_any_rule(|cx| {
            let node = cx.node();
            if is_token(node) {
                cx.state().copy(node);
                return Ok(());
            }
            parts(node).into_iter().try_for_each(|part| cx.eval(part))
        });
    let mut semantics = Semantics::new(ohmic::grammars::es5());
    let emit = semantics.add_operation("emit", actions)?;
    Ok((semantics, emit))
}

/// Whether a node is of a lexical rule.
pub fn is_token(node: Node<'_>) -> bool {
    node.rule().is_some_and(|rule| !rule.is_syntactic())
}

/// A node's children in source order, with iterations opened. `(a b)*` gives a column of `a`s and
/// a column of `b`s, which have to be interleaved again.
pub fn parts(node: Node<'_>) -> Vec<Node<'_>> {
    let mut found = Vec::new();
    for child in node.children() {
        match child.kind() {
            NodeKind::Iteration | NodeKind::Optional => found.extend(parts(child)),
            _ => found.push(child),
        }
    }
    found.sort_by_key(|part| part.span().start());
    found
}
