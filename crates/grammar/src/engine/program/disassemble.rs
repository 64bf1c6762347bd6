//! Prints a program, one instruction a line.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::{Address, Instruction, NO_SHAPE, Program, RUN_ENDS, Route};
use crate::Grammar;
use crate::engine::bytes::{ByteSet, END};
use crate::engine::indentation::MARKERS;
use crate::engine::lower::{Lowered, Terminal};
use crate::tree::shape::{Layout, Shape, ShapeId};

struct Disassembler<'a> {
    program: &'a Program,
    grammar: &'a Grammar,
    lowered: &'a Lowered,
    shapes: &'a [Shape],
}

impl Program {
    /// The instructions with their addresses, under the names of their procedures. Sets of bytes
    /// are in brackets, shapes in angle brackets, and an arrow points to an address. An instruction
    /// that a walk replaces or begins ends with the name of its table, and the tables come last.
    pub(crate) fn disassemble(
        &self,
        grammar: &Grammar,
        lowered: &Lowered,
        shapes: &[Shape],
    ) -> String {
        let disassembler = Disassembler { program: self, grammar, lowered, shapes };
        let (headings, mut out) = (disassembler.headings(), String::new());
        for (address, &instruction) in (0..).zip(&self.laid_out) {
            if let Some(heading) = headings.get(&address) {
                _ = writeln!(out, "{heading}:");
            }
            let name = format!("{instruction:?}");
            let name = name.split(' ').next().unwrap_or_default();
            let target = instruction.address().map(|target| format!("-> {target}"));
            let parts =
                [name.to_owned(), disassembler.operands(instruction)].into_iter().chain(target);
            let walk = self.code[address as usize].walk().map(|table| format!(" ; T{table}"));
            let parts: Vec<_> = parts.chain(walk).filter(|part| !part.is_empty()).collect();
            _ = writeln!(out, "{address:4}  {}", parts.join(" ").trim_end());
        }
        for (number, table) in self.routes.iter().enumerate() {
            _ = writeln!(out, "T{number}: {}", routes(table));
        }
        out
    }
}

impl Disassembler<'_> {
    fn headings(&self) -> BTreeMap<Address, String> {
        let program = self.program;
        let named = [(program.root, "start"), (program.spaces.routine, "skip")];
        let named = named.into_iter().filter(|&(address, _)| address > 0);
        let mut headings: BTreeMap<_, _> =
            named.map(|(at, name)| (at, format!("({name})"))).collect();
        for &instruction in &program.laid_out {
            use Instruction::{Call, Grow, SkipCall, Subroutine};
            if let Call { procedure, target, .. }
            | SkipCall { procedure, target, .. }
            | Grow { procedure, target } = instruction
            {
                headings.insert(target, self.procedure(procedure));
            } else if let Subroutine { target } = instruction {
                headings.insert(target, "(tail)".to_owned());
            }
        }
        headings
    }

    /// All but the address.
    fn operands(&self, instruction: Instruction) -> String {
        use Instruction::*;
        let literal = |len: u8, word: u64| quoted(&word.to_le_bytes()[..len.into()]);
        match instruction {
            Byte { byte } => quoted(&[byte]),
            ByteLeaf { byte, shape } | SkipByteLeaf { byte, shape } => {
                format!("{} {}", quoted(&[byte]), self.shape(shape))
            }
            Literal { len, shape, word } => format!("{} {}", literal(len, word), self.shape(shape)),
            TestLiteral { len, word, .. } => literal(len, word),
            Terminal { index, shape } => format!("{} {}", self.terminal(index), self.shape(shape)),
            Character { set, shape } | CharacterToken { set, shape } => {
                format!("{} {}", self.set(set), self.shape(shape))
            }
            CharacterOr { set, .. }
            | Span { set }
            | Test { set, .. }
            | Try { set, .. }
            | PeekTry { set, .. }
            | Again { set, .. }
            | PeekAgain { set, .. } => self.set(set),
            TryPast { span, set, .. } => format!("{} {}", self.set(span), self.set(set)),
            SearchPair { pair } => quoted(&pair),
            Walk { table } | SkipWalk { table } => format!("T{table}"),
            Search { stops } => bytes(|byte| stops.contains(&byte)),
            Run { table, .. } | Leaves { table } => {
                bytes(|byte| self.program.table(table)[usize::from(byte)] < RUN_ENDS)
            }
            Dispatch { table } | SkipDispatch { table } => {
                let targets = self.program.table(table);
                jumps(|byte| targets[usize::from(byte)])
            }
            Climb { from, table, levels, wraps } => {
                jumps(|byte| self.program.climb(from, table, levels, wraps, byte.into()).address)
            }
            Below { max: count, .. }
            | Counted { min: count }
            | Columns { count, .. }
            | Turn { columns: count, .. } => count.to_string(),
            Reduce { shape, arity, .. } => format!("{arity} {}", self.shape(shape)),
            Wrap { delta } => format!("{:+}", delta as i32),
            Token { shape } | Scanner { shape, .. } => self.shape(shape),
            NotBackReference { slot } => format!("${}", slot.0),
            BackReference { slot, shape } => format!("${} {}", slot.0, self.shape(shape)),
            Record { capture } => format!("${}", capture.slot.0),
            SearchWanted { index } => self.set(self.program.wanted_scans[index as usize].set),
            Scope | Keep | Forget | Judge { .. } => String::new(),
            Call { procedure, .. } | SkipCall { procedure, .. } | Grow { procedure, .. } => {
                self.procedure(procedure)
            }
            Skip
            | Jump { .. }
            | TestWords { .. }
            | Push { .. }
            | Commit { .. }
            | Rewind
            | Reject
            | Fail
            | Counter
            | Count { .. }
            | Open
            | Mark
            | SkipMark
            | Return
            | Subroutine { .. }
            | Resume
            | Stayed
            | Skipped
            | Finish => String::new(),
        }
    }

    fn procedure(&self, procedure: u32) -> String {
        let instance = self.lowered.instance(self.program.instances[procedure as usize]);
        self.grammar.rule_data(instance.rule).name.clone()
    }

    fn set(&self, set: u32) -> String {
        bytes(|byte| self.program.set(set)[usize::from(byte)])
    }

    fn terminal(&self, index: u32) -> String {
        match &*self.program.terminals[index as usize] {
            Terminal::Literal(text) => quoted(text),
            Terminal::Characters(classes) => {
                let counts =
                    classes.iter().map(|class| format!("({} ranges)", class.ranges().len()));
                counts.collect()
            }
            Terminal::End => "end".to_owned(),
        }
    }

    /// The rules of its chain, from the outside in.
    fn shape(&self, id: ShapeId) -> String {
        let inner = |shape: &&Shape| {
            if let Layout::Chain(inner) = shape.layout {
                self.shapes.get(inner as usize)
            } else {
                None
            }
        };
        let chain = std::iter::successors(self.shapes.get(id as usize), inner);
        let rules = chain.filter(|shape| shape.kind == crate::NodeKind::Rule);
        let names: Vec<_> =
            rules.map(|shape| &self.grammar.rule_data(shape.rule).name[..]).collect();
        if id == NO_SHAPE || names.is_empty() {
            String::new()
        } else {
            format!("<{}>", names.join(" "))
        }
    }
}

fn quoted(text: &[u8]) -> String {
    format!("\"{}\"", text.escape_ascii())
}

/// The bytes that pass, as in a regular expression. `$` is the end of the input.
fn bytes(passes: impl Fn(u8) -> bool) -> String {
    let all = (!ByteSet::INNER).iter().filter(|byte| !MARKERS.contains(byte));
    let (inside, outside): (Vec<u8>, Vec<u8>) = all.partition(|&byte| passes(byte));
    let (sign, listed) = if inside.len() <= outside.len() { ("", inside) } else { ("^", outside) };
    let one = |byte: u8| match byte {
        END => "$".to_owned(),
        b'$' | b'-' | b'^' | b']' => format!("\\{}", char::from(byte)),
        b'"' | b'\'' => char::from(byte).to_string(),
        _ => byte.escape_ascii().to_string(),
    };
    let ranges = listed.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, _, .., last] => format!("{}-{}", one(*first), one(*last)),
        _ => run.iter().map(|&byte| one(byte)).collect(),
    });
    format!("[{sign}{}]", ranges.collect::<String>())
}

/// Where each byte leads, but for those that fail.
fn jumps(target: impl Fn(u8) -> Address) -> String {
    let mut targets: Vec<_> = (0..=END).map(&target).filter(|&address| address > 0).collect();
    targets.sort_unstable();
    targets.dedup();
    let jump =
        |&address: &Address| format!("{} -> {address}", bytes(|byte| target(byte) == address));
    targets.iter().map(jump).collect::<Vec<_>>().join(", ")
}

/// What each byte does in the table of a walk, but for those that fail.
fn routes(table: &[Route; 256]) -> String {
    let mut distinct = Vec::new();
    for route in (!ByteSet::INNER).iter().map(|byte| table[usize::from(byte)]) {
        if (route.links() || route.target() > 0) && !distinct.contains(&route) {
            distinct.push(route);
        }
    }
    let describe = |&route: &Route| {
        let bytes = bytes(|byte| table[usize::from(byte)] == route);
        let mark = if route.marks() { " mark" } else { "" };
        let advance = route.moved(1) as i32 - 1;
        let advance = if advance == 0 { String::new() } else { format!(" {advance:+}") };
        format!(
            "{bytes}{mark}{advance} -> {}{}",
            if route.links() { "T" } else { "" },
            route.target()
        )
    };
    distinct.iter().map(describe).collect::<Vec<_>>().join(", ")
}
