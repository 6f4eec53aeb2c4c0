//! Writes a JSON Graph: the root under its key, and a table that references name by path.

use std::rc::Rc;

use super::state::Export;
use crate::describe::Form;
use crate::document::arena::Node;
use crate::document::falcor::list_items;
use crate::document::value::{NodeId, Value};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::marshal::{self, Elements, Marshal, WriteRequest, Writer};
use crate::wire::Hints;
use crate::wire::dialect::{ReferenceStyle, falcor};

fn sentinel(kind: &str, writer: &mut Writer<'_>, value: impl Fn(&mut Writer<'_>) -> Result<()>) -> Result<()> {
    writer.members(None, Hints::NONE, &mut |out| {
        out.push(falcor::SENTINEL, |writer| writer.text(kind))?;
        out.push(falcor::VALUE, &value)
    })
}

pub(super) fn atom(writer: &mut Writer<'_>, value: impl Fn(&mut Writer<'_>) -> Result<()>) -> Result<()> {
    sentinel(falcor::ATOM, writer, value)
}

pub(super) fn reference(place: u32, writer: &mut Writer<'_>) -> Result<()> {
    sentinel(falcor::REFERENCE, writer, |writer| (falcor::TABLE, place).marshal(writer))
}

impl Export {
    pub(super) fn graph(self: &Rc<Self>, writer: &mut Writer<'_>) -> Result<()> {
        let (settings, root) = (writer.settings(), self.document.root);
        let root_key = &*settings.peer.root_key;
        if root_key.is_empty() || root_key == falcor::TABLE || (self.rules.keys.reserved)(root_key) {
            return Err(Error::new(
                ErrorKind::InvalidOptions,
                format_args!("{} cannot be the root's key; choose another Options::root_key", quoted(root_key)),
            ));
        }
        if self.places.get().is_none() {
            // An error found here has a path from the root, and not one into the table.
            let nowhere = &mut std::io::sink();
            let order = WriteRequest { output: Some(nowhere), ..WriteRequest::new(settings, self.description()) };
            marshal::document(order, &|writer| self.value(root, writer))?;
        }
        let table: Vec<_> = self
            .document
            .nodes()
            .filter(|&node| {
                self.is_pointer(node) && self.form(node) != Form::Null && (node != root || self.is_shared(root))
            })
            .collect();
        self.places.get_or_init(|| table.iter().copied().zip(1..).collect());
        let graph = |writer: &mut Writer<'_>| {
            writer.members(None, Hints::NONE, &mut |out| {
                out.push(root_key, |writer| self.value(root, writer))?;
                if table.is_empty() { Ok(()) } else { out.push(falcor::TABLE, |writer| self.table(&table, writer)) }
            })
        };
        if !settings.peer.envelope {
            return graph(writer);
        }
        writer.members(None, Hints::NONE, &mut |out| {
            out.push(falcor::ENVELOPE_GRAPH, graph)?;
            out.push(falcor::ENVELOPE_PATHS, |writer| {
                writer.array(None, Hints::NONE, &mut |paths| self.leaf_paths(root_key, &table, paths))
            })
        })
    }

    pub(super) fn unloaded(&self, path: NodeId, writer: &mut Writer<'_>) -> Result<()> {
        if self.rules.references.style != ReferenceStyle::Path {
            return writer.null();
        }
        sentinel(falcor::REFERENCE, writer, |writer| {
            writer.array(None, Hints::NONE, &mut |keys| {
                self.node(path)
                    .value
                    .children()
                    .try_for_each(|key| keys.push(|writer| self.scalar(self.node(key), writer)))
            })
        })
    }

    pub(super) fn place(&self, node: NodeId) -> Option<u32> {
        self.places.get()?.get(&node).copied()
    }

    fn table(self: &Rc<Self>, table: &[NodeId], writer: &mut Writer<'_>) -> Result<()> {
        writer.members(None, Hints::NONE, &mut |out| {
            (1..)
                .zip(table)
                .try_for_each(|(place, &node): (u32, _)| out.push(&place.to_string(), |writer| self.body(node, writer)))
        })
    }

    pub(super) fn indexed_list(self: &Rc<Self>, items: &[NodeId], writer: &mut Writer<'_>) -> Result<()> {
        writer.members(None, Hints::NONE, &mut |out| {
            for (index, &item) in items.iter().enumerate() {
                out.push_index(index, |writer| self.value(item, writer))?;
            }
            out.push(falcor::LENGTH, |writer| writer.integer(items.len()))
        })
    }

    pub(super) fn check_not_list_like(&self, node: &Node, type_name: Option<&str>) -> Result<()> {
        match &node.value {
            Value::Object(members)
                if self.rules.references.style == ReferenceStyle::Path
                    && type_name.is_none()
                    && list_items(&self.document.arena, members).is_some() =>
            {
                Err(self.rules.cannot(
                    "an object whose `length` counts its other keys, which it takes for a list",
                    "rename that key",
                ))
            }
            _ => Ok(()),
        }
    }

    /// An envelope lists the path of every leaf, since a model takes only what is listed.
    fn leaf_paths(&self, root_key: &str, table: &[NodeId], paths: &mut Elements<'_, '_>) -> Result<()> {
        let entries = (1..)
            .zip(table)
            .map(|(place, &node): (u32, _)| (vec![falcor::TABLE.to_owned(), place.to_string()], Some(node), true));
        let mut waiting: Vec<_> =
            [(vec![root_key.to_owned()], Some(self.document.root), false)].into_iter().chain(entries).collect();
        waiting.reverse();
        while let Some((path, node, is_entry)) = waiting.pop() {
            let is_reference = |node: &NodeId| !is_entry && self.place(*node).is_some();
            let Some(members) = node.filter(|node| !is_reference(node)).and_then(|node| self.branch_members(node))
            else {
                paths.push(|writer| path.marshal(writer))?;
                continue;
            };
            waiting
                .extend(members.into_iter().rev().map(|(key, member)| ([&path[..], &[key]].concat(), member, false)));
        }
        Ok(())
    }

    /// The keys of a branch, each with its node unless it is one that we add.
    fn branch_members(&self, id: NodeId) -> Option<Vec<(String, Option<NodeId>)>> {
        let node = self.node(self.without_custom_type(id));
        let mut members: Vec<_> = match &node.value {
            _ if node.hints.contains(Hints::FAILURE) => return None,
            Value::List(items) => {
                let indexed = items.iter().enumerate().map(|(index, &item)| (index.to_string(), Some(item)));
                return Some(indexed.chain([(falcor::LENGTH.to_owned(), None)]).collect());
            }
            Value::Object(members) => members.iter().map(|(key, member)| (key.to_string(), Some(*member))).collect(),
            Value::Map(pairs) => pairs
                .iter()
                .filter_map(|&(key, value)| Some((self.node(key).value.as_key()?.to_owned(), Some(value))))
                .collect(),
            Value::Boxed(content) if node.type_name.is_some() => {
                vec![(crate::wire::dialect::json_io::BOXED_VALUE.to_owned(), Some(*content))]
            }
            Value::Boxed(content) if node.hints.contains(Hints::POINTER) || self.place(*content).is_none() => {
                return self.branch_members(*content);
            }
            _ => return None,
        };
        members.extend(node.type_name.as_ref().map(|_| (self.rules.markers[0].0.to_owned(), None)));
        Some(members)
    }
}
