//! Writes the module, as Rust text.
//!
//! A rule may be called `Option` or `From`, so every path here is absolute or starts at `__ohmic`,
//! which is `ohmic::typed`. Text from a grammar enters only as an escaped string literal. Functions
//! are `#[inline]` so that the compiler makes no code for the many that a program never calls.

use std::env;

use ohmic_grammar::Rule;

use crate::load::Loaded;
use crate::view::{Accessor, Enum, Kind, Place, RuleType, Type, Variant, View};

const NODE: &str = "__ohmic::Node<'t>";

/// `native` is the generated code for matching, if that was asked for.
pub fn module(loaded: &Loaded, native: Option<&str>) -> String {
    let view = View::new(&loaded.grammar);
    let mut code = grammar(loaded, native);
    code.extend(view.rules.iter().map(|rule| rule_type(&view, rule)));
    code.extend(view.enums.iter().map(|choice| enumeration(&view, choice)));
    code
}

fn grammar(Loaded { grammar, files }: &Loaded, native: Option<&str>) -> String {
    let name = grammar.name();
    let doc = doc(&format!("The grammar `{name}`, loaded on first use."));
    let package = ["CARGO_PKG_NAME", "CARGO_PKG_VERSION"].map(|key| env::var(key).ok());
    let package = package.map(Option::unwrap_or_default).join(" ");
    let texts: Vec<_> = files.iter().map(|file| (&file.name, file.source.text())).collect();
    let mut load = format!("__ohmic::load({package:?}, &{texts:?}, {name:?})");
    let mut code = String::new();
    if let Some(native) = native {
        load = format!("__ohmic::native::attach({load}, &__native::CODE)");
        code = format!(
            "#[allow(unused, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            mod __native {{ use super::__ohmic::native::*; {native} }}"
        );
    }
    code += &format!(
        "{doc} pub static GRAMMAR: ::std::sync::LazyLock<__ohmic::Grammar> =
            ::std::sync::LazyLock::new(|| {load});"
    );
    // This is what makes Cargo build again when a file changes.
    code.extend(
        files.iter().map(|file| {
            format!("const _: &[u8] = ::std::include_bytes!({:?});", file.absolute_path)
        }),
    );
    code
}

fn rule_type(view: &View<'_>, RuleType { rule, name, accessors }: &RuleType<'_>) -> String {
    let id = rule.id().index();
    let doc = doc(&format!("A node of the rule `{}`.{}", rule.name(), fenced(&definition(*rule))));
    let accessors: String = accessors.iter().map(|one| accessor(view, one)).collect();
    let conversions = conversions(name, "&self.node");
    format!(
        "{doc} #[derive(::std::clone::Clone, ::std::marker::Copy)]
        pub struct {name}<'t> {{ node: {NODE} }}
        impl<'t> {name}<'t> {{ {accessors} }}
        impl<'t> __ohmic::View<'t> for {name}<'t> {{
            #[inline] fn view(node: {NODE}) -> Self {{ Self {{ node: __ohmic::rule(node, {id}) }} }}
        }}
        impl<'t> ::std::convert::TryFrom<{NODE}> for {name}<'t> {{
            type Error = __ohmic::NodeTypeError;
            #[inline] fn try_from(node: {NODE}) -> ::std::result::Result<Self, Self::Error> {{
                __ohmic::cast(node, &GRAMMAR, {id})
            }}
        }}
        {conversions}"
    )
}

fn accessor(view: &View<'_>, Accessor { name, place, child }: &Accessor<'_>) -> String {
    let child = type_name(view, child);
    let (text, result, call) = match place {
        Place::Index(index) => {
            (format!("The child at index {index}."), child, format!("child(self.node, {index})"))
        }
        Place::Labelled(label) => (
            format!("The child with the label `{label}`."),
            child,
            format!("labelled(self.node, {label:?})"),
        ),
        Place::SometimesLabelled(label) => (
            format!("The child with the label `{label}`, if the alternative that matched has one."),
            format!("::std::option::Option<{child}>"),
            format!("sometimes_labelled(self.node, {label:?})"),
        ),
    };
    format!("{} #[inline] pub fn {name}(self) -> {result} {{ __ohmic::{call} }}", doc(&text))
}

fn enumeration(view: &View<'_>, Enum { name, rule, variants }: &Enum<'_>) -> String {
    let (mut declarations, mut nodes) = (String::new(), String::new());
    for Variant { name, kind, content } in variants {
        let doc = doc(&describe(view, kind));
        declarations += &format!("{doc} {name}({}),", type_name(view, content));
        nodes += &format!("Self::{name}(content) => content,");
    }

    // The patterns that take more nodes come later.
    let mut ordered: Vec<_> = variants.iter().collect();
    ordered.sort_by_key(|one| (matches!(one.kind, Kind::Parameter(_)), one.kind == Kind::Terminal));
    let is_terminal = |one: &&Variant| matches!(one.kind, Kind::Literal(_) | Kind::Terminal);
    let first_terminal = ordered.iter().position(is_terminal);
    let arm = |(index, one): (usize, &Variant)| {
        let also = if first_terminal == Some(index) { " | __ohmic::Key::Unspelled" } else { "" };
        format!("{}{also} => Self::{}(__ohmic::View::view(node)),", pattern(&one.kind), one.name)
    };
    let mut arms: String = ordered.into_iter().enumerate().map(arm).collect();
    if !variants.iter().any(|variant| matches!(variant.kind, Kind::Parameter(_))) {
        arms += "_ => __ohmic::unexpected(node),";
    }

    let has_items = variants.iter().any(|variant| matches!(variant.content, Type::Items(_)));
    let copy = if has_items { "" } else { "::std::marker::Copy" };
    let doc =
        doc(&format!("A choice in the rule `{}`.{}", rule.name(), fenced(&definition(*rule))));
    let conversions = conversions(name, &format!("match self {{ {nodes} }}"));
    format!(
        "{doc} #[derive(::std::clone::Clone, {copy})]
        pub enum {name}<'t> {{ {declarations} }}
        impl<'t> __ohmic::View<'t> for {name}<'t> {{
            #[inline] fn view(node: {NODE}) -> Self {{ match __ohmic::key(node) {{ {arms} }} }}
        }}
        {conversions}"
    )
}

/// The ways from a typed node to the plain one, which `node` borrows from `self`.
fn conversions(name: &str, node: &str) -> String {
    format!(
        "impl<'t> ::std::ops::Deref for {name}<'t> {{
            type Target = {NODE};
            #[inline] fn deref(&self) -> &{NODE} {{ {node} }}
        }}
        impl<'t> ::std::convert::From<{name}<'t>> for {NODE} {{
            #[inline] fn from(typed: {name}<'t>) -> Self {{ *typed }}
        }}
        impl ::std::fmt::Debug for {name}<'_> {{
            #[inline] fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {{
                __ohmic::debug(self, f)
            }}
        }}"
    )
}

fn type_name(view: &View<'_>, of: &Type) -> String {
    match of {
        Type::Node => NODE.into(),
        Type::Rule(id) => format!("{}<'t>", view.rules[id.index()].name),
        Type::Enum(index) => format!("{}<'t>", view.enums[*index].name),
        Type::Option(inner) => format!("::std::option::Option<{}>", type_name(view, inner)),
        Type::Items(inner) => format!("__ohmic::Items<'t, {}>", type_name(view, inner)),
    }
}

fn pattern(kind: &Kind) -> String {
    match kind {
        Kind::Rule(id) | Kind::List(id) => format!("__ohmic::Key::Rule({})", id.index()),
        Kind::Literal(text) => format!("__ohmic::Key::Terminal({text:?})"),
        Kind::Terminal => "__ohmic::Key::Terminal(_)".into(),
        Kind::Iteration => "__ohmic::Key::Iteration".into(),
        Kind::Optional => "__ohmic::Key::Optional".into(),
        Kind::Parameter(_) => "_".into(),
    }
}

fn describe(view: &View<'_>, kind: &Kind) -> String {
    match kind {
        Kind::Rule(id) | Kind::List(id) => {
            format!("The rule `{}`.", view.rules[id.index()].rule.name())
        }
        Kind::Literal(text) => format!("A terminal.{}", fenced(&format!("{text:?}"))),
        Kind::Terminal => "A terminal with no variant of its own, such as a range.".into(),
        Kind::Iteration => "A repetition.".into(),
        Kind::Optional => "An optional, with one item or none.".into(),
        Kind::Parameter(_) => "What an argument matched, if no other variant fits it.".into(),
    }
}

/// The rule in Ohm's syntax, an alternative to a line.
fn definition(rule: Rule<'_>) -> String {
    let parameters = match rule.parameters() {
        [] => String::new(),
        names => format!("<{}>", names.join(", ")),
    };
    let alternatives: Vec<_> = rule.body().alternatives().iter().map(ToString::to_string).collect();
    format!("{}{parameters}\n  = {}", rule.name(), alternatives.join("\n  | "))
}

/// A block that is no doctest and has no links. No line of `text` may start with a backtick, and
/// none does, since terminals are written with their line breaks escaped.
fn fenced(text: &str) -> String {
    format!("\n\n```text\n{text}\n```")
}

fn doc(text: &str) -> String {
    format!("#[doc = {text:?}]")
}
