//! From text in any dialect to a [`Document`], in a loop.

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
    pub(super) open: Vec<Container<'a>>,
    /// The members and elements of all open containers.
    pub(super) children: Vec<(Option<Arc<str>>, NodeId)>,
    /// Keys and type names, so that each is stored once.
    pub(super) names: HashSet<Arc<str>>,
    /// An id's node is made at its first mention, and filled at its definition.
    pub(super) ids: IdMap<'a>,
    pub(super) undefined: HashSet<NodeId>,
    /// Each with its own offset and that of its id.
    pub(super) forward_references: Vec<(NodeId, usize, usize)>,
    /// The offsets of the scalars that might be bare ids.
    pub(super) possible_references: Vec<usize>,
    /// The objects that may stand for a date, bytes or the like, with their offsets.
    pub(super) specials: Vec<(NodeId, usize)>,
    pub(super) top_level: TopLevel<'a>,
    pub(super) faults: Vec<Error>,
    pub(super) losses: BTreeSet<Loss>,
    pub(super) markers_lead: bool,
}

#[derive(Default)]
pub(super) struct Container<'a> {
    pub(super) is_object: bool,
    pub(super) start: usize,
    pub(super) first_child: usize,
    /// How many arrays, and how many objects, it lies in. Arrays count from the nearest object.
    pub(super) arrays: usize,
    pub(super) objects: usize,
    /// Where the value being read goes.
    pub(super) key: Option<Arc<str>>,
    pub(super) marker: Option<Marker>,
    /// Scalars in it, and in the value being read, are bare ids.
    pub(super) holds_references: bool,
    pub(super) expects_reference: bool,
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

    /// Returns the value that `event` completes, if it does.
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
            self.possible_references.extend(self.settings.peer.reference_keys.is_none().then_some(at));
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

    pub(super) fn name(&mut self, name: &str) -> Arc<str> {
        self.names.get(name).cloned().unwrap_or_else(|| {
            let name = Arc::<str>::from(name);
            self.names.insert(name.clone());
            name
        })
    }

    pub(super) fn entry_ended(&mut self, id: Option<&Id<'a>>, wraps: bool) {
        if matches!(&self.open[..], [top] if !top.is_object) {
            self.top_level.entry(id, wraps);
        }
    }

    pub(super) fn reference(&mut self, id: Id<'a>, at: usize, id_at: usize) -> NodeId {
        self.top_level.reference(id.clone());
        let node = self.ids.get(&id).unwrap_or_else(|| {
            let node = self.arena.push(Node { hints: Hints::POINTER, ..Node::default() });
            self.ids.insert(id, node.0);
            self.undefined.insert(node);
            node.0
        });
        if self.undefined.contains(&NodeId(node)) {
            self.forward_references.push((NodeId(node), at, id_at));
        }
        NodeId(node)
    }

    /// The node that the object with `id` is to fill. A repeated id gets one that nothing refers to.
    pub(super) fn definition(&mut self, id: &Id<'a>, at: usize) -> NodeId {
        let known = self.ids.get(id).map(NodeId);
        self.losses.extend(id.is_name().then_some(Loss::IdNames));
        if let Some(node) = known.filter(|node| self.undefined.remove(node)) {
            return node;
        }
        let node = self.arena.push(Node { hints: Hints::POINTER, ..Node::default() });
        match known {
            Some(_) => self.faults.push(id.repeated(at)),
            None => self.ids.insert(id.clone(), node.0),
        }
        node
    }
}

/// Beyond 4 GiB a node's position is not kept.
pub(super) fn offset(at: usize) -> u32 {
    at.try_into().unwrap_or(0)
}

#[cold]
pub(super) fn malformed(at: u32, what: &str, found: Option<&str>) -> Error {
    let found = found.map(|found| format!(", not {}", quoted(found))).unwrap_or_default();
    Error::at(ErrorKind::MalformedMarker, at as usize, format_args!("{what}{found}"))
}
