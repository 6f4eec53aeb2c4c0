//! Runs conversions, `with` modules and hand-written impls.
//!
//! While a cycle is being closed, such code may be handed a placeholder. The result, or the error, then means nothing,
//! and the value is read again later. A value that is thrown away has its pointers cleared first, so that its `Drop`
//! code cannot change the graph.

use crate::describe::Description;
use crate::error::{ErrorKind, Result};
use crate::hash::{HashMap, HashSet};
use crate::trace::{Job, Placeholders, Tracer};
use crate::unmarshal::reader::Reader;
use crate::unmarshal::resolver::{Checkpoint, Scope};
use crate::wire::source::Bookmark;

type Placeholder<T> = fn(&mut Placeholders<'_>) -> Option<T>;

/// The offsets of the opaque values whose cells hold provisional content.
#[derive(Default)]
struct ProvisionalValues(HashSet<usize>);

impl Reader<'_> {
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
        self.within(Scope::INSPECTED, read)
    }

    /// Reads a field with a `with` module. `own` describes the field's type if that has an impl too. Without one, its
    /// cells cannot be filled later.
    pub(crate) fn by_module<T>(
        &mut self,
        own: Option<&'static Description>,
        read: fn(&mut Reader<'_>) -> Result<T>,
        placeholder: Placeholder<T>,
    ) -> Result<T> {
        let cells = own.map_or(Scope::SEALED, |own| Scope::CELL.when(own.is_cell()));
        self.opaque(Scope::INSPECTED | cells, read, placeholder)
    }

    /// Reads a value with code that we cannot see into.
    #[inline]
    pub(super) fn opaque<T>(
        &mut self,
        scope: Scope,
        read: fn(&mut Reader<'_>) -> Result<T>,
        placeholder: Placeholder<T>,
    ) -> Result<T> {
        let at = self.source().offset();
        let checkpoint = self.resolver().checkpoint();
        let retry_point = self.retry_point();
        match self.within(scope | Scope::OPAQUE | Scope::HIDDEN, read) {
            Ok(value) => {
                self.note_if_provisional(at, checkpoint);
                Ok(value)
            }
            Err(error)
                if error.kind() == ErrorKind::Custom
                    && let Some(start) = retry_point
                    && self.saw_provisional_value(checkpoint) =>
            {
                let placeholder = placeholder(self.placeholders()).ok_or(error)?;
                self.source().go_back(start);
                self.skip()?;
                Ok(placeholder)
            }
            Err(error) => Err(error.or_at(at)),
        }
    }

    /// Where the value at the cursor begins, if an error in it may be forgiven because it is going to be read again.
    fn retry_point(&mut self) -> Option<Bookmark> {
        let will_read_again = self.resolver().will_read_again() && !self.source().is_flattening();
        will_read_again.then(|| self.source().bookmark())
    }

    /// Whether user code that has run since `checkpoint` may have seen something unfinished, and will run again.
    pub(super) fn saw_provisional_value(&mut self, checkpoint: Checkpoint) -> bool {
        !self.is_broken()
            && self.resolver().will_read_again()
            && self.resolver().has_provisional_result_since(checkpoint)
    }

    fn note_if_provisional(&mut self, at: usize, checkpoint: Checkpoint) {
        if self.resolver().has_provisional_result_since(checkpoint) {
            self.pass_state::<ProvisionalValues>().0.insert(at);
        }
    }

    /// Whether the opaque value at the cursor has cells with provisional content.
    pub(super) fn is_provisional_value(&mut self) -> bool {
        let at = self.source().offset();
        self.pass_state::<ProvisionalValues>().0.contains(&at)
    }

    /// Drops a value that was read but is not wanted, in such a way that its `Drop` code cannot reach the graph.
    pub(crate) fn discard<T>(&mut self, mut value: T, sever: fn(&mut T, &mut Tracer<'_>)) {
        self.objects().tracer().run(Job::ClearPointers, |tracer| sever(&mut value, tracer));
    }

    /// Tells the resolver where a conversion has put the pointers read since it had `count` of them.
    pub(super) fn note_converted_pointers(&mut self, count: usize, trace: &dyn Fn(&mut Tracer<'_>)) {
        let (_, resolver, objects) = self.parts();
        let mut only_in_cells = HashMap::default();
        for pointer in &objects.tracer().run(Job::Locate, trace).located {
            *only_in_cells.entry((pointer.address, pointer.is_strong)).or_insert(true) &= pointer.in_cell;
        }
        // A pointer that is not found has been dropped, or will fail the check that no placeholder remains.
        resolver.note_converted_pointers(count, |address, is_strong| {
            // A conversion may have upgraded or downgraded it.
            let found = only_in_cells.get(&(address, is_strong)).or(only_in_cells.get(&(address, !is_strong)));
            found != Some(&false)
        });
    }
}
