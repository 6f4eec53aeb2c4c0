//! Reads EJSON's special objects, such as `{"$date":0}`. The native dialect uses them too.

use std::mem;

use super::parser::malformed;
use crate::document::arena::{Arena, Node, member};
use crate::document::value::{NodeId, Value};
use crate::error::Result;
use crate::wire::Hints;
use crate::wire::dialect::KeyEscape;
use crate::wire::dialect::ejson::{self, Special};
use crate::wire::source::Source;

/// If the object `node`, at the offset `start`, is a special object, replaces it by the value that it stands for.
///
/// `source` reads dates, bytes and numbers from the text again, so that a `Document` accepts exactly what a typed value
/// accepts.
pub(super) fn interpret(arena: &mut Arena, node: NodeId, source: &mut Source<'_>, start: usize) -> Result<()> {
    let Node { value: Value::Object(members), type_name: None, hints: Hints::NONE, offset, .. } = &arena[node] else {
        return Ok(());
    };
    let keys = || members.iter().map(|(key, _)| &**key);
    let at = *offset;
    let settings = source.settings();
    let Some(&(_, first)) = members.first() else { return Ok(()) };
    let number = |source: &mut Source<'_>| source.number_text("a number")?.parse().map(Value::Number);
    arena[node].value = match ejson::special(keys()) {
        Some(Special::Date) => Value::Date(source.scalar_at(start, Source::instant)?),
        Some(Special::Binary) => Value::Bytes(source.scalar_at(start, Source::bytes)?),
        Some(Special::NonFinite) => source.scalar_at(start, number)?,
        Some(Special::Escape) if settings.rules.keys.escape == KeyEscape::Wrapper => {
            // Taking the inner object leaves `null` in its node, so that node is not interpreted afterwards.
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
            arena[node].type_name = Some(settings.renames.incoming(name.into()).into());
            arena[node].hints = Hints::CUSTOM;
            Value::Boxed(content)
        }
        // The next three are MongoDB's spellings. Only the native dialect reads them: in Meteor's EJSON they are data.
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
