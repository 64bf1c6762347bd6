//! Translates a program to Rust, for `grammar!(native …)`. `machine::native` is what that runs on.
//!
//! The source is the program that the machine would run, before its routes are made, so there is no
//! second optimizer and no second layout. Each procedure becomes a function, and each instruction a
//! call of the [`Cursor`](crate::engine::machine::native::Cursor) method that the machine calls too, with
//! constants for operands. What is new is control. Which frames are open at an instruction is known
//! beforehand, so they become local variables, and a failure becomes a jump:
//!
//! ```text
//! 1  Push -> 4                  'a4: { 'h1: { f0 = m.frame();
//! 2  Literal "if"                             if !m.at.literal(…) { break 'h1 }
//! 3  Commit -> 5                              break 'a5 }
//!                                      m.restore(f0) }
//! 4  …
//! ```
//!
//! Where the first byte leads to code that calls nothing, as it does for the strings and numbers of a
//! JSON `Value`, that *fast path* is a function of its own and skips the bookkeeping of a call.
//!
//! `function` translates the instructions, and `blocks` nests the labels.

mod blocks;
mod function;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use self::function::{Translation, translate};
use super::{Address, Instruction, Program, SpaceClass};
use crate::engine::bytes::END;

/// How a function is entered.
#[derive(Clone, Copy)]
enum Entrance {
    /// With no memo: the root, the skip of spaces, or the tail of a loop.
    Direct,
    /// The same, and it calls nothing.
    FastPath,
    Procedure {
        number: u32,
        grows: bool,
    },
}

/// What the functions translated so far refer to.
#[derive(Default)]
struct Wanted {
    functions: BTreeMap<Address, Entrance>,
    pending: Vec<Address>,
    sets: BTreeSet<u32>,
    tables: BTreeSet<u32>,
}

impl Wanted {
    /// The name of the function that starts at `address`.
    fn function(&mut self, address: Address, entrance: Entrance) -> String {
        if self.functions.insert(address, entrance).is_none() {
            self.pending.push(address);
        }
        format!("p{address}")
    }

    /// The name of a set's table.
    fn set(&mut self, set: u32) -> String {
        self.sets.insert(set);
        format!("S{set}")
    }

    /// The name of a table.
    fn table(&mut self, table: u32) -> String {
        self.tables.insert(table);
        format!("T{table}")
    }
}

type FastPaths = BTreeMap<Address, Vec<usize>>;

/// That of a `native::Function`.
const SIGNATURE: &str =
    "(memory: Memory<'_>, input: &[u8], start: usize, context: &Context<'_>) -> usize";

/// A generous bound on the stack that an instruction adds to its function, in an unoptimized build.
const STACK_PER_INSTRUCTION: usize = 1024;
/// For the calls of the library, such as growing a buffer.
const STACK_FOR_HELPERS: usize = 32 << 10;

/// Rust items, among them `CODE`. They need the names of `machine::native` in scope. Returns `None`
/// for a program that calls the user's own code.
pub(crate) fn generate(program: &Program) -> Option<String> {
    let (mut wanted, mut out) = (Wanted::default(), String::new());
    let root = wanted.function(program.root, Entrance::Direct);
    let spaces = match program.spaces.routine {
        0 => "None".to_owned(),
        routine => format!("Some({})", wanted.function(routine, Entrance::Direct)),
    };
    // A procedure checks the stack. Before the next check come any direct functions, each at most
    // once, and the frame of one more procedure or fast path.
    let (mut direct, mut largest) = (0, 0);
    while let Some(address) = wanted.pending.pop() {
        let entrance = wanted.functions[&address];
        let fast_paths = match entrance {
            Entrance::Procedure { grows: false, .. } => fast_paths(program, address),
            Entrance::Procedure { .. } | Entrance::Direct | Entrance::FastPath => BTreeMap::new(),
        };
        let Translation { body, size, .. } = translate(program, address, &fast_paths, &mut wanted)?;
        match entrance {
            Entrance::Direct => direct += size,
            Entrance::Procedure { .. } | Entrance::FastPath => largest = largest.max(size),
        }
        if fast_paths.is_empty() {
            write_function(&mut out, &format!("p{address}"), entrance, &body);
        } else {
            write_function(&mut out, &format!("q{address}"), entrance, &body);
            write_fork(&mut out, address, &fast_paths, &mut wanted);
        }
    }
    for &set in &wanted.sets {
        write_set(&mut out, &format!("S{set}"), program.set(set));
    }
    for &table in &wanted.tables {
        _ = writeln!(out, "static T{table}: [u32; 256] = {:?};", program.table(table));
    }
    write_set(&mut out, "STOPS", &program.spaces.classes.map(SpaceClass::stays));
    let red_zone = STACK_FOR_HELPERS + (direct + largest) * STACK_PER_INSTRUCTION;
    let fingerprint = program.fingerprint();
    _ = writeln!(
        out,
        "pub static CODE: Code = Code {{ fingerprint: {fingerprint}, red_zone: {red_zone}, root: {root}, spaces: {spaces} }};"
    );
    Some(out)
}

/// The fast paths of the procedure at `entry`, by address, each with the bytes that lead to it.
fn fast_paths(program: &Program, entry: Address) -> FastPaths {
    let mut fast_paths = FastPaths::new();
    if let Instruction::Dispatch { table } = program.laid_out[entry as usize] {
        for (byte, &target) in program.table(table).iter().enumerate().filter(|(_, to)| **to > 0) {
            fast_paths.entry(target).or_default().push(byte);
        }
    }
    fast_paths.retain(|&target, _| {
        let wanted = &mut Wanted::default();
        translate(program, target, &FastPaths::new(), wanted)
            .is_some_and(|translation| !translation.skips && wanted.functions.is_empty())
    });
    fast_paths
}

/// Writes the function that goes to one of the `fast_paths`, or else to the rest of the procedure.
fn write_fork(out: &mut String, entry: Address, fast_paths: &FastPaths, wanted: &mut Wanted) {
    let arms = fast_paths.iter().map(|(&start, bytes)| {
        let function = wanted.function(start, Entrance::FastPath);
        format!("{} => {function}(memory.counted(), input, start, context), ", pattern(bytes))
    });
    _ = writeln!(
        out,
        "#[inline] fn p{entry}{SIGNATURE} {{ match input.get(start).map_or({END}, |&byte| usize::from(byte)) \
         {{ {}_ => q{entry}(memory, input, start, context) }} }}",
        String::from_iter(arms)
    );
}

/// A pattern for these bytes, which are in order.
fn pattern(bytes: &[usize]) -> String {
    let runs = bytes.chunk_by(|a, b| a + 1 == *b);
    Vec::from_iter(runs.map(|run| format!("{}..={}", run[0], run[run.len() - 1]))).join(" | ")
}

fn write_function(out: &mut String, name: &str, entrance: Entrance, body: &str) {
    let body = match entrance {
        Entrance::Direct | Entrance::FastPath => body.to_owned(),
        Entrance::Procedure { number, grows } => {
            let enter = format!(
                "let call = match m.enter({number}, {grows}) {{ Ok(call) => call, Err(end) => return end }};"
            );
            match grows {
                true => format!(
                    "{enter}\nloop {{ let end = {body}; if let Some(end) = m.leave(&call, end) {{ return end }} }}"
                ),
                false => format!(
                    "{enter}\nlet end = {body};\nm.leave(&call, end).expect(\"only a seed grows\")"
                ),
            }
        }
    };
    _ = writeln!(
        out,
        "fn {name}{SIGNATURE} {{\nlet mut m = Native::new(memory, input, start, context);\n{body}\n}}"
    );
}

fn write_set(out: &mut String, name: &str, table: &[bool; 256]) {
    let word =
        |flags: &[bool]| flags.iter().rfold(0_u64, |word, &flag| word << 1 | u64::from(flag));
    let words: Vec<_> = table.chunks(64).map(word).collect();
    _ = writeln!(out, "static {name}: [bool; 256] = set({words:?});");
}
