//! The actions for what ES2015 adds.

pub mod functions;
pub mod modules;
mod patterns;

use ohmic::{ActionResult, Ast, Node};

use crate::es5::expressions::{call, member};
use crate::es5::literals::{identifier, whole_number};
use crate::es5::statements::{declaration, for_in, for_with_declaration};
use crate::node::{Actions, Cx, Fields, node, object};
use crate::spelling::cooked;

pub fn actions() -> Actions {
    modules::add(functions::add(patterns::add(Actions::new())))
        .on("LexicalDeclaration", |cx, [kind, list, _]| declaration(cx, kind, list))
        .on("IterationStatement_forLexical", for_with_declaration)
        .on("IterationStatement_forDeclarationIn", for_in)
        .on("IterationStatement_forOf", for_of)
        .on("ForDeclaration", |cx, [kind, target]| {
            let declarator = node!("VariableDeclarator", id: cx.eval(target)?, init: Ast::Null);
            Ok(node!("VariableDeclaration", declarations: vec![declarator], kind: kind.text()))
        })
        .on("CallExpression_super", |cx, [_, arguments]| {
            Ok(call(node!("Super"), cx.eval(arguments)?))
        })
        .on("SuperProperty_index", |cx, [_, _, index, _]| {
            Ok(member(node!("Super"), cx.eval(index)?, true))
        })
        .on("SuperProperty_property", |cx, [_, _, name]| {
            Ok(member(node!("Super"), cx.eval(name)?, false))
        })
        .on("MetaProperty", |_, [meta, _, property]| {
            Ok(node!("MetaProperty", meta: identifier(meta.text()),
                property: identifier(property.text())))
        })
        .on("SpreadElement", |cx, [_, list]| Ok(node!("SpreadElement", argument: cx.eval(list)?)))
        .on(["CallExpression_tagged", "MemberExpression_tagged"], |cx, [tag, template]| {
            Ok(node!("TaggedTemplateExpression", tag: cx.eval(tag)?, quasi: cx.eval(template)?))
        })
        .on("TemplateLiteral_plain", |_, [only]| Ok(template([only], Vec::new())))
        .on("TemplateLiteral_substitutions", |cx, [head, first, middles, others, tail]| {
            let mut expressions = vec![cx.eval(first)?];
            expressions.extend(cx.eval_all(others)?);
            Ok(template([head].into_iter().chain(middles.children()).chain([tail]), expressions))
        })
        .on_node(["binaryIntegerLiteral", "prefixedOctalIntegerLiteral"], whole_number)
}

pub fn for_of(cx: &mut Cx<'_>, children: [Node<'_>; 7]) -> ActionResult<Ast> {
    Ok(for_in(cx, children)?.with("type", "ForOfStatement").with("await", false))
}

fn template<'t>(pieces: impl IntoIterator<Item = Node<'t>>, expressions: Vec<Ast>) -> Ast {
    let quasis = pieces.into_iter().map(|piece| {
        // Each piece opens with "`" or "}", and closes with "`" or "${".
        let is_tail = piece.text().ends_with('`');
        let text = &piece.text()[1..piece.text().len() - if is_tail { 1 } else { 2 }];
        let raw = text.replace("\r\n", "\n").replace('\r', "\n");
        node!("TemplateElement", value: object!(cooked: cooked(&raw), raw: raw), tail: is_tail)
    });
    node!("TemplateLiteral", expressions: expressions, quasis: quasis.collect::<Vec<_>>())
}
