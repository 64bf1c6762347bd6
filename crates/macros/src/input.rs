//! Reads the tokens of a call.

use proc_macro::{Delimiter, Span, TokenStream, TokenTree};

use crate::error::Error;

/// What follows `mod name =`. It has a grammar's name, a path or both.
pub struct Request {
    pub grammar: Option<String>,
    pub path: Option<String>,
    /// The text of each bundled file.
    pub bundled: Vec<String>,
    /// Whether the call starts with `native`.
    pub is_native: bool,
    /// Where errors are shown.
    pub span: Span,
}

const USAGE: &str = "expected `\"file.ohm\"`, `Name in \"file.ohm\"` or a bundled grammar's name";

impl Request {
    pub fn parse(input: TokenStream) -> Result<Request, Error> {
        let tokens = flatten(input);
        let [TokenTree::Group(bundled), rest @ ..] = tokens.as_slice() else {
            return Err(Error::new(Span::call_site(), "call this macro as `ohmic::grammar!`"));
        };
        let rest = match rest {
            [rest @ .., TokenTree::Punct(end)] if *end == ';' => rest,
            _ => rest,
        };
        // `ohmic::grammar!` passes the word on in brackets, so that a grammar can have that name.
        let (is_native, rest) = match rest {
            [TokenTree::Group(word), rest @ ..] if word.stream().to_string() == "native" => {
                (true, rest)
            }
            _ => (false, rest),
        };
        let span = rest.last().map_or_else(Span::call_site, TokenTree::span);
        let (grammar, path) = match rest {
            [TokenTree::Ident(name)] => (Some(name), None),
            [path] => (None, Some(path)),
            [TokenTree::Ident(name), word, path] if word.to_string() == "in" => {
                (Some(name), Some(path))
            }
            _ => return Err(Error::new(span, USAGE)),
        };
        let path = path.map(|path| string(path).ok_or_else(|| Error::new(span, USAGE)));
        Ok(Request {
            grammar: grammar.map(|name| name.to_string().trim_start_matches("r#").to_owned()),
            path: path.transpose()?,
            bundled: bundled.stream().into_iter().filter_map(|text| string(&text)).collect(),
            is_native,
            span,
        })
    }
}

/// Opens the invisible groups in which other macros pass their arguments on.
fn flatten(input: TokenStream) -> Vec<TokenTree> {
    let open = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => flatten(group.stream()),
        other => vec![other],
    };
    input.into_iter().flat_map(open).collect()
}

fn string(token: &TokenTree) -> Option<String> {
    Some(litrs::StringLit::try_from(token).ok()?.value().to_owned())
}
