//! The traits for standard and third-party types, one family a file.

/// The description of a type that holds no pointers. `mostly` marks one that may take another form, and `or serde`
/// one that has serde's where those apply. `by` names the adapter and the type that judge whether a text fits.
macro_rules! leaf_description {
    (@plain mostly $form:ident $($rest:ident)*) => {
        leaf_description!(@serde $crate::describe::Description::new($crate::describe::Form::$form, $crate::describe::Structure::Data), $($rest)*)
    };
    (@plain $form:ident $($rest:ident)*) => {
        leaf_description!(@serde $crate::describe::Description::new($crate::describe::Form::$form, $crate::describe::Structure::Scalar), $($rest)*)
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

/// Implements the traits for a type that holds no pointers.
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

/// Gives a container of one kind of item its own impls, which are those of the adapter of the same name.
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
