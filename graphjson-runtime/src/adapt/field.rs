//! The adapters and traits that the derive uses for the attributes `with`, `inline`, `getter` and `#[serde(with)]`.

use std::marker::PhantomData;

use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

use crate::describe::{Description, Detail, Docs, Form, Structure};
use crate::error::Result;
use crate::impls::foreign::trace_by_module;
use crate::impls::serde_field::{self, Serde};
use crate::marshal::{MarshalAs, write};
use crate::trace::Guard;
use crate::unmarshal::UnmarshalAs;
use crate::{Placeholders, Reader, Tracer, Unmarshal, Writer};

/// The adapter for `#[graphjson(inline)]`. It writes the target of each pointer in place, without an id.
pub struct Inline<A>(PhantomData<A>);

impl<A: MarshalAs<T>, T> MarshalAs<T> for Inline<A> {
    const WRITTEN_AS: &'static Description = &Description::around(Structure::Owner(A::WRITTEN_AS)).with(Detail::Inline);

    #[inline]
    fn add_graph_docs(docs: &mut Docs) {
        A::add_graph_docs(docs);
    }

    fn marshal(value: &T, writer: &mut Writer<'_>) -> Result<()> {
        writer.inline(|writer| write::<A, T>(value, writer))
    }
}

/// The adapter for a `with` module on field number `N` of `Owner`.
///
/// A module cannot be a type parameter. So the derive implements [`WritingModule`] and [`ReadingModule`] for `Owner`,
/// once for each such field, and those impls call the module.
pub struct ByModule<Owner, const N: usize>(PhantomData<Owner>);

#[doc(hidden)]
pub type WriteFn<T> = fn(&T, &mut Writer<'_>) -> Result<()>;

#[doc(hidden)]
pub trait WritingModule<T, const N: usize> {
    fn marshal(value: &T, writer: &mut Writer<'_>) -> Result<()>;
}

#[doc(hidden)]
pub trait ReadingModule<T: 'static, const N: usize>: 'static {
    /// The `Unmarshal` impl of the field's type, if it has one.
    const OWN_IMPL: Option<OwnImpl<T>>;
    /// The module's `marshal`. If the field's type has no impl of its own, writing the field is the only way to find
    /// its pointers.
    const MARSHAL: Option<WriteFn<T>> = None;

    fn unmarshal(_: &mut Reader<'_>) -> Result<T> {
        unreachable!("its owner is converted from another type")
    }

    fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<T>;

    fn absent() -> Option<T> {
        None
    }
}

/// The methods of a type's `Unmarshal` impl that walk a value. A `with` module replaces only the reading, so these are
/// still used.
pub struct OwnImpl<T> {
    description: &'static Description,
    trace: fn(&T, &mut Tracer<'_>),
    sever: fn(&mut T, &mut Tracer<'_>),
    relink: fn(&T, &mut T),
    take_locks: for<'v> fn(&'v T, &mut Vec<Guard<'v>>),
}

impl<T: Unmarshal> OwnImpl<T> {
    pub(crate) const NEW: Self = Self {
        description: T::READ_AS,
        trace: T::trace,
        sever: T::sever,
        relink: T::relink,
        take_locks: T::take_graph_locks,
    };
}

impl<Owner: WritingModule<T, N>, T, const N: usize> MarshalAs<T> for ByModule<Owner, N> {
    const WRITTEN_AS: &'static Description = &Description::new(Form::Unknown, Structure::Module { is_foreign: true });

    fn marshal(value: &T, writer: &mut Writer<'_>) -> Result<()> {
        writer.through_reference(|writer| Owner::marshal(value, writer))
    }
}

impl<Owner: ReadingModule<T, N>, T: 'static, const N: usize> UnmarshalAs<T> for ByModule<Owner, N> {
    const READ_AS: &'static Description = &Description::new(
        Form::Unknown,
        Structure::Module { is_foreign: !matches!(Owner::OWN_IMPL, Some(own) if !own.description.is_leaf()) },
    )
    .probed_by::<Self, T>();

    fn unmarshal(reader: &mut Reader<'_>) -> Result<T> {
        reader.by_module(Owner::OWN_IMPL.map(|own| own.description), Owner::unmarshal, Owner::placeholder)
    }

    fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<T> {
        Owner::placeholder(placeholders)
    }

    fn absent(_: &mut Placeholders<'_>) -> Option<T> {
        Owner::absent()
    }

    fn trace(value: &T, tracer: &mut Tracer<'_>) {
        match (Owner::OWN_IMPL, Owner::MARSHAL) {
            (Some(own), _) => (own.trace)(value, tracer),
            (None, Some(marshal)) => trace_by_module(value, marshal, tracer),
            (None, None) => {}
        }
    }

    fn sever(value: &mut T, tracer: &mut Tracer<'_>) {
        match Owner::OWN_IMPL {
            Some(own) => (own.sever)(value, tracer),
            None => tracer.replace(value, Owner::placeholder),
        }
    }

    fn relink(value: &T, fresh: &mut T) {
        if let Some(own) = Owner::OWN_IMPL {
            (own.relink)(value, fresh);
        }
    }

    fn take_graph_locks<'v>(value: &'v T, guards: &mut Vec<Guard<'v>>) {
        if let Some(own) = Owner::OWN_IMPL {
            (own.take_locks)(value, guards);
        }
    }
}

/// What a `getter` for a field of the type `T` returns.
#[diagnostic::on_unimplemented(message = "a `getter` for this field has to return `{T}` or `&{T}`, not `{Self}`")]
pub trait Got<'v, T> {
    /// The reference, if the getter returned `&T`. `None` if it returned a `T` of its own making.
    fn lent(self) -> Option<&'v T>;
}

impl<'v, T> Got<'v, T> for T {
    fn lent(self) -> Option<&'v T> {
        None
    }
}

impl<'v, T> Got<'v, T> for &'v T {
    fn lent(self) -> Option<&'v T> {
        Some(self)
    }
}

/// The adapter for `#[serde(with)]`, `serialize_with` or `deserialize_with` on field number `N` of `Owner`. Like
/// [`ByModule`], it reaches the functions through traits that the derive implements for `Owner`.
pub struct BySerdeFunction<Owner, const N: usize>(PhantomData<Owner>);

#[doc(hidden)]
pub trait Serializing<T, const N: usize> {
    fn serialize<S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error>;
}

#[doc(hidden)]
pub trait Deserializing<T, const N: usize>: 'static {
    fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error>;
}

/// Gives a field's value serde's traits, by calling the functions that its attribute names.
struct SerdeWrapper<Owner, T, const N: usize>(T, PhantomData<Owner>);

impl<Owner: Serializing<T, N>, T, const N: usize> Serialize for SerdeWrapper<Owner, &T, N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Owner::serialize(self.0, serializer)
    }
}

impl<'de, Owner: Deserializing<T, N>, T, const N: usize> Deserialize<'de> for SerdeWrapper<Owner, T, N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Owner::deserialize(deserializer).map(|value| Self(value, PhantomData))
    }
}

impl<Owner: Serializing<T, N>, T, const N: usize> MarshalAs<T> for BySerdeFunction<Owner, N> {
    const WRITTEN_AS: &'static Description = <Serde as MarshalAs<()>>::WRITTEN_AS;

    fn marshal(value: &T, writer: &mut Writer<'_>) -> Result<()> {
        Serde::marshal(&SerdeWrapper::<Owner, _, N>(value, PhantomData), writer)
    }
}

impl<Owner: Deserializing<T, N>, T: 'static, const N: usize> UnmarshalAs<T> for BySerdeFunction<Owner, N> {
    const READ_AS: &'static Description = &serde_field::DESCRIPTION.probed_by::<Self, T>();

    fn unmarshal(reader: &mut Reader<'_>) -> Result<T> {
        Serde::unmarshal(reader).map(|wrapper: SerdeWrapper<Owner, T, N>| wrapper.0)
    }

    fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<T> {
        Serde::placeholder(placeholders).map(|wrapper: SerdeWrapper<Owner, T, N>| wrapper.0)
    }
}
