//! Rust names for the children of a rule.

use std::collections::{HashMap, HashSet};

use heck::ToSnakeCase;
use ohmic::internal::ListRule;
use ohmic::{Child, Expr, ExprKind};

/// A pattern for each child of `body`: a distinct identifier, or `_` for fixed text.
pub fn children(body: &Expr) -> Vec<String> {
    let children = body.children();
    // The texts that share a repetition with a sibling, as the comma in `("," item)*`.
    let accompanied: HashSet<_> = (body.descendants())
        .filter(|expr| matches!(expr.kind(), ExprKind::Repeat(..)) && expr.arity() > 1)
        .flat_map(Expr::parts)
        .flat_map(|part| part.parts().iter().map(Expr::span))
        .collect();
    let is_alone =
        |child: &Child<'_>| !child.expressions().iter().any(|it| accompanied.contains(&it.span()));
    let names: Vec<_> = children.iter().map(|it| describe(it, is_alone(it)).identifier()).collect();
    let mut totals = HashMap::new();
    names.iter().flatten().for_each(|name| *totals.entry(name).or_insert(0) += 1);
    let mut taken: HashSet<String> = totals.keys().map(|&name| name.clone()).collect();
    let mut numbers = HashMap::new();
    let mut distinct = |name: &String| {
        if totals[name] == 1 {
            return name.clone();
        }
        loop {
            let number = numbers.entry(name.clone()).and_modify(|it| *it += 1).or_insert(1);
            let numbered = format!("{}_{number}", name.trim_end_matches('_'));
            if taken.insert(numbered.clone()) {
                return numbered;
            }
        }
    };
    names.iter().map(|name| name.as_ref().map_or_else(|| "_".to_owned(), &mut distinct)).collect()
}

/// What is known about one child.
#[derive(Clone, PartialEq)]
enum Name {
    /// Always this text, so an action has no use for it.
    Fixed(String),
    /// A name taken from the grammar's words.
    Word(String),
    /// The author's own name, which stays as it is.
    Label(String),
}

/// Two names that are longer together make a poor `first_or_second`.
const LONGEST_PAIR: usize = 20;

/// Words that cannot name a variable, and the closure's first parameter.
const RESERVED: &str = "abstract as async await become box break const continue crate cx do dyn \
    else enum extern false final fn for gen if impl in let loop macro match mod move mut override \
    priv pub ref return self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield";

fn describe(child: &Child<'_>, is_alone: bool) -> Name {
    if let Some(label) = child.label() {
        return Name::Label(label.to_owned());
    }
    let name = match merge(child.expressions().iter().map(|&expr| single(expr)).collect()) {
        // With nothing beside it, only this child tells how often the text stood there.
        Name::Fixed(text) if is_alone && !child.repetitions().is_empty() => {
            Name::Word(word(&text).to_owned())
        }
        name => name,
    };
    match child.repetitions().iter().all(|repetition| repetition.max() == Some(1)) {
        true => name,
        false => name.plural(),
    }
}

/// The name of an expression that gives one node.
fn single(expr: &Expr) -> Name {
    let ExprKind::Apply { name, arguments, .. } = expr.kind() else { return simple(expr) };
    match (name.as_str(), arguments.first().map(simple)) {
        (_, Some(item)) if ListRule::named(name).is_some_and(|rule| rule != ListRule::Empty) => {
            Name::Word(item.word().to_owned()).plural()
        }
        ("applySyntactic" | "caseInsensitive", Some(inner)) => inner,
        _ => simple(expr),
    }
}

#[deny(clippy::wildcard_enum_match_arm)]
fn simple(expr: &Expr) -> Name {
    Name::Word(match expr.kind() {
        ExprKind::Terminal(text) => return Name::Fixed(text.clone()),
        ExprKind::Apply { name, .. } if name == "end" => return Name::Fixed(String::new()),
        ExprKind::Apply { name, .. } if name == "any" => "character".to_owned(),
        ExprKind::Apply { name, .. } | ExprKind::Parameter { name, .. } => name.clone(),
        ExprKind::Range(0x30..=0x39, 0x30..=0x39) => "digit".to_owned(),
        ExprKind::Range(..) => "character".to_owned(),
        ExprKind::BackReference(_) => "text".to_owned(),
        ExprKind::Unmatchable(_)
        | ExprKind::Choice(_)
        | ExprKind::Sequence(_)
        | ExprKind::Repeat(..)
        | ExprKind::Not(_)
        | ExprKind::Lookahead(_)
        | ExprKind::Lexical(_)
        | ExprKind::Labelled(..)
        | ExprKind::Primitive(_)
        | _ => "item".to_owned(),
    })
}

/// One name for what the alternatives of a choice put in the same place.
fn merge(mut names: Vec<Name>) -> Name {
    names.dedup();
    let are_all = |test: fn(char) -> bool| {
        names.iter().all(|name| matches!(name, Name::Fixed(text) if text.chars().all(test)))
    };
    Name::Word(match names.as_slice() {
        [name] => return name.clone(),
        _ if are_all(char::is_alphabetic) => "keyword".to_owned(),
        _ if are_all(|it| it.is_ascii_punctuation()) => "operator".to_owned(),
        _ if are_all(|_| true) => "text".to_owned(),
        [first, second] if first.word().len() + second.word().len() <= LONGEST_PAIR => {
            format!("{}_or_{}", first.word(), second.word())
        }
        _ => "value".to_owned(),
    })
}

/// A word for a terminal.
fn word(text: &str) -> &str {
    match text {
        "-" => "minus",
        "+" => "plus",
        "*" => "star",
        "," => "comma",
        ";" => "semicolon",
        ":" => "colon",
        "." => "dot",
        "?" => "question_mark",
        "!" => "bang",
        " " => "space",
        "\n" => "newline",
        _ if text.starts_with(char::is_alphabetic) => text,
        _ => "text",
    }
}

impl Name {
    fn word(&self) -> &str {
        match self {
            Name::Fixed(text) => word(text),
            Name::Word(name) | Name::Label(name) => name,
        }
    }

    fn plural(self) -> Name {
        let Name::Word(name) = &self else { return self };
        let name = name.to_snake_case();
        let ends = |endings: &[&str]| endings.iter().any(|ending| name.ends_with(ending));
        Name::Word(match name.strip_suffix('y') {
            Some(stem) if !ends(&["ay", "ey", "oy", "uy"]) && !stem.is_empty() => {
                format!("{stem}ies")
            }
            _ if ends(&["ss", "us", "x", "ch", "sh"]) => format!("{name}es"),
            _ if ends(&["s"]) => format!("{name}_list"),
            _ => format!("{name}s"),
        })
    }

    fn identifier(&self) -> Option<String> {
        let (Name::Word(name) | Name::Label(name)) = self else { return None };
        let mut name = name.to_snake_case();
        name.retain(unicode_ident::is_xid_continue);
        if !name.starts_with(unicode_ident::is_xid_start) {
            name = format!("child_{name}").trim_end_matches('_').to_owned();
        }
        if RESERVED.split(' ').any(|word| word == name) {
            name.push('_');
        }
        Some(name)
    }
}
