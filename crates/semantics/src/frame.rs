//! The evaluation of one node.
//!
//! An interpreter does little else, so there are three ways, each for what the one before cannot do:
//!
//! | Way | For | Does |
//! |---|---|---|
//! | `Cx::eval_child` | the same operation, argument and tree | makes a context in the same [`Setting`] |
//! | `Frame::eval` | another operation, argument or tree | makes a new setting as well |
//! | `Frame::eval_with_care` | attributes, checks of depth, recovered trees, nodes without a route | all the rest |
//!
//! The first two are one look-up by the node's shape, then the call. They are inlined into each
//! action, so that each place has a jump of its own for the processor to predict. A debug build
//! inlines nothing, to keep its stack frames small.

use ohmic_grammar::internal::Packed;
use ohmic_grammar::{Node, Tree};

use crate::depth::Guard;
use crate::error::{foreign_tree, missing_action, missing_node};
use crate::run::Run;
use crate::table::{Action, ActionRoutes, Table};
use crate::{ActionResult, Cx, Semantics};

/// What a context shares with those of its children.
pub(crate) struct Setting<'a, T, S, A> {
    pub(crate) semantics: &'a Semantics,
    pub(crate) table: &'a Table<T, S, A>,
    pub(crate) argument: &'a A,
    pub(crate) tree: &'a Tree,
    /// Those for `tree`. With none, the setting is not shared: each child gets a new one.
    pub(crate) routes: ActionRoutes<'a, T, S, A>,
    /// The action that is running, unless it is the one that the table has for the node.
    pub(crate) action: Option<&'a Action<T, S, A>>,
}

/// All that it takes to evaluate a node.
pub(crate) struct Frame<'a, T, S, A> {
    pub(crate) semantics: &'a Semantics,
    pub(crate) run: &'a mut Run,
    pub(crate) table: &'a Table<T, S, A>,
    pub(crate) state: &'a mut S,
    pub(crate) argument: &'a A,
    /// How many actions are open.
    pub(crate) depth: usize,
}

impl<T, S, A> Frame<'_, T, S, A> {
    /// Only an operation has first routes, so this needs no test for an attribute.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn eval(self, start: Node<'_>) -> ActionResult<T> {
        let Frame { semantics, run, table, state, argument, depth } = self;
        let tree = start.tree();
        if let Some(routes) = table.dispatch.first(tree)
            && let (node, Some(action)) = routes.follow(start)
            && !run.guard.is_due(depth + 1)
        {
            let setting = &Setting { semantics, table, argument, tree, routes, action: None };
            let mut cx = Cx { run, depth: depth + 1, state, node: Packed::of(node), setting };
            return cx.traced(Packed::of(start), |cx| (action.call)(cx));
        }
        // In parts, or else the whole frame would be written to memory before the tests above.
        Frame::eval_with_care(
            semantics,
            run,
            table,
            state,
            (argument, depth),
            tree,
            Packed::of(start),
        )
    }

    /// Does all that [`Frame::eval`] does, for any node.
    #[cold]
    #[inline(never)]
    fn eval_with_care(
        semantics: &Semantics,
        run: &mut Run,
        table: &Table<T, S, A>,
        state: &mut S,
        (argument, depth): (&A, usize),
        tree: &Tree,
        start: Packed,
    ) -> ActionResult<T> {
        if *tree.grammar() != semantics.grammar {
            return Err(foreign_tree(semantics.grammar(), start.node(tree)));
        }
        let routes = table.routes(tree);
        let (node, action) = match start.node(tree) {
            start if start.is_missing() => (start, None),
            start => table.find(start, routes),
        };
        let is_missing =
            node.is_missing() || action.is_some_and(|action| action.is_misled_by(node));
        let Some(action) = (if is_missing { table.missing.as_deref() } else { action }) else {
            let mut error = if is_missing {
                missing_node(&table.name, node)
            } else {
                missing_action(&table.name, node)
            };
            error.leave(&table.name, start.node(tree), node, false);
            return Err(error);
        };
        // The values of an attribute must go through its cache, so its children get no routes.
        let routes = routes.filter(|_| table.memo.is_none()).unwrap_or(ActionRoutes::NONE);
        let hook = is_missing.then_some(action);
        let setting = &Setting { semantics, table, argument, tree, routes, action: hook };
        let mut cx = Cx { run, depth: depth + 1, state, node: Packed::of(node), setting };
        cx.traced(start, |cx| match cx.run.guard.is_due(cx.depth) {
            true => cx.act_guarded(action),
            false => cx.act(action),
        })
    }
}

impl<T, S, A> Cx<'_, T, S, A> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn eval_child(&mut self, start: Node<'_>) -> ActionResult<T> {
        let (setting, depth) = (self.setting, self.depth + 1);
        if std::ptr::eq(setting.tree, start.tree())
            && let (node, Some(action)) = setting.routes.follow(start)
            && !self.run.guard.is_due(depth)
        {
            let node = Packed::of(node);
            let mut cx = Cx { run: self.run, depth, state: self.state, node, setting };
            return cx.traced(Packed::of(start), |cx| (action.call)(cx));
        }
        self.eval_apart(start.tree(), Packed::of(start))
    }

    #[cold]
    #[inline(never)]
    fn eval_apart(&mut self, tree: &Tree, start: Packed) -> ActionResult<T> {
        self.switch(self.setting.table, self.setting.argument).eval(start.node(tree))
    }

    /// Calls `act`, and tells its error of this node, which passing through from `start` led to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn traced(
        &mut self,
        start: Packed,
        act: impl FnOnce(&mut Self) -> ActionResult<T>,
    ) -> ActionResult<T> {
        // By value. A result that is changed in place is copied whole afterwards, just after it was
        // written in parts, and that stalls the processor.
        act(self).map_err(|mut error| {
            if !error.is_complete() {
                error.leave_action(&self.setting.table.name, self.setting.tree, start, &self.node);
            }
            error
        })
    }

    #[cold]
    #[inline(never)]
    fn act_guarded(&mut self, action: &Action<T, S, A>) -> ActionResult<T> {
        let place = (self.depth, self.node());
        Guard::descend(self, |cx| &mut cx.run.guard, place, |cx| cx.act(action))
    }

    fn act(&mut self, action: &Action<T, S, A>) -> ActionResult<T> {
        let (table, node) = (self.setting.table, self.node());
        let Some(memo) = &table.memo else {
            return (action.call)(self);
        };
        if let Some(value) = memo.open(&mut self.run.cache, &table.name, node)? {
            return Ok(value);
        }
        let emissions = self.run.cache.emissions;
        let result = (action.call)(self);
        memo.close(&mut self.run.cache, node, result.as_ref().ok(), emissions);
        result
    }
}
