//! Lays a grammar out in lines.

use super::spelling::{self, Alphabet};
use super::{Alternative, Expr, File, Line, Rule};

const WIDTH: usize = 100;
/// Where an alternative starts, after `    = `.
const BODY_COLUMN: usize = 6;

/// The text of `file`, which was made from `original`.
pub(crate) fn print(file: &File, original: &str) -> String {
    let printer = Printer { alphabet: Alphabet::of(original) };
    let mut lines: Vec<_> = comments(&file.header, "").collect();
    lines.push(format!("{} {{", file.name));
    let mut last_height = None;
    for rule in &file.rules {
        let body = printer.rule(rule);
        let is_in_list = rule.follows_closely && last_height == Some(1) && body.len() == 1;
        if last_height.replace(body.len()).is_some() && !(is_in_list && rule.comments.is_empty()) {
            lines.push(String::new());
        }
        lines.extend(comments(&rule.comments, "  ").chain(body));
    }
    if !file.footer.is_empty() {
        lines.push(String::new());
        lines.extend(comments(&file.footer, "  "));
    }
    lines.join("\n") + "\n}\n"
}

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Choice,
    Sequence,
    Label,
    Operator,
    Primary,
}

struct Printer {
    alphabet: Alphabet,
}

/// Text that may run over several lines, and starts at `column` on the first.
struct Block {
    text: String,
    column: usize,
}

impl Printer {
    fn rule(&self, rule: &Rule) -> Vec<String> {
        let description = rule.description.as_deref().map(spelling::description);
        let head = match description.filter(|text| !text.is_empty()) {
            Some(description) => format!("  {} ({description})", rule.name),
            None => format!("  {}", rule.name),
        };
        if let Some(line) = self.one_line(&head, &rule.alternatives) {
            return vec![line];
        }
        let lay_out = |alternative: &Alternative| {
            let mut block = Block { text: String::new(), column: BODY_COLUMN };
            if let Expr::Choice(branches) = &alternative.expr {
                self.choice(branches, BODY_COLUMN - 2, &mut block)
            } else {
                self.write(&alternative.expr, Binding::Sequence, &mut block)
            }
            block
        };
        let blocks: Vec<_> = rule.alternatives.iter().map(lay_out).collect();
        let cases = rule.alternatives.iter().zip(&blocks);
        let cases = cases.filter_map(|(it, block)| Some((width(it.case.as_ref()?), block.column)));
        let longest_name = cases.clone().map(|(name, _)| name).max().unwrap_or(0);
        let columns = cases.map(|(_, column)| column);
        let case_column = columns.filter(|column| column + 5 + longest_name <= WIDTH).max();

        let mut lines = vec![head];
        for (index, (alternative, mut block)) in rule.alternatives.iter().zip(blocks).enumerate() {
            if let Some(case) = &alternative.case {
                let padding = case_column.unwrap_or(0).saturating_sub(block.column);
                block.push(&format!("{}  -- {case}", " ".repeat(padding)));
            }
            match trailing_comment(&alternative.remarks, block.column) {
                Some(comment) => block.push(&comment),
                None => lines.extend(
                    alternative.remarks.iter().map(|it| format!("    {}", spelling::comment(it))),
                ),
            }
            let operator = if index == 0 { '=' } else { '|' };
            lines.extend(format!("    {operator} {}", block.text).lines().map(str::to_owned));
        }
        lines
    }

    fn one_line(&self, head: &str, alternatives: &[Alternative]) -> Option<String> {
        let is_short = |it: &Alternative| {
            let is_word = it.expr.is_atom() || matches!(it.expr, Expr::Choice(_));
            is_word && it.case.is_none() && it.remarks.is_empty()
        };
        let is_plain = matches!(alternatives, [only] if only.case.is_none());
        if !is_plain && !alternatives.iter().all(is_short) {
            return None;
        }
        let parts: Vec<_> =
            alternatives.iter().map(|it| self.flat(&it.expr, Binding::Choice)).collect();
        let line = format!("{head} = {}", parts.join(" | "));
        let comment = trailing_comment(&alternatives.first()?.remarks, width(&line))?;
        (width(&line) <= WIDTH).then(|| line + &comment)
    }

    /// Writes `expr`, in parentheses unless it binds as tightly as `least`, and breaks it into
    /// lines if it does not fit on this one.
    fn write(&self, expr: &Expr, least: Binding, block: &mut Block) {
        let flat = self.flat(expr, least);
        if block.column + width(&flat) <= WIDTH {
            return block.push(&flat);
        }
        let start = block.column.min(WIDTH / 2);
        match expr {
            _ if binding(expr) < least => {
                block.push("(");
                self.write(expr, Binding::Choice, block);
                block.push(")");
            }
            Expr::Choice(branches) => self.choice(branches, start - 1, block),
            Expr::Sequence(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    let fits = block.column + width(&self.flat(part, Binding::Label)) < WIDTH;
                    match index {
                        0 => {}
                        _ if fits => block.push(" "),
                        _ => block.break_line(start),
                    }
                    self.write(part, Binding::Label, block);
                }
            }
            Expr::Terminal(_)
            | Expr::Range(..)
            | Expr::Apply(..)
            | Expr::Repeat(..)
            | Expr::Not(_)
            | Expr::Lookahead(_)
            | Expr::Labelled(..)
            | Expr::Whole(_)
            | Expr::BackReference(_)
            | Expr::Hook(_) => match operator(expr) {
                Some((before, operand, least, after)) => {
                    block.push(&before);
                    self.write(operand, least, block);
                    block.push(&after);
                }
                None => block.push(&flat),
            },
        }
    }

    /// Fills lines with words, and gives any longer branch a line of its own.
    fn choice(&self, branches: &[Expr], bar_column: usize, block: &mut Block) {
        let are_words = branches.iter().all(Expr::is_atom);
        for (index, branch) in branches.iter().enumerate() {
            if index > 0 {
                let fits = || block.column + 3 + width(&self.flat(branch, Binding::Label)) <= WIDTH;
                if are_words && fits() {
                    block.push(" ")
                } else {
                    block.break_line(bar_column)
                }
                block.push("| ");
            }
            self.write(branch, Binding::Sequence, block);
        }
    }

    fn flat(&self, expr: &Expr, least: Binding) -> String {
        let join = |parts: &[Expr], least, separator| {
            parts.iter().map(|part| self.flat(part, least)).collect::<Vec<_>>().join(separator)
        };
        let terminal = |points: &[u32]| self.alphabet.terminal(points);
        let text = match expr {
            Expr::Terminal(points) => terminal(points),
            Expr::Range(first, last) => format!("{}..{}", terminal(&[*first]), terminal(&[*last])),
            Expr::Apply(name, arguments) if arguments.is_empty() => name.clone(),
            Expr::Apply(name, arguments) => {
                format!("{name}<{}>", join(arguments, Binding::Sequence, ", "))
            }
            Expr::BackReference(label) => format!("${label}"),
            Expr::Sequence(parts) => join(parts, Binding::Label, " "),
            Expr::Choice(branches) => join(branches, Binding::Sequence, " | "),
            Expr::Repeat(..)
            | Expr::Not(_)
            | Expr::Lookahead(_)
            | Expr::Labelled(..)
            | Expr::Whole(_)
            | Expr::Hook(_) => {
                operator(expr).map_or_else(String::new, |(before, operand, least, after)| {
                    format!("{before}{}{after}", self.flat(operand, least))
                })
            }
        };
        if binding(expr) < least { format!("({text})") } else { text }
    }
}

impl Block {
    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.column += width(text);
    }

    fn break_line(&mut self, column: usize) {
        self.text.push('\n');
        self.column = 0;
        self.push(&" ".repeat(column));
    }
}

/// What stands before an operand, the operand, how tightly it must bind, and what stands after it.
fn operator(expr: &Expr) -> Option<(String, &Expr, Binding, String)> {
    Some(match expr {
        Expr::Not(inner) => ("~".into(), inner, Binding::Primary, String::new()),
        Expr::Lookahead(inner) => ("&".into(), inner, Binding::Primary, String::new()),
        Expr::Labelled(Some(name), inner) => {
            (format!("{name}:"), inner, Binding::Operator, String::new())
        }
        Expr::Labelled(None, inner) | Expr::Whole(inner) => {
            (String::new(), inner, Binding::Operator, String::new())
        }
        Expr::Repeat(inner, min, max) => {
            let suffix = match (*min, *max) {
                (0, Some(1)) => "?".to_owned(),
                (0, None) => "*".to_owned(),
                (1, None) => "+".to_owned(),
                (min, None) => format!("{{{min},}}"),
                (min, Some(max)) if min == max => format!("{{{min}}}"),
                (min, Some(max)) => format!("{{{min},{max}}}"),
            };
            (String::new(), inner, Binding::Primary, suffix)
        }
        Expr::Terminal(_)
        | Expr::Range(..)
        | Expr::Apply(..)
        | Expr::Sequence(_)
        | Expr::Choice(_)
        | Expr::BackReference(_)
        | Expr::Hook(_) => return None,
    })
}

fn binding(expr: &Expr) -> Binding {
    match expr {
        Expr::Choice(_) => Binding::Choice,
        Expr::Sequence(_) => Binding::Sequence,
        Expr::Labelled(..) => Binding::Label,
        Expr::Repeat(..) | Expr::Not(_) | Expr::Lookahead(_) | Expr::Whole(_) => Binding::Operator,
        Expr::Terminal(_) | Expr::Range(..) | Expr::Apply(..) | Expr::BackReference(_) => {
            Binding::Primary
        }
        Expr::Hook(_) => unreachable!("a finished rule has no marks"),
    }
}

/// The remarks as the end of a line that has reached `column`, if they fit there.
fn trailing_comment(remarks: &[String], column: usize) -> Option<String> {
    match remarks {
        [] => Some(String::new()),
        [only] => Some(format!("  {}", spelling::comment(only)))
            .filter(|comment| column + width(comment) <= WIDTH),
        _ => None,
    }
}

fn comments(lines: &[Line], indent: &str) -> impl Iterator<Item = String> {
    lines.iter().map(move |line| match line {
        Line::Comment(text) => format!("{indent}{}", spelling::comment(text)),
        Line::Blank => String::new(),
    })
}

fn width(text: &str) -> usize {
    text.chars().count()
}
