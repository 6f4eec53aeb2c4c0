//! Chooses the variant of an enum from the JSON kind of a value.
//!
//! A transparent variant is written as its content alone, so nothing in the text names the variant. The reader looks at
//! the start of the value, which gives a [`JsonKind`], and [`Variants::choose`] picks the variant from the
//! descriptions, without reading the value. Take an enum with the transparent variants `Count(u32)`, `Ratio(f64)` and
//! `Book(Rc<Book>)`:
//!
//! | Text | Kind | Variant |
//! | --- | --- | --- |
//! | `3` | `WholeNumber` | `Count`, because an integer fits better than a float |
//! | `0.5` | `OtherNumber` | `Ratio` |
//! | `{"@type":"shop.Book"}` | `Named("shop.Book")` | `Book`, whose content accepts that name |
//!
//! The content may hide behind pointers, options and transparent types, so each question here is asked of all the
//! descriptions that can appear in the content's place. The same walk finds the names and records of any type.
//!
//! # Invariants
//!
//! - Of the variants that fit equally well, the first wins.
//! - [`Variants::is_unmistakable`] may be false for a harmless variant, which costs the writer a check. It must never
//!   be true for a variant that can be misread. So it calls `choose` rather than repeating its rules.
//! - Every walk ends, even for a type that is transparent to itself.

use super::description::{Description, Structure, Variants};
use super::form::Form;
use super::registry::Registry;
use super::shape::{Shape, Style};

/// All that a reader knows of a value before it reads it, past any references and wrappers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum JsonKind<'a> {
    Null,
    Boolean,
    WholeNumber,
    OtherNumber,
    Text,
    Array,
    /// An object without a type name.
    Object,
    Date,
    Binary,
    Named(&'a str),
    /// A reference to an object outside the document.
    External,
}

impl JsonKind<'_> {
    /// The kind that every value of `form` has, if there is just one.
    fn of(form: Form) -> Option<Self> {
        let all = [
            Self::Null,
            Self::Boolean,
            Self::WholeNumber,
            Self::OtherNumber,
            Self::Text,
            Self::Array,
            Self::Object,
            Self::Date,
            Self::Binary,
        ];
        all.into_iter().find(|kind| kind.forms()[0] == form)
    }

    /// The forms that can read a value of this kind, the best fit first.
    fn forms(self) -> &'static [Form] {
        match self {
            Self::Null => &[Form::Null],
            Self::Boolean => &[Form::Boolean],
            Self::WholeNumber => &[Form::Integer, Form::Float],
            Self::OtherNumber => &[Form::Float, Form::Integer],
            Self::Text => &[Form::Text, Form::Choice],
            Self::Array => &[Form::Sequence, Form::PointerToSequence, Form::Bytes],
            Self::Object => &[Form::Map],
            Self::Date => &[Form::Instant],
            Self::Binary => &[Form::Bytes],
            Self::Named(_) | Self::External => &[],
        }
    }
}

impl Description {
    /// Whether `test` holds for this description, or for any that can appear in its place in a document. For
    /// `Option<Rc<Book>>`, it tests the option, the pointer and `Book`, but not the fields of `Book`.
    fn any_alternative(&'static self, test: &mut dyn FnMut(&'static Self) -> bool) -> bool {
        self.search_alternatives(&mut Vec::new(), test)
    }

    fn search_alternatives(
        &'static self,
        seen: &mut Vec<*const Self>,
        test: &mut dyn FnMut(&'static Self) -> bool,
    ) -> bool {
        if test(self) {
            return true;
        }
        // A type may be transparent to itself.
        let mut follow = |linked: &'static Self| {
            if seen.contains(&&raw const *linked) {
                return false;
            }
            seen.push(linked);
            linked.search_alternatives(seen, test)
        };
        match self.structure {
            _ if let Some(content) = self.content() => content.search_alternatives(seen, test),
            Structure::Transparent(content) | Structure::Converted { other: content, .. } => follow(content()),
            Structure::Enum(variants) => variants.transparent().any(|(_, content)| follow(content)),
            _ => false,
        }
    }

    /// Whether `test` holds for any `@type` that this type accepts.
    pub(crate) fn any_name(&'static self, registry: &Registry, test: &mut dyn FnMut(&'static str) -> bool) -> bool {
        self.any_alternative(&mut |alternative| match alternative.structure {
            Structure::Struct(shape, ..) if alternative.is_struct() => shape.paths().any(&mut *test),
            Structure::Enum(variants) => variants.enumeration.paths().any(&mut *test),
            Structure::Custom(name, _) => test(name),
            Structure::TraitObject(object) => {
                registry.implementors(object()).is_some_and(|all| all.names().any(&mut *test))
            }
            _ => false,
        })
    }

    /// Every `@type` that this type accepts.
    pub(crate) fn names(&'static self, registry: &Registry) -> Vec<&'static str> {
        let mut names = Vec::new();
        self.any_name(registry, &mut |name| {
            names.push(name);
            false
        });
        names
    }

    /// The structs and variants with named fields that can appear in this type's place.
    pub(crate) fn records(&'static self, registry: &Registry) -> Vec<Shape> {
        let mut records = Vec::new();
        let mut waiting = vec![self];
        let mut seen = Vec::new();
        while let Some(description) = waiting.pop() {
            if seen.contains(&&raw const *description) {
                continue;
            }
            seen.push(description);
            description.any_alternative(&mut |alternative| {
                match alternative.structure {
                    Structure::Struct(shape, _) if shape.style == Style::Record => records.push(*shape),
                    Structure::Struct(shape, &[only]) if shape.style == Style::Tuple => waiting.push(only()),
                    Structure::Enum(Variants { enumeration, .. }) => {
                        let shapes = enumeration.variants.iter().map(|variant| variant.shape);
                        records.extend(shapes.filter(|shape| shape.style == Style::Record));
                    }
                    Structure::TraitObject(object) => {
                        if let Some(implementors) = registry.implementors(object()) {
                            waiting.extend(implementors.all().map(|implementor| implementor.description));
                        }
                    }
                    _ => {}
                }
                false
            });
        }
        records
    }

    /// Whether a pointer to this type can lead to the struct or enum at `path`.
    pub(crate) fn admits(&'static self, path: &str, registry: &Registry) -> bool {
        match self.core().structure {
            Structure::TraitObject(object) => registry
                .implementors(object())
                .is_some_and(|all| all.all().any(|implementor| implementor.description.core_path() == Some(path))),
            _ => self.core_path() == Some(path),
        }
    }

    /// Whether every value can be written with one of the type's own names. An `Option` cannot, since `null` has none.
    pub(crate) fn is_always_named(&'static self) -> bool {
        !self.any_alternative(&mut |alternative| match alternative.structure {
            Structure::Struct(..) => !alternative.is_struct(),
            Structure::Owner(_)
            | Structure::Cell(_)
            | Structure::Validated(_)
            | Structure::Custom(..)
            | Structure::Transparent(_)
            | Structure::Converted { .. } => false,
            Structure::Enum(variants) => variants.enumeration.has_tagged_variants,
            _ => true,
        })
    }

    /// Whether this type may be able to read a value of `kind` that has no `@type`.
    fn may_take(&'static self, kind: JsonKind<'_>) -> bool {
        self.any_alternative(&mut |alternative| match alternative.structure {
            Structure::Optional(_) | Structure::OnceCell(_) | Structure::Weak(_) if kind == JsonKind::Null => true,
            Structure::Enum(Variants { enumeration, .. }) => kind == JsonKind::Text && enumeration.has(Style::Unit),
            _ => {
                alternative.form == Form::Unknown
                    || (alternative.form != Form::Choice && kind.forms().contains(&alternative.form))
            }
        })
    }
}

impl Variants {
    /// The index and the content of each transparent variant.
    pub(crate) fn transparent(self) -> impl Iterator<Item = (usize, &'static Description)> + Clone {
        let all = self.enumeration.variants.iter().zip(self.fields).enumerate();
        all.filter(|(_, (variant, _))| variant.shape.style == Style::Transparent)
            .map(|(index, (_, only))| (index, only[0]()))
    }

    /// In a dialect that writes a reference as a bare id, returns whether a whole number is a reference to a value of
    /// this enum, and whether a string is. Neither is if a variant could be written that way.
    pub(crate) fn bare_references(self) -> (bool, bool) {
        let has = |style| self.enumeration.has(style);
        let takes = |form| self.transparent().any(|(_, content)| content.form == form);
        let numbers = (has(Style::Record) || has(Style::Tuple) || takes(Form::Record)) && !takes(Form::Integer);
        (numbers, numbers && !has(Style::Unit) && !takes(Form::Text))
    }

    /// Whether every value of the transparent variant at `index` is sure to be read as that variant.
    pub(crate) fn is_unmistakable(self, index: usize, registry: &Registry) -> bool {
        let is_mistaken = |kind| self.choose(kind, registry) != Some(index);
        let is_misnamed = |name| is_mistaken(JsonKind::Named(name));
        let has_given_name = |target| {
            registry.type_behind(target).is_some_and(|concrete| {
                registry.taggings_of(concrete).any(|implementor| implementor.given_name.is_some())
            })
        };
        !self.fields[index][0]().any_alternative(&mut |alternative| match alternative.structure {
            Structure::Opaque | Structure::Module { .. } | Structure::Data | Structure::External(_) => true,
            Structure::Scalar if alternative.form == Form::Text && self.enumeration.has(Style::Unit) => true,
            // If the target is also a trait object somewhere, it may be written with its registered name.
            Structure::Strong(target) | Structure::Weak(target) if has_given_name(target) => true,
            Structure::Optional(_) | Structure::OnceCell(_) | Structure::Weak(_) => is_mistaken(JsonKind::Null),
            Structure::Struct(shape, ..) if alternative.is_struct() => is_misnamed(shape.tag.path()),
            Structure::Enum(Variants { enumeration, .. }) => {
                enumeration.has_tagged_variants || enumeration.paths().any(is_misnamed)
            }
            Structure::Custom(name, _) => is_misnamed(name),
            Structure::TraitObject(object) => {
                registry.implementors(object()).is_some_and(|all| all.names().any(is_misnamed))
            }
            Structure::Scalar
            | Structure::Struct(..)
            | Structure::Sequence(_)
            | Structure::Array(..)
            | Structure::Set(_)
            | Structure::Tuple(_)
            | Structure::Map(..) => JsonKind::of(alternative.form).is_none_or(is_mistaken),
            _ => false,
        })
    }

    /// The index of the variant that reads a value of `kind`. The caller deals with the bare names of unit variants.
    pub(crate) fn choose(self, kind: JsonKind<'_>, registry: &Registry) -> Option<usize> {
        let first = |test: &dyn Fn(&'static Description) -> bool| {
            self.transparent().find(|&(_, content)| test(content)).map(|(index, _)| index)
        };
        if let JsonKind::Named(name) = kind {
            let accepts_name = |content: &'static Description| content.any_name(registry, &mut |known| known == name);
            // If the object is also a trait object somewhere, `name` may be its registered name.
            let accepts_registered_type = |content: &'static Description| {
                let Some(implementor) = registry.registered_as(name) else { return false };
                !implementor.wrapped && content.any_name(registry, &mut |known| implementor.own_paths.contains(&known))
            };
            let own_variant = self.enumeration.at_path(name);
            return own_variant.or_else(|| first(&accepts_name)).or_else(|| first(&accepts_registered_type));
        }
        if kind == JsonKind::External {
            return first(&|content| {
                content.any_alternative(&mut |alternative| {
                    alternative.is_pointer() || matches!(alternative.structure, Structure::External(_))
                })
            });
        }
        if kind == JsonKind::Object
            && let Some(default) = self.enumeration.variants.iter().position(|variant| variant.shape.is_default)
        {
            return Some(default);
        }
        for &form in kind.forms().iter().chain(&[Form::Unknown]) {
            let found = first(&|content| content.form == form && (form != Form::Choice || content.may_take(kind)));
            if found.is_some() {
                return found;
            }
        }
        first(&|content| content.may_take(kind))
    }
}
