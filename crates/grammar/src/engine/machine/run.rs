//! The loop that executes instructions. [`Instruction`] says what each one does.
//!
//! It is one long function so that the position and the address stay in registers.

use super::calls::Leaving;
use super::scan::{byte_at, has_literal, literal_reach, search, span, width};
use super::{Applied, Ending, Frame, FrameKind, Machine};
use crate::Limit;
use crate::engine::meter::{Cause, Halt, Meter};
use crate::engine::program::{Address, Instruction, NO_SHAPE, RUN_ENDS, SpaceClass};
use crate::tree::Entry;
use crate::tree::shape::RUN;

/// Longer runs of spaces go through the rule, where they are counted and memoized.
const LONGEST_SIMPLE_SKIP: usize = 256;

impl Machine<'_> {
    #[inline(never)]
    pub(super) fn execute<const TRACK: bool>(
        &mut self,
        address: Address,
        position: u32,
        meter: &mut Meter<'_>,
    ) -> Result<Ending, Halt> {
        let (program, input) = (self.program, self.input);
        let code = &program.code[..];
        let (mut address, mut position, mut reach) =
            (address as usize, position as usize, position);
        // The steps that are left before the next check of the limits.
        let mut fuel = meter.next_check as i64 - meter.steps as i64;
        // Where the current token starts, and where the rows of the loop that just ended start.
        let (mut mark, mut first_row) = (0, 0);
        let deepest = meter.limits.nesting;
        self.state.frames.clear();
        self.state.values.clear();

        macro_rules! steps {
            () => {
                (meter.next_check as i64 - fuel) as u64
            };
        }
        macro_rules! halt {
            ($cause:expr) => {{
                let cause = $cause;
                return Err(Halt { cause, position: position as u32 });
            }};
        }
        macro_rules! step {
            () => {
                fuel -= 1;
                if fuel < 0 {
                    meter.steps = steps!();
                    if let Err(cause) = self.check(position, meter) {
                        halt!(cause);
                    }
                    fuel = (meter.next_check - meter.steps) as i64;
                }
            };
        }
        macro_rules! look_up_to {
            ($end:expr) => {
                if TRACK {
                    reach = reach.max($end as u32);
                }
            };
        }
        macro_rules! next_byte {
            ($at:expr) => {{
                look_up_to!($at + 1);
                byte_at(input, $at)
            }};
        }
        macro_rules! frame {
            ($kind:ident, $address:expr, $data:expr) => {
                Frame {
                    kind: FrameKind::$kind,
                    address: $address as Address,
                    position: position as u32,
                    height: self.state.values.len() as u32,
                    data: $data as u32,
                }
            };
        }
        macro_rules! push {
            ($kind:ident, $address:expr, $data:expr) => {{
                let frame = frame!($kind, $address, $data);
                self.state.frames.push(frame);
            }};
        }
        macro_rules! take {
            ($end:expr, $shape:expr) => {{
                let end = $end;
                if $shape != NO_SHAPE {
                    self.state.values.push(Entry::leaf($shape, position, end));
                }
                position = end;
                look_up_to!(end);
            }};
        }
        macro_rules! scan_to {
            ($end:expr) => {{
                let end = $end;
                fuel -= (end - position) as i64;
                position = end;
                look_up_to!(end + 1);
            }};
        }
        macro_rules! must_advance {
            ($frame:expr) => {
                if $frame.position as usize == position {
                    let found =
                        program.loops.iter().find(|(last, _)| *last as usize == address - 1);
                    halt!(Cause::EndlessLoop(found.map(|&(_, term)| term)));
                }
            };
        }

        'run: loop {
            // The position after any spaces, and the byte there. If that takes the rule `spaces`,
            // this instruction starts again once the rule has been matched.
            macro_rules! peek {
                () => {{
                    let classes = &program.spaces.classes;
                    let mut byte = next_byte!(position);
                    let mut after = position;
                    if classes[byte] != SpaceClass::Stop {
                        let [from, to, looked] = self.state.skipped;
                        if from as usize == position {
                            after = to as usize;
                            look_up_to!(looked);
                            byte = next_byte!(after);
                        } else {
                            after =
                                span(input, position, |byte| classes[byte] == SpaceClass::Simple);
                            byte = next_byte!(after);
                            if classes[byte] != SpaceClass::Stop
                                || after - position > LONGEST_SIMPLE_SKIP
                            {
                                fuel -= (after - position) as i64;
                                push!(Passive, address - 1, reach);
                                reach = position as u32;
                                address = program.spaces.routine as usize;
                                continue 'run;
                            }
                            self.state.skipped = [position as u32, after as u32, after as u32];
                        }
                    }
                    (after, byte)
                }};
            }
            macro_rules! pop {
                () => {
                    match self.state.frames.pop() {
                        Some(frame) => frame,
                        None => break 'run,
                    }
                };
            }
            macro_rules! top {
                () => {
                    match self.state.frames.last_mut() {
                        Some(frame) => frame,
                        None => break 'run,
                    }
                };
            }
            // Goes on with a known result of an application at `position`, if it is a match.
            macro_rules! accept {
                ($applied:expr, $builds:expr) => {{
                    let applied: Applied = $applied;
                    look_up_to!(position as u32 + applied.reach);
                    if let Some(len) = applied.len() {
                        if $builds {
                            let Applied { shape, first, .. } = applied;
                            self.state.values.push(Entry {
                                shape,
                                start: position as u32,
                                len,
                                first,
                            });
                        }
                        position += len as usize;
                        continue 'run;
                    }
                }};
            }
            macro_rules! descend {
                ($target:expr) => {{
                    if self.state.depth > deepest {
                        halt!(Cause::Limit(Limit::Nesting));
                    }
                    if TRACK {
                        reach = position as u32;
                    }
                    address = $target as usize;
                    continue 'run;
                }};
            }
            macro_rules! call {
                ($builds:expr, $procedure:expr, $target:expr) => {{
                    step!();
                    let known = match self.state.last($procedure, position as u32) {
                        None if TRACK || (position as u32) < self.state.careful_until => {
                            let frame = frame!(CarefulCall, address, $procedure);
                            self.enter_careful(frame, steps!(), reach)
                        }
                        None => {
                            push!(Call, address, $procedure);
                            self.state.depth += 1;
                            None
                        }
                        known => known,
                    };
                    match known {
                        Some(applied) => accept!(applied, $builds),
                        None => descend!($target),
                    }
                }};
            }
            macro_rules! leave {
                ($frame:expr, $end:expr) => {{
                    let mut own_reach = reach;
                    let leaving = self.leave::<TRACK>($frame, $end, steps!(), &mut own_reach);
                    (reach, position) = (own_reach, $frame.position as usize);
                    match leaving {
                        Leaving::Again(body) => {
                            step!();
                            address = body as usize;
                            continue 'run;
                        }
                        Leaving::Return(applied) => {
                            address = $frame.address as usize;
                            accept!(applied, applied.shape != NO_SHAPE);
                        }
                    }
                }};
            }
            macro_rules! enter_if {
                ($passes:expr, $after:expr, $otherwise:expr) => {{
                    let height = self.state.values.len();
                    if $passes {
                        push!(Backtrack, $otherwise, height);
                        position = $after;
                    } else {
                        (address, first_row) = ($otherwise as usize, height);
                    }
                    continue 'run;
                }};
            }
            macro_rules! again_if {
                ($passes:expr, $after:expr, $body:expr) => {{
                    let height = self.state.values.len() as u32;
                    let frame = top!();
                    must_advance!(frame);
                    if $passes {
                        (frame.address, frame.position, frame.height) =
                            (address as u32, position as u32, height);
                        (address, position) = ($body as usize, $after);
                    } else {
                        first_row = pop!().data as usize;
                    }
                    step!();
                    continue 'run;
                }};
            }
            macro_rules! go_on_if {
                ($passes:expr => $effect:expr) => {
                    if $passes {
                        $effect;
                        continue 'run;
                    }
                };
            }
            macro_rules! jump_unless {
                ($passes:expr, $otherwise:expr) => {{
                    if !$passes {
                        address = $otherwise as usize;
                    }
                    continue 'run;
                }};
            }
            // Most nodes are the last thing that their procedure makes. Returning from here spares
            // the jump by table, which is the least predictable part of a step.
            macro_rules! return_if_next {
                () => {{
                    if !TRACK
                        && let Instruction::Return = code[address]
                        && let Some(frame) =
                            self.state.frames.pop_if(|frame| frame.kind == FrameKind::Call)
                    {
                        address = self.state.finish_call(&frame, position);
                    }
                    continue 'run;
                }};
            }
            // Likewise, a scan is mostly followed by a guard for rare cases that does not pass.
            macro_rules! pass_guard_if_next {
                () => {{
                    if let Instruction::Try { set, otherwise } = code[address]
                        && !program.sets[set as usize][byte_at(input, position)]
                    {
                        (address, first_row) = (otherwise as usize, self.state.values.len());
                    }
                    continue 'run;
                }};
            }
            macro_rules! go_on {
                ($effect:expr) => {{
                    $effect;
                    continue 'run;
                }};
            }

            let instruction = &code[address];
            address += 1;
            // An instruction that succeeds continues the loop. One that fails falls out of the match.
            match *instruction {
                Instruction::Skip => go_on!(position = peek!().0),
                Instruction::Byte { byte } => {
                    go_on_if!(next_byte!(position) == byte.into() => position += 1)
                }
                Instruction::ByteLeaf { byte, shape } => {
                    go_on_if!(next_byte!(position) == byte.into() => {
                        self.state.values.push(Entry::leaf(shape, position, position + 1));
                        position += 1;
                    })
                }
                Instruction::SkipByteLeaf { byte, shape } => {
                    let (after, next) = peek!();
                    go_on_if!(next == byte.into() => {
                        self.state.values.push(Entry::leaf(shape, after, after + 1));
                        position = after + 1;
                    });
                }
                Instruction::Literal { len, shape, word } => {
                    look_up_to!(literal_reach(input, position, len, word));
                    go_on_if!(has_literal(input, position, len, word) => take!(position + usize::from(len), shape));
                }
                Instruction::Terminal { index, shape } => {
                    look_up_to!(position + 1);
                    match program.terminals[index as usize].match_at(input, position) {
                        Ok(end) => go_on!(take!(end, shape)),
                        Err(looked) => look_up_to!(looked),
                    }
                }
                Instruction::Character { set, shape } => {
                    let byte = next_byte!(position);
                    go_on_if!(program.sets[set as usize][byte] => take!(position + width(byte), shape));
                }
                Instruction::CharacterOr { set, target } => {
                    let byte = next_byte!(position);
                    if program.sets[set as usize][byte] {
                        take!(position + width(byte), NO_SHAPE);
                        address = target as usize;
                    }
                    continue;
                }
                Instruction::Span { set } => {
                    let set = &program.sets[set as usize];
                    scan_to!(span(input, position, |byte| set[byte]));
                    pass_guard_if_next!();
                }
                Instruction::Search { stops } => {
                    scan_to!(search(input, position, stops));
                    pass_guard_if_next!();
                }
                Instruction::Run { table, target } => {
                    let shapes = &program.tables[table as usize];
                    let end = span(input, position, |byte| shapes[byte] < RUN_ENDS);
                    if end > position && shapes[byte_at(input, end)] == RUN_ENDS {
                        self.state
                            .values
                            .push(Entry { first: table, ..Entry::leaf(RUN, position, end) });
                        scan_to!(end);
                        address = target as usize;
                    }
                    continue;
                }
                Instruction::Leaves { table } => {
                    let shapes = &program.tables[table as usize];
                    let end = span(input, position, |byte| shapes[byte] < RUN_ENDS);
                    let leaf = |at| Entry::leaf(shapes[byte_at(input, at)], at, at + 1);
                    self.state.values.extend((position..end).map(leaf));
                    go_on!(scan_to!(end));
                }

                Instruction::Jump { target } => go_on!(address = target as usize),
                Instruction::Test { set, otherwise } => {
                    jump_unless!(program.sets[set as usize][next_byte!(position)], otherwise);
                }
                Instruction::TestLiteral { len, otherwise, word } => {
                    look_up_to!(literal_reach(input, position, len, word));
                    jump_unless!(has_literal(input, position, len, word), otherwise);
                }
                Instruction::Dispatch { table } => {
                    go_on!(address = program.tables[table as usize][next_byte!(position)] as usize);
                }
                Instruction::SkipDispatch { table } => {
                    let (after, byte) = peek!();
                    go_on!(
                        (position, address) =
                            (after, program.tables[table as usize][byte] as usize)
                    );
                }
                Instruction::Climb { from, table, levels, wraps } => {
                    let mask = program.tables[table as usize][peek!().1] >> from;
                    let level =
                        program.levels[(levels + u32::from(from) + mask.trailing_zeros()) as usize];
                    if let Some(node) = self.state.values.last_mut() {
                        node.shape = node.shape.wrapping_add(level.wraps.wrapping_sub(wraps));
                    }
                    go_on!(address = level.address as usize);
                }

                Instruction::Push { otherwise } => {
                    go_on!(push!(Backtrack, otherwise, self.state.values.len()))
                }
                Instruction::Try { set, otherwise } => {
                    enter_if!(
                        program.sets[set as usize][next_byte!(position)],
                        position,
                        otherwise
                    );
                }
                Instruction::PeekTry { set, otherwise } => {
                    let (after, byte) = peek!();
                    enter_if!(program.sets[set as usize][byte], after, otherwise);
                }
                Instruction::Commit { target } => {
                    (first_row, address) = (pop!().data as usize, target as usize);
                    return_if_next!();
                }
                Instruction::Rewind => go_on!(position = pop!().position as usize),
                Instruction::Reject => _ = pop!(),
                Instruction::Fail => {}
                Instruction::Again { set, body } => {
                    again_if!(program.sets[set as usize][next_byte!(position)], position, body);
                }
                Instruction::PeekAgain { set, body } => {
                    let (after, byte) = peek!();
                    again_if!(program.sets[set as usize][byte], after, body);
                }
                Instruction::Counter => go_on!(push!(Passive, 0, 0)),
                Instruction::Below { max, otherwise } => {
                    let is_below = top!().data < max;
                    jump_unless!(is_below, otherwise);
                }
                Instruction::Count { must_advance, target } => {
                    let frame = pop!();
                    if must_advance {
                        must_advance!(frame);
                    }
                    top!().data += 1;
                    step!();
                    go_on!(address = target as usize);
                }
                Instruction::Counted { min } => {
                    let counter = pop!();
                    go_on_if!(counter.data >= min => first_row = counter.height as usize);
                }

                Instruction::Columns { is_optional, count } => {
                    let state = &mut *self.state;
                    go_on!(state.store.columns(
                        &mut state.values,
                        first_row,
                        count as usize,
                        is_optional,
                        position
                    ));
                }
                Instruction::Open => {
                    go_on!(self.state.values.push(Entry::leaf(0, position, position)))
                }
                Instruction::Reduce { is_opened, shape, arity } => {
                    let state = &mut *self.state;
                    let first = state.values.len() - arity as usize;
                    let place = first - usize::from(is_opened);
                    let start = state.values[place].start;
                    state.values[place] =
                        state.store.record(shape, start, position as u32, &state.values[first..]);
                    state.values.truncate(place + 1);
                    return_if_next!();
                }
                Instruction::Wrap { delta } => {
                    if let Some(node) = self.state.values.last_mut() {
                        node.shape = node.shape.wrapping_add(delta);
                    }
                    return_if_next!();
                }
                Instruction::Mark => go_on!(mark = position),
                Instruction::SkipMark => {
                    position = peek!().0;
                    go_on!(mark = position);
                }
                Instruction::Token { shape } => {
                    self.state.push_token(shape, mark, position);
                    return_if_next!();
                }
                Instruction::CharacterToken { set, shape } => {
                    let byte = next_byte!(position);
                    go_on_if!(program.sets[set as usize][byte] => {
                        self.state.push_token(shape, position, position + width(byte));
                        take!(position + width(byte), NO_SHAPE);
                    });
                }

                Instruction::Call { builds, procedure, target } => call!(builds, procedure, target),
                Instruction::SkipCall { builds, procedure, target } => {
                    position = peek!().0;
                    call!(builds, procedure, target);
                }
                Instruction::Grow { builds, procedure, target } => {
                    step!();
                    let frame = frame!(GrowingCall, address, procedure);
                    match self.enter_growing(frame, steps!(), reach) {
                        Some(applied) => accept!(applied, builds),
                        None => descend!(target),
                    }
                }
                Instruction::Return => {
                    let frame = pop!();
                    if !TRACK && frame.kind == FrameKind::Call {
                        go_on!(address = self.state.finish_call(&frame, position));
                    }
                    leave!(frame, Some(position));
                }
                Instruction::Subroutine { target } => {
                    push!(Passive, address, 0);
                    go_on!(address = target as usize);
                }
                Instruction::Resume => go_on!(address = pop!().address as usize),
                Instruction::Skipped => {
                    let frame = pop!();
                    self.state.skipped = [frame.position, position as u32, reach];
                    reach = reach.max(frame.data);
                    go_on!((address, position) = (frame.address as usize, frame.position as usize));
                }
                Instruction::Finish => {
                    meter.steps = steps!();
                    let node = self.state.values.first().copied();
                    return Ok(Ending { end: Some(position as u32), node, reach });
                }
            }

            loop {
                let frame = pop!();
                match frame.kind {
                    FrameKind::Backtrack => {
                        self.state.values.truncate(frame.height as usize);
                        (address, position) = (frame.address as usize, frame.position as usize);
                        go_on!(first_row = frame.data as usize);
                    }
                    FrameKind::Call => {
                        self.state.set_last(&frame, Applied::FAILURE);
                        self.state.depth -= 1;
                    }
                    FrameKind::CarefulCall | FrameKind::GrowingCall => leave!(frame, None),
                    FrameKind::Passive => {}
                }
            }
        }
        meter.steps = steps!();
        Ok(Ending { end: None, node: None, reach })
    }
}
