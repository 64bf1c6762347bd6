//! Finds mistakes without running the program, also in one that has syntax errors.
//!
//! Attributes say which names a node uses and whether it is a loop, and a subgrammar extends those.
//! One walk over the tree then reads them, and emits all that is wrong.

use std::collections::HashMap;

use ohmic::{
    ActionResult, Actions, Attribute, Cx, Diagnostic, EvalError, Node, Semantics, SemanticsError,
    Tree,
};

use crate::names::{self, Free};
use crate::value::Scope;

#[derive(Clone, Copy)]
pub struct Checker {
    pub free: Attribute<Free>,
    pub is_loop: Attribute<bool>,
}

/// The state of the walk. It borrows from the tree, and so copies no name.
struct Walk<'t> {
    tree: &'t Tree,
    /// For each open block, the names that it has declared so far.
    blocks: Vec<HashMap<&'t str, Node<'t>>>,
}

impl Checker {
    pub fn add(semantics: &mut Semantics) -> Result<Checker, SemanticsError> {
        let is_loop = Actions::new()
            .on_node("Statement_while", |_| Ok(true))
            .on_any_rule(|_| Ok(false))
            .on_iteration(|_| Ok(false));
        let is_loop = semantics.add_incremental_attribute("is_loop", is_loop)?;
        Ok(Checker { free: names::add(semantics)?, is_loop })
    }

    /// The errors and warnings, in the order of the text.
    pub fn check(self, semantics: &Semantics, tree: &Tree) -> Result<Vec<Diagnostic>, EvalError> {
        // An operation that borrows from a tree lasts no longer than it, so it goes into a copy.
        let mut semantics = semantics.clone();
        let check = semantics.add_borrowing_operation("check", self.walk());
        let check = check.expect("the actions take no children, so they fit every subgrammar");
        let mut evaluator = semantics.evaluator();
        evaluator.run(check, tree, &mut Walk { tree, blocks: Vec::new() })?;
        Ok(evaluator.diagnostics().to_vec())
    }

    fn walk<'t>(self) -> Actions<(), Walk<'t>> {
        Actions::<(), Walk<'t>>::new()
            .on_node("Program", move |cx| {
                let global = Scope::global();
                for (name, first) in cx.get(self.free, cx.node())? {
                    if let Err(error) = global.access(&name, |_| ()) {
                        cx.emit(error.at(&first).with_code("undefined-name"));
                    }
                }
                block(cx)
            })
            .on_node("Block", block)
            .on_node(["Statement_let", "Statement_function"], declare)
            .on_node("Statement_break", move |cx| {
                for ancestor in cx.node().ancestors().take_while(|node| !is_function(node)) {
                    if cx.get(self.is_loop, ancestor)? {
                        return Ok(());
                    }
                }
                misplaced(cx, "`break` is outside a loop");
                Ok(())
            })
            .on_node("Statement_return", |cx| {
                if !cx.node().ancestors().any(|node| is_function(&node)) {
                    misplaced(cx, "`return` is outside a function");
                }
                children(cx)
            })
            .on_any_rule(children)
            .on_iteration(children)
            .on_terminal(|_| Ok(()))
            .on_missing(|_| Ok(()))
    }
}

fn children(cx: &mut Cx<(), Walk>) -> ActionResult<()> {
    match cx.node().rule().is_none_or(|rule| rule.is_syntactic()) {
        true => cx.node().children().try_for_each(|child| cx.eval(child)),
        false => Ok(()),
    }
}

fn block(cx: &mut Cx<(), Walk>) -> ActionResult<()> {
    cx.state().blocks.push(HashMap::new());
    children(cx)?;
    cx.state().blocks.pop();
    Ok(())
}

fn declare(cx: &mut Cx<(), Walk>) -> ActionResult<()> {
    let (name, walk) = (cx.node().child(1), cx.state());
    if let Some(name) = name.and_then(|name| walk.tree.borrow_node(name))
        && !name.is_missing()
        && let Some(names) = walk.blocks.last_mut()
        && let Some(first) = names.insert(name.text(), name)
    {
        let warning = cx.warning(format!("`{}` is declared again", name.text())).at(name);
        cx.emit(warning.with_related(first, "it was declared here").with_code("redeclared-name"));
    }
    children(cx)
}

/// Says nothing of a statement whose keyword recovery made up.
fn misplaced(cx: &mut Cx<(), Walk>, message: &str) {
    if cx.node().child(0).is_some_and(|keyword| !keyword.has_error()) {
        cx.emit(cx.error(message).with_code("misplaced-jump"));
    }
}

fn is_function(node: &Node) -> bool {
    node.rule_name() == Some("Function")
}
