//! Runs the Rust examples of the README and the manual as doctests.

macro_rules! page {
    ($name:ident, $path:literal) => {
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    };
}

page!(readme, "README.md");
page!(matching, "docs/matching.md");
page!(context, "docs/context.md");
page!(recovery, "docs/recovery.md");
page!(edits, "docs/edits.md");
page!(predicates, "docs/predicates.md");
page!(tracing, "docs/tracing.md");
page!(semantics, "docs/semantics.md");
page!(tutorial, "docs/tutorial.md");
page!(cli, "docs/cli.md");
page!(language_servers, "docs/language-servers.md");
page!(extending, "docs/extending.md");
page!(javascript, "docs/javascript.md");
#[cfg(feature = "macros")]
page!(macros, "docs/macro.md");
page!(migrating, "docs/migrating.md");
