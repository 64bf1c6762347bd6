//! Works out what both interpreters know before they start.

use anyhow::Result;
use ohmic::{ActionResult, Actions, Cx, Node, NodeMap, OwnedNode, Semantics, Tree};

use super::runtime::Slot;

#[derive(Default)]
pub struct Resolved {
    /// For each `variable`.
    pub slots: NodeMap<Slot>,
    /// For each `number`.
    pub numbers: NodeMap<f64>,
    /// For each `Statement_function`, its place in `bodies`.
    pub functions: NodeMap<usize>,
    /// The statements of each function.
    pub bodies: Vec<OwnedNode>,
    /// The names in each open scope.
    scopes: Vec<Vec<String>>,
}

pub fn resolve(tree: &Tree) -> Result<Resolved> {
    let actions = Actions::<(), Resolved>::new()
        .on("Program", |cx, [statements]| in_scope(cx, Vec::new(), statements))
        .on("Block", |cx, [_, statements, _]| in_scope(cx, Vec::new(), statements))
        .on("Statement_let", |cx, [_, name, _, value, _]| {
            cx.eval(value).map(|()| cx.state().declare(name))
        })
        .on("Statement_function", |cx, [_, name, _, parameters, _, body]| {
            let (node, statements) = (cx.node(), body.child(1).expect("a block has statements"));
            let state = cx.state();
            state.declare(name);
            state.functions.insert(node, state.bodies.len());
            state.bodies.push(statements.to_owned_node());
            in_scope(cx, parameters.elements().map(|it| it.text().to_owned()).collect(), statements)
        })
        .on_node("variable", |cx| {
            let node = cx.node();
            let slot = cx.state().find(node.text()).ok_or_else(|| cx.error("undefined name"))?;
            cx.state().slots.insert(node, slot);
            Ok(())
        })
        .on_node("number", |cx| {
            let node = cx.node();
            cx.state().numbers.insert(node, node.text().parse()?);
            Ok(())
        })
        .on_terminal(|_| Ok(()))
        .on_iteration(children)
        .on_any_rule(children);
    let (mut semantics, mut resolved) = (Semantics::new(tree.grammar()), Resolved::default());
    let operation = semantics.add_operation("resolve", actions)?;
    semantics.run(operation, tree, &mut resolved)?;
    Ok(resolved)
}

fn children(cx: &mut Cx<'_, (), Resolved>) -> ActionResult<()> {
    cx.node().children().try_for_each(|child| cx.eval(child))
}

fn in_scope(cx: &mut Cx<'_, (), Resolved>, names: Vec<String>, node: Node<'_>) -> ActionResult<()> {
    cx.state().scopes.push(names);
    cx.eval(node)?;
    cx.state().scopes.pop();
    Ok(())
}

impl Resolved {
    fn declare(&mut self, name: Node<'_>) {
        self.scopes.last_mut().expect("the program is a scope").push(name.text().to_owned());
    }

    fn find(&self, name: &str) -> Option<Slot> {
        (0..).zip(self.scopes.iter().rev()).find_map(|(hops, names)| {
            Some(Slot { hops, index: names.iter().rposition(|own| own == name)? as u32 })
        })
    }
}
