//! The values whose absence is `null`.

use crate::error::Result;
use crate::unmarshal::reader::Reader;

impl Reader<'_> {
    #[inline]
    pub(crate) fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        if self.source().is_flattening() {
            return self.flattened_optional(read);
        }
        if self.source().eat_null()? {
            return Ok(None);
        }
        let wrapper = self.source().some_null()?;
        let value = read(self).map(Some);
        match wrapper {
            None => value,
            Some(wrapper) => self.source().leave_indirection(wrapper, value),
        }
    }
}
