//! Which names a node uses, as two attributes.

use std::collections::BTreeMap;

use ohmic::{ActionResult, Actions, Attribute, Cx, Node, OwnedNode, Semantics, SemanticsError};

/// The names that a node uses and does not define, each with its first use.
pub type Free = BTreeMap<String, OwnedNode>;

pub fn add(semantics: &mut Semantics) -> Result<Attribute<Free>, SemanticsError> {
    // The name that a statement adds to its block. With no position in it, it can survive edits.
    let declared = semantics.add_incremental_attribute(
        "declared",
        Actions::new()
            .on_node(["Statement_let", "Statement_function"], |cx| {
                Ok(cx.node().child(1).map(|name| name.text().to_owned()))
            })
            .forward("Statement", 0)
            .on_any_rule(|_| Ok(None))
            .on_missing(|_| Ok(None)),
    )?;

    // A name holds in its whole block, so that functions can call each other.
    let block = move |cx: &mut Cx<Free>, statements: Node| {
        let mut free = cx.eval(statements)?;
        for statement in statements.children() {
            if let Some(name) = cx.get(declared, statement)? {
                free.remove(&name);
            }
        }
        Ok(free)
    };
    let actions = Actions::<Free>::new()
        .on_node("variable", |cx| {
            Ok(Free::from([(cx.text().to_owned(), cx.node().to_owned_node())]))
        })
        .on("Program", move |cx, [statements, _]| block(cx, statements))
        .on("Block", move |cx, [_, statements, _]| block(cx, statements))
        .on("Function", |cx, [_, parameters, _, body]| {
            let mut free = cx.eval(body)?;
            for name in parameters.elements() {
                free.remove(name.text());
            }
            Ok(free)
        })
        .on_terminal(|_| Ok(Free::new()))
        .on_missing(|_| Ok(Free::new()))
        .on_iteration(|cx| union(cx, Free::new(), cx.node().children()))
        .on_any_rule(|cx| match cx.node().rule().is_some_and(|rule| rule.is_syntactic()) {
            true => union(cx, Free::new(), cx.node().children()),
            false => Ok(Free::new()),
        });
    semantics.add_attribute("free", actions)
}

/// Adds the free names of `nodes` to `free`.
pub fn union<'t>(
    cx: &mut Cx<Free>,
    mut free: Free,
    nodes: impl IntoIterator<Item = Node<'t>>,
) -> ActionResult<Free> {
    for node in nodes {
        for (name, usage) in cx.eval(node)? {
            if free.get(&name).is_none_or(|first| usage.node().span() < first.node().span()) {
                free.insert(name, usage);
            }
        }
    }
    Ok(free)
}
