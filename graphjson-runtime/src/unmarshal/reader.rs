//! The reader's state, and the steps that every kind of value shares.

use std::any::Any;
use std::fmt::Display;
use std::mem;

use foldhash::HashMap;

use super::definition::Deferred;
use super::flatten::Leftovers;
use super::index::Index;
use super::objects::Objects;
use super::plan::{Plan, Round};
use crate::depth::Depth;
use crate::error::{Error, ErrorKind, Result};
use crate::json::{Cursor, Event, Events};
use crate::wire::Settings;
use crate::wire::dialect::Leniency;

/// An offset at which nothing stands.
pub(super) const NOWHERE: usize = usize::MAX;

/// Reads one document. [`Unmarshal`](trait@crate::Unmarshal) implementations are handed one.
pub struct Reader<'a> {
    pub(super) cursor: Cursor<'a>,
    pub(super) settings: &'a Settings,
    /// Markers and type names can be matched as literals.
    pub(super) standard: bool,
    pub(super) pass: Pass,
    /// The pass to start again in.
    pub(super) retry: Option<Pass>,
    /// `None` while streaming.
    pub(super) index: Option<&'a Index<'a>>,
    pub(super) objects: Objects<'a>,
    pub(super) plan: Plan,
    pub(super) deferred: Vec<Deferred>,
    pub(super) has_deferred: bool,
    pub(super) depth: Depth,
    pub(super) scope: Scope,
    pub(super) claim: Claim,
    pub(super) root: Root,
    /// Counts the pointers read so far that reach an unfinished object.
    pub(super) doubts: usize,
    /// Some `validate` function has to wait for the whole graph.
    pub(super) validates_late: bool,
    /// The objects that references are making copies of, and the size of all copies so far.
    pub(super) copies: Vec<usize>,
    pub(super) copied_bytes: usize,
    /// The offset of the key that is being read as a value.
    pub(super) key_at: usize,
    pub(super) leftovers: Leftovers<'a>,
    /// The ends of large objects that were skipped, and will be met again.
    pub(super) known_ends: HashMap<usize, usize>,
    /// What a layer above has worked out about the whole text.
    pub(crate) memo: Option<Box<dyn Any>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pass {
    /// Front to back without an index. Gives up on anything that needs a look elsewhere.
    Stream,
    /// Follows each reference by jumping to its object. Gives up where that meets itself.
    Indexed,
    /// Like `Indexed`, but carries on with stand-ins, only to learn the edges of the graph.
    Rehearsal,
    /// Builds the objects one by one, in an order worked out from those edges.
    Planned(Round),
}

/// What holds only within the target of one pointer.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    /// The key of that target, in passes that give every object one.
    pub(super) key: Option<u32>,
    /// The pointers around it in the text.
    pub(super) pointer_depth: u32,
    /// The pointers around it on the stack, which also counts references that were followed.
    pub(super) recursion: u32,
    /// Where this target's part of `copies` begins.
    pub(super) first_copy: u32,
    pub(super) in_cell: bool,
    /// User code is going to look through the pointers being read.
    pub(super) inspecting: bool,
    /// A cell holds a stand-in.
    pub(super) needs_relinking: bool,
    /// A cell holds something that was made from unfinished objects, or was left out for that reason.
    pub(super) needs_settling: bool,
}

/// The markers that a pointer has read ahead of its target.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    /// The offset of the target. An inner pointer at the same place has no markers of its own.
    pub(super) object_at: usize,
    pub(super) id_at: usize,
    /// The text of the id member, if a struct may jump over it.
    pub(super) member: (usize, usize),
}

/// What is known of a top-level array.
#[derive(Clone, Copy)]
pub(super) struct Root {
    /// The offset of the array, if its later entries may be a table.
    pub(super) array_at: usize,
    /// How many entries are elements, if the index has told.
    pub(super) elements: usize,
    /// A table may yet define the objects that are referred to ahead of their time.
    pub(super) awaits_table: bool,
    pub(super) at_table: bool,
    /// The id and offset of a first entry that no pointer has claimed.
    pub(super) unclaimed: Option<(u64, usize)>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(
        text: &'a str,
        settings: &'a Settings,
        pass: Pass,
        index: Option<&'a Index<'a>>,
        plan: Plan,
    ) -> Self {
        Self {
            cursor: Cursor::new(text),
            settings,
            standard: settings.is_standard(),
            pass,
            retry: None,
            index,
            objects: Objects::new(settings, index.map_or(0, |index| index.entries.len()) + plan.anonymous_count()),
            plan,
            deferred: Vec::new(),
            has_deferred: false,
            depth: Depth::new(settings.limits.nesting),
            scope: Scope::default(),
            claim: Claim { object_at: NOWHERE, id_at: NOWHERE, member: (NOWHERE, NOWHERE) },
            root: Root {
                array_at: NOWHERE,
                elements: usize::MAX,
                awaits_table: false,
                at_table: false,
                unclaimed: None,
            },
            doubts: 0,
            validates_late: false,
            copies: Vec::new(),
            copied_bytes: 0,
            key_at: NOWHERE,
            leftovers: Leftovers::default(),
            known_ends: HashMap::default(),
            memo: None,
        }
    }

    pub(crate) fn settings(&self) -> &'a Settings {
        self.settings
    }

    pub(crate) fn lenient(&self) -> &'a Leniency {
        &self.settings.rules.lenient
    }

    /// The offset of the next value.
    pub(crate) fn offset(&mut self) -> usize {
        self.cursor.token_start()
    }

    /// The whole text, for a value that needs to see all of it.
    pub(crate) fn whole_text(&mut self) -> Result<&'a str> {
        self.index().map(|_| self.cursor.text)
    }

    /// Gives up on this pass. The error never reaches a user.
    #[cold]
    pub(super) fn retry_in(&mut self, pass: Pass) -> Error {
        self.retry = Some(pass);
        Error::new(ErrorKind::Custom, "")
    }

    pub(super) fn index(&mut self) -> Result<&'a Index<'a>> {
        self.index.ok_or_else(|| self.retry_in(Pass::Indexed))
    }

    /// Reads something that counts as one level of nesting.
    #[inline]
    pub(super) fn level(&mut self, mut read: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let outcome = if self.depth.enter() { read(self) } else { self.with_room(&mut read) };
        self.depth.leave();
        outcome
    }

    /// Like [`Self::level`], for a value that takes the form of another.
    #[doc(hidden)]
    #[inline]
    pub fn nested<T>(&mut self, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<T> {
        yielding(|value| self.level(|reader| read(reader).map(|read| *value = Some(read))))
    }

    #[inline(never)]
    pub(super) fn with_room(&mut self, read: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if self.depth.is_too_deep() {
            return Err(self.settings.limits.nesting_error().or_at(self.offset()));
        }
        self.depth.with_stack(|| read(self))
    }

    /// The error for a value of the wrong form at the cursor.
    #[cold]
    pub(crate) fn mismatch(&mut self, expected: &str) -> Error {
        let mut events = Events::new(self.cursor);
        let (found, advice) = match events.value() {
            Err(error) => return error,
            Ok(Event::Null) => ("null".to_owned(), "make the field an Option if it can be null"),
            Ok(Event::Boolean(value)) => (value.to_string(), ""),
            Ok(Event::Number(number)) => (format!("the number {}", crate::error::shortened(number.text)), ""),
            Ok(Event::String(text)) => {
                let is_quoted = ["number", "integer"].iter().any(|kind| expected.contains(kind))
                    && crate::json::number::Decimal::parse(&text).is_some();
                let advice = if is_quoted { "this is a quoted number, so remove the quotes" } else { "" };
                (format!("the string {}", crate::error::quoted(&text)), advice)
            }
            Ok(Event::OpenArray) => ("an array".to_owned(), ""),
            Ok(_) => ("an object".to_owned(), ""),
        };
        let error =
            Error::at(ErrorKind::TypeMismatch, events.start, format_args!("expected {expected}, found {found}"));
        if advice.is_empty() { error } else { error.with_advice(advice) }
    }

    /// Reads a value whose pointers the caller is going to look through.
    ///
    /// Without this, a pointer may lead to an object that is filled in later. With it, only one on
    /// a cycle can. `with` modules, conversions and the keys of maps get it unasked.
    ///
    /// ```
    /// use graphjson::{Reader, Result, Unmarshal};
    /// use std::{cell::RefCell, rc::Rc};
    ///
    /// fn read_length(reader: &mut Reader<'_>) -> Result<usize> {
    ///     let text = reader.inspect(Rc::<RefCell<String>>::unmarshal)?;
    ///     Ok(text.borrow().len())
    /// }
    /// ```
    ///
    /// # Errors
    ///
    /// Passes on the errors of `read`.
    #[inline]
    pub fn inspect<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = mem::replace(&mut self.scope.inspecting, true);
        let value = read(self);
        self.scope.inspecting = outer;
        value
    }

    /// Reads the content of a cell, which can be replaced once a cycle's other objects exist.
    #[inline]
    pub(crate) fn cell<T>(&mut self, is_cell: bool, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.scope.in_cell;
        self.scope.in_cell |= is_cell;
        let value = read(self);
        self.scope.in_cell = outer;
        value
    }

    /// Reads the content of a cell that can be set only once, or `None` if that is not final yet.
    pub(crate) fn once_cell<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<Option<T>>) -> Result<Option<T>> {
        let outer = (mem::take(&mut self.scope.needs_relinking), mem::take(&mut self.scope.needs_settling));
        let value = self.cell(true, read)?;
        let is_final = !self.scope.needs_relinking && !self.scope.needs_settling;
        self.scope.needs_relinking |= outer.0;
        self.scope.needs_settling |= outer.1;
        Ok(value.filter(|_| is_final))
    }

    /// Reads a type that is made from another, for `from` and `try_from`.
    #[doc(hidden)]
    pub fn converted<S: super::Unmarshal, T, E: Display>(
        &mut self,
        has_cells: bool,
        convert: impl FnOnce(S) -> Result<T, E>,
    ) -> Result<T> {
        let at = self.offset();
        let source = self.cell(has_cells, |reader| reader.inspect(|reader| reader.nested(S::unmarshal)))?;
        convert(source).map_err(|error| Error::at(ErrorKind::InvalidValue, at, error))
    }

    /// Reads a value and checks it: at once if all it reaches is finished, otherwise at the end.
    #[doc(hidden)]
    pub fn validated<T, E: Display>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T>,
        validate: impl FnOnce(&T) -> Result<(), E>,
    ) -> Result<T> {
        let (at, doubts) = (self.offset(), self.doubts);
        let value = read(self)?;
        if self.doubts == doubts {
            validate(&value).map_err(|error| Error::at(ErrorKind::Validation, at, error))?;
        } else {
            self.validates_late = true;
        }
        Ok(value)
    }

    /// Notes that the pointer just read reaches an unfinished object.
    #[inline]
    pub(super) fn doubt(&mut self) -> Result<()> {
        self.doubts += 1;
        match self.pass {
            _ if !self.scope.inspecting => {}
            _ if self.has_deferred => {
                self.plan = Plan::without_deferring();
                return Err(self.retry_in(Pass::Indexed));
            }
            Pass::Stream => return Err(self.retry_in(Pass::Indexed)),
            Pass::Indexed => return Err(self.retry_in(Pass::Rehearsal)),
            Pass::Rehearsal | Pass::Planned(Round::Settle) => {}
            Pass::Planned(_) => self.scope.needs_settling |= self.scope.in_cell,
        }
        Ok(())
    }
}

/// Gets a value out of code that is compiled once for all types, and so returns nothing.
#[inline]
pub(super) fn yielding<T>(read: impl FnOnce(&mut Option<T>) -> Result<()>) -> Result<T> {
    let mut value = None;
    read(&mut value)?;
    Ok(value.expect("a read that succeeds has yielded its value"))
}
