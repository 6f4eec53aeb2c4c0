//! The parser's state, its loop over JSON events, and its table of ids. Objects and arrays are built in `containers`.

use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::HashSet;

use crate::document::arena::{Arena, Node};
use crate::document::loss::Loss;
use crate::document::value::{NodeId, Number, Value};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::json::{Event, Events};
use crate::wire::dialect::{Marker, ReferenceStyle};
use crate::wire::{Hints, Id, IdMap, Settings, TopLevel};

pub(super) struct Parser<'a> {
    pub(super) events: Events<'a>,
    pub(super) settings: &'a Settings,
    pub(super) arena: Arena,
    /// The objects and arrays that have begun and not ended, outermost first.
    pub(super) open: Vec<Container<'a>>,
    /// The finished children of all open containers, each with its key if it is a member of an object.
    pub(super) children: Vec<(Option<Arc<str>>, NodeId)>,
    /// The keys and type names seen so far, so that each is stored once.
    pub(super) names: HashSet<Arc<str>>,
    /// The node of each id. The node is added at the id's first mention, and filled at its definition.
    pub(super) ids: IdMap<'a>,
    /// The nodes that have been referred to, and not defined yet.
    pub(super) undefined: HashSet<NodeId>,
    pub(super) forward_references: Vec<ForwardReference>,
    /// The offsets of the scalars that might be bare ids.
    pub(super) possible_references: Vec<usize>,
    /// The objects whose first key begins with `$`, with their offsets. They may stand for a date, bytes or the like.
    pub(super) specials: Vec<(NodeId, usize)>,
    pub(super) top_level: TopLevel<'a>,
    pub(super) faults: Vec<Error>,
    pub(super) losses: BTreeSet<Loss>,
    /// A key that follows a data member is data, even if it is spelled like a marker.
    pub(super) markers_lead: bool,
}

/// A reference to an id that had no definition yet.
pub(super) struct ForwardReference {
    pub(super) node: NodeId,
    /// The offset of the reference.
    pub(super) at: usize,
    /// The offset of the id inside the reference.
    pub(super) id_at: usize,
}

/// An object or array that has begun and not ended.
#[derive(Default)]
pub(super) struct Container<'a> {
    pub(super) is_object: bool,
    /// The offset of the opening bracket.
    pub(super) start: usize,
    /// The index in [`Parser::children`] at which this container's children begin.
    pub(super) first_child: usize,
    /// How many arrays are open inside the innermost open object, counting this container.
    pub(super) array_depth: usize,
    /// How many objects are open, counting this container.
    pub(super) object_depth: usize,
    /// The key of the value that is being read, if that value is a data member.
    pub(super) key: Option<Arc<str>>,
    /// The marker of the value that is being read, if that is `@value`, `@items` or `@keys`.
    pub(super) marker: Option<Marker>,
    /// This container stands where `reference_keys` says that references are, so scalars in it may be bare ids.
    pub(super) holds_references: bool,
    /// If the value that is being read is a number or a string, it is a bare id.
    pub(super) expects_reference: bool,

    // The values of the markers that have been read. `content` is the value of `@value`.
    pub(super) type_name: Option<Arc<str>>,
    pub(super) id: Option<(Id<'a>, NodeId)>,
    pub(super) reference: Option<NodeId>,
    pub(super) hints: Option<(Hints, i128)>,
    pub(super) content: Option<NodeId>,
    pub(super) items: Option<NodeId>,
    pub(super) keys: Option<NodeId>,
}

impl Container<'_> {
    pub(super) fn has(&self, marker: Marker) -> bool {
        match marker {
            Marker::Type => self.type_name.is_some(),
            Marker::Id => self.id.is_some(),
            Marker::Ref => self.reference.is_some(),
            Marker::Items => self.items.is_some(),
            Marker::Keys => self.keys.is_some(),
            Marker::Value => self.content.is_some(),
            Marker::Hints => self.hints.is_some(),
        }
    }
}

impl<'a> Parser<'a> {
    /// Parses the whole text, and returns its outermost value.
    pub(super) fn parse(&mut self) -> Result<NodeId> {
        while let Some(event) = self.events.next()? {
            if let Some(node) = self.event(event)?
                && let Some(top) = self.attach(node)
            {
                return self.events.cursor.finish().map(|()| top);
            }
        }
        unreachable!("the last event completes the top value")
    }

    /// Handles one event. Returns a node if the event completes a value.
    fn event(&mut self, event: Event<'a>) -> Result<Option<NodeId>> {
        let at = self.events.start;
        if matches!(event, Event::Number(_) | Event::String(_))
            && self.settings.rules.references.style == ReferenceStyle::BareId
        {
            if self.expects_reference() {
                let node = self.reference(Id::of(event, at)?, at, at);
                self.entry_ended(None, false);
                return Ok(Some(node));
            }
            if self.settings.peer.reference_keys.is_none() {
                self.possible_references.push(at);
            }
        }
        let value = match event {
            Event::OpenObject => return self.open_container(true).map(|()| None),
            Event::OpenArray => return self.open_container(false).map(|()| None),
            Event::Key(key) => return self.key(&key).map(|()| None),
            Event::CloseObject | Event::CloseArray => return self.close_container().map(Some),
            Event::Null => Value::Null,
            Event::Boolean(value) => Value::Boolean(value),
            Event::Number(number) => Value::Number(Number(number.text.into())),
            Event::String(text) => Value::String(text.into_owned()),
        };
        self.entry_ended(None, false);
        Ok(Some(self.arena.push(Node { value, offset: offset(at), ..Node::default() })))
    }

    pub(super) fn intern(&mut self, name: &str) -> Arc<str> {
        if let Some(known) = self.names.get(name) {
            return known.clone();
        }
        let name = Arc::<str>::from(name);
        self.names.insert(name.clone());
        name
    }

    /// Tells `top_level` that a value has ended, if that value is an entry of the top-level array. `wraps` says that
    /// the value has `@value` or `@items`.
    pub(super) fn entry_ended(&mut self, id: Option<&Id<'a>>, wraps: bool) {
        if matches!(&self.open[..], [top] if !top.is_object) {
            self.top_level.entry(id, wraps);
        }
    }

    /// The node that the reference at `at` leads to. If `id` is new, an empty node is reserved for its definition.
    pub(super) fn reference(&mut self, id: Id<'a>, at: usize, id_at: usize) -> NodeId {
        self.top_level.reference(id.clone());
        let node = match self.ids.get(&id) {
            Some(known) => NodeId(known),
            None => {
                let node = self.arena.push(Node { hints: Hints::POINTER, ..Node::default() });
                self.ids.insert(id, node.0);
                self.undefined.insert(node);
                node
            }
        };
        if self.undefined.contains(&node) {
            self.forward_references.push(ForwardReference { node, at, id_at });
        }
        node
    }

    /// The node that the object with `id` is to fill. A duplicate id is a fault, and gets a new node that no reference
    /// leads to.
    pub(super) fn definition(&mut self, id: &Id<'a>, at: usize) -> NodeId {
        let known = self.ids.get(id).map(NodeId);
        if id.is_name() {
            self.losses.insert(Loss::IdNames);
        }
        if let Some(node) = known {
            let was_undefined = self.undefined.remove(&node);
            if was_undefined {
                return node;
            }
        }
        let node = self.arena.push(Node { hints: Hints::POINTER, ..Node::default() });
        match known {
            Some(_) => self.faults.push(id.repeated(at)),
            None => self.ids.insert(id.clone(), node.0),
        }
        node
    }
}

/// Converts an offset to the `u32` that a node stores. An offset beyond 4 GiB becomes 0.
pub(super) fn offset(at: usize) -> u32 {
    at.try_into().unwrap_or(0)
}

#[cold]
pub(super) fn malformed(at: u32, what: &str, found: Option<&str>) -> Error {
    let found = found.map(|found| format!(", not {}", quoted(found))).unwrap_or_default();
    Error::at(ErrorKind::MalformedMarker, at as usize, format_args!("{what}{found}"))
}
