//! What the initializers declare: the constants and tables that no code changes, and the functions
//! that can end a parse.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use ohmic_grammar::Span;

use super::syntax::{Parser, Term};
use super::tokens::{Kind, Token, tokenize};

/// The methods that neither change a table nor give another name to it.
const READERS: &str = "concat every filter find findIndex flat forEach get has hasOwnProperty \
    includes indexOf join keys lastIndexOf map slice some split toLowerCase toUpperCase values";
/// What only reads a table that is its first argument.
const COPIERS: [&str; 6] = ["Set", "keys", "values", "entries", "from", "hasOwn"];

pub(crate) struct Globals<'s> {
    declared: HashSet<&'s str>,
    constants: HashMap<&'s str, Rc<Term<'s>>>,
    /// The functions that throw, or call one that does.
    throwers: HashSet<&'s str>,
}

struct Declaration<'t, 's> {
    name: &'s str,
    is_const: bool,
    /// Everything between the name and the end of the declaration.
    tokens: &'t [Token<'s>],
}

impl<'s> Globals<'s> {
    /// `blocks` is all the other code of the grammar. Any of `labels` may hide a global.
    pub fn new(text: &'s str, initializers: &[Span], blocks: &[Span], labels: &[&str]) -> Self {
        let all: Vec<_> = initializers.iter().chain(blocks).map(|&it| tokenize(text, it)).collect();
        let declared = all[..initializers.len()].iter().flat_map(|tokens| declarations(tokens));
        let declared: Vec<_> = declared.collect();
        let mut uses = HashMap::<&str, Vec<_>>::new();
        for tokens in &all {
            for index in variables(tokens) {
                uses.entry(tokens[index].text)
                    .or_default()
                    .push((&tokens[..index], &tokens[index + 1..]));
            }
        }
        let constant = |declaration: &Declaration<'_, 's>| {
            let term = declaration.term().filter(|_| !labels.contains(&declaration.name))?;
            let is_plain = matches!(term, Term::Function(_) | Term::String(_) | Term::Number(_))
                || matches!(term, Term::Name("true" | "false"));
            let is_harmless = |&(before, after): &(&[Token<'_>], &[Token<'_>])| match is_plain {
                _ if after.as_ptr() == declaration.tokens.as_ptr() => true,
                true => declaration.is_const || !may_assign(before, after),
                false => only_reads(before, after),
            };
            uses.get(declaration.name)?
                .iter()
                .all(is_harmless)
                .then(|| (declaration.name, term.into()))
        };
        let constants = declared.iter().filter_map(constant).collect();
        let mut globals = Globals {
            declared: declared.iter().map(|it| it.name).collect(),
            constants,
            throwers: HashSet::from(["error", "expected"]),
        };
        globals.find_throwers(&declared);
        globals
    }

    pub fn declares(&self, name: &str) -> bool {
        self.declared.contains(name)
    }

    /// The value that `name` is declared with, if it keeps that.
    pub fn constant(&self, name: &str) -> Option<Rc<Term<'s>>> {
        self.constants.get(name).cloned()
    }

    /// The first `throw` in some code, or call of a function that may throw.
    pub fn rejection<'t>(&self, tokens: &'t [Token<'s>]) -> Option<&'t Token<'s>> {
        variables(tokens).map(|index| (&tokens[index], &tokens[index + 1..])).find_map(
            |(token, after)| {
                let is_call = first(after) == "(" && self.throwers.contains(token.text);
                (token.text == "throw" || is_call).then_some(token)
            },
        )
    }

    fn find_throwers(&mut self, declared: &[Declaration<'_, 's>]) {
        let mut callers = HashMap::<&str, Vec<&str>>::new();
        for Declaration { name, tokens, .. } in declared {
            for index in variables(tokens) {
                if tokens[index].text == "throw" || first(&tokens[index + 1..]) == "(" {
                    callers.entry(tokens[index].text).or_default().push(name);
                }
            }
        }
        let mut pending = vec!["throw", "error", "expected"];
        while let Some(name) = pending.pop() {
            let callers = callers.remove(name).unwrap_or_default().into_iter();
            pending.extend(callers.filter(|caller| self.throwers.insert(caller)));
        }
    }
}

impl<'s> Declaration<'_, 's> {
    fn term(&self) -> Option<Term<'s>> {
        let is_variable = first(self.tokens) == "=";
        let mut parser = Parser::new(&self.tokens[usize::from(is_variable)..]);
        let term = if is_variable { parser.term() } else { parser.function() };
        term.filter(|_| parser.is_at_end())
    }
}

/// Whether some code has the variable `name` in it.
pub(crate) fn mentions(tokens: &[Token<'_>], name: &str) -> bool {
    variables(tokens).any(|index| tokens[index].text == name)
}

/// The indexes of the names that are not those of properties.
fn variables(tokens: &[Token<'_>]) -> impl Iterator<Item = usize> {
    (0..tokens.len()).filter(|&index| {
        let (before, after) = (last(&tokens[..index]), first(&tokens[index + 1..]));
        let is_property = before == "." || matches!(before, "{" | ",") && after == ":";
        matches!(tokens[index].kind, Kind::Name) && !is_property
    })
}

/// The declarations at the top level of an initializer.
fn declarations<'t, 's>(mut rest: &'t [Token<'s>]) -> Vec<Declaration<'t, 's>> {
    // Peggy's global initializer has a second pair of braces.
    if first(rest) == "{" && last(rest) == "}" {
        rest = &rest[1..rest.len() - 1];
    }
    let (mut found, mut keyword) = (Vec::new(), "");
    while !rest.is_empty() {
        keyword = if first(rest) == "," { keyword } else { first(rest) };
        let mut length = group_length(rest);
        if let ("const" | "let" | "var" | "function", [_, name, after @ ..]) = (keyword, rest) {
            let mut end = 0;
            while end < after.len() && !ends_declaration(keyword, &after[..end], &after[end]) {
                end += group_length(&after[end..]);
            }
            found.push(Declaration {
                name: name.text,
                is_const: keyword == "const",
                tokens: &after[..end],
            });
            length = 2 + end;
        }
        rest = &rest[length..];
    }
    found
}

fn ends_declaration(keyword: &str, before: &[Token<'_>], next: &Token<'_>) -> bool {
    let Some(previous) = before.last() else { return matches!(next.text, ";" | ",") };
    let is_complete =
        !matches!(previous.kind, Kind::Sign) || matches!(previous.text, ")" | "]" | "}");
    let starts_statement = next.starts_line && matches!(next.kind, Kind::Name) && next.text != "in";
    matches!(next.text, ";" | ",")
        || keyword == "function" && previous.text == "}"
        || is_complete && starts_statement
}

/// Whether a use of a variable may give it another value.
fn may_assign(before: &[Token<'_>], after: &[Token<'_>]) -> bool {
    // The last of these may stand in a pattern or the head of a loop.
    is_written(before, after)
        || last(before) == "function"
        || matches!(first(after), "]" | "}" | "," | "of" | "in") && last(before) != "return"
}

/// Whether a use of a table leaves it as it is, and hands it to no code that might not.
fn only_reads(before: &[Token<'_>], mut after: &[Token<'_>]) -> bool {
    if !matches!(first(after), "." | "[") {
        let is_copied = match before {
            [.., method, _, call, open] if call.text == "call" && open.text == "(" => {
                method.text == "hasOwnProperty"
            }
            [.., function, open] => open.text == "(" && COPIERS.contains(&function.text),
            _ => false,
        };
        return is_copied || matches!(last(before), "in" | "of" | "...");
    }
    loop {
        match after {
            [dot, name, open, ..] if dot.text == "." && open.text == "(" => {
                return READERS.split(' ').any(|reader| reader == name.text);
            }
            [dot, _, rest @ ..] if dot.text == "." => after = rest,
            [open, ..] if open.text == "[" => after = &after[group_length(after)..],
            _ => return first(after) != "(" && !is_written(before, after),
        }
    }
}

fn is_written(before: &[Token<'_>], after: &[Token<'_>]) -> bool {
    let next = first(after);
    let is_assignment =
        next.ends_with('=') && !matches!(next, "==" | "===" | "!=" | "!==" | "<=" | ">=");
    is_assignment || matches!(next, "++" | "--") || matches!(last(before), "++" | "--" | "delete")
}

/// The number of tokens up to the bracket that closes the first one, or 1 if that is none.
fn group_length(tokens: &[Token<'_>]) -> usize {
    let mut depth = 0;
    let closes = |token: &Token<'_>| {
        depth += i32::from(matches!(token.text, "(" | "[" | "{"));
        depth -= i32::from(matches!(token.text, ")" | "]" | "}"));
        depth <= 0
    };
    tokens.iter().position(closes).map_or(tokens.len(), |index| index + 1)
}

fn first<'s>(tokens: &[Token<'s>]) -> &'s str {
    tokens.first().map_or("", |token| token.text)
}

fn last<'s>(tokens: &[Token<'s>]) -> &'s str {
    tokens.last().map_or("", |token| token.text)
}
