//! The pointers that have identity: `Rc`, `Arc` and their `Weak`s.

use std::rc::{self, Rc};
use std::sync::{self, Arc};

use crate::describe::{Description, Structure};
use crate::error::{Error, ErrorKind, Result, short_type_name};
use crate::marshal::{Handle, Listed, Owners, write};
use crate::pointer::{ArcFamily, Family, Pointer, RcFamily};
use crate::trace::Job;
use crate::unmarshal::Target;
use crate::{Marshal, Placeholders, Plain, Reader, Tracer, Unmarshal, Writer};

const fn check_holding<F: Family, T: Target + ?Sized>() {
    assert!(
        T::HOLDING.suits(F::ATOMIC),
        "GraphJson reads a trait object in a cell as Rc<RefCell<dyn _>>, Arc<Mutex<dyn _>> or Arc<RwLock<dyn _>>; for any other, put a Box inside the cell"
    );
}

#[cold]
fn no_implementor(weak: &str) -> Error {
    let message =
        format!("even a dead `{}` needs a type that implements the trait; register one", short_type_name(weak));
    Error::new(ErrorKind::Unregistered, message)
}

macro_rules! shared {
    ($family:ty, $strong:ident, $module:ident) => {
        impl<T: Marshal + ?Sized + 'static> Handle for $strong<T> {
            const TARGET: &'static Description = T::WRITTEN_AS;
            const IS_ATOMIC: bool = <$family>::ATOMIC;
            const IS_SLICE: bool = size_of::<&T>() > size_of::<usize>() && !T::WRITTEN_AS.is_trait_object();

            fn address(&self) -> usize {
                Pointer::address(self)
            }

            fn owners(&self) -> Owners {
                let is_sole = Pointer::strong_count(self) == 1 && Pointer::weak_count(self) == 0;
                if is_sole { Owners::Sole } else { Owners::LikelyMany }
            }

            fn write_target(&self, writer: &mut Writer<'_>) -> Result<()> {
                write::<T>(self, writer)
            }

            fn listed(&self) -> Option<Listed> {
                Some(super::foreign::listed(self))
            }
        }

        impl<T: Marshal + ?Sized + 'static> Marshal for $strong<T> {
            const WRITTEN_AS: &'static Description = &Description::around(Structure::Strong(T::WRITTEN_AS));

            #[inline]
            fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
                writer.pointer(self)
            }

            fn marshal_slice(pointers: &[Self], writer: &mut Writer<'_>) -> Result<()> {
                writer.pointers(pointers)
            }
        }

        impl<T: Target + ?Sized> Unmarshal for $strong<T> {
            const READ_AS: &'static Description = &Description::around(Structure::Strong(T::TARGET_READ_AS));

            #[inline]
            fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
                const { check_holding::<$family, T>() };
                reader.strong::<$family, T>()
            }

            fn unmarshal_vec(reader: &mut Reader<'_>) -> Result<Vec<Self>> {
                let mut pointers = Vec::new();
                reader.sequence(|reader| {
                    if reader.known_references(&mut pointers) {
                        Ok(())
                    } else {
                        Self::unmarshal(reader).map(|pointer| pointers.push(pointer))
                    }
                })?;
                Ok(pointers)
            }

            fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<Self> {
                placeholders.behind_pointer(|placeholders| T::want::<$family>().placeholder(placeholders))
            }

            fn trace(&self, tracer: &mut Tracer<'_>) {
                tracer.strong(Pointer::address(self), || Box::new(self.clone()));
            }

            fn sever(&mut self, tracer: &mut Tracer<'_>) {
                tracer.replace(self, Self::placeholder);
            }
        }

        impl<T: ?Sized> Plain for $strong<T> {}

        impl<T: Marshal + ?Sized + 'static> Marshal for $module::Weak<T> {
            const WRITTEN_AS: &'static Description = &Description::around(Structure::Weak(T::WRITTEN_AS));

            fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
                writer.optional(self.upgrade().as_ref(), |target, writer| {
                    writer.remarking("Weak", |writer| writer.pointer(target))
                })
            }
        }

        impl<T: Target + ?Sized> Unmarshal for $module::Weak<T> {
            const READ_AS: &'static Description = &Description::around(Structure::Weak(T::TARGET_READ_AS));

            fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
                const { check_holding::<$family, T>() };
                let (at, live) = (reader.source().offset(), reader.optional(Reader::weak::<$family, T>)?);
                let dead =
                    || reader.dead_weak(at, |placeholders| Some($strong::<T>::placeholder(placeholders)?.downgrade()));
                live.or_else(dead).ok_or_else(|| no_implementor(std::any::type_name::<Self>()))
            }

            fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<Self> {
                T::want::<$family>().dead(placeholders)
            }

            fn absent(placeholders: &mut Placeholders<'_>) -> Option<Self> {
                Self::placeholder(placeholders)
            }

            fn trace(&self, tracer: &mut Tracer<'_>) {
                tracer.weak(self.as_ptr().addr());
            }

            fn sever(&mut self, tracer: &mut Tracer<'_>) {
                if tracer.job() == Job::Disarm {
                    tracer.replace(self, Self::placeholder);
                }
            }
        }

        impl<T: ?Sized> Plain for $module::Weak<T> {}
    };
}

shared!(RcFamily, Rc, rc);
shared!(ArcFamily, Arc, sync);
