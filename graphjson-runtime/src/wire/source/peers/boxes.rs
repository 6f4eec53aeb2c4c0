//! The classes that json-io and Json.NET name on their own collections and scalars, as in `{"@type":"int","value":1}`.

use crate::error::Result;
use crate::wire::dialect::{Builtin, json_io};
use crate::wire::source::parts::Head;
use crate::wire::source::state::Source;

impl<'a> Source<'a> {
    /// If the type name in `head` is such a class, or a registered wrapper's name, points `head` at the content. A
    /// class is no name of a Rust type, so it moves from `type_name` to `class`.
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
            // The members do not fit the class, so one of the user's own classes has this name.
            Some(_) => return Ok(()),
        };
        head.class = class;
        if class.is_some() {
            head.type_name = None;
        }
        if content.is_some() {
            head.is_boxed = true;
            head.value_at = content;
        }
        Ok(())
    }

    /// The offset of the value of the object's only data member, if that value is a scalar.
    fn only_scalar(&mut self, start: usize) -> Result<Option<usize>> {
        let Some(first) = self.find_data_member(start, |_| true)? else { return Ok(None) };
        if matches!(self.scanner.cursor_at(first).byte(), b'{' | b'[') {
            return Ok(None);
        }
        let mut count = 0;
        let second = self.find_data_member(start, |_| {
            count += 1;
            count == 2
        })?;
        Ok(second.is_none().then_some(first))
    }

    /// Reads a peer's optional that holds nothing, if one is next.
    pub(crate) fn eat_absent(&mut self) -> Result<bool> {
        if self.scanner.byte() != b'{' || self.at_compact_reference() {
            return Ok(false);
        }
        let head = self.head(self.scanner.position())?;
        let is_absent = head.class == Some(Builtin::Optional) && head.value_at.is_none();
        if is_absent {
            self.skip()?;
        }
        Ok(is_absent)
    }
}
