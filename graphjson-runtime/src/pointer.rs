//! Traits that abstract over `Rc` and `Arc`, so that code for shared pointers is written once.

use std::any::Any;
use std::ops::Deref;
use std::rc::{self, Rc};
use std::sync::{self, Arc};

/// `Rc<T>` or `Arc<T>`.
pub trait Pointer: Deref + Clone + 'static {
    type Weak: Clone + 'static;
    type Family: Family;

    fn address(&self) -> usize;
    fn weak_address(weak: &Self::Weak) -> usize;
    fn strong_count(&self) -> usize;
    fn weak_count(&self) -> usize;
    fn downgrade(&self) -> Self::Weak;
    fn from_box(target: Box<Self::Target>) -> Self;
    fn get_mut(&mut self) -> Option<&mut Self::Target>;
}

/// The choice between `Rc` and `Arc`, for any target type. `F::Strong<T>` is `Rc<T>` or `Arc<T>`.
#[doc(hidden)]
pub trait Family: 'static {
    type Strong<T: ?Sized + 'static>: Pointer<Target = T>;
    const ATOMIC: bool;

    fn new<T: 'static>(target: T) -> Self::Strong<T>;
    fn new_cyclic<T: 'static>(build: impl FnOnce(&Weak<Self, T>) -> T) -> Self::Strong<T>;
    /// A `Weak` that points to nothing.
    fn dead<T: 'static>() -> Weak<Self, T>;
    fn into_inner<T: 'static>(pointer: Self::Strong<T>) -> Option<T>;
}

pub type Weak<F, T> = <<F as Family>::Strong<T> as Pointer>::Weak;

macro_rules! family {
    ($family:ident, $strong:ident, $module:ident, $atomic:literal) => {
        #[doc(hidden)]
        pub enum $family {}

        impl<T: ?Sized + 'static> Pointer for $strong<T> {
            type Weak = $module::Weak<T>;
            type Family = $family;

            #[inline]
            fn address(&self) -> usize {
                Self::as_ptr(self).addr()
            }

            fn weak_address(weak: &Self::Weak) -> usize {
                weak.as_ptr().addr()
            }

            fn strong_count(&self) -> usize {
                Self::strong_count(self)
            }

            fn weak_count(&self) -> usize {
                Self::weak_count(self)
            }

            fn downgrade(&self) -> Self::Weak {
                Self::downgrade(self)
            }

            fn from_box(target: Box<T>) -> Self {
                target.into()
            }

            fn get_mut(&mut self) -> Option<&mut T> {
                Self::get_mut(self)
            }
        }

        impl Family for $family {
            type Strong<T: ?Sized + 'static> = $strong<T>;
            const ATOMIC: bool = $atomic;

            fn new<T: 'static>(target: T) -> $strong<T> {
                $strong::new(target)
            }

            fn new_cyclic<T: 'static>(build: impl FnOnce(&Weak<Self, T>) -> T) -> $strong<T> {
                $strong::new_cyclic(build)
            }

            fn dead<T: 'static>() -> $module::Weak<T> {
                $module::Weak::new()
            }

            fn into_inner<T: 'static>(pointer: $strong<T>) -> Option<T> {
                $strong::into_inner(pointer)
            }
        }
    };
}

family!(RcFamily, Rc, rc, false);
family!(ArcFamily, Arc, sync, true);

/// Returns `value` as a `To` if `From` and `To` are the same type, and gives it back as the error otherwise. This is
/// for generic code in which the compiler cannot prove that the two are equal.
pub(crate) fn same<From: 'static, To: 'static>(value: From) -> Result<To, From> {
    let mut value = Some(value);
    let same = (&mut value as &mut dyn Any).downcast_mut::<Option<To>>().and_then(Option::take);
    same.ok_or_else(|| value.expect("it is taken only if it is the same"))
}
