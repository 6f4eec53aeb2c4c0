//! `serde_json::Value`. Its own `"@ref"` or `"$date"` keys stay data, as any map's do.

use serde_json::{Map, Number, Value};

use crate::describe::Own;
use crate::error::{Error, ErrorKind, Result, shortened};
use crate::wire::Hints;
use crate::{Marshal, Reader, Token, Unmarshal, Writer};

leaf!(Number, mostly Float, placeholder: 0.into(), write: |number, writer| writer.sink().number(&number.to_string()), read: |reader| read_number(reader));
leaf!(Value, mostly Unknown, placeholder: Self::Null, write: |value, writer| write_value(value, writer), read: |reader| read_value(reader));
leaf!(Map<String, Value>, mostly Map, placeholder: Self::new(),
write: |map, writer| writer.hinted_map::<Own, Own, _, _>(Hints::UNORDERED, map.iter()),
read: |reader| {
    // As in serde_json, and as JSON allows, the last of a repeated key wins.
    let mut map = Self::new();
    reader.any_object(|reader, key| read_value(reader).map(|value| drop(map.insert(key.to_owned(), value))))?;
    Ok(map)
});

fn write_value(value: &Value, writer: &mut Writer<'_>) -> Result<()> {
    match value {
        Value::Null => writer.null(),
        Value::Bool(value) => value.marshal(writer),
        Value::Number(number) => number.marshal(writer),
        Value::String(text) => writer.text(text),
        Value::Array(items) => writer.sequence(items),
        Value::Object(map) => map.marshal(writer),
    }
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

fn read_number(reader: &mut Reader<'_>) -> Result<Number> {
    let (at, text) = (reader.source().offset(), reader.source().number_text("a number")?);
    let is_rounded = |number: &Number| number.is_f64() && text != "-0" && !text.contains(['.', 'e', 'E']);
    text.parse().ok().filter(|number| !is_rounded(number)).ok_or_else(|| {
        let message = format_args!(
            "serde_json::Value cannot hold {}; read it as a graphjson::Document or a wider type",
            shortened(&text)
        );
        Error::at(ErrorKind::InvalidValue, at, message)
    })
}
