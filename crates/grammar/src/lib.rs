//! Loads Ohm grammars and matches text against them.

mod check;
mod diagnostic;
mod engine;
mod files;
mod limits;
mod loader;
mod matching;
mod model;
mod resolve;
mod source;
mod stack;
mod syntax;
mod text;
mod trace;
mod tree;
mod unicode;

pub use diagnostic::{Diagnostic, GrammarError, Related, Report, Severity};
#[cfg(feature = "encodings")]
pub use files::Encoding;
pub use files::{ReadError, ReadErrorKind, Reader};
pub use limits::{Limit, Limits};
pub use loader::{Grammars, Loader};
pub use matching::{EditError, Failure, MatchError, MatchErrorKind, Matcher, Parser};
pub use model::{Child, Example, Expr, ExprKind, Grammar, Primitive, Repetition, Rule, RuleId};
pub use source::{Position, Source, Span};
pub use trace::{Attempt, Event, Profile, RuleProfile, Trace, TraceNode, TraceOptions};
pub use tree::{Children, Node, NodeId, NodeKind, OwnedNode, Step, Tree};
