//! Reads the content of a cell, which can be replaced once the other objects of a cycle exist.

use super::traits::{UnmarshalAs, read};
use crate::describe::Description;
use crate::error::Result;
use crate::unmarshal::reader::Reader;
use crate::unmarshal::resolver::Scope;

impl Reader<'_> {
    /// Reads the content of a cell. `is_hidden` says that a walk of the finished graph may be unable to look inside.
    #[inline]
    pub(crate) fn cell<A: UnmarshalAs<T>, T: 'static>(&mut self, is_hidden: bool) -> Result<T> {
        if self.resolver().fills_cells_later()
            && let Some(placeholder) = self.left_empty::<A, T>()?
        {
            return Ok(placeholder);
        }
        self.within(Scope::CELL | Scope::HIDDEN.when(is_hidden), read::<A, T>)
    }

    /// Skips the content and returns a placeholder, if the cell is going to be filled again anyway.
    #[cold]
    fn left_empty<A: UnmarshalAs<T>, T: 'static>(&mut self) -> Result<Option<T>> {
        if self.source().is_flattening() || !self.holds_pointers(A::READ_AS) {
            return Ok(None);
        }
        let Some(placeholder) = A::placeholder(self.placeholders()) else { return Ok(None) };
        self.resolver().note_cell_left_empty();
        self.skip()?;
        Ok(Some(placeholder))
    }

    fn holds_pointers(&mut self, description: &'static Description) -> bool {
        self.objects().contents().of(description).pointer
    }

    /// Reads the content of a cell again. `swap` exchanges it with the old.
    pub(crate) fn refill_cell<A: UnmarshalAs<T>, T: 'static>(
        &mut self,
        is_hidden: bool,
        swap: impl FnOnce(&mut T),
    ) -> Result<()> {
        if !self.holds_pointers(A::READ_AS) {
            return self.skip();
        }
        let mut content = self.cell::<A, T>(is_hidden)?;
        swap(&mut content);
        self.discard(content, A::sever);
        Ok(())
    }

    /// Reads the content of a cell that can be set only once, or `None` if that is not final yet.
    pub(crate) fn once_cell<A: UnmarshalAs<Option<T>>, T: 'static>(&mut self) -> Result<Option<T>> {
        let at = self.source().offset();
        let checkpoint = self.resolver().checkpoint();
        let content = self.cell::<A, _>(false)?;
        if !self.resolver().has_provisional_result_since(checkpoint) {
            return Ok(content);
        }
        self.note_empty_once_cell(at);
        self.discard(content, A::sever);
        Ok(None)
    }
}
