//! Actions for the rules that ES5Plus adds. Every other rule keeps the action that it inherits.

use ohmic::{ActionResult, Actions, Cx, Node, Semantics, SemanticsError};

use crate::base::{Emit, is_token, parts};
use crate::output::Output;
use crate::strings;

type Context<'a> = Cx<'a, (), Output>;

/// Extends the semantics for ES5 to one that compiles ES5Plus.
pub fn semantics(base: &Semantics, emit: Emit) -> Result<Semantics, SemanticsError> {
    base.extend(ohmic::grammars::es5_plus()).with_actions(emit, actions()).build()
}

fn actions() -> Actions<(), Output> {
    Actions::<(), Output>::new()
        .on("ArrowFunction", |cx, [parameters, arrow, body]| {
            keeping_arguments(cx, |cx| {
                cx.state().write_before(parameters, "(function ");
                cx.eval(parameters)?;
                cx.state().replace(arrow, "");
                cx.eval(body)?;
                write(cx, ").bind(this)")
            })
        })
        .on("ArrowParameters_single", |cx, [name]| surround(cx, "(", name, ")"))
        .on("ConciseBody_expression", |cx, [value]| surround(cx, "{ return ", value, "; }"))
        // `map` keeps both the order of evaluation and the receiver in `a |> object.method`.
        .on("PipelineExpression_pipe", |cx, [input, operator, stage]| {
            keeping_arguments(cx, |cx| {
                let value = cx.state().fresh_name("value");
                surround(cx, "[", input, "]")?;
                cx.state().replace(operator, &format!(".map(function ({value}) {{"));
                surround(cx, "return (", stage, &format!(")({value}); }}, this)[0]"))
            })
        })
        .on("ExponentiationExpression_power", |cx, [base, operator, exponent]| {
            surround(cx, "Math.pow(", base, ",")?;
            cx.state().replace(operator, "");
            surround(cx, "", exponent, ")")
        })
        // Unlike `+`, `concat` asks an object for `toString` first, as a template does.
        .on_node("TemplateLiteral", |cx| {
            let (texts, values) = pieces(cx.node());
            cx.state().replace(texts[0], &format!("({}", strings::cooked(texts[0])));
            for (&value, &text) in values.iter().zip(&texts[1..]) {
                surround(cx, ".concat((", value, ")")?;
                cx.state().replace(text, &format!(", {})", strings::cooked(text)));
            }
            write(cx, ")")
        })
        .on(["MemberExpression_tagged", "CallExpression_tagged"], |cx, [tag, template]| {
            let (texts, values) = pieces(template);
            surround(cx, "(", tag, "(")?;
            cx.state().replace(texts[0], &strings::template_object(&texts));
            for (&value, &text) in values.iter().zip(&texts[1..]) {
                surround(cx, ", (", value, ")")?;
                cx.state().replace(text, "");
            }
            write(cx, "))")
        })
}

fn write(cx: &mut Context<'_>, text: &str) -> ActionResult<()> {
    cx.state().write(text);
    Ok(())
}

fn surround(cx: &mut Context<'_>, before: &str, node: Node<'_>, after: &str) -> ActionResult<()> {
    cx.state().write_before(node, before);
    cx.eval(node)?;
    write(cx, after)
}

/// The text tokens of a template literal, and the expressions between them.
fn pieces(template: Node<'_>) -> (Vec<Node<'_>>, Vec<Node<'_>>) {
    template.children().flat_map(parts).partition(|&part| is_token(part))
}

/// Runs `emit`, which moves code into a new function. That function has `arguments` of its own, so
/// the outer ones are handed in under another name if the node uses them.
fn keeping_arguments<'a>(
    cx: &mut Context<'a>,
    emit: impl FnOnce(&mut Context<'a>) -> ActionResult<()>,
) -> ActionResult<()> {
    let (node, name) = (cx.node(), cx.state().fresh_name("arguments"));
    let mut is_needed = false;
    for reference in uses_of_arguments(node) {
        is_needed |= cx.state().rename(reference, &name);
    }
    if !is_needed {
        return emit(cx);
    }
    cx.state().write_before(node, &format!("(function ({name}) {{ return "));
    emit(cx)?;
    write(cx, "; }).call(this, arguments)")
}

/// Each `arguments` below a node, except in the functions that have their own.
fn uses_of_arguments(node: Node<'_>) -> Vec<Node<'_>> {
    let (mut uses, mut pending) = (Vec::new(), vec![node]);
    while let Some(node) = pending.pop() {
        match node.rule_name() {
            Some("identifier") if node.text() == "arguments" => uses.push(node),
            Some("FunctionDeclaration" | "FunctionExpression") => {}
            Some("PropertyAssignment_getter" | "PropertyAssignment_setter") => {}
            _ if is_token(node) || !node.text().contains("arguments") => {}
            _ => pending.extend(node.children()),
        }
    }
    uses
}
