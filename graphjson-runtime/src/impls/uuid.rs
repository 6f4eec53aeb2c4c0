//! UUIDs, as their usual text.

use serde_json::Value;
use uuid::Uuid;

use crate::error::{Error, ErrorKind, Result};
use crate::{Reader, Token, Unmarshal};

leaf!(Uuid, Text, placeholder: Self::nil(),
    write: |uuid, writer| writer.text(uuid.hyphenated().encode_lower(&mut Self::encode_buffer())),
    read: |reader| read(reader));

fn read(reader: &mut Reader<'_>) -> Result<Uuid> {
    if !reader.source().lenient().foreign_time || reader.peek()? != Token::Object {
        return reader.source().parsed(|text| super::text::parse(text, "a UUID"));
    }
    // A Java library that has no converter for UUIDs writes an object with the two 64-bit halves.
    let at = reader.source().offset();
    let parts = Value::unmarshal(reader)?;
    let half = |names: [&str; 2]| {
        names.into_iter().find_map(|name| super::time::foreign::integer(&parts[name])).map(i64::cast_unsigned)
    };
    let halves = half(["mostSigBits", "mostSignificantBits"]).zip(half(["leastSigBits", "leastSignificantBits"]));
    halves
        .map(|(high, low)| Uuid::from_u64_pair(high, low))
        .ok_or_else(|| Error::at(ErrorKind::InvalidValue, at, "expected a UUID"))
}
