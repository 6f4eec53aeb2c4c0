//! What a value of some type shows of itself at first sight, and which variant of an enum that picks.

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
    /// How a value of `form` looks, if always alike.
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

    /// The forms that can read it, the fittest first.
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
    /// Whether `test` holds for this or for any description that stands in its place in a document.
    fn any_outermost(&'static self, test: &mut dyn FnMut(&'static Self) -> bool) -> bool {
        self.search(&mut Vec::new(), test)
    }

    fn search(&'static self, seen: &mut Vec<*const Self>, test: &mut dyn FnMut(&'static Self) -> bool) -> bool {
        if test(self) {
            return true;
        }
        // A type may be transparent to itself.
        let mut follow = |linked: &'static Self| {
            !seen.contains(&&raw const *linked) && {
                seen.push(linked);
                linked.search(seen, test)
            }
        };
        match self.structure {
            _ if let Some(content) = self.content() => content.search(seen, test),
            Structure::Transparent(content) | Structure::Converted { other: content, .. } => follow(content()),
            Structure::Enum(variants) => variants.transparent().any(|(_, content)| follow(content)),
            _ => false,
        }
    }

    /// Whether `test` holds for any `@type` that it answers to.
    pub(crate) fn any_name(&'static self, registry: &Registry, test: &mut dyn FnMut(&'static str) -> bool) -> bool {
        self.any_outermost(&mut |outermost| match outermost.structure {
            Structure::Struct(shape, ..) if outermost.is_struct() => shape.paths().any(&mut *test),
            Structure::Enum(variants) => variants.enumeration.paths().any(&mut *test),
            Structure::Custom(name, _) => test(name),
            Structure::TraitObject(object) => {
                registry.implementors(object()).is_some_and(|all| all.names().any(&mut *test))
            }
            _ => false,
        })
    }

    pub(crate) fn names(&'static self, registry: &Registry) -> Vec<&'static str> {
        let mut names = Vec::new();
        self.any_name(registry, &mut |name| {
            names.push(name);
            false
        });
        names
    }

    /// The structs and variants with named fields that can stand in its place.
    pub(crate) fn records(&'static self, registry: &Registry) -> Vec<Shape> {
        let (mut records, mut waiting, mut seen) = (Vec::new(), vec![self], Vec::new());
        while let Some(description) = waiting.pop() {
            if seen.contains(&&raw const *description) {
                continue;
            }
            seen.push(description);
            description.any_outermost(&mut |outermost| {
                match outermost.structure {
                    Structure::Struct(shape, _) if shape.style == Style::Record => records.push(*shape),
                    Structure::Struct(shape, &[only]) if shape.style == Style::Tuple => waiting.push(only()),
                    Structure::Enum(Variants { enumeration, .. }) => {
                        records.extend(
                            enumeration.variants.iter().filter(|it| it.shape.style == Style::Record).map(|it| it.shape),
                        );
                    }
                    Structure::TraitObject(object) => {
                        waiting.extend(
                            registry
                                .implementors(object())
                                .into_iter()
                                .flat_map(|all| all.all().map(|it| it.description)),
                        );
                    }
                    _ => {}
                }
                false
            });
        }
        records
    }

    /// Whether a pointer to it can lead to the struct or enum at `path`.
    pub(crate) fn admits(&'static self, path: &str, registry: &Registry) -> bool {
        match self.core().structure {
            Structure::TraitObject(object) => registry
                .implementors(object())
                .is_some_and(|all| all.all().any(|it| it.description.core_path() == Some(path))),
            _ => self.core_path() == Some(path),
        }
    }

    /// Whether every value shows one of the type's own names.
    pub(crate) fn is_always_named(&'static self) -> bool {
        !self.any_outermost(&mut |outermost| match outermost.structure {
            Structure::Struct(..) => !outermost.is_struct(),
            Structure::Owner(_)
            | Structure::Cell(_)
            | Structure::Validated(_)
            | Structure::Custom(..)
            | Structure::Transparent(_)
            | Structure::Converted { .. } => false,
            Structure::Enum(variants) => variants.enumeration.is_unusual,
            _ => true,
        })
    }

    /// Whether it may be able to read an unnamed value that looks so.
    fn may_take(&'static self, kind: JsonKind<'_>) -> bool {
        self.any_outermost(&mut |outermost| match outermost.structure {
            Structure::Optional(_) | Structure::OnceCell(_) | Structure::Weak(_) if kind == JsonKind::Null => true,
            Structure::Enum(Variants { enumeration, .. }) => kind == JsonKind::Text && enumeration.has(Style::Unit),
            _ => {
                outermost.form == Form::Unknown
                    || outermost.form != Form::Choice && kind.forms().contains(&outermost.form)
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

    /// Whether a whole number is a reference here, and whether a string is, in a dialect that has bare ones.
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
            registry
                .type_behind(target)
                .is_some_and(|concrete| registry.taggings_of(concrete).any(|it| it.given_name.is_some()))
        };
        !self.fields[index][0]().any_outermost(&mut |outermost| match outermost.structure {
            Structure::Opaque | Structure::Module { .. } | Structure::Data | Structure::External(_) => true,
            Structure::Scalar if outermost.form == Form::Text && self.enumeration.has(Style::Unit) => true,
            // An object that is also a trait object somewhere may go by the name that it was registered under.
            Structure::Strong(target) | Structure::Weak(target) if has_given_name(target) => true,
            Structure::Optional(_) | Structure::OnceCell(_) | Structure::Weak(_) => is_mistaken(JsonKind::Null),
            Structure::Struct(shape, ..) if outermost.is_struct() => is_misnamed(shape.tag.path()),
            Structure::Enum(Variants { enumeration, .. }) => {
                enumeration.is_unusual || enumeration.paths().any(is_misnamed)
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
            | Structure::Map(..) => JsonKind::of(outermost.form).is_none_or(is_mistaken),
            _ => false,
        })
    }

    /// The variant that a value belongs to, unless it is the bare name of a unit variant.
    pub(crate) fn choose(self, kind: JsonKind<'_>, registry: &Registry) -> Option<usize> {
        let first = |test: &dyn Fn(&'static Description) -> bool| {
            self.transparent().find(|&(_, content)| test(content)).map(|(index, _)| index)
        };
        if let JsonKind::Named(name) = kind {
            let answers = |content: &'static Description| content.any_name(registry, &mut |known| known == name);
            // An object that is also a trait object somewhere goes by the name it was registered under.
            let registered = || registry.given(name).filter(|implementor| !implementor.wrapped);
            let is_registered_so = |content: &'static Description| {
                content.any_name(registry, &mut |known| registered().is_some_and(|it| it.own_paths.contains(&known)))
            };
            return self.enumeration.at_path(name).or_else(|| first(&answers)).or_else(|| first(&is_registered_so));
        }
        if kind == JsonKind::External {
            return first(&|content| {
                content.any_outermost(&mut |it| it.is_pointer() || matches!(it.structure, Structure::External(_)))
            });
        }
        let default = || self.enumeration.variants.iter().position(|variant| variant.shape.is_default);
        if kind == JsonKind::Object && default().is_some() {
            return default();
        }
        let of_form =
            |&form: &Form| first(&|content| content.form == form && (form != Form::Choice || content.may_take(kind)));
        (kind.forms().iter().chain(&[Form::Unknown]).find_map(of_form))
            .or_else(|| first(&|content| content.may_take(kind)))
    }
}
