//! Writes references, both to objects in the document and to externals.

use std::any::{TypeId, type_name};
use std::mem;

use super::state::{Writer, cannot_flatten};
use crate::error::{Error, ErrorKind, Result, quoted, short_type_name};
use crate::marshal::position::Flags;
use crate::wire::dialect::{Marker, ReferenceStyle};
use crate::wire::{Hints, Id, Purpose};

impl<'a> Writer<'a> {
    /// The name of the external at `address`, if there is one. With `may_coerce`, it need not be a `P`.
    #[inline]
    pub(super) fn external_at<P: 'static>(&self, address: usize, may_coerce: bool) -> Option<Result<&'a str>> {
        let mut entries = self.settings().externals.as_ref()?.at(address);
        let first = entries.clone().next()?;
        let found = entries.find(|entry| entry.pointer_type == TypeId::of::<P>()).or(may_coerce.then_some(first));
        Some(found.map(|entry| &*entry.name).ok_or_else(|| other_type(&first.name, first.type_name, type_name::<P>())))
    }

    /// Writes a pointer that can only be an external.
    pub(crate) fn only_external<P: 'static>(&mut self, address: usize) -> Result<()> {
        if self.settings().purpose == Purpose::ListPointers {
            self.reference(1);
            return Ok(());
        }
        let name = self.external_at::<P>(address, false).unwrap_or_else(|| {
            let message = format_args!(
                "this `{}` is not among the externals; insert it into the Externals, and write with Options::with_externals",
                short_type_name(type_name::<P>())
            );
            Err(Error::new(ErrorKind::Unregistered, message))
        });
        self.named_reference(name?)
    }

    pub(crate) fn named_reference(&mut self, name: &str) -> Result<()> {
        let settings = self.settings();
        let position = self.walk.next;
        if position.has(Flags::FLATTEN) {
            return Err(cannot_flatten());
        }
        if settings.rules.references.style != ReferenceStyle::Object
            || settings.markers.key(Marker::Ref).is_empty()
            || (position.is_behind_pointer() && !settings.rules.native)
        {
            return Err(settings
                .rules
                .cannot(format_args!("a reference to the external {}", quoted(name)), "use the native dialect"));
        }
        if !Id::from_text(name.into()).is_name() {
            let message =
                format_args!("the external {} is named like an id; give it a name that is no number", quoted(name));
            return Err(Error::new(ErrorKind::InvalidOptions, message));
        }
        let wrappers = self.open_wrappers();
        self.sink.named_reference(name);
        self.close_wrappers(wrappers);
        Ok(())
    }
}

#[cold]
fn other_type(name: &str, theirs: &str, ours: &str) -> Error {
    let theirs = short_type_name(theirs);
    let ours = short_type_name(ours);
    let message = format_args!(
        "the external {} is a `{theirs}`, so it could not be read as this `{ours}`; insert it as that too",
        quoted(name)
    );
    Error::new(ErrorKind::WrongReferenceType, message)
}

impl Writer<'_> {
    /// Opens a wrapper for each pointer that directly encloses the next marker, and returns their number. Otherwise the
    /// reader would give that marker to the outermost pointer.
    #[inline]
    pub(super) fn open_wrappers(&mut self) -> u32 {
        let position = mem::take(&mut self.walk.next);
        let count = u32::from(position.id() != 0) + position.pointers();
        for level in 0..count {
            self.sink.open_wrapper(if level == 0 { position.id() } else { 0 }, None, Hints::NONE);
        }
        count
    }

    #[inline]
    pub(super) fn close_wrappers(&mut self, count: u32) {
        for _ in 0..count {
            self.sink.close_object();
        }
    }

    pub(super) fn reference(&mut self, id: u32) {
        let wrappers = self.open_wrappers();
        self.spell_reference(id);
        self.close_wrappers(wrappers);
    }

    #[inline(always)]
    pub(in crate::marshal) fn spell_reference(&mut self, id: u32) {
        match self.walk.id_fields.as_ref().and_then(|keys| keys.of(id)) {
            Some(key) => self.sink.literal(key),
            None => self.sink.reference(id),
        }
    }
}
