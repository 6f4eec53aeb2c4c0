//! Drives the stages of one write.

use std::io;

use super::objects::{Object, Objects};
use super::writer::{Pending, Stage, Writer};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::{Layout, Settings};

/// How often a graph that changes under the writer is tried again.
const RETRIES: usize = 3;

pub(crate) type Root<'r> = &'r dyn Fn(&mut Writer<'_>) -> Result<()>;

pub(crate) fn to_text(settings: &Settings, pretty: bool, root: Root<'_>) -> Result<String> {
    let mut writer = Writer::new(settings, pretty, None);
    writer.document(root)?;
    Ok(std::mem::take(writer.out.text()))
}

pub(crate) fn to_output(settings: &Settings, output: &mut dyn io::Write, root: Root<'_>) -> Result<()> {
    let mut writer = Writer::new(settings, settings.pretty, Some(output));
    writer.document(root)?;
    writer.stage = Stage::Final;
    writer.spill()?;
    // Dropping a `BufWriter` would swallow the error of its last write.
    Ok(writer.output.map_or(Ok(()), io::Write::flush)?)
}

impl Writer<'_> {
    fn document(&mut self, root: Root<'_>) -> Result<()> {
        let direct = root(self);
        if !self.needs_survey {
            return direct;
        }
        if self.is_breadth_first() && self.wins_bet(root, false) {
            return Ok(());
        }
        let mut attempts = 0;
        loop {
            self.survey(root).map_err(|error| self.diagnose(root, error))?;
            if attempts > 0 {
                // An id on everything is right whatever gets shared next.
                (0..self.objects.count()).for_each(|object| self.objects.mark_shared(object));
            }
            match self.write_finally(root) {
                Err(error) if error.kind() == ErrorKind::Changed && !self.spilled && attempts < RETRIES => {
                    attempts += 1
                }
                outcome => return outcome,
            }
        }
    }

    fn is_breadth_first(&self) -> bool {
        self.settings.layout == Some(Layout::BreadthFirst)
    }

    /// Writes breadth-first without a survey, and returns whether the text came out right.
    fn wins_bet(&mut self, root: Root<'_>, gives_elements: bool) -> bool {
        self.objects = Objects::default();
        self.restart(Stage::Hopeful);
        if self.with_table(root, gives_elements).is_err() || self.needs_survey {
            return !gives_elements && self.objects.root_is_array && self.wins_bet(root, true);
        }
        // An element whose other pointers are all outside the graph should have stayed in place.
        let objects = &self.objects;
        !gives_elements
            || (0..objects.count()).all(|object| objects.is_shared(object) || !objects[object].has(Object::ELEMENT))
    }

    fn survey(&mut self, root: Root<'_>) -> Result<()> {
        self.objects = Objects::default();
        self.restart(Stage::Survey);
        if self.is_breadth_first() {
            self.next.flags = Pending::ROOT | Pending::ROOT_POINTER;
        }
        root(self)?;
        let mut object = 0;
        while object < self.objects.count() {
            // Only a scalar leaves its id untaken.
            let flags = if self.objects[object].has(Object::ROOT) { Pending::ROOT } else { 0 };
            self.next = Pending { id: 1, flags, ..Pending::default() };
            self.write_object(object)?;
            if self.next.id != 0 {
                self.objects[object].flags |= Object::SCALAR;
            }
            self.spill_if_full()?;
            object += 1;
        }
        Ok(())
    }

    /// The survey's queue does not know how it reached an object, so this meets the error again.
    #[cold]
    fn diagnose(&mut self, root: Root<'_>, error: Error) -> Error {
        self.objects = Objects::default();
        self.restart(Stage::Diagnosis);
        root(self).err().filter(|again| again.kind() == error.kind()).unwrap_or(error)
    }

    fn write_finally(&mut self, root: Root<'_>) -> Result<()> {
        self.restart(Stage::Final);
        let objects = &self.objects;
        // A root pointer is the first to be met.
        let shared_root = objects.count() > 0 && objects[0].has(Object::ROOT) && objects.is_shared(0);
        let gives_elements = objects.root_is_array && !shared_root;
        let staying = Object::SCALAR | if gives_elements { Object::ELEMENT } else { 0 };
        let in_table =
            |object| !objects[object].has(Object::ROOT) && (objects.is_shared(object) || !objects[object].has(staying));
        if !self.is_breadth_first() || !(0..objects.count()).any(in_table) {
            return root(self);
        }
        self.with_table(root, gives_elements)
    }

    fn with_table(&mut self, root: Root<'_>, gives_elements: bool) -> Result<()> {
        self.objects.table = Some(Vec::new());
        self.next.flags = Pending::ROOT | Pending::ROOT_POINTER;
        if !gives_elements {
            self.out.open('[');
            self.out.item();
            (self.next.id, self.objects.last_id) = (1, 1);
        }
        root(self)?;
        self.write_table(gives_elements)
    }

    fn write_table(&mut self, root_was_array: bool) -> Result<()> {
        let mut position = 0;
        while let Some(&object) = self.objects.table.as_ref().and_then(|table| table.get(position)) {
            self.spill_if_full()?;
            self.out.item();
            self.next = Pending::default();
            self.define(object, self.objects[object].id)?;
            position += 1;
        }
        if position == 0 && !root_was_array {
            return Err(Error::new(ErrorKind::Changed, "the graph lost all its pointers while it was being written"));
        }
        self.out.close(']');
        Ok(())
    }
}
