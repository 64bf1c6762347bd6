//! Lays a program out, and keeps its comments.
//!
//! The state is the page, and the argument is the depth of indentation. By default tokens are
//! written with a space between them, so only rules that differ need an action.

use ohmic::{ActionResult, Actions, Cx, Node, Operation, Semantics, SemanticsError};

pub type Format = Operation<(), Page, usize>;

#[derive(Default)]
pub struct Page {
    pub text: String,
    gap: Gap,
}

/// What comes before the next token.
#[derive(Clone, Copy, Default, PartialEq)]
enum Gap {
    #[default]
    Nothing,
    Space,
    Line,
}

pub fn add(semantics: &mut Semantics) -> Result<Format, SemanticsError> {
    let actions = Actions::<(), Page, usize>::new()
        .on_terminal(|cx| write(cx, cx.node()))
        .on_iteration(children)
        .on_any_rule(|cx| match cx.node().rule().is_some_and(|rule| rule.is_syntactic()) {
            true => children(cx),
            false => write(cx, cx.node()),
        })
        .on("Program", |cx, [statements, end]| {
            lines(cx, statements, 0)?;
            write(cx, end)
        })
        .on("Block", |cx, [open, statements, close]| {
            let depth = *cx.argument();
            write(cx, open)?;
            lines(cx, statements, depth + 1)?;
            // A comment at the end of a block belongs with its statements.
            let page = cx.state();
            page.gap = if statements.child_count() == 0 { Gap::Nothing } else { Gap::Line };
            page.comments(close.skipped_before(), depth + 1);
            page.token("}", depth);
            Ok(())
        })
        .on("NonemptyListOf", |cx, [first, commas, rest]| {
            cx.eval(first)?;
            Node::rows([commas, rest]).try_for_each(|[comma, item]| {
                cx.eval(comma)?;
                cx.eval(item)
            })
        })
        .on("Call_call", |cx, [callee, open, arguments, close]| {
            tight(cx, [callee, open, arguments, close])
        })
        .on_node("Function", |cx| {
            cx.state().close_up();
            cx.inherited()
        })
        .on(["Unary_negate", "Unary_not"], |cx, children: [_; 2]| tight(cx, children));
    semantics.add_operation("format", actions)
}

/// Writes nodes with no space between them.
pub fn tight<const N: usize>(cx: &mut Cx<(), Page, usize>, nodes: [Node; N]) -> ActionResult<()> {
    for (index, node) in nodes.into_iter().enumerate() {
        if index > 0 {
            cx.state().close_up();
        }
        cx.eval(node)?;
    }
    Ok(())
}

fn children(cx: &mut Cx<(), Page, usize>) -> ActionResult<()> {
    cx.node().children().try_for_each(|child| cx.eval(child))
}

fn lines(cx: &mut Cx<(), Page, usize>, statements: Node, depth: usize) -> ActionResult<()> {
    for statement in statements.children() {
        cx.state().gap = Gap::Line;
        cx.eval_with(statement, depth)?;
    }
    cx.state().gap = Gap::Line;
    Ok(())
}

fn write(cx: &mut Cx<(), Page, usize>, token: Node) -> ActionResult<()> {
    let (depth, page) = (*cx.argument(), cx.state());
    let starts_statement = page.gap == Gap::Line;
    let depth = depth + usize::from(!starts_statement);
    let blank_before = page.comments(token.skipped_before(), depth);
    if starts_statement && blank_before && !token.text().is_empty() {
        page.blank_line();
    }
    page.token(token.text(), depth);
    Ok(())
}

impl Page {
    fn close_up(&mut self) {
        self.gap = Gap::Nothing;
    }

    fn token(&mut self, text: &str, depth: usize) {
        match self.gap {
            _ if self.text.is_empty() => {}
            Gap::Line => self.text.extend(["\n", &"    ".repeat(depth)]),
            Gap::Space if !matches!(text, "," | ";" | ")") => self.text.push(' '),
            _ => {}
        }
        self.text.push_str(text);
        self.gap = if text == "(" { Gap::Nothing } else { Gap::Space };
    }

    /// Writes the comments in skipped text. Tells whether a blank line comes after the last.
    fn comments(&mut self, skipped: &str, depth: usize) -> bool {
        let mut breaks = 0;
        for line in skipped.split('\n') {
            if let Some(start) = line.find("//") {
                if breaks > 1 {
                    self.blank_line();
                }
                self.gap = if breaks == 0 { Gap::Space } else { Gap::Line };
                self.token(line[start..].trim_end(), depth);
                self.gap = Gap::Line;
                breaks = 0;
            }
            breaks += 1;
        }
        breaks > 2
    }

    fn blank_line(&mut self) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
    }
}
