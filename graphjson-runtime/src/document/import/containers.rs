//! Objects and arrays while they are open, and what their markers make of them.

use std::sync::Arc;

use super::parser::{Container, Parser, malformed, offset};
use crate::document::arena::Node;
use crate::document::loss::Loss;
use crate::document::value::{NodeId, Value};
use crate::error::Result;
use crate::json::Event;
use crate::wire::dialect::{KeyEscape, Marker, TypeStyle};
use crate::wire::{Hints, Id, reference_with_data, repeated_marker};

impl<'a> Parser<'a> {
    pub(super) fn expects_reference(&self) -> bool {
        self.open.last().is_some_and(|container| container.expects_reference)
    }

    fn is_reference_key(&self, key: &str) -> bool {
        self.settings.peer.reference_keys.iter().flatten().any(|listed| listed == key)
    }

    fn innermost(&mut self) -> &mut Container<'a> {
        self.open.last_mut().expect("keys and closing brackets come only inside containers")
    }

    pub(super) fn open_container(&mut self, is_object: bool) -> Result<()> {
        let (limits, start) = (&self.settings.limits, self.events.start);
        let (arrays, objects) = self.open.last().map_or((0, 0), |outer| (outer.arrays, outer.objects));
        let (arrays, objects) = if is_object { (0, objects + 1) } else { (arrays + 1, objects) };
        if arrays > limits.nesting {
            return Err(limits.nesting_error().or_at(start));
        }
        if objects > limits.pointer_depth {
            return Err(limits.pointer_depth_error().or_at(start));
        }
        let holds_references =
            self.expects_reference() || self.open.is_empty() && !is_object && self.is_reference_key("");
        let (first_child, expects_reference) = (self.children.len(), holds_references);
        self.open.push(Container {
            is_object,
            start,
            first_child,
            arrays,
            objects,
            holds_references,
            expects_reference,
            ..Container::default()
        });
        Ok(())
    }

    /// Takes a key, and its value too if the key is a marker with a scalar.
    pub(super) fn key(&mut self, key: &str) -> Result<()> {
        let (at, keys) = (self.events.start, &self.settings.rules.keys);
        let has_data = self.children.len() > self.innermost().first_child;
        let is_disguised = keys.escape == KeyEscape::Spelling && self.events.cursor.moved_to(at + 1).byte() == b'\\';
        let marker = self.settings.markers.classify(key).filter(|_| !(is_disguised || self.markers_lead && has_data));
        let is_name = self.events.cursor.peek() == b'"'
            || self.settings.rules.types.style == TypeStyle::Discriminator && self.events.cursor.at_number();
        let marker = marker.filter(|&marker| marker != Marker::Type || is_name);
        let Some(marker) = marker else {
            let (name, is_listed) = (self.name(key), self.is_reference_key(key));
            let object = self.innermost();
            object.key = Some(name);
            object.expects_reference =
                is_listed || object.holds_references && object.id.is_none() && object.type_name.is_none();
            return Ok(());
        };
        if self.innermost().has(marker) {
            return Err(repeated_marker(key, at));
        }
        if matches!(marker, Marker::Value | Marker::Items | Marker::Keys) {
            self.innermost().marker = Some(marker);
            return Ok(());
        }
        let (value, value_at, start) = (self.events.value()?, self.events.start, self.innermost().start);
        match (marker, value) {
            (Marker::Type, Event::String(name)) => self.innermost().type_name = Some(self.type_name(&name)),
            (Marker::Type, Event::Number(name)) => self.innermost().type_name = Some(self.type_name(name.text)),
            (Marker::Hints, Event::Number(packed)) => {
                self.innermost().hints = packed.to_i128(0).ok().map(Hints::unpack)
            }
            (Marker::Id, value) => {
                let id = Id::of(value, value_at)?;
                let node = self.definition(&id, value_at);
                self.innermost().id = Some((id, node));
            }
            (_, value) => self.innermost().reference = Some(self.reference(Id::of(value, value_at)?, start, value_at)),
        }
        Ok(())
    }

    fn type_name(&mut self, written: &str) -> Arc<str> {
        let (name, assembly) = self.settings.incoming(written.into());
        let name = self.name(&name);
        if let Some(assembly) = assembly {
            let start = offset(self.innermost().start);
            Arc::make_mut(&mut self.arena.assemblies).note(name.clone(), start, &assembly);
            self.losses.insert(Loss::Assemblies);
        }
        name
    }

    /// Puts a finished value in its container. Returns it if it is the top one.
    pub(super) fn attach(&mut self, node: NodeId) -> Option<NodeId> {
        let Some(container) = self.open.last_mut() else { return Some(node) };
        match container.marker.take() {
            Some(Marker::Items) => container.items = Some(node),
            Some(Marker::Keys) => container.keys = Some(node),
            Some(_) => container.content = Some(node),
            None => self.children.push((container.key.take(), node)),
        }
        None
    }

    pub(super) fn close_container(&mut self) -> Result<NodeId> {
        let container = self.open.pop().expect("brackets are balanced");
        let wraps = container.content.or(container.items).is_some();
        self.entry_ended(container.id.as_ref().map(|(id, _)| id), wraps);
        let has_data = self.children.len() > container.first_child;
        if let Some(referent) = container.reference {
            let is_alone = !has_data
                && !wraps
                && ![Marker::Type, Marker::Id, Marker::Keys].into_iter().any(|marker| container.has(marker));
            return if is_alone { Ok(referent) } else { Err(reference_with_data(container.start)) };
        }
        let value = self.container_value(&container, has_data)?;
        let (hints, discriminant) = container.hints.unwrap_or_default();
        let is_pointer = container.id.is_some() || container.type_name.is_none() && self.wraps_more_than_null(&value);
        let may_be_special = self.settings.rules.values.special_objects
            && matches!(&value, Value::Object(members) if members.first().is_some_and(|(key, _)| key.starts_with('$')));
        let node = Node {
            value,
            type_name: container.type_name,
            hints: hints | Hints::POINTER.when(is_pointer && (container.id.is_some() || container.hints.is_none())),
            had_id: container.id.is_some(),
            offset: offset(container.start),
            discriminant: discriminant as i64,
        };
        let id = match container.id {
            Some((_, slot)) => {
                self.arena[slot] = node;
                slot
            }
            None => self.arena.push(node),
        };
        if may_be_special {
            self.specials.push((id, container.start));
        }
        Ok(id)
    }

    /// A bare wrapper is a `Some` if it ends in `null`, and otherwise a pointer.
    fn wraps_more_than_null(&self, value: &Value) -> bool {
        let Value::Boxed(content) = value else { return false };
        let inner = &self.arena[*content];
        inner.hints.contains(Hints::POINTER)
            || inner.type_name.is_some()
            || !matches!(inner.value, Value::Null | Value::Boxed(_))
    }

    fn container_value(&mut self, container: &Container<'a>, has_data: bool) -> Result<Value> {
        let at = offset(container.start);
        let mut array = |node: NodeId| match &mut self.arena[node] {
            Node { value: Value::List(items), hints: Hints::NONE, type_name: None, .. } => Ok(std::mem::take(items)),
            _ => Err(malformed(at, "the keys and the items of a collection must be plain arrays", None)),
        };
        match (container.content, container.items, container.keys) {
            (None, None, None) => {
                let children = self.children.drain(container.first_child..);
                Ok(if container.is_object {
                    Value::Object(children.filter_map(|(key, member)| Some((key?, member))).collect())
                } else {
                    Value::List(children.map(|(_, item)| item).collect())
                })
            }
            _ if has_data => Err(malformed(
                at,
                "a wrapper has other members beside its content, which would be lost; remove them",
                None,
            )),
            (Some(content), None, None) => Ok(Value::Boxed(content)),
            (None, Some(items), None) => array(items).map(Value::List),
            (None, Some(items), Some(keys)) => match (array(keys)?, array(items)?) {
                (keys, items) if keys.len() == items.len() => Ok(Value::Map(keys.into_iter().zip(items).collect())),
                _ => Err(malformed(at, "a map needs exactly one item for each of its keys", None)),
            },
            _ => Err(malformed(at, "a wrapper holds one value, or items, or keys and items; correct this one", None)),
        }
    }
}
