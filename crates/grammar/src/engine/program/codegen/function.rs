//! Translates the instructions of one procedure.

use std::collections::BTreeMap;

use super::blocks::{Piece, nest};
use super::{Entrance, FastPaths, Wanted, pattern};
use crate::engine::program::{Address, Instruction, NO_SHAPE, Program};

/// Somewhere to jump to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Instruction(Address),
    /// The code that catches a failure for the frame that this instruction pushes.
    Handler(Address),
}

/// The open frames, each by the address that pushed it. The one at index `n` is in the local `fn`.
type Frames = Vec<Address>;

/// The translation of one place.
struct Translated {
    frames: Frames,
    code: String,
    targets: Vec<Place>,
    next: Option<Place>,
}

struct Translator<'a> {
    program: &'a Program,
    entry: Address,
    fast_paths: &'a FastPaths,
    wanted: &'a mut Wanted,
    /// The frames that are open at each place that has been jumped to.
    reached: BTreeMap<Place, Frames>,
    pending: Vec<Place>,
    /// The frames, as the place that is being translated has changed them so far.
    frames: Frames,
    targets: Vec<Place>,
}

/// The translation of a procedure.
pub(super) struct Translation {
    /// An expression for the end of the match.
    pub(super) body: String,
    /// How many instructions went into it.
    pub(super) size: usize,
    /// Whether any of those skips spaces.
    pub(super) skips: bool,
}

/// Translates all that can be reached from `entry`, but for its `fast_paths`. Returns `None` if an
/// instruction calls the user's own code.
pub(super) fn translate(
    program: &Program,
    entry: Address,
    fast_paths: &FastPaths,
    wanted: &mut Wanted,
) -> Option<Translation> {
    let mut translator = Translator {
        program,
        entry,
        fast_paths,
        wanted,
        reached: BTreeMap::new(),
        pending: Vec::new(),
        frames: Vec::new(),
        targets: Vec::new(),
    };
    translator.reach(Place::Instruction(entry));
    let mut done = BTreeMap::new();
    while let Some(place) = translator.pending.pop() {
        let frames = translator.reached[&place].clone();
        translator.frames = frames.clone();
        let (code, next) = match place {
            Place::Instruction(address) => translator.instruction(address)?,
            Place::Handler(address) => translator.handler(address),
        };
        let next = next.map(|address| translator.reach(Place::Instruction(address)));
        let targets = std::mem::take(&mut translator.targets);
        done.insert(place, Translated { frames, code, targets, next });
    }
    let depth = done.values().map(|place| place.frames.len()).max().unwrap_or(0);
    let locals: String = (0..depth).map(|n| format!("let mut f{n} = Local::default(); ")).collect();
    let skips = |place: &Place| matches!(*place, Place::Instruction(at) if program.laid_out[at as usize].skips());
    let (size, skips) = (done.len(), done.keys().any(skips));
    Some(Translation { body: format!("'body: {{ {locals}\n{}}}", nest(pieces(done))), size, skips })
}

/// Puts each handler after the last instruction that has its frame open, inner ones first.
fn pieces(done: BTreeMap<Place, Translated>) -> Vec<Piece> {
    let mut last_open = BTreeMap::new();
    for (place, translated) in &done {
        if let Place::Instruction(address) = *place {
            last_open.extend(translated.frames.iter().map(|&frame| (frame, address)));
        }
    }
    let mut ordered = Vec::from_iter(done);
    ordered.sort_by_key(|(place, _)| match *place {
        Place::Instruction(address) => (address, 0),
        Place::Handler(frame) => (last_open[&frame], Address::MAX - frame),
    });
    let indexes: BTreeMap<_, _> = ordered.iter().map(|(place, _)| *place).zip(0..).collect();
    let piece = |(place, translated): (Place, Translated)| Piece {
        label: place.label(),
        code: translated.code,
        targets: translated.targets.iter().map(|target| indexes[target]).collect(),
        next: translated.next.map(|next| indexes[&next]),
    };
    ordered.into_iter().map(piece).collect()
}

impl Place {
    fn label(self) -> String {
        match self {
            Place::Instruction(address) => format!("a{address}"),
            Place::Handler(address) => format!("h{address}"),
        }
    }
}

impl Translator<'_> {
    /// The code, and the address to go on at if that code comes to its end.
    fn instruction(&mut self, address: Address) -> Option<(String, Option<Address>)> {
        use Instruction::*;
        let instruction = self.program.laid_out[address as usize];
        let peeks = instruction.skips();
        // Instructions that look at a byte have it in `n`, with its position.
        let look = if peeks { "let n = m.peek(&STOPS);" } else { "let n = m.at.here();" };
        let skip = if peeks { "let n = m.peek(&STOPS); m.move_to(n);" } else { "" };
        let code = match instruction {
            Skip => skip.to_owned(),
            Byte { byte } => self.or_fail(&format!("m.at.byte({byte})")),
            ByteLeaf { byte, shape } | SkipByteLeaf { byte, shape } => {
                look.to_owned() + &self.or_fail(&format!("m.at.byte_leaf(n, {byte}, {shape})"))
            }
            Literal { len, shape, word } => {
                self.or_fail(&format!("m.at.literal({len}, {word}, {shape})"))
            }
            Terminal { index, shape } => self.or_fail(&format!("m.terminal({index}, {shape})")),
            Character { set, shape } => {
                let set = self.wanted.set(set);
                self.or_fail(&format!("m.at.character(&{set}, {shape})"))
            }
            CharacterToken { set, shape } => {
                let set = self.wanted.set(set);
                self.or_fail(&format!("m.at.character_token(&{set}, {shape})"))
            }
            CharacterOr { set, target } => {
                format!(
                    "if m.at.character(&{}, {NO_SHAPE}) {{ {} }}",
                    self.wanted.set(set),
                    self.jump(target)
                )
            }
            Span { set } => format!("m.at.span(&{});", self.wanted.set(set)),
            Search { stops } => format!("m.at.search({stops:?});"),
            SearchPair { pair } => format!("m.at.search_pair({pair:?});"),

            Jump { target } => return Some((String::new(), Some(target))),
            Test { set, otherwise } => {
                format!("{look} if !{}[n.1] {{ {} }}", self.wanted.set(set), self.jump(otherwise))
            }
            TestLiteral { len, otherwise, word } => {
                format!("if !m.at.has_literal({len}, {word}) {{ {} }}", self.jump(otherwise))
            }
            TestWords { table, otherwise } => {
                let filter = self.wanted.table(table);
                format!("if !m.at.may_start_word(&{filter}) {{ {} }}", self.jump(otherwise))
            }
            Dispatch { table } | SkipDispatch { table } => {
                let is_left_out =
                    |target| address == self.entry && self.fast_paths.contains_key(&target);
                let targets =
                    self.program.table(table).map(|to| (if is_left_out(to) { 0 } else { to }, 0));
                return Some((format!("{look} m.move_to(n); {}", self.switch(&targets)), None));
            }
            Climb { from, table, levels, wraps } => {
                let level = |byte| self.program.climb(from, table, levels, wraps, byte);
                let targets = std::array::from_fn(level).map(|level| (level.address, level.wraps));
                return Some((format!("{look} {}", self.switch(&targets)), None));
            }

            Push { .. } | Counter => format!("{} = m.frame();", self.push(address)),
            Try { set, otherwise }
            | PeekTry { set, otherwise }
            | TryPast { set, otherwise, .. } => {
                let look = if let TryPast { span, .. } = instruction {
                    format!("let n = (m.position(), m.at.byte_past(&{}));", self.wanted.set(span))
                } else {
                    look.to_owned()
                };
                let (set, pass_by, frame) =
                    (self.wanted.set(set), self.jump(otherwise), self.push(address));
                format!(
                    "{look} {frame} = m.frame(); if !{set}[n.1] {{ m.close({frame}); {pass_by} }} m.move_to(n);"
                )
            }
            Commit { target } => return Some((format!("m.close({});", self.pop()), Some(target))),
            Rewind => format!("m.rewind({});", self.pop()),
            Reject | Fail => {
                if matches!(instruction, Reject) {
                    self.pop();
                }
                return Some((self.fail(), None));
            }
            Again { set, body } | PeekAgain { set, body } => {
                let (set, again, frame) = (self.wanted.set(set), self.repeat(body), self.pop());
                format!(
                    "{look} if !m.has_advanced({frame}) || !m.step() {{ {GIVE_UP} }} \
                     if {set}[n.1] {{ {frame} = m.moved_up({frame}); m.move_to(n); {again} }} m.close({frame});"
                )
            }
            Below { max, otherwise } => {
                format!("if {}.turns >= {max} {{ {} }}", self.top(), self.jump(otherwise))
            }
            Count { must_advance, target } => {
                let (turn, counter, again) = (self.pop(), self.top(), self.repeat(target));
                let code = format!(
                    "if {must_advance} && !m.has_advanced({turn}) || !m.step() {{ {GIVE_UP} }} \
                     {counter}.turns = {counter}.turns.saturating_add(1); {again}"
                );
                return Some((code, None));
            }
            Counted { min } => {
                let counter = self.pop();
                format!(
                    "m.close({counter}); {}",
                    self.or_fail(&format!("({counter}.turns >= {min})"))
                )
            }

            Columns { is_optional, count } => format!("m.at.columns({count}, {is_optional});"),
            Open => "m.at.open();".to_owned(),
            Reduce { is_opened, shape, arity } => {
                format!("m.at.reduce({shape}, {arity}, {is_opened});")
            }
            Wrap { delta } => format!("m.at.wrap({delta});"),
            Mark | SkipMark => format!("{skip} m.at.mark();"),
            Token { shape } => format!("m.at.token({shape});"),

            Call { procedure, target, .. }
            | SkipCall { procedure, target, .. }
            | Grow { procedure, target } => {
                let grows = matches!(instruction, Grow { .. });
                skip.to_owned()
                    + &self.call(target, Entrance::Procedure { number: procedure, grows })
            }
            Subroutine { target } => self.call(target, Entrance::Direct),
            Return | Resume | Skipped | Finish => {
                assert!(self.frames.is_empty(), "a procedure closes the frames that it opens");
                return Some(("break 'body m.position();".to_owned(), None));
            }
            Stayed => format!("if !m.has_stayed({}) {{ {GIVE_UP} }}", self.pop()),

            BackReference { slot, shape } => {
                self.or_fail(&format!("m.back_reference({}, {shape})", slot.0))
            }
            NotBackReference { slot } => self.or_fail(&format!("m.not_back_reference({})", slot.0)),
            SearchWanted { index } => format!("m.search_wanted({index});"),
            Scope => format!("{} = m.scope();", self.push(address)),
            Record { capture } => {
                format!("m.record({}, {}, {});", self.pop(), capture.slot.0, capture.joins)
            }
            Keep => format!("_ = {};", self.pop()),
            Forget => format!("m.forget({});", self.pop()),
            Scanner { .. } | Judge { .. } => return None,
            Run { .. } | Leaves { .. } | Turn { .. } | Walk { .. } | SkipWalk { .. } => {
                unreachable!("a program for trees has none before its routes are made")
            }
        };
        Some((code, Some(address + 1)))
    }

    /// Catches a failure for the top frame, which the instruction at `address` pushed.
    fn handler(&mut self, address: Address) -> (String, Option<Address>) {
        use Instruction::{Again, PeekAgain};
        let (frame, code) = (self.pop(), &self.program.laid_out);
        let Some(otherwise) = code[address as usize].address() else {
            return (format!("m.forget({frame}); {}", self.fail()), None);
        };
        if otherwise != 0 {
            return (format!("m.restore({frame});"), Some(otherwise));
        }
        // The frame of `e+` catches nothing until a turn has matched.
        let ends_loop = |&end: &Address| matches!(code[end as usize], Again { body, .. } | PeekAgain { body, .. } if body == address + 1);
        match (address..code.len() as Address).find(ends_loop) {
            Some(end) => (
                format!("if {frame}.turns == 0 {{ {} }} m.restore({frame});", self.fail()),
                Some(end + 1),
            ),
            None => (self.fail(), None),
        }
    }

    /// Jumps by the byte in `n`, after adding to the shape of the top node.
    fn switch(&mut self, targets: &[(Address, u32); 256]) -> String {
        let mut bytes = BTreeMap::<_, Vec<usize>>::new();
        (0..256).for_each(|byte| bytes.entry(targets[byte]).or_default().push(byte));
        let mut arms = Vec::from_iter(bytes);
        arms.sort_by_key(|(_, bytes)| bytes.len());
        let last = arms.len() - 1;
        let arm = |(index, ((target, delta), bytes)): (usize, ((Address, u32), Vec<usize>))| {
            let pattern = if index == last { "_".to_owned() } else { pattern(&bytes) };
            let wrap = if delta == 0 { String::new() } else { format!("m.at.wrap({delta}); ") };
            format!("{pattern} => {{ {wrap}{} }} ", self.jump(target))
        };
        format!("match n.1 {{ {} }}", arms.into_iter().enumerate().map(arm).collect::<String>())
    }

    fn call(&mut self, target: Address, entrance: Entrance) -> String {
        let function = self.wanted.function(target, entrance);
        self.or_fail(&format!("m.call({function})"))
    }

    fn or_fail(&mut self, condition: &str) -> String {
        format!("if !{condition} {{ {} }}", self.fail())
    }

    /// Jumps to the handler of the innermost frame that has one.
    fn fail(&mut self) -> String {
        let code = &self.program.laid_out;
        let has_handler = |&frame: &Address| !matches!(code[frame as usize], Instruction::Counter);
        let Some(index) = self.frames.iter().rposition(has_handler) else {
            return GIVE_UP.to_owned();
        };
        let inner = self.frames.split_off(index + 1);
        let handler = self.reach(Place::Handler(self.frames[index]));
        self.frames.extend(inner);
        self.targets.push(handler);
        format!("break '{};", handler.label())
    }

    fn jump(&mut self, target: Address) -> String {
        if target == 0 {
            return self.fail();
        }
        let target = self.reach(Place::Instruction(target));
        self.targets.push(target);
        format!("break '{};", target.label())
    }

    /// Jumps back to the head of a loop.
    fn repeat(&mut self, head: Address) -> String {
        let head = self.reach(Place::Instruction(head));
        self.targets.push(head);
        format!("continue 'l{};", head.label())
    }

    fn reach(&mut self, place: Place) -> Place {
        match self.reached.insert(place, self.frames.clone()) {
            Some(known) => {
                assert_eq!(known, self.frames, "all ways to a place leave the same frames")
            }
            None => self.pending.push(place),
        }
        place
    }

    /// Each of these three gives the name of the frame's local.
    fn push(&mut self, address: Address) -> String {
        self.frames.push(address);
        self.top()
    }

    fn top(&self) -> String {
        format!("f{}", self.frames.len() - 1)
    }

    fn pop(&mut self) -> String {
        self.frames.pop().expect("a program pops only the frames that it pushed");
        format!("f{}", self.frames.len())
    }
}

/// Makes the whole function fail.
const GIVE_UP: &str = "break 'body FAILED;";
