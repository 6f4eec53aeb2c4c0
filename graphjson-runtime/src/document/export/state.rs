//! The state of one export, and the questions that the other files ask about a node.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use crate::describe::Form;
use crate::document::arena::Node;
use crate::document::graph::Document;
use crate::document::node_set::NodeSet;
use crate::document::value::{NodeId, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::dialect::{ReferenceStyle, Rules};
use crate::wire::source::LONGEST_INDIRECTION;
use crate::wire::{Hints, Settings};

/// A document that is ready to be written in one dialect.
pub(crate) struct Export {
    pub(super) document: Document,
    pub(super) rules: &'static Rules,
    /// The nodes that are held in more than one place, where being the root counts as one place. If this is `None`, the
    /// arena's `shared_nodes` has the answer.
    pub(super) shared: Option<NodeSet>,
    /// The document is a field, the dialect writes a reference as a bare id, and no `reference_keys` are set. A
    /// reference inside the field would then be read back as a number or a string.
    pub(super) bare_ids_look_like_data: bool,
    /// For Falcor: the key of each node that is in the table, counting from 1. It is unset until the table is built.
    pub(super) table_keys: OnceCell<HashMap<NodeId, u32>>,
    /// What has been written so far. Only [`Self::restrict`] sets this.
    pub(super) shown: Option<RefCell<Shown>>,
}

/// The parts of a document that a view let through.
#[derive(Default)]
pub(super) struct Shown {
    /// Each container, and whether its type name is shown.
    pub(super) containers: HashMap<NodeId, bool>,
    /// Each member or entry, by its container and its position there.
    pub(super) members: HashSet<(NodeId, usize)>,
}

impl Export {
    /// Prepares to write `document` as a text of its own.
    pub(crate) fn new(document: Document, settings: &Settings) -> Result<Rc<Self>> {
        Self::by_walking(document, settings, false).map(Rc::new)
    }

    /// Finds the shared nodes by walking from the root. Fails if a `NodeId` is out of range.
    pub(super) fn by_walking(document: Document, settings: &Settings, bare_ids_look_like_data: bool) -> Result<Self> {
        let rules = settings.rules;
        let mut held = NodeSet::default();
        let mut shared = NodeSet::default();
        let mut waiting = vec![document.root];
        while let Some(node) = waiting.pop() {
            if node.index() >= document.arena.len() {
                let message = "this document holds a NodeId of another document; add the value to this one";
                return Err(Error::new(ErrorKind::InvalidValue, message));
            }
            if held.insert(node) {
                waiting.extend(document.value(node).children());
            } else {
                shared.insert(node);
            }
        }

        Ok(Self {
            document,
            rules,
            shared: Some(shared),
            bare_ids_look_like_data,
            table_keys: OnceCell::new(),
            shown: None,
        })
    }

    /// Prepares to write `document` as a part of a typed value. Many such documents may reach the same nodes, so this
    /// avoids walking them where the arena can say which nodes are shared.
    pub(crate) fn for_field(document: Document, settings: &Settings) -> Result<Rc<Self>> {
        let bare_ids_look_like_data =
            settings.rules.references.style == ReferenceStyle::BareId && settings.peer.reference_keys.is_none();
        if document.root.index() >= document.arena.len() || document.arena.shared_nodes().is_none() {
            return Self::by_walking(document, settings, bare_ids_look_like_data).map(Rc::new);
        }

        Ok(Rc::new(Self {
            document,
            rules: settings.rules,
            shared: None,
            bare_ids_look_like_data,
            table_keys: OnceCell::new(),
            shown: None,
        }))
    }

    pub(super) fn is_shared(&self, node: NodeId) -> bool {
        match &self.shared {
            Some(shared) => shared.contains(node),
            None => self
                .document
                .arena
                .shared_nodes()
                .is_some_and(|shared_nodes| shared_nodes.is_shared(node, self.document.root)),
        }
    }

    pub(super) fn node(&self, node: NodeId) -> &Node {
        &self.document.arena[node]
    }

    /// The content of `node`, if `node` is an EJSON custom type and the dialect has no custom types. Otherwise, or if
    /// the content is shared, `node` itself.
    pub(super) fn without_custom_type(&self, node: NodeId) -> NodeId {
        match self.node(node) {
            Node { value: Value::Boxed(content), hints, .. }
                if hints.contains(Hints::CUSTOM) && !self.rules.values.special_objects && !self.is_shared(*content) =>
            {
                *content
            }
            _ => node,
        }
    }

    /// The JSON form in which the node is written. Scalars and Falcor's failures all count as `Form::Null`.
    pub(super) fn form(&self, id: NodeId) -> Form {
        // A wrapper without a type name has the form of its content.
        let inside = |node: &&Node| match node.value {
            Value::Boxed(content) if node.type_name.is_none() => Some(self.node(self.without_custom_type(content))),
            _ => None,
        };
        let outer = self.node(self.without_custom_type(id));
        let node = std::iter::successors(Some(outer), inside).take(LONGEST_INDIRECTION).last().unwrap_or(outer);
        match node.value {
            _ if node.hints.contains(Hints::FAILURE) => Form::Null,
            Value::List(_) => Form::Sequence,
            Value::Object(_) if !node.hints.contains(Hints::MAP) => Form::Record,
            Value::Object(_) | Value::Map(_) => Form::Map,
            Value::Boxed(_) if node.type_name.is_some() => Form::Record,
            _ => Form::Null,
        }
    }

    /// Whether the node is written as the target of a pointer, and so may get an id.
    pub(super) fn is_pointer(&self, id: NodeId) -> bool {
        self.is_shared(id) || self.node(id).hints.contains(Hints::POINTER)
    }
}
