//! From a [`Document`] to text in any dialect. Layout and ids are the writer's; this decides which
//! values have identity, and refuses what the dialect cannot hold.

mod containers;
mod graph_paths;
mod scalars;

use std::cell::{Cell, OnceCell, RefCell};
use std::fmt::Display;
use std::rc::Rc;

use foldhash::HashMap;

use super::{Document, Node, NodeId, NodeSet, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::marshal::{Handle, Owners, Writer};
use crate::wire::dialect::{Identity, ReferenceStyle, Rules, TypeNames, TypeStyle};
use crate::wire::{Hints, Layout, Settings};

pub(crate) struct Export {
    document: Document,
    rules: &'static Rules,
    /// The nodes held in more than one place, of which being the root is one. `None` leaves it to
    /// the arena's census.
    shared: Option<NodeSet>,
    /// The shared values being written as copies, since the last one with identity.
    copying: RefCell<Vec<NodeId>>,
    /// Roughly how much text there would be without copies, and how much there is so far.
    size: usize,
    written: Cell<usize>,
    /// For references by path: the place of each node in the table, from 1.
    places: OnceCell<HashMap<NodeId, u32>>,
}

#[derive(Clone)]
struct NodeHandle(Rc<Export>, NodeId);

impl NodeHandle {
    /// Without its id, a pointer to `None` reads as `None` wherever a `Some` or a `Weak` holds it,
    /// and only the Rust type knows whether one does.
    fn needs_id(&self) -> bool {
        let (export, node) = (&self.0, self.0.node(self.1));
        let inside = |node: &&Node| match node.value {
            Value::Boxed(content) if node.type_name.is_none() && !export.has_identity(content) => {
                Some(export.node(content))
            }
            _ => None,
        };
        export.rules.native
            && node.had_id
            && std::iter::successors(Some(node), inside).any(|node| node.value == Value::Null)
    }
}

impl Handle for NodeHandle {
    fn address(&self) -> usize {
        self.0.document.arena.address(self.1)
    }

    fn owners(&self) -> Owners {
        match self {
            _ if self.needs_id() => Owners::Pinned,
            Self(export, node) if export.is_shared(*node) => Owners::LikelyMany,
            _ => Owners::LikelyOne,
        }
    }

    fn write_target(&self, writer: &mut Writer<'_>) -> Result<()> {
        let outer = self.0.copying.take();
        let written = self.0.body(self.1, writer);
        self.0.copying.replace(outer);
        written
    }
}

impl Export {
    pub(crate) fn new(document: Document, settings: &Settings) -> Result<Rc<Self>> {
        let rules = settings.rules;
        if settings.layout == Some(Layout::BreadthFirst) && !rules.references.forward {
            let message = format_args!(
                "{} cannot follow a reference that comes before its object; use Layout::DepthFirst",
                rules.peer
            );
            return Err(Error::new(ErrorKind::Inexpressible, message));
        }
        let (mut held, mut shared, mut size) = (NodeSet::default(), NodeSet::default(), 0);
        let mut waiting = vec![document.root];
        while let Some(node) = waiting.pop() {
            if node.index() >= document.arena.len() {
                let message = "this document holds a NodeId of another document; add the value to this one";
                return Err(Error::new(ErrorKind::InvalidValue, message));
            }
            if held.insert(node) {
                size += weight(document.value(node));
                waiting.extend(document.value(node).children());
            } else {
                shared.insert(node);
            }
        }
        let (copying, written, places) = Default::default();
        Ok(Rc::new(Self { document, rules, shared: Some(shared), copying, size, written, places }))
    }

    /// For a document inside another value. Many such may reach the same nodes, so it does not walk them.
    pub(crate) fn part(document: Document, settings: &Settings) -> Result<Rc<Self>> {
        // The census also counts places that the root does not reach, which only a copy would show.
        let makes_no_copies = settings.rules.native;
        if !makes_no_copies || document.root.index() >= document.arena.len() || document.arena.census().is_none() {
            return Self::new(document, settings);
        }
        let (copying, written, places) = Default::default();
        Ok(Rc::new(Self { document, rules: settings.rules, shared: None, copying, size: usize::MAX, written, places }))
    }

    fn is_shared(&self, node: NodeId) -> bool {
        match &self.shared {
            Some(shared) => shared.contains(node),
            None => self.document.arena.census().is_some_and(|census| census.is_shared(node, self.document.root)),
        }
    }

    pub(crate) fn write(self: &Rc<Self>, writer: &mut Writer<'_>) -> Result<()> {
        if self.rules.references.style == ReferenceStyle::Path {
            return self.graph(writer);
        }
        self.write_root(writer)
    }

    fn write_root(self: &Rc<Self>, writer: &mut Writer<'_>) -> Result<()> {
        self.written.set(0);
        self.copying.take();
        self.value(self.document.root, writer)
    }

    fn node(&self, node: NodeId) -> &Node {
        &self.document.arena[node]
    }

    /// A dialect without custom types writes their content alone.
    fn without_custom_type(&self, node: NodeId) -> NodeId {
        match self.node(node) {
            Node { value: Value::Boxed(content), hints, .. }
                if hints.has(Hints::CUSTOM) && !self.rules.values.special_objects && !self.is_shared(*content) =>
            {
                *content
            }
            _ => node,
        }
    }

    fn has_identity(&self, id: NodeId) -> bool {
        let (node, identities) = (self.node(self.without_custom_type(id)), &self.rules.identity);
        let identity = match node.value {
            _ if node.hints.has(Hints::FAILURE) => identities.scalars,
            Value::List(_) => identities.lists,
            Value::Object(_) if !node.hints.has(Hints::MAP) => identities.records,
            Value::Object(_) | Value::Map(_) => identities.maps,
            Value::Boxed(_) if node.type_name.is_some() => identities.records,
            _ => identities.scalars,
        };
        match identity {
            Identity::Never => false,
            Identity::WhenShared => self.is_shared(id),
            Identity::BehindPointer => self.is_shared(id) || self.node(id).hints.has(Hints::POINTER),
            Identity::Always => true,
        }
    }

    fn value(self: &Rc<Self>, node: NodeId, writer: &mut Writer<'_>) -> Result<()> {
        match self.place(node) {
            Some(place) => graph_paths::reference(place, writer),
            None if self.places.get().is_none() && self.has_identity(node) => {
                writer.pointer(&NodeHandle(self.clone(), node))
            }
            _ if self.is_shared(node) => self.copy(node, writer),
            _ => self.body(node, writer),
        }
    }

    fn copy(self: &Rc<Self>, node: NodeId, writer: &mut Writer<'_>) -> Result<()> {
        let allowed = writer.settings().peer.allow_copies;
        let reaches_itself = || {
            self.document
                .reachable_from(node)
                .into_iter()
                .any(|other| self.document.value(other).children().any(|child| child == node))
        };
        let what = match self.document.value(node) {
            Value::List(_) => "list",
            scalar if scalar.is_scalar() => "value",
            _ => "object",
        };
        if self.copying.borrow().contains(&node)
            || !allowed && self.rules.identity.records == Identity::Never && reaches_itself()
        {
            return Err(self.cannot(
                format_args!("a cycle through this {what}"),
                "cut it with Options::exclude, or use a dialect with references",
            ));
        }
        if !allowed {
            return Err(self.cannot(
                format_args!("that this {what} is shared"),
                "accept copies with Options::allow_copies, or use another dialect",
            ));
        }
        self.copying.borrow_mut().push(node);
        self.body(node, writer)?;
        self.copying.borrow_mut().pop();
        Ok(())
    }

    fn body(self: &Rc<Self>, id: NodeId, writer: &mut Writer<'_>) -> Result<()> {
        let (outer, id) = (self.node(id), self.without_custom_type(id));
        let node = self.node(id);
        // A custom type that came from text may have no other name.
        let inherited = outer
            .type_name
            .as_deref()
            .filter(|_| matches!(node.value, Value::Object(_)) && !node.hints.has(Hints::RECORD));
        self.body_named(id, node.type_name.as_deref().or(inherited), writer)
    }

    fn body_named(self: &Rc<Self>, id: NodeId, type_name: Option<&str>, writer: &mut Writer<'_>) -> Result<()> {
        let (node, settings) = (self.node(id), writer.settings());
        if settings.peer.allow_copies {
            self.written.set(self.written.get() + weight(&node.value));
            if self.written.get().saturating_sub(self.size) > settings.limits.copied_bytes {
                return Err(settings.limits.copies_error());
            }
        }
        if node.value.is_scalar() {
            return self.scalar(node, writer);
        }
        let is_named = settings.type_names != TypeNames::Never || node.hints.has(Hints::CUSTOM);
        let Some(own) = type_name.filter(|_| is_named) else { return self.container(id, None, writer) };
        let name = settings.renames.outgoing(own);
        let assembly =
            || settings.peer.assembly.as_deref().or(self.document.arena.assemblies.get(own).map(AsRef::as_ref));
        match self.rules.types.style {
            _ if self.rules.values.special_objects && node.hints.has(Hints::CUSTOM) => self.custom(id, &name, writer),
            TypeStyle::Wrapper => self.custom(id, &name, writer),
            TypeStyle::AssemblyQualified if let Some(assembly) = assembly() => {
                self.container(id, Some(&format!("{name}, {assembly}")), writer)
            }
            _ => self.container(id, Some(&name), writer),
        }
    }

    #[cold]
    fn cannot(&self, what: impl Display, remedy: &str) -> Error {
        Error::new(ErrorKind::Inexpressible, format_args!("{} cannot express {what}; {remedy}", self.rules.peer))
    }
}

fn weight(value: &Value) -> usize {
    8 + match value {
        Value::String(text) => text.len(),
        Value::Number(number) => number.as_str().len(),
        Value::Bytes(bytes) => bytes.len(),
        Value::Object(members) => members.iter().map(|(key, _)| key.len() + 8).sum(),
        Value::List(items) => items.len() * 8,
        Value::Map(pairs) => pairs.len() * 16,
        _ => 0,
    }
}
