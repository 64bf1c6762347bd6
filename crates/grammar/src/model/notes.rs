//! What is kept of a grammar's text beside its rules.

use super::Example;
use crate::{Diagnostic, Span};

/// What loading notices on its way, and keeps for those who ask.
#[derive(Default)]
pub(crate) struct Notes {
    pub(crate) examples: Vec<Example>,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) extensions: Vec<(Extension, Span)>,
}

/// Something that Ohmic accepts and ohm-js does not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extension {
    Label,
    BackReference,
    Count,
    RuleAsArgument,
    ParameterWithArguments,
    NewDescription,
    CaseInsensitiveParameter,
    CaseInsensitiveExtended,
    FormFeed,
    UnicodeChar,
    ByteOrderMark,
}
