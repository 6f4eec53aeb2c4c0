//! The static description of a type, and the simple questions that it answers.

use std::any::{Any, TypeId};

use super::form::Form;
use super::shape::{Enumeration, Shape, Style};

/// How many descriptions to follow through nested wrappers. A type may wrap itself, as in `struct A(Box<A>)`.
pub(crate) const LONGEST_CHAIN: usize = 16;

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
    /// In the dialect that uses serde's forms, serde's impls write this type, and `form` does not apply.
    pub(crate) has_serde_form: bool,
    /// serde's impls write and read this type in every dialect.
    pub(crate) is_by_serde: bool,
    /// Tries whether a text fits this type. It is an `Any` because its real type belongs to the reader, which this
    /// module may not import.
    pub(crate) probe: Option<&'static (dyn Any + Sync)>,
    pub(crate) detail: Detail,
}

/// What only a schema needs to know.
#[derive(Clone, Copy)]
pub(crate) enum Detail {
    None,
    /// A derived type or a trait object, with its Rust name.
    Named(fn() -> &'static str),
    Integer {
        bits: u8,
        is_signed: bool,
        /// False for the `NonZero` types.
        has_zero: bool,
    },
    Character,
    /// The type is declared to write what another type writes. These are that type's description and Rust name.
    Like(Link, fn() -> &'static str),
    /// An `inline` field, whose pointers are written by value.
    Inline,
}

impl Detail {
    /// `least` is the smallest value of `T`.
    pub(crate) const fn integer<T>(least: i128, has_zero: bool) -> Self {
        Self::Integer { bits: 8 * size_of::<T>() as u8, is_signed: least < 0, has_zero }
    }
}

#[derive(Clone, Copy)]
#[doc(hidden)]
pub enum Structure {
    /// A hand-written impl, which may hold anything.
    Opaque,
    /// A field with a `with` module, which may hold anything too. `is_foreign` means that we know no parts of the
    /// field's type.
    Module {
        is_foreign: bool,
    },
    /// A value that is always written in its `form`, and holds no other values.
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

    /// A copy with another `detail`.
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

    /// Describes a list of `element`s, which is one binary value if `is_binary`.
    pub(crate) const fn slice(is_binary: bool, element: Link) -> Self {
        if is_binary {
            Self::new(Form::Bytes, Structure::Scalar)
        } else {
            Self::new(Form::Sequence, Structure::Sequence(element))
        }
    }

    /// Whether the type is sure to hold no pointer, cell or `validate` function.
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

    /// Whether the type is a trait object, in a cell or not.
    pub(crate) const fn is_trait_object(&self) -> bool {
        match self.structure {
            Structure::Cell(content) => content.is_trait_object(),
            structure => matches!(structure, Structure::TraitObject(_)),
        }
    }

    /// Whether the type is a cell, or a transparent struct around one. Such a value can be filled after it is shared.
    pub(crate) fn is_cell(&self) -> bool {
        match self.structure {
            Structure::Transparent(content) => content().is_cell(),
            structure => matches!(structure, Structure::Cell(_)),
        }
    }

    /// Whether the type is a struct with a `@type`, which a registered name can replace. The ranges do not count: they
    /// have a `Shape`, but are written as maps.
    pub(crate) fn is_struct(&self) -> bool {
        match self.structure {
            Structure::Validated(content) => content.is_struct(),
            structure => matches!(structure, Structure::Struct(..)) && self.form != Form::Map,
        }
    }

    /// The form when no `@type` is written. A tuple struct then has the form of its one field, or is an array.
    #[inline]
    pub(crate) fn unnamed_form(&'static self) -> Form {
        if self.form == Form::Unknown { self.form_of_content() } else { self.form }
    }

    /// Looks inside wrappers until it finds a known form. If it finds none, it returns the last description it saw.
    pub(super) fn innermost(&'static self) -> &'static Self {
        let mut current = self;
        for _ in 1..LONGEST_CHAIN {
            if current.form != Form::Unknown {
                break;
            }
            current = match current.structure {
                Structure::Struct(Shape { style: Style::Tuple, .. }, &[only]) | Structure::Transparent(only) => only(),
                _ if let Some(content) = current.content() => content,
                _ => break,
            };
        }
        current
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

    /// The target, if the type is a pointer, or a pointer inside options, cells and the like.
    pub const fn pointee(&self) -> Option<&'static Self> {
        match self.content() {
            Some(content) if !self.is_pointer() => content.pointee(),
            content => content,
        }
    }

    /// The type without the options, cells and boxes around it. It stops at a pointer: the core of
    /// `Option<RefCell<Rc<T>>>` is `Rc<T>`.
    pub(crate) fn core(&'static self) -> &'static Self {
        match self.content() {
            Some(content) if !self.is_pointer() => content.core(),
            _ => self,
        }
    }

    pub(crate) fn has_transparent_variants(&'static self) -> bool {
        matches!(self.core().structure, Structure::Enum(variants) if variants.enumeration.has(Style::Transparent))
    }

    /// The type path of the [`Self::core`], if that is a struct or an enum.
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
