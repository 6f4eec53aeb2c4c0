//! Classes.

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
    bytes_from_base64(
        value.as_str().ok_or_else(|| malformed(at, "binary data takes base64 text", value.as_key()))?.as_bytes(),
    )
}

/// Drops the class of a collection or a boxed value, which says no more than its form does.
pub(super) fn builtin(arena: &mut Arena, node: NodeId, class: Builtin) -> Result<()> {
    let at = arena[node].offset;
    let (mut hints, mut children) = (Hints::NONE, arena[node].value.children());
    let (first, second) = (children.next(), children.next());
    drop(children);
    let only = first.filter(|_| second.is_none()).map(|only| &arena[only].value).filter(|only| only.is_scalar());
    let value = match (class, &arena[node].value, only) {
        (Builtin::List | Builtin::Set, list, _) if first.is_none() || matches!(list, Value::List(_)) => {
            hints = (Hints::SET).when(class == Builtin::Set);
            Value::List(list.children().collect())
        }
        (Builtin::Map, map @ (Value::Object(_) | Value::Map(_)), _) => {
            // Native text cannot say that its order matters, and a copy through that is the same graph.
            hints = Hints::MAP | Hints::UNORDERED;
            map.clone()
        }
        (Builtin::Bytes, Value::Boxed(_), Some(text)) => Value::Bytes(base64(text, at)?),
        (Builtin::Bytes, list, _) => {
            let byte = |item: NodeId| {
                Some(arena[item].value.as_number()?.as_i128().filter(|byte| (-128..256).contains(byte))? as u8)
            };
            Value::Bytes(
                list.children()
                    .map(byte)
                    .collect::<Option<_>>()
                    .ok_or_else(|| malformed(at, "a byte array takes numbers from -128 to 255", None))?,
            )
        }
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
    (node.value, node.type_name, node.hints) = (value, None, node.hints | hints);
    Ok(())
}
