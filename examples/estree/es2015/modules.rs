//! Imports and exports.

use ohmic::{ActionResult, Ast, Node};

use crate::es5::statements::with_directives;
use crate::node::{Actions, Cx, Fields, into_items, list, node, object};

pub fn add(actions: Actions) -> Actions {
    add_exports(actions)
        .on("Module", |cx, [body]| Ok(node!("Program", body: cx.eval(body)?, sourceType: "module")))
        .on("ModuleItemList", |cx, [all]| with_directives(cx, all))
        .on("ImportDeclaration_bindings", |cx, [_, clause, from, _]| {
            let specifiers = into_items(cx.eval(clause)?);
            with_source(cx, node!("ImportDeclaration", specifiers: specifiers), from)
        })
        .on("ImportDeclaration_bare", |cx, [_, from, _]| {
            with_source(cx, node!("ImportDeclaration", specifiers: Vec::new()), from)
        })
        .on("ImportClause_both", |cx, [default, _, others]| {
            let mut specifiers = vec![cx.eval(default)?];
            specifiers.extend(into_items(cx.eval(others)?));
            Ok(specifiers.into())
        })
        .on("ImportedDefaultBinding", |cx, [local]| {
            Ok(node!("ImportDefaultSpecifier", local: cx.eval(local)?))
        })
        .on("NameSpaceImport", |cx, [_, _, local]| {
            Ok(node!("ImportNamespaceSpecifier", local: cx.eval(local)?))
        })
        .on(["NamedImports", "NamedExports"], |cx, [_, specifiers, _, _]| {
            Ok(list(cx, specifiers)?.into())
        })
        .on("ImportSpecifier_renamed", |cx, [imported, _, local]| import(cx, imported, local))
        .on("ImportSpecifier_same", |cx, [name]| import(cx, name, name))
        .forward("FromClause", 1)
        .on("ModuleSpecifier", |cx, [source]| {
            Ok(object!(source: cx.eval(source)?, attributes: Vec::new()))
        })
}

fn add_exports(actions: Actions) -> Actions {
    actions
        .on("ExportDeclaration_all", |cx, [_, _, from, _]| {
            with_source(cx, node!("ExportAllDeclaration", exported: Ast::Null), from)
        })
        .on("ExportDeclaration_from", |cx, [_, specifiers, from, _]| {
            let export = named_export().with("specifiers", cx.eval(specifiers)?);
            with_source(cx, export, from)
        })
        .on("ExportDeclaration_named", |cx, [_, specifiers, _]| {
            Ok(named_export().with("specifiers", cx.eval(specifiers)?))
        })
        .on("ExportDeclaration_declaration", |cx, [_, declaration]| {
            Ok(named_export().with("declaration", cx.eval(declaration)?))
        })
        .on("ExportDeclaration_defaultDeclaration", |cx, [_, _, value]| default_export(cx, value))
        .on("ExportDeclaration_defaultExpression", |cx, [_, _, value, _]| default_export(cx, value))
        .on("AnonymousDeclaration", |cx, [expression]| {
            let is_class = expression.rule_name() == Some("ClassExpression");
            let kind = if is_class { "ClassDeclaration" } else { "FunctionDeclaration" };
            Ok(cx.eval(expression)?.with("type", kind))
        })
        .on("ExportSpecifier", |cx, [local, _, exported]| {
            let exported = exported.child(0).unwrap_or(local);
            Ok(node!("ExportSpecifier", local: cx.eval(local)?, exported: cx.eval(exported)?))
        })
}

/// Completes a declaration with the module that it names.
pub fn with_source(cx: &mut Cx<'_>, declaration: Ast, from: Node<'_>) -> ActionResult<Ast> {
    let mut from = cx.eval(from)?;
    Ok(declaration.with("source", from.take("source")).with("attributes", from.take("attributes")))
}

fn import(cx: &mut Cx<'_>, imported: Node<'_>, local: Node<'_>) -> ActionResult<Ast> {
    Ok(node!("ImportSpecifier", imported: cx.eval(imported)?, local: cx.eval(local)?))
}

fn named_export() -> Ast {
    node!("ExportNamedDeclaration", declaration: Ast::Null, specifiers: Vec::new(),
        source: Ast::Null, attributes: Vec::new())
}

fn default_export(cx: &mut Cx<'_>, value: Node<'_>) -> ActionResult<Ast> {
    Ok(node!("ExportDefaultDeclaration", declaration: cx.eval(value)?))
}
