//! EJSON.

use std::mem;

use super::parser::malformed;
use crate::document::arena::{Arena, Node, member};
use crate::document::value::{NodeId, Value};
use crate::error::Result;
use crate::wire::Hints;
use crate::wire::dialect::KeyEscape;
use crate::wire::dialect::ejson::{self, Special};
use crate::wire::source::Source;

/// Dates, bytes and numbers are left to the `source`, so that a `Document` reads exactly what a typed value does.
pub(super) fn special(arena: &mut Arena, node: NodeId, source: &mut Source<'_>, start: usize) -> Result<()> {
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
