//! What a server knows of its language, in byte offsets and free of the protocol.

use std::rc::Rc;

use gen_lsp_types::CompletionItemKind;
use ohmic_grammar::{Diagnostic, MatchError, MatchErrorKind, Severity, Source, Span};

use crate::document::{Document, Documents};
use crate::folding::Fold;
use crate::kinds::{Color, Kind};

/// The half of a server that differs between languages.
pub(crate) trait Service {
    fn can_format(&self) -> bool;

    /// Hears of an edit to an open document. Without one it was opened, closed or replaced whole.
    fn changed(&mut self, document: &Document, edit: Option<(Span, &str)>);

    /// Whether the problems of `document` can change with `other`.
    fn depends_on(&self, _document: &Document, _other: &Document) -> bool {
        false
    }

    /// Looks at the files that it has read, and tells if any has changed.
    fn poll(&mut self) -> Option<News>;

    fn problems(&mut self, query: Query) -> Answer<Vec<Problem>>;

    fn completions(&mut self, query: Query, offset: usize) -> Answer<Vec<Completion>>;

    /// Markdown, and the text that it is about.
    fn hover(&mut self, query: Query, offset: usize) -> Answer<Option<(Span, String)>>;

    /// The colours in `part`, and perhaps around it, in order and without overlaps.
    fn paints(&mut self, query: Query, part: Span) -> Answer<Vec<Paint>>;

    fn folds(&mut self, query: Query) -> Answer<Vec<Fold>>;

    /// The pieces of syntax around `offset`, innermost first.
    fn selections(&mut self, query: Query, offset: usize) -> Answer<Vec<Span>>;

    /// In any order. They nest as their spans do.
    fn symbols(&mut self, query: Query) -> Answer<Vec<Symbol>>;

    fn definitions(&mut self, query: Query, offset: usize) -> Answer<Vec<Place>>;

    /// Every place in the document that names the same thing as the name at `offset`.
    fn mentions(&mut self, query: Query, offset: usize) -> Answer<Vec<Mention>>;

    /// The same, in any file.
    fn all_mentions(&mut self, query: Query, offset: usize) -> Answer<Vec<Mention>> {
        self.mentions(query, offset)
    }

    /// The name at `offset` that a rename would replace.
    fn renamable(&mut self, query: Query, offset: usize) -> Answer<Option<Span>>;

    fn rename(&mut self, query: Query, offset: usize, name: &str) -> Answer<Vec<(Place, String)>>;

    /// The whole text, formatted. One with syntax errors gives `None`.
    fn format(&mut self, query: Query) -> Answer<Option<String>>;
}

/// The document that a request is about, and all that are open.
#[derive(Clone, Copy)]
pub(crate) struct Query<'q> {
    pub(crate) document: &'q Rc<Document>,
    pub(crate) open: &'q Documents,
}

pub(crate) type Answer<T> = Result<T, Refusal>;

/// Why a request has no result.
pub(crate) enum Refusal {
    Cancelled,
    /// The request is malformed.
    Invalid(String),
    /// It is well-formed, but cannot be granted. The user is shown why.
    Failed(String),
}

impl From<MatchError> for Refusal {
    fn from(error: MatchError) -> Refusal {
        match error.kind() {
            MatchErrorKind::Cancelled => Refusal::Cancelled,
            _ => Refusal::Failed(error.diagnostic().message().to_owned()),
        }
    }
}

/// What a change on disk has brought. Every open document is then checked again.
#[derive(Default)]
pub(crate) struct News {
    /// An error to show the user.
    pub(crate) alert: Option<String>,
    /// The problems in the server's own files, in place of those in the last news.
    pub(crate) problems: Vec<(Rc<Document>, Problem)>,
}

#[derive(Clone)]
pub(crate) struct Place {
    pub(crate) document: Rc<Document>,
    pub(crate) span: Span,
}

impl Place {
    pub(crate) fn new(document: &Rc<Document>, span: Span) -> Place {
        Place { document: document.clone(), span }
    }
}

pub(crate) struct Mention {
    pub(crate) place: Place,
    pub(crate) is_definition: bool,
}

pub(crate) struct Problem {
    pub(crate) severity: Severity,
    pub(crate) code: &'static str,
    pub(crate) message: String,
    pub(crate) span: Span,
    pub(crate) related: Vec<(Place, String)>,
    pub(crate) fix: Option<Fix>,
}

pub(crate) struct Fix {
    pub(crate) title: String,
    pub(crate) edits: Vec<(Span, String)>,
}

impl Problem {
    /// A diagnostic as a problem of `document`. One that is about another file says which, stands
    /// at `anchor`, and links to its place.
    pub(crate) fn new(diagnostic: &Diagnostic, document: &Rc<Document>, anchor: Span) -> Problem {
        let name = document.name();
        let place = |source: &Source, span| match source.name() == name {
            true => Some(Place::new(document, span)),
            false => Some(Place { document: Document::of_source(source)?, span }),
        };
        let mut related = Vec::new();
        let (span, message) = match diagnostic.source().zip(diagnostic.span()) {
            Some((source, span)) if source.name() == name => {
                (span, diagnostic.message().to_owned())
            }
            Some((source, span)) => {
                related.extend(place(source, span).map(|it| (it, diagnostic.message().to_owned())));
                (anchor, diagnostic.to_string())
            }
            None => (anchor, diagnostic.message().to_owned()),
        };
        related.extend(diagnostic.related().iter().filter_map(|other| {
            Some((place(other.source(), other.span())?, other.message().to_owned()))
        }));
        let message =
            diagnostic.hints().iter().fold(message, |text, hint| text + "\nhelp: " + hint);
        let (severity, code) = (diagnostic.severity(), diagnostic.code());
        Problem { severity, code, message, span, related, fix: None }
    }
}

/// A list of completions has no more of a file's names than this. One that long may lack some, so
/// the client asks again as more is typed.
pub(crate) const MOST_NAMES: usize = 250;

/// One item of a list, which is in the order that the user should see.
pub(crate) struct Completion {
    pub(crate) text: String,
    /// What has been typed of it.
    pub(crate) typed: Span,
    pub(crate) kind: CompletionItemKind,
    pub(crate) detail: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Paint {
    pub(crate) span: Span,
    pub(crate) color: Color,
    pub(crate) is_definition: bool,
}

/// An entry of the outline.
pub(crate) struct Symbol {
    pub(crate) span: Span,
    /// Within `span`.
    pub(crate) name: Span,
    pub(crate) kind: &'static Kind,
    pub(crate) detail: Option<String>,
}

/// `code` as a block of Markdown, whatever it holds.
pub(crate) fn code_block(language: &str, code: &str) -> String {
    let longest = code.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{code}\n{fence}")
}

/// The start of a text's first line, short enough for a menu.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let line =
        String::from_iter(text.chars().take(LONGEST).take_while(|it| !matches!(it, '\r' | '\n')));
    if line.len() < text.len() { format!("{}…", line.trim_end()) } else { line }
}
