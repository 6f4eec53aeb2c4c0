//! `Marshal` and `Unmarshal` for standard and third-party types, with one file for each family of types.
//!
//! A type that holds no pointers is a *leaf*, and gets its impls from `leaf!`. A container is implemented once, as an
//! adapter: `Vec<A>` writes and reads a `Vec<T>` if the adapter `A` does so for `T`. The container's own impls delegate
//! to that adapter with `Own` in place of `A`.

/// The description of a type that holds no pointers.
///
/// | Arguments | Meaning |
/// | --- | --- |
/// | `Text` | The value always has the JSON form `Form::Text`. |
/// | `mostly Text` | The value may also have other forms. |
/// | `Text or serde` | The value has serde's form in the `SerdeJson` dialect. |
/// | `Text, by A, T` | To probe whether a text fits, read it as a `T` with the adapter `A`. |
macro_rules! leaf_description {
    (@plain mostly $form:ident $($rest:ident)*) => {
        leaf_description!(@serde
            $crate::describe::Description::new($crate::describe::Form::$form, $crate::describe::Structure::Data),
            $($rest)*)
    };
    (@plain $form:ident $($rest:ident)*) => {
        leaf_description!(@serde
            $crate::describe::Description::new($crate::describe::Form::$form, $crate::describe::Structure::Scalar),
            $($rest)*)
    };
    (@serde $description:expr, or serde) => {
        $description.with_serde_form()
    };
    (@serde $description:expr,) => {
        $description
    };
    ($($form:ident)+ $(, by $adapter:ty, $type:ty $(, $detail:expr)?)?) => {
        &leaf_description!(@plain $($form)+)$(.probed_by::<$adapter, $type>()$(.with($detail))?)?
    };
}

/// Implements the traits for a type that holds no pointers. The second argument is the form, as for
/// `leaf_description!`.
///
/// The optional arguments are `key`, the value as a map key; `heap`, memory to prefetch before writing; and `detail`, a
/// `Detail` to add to the description.
macro_rules! leaf {
    (@all $type:ty, $($form:ident)+, placeholder: $placeholder:expr, write: |$value:ident, $writer:ident| $write:expr,
     read: |$reader:ident| $read:expr $(, key: $key:expr)? $(, heap: $heap:expr)? $(, detail: $detail:expr)? $(,)?) => {
        impl $crate::Marshal for $type {
            const WRITTEN_AS: &'static $crate::describe::Description = <Self as $crate::Unmarshal>::READ_AS;

            #[inline]
            fn marshal(&self, $writer: &mut $crate::Writer<'_>) -> $crate::Result<()> {
                let $value = self;
                $write
            }

            $(#[inline]
            fn prefetch_graph_part(&self) {
                let $value = self;
                $crate::speed::prefetch($heap);
            })?

            $(#[inline]
            fn map_key(&self) -> Option<$crate::marshal::MapKey<'_>> {
                let $value = self;
                Some($key)
            })?
        }

        impl $crate::Unmarshal for $type {
            const READ_AS: &'static $crate::describe::Description =
                leaf_description!($($form)+, by $crate::describe::Own, Self $(, $detail)?);

            #[inline]
            fn unmarshal($reader: &mut $crate::Reader<'_>) -> $crate::Result<Self> {
                $read
            }

            fn placeholder(_: &mut $crate::Placeholders<'_>) -> Option<Self> {
                Some($placeholder)
            }
        }

        impl $crate::Plain for $type {}
    };
    ($type:ty, $form:ident or serde, placeholder: $placeholder:expr,
     write: |$value:ident, $writer:ident| $write:expr, read: |$reader:ident| $read:expr) => {
        leaf!(@all $type, $form or serde, placeholder: $placeholder,
            write: |$value, $writer| $writer.or_serde($value, |$writer| $write),
            read: |$reader| $reader.or_serde(|$reader| $read));
    };
    ($type:ty, $($rest:tt)*) => {
        leaf!(@all $type, $($rest)*);
    };
}

/// `Own`, once for each `$parameter` of a repetition.
macro_rules! own {
    ($parameter:ident) => {
        $crate::describe::Own
    };
}

/// Implements the traits for `$container<T>`, by delegating to the adapter `$container<Own>`.
macro_rules! own_impls {
    ($container:ident) => {
        $crate::__delegate!(impl[T: $crate::Marshal] Marshal for $container<T> => $container<Own>);
        $crate::__delegate!(impl[T: $crate::Unmarshal] Unmarshal for $container<T> => $container<Own>);
        impl<T> $crate::Plain for $container<T> {}
    };
}

mod algebraic;
pub(crate) mod binary;
mod boxed;
pub(crate) mod cell;
mod delegate;
pub(crate) mod foreign;
mod json_value;
mod keyed;
mod number;
mod sequence;
pub(crate) mod serde_field;
mod shared;
mod text;
mod time;
pub(crate) mod trait_object;
mod tuple;
#[cfg(feature = "uuid")]
mod uuid;
