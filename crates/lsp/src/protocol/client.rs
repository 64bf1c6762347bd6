//! What the client can do, and what the server tells it in return.

use serde_json::{Value, json};

use crate::kinds::Color;
use crate::text::Encoding;

const ENCODINGS: [(&str, Encoding); 3] =
    [("utf-8", Encoding::Utf8), ("utf-16", Encoding::Utf16), ("utf-32", Encoding::Utf32)];

#[derive(Default)]
pub(super) struct Client {
    pub(super) encoding: Encoding,
    pub(super) nests_symbols: bool,
    pub(super) renders_markdown: bool,
    pub(super) refreshes_colors: bool,
    pub(super) most_folds: Option<usize>,
    prepares_rename: bool,
}

impl Client {
    /// Reads only what it needs from `initialize`, so that no oddity elsewhere can fail it.
    pub(super) fn new(params: &Value) -> Client {
        let (all, document) = (&params["capabilities"], &params["capabilities"]["textDocument"]);
        let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let known = |name: Value| ENCODINGS.into_iter().find(|(known, _)| name == *known);
        let encoding = list(&all["general"]["positionEncodings"]).into_iter().find_map(known);
        let most_folds = document["foldingRange"]["rangeLimit"].as_u64();
        Client {
            encoding: encoding.map(|(_, encoding)| encoding).unwrap_or_default(),
            nests_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            renders_markdown: list(&document["hover"]["contentFormat"])
                .contains(&json!("markdown")),
            refreshes_colors: all["workspace"]["semanticTokens"]["refreshSupport"] == true,
            most_folds: most_folds.and_then(|count| count.try_into().ok()),
            prepares_rename: document["rename"]["prepareSupport"] == true,
        }
    }

    /// The result of `initialize`. What needs a configuration is offered without one too, since
    /// one may be written while the server runs.
    pub(super) fn offer(&self, can_format: bool) -> Value {
        const INCREMENTAL: u8 = 2;
        let encoding = ENCODINGS.into_iter().find(|(_, encoding)| *encoding == self.encoding);
        let colors = Vec::from_iter(Color::ALL.iter().map(|(name, _)| name));
        let rename =
            if self.prepares_rename { json!({ "prepareProvider": true }) } else { json!(true) };
        json!({
            "serverInfo": { "name": "ohmic", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": encoding.map(|(name, _)| name),
                "textDocumentSync": { "openClose": true, "change": INCREMENTAL },
                "codeActionProvider": true,
                "completionProvider": {},
                "definitionProvider": true,
                "documentFormattingProvider": can_format,
                "documentHighlightProvider": true,
                "documentSymbolProvider": true,
                "foldingRangeProvider": true,
                "hoverProvider": true,
                "referencesProvider": true,
                "renameProvider": rename,
                "selectionRangeProvider": true,
                "semanticTokensProvider": {
                    "legend": { "tokenTypes": colors, "tokenModifiers": ["declaration"] },
                    "full": true,
                    "range": true,
                },
            },
        })
    }
}
