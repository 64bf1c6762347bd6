//! The loop that fetches instructions, and hands each to the function that carries it out.

use super::cursor::Cursor;
use super::state::{Frame, FrameKind};
use super::{Ending, State};
use crate::engine::meter::{Cause, Halt, Meter};
use crate::engine::program::{Address, Instruction, NO_SHAPE, Program};

/// One run of a program. As with a [`Cursor`], every method is inlined and none hands `self` on.
pub(super) struct Processor<'r, 'm, const TRACK: bool> {
    pub(super) cursor: Cursor<'r, TRACK>,
    pub(super) program: &'r Program,
    pub(super) code: &'r [Instruction],
    pub(super) meter: &'r mut Meter<'m>,
    /// The next instruction. While one is carried out, this is already the one after it.
    pub(super) address: usize,
}

/// How an instruction ends. With `Ok`, the run goes on at `address`.
pub(super) type Flow<T = ()> = Result<T, Interrupt>;

/// Why an instruction was cut short.
#[derive(Clone, Copy)]
pub(super) enum Interrupt {
    /// Backtrack.
    Fail,
    /// It needs the rule `spaces`, and will start again once that has been matched.
    Skipping,
    Matched,
    Mismatched,
    /// The cause is in [`State::halt`].
    Halted,
    /// The run has to start again with the program's fallback.
    LostBet,
}

#[inline(always)]
pub(super) fn or_fail(is_match: bool) -> Flow {
    if is_match { Ok(()) } else { Err(Interrupt::Fail) }
}

impl<'r, 'm, const TRACK: bool> Processor<'r, 'm, TRACK> {
    #[inline(always)]
    pub(super) fn new(
        program: &'r Program,
        input: &'r [u8],
        state: &'r mut State,
        meter: &'r mut Meter<'m>,
        position: u32,
    ) -> Self {
        state.fuel = meter.fuel();
        let cursor = Cursor::new(input, state, position as usize);
        Processor { cursor, program, code: &program.code, meter, address: 0 }
    }

    /// Runs from `address`. Returns `None` if the program has lost a bet.
    #[inline(always)]
    pub(super) fn run(mut self, address: Address) -> Option<Result<Ending, Halt>> {
        self.jump(address);
        let interrupt = loop {
            let instruction = &self.code[self.address];
            self.address += 1;
            match self.execute(instruction) {
                Ok(()) | Err(Interrupt::Skipping) => {}
                Err(Interrupt::Fail) => match self.backtrack() {
                    Ok(()) => {}
                    Err(interrupt) => break interrupt,
                },
                Err(interrupt) => break interrupt,
            }
        };
        self.meter.steps = self.steps();
        let Cursor { state, position, reach, .. } = self.cursor;
        let position = position as u32;
        Some(match interrupt {
            Interrupt::Matched => {
                Ok(Ending { end: Some(position), node: state.values.first().copied(), reach })
            }
            Interrupt::Mismatched => Ok(Ending { end: None, node: None, reach }),
            Interrupt::Halted => {
                Err(Halt { cause: state.halt.take().expect("a halt has a cause"), position })
            }
            Interrupt::LostBet => return None,
            Interrupt::Fail | Interrupt::Skipping => unreachable!("the loop handles these"),
        })
    }

    #[inline(always)]
    fn execute(&mut self, instruction: &Instruction) -> Flow {
        use Instruction::*;
        let program = self.program;
        match *instruction {
            Skip => self.skip()?,
            Byte { byte } => or_fail(self.cursor.byte(byte))?,
            ByteLeaf { byte, shape } => {
                let next = self.cursor.here();
                or_fail(self.cursor.byte_leaf(next, byte, shape))?;
            }
            SkipByteLeaf { byte, shape } => {
                let next = self.peek()?;
                or_fail(self.cursor.byte_leaf(next, byte, shape))?;
            }
            Literal { len, shape, word } => or_fail(self.cursor.literal(len, word, shape))?,
            Terminal { index, shape } => {
                or_fail(self.cursor.terminal(&program.terminals[index as usize], shape))?;
            }
            Character { set, shape } => or_fail(self.cursor.character(program.set(set), shape))?,
            CharacterOr { set, target } => {
                let is_taken = self.cursor.character(program.set(set), NO_SHAPE);
                self.jump_if(is_taken, target);
            }
            Span { set } => {
                self.cursor.span(program.set(set));
                self.pass_guard_if_next();
            }
            Search { stops } => {
                self.cursor.search(stops);
                self.pass_guard_if_next();
            }
            SearchPair { pair } => self.cursor.search_pair(pair),
            Run { table, target } => {
                let is_whole = self.cursor.run(program.table(table), table);
                self.jump_if(is_whole, target);
            }
            Leaves { table } => self.cursor.leaves(program.table(table)),

            Jump { target } => self.jump(target),
            Test { set, otherwise } => {
                let passes = program.set(set)[self.cursor.next_byte()];
                self.jump_if(!passes, otherwise);
            }
            TestLiteral { len, otherwise, word } => {
                let passes = self.cursor.has_literal(len, word);
                self.jump_if(!passes, otherwise);
            }
            TestWords { table, otherwise } => {
                let passes = self.cursor.may_start_word(program.table(table));
                self.jump_if(!passes, otherwise);
            }
            Dispatch { table } => {
                let next = self.cursor.here();
                self.dispatch(next, table);
            }
            SkipDispatch { table } => {
                let next = self.peek()?;
                self.dispatch(next, table);
            }
            Walk { table } => {
                let next = self.cursor.here();
                self.walk(next, table);
            }
            SkipWalk { table } => {
                let next = self.peek()?;
                self.walk(next, table);
            }
            Climb { from, table, levels, wraps } => self.climb(from, table, levels, wraps)?,

            Push { otherwise } => self.push_backtrack(otherwise),
            Try { set, otherwise } => {
                let next = self.cursor.here();
                if self.try_if(next, set, otherwise) {
                    self.call_if_next()?;
                }
            }
            PeekTry { set, otherwise } => {
                let next = self.peek()?;
                self.try_if(next, set, otherwise);
            }
            TryPast { span, set, otherwise } => {
                let byte = self.cursor.byte_past(program.set(span));
                self.try_if((self.cursor.position, byte), set, otherwise);
            }
            Commit { target } => {
                self.commit(target);
                self.wind_up();
            }
            Rewind => self.rewind(),
            Reject => self.reject()?,
            Fail => or_fail(false)?,
            Again { set, body } => {
                let next = self.cursor.here();
                self.again_if(next, set, body)?;
            }
            PeekAgain { set, body } => {
                let next = self.peek()?;
                self.again_if(next, set, body)?;
            }
            Turn { key, columns } => self.turn(key, columns),
            Counter => self.push_frame(FrameKind::Passive, 0, 0),
            Below { max, otherwise } => self.below(max, otherwise),
            Count { must_advance, target } => self.count(must_advance, target)?,
            Counted { min } => self.counted(min)?,

            Columns { is_optional, count } => self.cursor.columns(count, is_optional),
            Open => self.cursor.open(),
            Reduce { is_opened, shape, arity } => {
                self.cursor.reduce(shape, arity, is_opened);
                self.wind_up();
            }
            Wrap { delta } => {
                self.cursor.wrap(delta);
                self.wind_up();
            }
            Mark => self.cursor.mark(),
            SkipMark => {
                self.skip()?;
                self.cursor.mark();
            }
            CharacterToken { set, shape } => {
                or_fail(self.cursor.character_token(program.set(set), shape))?;
            }
            Token { shape } => {
                self.cursor.token(shape);
                self.wind_up();
            }

            BackReference { slot, shape } => or_fail(self.cursor.back_reference(slot, shape))?,
            NotBackReference { slot } => or_fail(self.cursor.compare(slot).is_none())?,
            SearchWanted { index } => {
                let scan = &program.wanted_scans[index as usize];
                self.cursor.search_wanted(scan, program.set(scan.set));
            }
            Scanner { index, shape } => self.run_scanner(index, shape)?,
            Scope => self.open_scope(),
            Record { capture } => self.record(capture),
            Keep => _ = self.cursor.state.pop_frame(),
            Forget => self.forget(),
            Judge { index } => self.judge(index)?,

            Call { procedure, target, walk } => self.call(procedure, target, walk)?,
            SkipCall { procedure, target, walk } => {
                self.skip()?;
                self.call(procedure, target, walk)?;
            }
            Grow { procedure, target } => self.grow(procedure, target)?,
            Return => self.finish_call()?,
            Subroutine { target } => self.subroutine(target),
            Resume => self.resume(),
            Stayed => self.stayed()?,
            Skipped => self.skipped(),
            Finish => return Err(Interrupt::Matched),
        }
        Ok(())
    }

    /// Pops frames until one catches the failure.
    #[inline(always)]
    fn backtrack(&mut self) -> Flow {
        loop {
            let Some(frame) = self.cursor.state.frames.pop() else {
                return Err(Interrupt::Mismatched);
            };
            match frame.kind {
                FrameKind::Backtrack => {
                    self.restore(&frame);
                    return Ok(());
                }
                FrameKind::LongLoop => {
                    self.restore(&frame);
                    self.end_long_loop();
                    return Ok(());
                }
                FrameKind::Call => self.cursor.state.fail_call(&frame),
                FrameKind::TabledCall | FrameKind::GrowingCall => match self.leave(frame, None) {
                    Err(Interrupt::Fail) => {}
                    flow => return flow,
                },
                FrameKind::Scope => self.cursor.state.captures.truncate(frame.data),
                FrameKind::Passive => {}
            }
        }
    }

    #[inline(always)]
    pub(super) fn jump(&mut self, target: Address) {
        self.address = target as usize;
    }

    #[inline(always)]
    pub(super) fn jump_if(&mut self, condition: bool, target: Address) {
        if condition {
            self.jump(target);
        }
    }

    #[inline(always)]
    pub(super) fn frame(&self, kind: FrameKind, address: usize, data: u32) -> Frame {
        let (position, height) = (self.cursor.position as u32, self.cursor.height() as u32);
        Frame { kind, address: address as Address, position, height, data }
    }

    #[inline(always)]
    pub(super) fn push_frame(&mut self, kind: FrameKind, address: usize, data: u32) {
        let frame = self.frame(kind, address, data);
        self.cursor.state.frames.push(frame);
    }

    /// How many steps the match has taken.
    #[inline(always)]
    pub(super) fn steps(&self) -> u64 {
        self.meter.steps_at(self.cursor.state.fuel)
    }

    /// Counts a step, and now and then checks the limits.
    #[inline(always)]
    pub(super) fn step(&mut self) -> Flow {
        self.cursor.state.fuel -= 1;
        if self.cursor.state.fuel < 0 {
            let checked = self.cursor.state.refuel(self.cursor.position as u32, self.meter);
            checked.map_err(|cause| self.halt(cause))?;
            if self.program.fallback.is_some() && self.cursor.state.progress.is_overworked() {
                return Err(Interrupt::LostBet);
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn halt(&mut self, cause: Cause) -> Interrupt {
        self.cursor.state.halt = Some(cause);
        Interrupt::Halted
    }
}
