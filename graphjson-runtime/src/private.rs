//! The items that the derive's generated code and the exported macros name. Nothing here is part of the API.

use std::marker::PhantomData;

pub use inventory;
#[cfg(feature = "parking_lot")]
pub use parking_lot;
pub use serde_core::{Deserializer, Serializer};

pub use crate::adapt::external::Downgraded;
pub use crate::adapt::field::*;
pub use crate::adapt::{Bytes, MarshalAs, Serde, UnmarshalAs};
pub use crate::describe::*;
pub use crate::impls::foreign::trace_by_module;
pub use crate::impls::trait_object::{Dyn, Erased, Registrar, SkipRegistration, Upcast, upcast};
pub use crate::marshal::{FieldValue, MapKey, unless, using, write, written_as};
pub use crate::pointer::{ArcFamily, Family, RcFamily};
pub use crate::trace::{Guard, Walks};
pub use crate::unmarshal::{
    ExpectedPointer, FieldSlot, Holding, PartVisitor, SKIPPED, Slot, Target, TraitPointer, filled, read_as,
};
use crate::{Marshal, Placeholders, Unmarshal};

#[deprecated = "serde copies shared objects and overflows the stack on a cycle. To keep their identity, adapt only the \
                foreign parts, as in #[graphjson(as = \"Vec<Rc<Serde>>\")] or \"BTreeMap<Serde, _>\"; to accept \
                copies, add #[graphjson(allow_copies)]"]
pub const SHARING_IS_LOST: () = ();

// The next five functions only coerce their argument. Their bounds make the compiler report an unsupported type as
// missing a public trait such as `Marshal`, and not a hidden one such as `FieldValue`.

#[inline]
pub fn field<T: Marshal>(value: &T) -> Option<&dyn FieldValue> {
    Some(value)
}

#[inline]
pub fn slot<T: Unmarshal>(slot: &mut Slot<Own, T>) -> &mut dyn FieldSlot {
    slot
}

#[inline]
pub fn adapted_slot<A: UnmarshalAs<T>, T: 'static>(slot: &mut Slot<A, T>) -> &mut dyn FieldSlot {
    slot
}

#[inline]
pub fn erase<T: Marshal + Unmarshal>(value: &T) -> &dyn Erased {
    value
}

#[inline]
pub fn erase_mut<T: Marshal + Unmarshal>(value: &mut T) -> &mut dyn Erased {
    value
}

/// Lets generated code use a trait impl if there is one, and a fallback if there is none.
///
/// Rust prefers an inherent item whose bounds hold, and otherwise takes the item of that name from the trait
/// [`Opaque`]. So `Probe::<T>::NEW.by_default()` is `Some(T::default())` if `T: Default`, and `None` if not.
pub struct Probe<T, A = Own>(PhantomData<(T, A)>);

impl<T, A> Probe<T, A> {
    pub const NEW: Self = Self(PhantomData);
}

impl<T, A: MarshalAs<T>> Probe<T, A> {
    pub const WRITTEN: Link = written_as::<A, T>;
    pub const DOCS: AddDocs = A::add_graph_docs;
}

impl<T: Unmarshal> Probe<T> {
    pub const WALKS: Option<Walks<T>> = Some(Walks::OF_TARGET);
    pub const OWN_IMPL: Option<OwnImpl<T>> = Some(OwnImpl::NEW);
}

impl<T: 'static, A: UnmarshalAs<T>> Probe<T, A> {
    pub const READ: Link = read_as::<A, T>;

    #[inline]
    pub fn placeholder(self, placeholders: &mut Placeholders<'_>) -> Option<T> {
        A::placeholder(placeholders)
    }

    pub fn part<'v>(self, visitor: &mut impl PartVisitor<'v>, position: usize, part: &'v T) {
        visitor.part::<A, T>(position, part);
    }

    pub fn part_mut<'v>(self, visitor: &mut impl PartVisitor<'v>, position: usize, part: &'v mut T) {
        visitor.part_mut::<A, T>(position, part);
    }
}

impl<T: Default> Probe<T> {
    pub fn by_default(self) -> Option<T> {
        Some(T::default())
    }
}

/// The fallbacks of [`Probe`].
pub trait Opaque<T>: Sized {
    const WRITTEN: Link = || Description::OPAQUE;
    const DOCS: AddDocs = Docs::NONE;
    const READ: Link = || Description::OPAQUE;
    const WALKS: Option<Walks<T>> = None;
    const OWN_IMPL: Option<OwnImpl<T>> = None;

    fn placeholder(self, _: &mut Placeholders<'_>) -> Option<T> {
        None
    }

    fn by_default(self) -> Option<T> {
        None
    }

    fn part<'v>(self, _: &mut impl PartVisitor<'v>, _: usize, _: &'v T) {}

    fn part_mut<'v>(self, _: &mut impl PartVisitor<'v>, _: usize, _: &'v mut T) {}
}

impl<T, A> Opaque<T> for Probe<T, A> {}
