//! `serde_json::Value`. A key such as `"@ref"` or `"$date"` in it is data, as it is in any map.
//!
//! The exception is a `Value` that stands in for an unknown variant or type. That is written *verbatim*: its `@type`,
//! `@value` and `$` keys become markers again, so that the text is what was read.

use serde_json::{Map, Number, Value};

use crate::describe::Own;
use crate::error::{Error, ErrorKind, Result, shortened};
use crate::wire::Hints;
use crate::wire::dialect::Marker;
use crate::{Marshal, Reader, Token, Unmarshal, Writer};

leaf!(Number, mostly Float, placeholder: 0.into(),
    write: |number, writer| writer.sink().number(&number.to_string()),
    read: |reader| read_number(reader));
leaf!(Value, mostly Unknown, placeholder: Self::Null,
    write: |value, writer| write_value(value, writer),
    read: |reader| read_value(reader));
leaf!(Map<String, Value>, mostly Map, placeholder: Self::new(),
    write: |map, writer| write_map(map, writer),
    read: |reader| read_map(reader));

fn write_value(value: &Value, writer: &mut Writer<'_>) -> Result<()> {
    let mut write = |writer: &mut Writer<'_>| match value {
        Value::Null => writer.explicit_null(),
        Value::Bool(value) => value.marshal(writer),
        Value::Number(number) => number.marshal(writer),
        Value::String(text) => writer.text(text),
        Value::Array(items) => writer.sequence(items),
        Value::Object(map) => map.marshal(writer),
    };
    if value.is_object() { write(writer) } else { writer.in_own_member(&mut write) }
}

fn write_map(map: &Map<String, Value>, writer: &mut Writer<'_>) -> Result<()> {
    if !*writer.is_verbatim() {
        return writer.hinted_map::<Own, Own, _, _>(Hints::UNORDERED, map.iter());
    }
    let markers = &writer.settings().markers;
    // A key such as `@id` or `@ref` must never become a marker, so a map that has one is written as plain data.
    let is_structural = |key: &String| !matches!(markers.classify(key), None | Some(Marker::Type | Marker::Value));
    let type_key = map.keys().find(|key| markers.classify(key) == Some(Marker::Type) && map[*key].is_string());
    let is_special = || type_key.is_some() || map.keys().any(|key| key.starts_with('$'));
    if !is_special() || map.keys().any(is_structural) {
        return writer.hinted_map::<Own, Own, _, _>(Hints::UNORDERED, map.iter());
    }
    let type_name = type_key.and_then(|key| map[key].as_str());
    let content = map.iter().find(|(key, _)| markers.classify(key) == Some(Marker::Value));
    if let Some((_, content)) = content
        && type_name.is_some()
        && map.len() == 2
    {
        let write = &mut |writer: &mut Writer<'_>| write_value(content, writer);
        return writer.nested(|writer| writer.boxed(type_name, Hints::RECORD | Hints::VARIANT, write));
    }
    writer.members(type_name, Hints::NONE, &mut |members| {
        for (key, value) in map {
            if Some(key) != type_key {
                members.push(key, |writer| write_value(value, writer))?;
            }
        }
        Ok(())
    })
}

fn read_value(reader: &mut Reader<'_>) -> Result<Value> {
    match reader.source().peek_plain()? {
        Token::Null => reader.source().null().map(|()| Value::Null),
        Token::Boolean => reader.source().boolean().map(Value::Bool),
        Token::Number => read_number(reader).map(Value::Number),
        Token::String => String::unmarshal(reader).map(Value::String),
        Token::Array => Vec::unmarshal(reader).map(Value::Array),
        Token::Object | Token::Date | Token::Binary => Map::unmarshal(reader).map(Value::Object),
    }
}

#[inline]
fn read_map(reader: &mut Reader<'_>) -> Result<Map<String, Value>> {
    let mut map = Map::new();
    reader.any_object(|reader, key| {
        let value = read_value(reader)?;
        // If a key is repeated, the last value wins, as it does in serde_json.
        map.insert(key.to_owned(), value);
        Ok(())
    })?;
    Ok(map)
}

/// Refuses a number that serde_json cannot hold, such as an integer that it would round to an `f64`.
fn read_number(reader: &mut Reader<'_>) -> Result<Number> {
    let at = reader.source().offset();
    let text = reader.source().number_text("a number")?;
    let is_rounded = |number: &Number| number.is_f64() && text != "-0" && !text.contains(['.', 'e', 'E']);
    text.parse().ok().filter(|number| !is_rounded(number)).ok_or_else(|| {
        let message = format_args!(
            "serde_json::Value cannot hold {}; read it as a graphjson::Document or a wider type",
            shortened(&text)
        );
        Error::at(ErrorKind::InvalidValue, at, message)
    })
}
