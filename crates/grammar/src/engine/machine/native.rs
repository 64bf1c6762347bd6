//! What generated code runs on. `program::codegen` writes that code, one Rust function for each procedure.
//!
//! It reads input and makes nodes through the machine's own [`Cursor`], and memoizes in the
//! machine's own `State`. Only control differs: jumps are Rust's, a backtrack frame is a local
//! variable, and a call is a call.
//!
//! Native code gives a verdict or nothing. At a limit, an endless loop, a lost bet or the end of the
//! thread's stack it *abandons* the run: every step fails from then on, and the machine matches the
//! input afresh. So each error is the machine's, and deep input costs no more stack than there is.

use std::cell::{Cell, RefCell};

pub use super::cursor::Cursor;
use super::remember::Leaving;
use super::spaces::Skip;
use super::state::{Frame, FrameKind};
use super::{Applied, Ending, Machine, State};
use crate::Grammar;
use crate::engine::captures::{Capture, Slot};
use crate::engine::meter::Meter;
use crate::engine::program::Program;

/// A procedure: from where it starts to where it ends, or to [`FAILED`].
pub type Function = fn(Memory<'_>, &[u8], usize, &Context<'_>) -> usize;

/// In place of the end of a match.
pub const FAILED: usize = usize::MAX;

/// The generated code for a grammar's default start rule.
pub struct Code {
    /// That of the program which it was generated from.
    pub fingerprint: u64,
    /// The most stack that it may use between two checks.
    pub red_zone: usize,
    /// Matches the start rule and the end of the input.
    pub root: Function,
    /// Skips spaces, if anything does.
    pub spaces: Option<Function>,
}

/// The machine's state, on its way to a function.
pub struct Memory<'r>(&'r mut State);

/// What stays the same throughout a run.
pub struct Context<'r> {
    program: &'r Program,
    code: &'r Code,
    meter: RefCell<Meter<'r>>,
    nesting: usize,
    /// The address below which the stack is too short for another call.
    stack_floor: usize,
    is_abandoned: Cell<bool>,
}

/// The registers of one function.
pub struct Native<'r, 'c> {
    /// The instructions that need no frame.
    pub at: Cursor<'r, false>,
    context: &'r Context<'c>,
}

/// A backtrack frame, a counter or a scope.
#[derive(Clone, Copy, Default)]
pub struct Local {
    position: usize,
    height: usize,
    first_row: usize,
    /// The turns of a loop or of a counter so far.
    pub turns: u32,
}

/// A call that has begun.
pub struct Call(Frame);

/// Rust items for the default start rule of `grammar`, among them `CODE`, or why there are none.
/// They need the names of this module in scope.
#[cfg(feature = "codegen")]
pub fn generate(grammar: &Grammar) -> Result<String, String> {
    let code = with_program(grammar, crate::engine::program::codegen::generate)?;
    code.ok_or_else(|| "it calls conditions or scanners".to_owned())
}

/// Makes `grammar` and its clones match with `code`, which was generated from the same text.
pub fn attach(grammar: Grammar, code: &'static Code) -> Grammar {
    let attach = |program: &Program| {
        assert_eq!(program.fingerprint(), code.fingerprint, "the code is for another program");
        program.native.get_or_init(|| code);
    };
    with_program(&grammar, attach).expect("it was compiled when the code was generated");
    grammar
}

/// Whether native code matches `input`, or `None` if there is none or it gives the run up. For tests.
pub fn verdict(grammar: &Grammar, input: &str) -> Option<bool> {
    let parser = grammar.parser();
    let job = parser.job(input.into()).ok()?;
    let program = &job.compiled()?.for_tree(grammar).program;
    let (code, meter) = (program.native.get()?, &mut Meter::new(job.limits));
    let ending =
        Machine::with(program, job.bytes(), 0, |machine| machine.run_native(code, 0, meter));
    Some(ending?.end.is_some())
}

fn with_program<T>(grammar: &Grammar, work: impl FnOnce(&Program) -> T) -> Result<T, String> {
    let parser = grammar.parser();
    let job = parser.job("".into()).map_err(|error| error.to_string())?;
    let compiled = job.compiled().ok_or("it can run only in the plain mode")?;
    Ok(work(&compiled.for_tree(grammar).program))
}

impl Machine<'_> {
    /// Does what a run from the root does, or else changes nothing and gives `None`.
    #[inline(never)]
    pub(super) fn run_native(
        &mut self,
        code: &Code,
        start: u32,
        meter: &mut Meter<'_>,
    ) -> Option<Ending> {
        if self.state.memo.is_for_fallback {
            return None;
        }
        let usable = stacker::remaining_stack()?.checked_sub(code.red_zone)?;
        let context = Context {
            program: self.program,
            code,
            meter: RefCell::new(meter.clone()),
            // A fast path is one call deeper than it is counted as.
            nesting: meter.nesting.checked_sub(1)?,
            stack_floor: stack_address().saturating_sub(usable),
            is_abandoned: Cell::new(false),
        };
        self.state.values.clear();
        self.state.fuel = meter.fuel();
        let (stored, tokens) = (self.state.store.entries.len(), self.state.store.tokens);
        let end = (code.root)(Memory(self.state), self.input, start as usize, &context);
        let state = &mut *self.state;
        if context.is_abandoned.get() {
            state.abandon_run();
            state.store.entries.truncate(stored);
            state.store.tokens = tokens;
            state.memo.clear();
            state.change_program(self.program, state.progress.origin);
            return None;
        }
        meter.next_check = context.meter.borrow().next_check;
        meter.steps = context.steps(state);
        let end = (end != FAILED).then_some(end as u32);
        Some(Ending { end, node: end.map(|_| state.values[0]), reach: start })
    }
}

/// About where the stack ends now. It grows downwards on every target that `stacker` can measure.
#[inline(always)]
fn stack_address() -> usize {
    let local = 0_u8;
    (&raw const local).addr()
}

impl Memory<'_> {
    /// Counts the step of calling a fast path. The next call or turn checks the limits.
    #[inline(always)]
    pub fn counted(self) -> Self {
        self.0.fuel -= 1;
        self
    }
}

impl Context<'_> {
    fn steps(&self, state: &State) -> u64 {
        self.meter.borrow().steps_at(state.fuel)
    }

    #[cold]
    fn abandon(&self, state: &mut State) {
        self.is_abandoned.set(true);
        state.fuel = -1;
    }

    /// Checks the limits once the fuel has run out. Returns whether to go on.
    #[cold]
    fn refuel(&self, state: &mut State, position: usize) -> bool {
        if !self.is_abandoned.get()
            && (state.refuel(position as u32, &mut self.meter.borrow_mut()).is_err()
                || state.progress.is_overworked())
        {
            self.abandon(state);
        }
        !self.is_abandoned.get()
    }

    /// The end of a skip that may pass something.
    #[inline(never)]
    fn skip(&self, state: &mut State, input: &[u8], start: usize) -> usize {
        match Cursor::<false>::new(input, state, start).peek_simply(&self.program.spaces.classes) {
            Some((end, _)) => end,
            None => self.skip_by_rule(state, input, start),
        }
    }

    #[inline(never)]
    fn skip_by_rule(&self, state: &mut State, input: &[u8], start: usize) -> usize {
        let routine = self.code.spaces.expect("a program that skips has a routine for it");
        // The routine fails only in a run that is abandoned.
        let end = Some(routine(Memory(state), input, start, self)).filter(|&end| end != FAILED);
        state.last_skip = Skip::simple(start, end.unwrap_or(start));
        end.unwrap_or(start)
    }

    /// Returns the known result, or else begins a tabled or a growing call.
    #[inline(never)]
    fn enter(&self, state: &mut State, frame: Frame) -> Option<Applied> {
        let steps = self.steps(state);
        match self.program.members[frame.data as usize]
            .filter(|_| frame.kind == FrameKind::GrowingCall)
        {
            Some(member) => state.enter_growing(member, frame, steps, 0),
            None => state.memo.calls.get(frame.data, frame.position).or_else(|| {
                state.open_call(frame, steps, 0);
                None
            }),
        }
    }

    /// Ends the body of such a call. Returns `None` if it has to run again.
    #[inline(never)]
    fn leave(&self, state: &mut State, input: &[u8], end: usize) -> Option<usize> {
        let (frame, steps) = (state.pop_frame(), self.steps(state));
        let end = (end != FAILED).then_some(end as u32);
        let Leaving::Return(applied) = state.leave::<false>(frame, end, steps, &mut 0) else {
            state.fuel -= 1;
            return None;
        };
        let mut cursor = Cursor::<false>::new(input, state, frame.position as usize);
        Some(if cursor.accept(applied) { cursor.position } else { FAILED })
    }
}

impl<'r, 'c> Native<'r, 'c> {
    /// Takes the arguments of a [`Function`].
    #[inline(always)]
    pub fn new(
        memory: Memory<'r>,
        input: &'r [u8],
        start: usize,
        context: &'r Context<'c>,
    ) -> Self {
        Native { at: Cursor::new(input, memory.0, start), context }
    }

    /// The position, which at the end of a function is its result.
    #[inline(always)]
    pub fn position(&self) -> usize {
        self.at.position
    }

    /// Moves to where [`peek`](Native::peek) has looked.
    #[inline(always)]
    pub fn move_to(&mut self, (position, _): (usize, usize)) {
        self.at.position = position;
    }

    /// The position after any spaces, and the byte there. `stops` has the bytes that start none.
    #[inline(always)]
    pub fn peek(&mut self, stops: &[bool; 256]) -> (usize, usize) {
        let here = self.at.here();
        if stops[here.1] {
            return here;
        }
        let end = self.context.skip(self.at.state, self.at.input, here.0);
        (end, self.at.look_at(end))
    }

    /// Counts a step. Returns whether the run goes on.
    #[inline(always)]
    pub fn step(&mut self) -> bool {
        self.at.state.fuel -= 1;
        self.at.state.fuel >= 0 || self.context.refuel(self.at.state, self.at.position)
    }

    /// Whether the position has moved on from `frame`. If it has not, the run is abandoned.
    #[inline(always)]
    pub fn has_advanced(&mut self, frame: Local) -> bool {
        self.require(frame.position != self.at.position)
    }

    /// Whether the position is still that of `frame`. If it is not, the run is abandoned.
    #[inline(always)]
    pub fn has_stayed(&mut self, frame: Local) -> bool {
        self.require(frame.position == self.at.position)
    }

    #[inline(always)]
    fn require(&mut self, holds: bool) -> bool {
        if !holds {
            self.context.abandon(self.at.state);
        }
        holds
    }

    /// Matches the program's terminal of this number.
    #[inline(always)]
    pub fn terminal(&mut self, index: usize, shape: u32) -> bool {
        self.at.terminal(&self.context.program.terminals[index], shape)
    }

    /// A backtrack frame or a counter for this place.
    #[inline(always)]
    pub fn frame(&self) -> Local {
        let height = self.at.height();
        Local { position: self.at.position, height, first_row: height, turns: 0 }
    }

    /// The frame of a loop, moved up to here after a turn.
    #[inline(always)]
    pub fn moved_up(&self, frame: Local) -> Local {
        Local { first_row: frame.first_row, turns: 1, ..self.frame() }
    }

    /// Goes back to `frame` after a failure.
    #[inline(always)]
    pub fn restore(&mut self, frame: Local) {
        self.at.state.values.truncate(frame.height);
        self.rewind(frame);
        self.close(frame);
    }

    /// Goes back to the position of `frame`, and keeps the nodes.
    #[inline(always)]
    pub fn rewind(&mut self, frame: Local) {
        self.at.position = frame.position;
    }

    /// Drops `frame`. If it was a loop's, that loop's columns come next.
    #[inline(always)]
    pub fn close(&mut self, frame: Local) {
        self.at.first_row = frame.first_row;
    }

    /// A scope for this place.
    #[inline(always)]
    pub fn scope(&self) -> Local {
        Local { height: self.at.state.captures.height() as usize, ..self.frame() }
    }

    /// Captures the text since `scope`.
    #[inline(always)]
    pub fn record(&mut self, scope: Local, slot: u32, joins: bool) {
        let span = scope.position as u32..self.at.position as u32;
        self.at.state.captures.record(
            Capture { slot: Slot(slot), joins },
            scope.height as u32,
            span,
        );
    }

    /// Drops the captures since `scope`.
    #[inline(always)]
    pub fn forget(&mut self, scope: Local) {
        self.at.state.captures.truncate(scope.height as u32);
    }

    /// Takes the text that was last captured in `slot`.
    #[inline(always)]
    pub fn back_reference(&mut self, slot: u32, shape: u32) -> bool {
        self.at.back_reference(Slot(slot), shape)
    }

    /// Whether that text does not come next.
    #[inline(always)]
    pub fn not_back_reference(&mut self, slot: u32) -> bool {
        self.at.compare(Slot(slot)).is_none()
    }

    /// Runs the program's scan of this number, which stops at back-references.
    #[inline(always)]
    pub fn search_wanted(&mut self, index: usize) {
        let program = self.context.program;
        let scan = &program.wanted_scans[index];
        self.at.search_wanted(scan, program.set(scan.set));
    }

    /// Runs another function from here. Returns whether it matched.
    #[inline(always)]
    pub fn call(&mut self, function: Function) -> bool {
        let end = function(Memory(self.at.state), self.at.input, self.at.position, self.context);
        // After a failure, nothing reads the position before a frame restores it.
        self.at.position = end;
        end != FAILED
    }

    /// Begins the call of `procedure`, or else gives its result.
    #[inline(always)]
    pub fn enter(&mut self, procedure: u32, grows: bool) -> Result<Call, usize> {
        let has_room = self.at.state.depth < self.context.nesting
            && stack_address() > self.context.stack_floor;
        if !self.require(has_room) || !self.step() {
            return Err(FAILED);
        }
        let (position, height) = (self.at.position as u32, self.at.height() as u32);
        let state = &mut *self.at.state;
        let kind = match grows {
            true => FrameKind::GrowingCall,
            false if state.progress.is_tabling(position) => FrameKind::TabledCall,
            false => FrameKind::Call,
        };
        let frame = Frame { kind, address: 0, position, height, data: procedure };
        let mut known = state.last.get(procedure, position).filter(|_| !grows);
        if known.is_none() && kind != FrameKind::Call {
            known = self.context.enter(state, frame);
        }
        match known {
            Some(applied) => Err(if self.at.accept(applied) { self.at.position } else { FAILED }),
            None => {
                self.at.state.depth += usize::from(kind == FrameKind::Call);
                Ok(Call(frame))
            }
        }
    }

    /// Ends the body of a call, and gives its result. `None` means that its seed has grown, and that
    /// the body has to run again.
    #[inline(always)]
    pub fn leave(&mut self, Call(frame): &Call, end: usize) -> Option<usize> {
        if frame.kind != FrameKind::Call {
            self.at.position = frame.position as usize;
            return self.context.leave(self.at.state, self.at.input, end);
        }
        match end {
            FAILED => self.at.state.fail_call(frame),
            _ => self.at.state.finish_call(frame, end as u32),
        }
        Some(end)
    }
}

/// The table of a set of bytes, from its 256 bits.
pub const fn set(bits: [u64; 4]) -> [bool; 256] {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 256 {
        table[byte] = bits[byte / 64] >> (byte % 64) & 1 == 1;
        byte += 1;
    }
    table
}
