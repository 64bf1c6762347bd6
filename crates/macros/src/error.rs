//! Mistakes, as compile errors.

use ohmic_grammar::GrammarError;
use proc_macro::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};

/// One or more messages for a place in the macro call.
pub struct Error {
    span: Span,
    messages: Vec<String>,
}

/// As many as a report draws.
const MOST_MESSAGES: usize = 100;

impl Error {
    pub fn new(span: Span, message: impl Into<String>) -> Error {
        Error { span, messages: vec![message.into()] }
    }

    /// The compiler cannot point into a grammar, so each message has its place and its excerpt.
    pub fn in_grammar(span: Span, error: &GrammarError) -> Error {
        let messages = error.diagnostics().iter().take(MOST_MESSAGES).map(|diagnostic| {
            let report = diagnostic.report().to_string();
            let (_title, excerpt) = report.split_once('\n').unwrap_or_default();
            format!("{diagnostic} [{}]\n{excerpt}", diagnostic.code()).trim_end().to_owned()
        });
        Error { span, messages: messages.collect() }
    }

    pub fn into_tokens(self) -> TokenStream {
        let calls = self.messages.iter().flat_map(|message| {
            let argument = TokenTree::from(Literal::string(message));
            [
                TokenTree::from(Ident::new("compile_error", self.span)),
                Punct::new('!', Spacing::Alone).into(),
                Group::new(Delimiter::Brace, argument.into()).into(),
            ]
        });
        calls
            .map(|mut token| {
                token.set_span(self.span);
                token
            })
            .collect()
    }
}
