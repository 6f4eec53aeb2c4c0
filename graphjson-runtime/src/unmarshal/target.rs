//! What can stand behind a `Box`, an `Rc` or an `Arc`, sized or not.

use std::any::TypeId;

use super::{InPlace, Placeholders, Plain, Reader, Tracer, Unmarshal, Want};
use crate::describe::Description;
use crate::error::Result;
use crate::pointer::Family;
use crate::trace::Guard;

/// Every [`Unmarshal`] type, and `str`, slices, trait objects, and cells around trait objects.
#[diagnostic::on_unimplemented(
    message = "GraphJson cannot read `{Self}`",
    label = "not supported",
    note = "for a type of your own, add `#[derive(GraphJson)]`; for a trait, add `#[graphjson::polymorphic]`",
    note = "for a field of another crate's type, add `#[graphjson(serde)]`, `#[graphjson(with = \"module\")]` or `#[graphjson(skip)]`",
    note = "a type that implements `Unmarshal` by hand also needs `impl graphjson::Plain`"
)]
pub trait Target: 'static {
    /// `Self` if that is sized. It lets a cell, which cannot know, name its sized self.
    #[doc(hidden)]
    type AsSized: Unmarshal;
    #[doc(hidden)]
    const HOLDING: Holding;
    #[doc(hidden)]
    const TARGET_READ_AS: &'static Description;

    /// The type inside any cells.
    #[doc(hidden)]
    fn core_type() -> TypeId {
        TypeId::of::<Self>()
    }
    #[doc(hidden)]
    fn want<F: Family>() -> Want;
    #[doc(hidden)]
    fn unmarshal_boxed(reader: &mut Reader<'_>) -> Result<Box<Self>>;
    #[doc(hidden)]
    fn boxed_placeholder(placeholders: &mut Placeholders<'_>) -> Option<Box<Self>>;
    #[doc(hidden)]
    fn boxed_absent(_placeholders: &mut Placeholders<'_>) -> Option<Box<Self>> {
        None
    }
    #[doc(hidden)]
    fn trace_target(&self, _tracer: &mut Tracer<'_>) {}
    #[doc(hidden)]
    fn sever_target(&mut self, _tracer: &mut Tracer<'_>) {}
    #[doc(hidden)]
    fn take_target_locks<'v>(&'v self, _guards: &mut Vec<Guard<'v>>) {}
    #[doc(hidden)]
    fn relink_target(&self, _fresh: &mut Self) {}
    /// `mem::swap` if the type is sized, which a cell around it cannot know.
    #[doc(hidden)]
    fn swap_target(&mut self, other: &mut Self) {
        self.relink_target(other);
    }
}

/// How a target is held, which decides the pointers it can stand behind.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub enum Holding {
    Sized,
    Slice,
    TraitObject,
    /// A trait object in a cell that only an `Arc`, or only an `Rc`, is built around.
    TraitObjectInCell {
        atomic: bool,
    },
    Unsupported,
}

impl Holding {
    pub(crate) const fn in_cell(self, atomic: bool) -> Self {
        match self {
            Self::Sized => Self::Sized,
            Self::TraitObject => Self::TraitObjectInCell { atomic },
            _ => Self::Unsupported,
        }
    }

    pub(crate) const fn suits(self, pointer_is_atomic: bool) -> bool {
        match self {
            Self::TraitObjectInCell { atomic } => atomic == pointer_is_atomic,
            other => !matches!(other, Self::Unsupported),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Unmarshal + Plain> Target for T {
    type AsSized = T;
    const HOLDING: Holding = Holding::Sized;
    const TARGET_READ_AS: &'static Description = T::READ_AS;

    #[inline]
    fn want<F: Family>() -> Want {
        Want::Exactly(InPlace::<F, T>::KIND)
    }

    fn unmarshal_boxed(reader: &mut Reader<'_>) -> Result<Box<Self>> {
        T::unmarshal(reader).map(Box::new)
    }

    fn boxed_placeholder(placeholders: &mut Placeholders<'_>) -> Option<Box<Self>> {
        T::placeholder(placeholders).map(Box::new)
    }

    fn boxed_absent(placeholders: &mut Placeholders<'_>) -> Option<Box<Self>> {
        T::absent(placeholders).map(Box::new)
    }

    fn trace_target(&self, tracer: &mut Tracer<'_>) {
        self.trace(tracer);
    }

    fn sever_target(&mut self, tracer: &mut Tracer<'_>) {
        // Part by part keeps its data.
        if !tracer.attempt(|tracer| self.sever(tracer)) {
            tracer.replace(self, T::placeholder);
        }
    }

    fn take_target_locks<'v>(&'v self, guards: &mut Vec<Guard<'v>>) {
        self.take_graph_locks(guards);
    }

    fn relink_target(&self, fresh: &mut Self) {
        self.relink(fresh);
    }

    fn swap_target(&mut self, other: &mut Self) {
        std::mem::swap(self, other);
    }
}
