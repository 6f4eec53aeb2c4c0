//! Reads the built-in Java and .NET classes that json-io and Json.NET name, such as `ArrayList` or `System.Byte[]`.

use super::parser::malformed;
use crate::document::arena::{Arena, member};
use crate::document::value::{NodeId, Number, Value};
use crate::error::Result;
use crate::wire::Hints;
use crate::wire::binary::bytes_from_base64;
use crate::wire::calendar::{nanoseconds_from_number, nanoseconds_from_text};
use crate::wire::dialect::{Builtin, json_io};

fn instant(value: &Value, at: u32) -> Result<i128> {
    match (value.as_str(), value.as_number().and_then(Number::decimal)) {
        (Some(text), _) => nanoseconds_from_text(text),
        (_, Some(milliseconds)) => nanoseconds_from_number(milliseconds, 6),
        _ => Err(malformed(at, "a date takes milliseconds or ISO 8601 text", value.as_key())),
    }
}

fn base64(value: &Value, at: u32) -> Result<Vec<u8>> {
    let text = value.as_str().ok_or_else(|| malformed(at, "binary data takes base64 text", value.as_key()))?;
    bytes_from_base64(text.as_bytes())
}

/// Reads bytes from an array of numbers. Java's bytes are signed, so -1 means 255.
fn byte_array(arena: &Arena, list: &Value, at: u32) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for item in list.children() {
        match arena[item].value.as_number().and_then(Number::as_i128) {
            Some(byte @ -128..=255) => bytes.push(byte as u8),
            _ => return Err(malformed(at, "a byte array takes numbers from -128 to 255", None)),
        }
    }
    Ok(bytes)
}

/// Replaces `node`, whose type name is a built-in `class`, by a plain value without a type name. If the node does not
/// have the form that the class usually has, it stays as it is.
pub(super) fn interpret(arena: &mut Arena, node: NodeId, class: Builtin) -> Result<()> {
    let at = arena[node].offset;
    let mut children = arena[node].value.children();
    let first = children.next();
    // The node's only child, if it has exactly one and that one is a scalar.
    let only_scalar = match (first, children.next()) {
        (Some(only), None) if arena[only].value.is_scalar() => Some(&arena[only].value),
        _ => None,
    };
    drop(children);
    let mut hints = Hints::NONE;
    let value = match (class, &arena[node].value, only_scalar) {
        (Builtin::List | Builtin::Set, list, _) if first.is_none() || matches!(list, Value::List(_)) => {
            hints = Hints::SET.when(class == Builtin::Set);
            Value::List(list.children().collect())
        }
        (Builtin::Map, map @ (Value::Object(_) | Value::Map(_)), _) => {
            // Even a `LinkedHashMap` counts as unordered. Native text cannot say that a map's order matters, and a copy
            // made through native text has to compare as the same graph.
            hints = Hints::MAP | Hints::UNORDERED;
            map.clone()
        }
        (Builtin::Bytes, Value::Boxed(_), Some(text)) => Value::Bytes(base64(text, at)?),
        (Builtin::Bytes, list, _) => Value::Bytes(byte_array(arena, list, at)?),
        (Builtin::Number, Value::Object(_), Some(Value::String(text))) => Value::Number(text.parse()?),
        (Builtin::Instant, Value::Object(_), Some(time)) => Value::Date(instant(time, at)?),
        (Builtin::Number | Builtin::Scalar, Value::Object(_), Some(scalar)) => scalar.clone(),
        (Builtin::Optional, Value::Object(_), _) => match member(arena, node, json_io::BOXED_VALUE) {
            Some(content) if arena[content].value.is_scalar() => arena[content].value.clone(),
            content => content.map_or(Value::Null, Value::Boxed),
        },
        _ => return Ok(()),
    };
    let node = &mut arena[node];
    node.value = value;
    node.type_name = None;
    node.hints |= hints;
    Ok(())
}
