//! Lays out repetitions. A loop over single characters becomes a scan.

use super::assembler::FAIL;
use super::choice::leading_literal;
use super::emit::Emitter;
use super::{Instruction, NO_SHAPE, RUN_ENDS};
use crate::engine::bytes::{ByteSet, END};
use crate::engine::indentation::MARKERS;
use crate::engine::optimize::{Columns, Fate, Foresight, LoopId, Op, OpData, OpKind, Repeat};
use crate::tree::shape::{SHORT_ROWS, ShapeId};

impl<'a> Emitter<'_, 'a> {
    pub(super) fn emit_repeat(&mut self, body: Op<'a>, repeat: Repeat, known: ByteSet) {
        let end = self.out.label();
        match (repeat.min, repeat.max) {
            (0, Some(1)) => {
                let done = self.out.label();
                if repeat.columns.is_some() {
                    self.emit_try(body, known, done);
                    self.out.add(Instruction::Commit { target: done });
                } else {
                    self.emit_attempt(body, known, done, done);
                }
                self.out.bind(done);
            }
            (0 | 1, None) if body.is_pure => self.emit_scanning_loop(body, repeat, known),
            (0 | 1, None) => {
                let shapes = repeat.can_be_run().then(|| self.leaf_shapes(body)).flatten();
                let table = shapes.map(|shapes| self.out.table(shapes));
                table
                    .into_iter()
                    .for_each(|table| self.out.add(Instruction::Run { table, target: end }));
                let leaves = table.map(|table| Instruction::Leaves { table });
                self.emit_loop(body, repeat, known, leaves, ByteSet::NONE);
            }
            _ => self.emit_counted_loop(body, repeat),
        }
        if let Some(Columns { count, is_optional }) = repeat.columns {
            self.out.add(Instruction::Columns { is_optional, count });
        }
        self.out.bind(end);
    }

    fn emit_scanning_loop(&mut self, body: Op<'a>, repeat: Repeat, known: ByteSet) {
        if let Some(scan) = body.uses_captures.then(|| self.wanted_scan(body)).flatten() {
            if repeat.min == 0 {
                self.out.add(scan);
            }
            return self.emit_loop(body, repeat, ByteSet::ALL, Some(scan), ByteSet::NONE);
        }
        let prediction = self.predictor.of(body);
        if prediction.one.is_empty() {
            return self.emit_loop(body, repeat, known, None, ByteSet::NONE);
        }
        let scan = self.scan(prediction.one);
        let scan = self.pair_scan(body, scan).unwrap_or(scan);
        let slow = prediction.may_match() & !prediction.one;
        self.out.program.scans.extend(repeat.id.filter(|_| self.is_tracked).map(|id| (id, scan)));
        if repeat.min == 1 && !(known & slow).is_empty() {
            return self.emit_loop(body, repeat, known, Some(scan), prediction.one);
        }
        if repeat.min == 1 {
            self.emit_test(prediction.one, known, FAIL);
        }
        self.out.add(scan);
        if !slow.is_empty() {
            self.emit_loop(
                body,
                Repeat { min: 0, ..repeat },
                !prediction.one,
                Some(scan),
                prediction.one,
            );
        }
    }

    /// `scan` runs after each turn, and leaves none of the `scanned` bytes next.
    fn emit_loop(
        &mut self,
        body: Op<'a>,
        repeat: Repeat,
        known: ByteSet,
        scan: Option<Instruction>,
        scanned: ByteSet,
    ) {
        let (guard, exit) = (self.guard(body), self.out.label());
        self.emit_guard(&guard, known, if repeat.min == 0 { exit } else { FAIL });
        let head = self.out.here();
        self.emit(
            guard.rest,
            if guard.peeks { guard.bytes } else { guard.bytes & (known | !scanned) },
        );
        scan.into_iter().for_each(|scan| self.out.add(scan));
        self.emit_turn(body, repeat);
        self.note_loop(repeat);
        let set = self.out.set(guard.bytes);
        self.out.add(match guard.peeks {
            true => Instruction::PeekAgain { set, body: head },
            false => Instruction::Again { set, body: head },
        });
        self.out.bind(exit);
    }

    /// Lets a long loop be memoized in segments, unless each turn builds on the node before it or
    /// has to do with captures.
    fn emit_turn(&mut self, body: Op<'a>, repeat: Repeat) {
        let columns = repeat.columns.map_or(0, |columns| columns.count);
        if let Some(id) = repeat.id.filter(|_| self.is_tracked)
            && !body.uses_captures
            && (body.is_pure || (1..=SHORT_ROWS).contains(&columns))
        {
            self.out.add(Instruction::Turn { key: id.key(columns > 0), columns });
        }
    }

    fn emit_counted_loop(&mut self, body: Op<'a>, repeat: Repeat) {
        self.out.add(Instruction::Counter);
        let (head, done) = (self.out.here(), self.out.label());
        repeat
            .max
            .into_iter()
            .for_each(|max| self.out.add(Instruction::Below { max, otherwise: done }));
        self.emit_try(body, ByteSet::ALL, done);
        self.note_loop(repeat);
        self.out.add(Instruction::Count { must_advance: repeat.endless.is_some(), target: head });
        self.out.bind(done);
        self.out.add(Instruction::Counted { min: repeat.min });
    }

    fn note_loop(&mut self, repeat: Repeat) {
        let address = self.out.address();
        self.out.program.loops.extend(repeat.endless.map(|term| (address, term)));
    }

    /// The bytes that a scan passes, if it takes the characters that start with `bytes`.
    pub(super) fn passed_by_scan(&self, bytes: ByteSet) -> ByteSet {
        let absent = MARKERS.into_iter().filter(|_| !self.has_markers).chain([END]);
        absent.fold(bytes | ByteSet::INNER, |passed, byte| passed | ByteSet::of(byte))
    }

    /// Takes every character that starts with one of `bytes`.
    fn scan(&mut self, bytes: ByteSet) -> Instruction {
        let passed = self.passed_by_scan(bytes);
        let mut stops = (!passed).iter();
        match (stops.next(), stops.next(), stops.next(), stops.next()) {
            (first, second, third, None) => Instruction::Search {
                stops: [first, second, third].map(|stop| stop.or(first).unwrap_or(END)),
            },
            _ => Instruction::Span { set: self.out.set(passed) },
        }
    }

    /// For `(~"*/" any)*`, a scan that passes a lone `*` too. `scan` is the one that stops there.
    fn pair_scan(&self, body: Op<'a>, scan: Instruction) -> Option<Instruction> {
        let Instruction::Search { stops } = scan else { return None };
        let OpKind::Not(closer) = OpData::factors(&body).first()?.kind else { return None };
        let [first, second, ..] = leading_literal(closer)?.1.to_le_bytes();
        let takes_lone_first = || {
            let (text, after) = ([first], !ByteSet::of(second));
            Foresight::new(&self.predictor, &text, after).run(body, 0) == Some(Fate::Ends(1))
        };
        (stops == [first; 3] && first.is_ascii() && takes_lone_first())
            .then_some(Instruction::SearchPair { pair: [first, second] })
    }

    /// A table of the shape that `body` gives to each byte that it takes as one leaf.
    pub(super) fn leaf_shapes(&self, body: Op<'a>) -> Option<[ShapeId; 256]> {
        let prediction = self.predictor.of(body);
        let leaf = |byte| Some((byte, self.predictor.leaf(body, byte)?));
        let mut leaves = (prediction.one & ByteSet::ASCII).iter().filter_map(leaf).peekable();
        leaves.peek().filter(|_| self.makes_runs)?;
        let mut table = [NO_SHAPE; 256];
        prediction.fails.iter().for_each(|byte| table[usize::from(byte)] = RUN_ENDS);
        leaves.for_each(|(byte, shape)| table[usize::from(byte)] = shape);
        Some(table)
    }
}

impl Repeat {
    /// Whether its rows are stored as a run, where each is a leaf of one byte.
    pub(super) fn can_be_run(self) -> bool {
        self.min <= 1 && self.max.is_none() && self.columns.is_some_and(|it| it.count == 1)
    }
}

impl LoopId {
    /// What its segments are memoized under.
    pub(crate) fn key(self, builds: bool) -> u32 {
        let (index, kind) = match self {
            LoopId::Repetition(term) => (term.0, 0),
            LoopId::LeftRecursion(instance) => (instance.0, 1),
        };
        assert!(index < 1 << 29, "a grammar of that size is not compiled");
        index << 2 | kind << 1 | u32::from(builds)
    }
}
