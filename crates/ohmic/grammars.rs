//! Grammars that are ready to use or to extend. Each is loaded on first use, then shared.
//!
//! ```
//! let es5 = ohmic::grammars::es5();
//! assert!(es5.parse("var half = whole / 2").is_ok());
//!
//! let extended = es5.extend(r#"
//!     Unless <: ES5 {
//!       Statement += word<"unless"> "(" Expression<withIn> ")" Statement  -- unless
//!     }
//! "#)?;
//! assert!(extended.parse("unless (done) { work() }").is_ok());
//! # Ok::<(), ohmic::GrammarError>(())
//! ```

use ohmic_grammar::{Grammar, Grammars, Loader, Source};
use once_cell::sync::OnceCell;

/// Declares the files, and a function for each grammar in them.
macro_rules! library {
    ($($file:literal { $($(#[$doc:meta])* $function:ident => $name:literal,)+ })+) => {
        $($(
            $(#[$doc])*
            pub fn $function() -> &'static Grammar {
                static GRAMMAR: OnceCell<Grammar> = OnceCell::new();
                GRAMMAR.get_or_init(|| find($name).expect("its file defines this grammar"))
            }
        )+)+

        static FILES: [File; [$($file),+].len()] = [$(File {
            name: $file,
            text: include_str!(concat!("../../grammars/", $file)),
            grammar_names: &[$($name),+],
            loaded: OnceCell::new(),
        }),+];
    };
}

library! {
    "arithmetic.ohm" {
        /// `Arithmetic`: numbers and operators with the usual precedence.
        arithmetic => "Arithmetic",
    }
    "csv.ohm" {
        /// `CSV`: comma-separated values, as RFC 4180 defines them.
        csv => "CSV",
    }
    "es5.ohm" {
        /// `ES5`: ECMAScript 5.1, under the standard's production names.
        es5 => "ES5",
    }
    "es5-plus.ohm" {
        /// `ES5Plus`: [`es5`] with arrow functions, template literals, `**` and `|>`.
        es5_plus => "ES5Plus",
    }
    "es2025.ohm" {
        /// `ES2015`: [`es5`] with classes, modules, patterns, arrow functions and generators.
        es2015 => "ES2015",
        /// `ES2017`: [`es2015`] with `**` and async functions.
        es2017 => "ES2017",
        /// `ES2020`: [`es2017`] with object spread, async iteration, `?.`, `??` and big integers.
        es2020 => "ES2020",
        /// `ES2022`: [`es2020`] with class fields, private names and logical assignment.
        es2022 => "ES2022",
        /// `ES2025`: today's JavaScript. It reads scripts, and modules from the rule `Module`.
        es2025 => "ES2025",
    }
    "extended-version.ohm" {
        /// `ExtendedVersion`: versions such as `#flavor:1.2.3-beta.1:0`, and their ranges.
        extended_version => "ExtendedVersion",
    }
    "json.ohm" {
        /// `JSON`, as RFC 8259 defines it.
        json => "JSON",
    }
    "jsx.ohm" {
        /// `JSX`: [`es2025`] with elements such as `<a href={url}>text</a>`.
        jsx => "JSX",
    }
    "ohm.ohm" {
        /// `Ohm`: the grammar language, as far as Ohmic shares it with ohm-js.
        ohm => "Ohm",
        /// `Ohmic`: [`ohm`] with labels, counted repetition and the other extensions.
        ohmic => "Ohmic",
    }
    "outline.ohm" {
        /// `Outline`: items nested by indentation.
        outline => "Outline",
    }
    "relaxed-json.ohm" {
        /// `RelaxedJSON`: [`json`] with comments, multi-line strings and trailing commas.
        relaxed_json => "RelaxedJSON",
    }
    "template.ohm" {
        /// `Template`: text with expressions in `${...}`, for configuration files.
        template => "Template",
    }
}

/// The bundled grammar with this name. Only its file and those of its ancestors are loaded.
///
/// As a loader's fallback, it lets a grammar inherit from any of them:
///
/// ```
/// let loader = ohmic::Loader::new().with_fallback(ohmic::grammars::find);
/// let grammars = loader.load(r#"Lax <: JSON { Value += "NaN" }"#)?;
/// assert!(grammars.get("Lax").is_some_and(|lax| lax.parse("[NaN]").is_ok()));
/// # Ok::<(), ohmic::GrammarError>(())
/// ```
pub fn find(name: &str) -> Option<Grammar> {
    let file = FILES.iter().find(|file| file.grammar_names.contains(&name))?;
    file.grammars().get(name).cloned()
}

/// The files that the bundled grammars come from.
pub fn files() -> &'static [File] {
    &FILES
}

/// A bundled `.ohm` file.
pub struct File {
    name: &'static str,
    text: &'static str,
    grammar_names: &'static [&'static str],
    loaded: OnceCell<Grammars>,
}

impl File {
    /// Its name, such as `es5.ohm`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its text.
    pub fn text(&self) -> &'static str {
        self.text
    }

    /// The names of the grammars that it defines, in order.
    pub fn grammar_names(&self) -> &'static [&'static str] {
        self.grammar_names
    }

    fn grammars(&self) -> &Grammars {
        self.loaded.get_or_init(|| {
            let source = Source::new(self.name, self.text);
            let loaded = Loader::new().with_fallback(find).load(source);
            loaded
                .unwrap_or_else(|error| panic!("a bundled grammar is faulty:\n{}", error.report()))
        })
    }
}

impl std::fmt::Debug for File {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("File").field("name", &self.name).finish_non_exhaustive()
    }
}
