//! Builds objects and arrays: sorts an object's keys into markers and data, and makes a node when the container ends.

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
        let limits = &self.settings.limits;
        let start = self.events.start;
        let (mut array_depth, mut object_depth) =
            self.open.last().map_or((0, 0), |outer| (outer.array_depth, outer.object_depth));
        // Any object may be behind a pointer, so objects count as pointers, and only arrays count as owned nesting.
        if is_object {
            array_depth = 0;
            object_depth += 1;
        } else {
            array_depth += 1;
        }
        if array_depth > limits.nesting {
            return Err(limits.nesting_error().or_at(start));
        }
        if object_depth > limits.pointer_depth {
            return Err(limits.pointer_depth_error().or_at(start));
        }
        // In `reference_keys`, the empty key stands for the top-level array.
        let is_top_level_array = self.open.is_empty() && !is_object;
        let holds_references = self.expects_reference() || is_top_level_array && self.is_reference_key("");
        self.open.push(Container {
            is_object,
            start,
            first_child: self.children.len(),
            array_depth,
            object_depth,
            holds_references,
            expects_reference: holds_references,
            ..Container::default()
        });
        Ok(())
    }

    /// The marker that `key` is in this position, or `None` if `key` is data. The key began at the offset `at`.
    fn marker_of(&mut self, key: &str, at: usize) -> Option<Marker> {
        let rules = self.settings.rules;
        let follows_data = self.children.len() > self.innermost().first_child;
        // Some dialects mark a key as data by writing its first character as an escape.
        let is_escaped =
            rules.keys.escape == KeyEscape::Spelling && self.events.cursor.moved_to(at + 1).byte() == b'\\';
        let value_is_name = self.events.cursor.peek() == b'"'
            || rules.types.style == TypeStyle::Discriminator && self.events.cursor.at_number();
        if is_escaped || self.markers_lead && follows_data {
            return None;
        }
        self.settings.markers.classify(key).filter(|&marker| marker != Marker::Type || value_is_name)
    }

    /// Handles a key. If the key is a marker whose value is a scalar, this reads the value too.
    pub(super) fn key(&mut self, key: &str) -> Result<()> {
        let at = self.events.start;
        let Some(marker) = self.marker_of(key, at) else {
            let name = self.intern(key);
            let is_listed = self.is_reference_key(key);
            let object = self.innermost();
            object.key = Some(name);
            // Under a reference key, an object without an id or a type is a map whose values are references.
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
        let value = self.events.value()?;
        let value_at = self.events.start;
        let start = self.innermost().start;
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

    /// Our name for the type that the text calls `written`. An assembly in the name is stored separately.
    fn type_name(&mut self, written: &str) -> Arc<str> {
        let (name, assembly) = self.settings.incoming(written.into());
        let name = self.intern(&name);
        if let Some(assembly) = assembly {
            let start = offset(self.innermost().start);
            Arc::make_mut(&mut self.arena.assemblies).note(name.clone(), start, &assembly);
            self.losses.insert(Loss::Assemblies);
        }
        name
    }

    /// Adds a finished value to the innermost container. If no container is open, returns the value as the outermost.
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

    /// Ends the innermost container and returns its node. For a reference, that is the node referred to.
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
        // Hints in the text say whether a wrapper is a pointer. Without them, the wrapper's content decides.
        let is_pointer = container.id.is_some()
            || container.hints.is_none() && container.type_name.is_none() && self.wraps_more_than_null(&value);
        let may_be_special = self.settings.rules.values.special_objects
            && matches!(&value, Value::Object(members) if members.first().is_some_and(|(key, _)| key.starts_with('$')));
        let node = Node {
            value,
            type_name: container.type_name,
            hints: hints | Hints::POINTER.when(is_pointer),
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

    /// Whether `value` is a wrapper around anything but `null` or further plain wrappers. `{"@value":null}` stands for
    /// `Some(None)`, whereas `{"@value":7}` stands for a pointer.
    fn wraps_more_than_null(&self, value: &Value) -> bool {
        let Value::Boxed(content) = value else { return false };
        let inner = &self.arena[*content];
        inner.hints.contains(Hints::POINTER)
            || inner.type_name.is_some()
            || !matches!(inner.value, Value::Null | Value::Boxed(_))
    }

    /// The value that the container's children, or its `@value`, `@items` and `@keys`, make up.
    fn container_value(&mut self, container: &Container<'a>, has_data: bool) -> Result<Value> {
        let at = offset(container.start);
        let mut take_array = |node: NodeId| match &mut self.arena[node] {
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
            (None, Some(items), None) => take_array(items).map(Value::List),
            (None, Some(items), Some(keys)) => {
                let keys = take_array(keys)?;
                let items = take_array(items)?;
                if keys.len() != items.len() {
                    return Err(malformed(at, "a map needs exactly one item for each of its keys", None));
                }
                Ok(Value::Map(keys.into_iter().zip(items).collect()))
            }
            _ => Err(malformed(at, "a wrapper holds one value, or items, or keys and items; correct this one", None)),
        }
    }
}
