//! The one static description of a type.

use std::any::{Any, TypeId};

use super::form::Form;
use super::shape::{Enumeration, Shape, Style};

/// Leads to the description of a part. It is a function because a constant cannot refer to itself,
/// and types do.
pub type Link = fn() -> &'static Description;

/// What a type looks like in JSON, and what it is made of. The derive makes one for each type.
///
/// An impl by hand is taken to write anything and to hold anything, unless it says more.
///
/// ```
/// use graphjson::{Description, Marshal, Result, Writer};
///
/// struct Percent(u8);
///
/// impl Marshal for Percent {
///     const WRITTEN_AS: &'static Description = Description::plain::<String>();
///
///     fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
///         format!("{}%", self.0).marshal(writer)
///     }
/// }
/// ```
pub struct Description {
    #[doc(hidden)]
    pub form: Form,
    #[doc(hidden)]
    pub structure: Structure,
    /// Where serde's forms apply, it is written by serde's impls, in some other form.
    pub(crate) has_serde_form: bool,
    /// In every dialect, it is written and read by serde's impls.
    pub(crate) is_by_serde: bool,
    /// How to find out whether a text is one of its values. The reader, which lies above this module, knows the type.
    pub(crate) probe: Option<&'static (dyn Any + Sync)>,
    pub(crate) detail: Detail,
}

/// What only a schema needs to know.
#[derive(Clone, Copy)]
pub(crate) enum Detail {
    None,
    /// It is a derived type or a trait object, with this Rust name.
    Named(fn() -> &'static str),
    Integer {
        bits: u8,
        is_signed: bool,
        has_zero: bool,
    },
    Character,
    /// Its author says that it writes what the type of this description and Rust name does.
    Like(Link, fn() -> &'static str),
    /// The pointers in it are written by value.
    Inline,
}

impl Detail {
    pub(crate) const fn integer<T>(least: i128, has_zero: bool) -> Self {
        Self::Integer { bits: 8 * size_of::<T>() as u8, is_signed: least < 0, has_zero }
    }
}

#[derive(Clone, Copy)]
#[doc(hidden)]
pub enum Structure {
    /// A hand-written impl, which may hold anything.
    Opaque,
    /// A field that a `with` module reads, which may hold anything too. A foreign type has no parts
    /// that we know of.
    Module {
        is_foreign: bool,
    },
    /// A value that always takes its form, and holds no others.
    Scalar,
    /// Anything else that holds no pointers or cells, such as a `serde_json::Value`.
    Data,
    /// A pointer to something outside the document.
    External(fn() -> TypeId),
    Optional(&'static Description),
    /// A `Box` or the like, which is invisible in a document.
    Owner(&'static Description),
    Cell(&'static Description),
    OnceCell(&'static Description),
    Strong(&'static Description),
    Weak(&'static Description),
    Sequence(Link),
    Array(Link, usize),
    Set(Link),
    Tuple(&'static [Link]),
    Map(Link, Link),
    TraitObject(fn() -> TypeId),
    /// The links are those of the stored fields.
    Struct(&'static Shape, &'static [Link]),
    Enum(Variants),
    /// A struct that takes the form of its one stored field.
    Transparent(Link),
    /// A type that is written or read as `other`, and holds `fields` in memory.
    Converted {
        other: Link,
        fields: &'static [Link],
    },
    /// An EJSON custom type.
    Custom(&'static str, &'static Description),
    /// A type with a `validate` function.
    Validated(&'static Description),
}

/// An enum, with the stored fields of each variant.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Variants {
    pub enumeration: &'static Enumeration,
    pub fields: &'static [&'static [Link]],
}

#[doc(hidden)]
impl Description {
    pub const OPAQUE: &Self = &Self::new(Form::Unknown, Structure::Opaque);

    pub(crate) const UNIT: &Self = &Self::new(Form::Null, Structure::Scalar);

    pub const fn new(form: Form, structure: Structure) -> Self {
        Self { form, structure, has_serde_form: false, is_by_serde: false, probe: None, detail: Detail::None }
    }

    /// For the structures that take the form of their content.
    pub const fn around(structure: Structure) -> Self {
        let form = match structure {
            Structure::Strong(target) | Structure::Weak(target) => target.form.behind_pointer(),
            Structure::Optional(content)
            | Structure::Owner(content)
            | Structure::Cell(content)
            | Structure::OnceCell(content)
            | Structure::Validated(content) => content.form,
            _ => Form::Unknown,
        };
        Self::new(form, structure)
    }

    pub const fn named<T: ?Sized>(self) -> Self {
        self.with(Detail::Named(std::any::type_name::<T>))
    }

    pub(crate) const fn with(&self, detail: Detail) -> Self {
        Self { detail, ..*self }
    }

    pub(crate) fn rust_name(&self) -> Option<&'static str> {
        if let Detail::Named(name) = self.detail { Some(name()) } else { None }
    }

    pub(crate) const fn with_serde_form(self) -> Self {
        Self { has_serde_form: true, ..self }
    }

    pub(crate) const fn by_serde(self) -> Self {
        Self { is_by_serde: true, ..self }
    }

    pub(crate) fn is_read_by_serde(&self, serde_forms: bool) -> bool {
        self.is_by_serde || self.has_serde_form && serde_forms
    }

    pub(crate) const fn slice(is_binary: bool, element: Link) -> Self {
        if is_binary {
            Self::new(Form::Bytes, Structure::Scalar)
        } else {
            Self::new(Form::Sequence, Structure::Sequence(element))
        }
    }

    /// Whether it surely holds no pointer, cell or `validate` function.
    pub(crate) const fn is_leaf(&self) -> bool {
        match self.structure {
            Structure::Scalar | Structure::Data | Structure::External(_) => true,
            Structure::Optional(content) | Structure::Owner(content) => content.is_leaf(),
            _ => false,
        }
    }

    pub(crate) const fn is_scalar(&self) -> bool {
        match self.structure {
            Structure::Optional(content) | Structure::Owner(content) | Structure::Cell(content) => content.is_scalar(),
            structure => matches!(structure, Structure::Scalar),
        }
    }

    pub(crate) const fn is_opaque(&self) -> bool {
        matches!(self.structure, Structure::Opaque)
    }

    pub(crate) const fn is_pointer(&self) -> bool {
        matches!(self.structure, Structure::Strong(_) | Structure::Weak(_))
    }

    pub(crate) const fn is_collection(&self) -> bool {
        matches!(self.structure, Structure::Sequence(_) | Structure::Array(..) | Structure::Set(_) | Structure::Map(..))
    }

    /// Whether it is a trait object, in a cell or not.
    pub(crate) const fn is_trait_object(&self) -> bool {
        match self.structure {
            Structure::Cell(content) => content.is_trait_object(),
            structure => matches!(structure, Structure::TraitObject(_)),
        }
    }

    /// Whether all that is stored of it can be replaced through a shared reference.
    pub(crate) fn is_cell(&self) -> bool {
        match self.structure {
            Structure::Transparent(content) => content().is_cell(),
            structure => matches!(structure, Structure::Cell(_)),
        }
    }

    /// Whether it is a struct, whose `@type` a registration can replace.
    pub(crate) fn is_struct(&self) -> bool {
        match self.structure {
            Structure::Validated(content) => content.is_struct(),
            structure => matches!(structure, Structure::Struct(..)) && self.form != Form::Map,
        }
    }

    /// Its form when no type is named, which for a tuple struct is that of its content.
    #[inline]
    pub(crate) fn unnamed_form(&'static self) -> Form {
        if self.form == Form::Unknown { self.form_of_content() } else { self.form }
    }

    /// The first content whose form is known, or else the last.
    pub(super) fn innermost(&'static self) -> &'static Self {
        let content = |outer: &&'static Self| match outer.structure {
            _ if outer.form != Form::Unknown => None,
            Structure::Struct(Shape { style: Style::Tuple, .. }, &[only]) | Structure::Transparent(only) => {
                Some(only())
            }
            _ => outer.content(),
        };
        // A type may be its own content.
        std::iter::successors(Some(self), content).take(16).last().unwrap_or(self)
    }

    fn form_of_content(&'static self) -> Form {
        let innermost = self.innermost();
        if matches!(innermost.structure, Structure::Struct(Shape { style: Style::Tuple, .. }, [] | [_, _, ..])) {
            Form::Sequence
        } else {
            innermost.form
        }
    }

    /// What is inside a pointer, a cell, an option or the like.
    pub(crate) const fn content(&self) -> Option<&'static Self> {
        match self.structure {
            Structure::Optional(content)
            | Structure::Owner(content)
            | Structure::Cell(content)
            | Structure::OnceCell(content)
            | Structure::Strong(content)
            | Structure::Weak(content)
            | Structure::Custom(_, content)
            | Structure::Validated(content) => Some(content),
            _ => None,
        }
    }

    /// The target of the pointer that it is, or has in an option or a cell.
    pub const fn pointee(&self) -> Option<&'static Self> {
        match self.content() {
            Some(content) if !self.is_pointer() => content.pointee(),
            content => content,
        }
    }

    /// What is inside its cells and options.
    pub(crate) fn core(&'static self) -> &'static Self {
        self.content().filter(|_| !self.is_pointer()).map_or(self, Self::core)
    }

    pub(crate) fn has_transparent_variants(&'static self) -> bool {
        matches!(self.core().structure, Structure::Enum(variants) if variants.enumeration.has(Style::Transparent))
    }

    /// The path of the struct or enum at its core.
    pub(crate) fn core_path(&'static self) -> Option<&'static str> {
        match self.core().structure {
            Structure::Struct(shape, ..) => Some(shape.tag.path()),
            Structure::Enum(variants) => Some(variants.enumeration.tag.path()),
            _ => None,
        }
    }

    pub const fn variants(&self) -> Variants {
        match self.structure {
            Structure::Enum(variants) => variants,
            Structure::Custom(_, content) | Structure::Validated(content) => content.variants(),
            _ => panic!("only an enum asks for its variants"),
        }
    }
}

/// The adapter that uses a type's own impls. In `#[graphjson(as = "…")]` it is spelled `_`.
///
/// ```
/// use graphjson::adapt::{MarshalAs, Own, Text};
/// use graphjson::{Result, Writer};
///
/// fn write_pair(pair: &(u8, u8), writer: &mut Writer<'_>) -> Result<()> {
///     <(Own, Text)>::marshal(pair, writer)
/// }
/// ```
pub enum Own {}
