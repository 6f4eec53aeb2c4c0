//! Writes the nodes that hold other nodes: lists, objects, maps and [`Value::Boxed`] wrappers.

use std::rc::Rc;

use super::state::Export;
use crate::document::arena::Node;
use crate::document::value::{NodeId, Value};
use crate::error::Result;
use crate::marshal::{Pairs, Role, Writer};
use crate::wire::dialect::{KeyEscape, ReferenceStyle};
use crate::wire::{Hints, Settings};

impl Export {
    pub(super) fn container(
        self: &Rc<Self>,
        id: NodeId,
        type_name: Option<&str>,
        writer: &mut Writer<'_>,
    ) -> Result<()> {
        let node = self.node(id);
        let hints = node.hints;
        self.note_container(id, writer);
        match &node.value {
            Value::List(items) if self.rules.references.style == ReferenceStyle::Path => {
                self.indexed_list(items, writer)
            }
            Value::List(items) => {
                // Only a dialect with an `@items` wrapper can name the type of a list.
                let type_name = type_name.filter(|_| self.rules.keys.escape == KeyEscape::Arrays);
                writer.array(type_name, hints, &mut |elements| {
                    for &item in items {
                        elements.push(|writer| self.value(item, writer))?;
                    }
                    Ok(())
                })
            }
            Value::Object(members) => {
                self.check_not_list_like(node, type_name)?;
                let keys = members.iter().map(|(key, _)| (&**key).into()).zip(0..).collect();
                writer.keyed(type_name, hints, keys, &|writer, number| {
                    self.member((id, number), members[number].1, writer)
                })
            }
            Value::Map(pairs) => self.map(id, pairs, type_name, writer),
            Value::Boxed(content) => self.boxed(hints, *content, type_name, writer),
            _ => self.scalar(node, writer),
        }
    }

    /// Writes an EJSON custom type: `{"$type":…,"$value":…}`.
    pub(super) fn custom(self: &Rc<Self>, id: NodeId, name: &str, writer: &mut Writer<'_>) -> Result<()> {
        writer.custom_as(name, &mut |writer| match self.node(id) {
            // `$type` already names the struct, so the struct's own type name is left out.
            Node { value: Value::Boxed(content), hints, .. }
                if hints.contains(Hints::CUSTOM) && self.is_owned_struct(*content) =>
            {
                self.body_named(*content, None, writer)
            }
            Node { value: Value::Boxed(content), .. } => self.value(*content, writer),
            _ => self.container(id, None, writer),
        })
    }

    fn is_owned_struct(&self, id: NodeId) -> bool {
        let hints = self.node(id).hints;
        hints.contains(Hints::RECORD) && !hints.intersects(Hints::VARIANT | Hints::POINTER) && !self.is_shared(id)
    }

    fn map(
        self: &Rc<Self>,
        id: NodeId,
        pairs: &[(NodeId, NodeId)],
        type_name: Option<&str>,
        writer: &mut Writer<'_>,
    ) -> Result<()> {
        let hints = self.node(id).hints;
        if self.rules.keys.escape == KeyEscape::Arrays {
            return writer.pairs(type_name, hints | Hints::MAP, &NodePairs { export: self, id, pairs });
        }
        let mut keys = Vec::with_capacity(pairs.len());
        for (number, &(key, _)) in pairs.iter().enumerate() {
            let text = writer.key_text(&mut |writer| self.value(key, writer))?;
            keys.push((text.into(), number));
        }
        writer.keyed(type_name, hints | Hints::MAP, keys, &|writer, number| self.value(pairs[number].1, writer))
    }

    fn boxed(
        self: &Rc<Self>,
        hints: Hints,
        content: NodeId,
        type_name: Option<&str>,
        writer: &mut Writer<'_>,
    ) -> Result<()> {
        let write = &mut |writer: &mut Writer<'_>| self.value(content, writer);
        writer.nested(|writer| match type_name {
            // Without the `RECORD` hint, importing captured text would unwrap a scalar content.
            Some(_) => writer.boxed(type_name, hints | Hints::RECORD.when(!hints.contains(Hints::CUSTOM)), write),
            // In Falcor's table, a pointer to a pointer is written as the inner pointer's target.
            None if hints.contains(Hints::POINTER) && self.table_keys.get().is_some() => self.body(content, writer),
            None if hints.intersects(Hints::POINTER | Hints::RECORD | Hints::CUSTOM) => write(writer),
            // A wrapper with no name and none of those hints stands for a `Some`.
            None => writer.optional(Some(()), |(), writer| write(writer)),
        })
    }
}

/// Presents the entries of the map `id` to the writer.
struct NodePairs<'p> {
    export: &'p Rc<Export>,
    id: NodeId,
    pairs: &'p [(NodeId, NodeId)],
}

impl Pairs for NodePairs<'_> {
    fn count(&self) -> usize {
        self.pairs.len()
    }

    fn key(&self, number: usize, writer: &mut Writer<'_>) -> Result<()> {
        self.export.value(self.pairs[number].0, writer)
    }

    fn item(&self, number: usize, writer: &mut Writer<'_>) -> Result<()> {
        self.export.member((self.id, number), self.pairs[number].1, writer)
    }

    fn path_step(&self, number: usize, _: &Settings) -> Option<(String, Role)> {
        let document = &self.export.document;
        let key = self.pairs[number].0;
        let scalar = document.unboxed(key);
        let text = document.value(scalar).as_key()?.to_owned();
        let role = if scalar == key { Role::Entry } else { Role::OptionalKey };
        Some((text, role))
    }
}
