//! The slower program that takes over when the usual one has lost a bet.
//!
//! The usual program bets on two things that nearly always hold:
//!
//! - *An inlined loop is seldom run again at the same place.* With `s = (item | any)*` and
//!   `item = as "b"* "!"` on `aaa…bbb…` it is: each `item` scans all the `b`s. The machine notices
//!   that it has taken many steps for each byte, although it is memoizing.
//! - *A second skip of spaces gets no further*, so that it can be dropped. With `spaces := " "?` on
//!   two blanks it does. Unless `spaces` is one repetition, the machine checks each skip.
//!
//! Either way the run starts again with the fallback, which inlines no loop and drops no skip that
//! could move. So a lost bet costs one linear pass, and changes no result.

use std::sync::Arc;

use once_cell::sync::OnceCell;
use rustc_hash::FxHashMap;

use super::{Address, Program};
use crate::engine::Closed;
use crate::engine::optimize::Purpose;

pub(crate) struct Fallback {
    closed: Arc<Closed>,
    purpose: Purpose,
    compiled: OnceCell<Box<Compiled>>,
}

struct Compiled {
    program: Program,
    /// For each address at which a run can start in the usual program, the same place in this one.
    entries: FxHashMap<Address, Address>,
}

impl Fallback {
    pub(super) fn new(closed: Arc<Closed>, purpose: Purpose) -> Fallback {
        Fallback { closed, purpose, compiled: OnceCell::new() }
    }

    fn compile(&self, usual: &Program) -> Box<Compiled> {
        let closed = self.closed.with_every_skip.as_deref().unwrap_or(&self.closed);
        let program = Program::lay_out(closed, &self.purpose.with_every_skip(), true);
        let exports = usual.exports.iter().zip(&program.exports);
        let pairs = exports.filter_map(|(usual, fallback)| usual.zip(*fallback));
        let entries = pairs.chain([(usual.root, program.root)]).collect();
        Box::new(Compiled { program, entries })
    }
}

impl Program {
    /// The fallback of this program, and its address for the root or the export at `entry`.
    pub(crate) fn fall_back(&self, entry: Address) -> (&Program, Address) {
        let fallback = self.fallback.as_ref().expect("a fallback makes no bet");
        let compiled = fallback.compiled.get_or_init(|| fallback.compile(self));
        (&compiled.program, compiled.entries[&entry])
    }
}
