//! Turns the objects that stand for dates, bytes and the peer's own classes into those values.

use std::collections::BTreeSet;
use std::mem;

use super::malformed;
use crate::describe::Form;
use crate::document::{Arena, Loss, Node, NodeId, Number, Value};
use crate::error::Result;
use crate::wire::binary::bytes_from_base64;
use crate::wire::calendar::{nanoseconds_from_number, nanoseconds_from_text};
use crate::wire::dialect::ejson::{self, Special};
use crate::wire::dialect::{Builtin, KeyEscape, Marker, Markers, NATIVE, ReferenceStyle, json_io};
use crate::wire::source::Source;
use crate::wire::{Hints, Settings};

/// `specials` lists the objects whose first key begins with `$`, each with its offset in `text`, in the order of their ends.
pub(super) fn interpret(
    arena: &mut Arena,
    (text, specials): (&str, &[(NodeId, usize)]),
    settings: &Settings,
    losses: &mut BTreeSet<Loss>,
) -> Result<()> {
    if settings.rules.values.special_objects && !specials.is_empty() {
        let source = &mut Source::new(text, settings, Form::Unknown);
        // Going backwards sees an `$escape` before its content.
        for &(node, at) in specials.iter().rev() {
            special(arena, node, source, at).map_err(|error| error.or_at(at))?;
        }
    }
    for node in arena.ids().rev() {
        let classify = settings.rules.types.builtin;
        if let Some(class) = classify.zip(arena[node].type_name.as_deref()).and_then(|(classify, name)| classify(name))
        {
            builtin(arena, node, class).map_err(|error| error.or_at(arena[node].offset as usize))?;
            let is_told_by_form = matches!(class, Builtin::Bytes | Builtin::Instant);
            losses.extend((arena[node].type_name.is_none() && !is_told_by_form).then_some(Loss::Classes));
        }
        unwrap_scalar(arena, node, settings.purpose.is_capture());
        restore_escaped_keys(arena, node, settings);
        if settings.rules.references.style == ReferenceStyle::Path {
            restore_type_entry(arena, node, settings);
        }
    }
    Ok(())
}

pub(super) fn member(arena: &Arena, node: NodeId, key: &str) -> Option<NodeId> {
    let Value::Object(members) = &arena[node].value else { return None };
    members.iter().find(|(name, _)| **name == *key).map(|&(_, member)| member)
}

/// Dates, bytes and numbers are left to the `source`, so that a `Document` reads exactly what a typed value does.
fn special(arena: &mut Arena, node: NodeId, source: &mut Source<'_>, start: usize) -> Result<()> {
    let Node { value: Value::Object(members), type_name: None, hints: Hints::NONE, offset, .. } = &arena[node] else {
        return Ok(());
    };
    let (keys, at, settings) = (|| members.iter().map(|(key, _)| &**key), *offset, source.settings());
    let Some(&(_, first)) = members.first() else { return Ok(()) };
    let number = |source: &mut Source<'_>| source.number_text("a number")?.parse().map(Value::Number);
    arena[node].value = match ejson::special(keys()) {
        Some(Special::Date) => Value::Date(source.scalar_at(start, Source::instant)?),
        Some(Special::Binary) => Value::Bytes(source.scalar_at(start, Source::bytes)?),
        Some(Special::NonFinite) => source.scalar_at(start, number)?,
        Some(Special::Escape) if settings.rules.keys.escape == KeyEscape::Wrapper => {
            match mem::take(&mut arena[first].value) {
                literal @ Value::Object(_) => literal,
                _ => return Err(malformed(at, "$escape takes an object", None)),
            }
        }
        Some(Special::Pattern) => {
            arena[node].hints = Hints::PATTERN;
            return Ok(());
        }
        Some(Special::Custom) => {
            let name = member(arena, node, ejson::TYPE).and_then(|name| arena[name].value.as_str());
            let (Some(name), Some(content)) = (name, member(arena, node, ejson::VALUE)) else { return Ok(()) };
            (arena[node].type_name, arena[node].hints) =
                (Some(settings.renames.incoming(name.into()).into()), Hints::CUSTOM);
            Value::Boxed(content)
        }
        // MongoDB's spellings are no part of Meteor's format, where they are data.
        None if settings.rules.native && keys().eq([ejson::BINARY, ejson::TYPE]) => {
            Value::Bytes(source.scalar_at(start, Source::bytes)?)
        }
        None if settings.rules.native
            && keys().eq([ejson::TYPE, ejson::BINARY])
            && let Ok(bytes) = source.scalar_at(start, Source::bytes) =>
        {
            Value::Bytes(bytes)
        }
        None if settings.rules.native
            && matches!(&members[..], [(key, _)] if ejson::NUMBERS.contains(&&**key))
            && let Ok(number) = source.scalar_at(start, number) =>
        {
            number
        }
        None | Some(Special::Escape) => return Ok(()),
    };
    Ok(())
}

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
fn builtin(arena: &mut Arena, node: NodeId, class: Builtin) -> Result<()> {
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

/// A wrapper that only lends a scalar an id, or hints, becomes that scalar.
fn unwrap_scalar(arena: &mut Arena, node: NodeId, is_captured: bool) {
    let Node { value: Value::Boxed(content), ref type_name, hints, .. } = arena[node] else { return };
    let lends_hints =
        is_captured && !hints.intersects(Hints::RECORD | Hints::CUSTOM) && arena[content].value != Value::Null;
    let lends_id = type_name.is_none() && hints.contains(Hints::POINTER);
    if (lends_id || lends_hints) && arena[content].value.is_scalar() && arena[content].hints == Hints::NONE {
        // A `Document` behind a pointer begins at the content, so that stays too.
        arena[node].value = arena[content].value.clone();
    }
}

/// A map that took two arrays only because a key looked like a marker is an object after all.
fn restore_escaped_keys(arena: &mut Arena, node: NodeId, settings: &Settings) {
    let Value::Map(pairs) = &arena[node].value else { return };
    let text = |key: NodeId| arena[key].value.as_str().filter(|_| arena[key].hints == Hints::NONE);
    let is_reserved = |key| settings.markers.classify(key).is_some() || (NATIVE.keys.reserved)(key);
    if pairs.iter().filter_map(|pair| text(pair.0)).any(is_reserved)
        && let Some(members) = pairs.iter().map(|&(key, value)| Some((text(key)?.into(), value))).collect()
    {
        arena[node].value = Value::Object(members);
    }
}

/// No struct has a field that is named like a native marker. So an object with such a key is a map, and what looked like
/// its type is one more entry.
fn restore_type_entry(arena: &mut Arena, node: NodeId, settings: &Settings) {
    let Node { value: Value::Object(members), type_name: Some(name), .. } = &arena[node] else { return };
    let is_marker = |key: &str| key.starts_with('@') && Markers::affixed("@", "").classify(key).is_some();
    if members.iter().any(|(key, _)| is_marker(key)) {
        let (mut members, name) = (members.clone(), Value::String(name.to_string()));
        members.push((settings.markers.key(Marker::Type).into(), arena.push(Node { value: name, ..Node::default() })));
        (arena[node].value, arena[node].type_name) = (Value::Object(members), None);
    }
}
