//! Containers and pointers, and the way to everything else.

use serde_json::{Value, json};

use super::members::Members;
use super::place::{MOST_SOMES, Place, Presence, Rank};
use super::state::Schemas;
use super::words::{any_of, anything, array_of, of_type, text, tuple_of};
use crate::describe::{Description, Detail, Form, LONGEST_CHAIN, Link, Structure, Style};
use crate::wire::dialect::{Marker, TypeNames, ejson};

/// The name of the definition for an entry of the table.
const ENTRY: &str = "TableEntry";

impl Schemas<'_> {
    pub(super) fn value(&mut self, description: &'static Description, place: Place) -> Value {
        match description.detail {
            _ if description.has_serde_form && self.settings.serde_forms => anything(),
            Detail::Like(other, _) if other().is_leaf() || other().rust_name().is_some() => self.value(other(), place),
            // It may be like something that holds it.
            Detail::Like(other, rust_name) => self.defined(rust_name(), other(), place),
            Detail::Inline => self.unnamed(description, Place { rank: Rank::Inline, ..place }),
            Detail::Named(rust_name) => self.defined(rust_name(), description, place),
            _ => self.unnamed(description, place),
        }
    }

    /// A reference to the definition of a type in this place.
    fn defined(&mut self, rust_name: &'static str, description: &'static Description, place: Place) -> Value {
        let place = self.as_far_as_it_matters(description, place);
        let shape = match description.structure {
            Structure::Struct(shape, _) => std::ptr::from_ref(shape).addr(),
            Structure::Enum(variants) => std::ptr::from_ref(variants.enumeration).addr(),
            _ => 0,
        };
        let (reference, new) = self.definitions.refer((rust_name, shape, place), rust_name);
        self.waiting.extend(new.map(|number| (number, description, place)));
        reference
    }

    /// Lets all the places in which a type is always an object share one definition.
    fn as_far_as_it_matters(&self, description: &'static Description, mut place: Place) -> Place {
        let (always, is_native) = (self.settings.type_names == TypeNames::Always, self.settings.rules.native);
        let (is_object, is_named_anyway) = match description.structure {
            _ if !is_native => return Place::default(),
            Structure::Struct(shape, _) => (
                shape.style != Style::Tuple || always && !place.is_named,
                always && !place.is_named && shape.tagging.is_none(),
            ),
            Structure::Enum(variants) => {
                let is_named = description.form == Form::Record && self.settings.type_names != TypeNames::Never;
                (is_named, is_named && variants.enumeration.variants.iter().all(|variant| !variant.shape.is_default))
            }
            _ => (false, false),
        };
        if is_object {
            (place.has_identity, place.somes, place.rank) = (true, 0, Rank::Ordinary);
        }
        if is_named_anyway || self.settings.type_names == TypeNames::Never {
            place.is_typed = Presence::Never;
        } else if is_object && place.is_typed == Presence::Never {
            place.is_typed = Presence::Sometimes;
        }
        place
    }

    /// Like [`Self::value`], with no definition of its own.
    pub(super) fn unnamed(&mut self, description: &'static Description, place: Place) -> Value {
        let in_some = Place { somes: MOST_SOMES.min(place.somes + 1), ..place };
        let rust_name = description.rust_name().unwrap_or_default();
        match description.structure {
            Structure::Opaque | Structure::Module { .. } => self.opaque(),
            Structure::Data if description.form == Form::Unknown => self.opaque(),
            Structure::Scalar | Structure::Data => self.leaf(description, place),
            Structure::External(_) => self.behind_pointers(self.reference(of_type("string")), place),
            Structure::Optional(content) | Structure::OnceCell(content) => {
                any_of(vec![self.value(content, in_some), self.null(place)])
            }
            Structure::Owner(content) | Structure::Cell(content) | Structure::Validated(content) => {
                self.value(content, place)
            }
            Structure::Transparent(content) | Structure::Converted { other: content, .. } => {
                self.value(content(), place)
            }
            Structure::Strong(target) => self.pointer(target, place),
            Structure::Weak(target) => any_of(vec![self.pointer(target, in_some), self.null(place)]),
            Structure::Sequence(item) | Structure::Set(item) => self.list(item, None, place),
            Structure::Array(item, length) => self.list(item, Some(length), place),
            Structure::Tuple(parts) => self.tuple(parts, place),
            Structure::Map(key, value) => self.map(key(), value(), place),
            Structure::TraitObject(object) => self.implementors(object(), place),
            Structure::Struct(shape, fields) if description.form == Form::Map => {
                self.shaped(rust_name, shape, fields, Place { is_typed: Presence::Never, is_named: true, ..place })
            }
            Structure::Struct(shape, fields) => self.shaped(rust_name, shape, fields, place),
            Structure::Enum(variants) => self.variants(rust_name, variants, place),
            Structure::Custom(_, content) if !self.settings.rules.values.special_objects => self.value(content, place),
            Structure::Custom(name, content) => {
                let (name, content) = (
                    text(&self.settings.renames.outgoing(name)),
                    self.value(content, Place { is_named: true, ..Place::default() }),
                );
                let custom = Members::of(ejson::TYPE, name).with(ejson::VALUE, content, Presence::Always);
                self.or_wrapped(custom.into_schema(), Marker::Value, place)
            }
        }
    }

    /// What nothing is known of may have pointers to anything.
    pub(super) fn opaque(&mut self) -> Value {
        self.entries.push(anything());
        anything()
    }

    /// A reference to the definition of the table's entries, and its number the first time.
    pub(super) fn entry(&mut self) -> (Value, Option<usize>) {
        self.definitions.refer((ENTRY, 0, Place::default()), ENTRY)
    }

    fn pointer(&mut self, target: &'static Description, place: Place) -> Value {
        if !self.settings.rules.native {
            return self.value(target, place);
        }
        // Another pointer to the same object may stand where its type has to be named.
        let inside = Place { has_identity: true, is_named: false, name: None, ..place }.typed(Presence::Sometimes);
        let mut forms = Vec::new();
        if self.has_table() {
            let entry = self.target(target, Place { somes: 0, rank: Rank::Ordinary, ..inside });
            self.entries.push(entry);
        }
        if !self.has_table()
            || place.rank != Rank::Ordinary
            || may_be_scalar(
                target,
                self.settings.type_names == TypeNames::Never || self.settings.registry().has_taggings(),
                LONGEST_CHAIN,
            )
        {
            let rank = if place.rank == Rank::Root { Rank::Root } else { Rank::Ordinary };
            forms.push(self.target(target, Place { rank, ..inside }));
        }
        let external = self.settings.externals.as_ref().map(|_| of_type("string"));
        forms.push(self.reference(any_of([self.id()].into_iter().chain(external).collect())));
        self.behind_pointers(any_of(forms), place)
    }

    /// A marker belongs to the outermost pointer, so an inner one's may stand in a wrapper.
    fn behind_pointers(&self, pointer: Value, place: Place) -> Value {
        if !place.has_identity {
            return pointer;
        }
        let wrapper = self.object(vec![Members::of(self.marker(Marker::Value), pointer.clone())], None, true);
        any_of(vec![pointer, wrapper])
    }

    fn list(&mut self, item: Link, length: Option<usize>, place: Place) -> Value {
        let item = self.value(item(), place.element());
        let mut list = array_of(item.clone());
        if let Some(length) = length {
            list["minItems"] = length.into();
        }
        if place.rank == Rank::Root {
            list["items"] = any_of(vec![item, self.entry().0]);
        } else if let Some(length) = length {
            list["maxItems"] = length.into();
        }
        self.or_wrapped(list, Marker::Items, place)
    }

    pub(super) fn tuple(&mut self, parts: &[Link], place: Place) -> Value {
        let parts = parts.iter().map(|part| self.value(part(), place.element())).collect();
        let tuple = tuple_of(parts, (place.rank == Rank::Root).then(|| self.entry().0));
        self.or_wrapped(tuple, Marker::Items, place)
    }

    fn map(&mut self, key: &'static Description, value: &'static Description, place: Place) -> Value {
        let value = self.value(value, place.member());
        let mut object = self.object(vec![Members::open(value.clone())], None, place.has_identity);
        if matches!(key.detail, Detail::Integer { .. }) {
            let digits = json!({"type": "string", "pattern": "^-?[0-9]+$"});
            let id = place.has_identity.then(|| text(self.marker(Marker::Id)));
            object["propertyNames"] = any_of([digits].into_iter().chain(id).collect());
            return object;
        }
        if !self.settings.rules.native {
            return object;
        }
        if !matches!(key.form, Form::Text | Form::Integer | Form::Unknown) {
            object = self.object(vec![Members::default()], None, place.has_identity);
        }
        let keys = array_of(self.value(key, place.member()));
        let pairs = Members::of(self.marker(Marker::Keys), keys).with(
            self.marker(Marker::Items),
            array_of(value),
            Presence::Always,
        );
        any_of(vec![object, self.object(vec![pairs], None, place.has_identity)])
    }
}

/// Such a value stays out of the table unless it is shared.
fn may_be_scalar(description: &'static Description, are_names_dropped: bool, room: usize) -> bool {
    let inside = |content| room == 0 || may_be_scalar(content, are_names_dropped, room - 1);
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
