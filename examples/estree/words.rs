//! Settles whether each `yield` and `await` is a keyword.
//!
//! The grammars read them as keywords wherever they can. But outside a generator `yield * 2` is a
//! product, and outside an async function `await (a)` is a call. The two readings can differ in
//! their operators' precedence and even in their tokens, so no action can turn one tree into the
//! other. Instead, such a word is respelled with an escape, as `\u0079ield`, which has the same
//! name and is never a keyword, and the text is matched again.

use ohmic::{Diagnostic, Node, Parser, Source, Span, Tree};

use crate::support::{Outcome, Problem};

/// Which of the two words are keywords.
#[derive(Clone, Copy, Default)]
struct Scope {
    is_generator: bool,
    is_async: bool,
}

/// Matches `source`, with each `yield` and `await` read as its function requires.
pub fn parse(parser: &Parser, source: &Source) -> Outcome<Tree> {
    let mut tree = parser.parse(source.clone())?;
    // The offset in `source` of each respelled word, in order.
    let mut names: Vec<usize> = Vec::new();
    loop {
        let misread = misread_words(&tree);
        if misread.is_empty() {
            return Ok(tree);
        }
        let moved = moved(&names);
        let before = |offset| moved.partition_point(|&name| name < offset);
        names.extend(misread.iter().map(|&offset| offset - GROWTH * before(offset)));
        names.sort_unstable();
        tree = parser.parse(Source::new(source.name(), respell(source.text(), &names))).map_err(
            |error| match error.failure() {
                Some(failure) => misplaced(source, &names, failure.offset()),
                None => error.into(),
            },
        )?;
    }
}

/// How much longer an escape is than its letter.
const GROWTH: usize = r"\u0061".len() - 1;

fn respell(text: &str, names: &[usize]) -> String {
    let (mut respelled, mut copied) = (String::new(), 0);
    for &name in names {
        respelled += &text[copied..name];
        respelled += &format!("\\u{:04x}", text.as_bytes()[name]);
        copied = name + 1;
    }
    respelled + &text[copied..]
}

/// Where the words are in the respelled text.
fn moved(names: &[usize]) -> Vec<usize> {
    names.iter().enumerate().map(|(index, name)| name + GROWTH * index).collect()
}

/// Blames the last respelled word before the failure.
fn misplaced(source: &Source, names: &[usize], failure: usize) -> Problem {
    let start = names[moved(names).partition_point(|&name| name <= failure).saturating_sub(1)];
    let (word, place) = match source.text()[start..].starts_with("yield") {
        true => ("yield", "a generator"),
        false => ("await", "an async function, or at the top level of a module"),
    };
    let error = Diagnostic::error("misplaced-keyword", format!("`{word}` works only in {place}"));
    Problem(error.at(source, Span::new(start, start + word.len())).report().to_string())
}

/// The offsets of the keywords that have to be names, in order.
fn misread_words(tree: &Tree) -> Vec<usize> {
    let mut found = Vec::new();
    if !tree.text().contains("yield") && !tree.text().contains("await") {
        return found;
    }
    let is_module = tree.root().rule_name() == Some("Module");
    let mut pending = vec![(tree.root(), Scope { is_async: is_module, is_generator: false })];
    while let Some((node, scope)) = pending.pop() {
        match node.rule_name() {
            Some("YieldExpression") if !scope.is_generator => found.push(node.span().start()),
            Some("AwaitExpression") if !scope.is_async => found.push(node.span().start()),
            _ => {}
        }
        if node.rule().is_none_or(|rule| rule.is_syntactic()) {
            let inner = inner_scope(node);
            // The plain arrow function inside an async one opens no scope of its own.
            let is_wrapper = node.rule_name() == Some("AsyncArrowFunction");
            let function = node.child(1).filter(|_| is_wrapper).unwrap_or(node);
            pending.extend(function.children().map(|child| {
                (child, inner.filter(|_| !is_evaluated_outside(child)).unwrap_or(scope))
            }));
        }
    }
    found.sort_unstable();
    // After a name a slash divides, so what followed it was not even split into the right tokens.
    let precedes_slash = |&word: &usize| tree.text()[word + 5..].trim_start().starts_with('/');
    found.truncate(found.iter().position(precedes_slash).map_or(found.len(), |index| index + 1));
    found
}

/// The scope that a function opens.
fn inner_scope(node: Node<'_>) -> Option<Scope> {
    let (is_async, is_generator) = match node.rule_name()? {
        "GeneratorDeclaration" | "GeneratorExpression" | "MethodDefinition_generator" => {
            (false, true)
        }
        "AsyncFunctionDeclaration"
        | "AsyncFunctionExpression"
        | "AsyncArrowFunction"
        | "MethodDefinition_async" => (true, false),
        "AsyncGeneratorDeclaration"
        | "AsyncGeneratorExpression"
        | "MethodDefinition_asyncGenerator" => (true, true),
        "FunctionDeclaration"
        | "FunctionExpression"
        | "MethodDefinition_plain"
        | "MethodDefinition_getter"
        | "MethodDefinition_setter"
        | "PropertyAssignment_getter"
        | "PropertyAssignment_setter"
        | "ArrowFunction"
        | "FieldDefinition"
        | "ClassStaticBlock" => (false, false),
        _ => return None,
    };
    Some(Scope { is_generator, is_async })
}

/// Whether a part of a function belongs to the code around it.
fn is_evaluated_outside(part: Node<'_>) -> bool {
    matches!(part.rule_name(), Some("PropertyName" | "ClassElementName" | "ArrowParameters"))
}
