//! Writes a document as a Falcor JSON Graph.
//!
//! Falcor has no ids: a reference is the path of its target. So the root goes under a key of its own, and the objects
//! behind pointers go into a table. This is a root whose members `a` and `b` share one object:
//!
//! ```text
//! {"root":{"a":{"$type":"ref","value":["objectsById",1]},"b":{"$type":"ref","value":["objectsById",1]}},
//!  "objectsById":{"1":{"name":"Ann"}}}
//! ```
//!
//! In Falcor's terms, an object with `$type` is a *sentinel*: a reference, an error, or an *atom*, which wraps a value
//! that paths do not enter. Any other object is a *branch*. Sentinels and scalars are *leaves*.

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

pub(super) fn reference(table_key: u32, writer: &mut Writer<'_>) -> Result<()> {
    sentinel(falcor::REFERENCE, writer, |writer| (falcor::TABLE, table_key).marshal(writer))
}

impl Export {
    /// Writes the root and the table, inside an envelope if the options ask for one.
    pub(super) fn falcor_graph(self: &Rc<Self>, writer: &mut Writer<'_>) -> Result<()> {
        let settings = writer.settings();
        let root = self.document.root;
        let root_key = &*settings.peer.root_key;
        if root_key.is_empty() || root_key == falcor::TABLE || (self.rules.keys.reserved)(root_key) {
            return Err(Error::new(
                ErrorKind::InvalidOptions,
                format_args!("{} cannot be the root's key; choose another Options::root_key", quoted(root_key)),
            ));
        }
        if self.table_keys.get().is_none() {
            // Write once without the table and discard the text. An error found this way has a path from the root,
            // which helps the user more than a path into the table.
            let discard = &mut std::io::sink();
            let request = WriteRequest { output: Some(discard), ..WriteRequest::new(settings, self.description()) };
            marshal::document(request, &|writer| self.value(root, writer))?;
        }
        // Falcor does not follow a reference to a leaf, so only branches go into the table.
        let table: Vec<_> = self
            .document
            .nodes()
            .filter(|&node| {
                self.is_pointer(node) && self.form(node) != Form::Null && (node != root || self.is_shared(root))
            })
            .collect();
        self.table_keys.get_or_init(|| table.iter().copied().zip(1..).collect());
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

    /// Writes a reference to something that is not loaded. Any dialect but Falcor's gets `null`.
    pub(super) fn unloaded(&self, path: NodeId, writer: &mut Writer<'_>) -> Result<()> {
        if self.rules.references.style != ReferenceStyle::Path {
            return writer.null();
        }
        sentinel(falcor::REFERENCE, writer, |writer| {
            writer.array(None, Hints::NONE, &mut |keys| {
                for key in self.node(path).value.children() {
                    keys.push(|writer| self.scalar(self.node(key), writer))?;
                }
                Ok(())
            })
        })
    }

    /// The key of `node` in the table, if there is a table and the node is in it.
    pub(super) fn table_key(&self, node: NodeId) -> Option<u32> {
        self.table_keys.get()?.get(&node).copied()
    }

    fn table(self: &Rc<Self>, table: &[NodeId], writer: &mut Writer<'_>) -> Result<()> {
        writer.members(None, Hints::NONE, &mut |out| {
            for (key, &node) in (1u32..).zip(table) {
                out.push(&key.to_string(), |writer| self.body(node, writer))?;
            }
            Ok(())
        })
    }

    /// Writes a list as Falcor does: `{"0":a,"1":b,"length":2}`.
    pub(super) fn indexed_list(self: &Rc<Self>, items: &[NodeId], writer: &mut Writer<'_>) -> Result<()> {
        writer.members(None, Hints::NONE, &mut |out| {
            for (index, &item) in items.iter().enumerate() {
                out.push_index(index, |writer| self.value(item, writer))?;
            }
            out.push(falcor::LENGTH, |writer| writer.integer(items.len()))
        })
    }

    /// Fails if the dialect is Falcor's and `node` is an object that would be read back as a list.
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

    /// Writes the path of every leaf. An envelope needs them, because a Falcor model takes only the listed paths.
    fn leaf_paths(&self, root_key: &str, table: &[NodeId], paths: &mut Elements<'_, '_>) -> Result<()> {
        struct Pending {
            path: Vec<String>,
            /// `None` for a member that has no node, such as a list's `length`.
            node: Option<NodeId>,
            /// The path is the node's own entry in the table. Anywhere else, such a node is written as a reference.
            is_table_entry: bool,
        }

        let mut waiting =
            vec![Pending { path: vec![root_key.to_owned()], node: Some(self.document.root), is_table_entry: false }];
        for (key, &node) in (1u32..).zip(table) {
            let path = vec![falcor::TABLE.to_owned(), key.to_string()];
            waiting.push(Pending { path, node: Some(node), is_table_entry: true });
        }
        waiting.reverse();
        while let Some(Pending { path, node, is_table_entry }) = waiting.pop() {
            let members = match node {
                Some(node) if is_table_entry || self.table_key(node).is_none() => self.branch_members(node),
                _ => None,
            };
            let Some(members) = members else {
                paths.push(|writer| path.marshal(writer))?;
                continue;
            };
            for (key, member) in members.into_iter().rev() {
                waiting.push(Pending { path: [&path[..], &[key]].concat(), node: member, is_table_entry: false });
            }
        }
        Ok(())
    }

    /// The keys of the branch `id` with their nodes, or `None` if `id` is a leaf. The keys `length` and `@type`, which
    /// the export adds, have no node.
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
            Value::Boxed(content) if node.hints.contains(Hints::POINTER) || self.table_key(*content).is_none() => {
                return self.branch_members(*content);
            }
            _ => return None,
        };
        if node.type_name.is_some() {
            let (type_key, _) = self.rules.markers[0];
            members.push((type_key.to_owned(), None));
        }
        Some(members)
    }
}
