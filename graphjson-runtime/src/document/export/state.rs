//! Hands a [`Document`] to the writer, as a typed value would hand itself.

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

pub(crate) struct Export {
    pub(super) document: Document,
    pub(super) rules: &'static Rules,
    /// The nodes held in more than one place, of which being the root is one. `None` leaves it to
    /// the arena's census.
    pub(super) shared: Option<NodeSet>,
    /// A reader of its text would take its bare ids for data.
    pub(super) hides_references: bool,
    /// For references by path: the place of each node in the table, from 1.
    pub(super) places: OnceCell<HashMap<NodeId, u32>>,
    /// Only for [`Self::restrict`].
    pub(super) shown: Option<RefCell<Shown>>,
}

/// What the writer has written so far.
#[derive(Default)]
pub(super) struct Shown {
    /// Each container, and whether its type name is shown.
    pub(super) containers: HashMap<NodeId, bool>,
    /// Each member or entry, by its container and its position there.
    pub(super) members: HashSet<(NodeId, usize)>,
}

impl Export {
    pub(crate) fn new(document: Document, settings: &Settings) -> Result<Rc<Self>> {
        Self::walked(document, settings, false).map(Rc::new)
    }

    pub(super) fn walked(document: Document, settings: &Settings, hides_references: bool) -> Result<Self> {
        let rules = settings.rules;
        let (mut held, mut shared) = (NodeSet::default(), NodeSet::default());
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

        Ok(Self { document, rules, shared: Some(shared), hides_references, places: OnceCell::new(), shown: None })
    }

    /// For a document inside another value. Many such may reach the same nodes, so it does not walk them.
    pub(crate) fn part(document: Document, settings: &Settings) -> Result<Rc<Self>> {
        let hides_references =
            settings.rules.references.style == ReferenceStyle::BareId && settings.peer.reference_keys.is_none();
        if document.root.index() >= document.arena.len() || document.arena.census().is_none() {
            return Self::walked(document, settings, hides_references).map(Rc::new);
        }

        Ok(Rc::new(Self {
            document,
            rules: settings.rules,
            shared: None,
            hides_references,
            places: OnceCell::new(),
            shown: None,
        }))
    }

    pub(super) fn is_shared(&self, node: NodeId) -> bool {
        match &self.shared {
            Some(shared) => shared.contains(node),
            None => self.document.arena.census().is_some_and(|census| census.is_shared(node, self.document.root)),
        }
    }

    pub(super) fn node(&self, node: NodeId) -> &Node {
        &self.document.arena[node]
    }

    /// A dialect without custom types writes their content alone.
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

    pub(super) fn form(&self, id: NodeId) -> Form {
        // A pointer to a pointer is spelled as the inner one's target.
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

    pub(super) fn is_pointer(&self, id: NodeId) -> bool {
        self.is_shared(id) || self.node(id).hints.contains(Hints::POINTER)
    }
}
