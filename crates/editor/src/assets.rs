//! The page's files, embedded.

pub struct Asset {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! assets {
    ($($name:literal),+ $(,)?) => {
        &[$(Asset { name: $name, text: include_str!(concat!("../page/", $name)) }),+]
    };
}

/// What the editor and an exported trace share. A module comes after those that it imports.
pub const SHARED: &[Asset] = assets![
    "base.css",
    "code.css",
    "visualizer.css",
    "dom.js",
    "text.js",
    "highlight.js",
    "code.js",
    "frame.js",
    "bars.js",
    "layout.js",
    "drawing.js",
    "explorer.js",
    "visualizer.js",
    "spotlight.js",
    "verdict.js",
];

/// What only an exported trace has.
pub const EXPORT: &[Asset] = assets!["export.html", "export.js"];

const EDITOR: &[Asset] = assets![
    "index.html",
    "icon.svg",
    "editor.css",
    "server.js",
    "storage.js",
    "file.js",
    "problems.js",
    "recovery.js",
    "examples.js",
    "start.js",
    "outline.js",
    "results.js",
    "main.js",
];

/// The editor's file at `path`.
pub fn find(path: &str) -> Option<&'static Asset> {
    let name = if path.is_empty() { "index.html" } else { path };
    SHARED.iter().chain(EDITOR).find(|asset| asset.name == name)
}

impl Asset {
    pub fn content_type(&self) -> &'static str {
        match self.name.rsplit('.').next() {
            Some("css") => "text/css",
            Some("js") => "text/javascript",
            Some("svg") => "image/svg+xml",
            _ => "text/html",
        }
    }
}
