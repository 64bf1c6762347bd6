//! A tree as data.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Node, NodeKind, Tree};
use crate::stack::guarded;

impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.root().serialize(serializer)
    }
}

/// A map with `kind` and `span`; `rule` and `case` for a rule; `label` for a labelled child;
/// `missing` for a missing node; and `text` for a terminal or else `children`.
impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Labelled(*self, None).serialize(serializer)
    }
}

struct Labelled<'t>(Node<'t>, Option<&'t str>);

struct ChildrenOf<'t>(Node<'t>);

impl Serialize for Labelled<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Labelled(node, label) = *self;
        let names = [("rule", node.rule_name()), ("case", node.case_name()), ("label", label)];
        let present = names.iter().filter_map(|&(key, name)| Some((key, name?)));
        let mut map = serializer
            .serialize_map(Some(3 + present.clone().count() + usize::from(node.is_missing())))?;
        map.serialize_entry("kind", node.kind().name())?;
        for (key, name) in present {
            map.serialize_entry(key, name)?;
        }
        map.serialize_entry("span", &[node.span().start(), node.span().end()])?;
        if node.is_missing() {
            map.serialize_entry("missing", &true)?;
        }
        match node.kind() {
            NodeKind::Terminal => map.serialize_entry("text", node.text())?,
            _ => map.serialize_entry("children", &ChildrenOf(node))?,
        }
        map.end()
    }
}

impl Serialize for ChildrenOf<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let children = self.0.children().enumerate();
        let labelled = children.map(|(index, child)| Labelled(child, self.0.child_label(index)));
        guarded(|| serializer.collect_seq(labelled))
    }
}
