//! The objects in which MongoDB and JavaScript spell bytes.

use crate::error::{Error, ErrorKind, Result, quoted};
use crate::wire::dialect::ejson;
use crate::wire::source::collection::MapStart;
use crate::wire::source::scalar::EXPECTED_BYTES;
use crate::wire::source::state::Source;

impl<'a> Source<'a> {
    /// MongoDB adds a subtype: beside `$binary` in its older form, and inside it in the newer.
    pub(crate) fn mongo_bytes(&mut self, data_key: &str) -> Result<Vec<u8>> {
        let start = self.scanner.cursor();
        let mut bytes = None;
        let mismatch = |source: &mut Self| {
            source.scanner.seek(start.at);
            source.mismatch(EXPECTED_BYTES)
        };
        self.each_byte_member(|source, key| {
            let is_subtype = if data_key == ejson::BINARY { key == ejson::TYPE } else { key != data_key };
            if is_subtype {
                return source.skip();
            }
            bytes = Some(match source.scanner.peek() {
                _ if key != data_key || bytes.is_some() => return Err(mismatch(source)),
                b'{' if key == ejson::BINARY => source.mongo_bytes("base64")?,
                _ => source.base64()?,
            });
            Ok(())
        })?;
        bytes.ok_or_else(|| mismatch(self))
    }

    /// A `Buffer` is `{"type":"Buffer","data":[…]}`, and a `Uint8Array` has a key for each index.
    pub(crate) fn javascript_bytes(&mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.each_byte_member(|source, key| match key {
            "type" => source.skip(),
            "data" if bytes.is_empty() => {
                bytes = source.byte_array()?;
                Ok(())
            }
            _ if key.parse() == Ok(bytes.len()) => {
                bytes.push(source.integer()?);
                Ok(())
            }
            _ => {
                let message = format_args!("expected the byte at index {}, found the key {}", bytes.len(), quoted(key));
                Err(Error::at(ErrorKind::InvalidValue, source.offset(), message))
            }
        })?;
        Ok(bytes)
    }

    /// Calls `member` with each key of an object that spells bytes, to read its value.
    fn each_byte_member(&mut self, mut member: impl FnMut(&mut Self, &str) -> Result<()>) -> Result<()> {
        let start = self.scanner.cursor();
        let MapStart::Members(mut entries) = self.open_map(false)? else {
            self.scanner.seek(start.at);
            return Err(self.mismatch(EXPECTED_BYTES));
        };
        while self.next_key(&mut entries)? {
            let key = self.scanner.key()?;
            member(self, &key)?;
        }
        Ok(())
    }
}
