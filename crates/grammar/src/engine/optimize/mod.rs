//! From lowered terms to procedures of a stack machine, one pass a file.
//!
//! A *procedure* is one instance, either only matching or also building its node. For
//! `Sum = Sum "+" num -- plus | num` the passes give, with the making of nodes left out:
//!
//! ```text
//! translate        Sum = Call(Sum) Skip "+" Skip Call(num) | Call(num)
//! left_recursion   Sum = Call(num) (Skip Call(tail))*     tail = "+" Skip Call(num)
//! factor           nothing: no two alternatives start alike
//! inline           Sum = digit+ (Skip Call(tail))*        tail = "+" Skip digit+
//! peel, keywords   nothing either
//! ```
//!
//! No pass may change a verdict, a tree or an endless loop. Failures need not survive: the plain
//! mode explains a mismatch.

mod factor;
mod inline;
mod keywords;
mod left_recursion;
mod op;
mod peel;
mod predict;
mod runs;
mod shapes;
mod translate;

use std::sync::Arc;

use typed_arena::Arena;

pub(crate) use self::keywords::{Fate, Foresight};
pub(crate) use self::op::{Closing, Columns, LoopId, Op, OpData, OpKind, Ops, Repeat};
pub(crate) use self::predict::Predictor;
pub(crate) use self::shapes::Shapes;
use super::Closed;
use super::bytes::ByteSet;
use super::growth::Member;
use super::lower::InstanceId;

/// What a program is for.
#[derive(Clone)]
pub(crate) enum Purpose {
    /// Builds the tree, down to its tokens.
    Tree(Arc<Shapes>),
    /// Builds the tree with a procedure for each node, so that each can be reused.
    Reuse(Arc<Shapes>),
    /// Builds the inside of a token.
    Inside(Arc<Shapes>),
    /// Builds nothing. It tells the plain mode which applications it can pass over.
    Probe,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ProcedureId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// An application, whose result depends only on its position.
    Rule,
    /// A left-recursive application whose recursion became a loop.
    Loop,
    /// One turn of such a loop. It takes the node so far from the stack.
    Tail,
    /// A left-recursive application that grows a seed.
    Growing,
}

pub(crate) struct Procedure<'a> {
    pub(crate) instance: InstanceId,
    /// Whether it leaves a node on the stack.
    pub(crate) builds: bool,
    pub(crate) role: Role,
    pub(crate) body: Op<'a>,
    pub(crate) member: Option<Member>,
    /// For a growing procedure, the bytes at which it surely fails.
    fails: ByteSet,
}

/// A whole program, before it is laid out as instructions.
pub(crate) struct Module<'a> {
    pub(crate) ops: Ops<'a>,
    pub(crate) procedures: Vec<Procedure<'a>>,
    /// The start rule and the end of the input.
    pub(crate) root: Option<Op<'a>>,
    /// The procedures that are called from outside the program.
    pub(crate) exports: Vec<ProcedureId>,
    pub(crate) spaces: Option<ProcedureId>,
}

impl Purpose {
    /// Whether its runs note how far they look, and start at any application.
    pub(crate) fn is_tracked(&self) -> bool {
        matches!(self, Purpose::Reuse(_) | Purpose::Probe)
    }

    /// The same purpose, with the shapes that go with [`Closed::with_every_skip`].
    pub(crate) fn with_every_skip(&self) -> Purpose {
        let other =
            |shapes: &Arc<Shapes>| shapes.with_every_skip.as_ref().unwrap_or(shapes).clone();
        match self {
            Purpose::Tree(shapes) => Purpose::Tree(other(shapes)),
            Purpose::Reuse(shapes) => Purpose::Reuse(other(shapes)),
            Purpose::Inside(shapes) => Purpose::Inside(other(shapes)),
            Purpose::Probe => Purpose::Probe,
        }
    }
}

impl ProcedureId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Runs the passes, and lends the result to `finish`.
pub(crate) fn optimize<T>(
    closed: &Closed,
    purpose: &Purpose,
    inlines_loops: bool,
    finish: impl for<'a> FnOnce(&Module<'a>) -> T,
) -> T {
    let arena = Arena::new();
    let mut module = translate::translate(Ops::new(&arena), closed, purpose);
    left_recursion::make_loops(&mut module);
    factor::factor_prefixes(&mut module);
    inline::inline(&mut module, purpose, inlines_loops);
    // A matcher needs each node to come from a call of its own rule.
    if !matches!(purpose, Purpose::Reuse(_)) {
        peel::peel(&mut module, inlines_loops);
    }
    keywords::put_keywords_first(&mut module);
    finish(&module)
}
