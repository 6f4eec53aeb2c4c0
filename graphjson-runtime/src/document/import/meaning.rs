//! Replaces the objects that only spell some other value, such as a date or a scalar with an id, by that value.

use std::collections::BTreeSet;

use super::{classes, ejson};
use crate::describe::Form;
use crate::document::arena::{Arena, Node};
use crate::document::loss::Loss;
use crate::document::value::{NodeId, Value};
use crate::error::Result;
use crate::wire::dialect::{Builtin, NATIVE};
use crate::wire::source::Source;
use crate::wire::{Hints, Settings};

/// Rewrites every node of `arena` in place.
///
/// `specials` lists the objects whose first key begins with `$`, each with its offset in `text`. They are in the order
/// in which they end, so an object comes after the objects inside it.
pub(super) fn interpret(
    arena: &mut Arena,
    text: &str,
    specials: &[(NodeId, usize)],
    settings: &Settings,
    losses: &mut BTreeSet<Loss>,
) -> Result<()> {
    if settings.rules.values.special_objects && !specials.is_empty() {
        let source = &mut Source::new(text, settings, Form::Unknown);
        // Go backwards, so that an `$escape` is handled before the object that it protects.
        for &(node, at) in specials.iter().rev() {
            ejson::interpret(arena, node, source, at).map_err(|error| error.or_at(at))?;
        }
    }
    for node in arena.ids().rev() {
        if let Some(classify) = settings.rules.types.builtin
            && let Some(class) = arena[node].type_name.as_deref().and_then(classify)
        {
            classes::interpret(arena, node, class).map_err(|error| error.or_at(arena[node].offset as usize))?;
            // Bytes and dates keep their meaning without the class. Any other class that was dropped is a loss.
            if arena[node].type_name.is_none() && !matches!(class, Builtin::Bytes | Builtin::Instant) {
                losses.insert(Loss::Classes);
            }
        }
        unwrap_scalar(arena, node, settings.purpose.is_capture());
        restore_escaped_keys(arena, node, settings);
    }
    Ok(())
}

/// A scalar cannot have markers, so it is wrapped to get an id or hints, as in `{"@id":1,"@value":7}`. This replaces
/// such a wrapper by its scalar.
fn unwrap_scalar(arena: &mut Arena, node: NodeId, is_captured: bool) {
    let Node { value: Value::Boxed(content), ref type_name, hints, .. } = arena[node] else { return };
    let carries_hints =
        is_captured && !hints.intersects(Hints::RECORD | Hints::CUSTOM) && arena[content].value != Value::Null;
    let carries_id = type_name.is_none() && hints.contains(Hints::POINTER);
    if (carries_id || carries_hints) && arena[content].value.is_scalar() && arena[content].hints == Hints::NONE {
        // Clone, and leave the content's node intact: a `Document` field behind a pointer has that node as its root.
        arena[node].value = arena[content].value.clone();
    }
}

/// An object with a key such as `"@ref"` is written as `@keys` and `@items`, so that the key is not taken for a marker.
/// This turns such a map back into an object, if all its keys are plain strings.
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
