//! Diagnostics as data.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Diagnostic, Related};
use crate::{Source, Span};

/// `severity`, `code`, `message`, `related` and `hints`; with a place also `file`, `span`, `line`
/// and `column`; and `label` if there is one.
impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.serialize_entries(&mut map)?;
        map.end()
    }
}

impl Diagnostic {
    pub(crate) fn serialize_entries<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        map.serialize_entry("severity", &self.severity().to_string())?;
        map.serialize_entry("code", self.code())?;
        map.serialize_entry("message", self.message())?;
        if let Some((source, span)) = &self.0.place {
            serialize_place(map, source, *span)?;
        }
        if let Some(label) = self.label() {
            map.serialize_entry("label", label)?;
        }
        map.serialize_entry("related", self.related())?;
        map.serialize_entry("hints", self.hints())
    }
}

/// `message`, `file`, `span`, `line` and `column`.
impl Serialize for Related {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("message", self.message())?;
        serialize_place(&mut map, self.source(), self.span())?;
        map.end()
    }
}

fn serialize_place<M: SerializeMap>(
    map: &mut M,
    source: &Source,
    span: Span,
) -> Result<(), M::Error> {
    let position = source.position(span.start());
    map.serialize_entry("file", source.name())?;
    map.serialize_entry("span", &[span.start(), span.end()])?;
    map.serialize_entry("line", &position.line())?;
    map.serialize_entry("column", &position.column())
}
