//! The pointers that have identity: `Rc`, `Arc` and their `Weak`s.

use std::marker::PhantomData;
use std::ops::Range;
use std::rc::{self, Rc};
use std::sync::{self, Arc};

use crate::describe::{Description, Docs, Own, Structure};
use crate::error::{Error, ErrorKind, Result, short_type_name};
use crate::marshal::{Handle, ListedPointer, MarshalAs, Sharing, write};
use crate::pointer::{ArcFamily, Family, Pointer, RcFamily};
use crate::trace::Job;
use crate::unmarshal::{Holding, Target, TargetAs, TargetOps, UnmarshalAs, Whole};
use crate::{__delegate, Marshal, Placeholders, Plain, Reader, Tracer, Writer};

/// The adapter that reads an `Rc`, an `Arc` or a `Weak`. `A` reads the target, which may be unsized.
pub struct PointerTo<A: ?Sized>(PhantomData<A>);

/// Refuses, at compile time, the unsized targets that the reader cannot build.
const fn check_holding<F: Family>(holding: Holding) {
    assert!(
        !matches!(holding, Holding::SliceInCell),
        "GraphJson cannot read a slice or a str in a cell; put a Vec, a String or a Box inside the cell"
    );
    assert!(
        holding.suits(F::ATOMIC),
        "GraphJson reads a trait object in a cell as Rc<RefCell<dyn _>>, Arc<Mutex<dyn _>> or Arc<RwLock<dyn _>>; \
         for any other, put a Box inside the cell"
    );
}

#[cold]
fn no_implementor(weak: &str) -> Error {
    let message =
        format!("even a dead `{}` needs a type that implements the trait; register one", short_type_name(weak));
    Error::new(ErrorKind::Unregistered, message)
}

/// Implements the traits for one pointer type, by delegating to the adapters that `shared!` defines.
macro_rules! pointer_impls {
    ($module:ident::$name:ident) => {
        __delegate!(
            impl[A: UnmarshalAs<T>, T: 'static]
            UnmarshalAs<$module::$name<T>> for $module::$name<A> => PointerTo<Whole<A>>
        );
        __delegate!(
            impl[A: UnmarshalAs<T>, T: 'static]
            UnmarshalAs<$module::$name<[T]>> for $module::$name<[A]> => PointerTo<[A]>
        );
        __delegate!(impl[T: Marshal + ?Sized + 'static] Marshal for $module::$name<T> => $module::$name<Own>);
        __delegate!(impl[T: Target + ?Sized] Unmarshal for $module::$name<T> => PointerTo<Own>);
        impl<T: ?Sized> Plain for $module::$name<T> {}
    };
}

macro_rules! shared {
    ($family:ty, $strong:ident, $module:ident) => {
        impl<A: MarshalAs<T> + ?Sized + 'static, T: ?Sized + 'static> Handle<A> for $strong<T> {
            const TARGET: &'static Description = A::WRITTEN_AS;
            const IS_ATOMIC: bool = <$family>::ATOMIC;
            const IS_SLICE: bool = size_of::<&T>() > size_of::<usize>() && !A::WRITTEN_AS.is_trait_object();

            fn address(&self) -> usize {
                Pointer::address(self)
            }

            #[inline]
            fn extent(&self) -> Range<usize> {
                // The allocation begins with the strong and weak counts, so even a zero-sized target has an extent.
                Pointer::address(self) - size_of::<[usize; 2]>()..Pointer::address(self) + size_of_val::<T>(self)
            }

            fn sharing(&self) -> Sharing {
                let is_sole = Pointer::strong_count(self) == 1 && Pointer::weak_count(self) == 0;
                if is_sole { Sharing::Unique } else { Sharing::LikelyShared }
            }

            fn write_target(&self, writer: &mut Writer<'_>) -> Result<()> {
                write::<A, T>(self, writer)
            }

            fn listed(&self) -> Option<ListedPointer> {
                Some(super::foreign::listed::<A, _>(self))
            }
        }

        impl<A: MarshalAs<T> + ?Sized + 'static, T: ?Sized + 'static> MarshalAs<$strong<T>> for $strong<A> {
            const WRITTEN_AS: &'static Description = &Description::around(Structure::Strong(A::WRITTEN_AS));

            #[inline]
            fn add_graph_docs(docs: &mut Docs) {
                A::add_graph_docs(docs);
            }

            #[inline]
            fn marshal(value: &$strong<T>, writer: &mut Writer<'_>) -> Result<()> {
                writer.pointer::<A, _>(value)
            }

            fn marshal_slice(pointers: &[$strong<T>], writer: &mut Writer<'_>) -> Result<()> {
                writer.pointers::<A, _>(pointers)
            }
        }

        impl<A: TargetAs<T> + ?Sized, T: ?Sized + 'static> UnmarshalAs<$strong<T>> for PointerTo<A> {
            const READ_AS: &'static Description =
                &Description::around(Structure::Strong(A::TARGET_READ_AS)).held_as::<$strong<T>>();

            #[inline]
            fn unmarshal(reader: &mut Reader<'_>) -> Result<$strong<T>> {
                const { check_holding::<$family>(A::HOLDING) };
                reader.strong::<$family, A, T>()
            }

            fn unmarshal_vec(reader: &mut Reader<'_>) -> Result<Vec<$strong<T>>> {
                let mut pointers = Vec::new();
                reader.list(|reader| {
                    // Fast path: take a whole run of references to objects that are already built.
                    if !reader.known_references(A::TARGET_READ_AS, &mut pointers) {
                        pointers.push(Self::unmarshal(reader)?);
                    }
                    Ok(())
                })?;
                Ok(pointers)
            }

            fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<$strong<T>> {
                placeholders.behind_pointer(|placeholders| A::want::<$family>().placeholder(placeholders))
            }

            fn trace(value: &$strong<T>, tracer: &mut Tracer<'_>) {
                tracer.strong(Pointer::address(value), || TargetOps::of::<A>().hold(value.clone()));
            }

            fn sever(value: &mut $strong<T>, tracer: &mut Tracer<'_>) {
                tracer.replace(value, Self::placeholder);
            }
        }

        impl<A: MarshalAs<T> + ?Sized + 'static, T: ?Sized + 'static> MarshalAs<$module::Weak<T>> for $module::Weak<A> {
            const WRITTEN_AS: &'static Description = &Description::around(Structure::Weak(A::WRITTEN_AS));

            #[inline]
            fn add_graph_docs(docs: &mut Docs) {
                A::add_graph_docs(docs);
            }

            fn marshal(value: &$module::Weak<T>, writer: &mut Writer<'_>) -> Result<()> {
                let target = value.upgrade().filter(|target| writer.follows_weak(Pointer::address(target)));
                writer.optional(target.as_ref(), |target, writer| {
                    writer.annotated("Weak", |writer| writer.pointer::<A, _>(target))
                })
            }
        }

        impl<A: TargetAs<T> + ?Sized, T: ?Sized + 'static> UnmarshalAs<$module::Weak<T>> for PointerTo<A> {
            const READ_AS: &'static Description =
                &Description::around(Structure::Weak(A::TARGET_READ_AS)).held_as::<$strong<T>>();

            fn unmarshal(reader: &mut Reader<'_>) -> Result<$module::Weak<T>> {
                const { check_holding::<$family>(A::HOLDING) };
                let at = reader.source().offset();
                let live = reader.optional(Reader::weak::<$family, A, T>)?;
                let dead = || {
                    reader.dead_weak::<Self, _>(at, |placeholders| {
                        Some(<Self as UnmarshalAs<$strong<T>>>::placeholder(placeholders)?.downgrade())
                    })
                };
                live.or_else(dead).ok_or_else(|| no_implementor(std::any::type_name::<$module::Weak<T>>()))
            }

            fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<$module::Weak<T>> {
                A::want::<$family>().dead(placeholders)
            }

            fn absent(placeholders: &mut Placeholders<'_>) -> Option<$module::Weak<T>> {
                Self::placeholder(placeholders)
            }

            fn trace(value: &$module::Weak<T>, tracer: &mut Tracer<'_>) {
                tracer.weak(value.as_ptr().addr());
            }

            fn sever(value: &mut $module::Weak<T>, tracer: &mut Tracer<'_>) {
                if tracer.job() == Job::ClearPointers {
                    tracer.replace(value, Self::placeholder);
                }
            }
        }

        pointer_impls!($module::$strong);
        pointer_impls!($module::Weak);
    };
}

shared!(RcFamily, Rc, rc);
shared!(ArcFamily, Arc, sync);

#[cfg(test)]
mod tests {
    use super::*;

    /// The next byte may belong to a node of a `Document`, whose extent starts at its own address.
    #[test]
    fn an_extent_ends_where_its_target_does() {
        let (six, none) = (Rc::new([7i64; 6]), Arc::new(()));
        assert_eq!(Handle::<Own>::extent(&six).end, six.as_ptr_range().end.addr());
        assert_eq!(Handle::<Own>::extent(&none).end, Arc::as_ptr(&none).addr());
        assert!(!Handle::<Own>::extent(&none).is_empty());
    }
}
