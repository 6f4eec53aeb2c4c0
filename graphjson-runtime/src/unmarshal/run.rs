//! Drives the passes of one read.

use std::mem;

use super::definition::Definition;
use super::index::Index;
use super::mention::Mention;
use super::objects::State;
use super::plan::{Plan, Round};
use super::reader::{Pass, Reader};
use super::{Orphans, Tracer, Unmarshal};
use crate::describe::Form;
use crate::error::{Error, ErrorKind, Result};
use crate::trace::Job;
use crate::wire::{Arrangement, Id, Layout, Settings};

/// The root's type, erased so that the passes are compiled once.
trait Root {
    fn read(&mut self, reader: &mut Reader<'_>) -> Result<()>;
    fn trace(&self, tracer: &mut Tracer<'_>);
    fn discard(&mut self);
}

impl<T: Unmarshal> Root for Option<T> {
    fn read(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        T::unmarshal(reader).map(|root| *self = Some(root))
    }

    fn trace(&self, tracer: &mut Tracer<'_>) {
        Unmarshal::trace(self, tracer);
    }

    fn discard(&mut self) {
        *self = None;
    }
}

/// Reads a whole document. An error has an offset, but no line or path yet.
pub(crate) fn read<T: Unmarshal>(text: &str, settings: &Settings) -> Result<(T, Orphans)> {
    let mut root = None::<T>;
    let orphans = passes(text, settings, T::READ_AS.form, &mut root)?;
    Ok((root.expect("a pass that succeeds has read the root"), orphans))
}

enum Failure {
    Retry(Pass, Box<Plan>),
    Final(Error),
}

fn passes(text: &str, settings: &Settings, form: Form, root: &mut dyn Root) -> Result<Orphans> {
    let (mut pass, mut plan) = (Pass::Indexed, Plan::default());
    // A bare id cannot be told from data, so nothing may be concluded from its absence.
    if settings.rules.references.style != crate::wire::dialect::ReferenceStyle::BareId {
        match Reader::new(text, settings, Pass::Stream, None, Plan::default()).attempt(form, root) {
            Ok(orphans) => return Ok(orphans),
            Err(Failure::Retry(next, _)) => pass = next,
            Err(Failure::Final(error))
                if matches!(error.kind(), ErrorKind::Syntax | ErrorKind::UnexpectedEnd | ErrorKind::Limit) =>
            {
                return Err(error);
            }
            // Streaming guesses that markers come first, so any other error may be its own fault.
            Err(Failure::Final(_)) => {}
        }
    }
    let index = Index::build(text, &settings.markers)?;
    loop {
        match Reader::new(text, settings, pass, Some(&index), plan).attempt(form, root) {
            Ok(orphans) => return Ok(orphans),
            Err(Failure::Retry(next, learned)) => (pass, plan) = (next, *learned),
            Err(Failure::Final(error)) => return Err(error),
        }
    }
}

impl Reader<'_> {
    fn attempt(mut self, form: Form, root: &mut dyn Root) -> Result<Orphans, Failure> {
        let outcome = self.document(form, root);
        // User code may have swallowed the error that asked for another pass.
        if outcome.is_err() || self.retry.is_some() {
            root.discard();
        }
        match (self.retry, outcome) {
            (Some(pass), _) => Err(Failure::Retry(pass, Box::new(mem::take(&mut self.plan)))),
            (None, Err(error)) => Err(Failure::Final(error.or_at(self.cursor.at))),
            (None, Ok(())) => {
                self.objects.handed_over = true;
                let candidates = self.objects.weakly_met();
                drop(self);
                Ok(Orphans::among(candidates))
            }
        }
    }

    fn document(&mut self, form: Form, root: &mut dyn Root) -> Result<()> {
        let start = self.offset();
        match self.index {
            None => self.stream(form, root)?,
            Some(index) => self.with_index(index.top_level.arrangement(form, self.settings.layout), root)?,
        }
        if self.pass == Pass::Rehearsal {
            return Err(self.retry_in(Pass::Planned(Round::Draft)));
        }
        if self.validates_late {
            let mut validator = Tracer::new(self.settings.registry(), self.settings.limits.nesting);
            self.objects.validate(&mut validator)?;
            if let Some(message) = validator.run(Job::Validate, |tracer| root.trace(tracer)).refusal.take() {
                return Err(Error::at(ErrorKind::Validation, start, message));
            }
        }
        Ok(())
    }

    fn with_index(&mut self, arrangement: Arrangement, root: &mut dyn Root) -> Result<()> {
        let mut start = self.cursor.at;
        match arrangement {
            Arrangement::Whole => {}
            Arrangement::Elements { count } => (self.root.array_at, self.root.elements) = (start, count),
            Arrangement::FirstEntry => start += 1,
        }
        if matches!(self.pass, Pass::Planned(_)) {
            self.follow_plan()?;
        }
        self.cursor.at = start;
        root.read(self)?;
        self.define_deferred()
    }

    fn stream(&mut self, form: Form, root: &mut dyn Root) -> Result<()> {
        if self.cursor.byte() == b'[' && self.settings.layout != Some(Layout::DepthFirst) {
            self.root.awaits_table = true;
            self.stream_array(form, root)?;
        } else {
            root.read(self)?;
        }
        if self.objects.waiting > 0 {
            return Err(self.retry_in(Pass::Indexed));
        }
        self.cursor.finish()
    }

    fn stream_array(&mut self, form: Form, root: &mut dyn Root) -> Result<()> {
        let mut first = self.cursor.moved_to(self.cursor.at + 1);
        let first_id = if first.peek() == b'{' { self.head(first.at)?.id } else { None };
        match (first_id, form) {
            (Some((Id::Number(id), id_at)), Form::Record | Form::Map | Form::Choice) => {
                (self.cursor, self.claim.id_at, self.root.unclaimed) = (first, id_at, Some((id, first.at)));
                root.read(self)?;
                self.cursor.expect(b',', "`,` or `]`").map_err(|_| self.retry_in(Pass::Indexed))?;
                self.table()
            }
            (Some(_), _) if form != Form::Sequence || self.settings.layout.is_some() => {
                Err(self.retry_in(Pass::Indexed))
            }
            _ => {
                self.root.array_at = self.cursor.at;
                root.read(self)?;
                if self.root.at_table { self.table() } else { Ok(()) }
            }
        }
    }

    /// Reads the table of a breadth-first document, if each entry is awaited when it is reached.
    fn table(&mut self) -> Result<()> {
        loop {
            let start = self.offset();
            let Mention::Definition { key: Some(key), content_at } = self.mention(Form::Unknown)? else { break };
            let slot = self.objects.slots[key as usize];
            if slot.state != State::Waiting {
                break;
            }
            self.define(Definition { key: Some(key), pool: slot.pool, start, content_at, may_recur: true }, None)?;
            if !self.cursor.next_element(false)? {
                return Ok(());
            }
        }
        Err(self.retry_in(Pass::Indexed))
    }
}
