//! The compile-time half of `ohmic::grammar!`. Use it through the `macros` feature of `ohmic`.
//!
//! A call goes through `input` (tokens to a request), `load` (files to a checked grammar), `view`
//! (the types and their names) and `emit` (Rust text). Generated code leans on `ohmic::typed`.

mod bundled;
mod emit;
mod error;
mod input;
mod load;
mod view;

use ohmic_grammar::native;
use proc_macro::{Span, TokenStream};

use crate::error::Error;
use crate::input::Request;

/// Gives the items of the module that `ohmic::grammar!` declares.
#[doc(hidden)]
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    let items = Request::parse(input).and_then(|request| {
        let loaded = load::load(&request)?;
        let native = request.is_native.then(|| native::generate(&loaded.grammar)).transpose();
        let native = native.map_err(|reason| {
            let name = loaded.grammar.name();
            Error::new(
                request.span,
                format!("cannot make native code for `{name}`: {reason}; leave out `native`"),
            )
        })?;
        tokens(&emit::module(&loaded, native.as_deref()), request.span)
    });
    items.unwrap_or_else(Error::into_tokens)
}

/// Defines the macro through which `ohmic::grammar!` calls [`expand!`] with the bundled grammars.
///
/// Their files are in the package `ohmic`, which this one cannot depend on. So they are read while
/// `ohmic` is compiled, and travel as tokens.
#[doc(hidden)]
#[proc_macro]
pub fn bundle(_: TokenStream) -> TokenStream {
    let definition = bundled::read().and_then(|texts| {
        let code = format!(
            "#[doc(hidden)] #[macro_export] macro_rules! __expand_grammar {{
                ($($request:tt)*) => {{ $crate::typed::expand! {{ {texts:?} $($request)* }} }};
            }}"
        );
        tokens(&code, Span::call_site())
    });
    definition.unwrap_or_else(Error::into_tokens)
}

/// Code is built as text because a macro runs unoptimized, and the compiler's lexer does not.
fn tokens(code: &str, span: Span) -> Result<TokenStream, Error> {
    code.parse().map_err(|error| Error::new(span, format!("Ohmic generated faulty code: {error}")))
}
