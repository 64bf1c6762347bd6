//! Files whose name is a parent's but for its spelling, as `lox.ohm` is for `Lox`.

use std::path::{Path, PathBuf};

use crate::{Diagnostic, Loader, Span, syntax};

/// Whether `file` is `name.ohm`, leaving aside letter case, `-` and `_`.
pub fn is_named_after(file: &Path, name: &str) -> bool {
    let plain = |text: &str| text.to_lowercase().replace(['-', '_'], "");
    let file_name = file.file_name().and_then(|it| it.to_str());
    file_name.is_some_and(|it| plain(it) == plain(name) + ".ohm")
}

/// The other files beside `path` that are named after `name`, sorted.
pub(super) fn neighbours(path: &Path, name: &str) -> Vec<PathBuf> {
    let entries = path.with_file_name(".").read_dir().into_iter().flatten().flatten();
    let files = entries.map(|entry| path.with_file_name(entry.file_name()));
    let is_other = |file: &PathBuf| file.is_file() && identity(file) != identity(path);
    let mut found: Vec<_> = files.filter(|it| is_named_after(it, name)).filter(is_other).collect();
    found.sort();
    found
}

/// The same for every path to one file.
pub(super) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Loader {
    /// Where the fallback gave the parent `name` of the file `path`, and a neighbour declares
    /// another grammar of that name: what adds this to an error.
    pub(super) fn passed_over(
        &self,
        path: &Path,
        taken: &crate::Grammar,
    ) -> Option<impl Fn(Diagnostic) -> Diagnostic + use<>> {
        let name = taken.name().to_owned();
        let (source, span): (_, Span) = neighbours(path, &name).iter().find_map(|file| {
            let source = self.reader.read_grammar(file).ok()?;
            let declarations = syntax::parse(&source, &self.limits).tree?;
            let span = declarations.iter().find(|it| it.name.text == name)?.name.span;
            (source.text() != taken.source().text()).then(|| (source.clone(), span))
        })?;
        Some(move |error: Diagnostic| {
            // Only an error about a rule of the parent can be for this reason.
            let causes = ["undeclared", "duplicate-rule", "count", "arity"];
            if error.code() == "undeclared-grammar"
                || !causes.iter().any(|it| error.code().contains(it))
            {
                return error;
            }
            let hint = format!(
                "the parent is the bundled `{name}`, not the one in {}; to inherit from that one, \
                 rename its file to {name}.ohm, or load it first",
                source.name()
            );
            error.with_related(&source, span, "this grammar was not taken").with_hint(hint)
        })
    }
}
