//! Runs the steps of an import in order, and holds the result.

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

/// A document, and what was learned while reading it.
pub(crate) struct Import {
    pub(crate) document: Document,
    /// Every dangling reference and duplicate id. They are in the order of the text, except for Falcor's.
    pub(crate) faults: Vec<Error>,
    /// The table of a breadth-first text: each entry's position in the top-level array, and its node.
    table: Vec<(usize, NodeId)>,
    pub(crate) losses: BTreeSet<Loss>,
    /// The top-level array was read as a list, but could also be a root and its table.
    pub(crate) may_have_table: bool,
}

impl Import {
    /// Reads `text` for a root of the given form.
    pub(crate) fn read(text: &str, settings: &Settings, root: Form) -> Result<Self> {
        let markers_lead = settings.rules.keys.markers_lead;
        let import = Self::parse(text, settings, root, markers_lead)?;
        // In this dialect a marker that follows data counts as data. But a store that reorders keys may have moved an
        // id there, which would explain the faults. So try again, and accept markers in any position.
        if markers_lead
            && !import.faults.is_empty()
            && let Ok(retried) = Self::parse(text, settings, root, false)
            && retried.faults.is_empty()
        {
            return Ok(retried);
        }
        Ok(import)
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

    /// The document, or the first fault if there is one.
    pub(crate) fn into_document(self) -> Result<Document> {
        match self.faults.into_iter().next() {
            Some(fault) => Err(fault),
            None => Ok(self.document),
        }
    }

    /// The node of the top-level entry at `position`, if that is the root or in the table.
    pub(crate) fn table_entry(&self, position: usize) -> Option<NodeId> {
        self.table.iter().find(|entry| entry.0 == position).map(|entry| entry.1)
    }

    /// The offsets of the table entries that the root does not reach.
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

    /// Runs the steps that follow parsing. `top` is the outermost value of the text.
    fn finish(mut self, top: NodeId, root_form: Form) -> Result<Import> {
        debug_assert!(self.open.is_empty());
        let settings = self.settings;
        self.check_no_bare_ids()?;
        self.resolve_undefined_references()?;

        let mut arrangement = self.top_level.arrangement(root_form, settings.layout, false);
        // A peer's ordinary list of objects with ids looks just like a root and its table, so it stays a list.
        let may_have_table = arrangement == Arrangement::FirstEntry
            && !settings.rules.native
            && settings.layout.is_none()
            && root_form == Form::Unknown;
        if may_have_table {
            arrangement = Arrangement::Whole;
        }
        let mut root = top;
        let mut table = Vec::new();
        if let Value::List(entries) = &mut self.arena[top].value {
            match arrangement {
                Arrangement::Whole => {}
                Arrangement::Elements { count } => table = (count..).zip(entries.split_off(count)).collect(),
                Arrangement::FirstEntry => {
                    root = entries[0];
                    table = entries.iter().copied().enumerate().collect();
                }
            }
        }

        self.arena.is_typed = settings.purpose.is_capture();
        self.arena.peer = settings.rules.peer;
        meaning::interpret(&mut self.arena, self.events.cursor.text, &self.specials, settings, &mut self.losses)?;
        if settings.rules.references.style == ReferenceStyle::Path {
            falcor::restore_type_entries(&mut self.arena, settings);
            root = falcor::resolve(&mut self.arena, top, &settings.peer.root_key, &mut self.faults, &mut self.losses)?;
        }
        if arrangement == Arrangement::Whole && !settings.purpose.is_capture() {
            self.mark_objects_as_pointers();
        }
        Ok(Import {
            document: Document { arena: Arc::new(self.arena), root },
            faults: self.faults,
            table,
            losses: self.losses,
            may_have_table,
        })
    }

    /// Turns each reference that has no definition into the name of an external, or else into a fault.
    fn resolve_undefined_references(&mut self) -> Result<()> {
        for reference in &self.forward_references {
            if !self.undefined.contains(&reference.node) {
                continue;
            }
            let id = self.id_at(reference.id_at)?;
            if let Id::Text(name) = &id
                && self.settings.external(&id).is_some()
            {
                let node = &mut self.arena[reference.node];
                node.value = Value::String(name.to_string());
                node.hints = Hints::EXTERNAL;
            } else {
                self.faults.push(id.dangling(reference.at));
            }
        }
        self.faults.sort_by_key(Error::offset);
        Ok(())
    }

    /// Depth-first text does not show which objects were behind pointers, so this assumes that all of them were.
    fn mark_objects_as_pointers(&mut self) {
        for id in self.arena.ids() {
            let node = &mut self.arena[id];
            let is_object = matches!(node.value, Value::Object(_) | Value::Map(_)) || node.type_name.is_some();
            if is_object && !node.hints.intersects(Hints::PATTERN | Hints::FAILURE) {
                node.hints |= Hints::POINTER;
            }
        }
    }

    /// Fails if a scalar equals an id, in a dialect that writes references as bare ids. Without Rust types or
    /// `reference_keys`, that scalar could be either data or a reference.
    fn check_no_bare_ids(&self) -> Result<()> {
        let is_id = |&&at: &&usize| self.id_at(at).is_ok_and(|id| self.ids.get(&id).is_some());
        let Some(&at) = self.possible_references.iter().find(is_id) else { return Ok(()) };
        let message = format!(
            "{} may be data or a reference to the object with that id, and {} writes both alike; \
             list the keys that hold references with Options::reference_keys",
            self.id_at(at)?,
            self.settings.rules.peer
        );
        Err(Error::at(ErrorKind::WrongDialect, at, message))
    }
}
