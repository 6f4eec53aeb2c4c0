//! The generator's state, and the schemas of the markers as the settings spell them.

use serde_json::{Value, json};

use super::definitions::Definitions;
use super::keywords::{any_of, of_type, text};
use super::object::ObjectSchema;
use super::position::{Presence, SchemaPosition};
use crate::describe::{Description, Docs};
use crate::wire::dialect::Marker;
use crate::wire::{Layout, Settings};

/// Identifies a definition: the type's Rust name, the address of its `Shape` or `Enumeration` (or 0), and its position.
pub(super) type DefinitionKey = (&'static str, usize, SchemaPosition);

pub(super) struct Generator<'a> {
    pub(super) settings: &'a Settings,
    /// Path rules may leave out any member.
    pub(super) has_view: bool,
    pub(super) docs: Docs,
    pub(super) definitions: Definitions<DefinitionKey>,
    /// The definitions that are referred to but not yet generated, with their numbers. Queueing them avoids deep
    /// recursion on a long chain of types.
    pub(super) waiting: Vec<(usize, &'static Description, SchemaPosition)>,
    /// The Rust names of the types that are being flattened. A type that is flattened into itself may have any members.
    pub(super) flattening: Vec<&'static str>,
    /// The schemas that an entry of the table may match.
    pub(super) entries: Vec<Value>,
}

impl Generator<'_> {
    pub(super) fn has_table(&self) -> bool {
        self.settings.layout == Some(Layout::BreadthFirst)
    }

    pub(super) fn marker(&self, marker: Marker) -> &str {
        self.settings.markers.key(marker)
    }

    pub(super) fn id(&self) -> Value {
        if self.settings.uuid_ids { of_type("string") } else { json!({"type": "integer", "minimum": 1}) }
    }

    pub(super) fn reference(&self, id: Value) -> Value {
        ObjectSchema::with_member(self.marker(Marker::Ref), id).into_schema()
    }

    /// An object of any of these `forms`, with its markers. `name` is the type's path, and how often that is written.
    pub(super) fn object(&self, forms: Vec<ObjectSchema>, name: Option<(&str, Presence)>, may_have_id: bool) -> Value {
        let mut schemas = Vec::new();
        for mut form in forms {
            if self.has_view {
                form.keep_required(&|key| self.settings.markers.classify(key).is_some());
            }
            if self.settings.rules.native
                && let Some((path, presence)) = name
            {
                form = form.with(self.marker(Marker::Type), text(&self.settings.outgoing(path, None)), presence);
            }
            if may_have_id && self.settings.rules.native {
                form = form.with(self.marker(Marker::Id), self.id(), Presence::Sometimes);
            }
            schemas.push(form.into_schema());
        }
        any_of(schemas)
    }

    /// For content that cannot carry an `@id` itself. If the position allows an id, the content may also be under
    /// `marker` in an object with the id.
    pub(super) fn or_wrapped(&self, content: Value, marker: Marker, position: SchemaPosition) -> Value {
        if !position.has_identity {
            return content;
        }
        let wrapper = ObjectSchema::with_member(self.marker(Marker::Id), self.id()).with(
            self.marker(marker),
            content.clone(),
            Presence::Always,
        );
        any_of(vec![content, wrapper.into_schema()])
    }
}
