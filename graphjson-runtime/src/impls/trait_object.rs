//! What `#[polymorphic]` expands to: the impls for `dyn Trait`, and the registration of the types that implement it.
//!
//! # Problem
//!
//! Writing a `dyn Shape` needs its concrete type, which Rust has erased. Reading one needs the opposite: to get from a
//! name in the text to a concrete type. And one object may be held both as `Rc<Circle>` and as `Rc<dyn Shape>`, so the
//! reader has to convert pointers. Stable Rust can coerce a pointer to `dyn Shape` only in code that names the trait,
//! so generic code cannot do it. That part is in macros, which are expanded in the user's crate.
//!
//! # Example
//!
//! 1. `#[polymorphic] trait Shape` adds two hidden methods that return `self` as an [`Erased`]. It also calls
//!    `__trait_object!`, which implements `Marshal`, [`Target`] and [`Upcast`] for `dyn Shape`.
//! 2. `#[polymorphic] impl Shape for Circle` implements the two methods, and calls `__register!`. When the registry is
//!    first needed, [`register()`] adds `Circle` to it as an implementor of `dyn Shape`.
//! 3. Writing a `dyn Shape` gets the [`Erased`] value, and looks up its `TypeId` in the registry.
//! 4. Reading an `Rc<dyn Shape>` looks up the `@type` in the registry, and builds an `Rc<Circle>`. The [`TraitPointer`]
//!    for `Rc` then coerces a clone of that pointer.
//!
//! # Invariants
//!
//! - An object is always built as its concrete type, so pointers to it as `Circle` and as `dyn Shape` can share it.
//! - `dyn Shape`, `dyn Shape + Send`, `dyn Shape + Sync` and `dyn Shape + Send + Sync` are four types. Each has its own
//!   impls and its own implementors, and a type is registered for those whose bounds it meets.
//! - The registry is not generic, so a typed result is passed through a `&mut dyn Any` that is an `Option` of the
//!   expected type. If the types differ, the option stays `None`.

use std::any::{Any, TypeId, type_name};
use std::marker::PhantomData;

use crate::describe::{AddDocs, Description, Form, Implementor, Own, Registry, Structure, Tagging};
use crate::error::Result;
use crate::marshal::FieldValue;
use crate::pointer::Family;
use crate::trace::Guard;
use crate::unmarshal::{Builders, ExpectedPointer, Target, TraitPointer, read};
use crate::{Marshal, Placeholders, Reader, Tracer, Unmarshal, Writer};

/// The concrete value behind a trait object. The `_erased` methods are object-safe forms of `Unmarshal`'s.
#[doc(hidden)]
pub trait Erased: Any + FieldValue {
    fn rust_name(&self) -> &'static str;
    fn trace_erased(&self, tracer: &mut Tracer<'_>);
    fn sever_erased(&mut self, tracer: &mut Tracer<'_>);
    fn take_erased_locks<'v>(&'v self, guards: &mut Vec<Guard<'v>>);
    fn refill_erased(&self, reader: &mut Reader<'_>) -> Result<()>;
    fn relink_erased(&self, fresh: &mut dyn Erased);
}

impl<T: Marshal + Unmarshal> Erased for T {
    fn rust_name(&self) -> &'static str {
        type_name::<T>()
    }

    fn trace_erased(&self, tracer: &mut Tracer<'_>) {
        self.trace(tracer);
    }

    fn sever_erased(&mut self, tracer: &mut Tracer<'_>) {
        self.sever_target(tracer);
    }

    fn take_erased_locks<'v>(&'v self, guards: &mut Vec<Guard<'v>>) {
        self.take_graph_locks(guards);
    }

    fn refill_erased(&self, reader: &mut Reader<'_>) -> Result<()> {
        self.refill_graph_cells(reader)
    }

    fn relink_erased(&self, fresh: &mut dyn Erased) {
        if let Some(fresh) = (fresh as &mut dyn Any).downcast_mut() {
            self.relink(fresh);
        }
    }
}

/// A trait object type that `C` coerces to.
#[diagnostic::on_unimplemented(
    message = "`{C}` cannot be registered as `{Self}`",
    note = "the trait needs `#[graphjson::polymorphic]`, and the type must implement it and derive `GraphJson`"
)]
#[doc(hidden)]
pub trait Upcast<C>: 'static {
    const TAGGING: Option<Tagging>;

    fn boxed(concrete: Box<C>) -> Box<Self>;
    /// One conversion for each supported way to hold the object, such as `Rc<_>` or `Arc<Mutex<_>>`.
    fn trait_pointers() -> Vec<TraitPointer>;
}

/// The generic code behind the impls that `__trait_object!` generates for the trait object type `D`.
pub struct Dyn<D: ?Sized>(PhantomData<D>);

#[doc(hidden)]
impl<D: Target + ?Sized> Dyn<D> {
    pub const DESCRIPTION: &'static Description =
        &Description::new(Form::Record, Structure::TraitObject(TypeId::of::<D>)).named::<D>();

    pub fn marshal(value: &dyn Erased, writer: &mut Writer<'_>) -> Result<()> {
        let concrete = ((value as &dyn Any).type_id(), value.rust_name());
        writer.implementor((TypeId::of::<D>(), type_name::<D>()), concrete, value)
    }

    pub fn want<F: Family>() -> ExpectedPointer {
        ExpectedPointer::implementor::<F, D>()
    }

    pub fn unmarshal(reader: &mut Reader<'_>) -> Result<Box<D>> {
        reader.boxed_implementor()
    }

    pub fn refill(value: &dyn Erased, reader: &mut Reader<'_>) -> Result<()> {
        reader.refill_implementor::<D>(&mut |reader| value.refill_erased(reader))
    }

    pub fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<Box<D>> {
        placeholders.boxed_implementor()
    }

    /// The conversion from a pointer to `C` into a pointer to `D`. Both include any cell, as in `RefCell<Circle>` and
    /// `RefCell<dyn Shape>`.
    pub fn trait_pointer<F: Family, C: Unmarshal>(upcast: fn(&dyn Any, &mut dyn Any)) -> TraitPointer {
        TraitPointer { holder: TypeId::of::<F::Strong<D>>(), kind: C::want::<F>().exact(), upcast }
    }
}

/// Stores a coerced clone of `from` in `to`, if `from` is a `From` and `to` is an `Option<To>`. Otherwise does nothing.
pub fn upcast<From: Clone + 'static, To: 'static>(from: &dyn Any, to: &mut dyn Any, coerce: fn(From) -> To) {
    if let (Some(from), Some(to)) = (from.downcast_ref::<From>(), to.downcast_mut::<Option<To>>()) {
        *to = Some(coerce(from.clone()));
    }
}

/// Adds `C` to the registry as an implementor of the trait object type `D`.
pub(crate) fn register<D: Upcast<C> + ?Sized, C: Unmarshal>(
    registry: &mut Registry,
    given_name: Option<&'static str>,
    is_default: bool,
    written: (&'static Description, AddDocs),
) {
    /// Stores `concrete` in `boxed`, if `boxed` is an `Option<Box<D>>`.
    fn fill<D: Upcast<C> + ?Sized, C>(concrete: Option<C>, boxed: &mut dyn Any) {
        if let Some(boxed) = boxed.downcast_mut::<Option<Box<D>>>() {
            *boxed = concrete.map(|concrete| D::boxed(Box::new(concrete)));
        }
    }
    let builders = Builders {
        read_boxed: |reader, boxed| {
            fill::<D, C>(Some(read::<Own, C>(reader)?), boxed);
            Ok(())
        },
        boxed_placeholder: |placeholders, boxed| fill::<D, C>(C::placeholder(placeholders), boxed),
        trait_pointers: D::trait_pointers(),
    };
    // The real registry is still being built, so pass an empty one. A trait object inside `C` then adds no names.
    let own_paths = C::READ_AS.names(&Registry::default());
    let path = C::READ_AS.core_path();
    let tags = match (given_name, C::READ_AS.core().structure) {
        (Some(name), _) => vec![name],
        (None, Structure::Struct(shape, _)) if C::READ_AS.is_struct() => shape.names.to_vec(),
        (None, _) => vec![bare_name(path.unwrap_or(type_name::<C>()))],
    };
    // The variants of an enum with a tagging attribute have no paths, so the enum is registered under its own path.
    let is_tagged =
        matches!(C::READ_AS.core().structure, Structure::Enum(variants) if variants.enumeration.has_tagged_variants);
    let given_name = given_name.or(path.filter(|_| is_tagged));
    let implementor = Implementor {
        tags,
        type_id: TypeId::of::<C>(),
        rust_name: type_name::<C>(),
        given_name,
        is_default,
        tagging: D::TAGGING,
        description: C::READ_AS,
        written,
        own_paths,
        wrapped: given_name.is_some() && !C::READ_AS.is_struct(),
        is_always_named: C::READ_AS.is_always_named(),
        builders: Box::new(builders),
    };
    registry.add(TypeId::of::<D>(), implementor);
}

/// The last segment of a type's path, without generic arguments: `shop::Order<u8>` gives `Order`.
fn bare_name(path: &str) -> &str {
    let without_arguments = path.split_once('<').map_or(path, |(before, _)| before);
    without_arguments.rsplit_once(['.', ':']).map_or(without_arguments, |(_, name)| name)
}

/// Registers `C` as `D`, if `C` meets the `Send` and `Sync` bounds of `D`. Otherwise the inherent `register` does not
/// apply, and Rust picks the method of [`SkipRegistration`], which does nothing.
pub struct Registrar<D: ?Sized, C>(pub PhantomData<fn(&D, C)>);

#[doc(hidden)]
impl<D: Upcast<C> + ?Sized, C: Marshal + Unmarshal> Registrar<D, C> {
    pub fn register(self, registry: &mut Registry, name: Option<&'static str>, is_default: bool) {
        register::<D, C>(registry, name, is_default, (C::WRITTEN_AS, C::add_graph_docs));
    }

    /// Like `register`, but a compile error if `C` does not implement the trait.
    pub fn require(self, registry: &mut Registry, name: Option<&'static str>, is_default: bool) {
        self.register(registry, name, is_default);
    }
}

#[doc(hidden)]
pub trait SkipRegistration: Sized {
    fn register(self, _: &mut Registry, _: Option<&'static str>, _: bool) {}
}

impl<D: ?Sized, C> SkipRegistration for Registrar<D, C> {}

/// Registers one instantiation of a generic type for a polymorphic trait, under a name of its own.
///
/// ```
/// use graphjson::GraphJson;
///
/// #[graphjson::polymorphic]
/// trait Setting {}
///
/// #[derive(GraphJson)]
/// struct Fixed<T> { value: T }
///
/// #[graphjson::polymorphic]
/// impl<T> Setting for Fixed<T> {}
///
/// graphjson::register!(dyn Setting, Fixed<u8>, "app.FixedByte");
///
/// let setting: Box<dyn Setting> = Box::new(Fixed { value: 7u8 });
/// assert_eq!(graphjson::to_string(&setting)?, r#"{"@type":"app.FixedByte","value":7}"#);
/// # Ok::<(), graphjson::Error>(())
/// ```
#[macro_export]
macro_rules! register {
    (dyn $trait:path, $type:ty, $name:expr $(,)?) => {
        $crate::__register!($trait, $type, ::core::option::Option::Some($name), false);
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __register {
    ($trait:path, $type:ty, $name:expr, $is_default:expr) => {
        $crate::__private::inventory::submit! {
            $crate::__private::Registration(|registry| {
                use ::core::marker::{PhantomData, Send, Sync};
                #[allow(unused_imports)]
                use $crate::__private::{Registrar, SkipRegistration as _};
                Registrar::<dyn $trait, $type>(PhantomData).require(registry, $name, $is_default);
                Registrar::<dyn $trait + Send, $type>(PhantomData).register(registry, $name, $is_default);
                Registrar::<dyn $trait + Sync, $type>(PhantomData).register(registry, $name, $is_default);
                Registrar::<dyn $trait + Send + Sync, $type>(PhantomData).register(registry, $name, $is_default);
            })
        }
    };
}

/// Implements the traits for `dyn $trait $bounds`. `$erase` and `$erase_mut` are the hidden methods of the trait.
#[doc(hidden)]
#[macro_export]
macro_rules! __trait_object {
    ([$($generics:tt)*] [$trait:path] [$bare:path] [$tagging:expr] [$($bounds:tt)*] [$($predicates:tt)*]
     $erase:ident $erase_mut:ident) => {
        #[automatically_derived]
        impl<$($generics)*> $crate::Marshal for dyn $trait $($bounds)* where $($predicates)* {
            const WRITTEN_AS: &'static $crate::__private::Description = $crate::__private::Dyn::<Self>::DESCRIPTION;
            const WALKS_IF_READABLE: ::core::option::Option<$crate::__private::Walks<Self>> =
                ::core::option::Option::Some($crate::__private::Walks::OF_TARGET);

            fn marshal(&self, writer: &mut $crate::Writer<'_>) -> $crate::Result<()> {
                $crate::__private::Dyn::<Self>::marshal(<Self as $bare>::$erase(self), writer)
            }
        }

        #[automatically_derived]
        impl<$($generics)*> $crate::__private::Target for dyn $trait $($bounds)* where $($predicates)* {
            type AsSized = ();
            const HOLDING: $crate::__private::Holding = $crate::__private::Holding::TraitObject;
            const TARGET_READ_AS: &'static $crate::__private::Description = $crate::__private::Dyn::<Self>::DESCRIPTION;

            fn want<__F: $crate::__private::Family>() -> $crate::__private::ExpectedPointer {
                $crate::__private::Dyn::<Self>::want::<__F>()
            }

            fn unmarshal_boxed(reader: &mut $crate::Reader<'_>) -> $crate::Result<::std::boxed::Box<Self>> {
                $crate::__private::Dyn::unmarshal(reader)
            }

            fn boxed_placeholder(
                placeholders: &mut $crate::Placeholders<'_>,
            ) -> ::core::option::Option<::std::boxed::Box<Self>> {
                $crate::__private::Dyn::placeholder(placeholders)
            }

            fn trace_target(&self, tracer: &mut $crate::Tracer<'_>) {
                <Self as $bare>::$erase(self).trace_erased(tracer);
            }

            fn sever_target(&mut self, tracer: &mut $crate::Tracer<'_>) {
                <Self as $bare>::$erase_mut(self).sever_erased(tracer);
            }

            fn take_target_locks<'__v>(&'__v self, guards: &mut ::std::vec::Vec<$crate::__private::Guard<'__v>>) {
                <Self as $bare>::$erase(self).take_erased_locks(guards);
            }

            fn refill_target(&self, reader: &mut $crate::Reader<'_>) -> $crate::Result<()> {
                $crate::__private::Dyn::<Self>::refill(<Self as $bare>::$erase(self), reader)
            }

            fn relink_target(&self, fresh: &mut Self) {
                <Self as $bare>::$erase(self).relink_erased(<Self as $bare>::$erase_mut(fresh));
            }
        }

        #[automatically_derived]
        impl<$($generics)* __C> $crate::__private::Upcast<__C> for dyn $trait $($bounds)*
        where
            __C: $crate::Unmarshal + $trait $($bounds)*,
            $($predicates)*
        {
            const TAGGING: ::core::option::Option<$crate::__private::Tagging> = $tagging;

            fn boxed(concrete: ::std::boxed::Box<__C>) -> ::std::boxed::Box<Self> {
                concrete
            }

            fn trait_pointers() -> ::std::vec::Vec<$crate::__private::TraitPointer> {
                $crate::__views!(
                    __C:
                    (RcFamily rc::Rc)
                    (ArcFamily sync::Arc)
                    (RcFamily rc::Rc ::core::cell::RefCell)
                    (ArcFamily sync::Arc ::std::sync::Mutex)
                    (ArcFamily sync::Arc ::std::sync::RwLock)
                )
            }
        }
    };
}

/// Lists a `TraitPointer` for each `$holder`, and for parking_lot's locks. The macro is defined twice because a `cfg`
/// inside it would test the features of the user's crate.
#[cfg(feature = "parking_lot")]
#[doc(hidden)]
#[macro_export]
macro_rules! __views {
    ($concrete:ident: $($holder:tt)*) => {
        ::std::vec![
            $($crate::__view!($concrete $holder),)*
            $crate::__view!($concrete (ArcFamily sync::Arc $crate::__private::parking_lot::Mutex)),
            $crate::__view!($concrete (ArcFamily sync::Arc $crate::__private::parking_lot::RwLock)),
        ]
    };
}

#[cfg(not(feature = "parking_lot"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __views {
    ($concrete:ident: $($holder:tt)*) => {
        ::std::vec![$($crate::__view!($concrete $holder),)*]
    };
}

/// The `TraitPointer` for one pointer type and an optional cell. It converts both strong and weak pointers.
#[doc(hidden)]
#[macro_export]
macro_rules! __view {
    ($concrete:ident ($family:ident $module:ident::$strong:ident)) => {
        $crate::__view!($family $module $strong $concrete, Self)
    };
    ($concrete:ident ($family:ident $module:ident::$strong:ident $($cell:tt)+)) => {
        $crate::__view!($family $module $strong $($cell)+<$concrete>, $($cell)+<Self>)
    };
    ($family:ident $module:ident $strong:ident $from:ty, $to:ty) => {
        $crate::__private::Dyn::<$to>::trait_pointer::<$crate::__private::$family, $from>(|from, to| {
            $crate::__private::upcast::<::std::$module::$strong<$from>, ::std::$module::$strong<$to>>(
                from, to, |strong| strong,
            );
            $crate::__private::upcast::<::std::$module::Weak<$from>, ::std::$module::Weak<$to>>(from, to, |weak| weak);
        })
    };
}
