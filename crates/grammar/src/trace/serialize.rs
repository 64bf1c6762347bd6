//! Traces and profiles as data.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Profile, RuleProfile, Trace, TraceNode};
use crate::stack::guarded;
use crate::{MatchError, Span};

/// A map with `ok`, `diagnostics`, `truncated`, and `attempts`: the roots.
impl Serialize for Trace {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        add_result(&mut map, self.error())?;
        map.serialize_entry("truncated", &self.is_truncated())?;
        map.serialize_entry("attempts", &Sequence(self.roots()))?;
        map.end()
    }
}

/// A map with `expression`, `grammar_file` and `grammar_span`, `span`, `outcome` (`match`, `fail` or `open`)
/// and `children`; and where they apply `rule`, `reused`, `growth_step` and `skipping`.
impl Serialize for TraceNode<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (attempt, mut map) = (self.attempt(), serializer.serialize_map(None)?);
        let pair = |span: Span| [span.start(), span.end()];
        map.serialize_entry("expression", &attempt.to_string())?;
        attempt.rule().map_or(Ok(()), |rule| map.serialize_entry("rule", rule.name()))?;
        map.serialize_entry("grammar_file", attempt.expr().source().name())?;
        map.serialize_entry("grammar_span", &pair(attempt.expr().span()))?;
        map.serialize_entry("span", &pair(attempt.span()))?;
        let outcome =
            attempt.outcome().map_or("open", |is_match| if is_match { "match" } else { "fail" });
        map.serialize_entry("outcome", outcome)?;
        attempt.growth_step().map_or(Ok(()), |step| map.serialize_entry("growth_step", &step))?;
        for (key, is_set) in [("reused", attempt.is_reused()), ("skipping", attempt.is_skipping())]
        {
            if is_set {
                map.serialize_entry(key, &true)?;
            }
        }
        map.serialize_entry("children", &Sequence(self.children()))?;
        map.end()
    }
}

/// A map with `ok`, `diagnostics`, and `rules`.
impl Serialize for Profile {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        add_result(&mut map, self.error())?;
        map.serialize_entry("rules", self.rules())?;
        map.end()
    }
}

/// A map with `rule`, `steps`, `attempts`, `failures` and `repeats`.
impl Serialize for RuleProfile {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(5))?;
        map.serialize_entry("rule", self.name())?;
        map.serialize_entry("steps", &self.steps())?;
        map.serialize_entry("attempts", &self.attempts())?;
        map.serialize_entry("failures", &self.failures())?;
        map.serialize_entry("repeats", &self.repeats())?;
        map.end()
    }
}

fn add_result<M: SerializeMap>(map: &mut M, error: Option<&MatchError>) -> Result<(), M::Error> {
    map.serialize_entry("ok", &error.is_none())?;
    map.serialize_entry("diagnostics", error.map(MatchError::diagnostic).as_slice())
}

struct Sequence<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Sequence<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        guarded(|| serializer.collect_seq(self.0.clone()))
    }
}
