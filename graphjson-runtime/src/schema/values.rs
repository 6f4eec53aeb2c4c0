//! The schema of any value, by its description. Containers and pointers are handled here, and the rest is passed on.

use serde_json::{Value, json};

use super::keywords::{any_of, anything, array_of, of_type, text, tuple_of};
use super::object::ObjectSchema;
use super::position::{MAX_SOMES, Presence, SchemaPosition, TableRole};
use super::state::Generator;
use crate::describe::{Description, Detail, Form, LONGEST_CHAIN, Link, Structure, Style};
use crate::wire::dialect::{Marker, TypeNames, ejson};

/// The name of the definition for an entry of the table.
const ENTRY: &str = "TableEntry";

impl Generator<'_> {
    pub(super) fn value(&mut self, description: &'static Description, position: SchemaPosition) -> Value {
        match description.detail {
            _ if description.has_serde_form && self.settings.serde_forms => anything(),
            Detail::Like(other, _) if other().is_leaf() || other().rust_name().is_some() => {
                self.value(other(), position)
            }
            // The other type may contain this one, so it needs a definition to end the recursion.
            Detail::Like(other, rust_name) => self.defined(rust_name(), other(), position),
            Detail::Inline => self.expanded(description, SchemaPosition { role: TableRole::Inline, ..position }),
            Detail::Named(rust_name) => self.defined(rust_name(), description, position),
            _ => self.expanded(description, position),
        }
    }

    /// A `$ref` to the definition of a type in this position. A new definition is queued.
    fn defined(
        &mut self,
        rust_name: &'static str,
        description: &'static Description,
        position: SchemaPosition,
    ) -> Value {
        let position = self.normalized(description, position);
        let shape = match description.structure {
            Structure::Struct(shape, _) => std::ptr::from_ref(shape).addr(),
            Structure::Enum(variants) => std::ptr::from_ref(variants.enumeration).addr(),
            _ => 0,
        };
        let (reference, new) = self.definitions.refer((rust_name, shape, position), rust_name);
        if let Some(number) = new {
            self.waiting.push((number, description, position));
        }
        reference
    }

    /// Widens a position, so that all the positions in which a type is always an object share one definition.
    fn normalized(&self, description: &'static Description, mut position: SchemaPosition) -> SchemaPosition {
        if !self.settings.rules.native {
            return SchemaPosition::default();
        }
        let (is_object, is_named_anyway) = match description.structure {
            Structure::Struct(shape, _) => {
                let is_named = self.settings.type_names == TypeNames::Always && !position.is_named;
                (shape.style != Style::Tuple || is_named, is_named && shape.tagging.is_none())
            }
            Structure::Enum(variants) => {
                let is_named = description.form == Form::Record && self.settings.type_names != TypeNames::Never;
                (is_named, is_named && variants.enumeration.variants.iter().all(|variant| !variant.shape.is_default))
            }
            _ => (false, false),
        };
        if is_object {
            position.has_identity = true;
            position.somes = 0;
            position.role = TableRole::Ordinary;
        }
        if is_named_anyway || self.settings.type_names == TypeNames::Never {
            position.needs_type_name = Presence::Never;
        } else if is_object && position.needs_type_name == Presence::Never {
            position.needs_type_name = Presence::Sometimes;
        }
        position
    }

    /// Like [`Self::value`], but spells the schema out instead of referring to a definition.
    pub(super) fn expanded(&mut self, description: &'static Description, position: SchemaPosition) -> Value {
        let in_some = SchemaPosition { somes: MAX_SOMES.min(position.somes + 1), ..position };
        let rust_name = description.rust_name().unwrap_or_default();
        match description.structure {
            Structure::Opaque | Structure::Module { .. } => self.opaque(),
            Structure::Data if description.form == Form::Unknown => self.opaque(),
            Structure::Scalar | Structure::Data => self.leaf(description, position),
            Structure::External(_) => self.behind_pointers(self.reference(of_type("string")), position),
            Structure::Optional(content) | Structure::OnceCell(content) => {
                any_of(vec![self.value(content, in_some), self.null(position)])
            }
            Structure::Owner(content) | Structure::Cell(content) | Structure::Validated(content) => {
                self.value(content, position)
            }
            Structure::Transparent(content) | Structure::Converted { other: content, .. } => {
                self.value(content(), position)
            }
            Structure::Strong(target) => self.pointer(target, position),
            Structure::Weak(target) => any_of(vec![self.pointer(target, in_some), self.null(position)]),
            Structure::Sequence(item) | Structure::Set(item) => self.list(item, None, position),
            Structure::Array(item, length) => self.list(item, Some(length), position),
            Structure::Tuple(parts) => self.tuple(parts, position),
            Structure::Map(key, value) => self.map(key(), value(), position),
            Structure::TraitObject(object) => self.implementors(object(), position),
            Structure::Struct(shape, fields) if description.form == Form::Map => self.shaped(
                rust_name,
                shape,
                fields,
                SchemaPosition { needs_type_name: Presence::Never, is_named: true, ..position },
            ),
            Structure::Struct(shape, fields) => self.shaped(rust_name, shape, fields, position),
            Structure::Enum(variants) => self.variants(rust_name, variants, position),
            Structure::Custom(_, content) if !self.settings.rules.values.special_objects => {
                self.value(content, position)
            }
            Structure::Custom(name, content) => {
                let name = text(&self.settings.renames.outgoing(name));
                let content = self.value(content, SchemaPosition { is_named: true, ..SchemaPosition::default() });
                let custom = ObjectSchema::with_member(ejson::TYPE, name).with(ejson::VALUE, content, Presence::Always);
                self.or_wrapped(custom.into_schema(), Marker::Value, position)
            }
        }
    }

    /// A value of which nothing is known. It may hold pointers to anything, so the table may have any entries too.
    pub(super) fn opaque(&mut self) -> Value {
        self.entries.push(anything());
        anything()
    }

    /// A `$ref` to the definition of a table entry. The first call also returns the definition's number.
    pub(super) fn entry(&mut self) -> (Value, Option<usize>) {
        self.definitions.refer((ENTRY, 0, SchemaPosition::default()), ENTRY)
    }

    /// A pointer is a reference, or the definition of its target where that can be written in place.
    fn pointer(&mut self, target: &'static Description, position: SchemaPosition) -> Value {
        if !self.settings.rules.native {
            return self.value(target, position);
        }
        // Another pointer to the same object may stand where its type has to be named.
        let inside = SchemaPosition { has_identity: true, is_named: false, name: None, ..position }
            .needing_type_name(Presence::Sometimes);
        let mut forms = Vec::new();
        if self.has_table() {
            let entry = self.target(target, SchemaPosition { somes: 0, role: TableRole::Ordinary, ..inside });
            self.entries.push(entry);
        }
        let settings = self.settings;
        let are_names_dropped = || settings.type_names == TypeNames::Never || settings.registry().has_taggings();
        let may_go_in_table = self.has_table() && position.role == TableRole::Ordinary;
        if !may_go_in_table || may_be_scalar(target, are_names_dropped(), LONGEST_CHAIN) {
            let role = if position.role == TableRole::Root { TableRole::Root } else { TableRole::Ordinary };
            forms.push(self.target(target, SchemaPosition { role, ..inside }));
        }
        let mut ids = vec![self.id()];
        if self.settings.externals.is_some() {
            ids.push(of_type("string"));
        }
        forms.push(self.reference(any_of(ids)));
        self.behind_pointers(any_of(forms), position)
    }

    /// In a pointer to a pointer, an object's markers belong to the outer one. So the inner `pointer` may be wrapped in
    /// `@value`.
    fn behind_pointers(&self, pointer: Value, position: SchemaPosition) -> Value {
        if !position.has_identity {
            return pointer;
        }
        let wrapper =
            self.object(vec![ObjectSchema::with_member(self.marker(Marker::Value), pointer.clone())], None, true);
        any_of(vec![pointer, wrapper])
    }

    fn list(&mut self, item: Link, length: Option<usize>, position: SchemaPosition) -> Value {
        let item = self.value(item(), position.element());
        let mut list = array_of(item.clone());
        if let Some(length) = length {
            list["minItems"] = length.into();
        }
        if position.role == TableRole::Root {
            list["items"] = any_of(vec![item, self.entry().0]);
        } else if let Some(length) = length {
            list["maxItems"] = length.into();
        }
        self.or_wrapped(list, Marker::Items, position)
    }

    pub(super) fn tuple(&mut self, parts: &[Link], position: SchemaPosition) -> Value {
        let parts = parts.iter().map(|part| self.value(part(), position.element())).collect();
        let tuple = tuple_of(parts, (position.role == TableRole::Root).then(|| self.entry().0));
        self.or_wrapped(tuple, Marker::Items, position)
    }

    fn map(&mut self, key: &'static Description, value: &'static Description, position: SchemaPosition) -> Value {
        let value = self.value(value, position.member());
        let mut object = self.object(vec![ObjectSchema::open(value.clone())], None, position.has_identity);
        if matches!(key.detail, Detail::Integer { .. }) {
            let digits = json!({"type": "string", "pattern": "^-?[0-9]+$"});
            let mut keys = vec![digits];
            if position.has_identity {
                keys.push(text(self.marker(Marker::Id)));
            }
            object["propertyNames"] = any_of(keys);
            return object;
        }
        if !self.settings.rules.native {
            return object;
        }
        // Keys of any other form are written as `@keys` and `@items`, so only an empty map is a plain object.
        if !matches!(key.form, Form::Text | Form::Integer | Form::Unknown) {
            object = self.object(vec![ObjectSchema::default()], None, position.has_identity);
        }
        let keys = array_of(self.value(key, position.member()));
        let pairs = ObjectSchema::with_member(self.marker(Marker::Keys), keys).with(
            self.marker(Marker::Items),
            array_of(value),
            Presence::Always,
        );
        any_of(vec![object, self.object(vec![pairs], None, position.has_identity)])
    }
}

/// Whether a value may be written as a scalar, which stays out of the table unless it is shared. `are_names_dropped`
/// says that a value may lack the `@type` that would make it an object.
fn may_be_scalar(description: &'static Description, are_names_dropped: bool, depth_left: usize) -> bool {
    let inside = |content| depth_left == 0 || may_be_scalar(content, are_names_dropped, depth_left - 1);
    match description.structure {
        _ if let Some(content) = description.delegates_to() => inside(content),
        Structure::Struct(shape, &[only]) if shape.style == Style::Tuple => inside(only()),
        Structure::Enum(variants) => {
            description.form != Form::Record || are_names_dropped && variants.enumeration.has(Style::Tuple)
        }
        Structure::TraitObject(_) => are_names_dropped,
        Structure::Struct(..)
        | Structure::Sequence(_)
        | Structure::Array(..)
        | Structure::Set(_)
        | Structure::Tuple(_)
        | Structure::Map(..) => false,
        _ => true,
    }
}
