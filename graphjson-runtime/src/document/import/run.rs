//! The steps of an import.

use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::HashSet;

use super::parser::Parser;
use super::{falcor, meaning};
use crate::describe::Form;
use crate::document::arena::Arena;
use crate::document::graph::Document;
use crate::document::loss::Loss;
use crate::document::value::{NodeId, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::json::{Cursor, Events};
use crate::wire::dialect::ReferenceStyle;
use crate::wire::{Arrangement, Hints, Id, IdMap, Settings, TopLevel};

/// A document with what was learned while reading it.
pub(crate) struct Import {
    pub(crate) document: Document,
    /// Every dangling reference and repeated id, in the order of the text.
    pub(crate) faults: Vec<Error>,
    /// The entries of a breadth-first document that are no elements of its root, by position.
    table: Vec<(usize, NodeId)>,
    pub(crate) losses: BTreeSet<Loss>,
    /// It has been read as a list, but could be a root and its table.
    pub(crate) may_have_table: bool,
}

impl Import {
    /// Reads `text` for a root of the given form.
    pub(crate) fn read(text: &str, settings: &Settings, root: Form) -> Result<Self> {
        let markers_lead = settings.rules.keys.markers_lead;
        let import = Self::parse(text, settings, root, markers_lead)?;
        // What looked like data may be the id that is missed, moved by a store that reorders keys.
        let reordered = || Self::parse(text, settings, root, false).ok().filter(|again| again.faults.is_empty());
        Ok((markers_lead && !import.faults.is_empty()).then(reordered).flatten().unwrap_or(import))
    }

    fn parse(text: &str, settings: &Settings, root: Form, markers_lead: bool) -> Result<Self> {
        let mut parser = Parser {
            events: Events::new(Cursor::new(text)),
            settings,
            arena: Arena::default(),
            open: Vec::new(),
            children: Vec::new(),
            names: HashSet::default(),
            ids: IdMap::default(),
            undefined: HashSet::default(),
            forward_references: Vec::new(),
            possible_references: Vec::new(),
            specials: Vec::new(),
            top_level: TopLevel::default(),
            faults: Vec::new(),
            losses: BTreeSet::new(),
            markers_lead,
        };
        let top = parser.parse()?;
        parser.finish(top, root)
    }

    /// The document, if it is free of faults.
    pub(crate) fn sound(self) -> Result<Document> {
        self.faults.into_iter().next().map_or(Ok(self.document), Err)
    }

    /// The node of the top-level entry at `position`, if that is the root or in the table.
    pub(crate) fn table_entry(&self, position: usize) -> Option<NodeId> {
        self.table.iter().find(|entry| entry.0 == position).map(|entry| entry.1)
    }

    /// The offsets of the table entries that nothing reaches.
    pub(crate) fn unreached(&self) -> impl Iterator<Item = usize> {
        let reached: HashSet<_> =
            if self.table.is_empty() { HashSet::default() } else { self.document.nodes().collect() };
        self.table
            .iter()
            .filter(move |(_, node)| !reached.contains(node))
            .map(|&(_, node)| self.document.arena[node].offset as usize)
    }
}

impl<'a> Parser<'a> {
    fn id_at(&self, at: usize) -> Result<Id<'a>> {
        Id::read(&mut self.events.cursor.moved_to(at))
    }

    fn finish(mut self, top: NodeId, root_form: Form) -> Result<Import> {
        self.check_no_bare_ids()?;
        for &(node, at, id_at) in self.forward_references.iter().filter(|(node, ..)| self.undefined.contains(node)) {
            match self.id_at(id_at)? {
                ref id @ Id::Text(ref name) if self.settings.external(id).is_some() => {
                    (self.arena[node].value, self.arena[node].hints) =
                        (Value::String(name.to_string()), Hints::EXTERNAL);
                }
                id => self.faults.push(id.dangling(at)),
            }
        }
        self.faults.sort_by_key(Error::offset);
        let (mut root, mut table) = (top, Vec::new());
        let arrangement = self.top_level.arrangement(root_form, self.settings.layout, false);
        // A peer's own lists look just so.
        let may_have_table = arrangement == Arrangement::FirstEntry
            && !self.settings.rules.native
            && self.settings.layout.is_none()
            && root_form == Form::Unknown;
        let arrangement = if may_have_table { Arrangement::Whole } else { arrangement };
        if let Value::List(entries) = &mut self.arena[top].value {
            match arrangement {
                Arrangement::Whole => {}
                Arrangement::Elements { count } => table.extend((count..).zip(entries.split_off(count))),
                Arrangement::FirstEntry => (root, table) = (entries[0], entries.iter().copied().enumerate().collect()),
            }
        }
        (self.arena.is_typed, self.arena.peer) = (self.settings.purpose.is_capture(), self.settings.rules.peer);
        meaning::interpret(
            &mut self.arena,
            (self.events.cursor.text, &self.specials),
            self.settings,
            &mut self.losses,
        )?;
        if self.settings.rules.references.style == ReferenceStyle::Path {
            falcor::restore_type_entries(&mut self.arena, self.settings);
            let root_key = &self.settings.peer.root_key;
            root = falcor::resolve(&mut self.arena, top, root_key, &mut self.faults, &mut self.losses)?;
        }
        // Depth-first text does not show which objects stood behind pointers, so all are taken to.
        if arrangement == Arrangement::Whole && !self.settings.purpose.is_capture() {
            for id in self.arena.ids() {
                let node = &mut self.arena[id];
                let is_object = matches!(node.value, Value::Object(_) | Value::Map(_)) || node.type_name.is_some();
                node.hints = node.hints
                    | Hints::POINTER.when(is_object && !node.hints.intersects(Hints::PATTERN | Hints::FAILURE));
            }
        }
        Ok(Import {
            document: Document { arena: Arc::new(self.arena), root },
            faults: self.faults,
            table,
            losses: self.losses,
            may_have_table,
        })
    }

    /// Without Rust types, a scalar that equals an id could be either.
    fn check_no_bare_ids(&self) -> Result<()> {
        let is_id = |&&at: &&usize| self.id_at(at).is_ok_and(|id| self.ids.get(&id).is_some());
        let Some(&at) = self.possible_references.iter().find(is_id) else { return Ok(()) };
        let message = format!(
            "{} may be data or a reference to the object with that id, and {} writes both alike; list the keys that hold references with Options::reference_keys",
            self.id_at(at)?,
            self.settings.rules.peer
        );
        Err(Error::at(ErrorKind::WrongDialect, at, message))
    }
}
