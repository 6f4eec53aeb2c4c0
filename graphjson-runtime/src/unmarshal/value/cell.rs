//! The contents of cells, which can be put in once a cycle's other objects exist.

use super::traits::{Unmarshal, read};
use crate::error::Result;
use crate::unmarshal::reader::Reader;
use crate::unmarshal::resolver::Scope;

impl Reader<'_> {
    /// Reads the content of a cell. If it `is_hidden`, a walk of the graph may be unable to look in.
    #[inline]
    pub(crate) fn cell<T: Unmarshal>(&mut self, is_hidden: bool) -> Result<T> {
        if self.resolver().fills_cells_later()
            && let Some(placeholder) = self.left_empty()?
        {
            return Ok(placeholder);
        }
        self.within(Scope::CELL | Scope::HIDDEN.when(is_hidden), read)
    }

    #[cold]
    fn left_empty<T: Unmarshal>(&mut self) -> Result<Option<T>> {
        let may_wait = !self.source().is_flattening() && self.holds_pointers::<T>();
        let Some(placeholder) = may_wait.then(|| T::placeholder(self.placeholders())).flatten() else {
            return Ok(None);
        };
        self.resolver().note_cell_left_empty();
        self.skip().map(|()| Some(placeholder))
    }

    fn holds_pointers<T: Unmarshal>(&mut self) -> bool {
        self.objects().holdings().of(T::READ_AS).pointer
    }

    /// Reads the content of a cell again. `swap` exchanges it with the old.
    pub(crate) fn refill_cell<T: Unmarshal>(&mut self, is_hidden: bool, swap: impl FnOnce(&mut T)) -> Result<()> {
        if !self.holds_pointers::<T>() {
            return self.skip();
        }
        let mut content = self.cell(is_hidden)?;
        swap(&mut content);
        self.discard(content, T::sever);
        Ok(())
    }

    /// Reads the content of a cell that can be set only once, or `None` if that is not final yet.
    pub(crate) fn once_cell<T: Unmarshal>(&mut self) -> Result<Option<T>> {
        let mark = self.resolver().mark();
        let content = self.cell::<Option<T>>(false)?;
        if !self.resolver().has_makeshift_since(mark) {
            return Ok(content);
        }
        self.discard(content, Option::sever);
        Ok(None)
    }
}
