//! Turns the objects that stand for dates, bytes and the peer's own classes into those values.

use std::collections::BTreeSet;

use super::classes::builtin;
use super::ejson::special;
use crate::describe::Form;
use crate::document::arena::{Arena, Node};
use crate::document::loss::Loss;
use crate::document::value::{NodeId, Value};
use crate::error::Result;
use crate::wire::dialect::{Builtin, NATIVE};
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
    }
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
