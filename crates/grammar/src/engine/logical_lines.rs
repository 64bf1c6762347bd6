//! Places the markers for a grammar that inherits from `LogicalLines`.
//!
//! Python calls a line *logical* once its continuation lines are joined to it. Only those have an
//! indentation, and each ends with a `newline`. With `¶` for that, and `»` and `«` for `indent` and
//! `dedent`:
//!
//! ```text
//! if a:¶  # a comment is a space
//! # so this line is blank
//!     »f(1,
//!   2)¶«
//! b¶
//! ```
//!
//! The grammar's own rules say what a space, a bracket and a string are. One pass cuts the text into
//! *stretches* with them: the tokens between two line breaks, and the bracket that is open at their
//! end. A second pass joins stretches into lines, now that it is known which brackets ever close.

use std::ops::Range;
use std::sync::Arc;

use super::indentation::{DEDENT, Levels, Marked, NEWLINE};
use super::lower::{InstanceId, Lowered};
use super::machine::Machine;
use super::meter::{Halt, Meter};
use super::optimize::{OpKind, Predictor, ProcedureId, Purpose, optimize};
use super::prediction::Prediction;
use super::program::{Address, Program};
use super::{Closed, Start};
use crate::model::Layout;
use crate::{Expr, ExprKind, Grammar, Limits};

/// The [`Layout::LINE_RULES`] of one grammar, compiled.
pub(crate) struct LineRules {
    closed: Arc<Closed>,
    program: Program,
    rules: [LineRule; 4],
    /// The bytes at which no rule can match and no line ends.
    is_ordinary: [bool; 256],
}

struct LineRule {
    address: Address,
    prediction: Prediction,
}

enum Token {
    /// A space, or a line break that `space` does not match.
    Space,
    /// A space that is `unbroken`, such as a backslash and a line break.
    Continuation,
    Opening,
    Closing,
    Other,
}

/// The tokens between two line breaks, without the spaces around them.
struct Stretch {
    /// Where its first physical line starts.
    line_start: usize,
    span: Range<usize>,
    /// Where the innermost bracket that is open at its end stands.
    open_bracket: Option<usize>,
}

impl LineRules {
    /// `None` if the rules have more instances than can be compiled.
    pub(crate) fn new(grammar: &Grammar, limits: &Limits) -> Option<LineRules> {
        let expr = |kind| Expr::new(kind, grammar.source(), grammar.span());
        let apply = |name: &str| {
            let rule = grammar.rule_id(name).expect("it inherits the rules of `LogicalLines`");
            expr(ExprKind::Apply { rule, name: name.to_owned(), arguments: Vec::new() })
        };
        let all = Start::new(expr(ExprKind::Choice(Layout::LINE_RULES.map(apply).into())));
        let closed = all.compiled(grammar, limits)?.closed.clone();
        let program = Program::compile(&closed, Purpose::Probe);
        let rules: [LineRule; 4] = optimize(&closed, &Purpose::Probe, true, |module| {
            let predictor = Predictor::new(module);
            // Instances are numbered as they are met, so these four come first.
            std::array::from_fn(|index| {
                let instance = InstanceId(index as u32);
                let is_it = |id: &&ProcedureId| module.procedures[id.index()].instance == instance;
                let procedure = module.exports.iter().find(is_it);
                let (&procedure, address) =
                    procedure.zip(program.export(instance)).expect("a probe exports every rule");
                let call = module.ops.make(OpKind::Call(procedure, false));
                LineRule { address, prediction: predictor.of(call) }
            })
        });
        let is_ordinary = std::array::from_fn(|byte| {
            let may_match = |rule: &LineRule| rule.prediction.may_match().contains(byte as u8);
            !is_line_break(byte as u8) && !rules.iter().any(may_match)
        });
        Some(LineRules { closed, program, rules, is_ordinary })
    }

    /// What the terms in a [`Halt`] of [`mark`](LineRules::mark) refer to.
    pub(crate) fn lowered(&self) -> &Lowered {
        &self.closed.lowered
    }

    pub(crate) fn mark(&self, text: &str, meter: &mut Meter<'_>) -> Result<Marked, Halt> {
        let (stretches, unclosed) = Machine::with(&self.program, text.as_bytes(), 0, |machine| {
            self.stretches(text.as_bytes(), machine, meter)
        })?;
        let (mut markers, mut levels) = (Vec::new(), Levels::default());
        let (mut stretches, mut end) = (stretches.iter().peekable(), 0);
        while let Some(first) = stretches.next() {
            let (margin, mut last) = (first.margin(text), first);
            // A block ends with its last token, and so leaves out the comments that follow it.
            levels.change(margin, |marker| {
                markers.push((if marker == DEDENT { end } else { first.span.start }, marker));
            });
            // A bracket that never closes is a mistake. It takes only the deeper lines after it, so
            // that the match fails near it and the rest of the text keeps its blocks. After a colon,
            // deeper lines are more likely a block.
            while let Some(bracket) = last.open_bracket.filter(|&at| at >= first.span.start)
                && let Some(next) = stretches.next_if(|next| {
                    unclosed.binary_search(&bracket).is_err()
                        || next.margin(text).len() > margin.len()
                            && !text[..last.span.end].ends_with(':')
                })
            {
                last = next;
            }
            end = last.span.end;
            markers.push((end, NEWLINE));
        }
        levels.change("", |marker| markers.push((end, marker)));
        Ok(Marked::at(text, &markers))
    }

    /// The stretches of `input`, and the places of the brackets that never close.
    fn stretches(
        &self,
        input: &[u8],
        machine: &mut Machine<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<(Vec<Stretch>, Vec<usize>), Halt> {
        let (mut stretches, mut open) = (Vec::new(), Vec::new());
        let (mut position, mut line_start) = (0, 0);
        let mut current: Option<Stretch> = None;
        while position < input.len() {
            let (token, end) = self.token(input, position, machine, meter)?;
            match token {
                Token::Space => {
                    let last_break = input[position..end].iter().rposition(|&it| is_line_break(it));
                    if let Some(offset) = last_break {
                        line_start = position + offset + 1;
                        stretches.extend(current.take());
                    }
                }
                Token::Continuation => {}
                Token::Opening | Token::Closing | Token::Other => {
                    match token {
                        Token::Opening => open.push(position),
                        Token::Closing => _ = open.pop(),
                        Token::Space | Token::Continuation | Token::Other => {}
                    }
                    let start = current.map_or(position, |stretch| stretch.span.start);
                    let open_bracket = open.last().copied();
                    current = Some(Stretch { line_start, span: start..end, open_bracket });
                }
            }
            position = end;
        }
        stretches.extend(current);
        Ok((stretches, open))
    }

    /// The token at `start`, and its end.
    #[inline]
    fn token(
        &self,
        input: &[u8],
        start: usize,
        machine: &mut Machine<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<(Token, usize), Halt> {
        let byte = input[start];
        let after_ordinary = || {
            let rest = input[start + 1..].iter();
            start + 1 + rest.take_while(|&&byte| self.is_ordinary[usize::from(byte)]).count()
        };
        if self.is_ordinary[usize::from(byte)] {
            return Ok((Token::Other, after_ordinary()));
        }
        let mut end_of = |rule: &LineRule| match rule.prediction {
            Prediction { fails, .. } if fails.contains(byte) => Ok(None),
            Prediction { one, .. } if one.contains(byte) && byte.is_ascii() => Ok(Some(start + 1)),
            _ => {
                let end = machine.run(rule.address, start as u32, meter)?.end;
                Ok(end.map(|end| end as usize).filter(|&end| end > start))
            }
        };
        let [unbroken, space, opening, closing] = &self.rules;
        Ok(match (end_of(unbroken)?, end_of(space)?) {
            (Some(end), space) if space == Some(end) => (Token::Continuation, end),
            (Some(end), _) => (Token::Other, end),
            (None, Some(end)) => (Token::Space, end),
            (None, None) if is_line_break(byte) => (Token::Space, start + 1),
            (None, None) => match (end_of(opening)?, end_of(closing)?) {
                (Some(end), _) => (Token::Opening, end),
                (None, Some(end)) => (Token::Closing, end),
                (None, None) => (Token::Other, after_ordinary()),
            },
        })
    }
}

impl Stretch {
    /// The spaces and tabs that its line starts with. A form feed among them starts the line anew.
    fn margin<'t>(&self, text: &'t str) -> &'t str {
        let line = &text[self.line_start..self.span.start];
        let blank = &line[..line.len() - line.trim_start_matches([' ', '\t', '\x0C']).len()];
        blank.rsplit_once('\x0C').map_or(blank, |(_, margin)| margin)
    }
}

fn is_line_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}
