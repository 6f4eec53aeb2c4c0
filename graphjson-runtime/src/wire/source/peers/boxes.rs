//! The objects that peers put around a value, and the classes that say no more than its form does.

use crate::error::Result;
use crate::wire::dialect::{Builtin, json_io};
use crate::wire::source::parts::Head;
use crate::wire::source::state::Source;

impl<'a> Source<'a> {
    /// Makes a wrapper of an object that holds its content in an ordinary member.
    pub(crate) fn unbox(&mut self, head: &mut Head<'a>) -> Result<()> {
        let name = head.type_name.as_deref().unwrap_or_default();
        let class = self.settings.class_of(name);
        let has_content = head.value_at.or(head.items_at).is_some();
        let content = match class {
            None if has_content || !self.settings.is_wrapper_name(name) => return Ok(()),
            None | Some(Builtin::Optional) => self.find_data_member(head.start, |key| key == json_io::BOXED_VALUE)?,
            Some(Builtin::Map) => None,
            Some(Builtin::List | Builtin::Set | Builtin::Bytes)
                if has_content || self.find_data_member(head.start, |_| true)?.is_none() =>
            {
                None
            }
            Some(Builtin::Number | Builtin::Instant | Builtin::Scalar)
                if let Some(at) = self.only_scalar(head.start)? =>
            {
                Some(at)
            }
            // Some class of the user's own has that name.
            Some(_) => return Ok(()),
        };
        (head.class, head.is_boxed, head.value_at) = (class, content.is_some(), content.or(head.value_at));
        head.type_name.take_if(|_| class.is_some());
        Ok(())
    }

    fn only_scalar(&mut self, start: usize) -> Result<Option<usize>> {
        let first = self
            .find_data_member(start, |_| true)?
            .filter(|&at| !matches!(self.scanner.cursor_at(at).byte(), b'{' | b'['));
        let mut is_second = false;
        let is_alone =
            first.is_some() && self.find_data_member(start, |_| std::mem::replace(&mut is_second, true))?.is_none();
        Ok(first.filter(|_| is_alone))
    }

    /// Reads a peer's optional that holds nothing, if one is next.
    pub(crate) fn eat_absent(&mut self) -> Result<bool> {
        if self.scanner.byte() != b'{' || self.at_compact_reference() {
            return Ok(false);
        }
        let head = self.head(self.scanner.position())?;
        let is_absent = head.class == Some(Builtin::Optional) && head.value_at.is_none();
        if is_absent { self.skip().map(|()| true) } else { Ok(false) }
    }
}
