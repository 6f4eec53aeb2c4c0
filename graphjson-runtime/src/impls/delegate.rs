//! `__delegate!`, which implements one of the four traits by forwarding its methods to an adapter.
//!
//! ```text
//! __delegate!(impl[T: Marshal] Marshal for Vec<T> => Vec<Own>);
//! ```
//!
//! This implements `Marshal` for `Vec<T>` by calling `<Vec<Own> as MarshalAs<Vec<T>>>`. The generics stand in square
//! brackets, because a macro cannot match angle brackets as a group.

#[doc(hidden)]
#[macro_export]
macro_rules! __delegate {
    (impl[$($generics:tt)*] Marshal for $type:ty => $to:ty $(where $($bounds:tt)*)?) => {
        impl<$($generics)*> $crate::Marshal for $type $(where $($bounds)*)? {
            $crate::__delegate!(@write self: Self => $to);
        }
    };
    (impl[$($generics:tt)*] MarshalAs<$type:ty> for $adapter:ty => $to:ty $(where $($bounds:tt)*)?) => {
        impl<$($generics)*> $crate::adapt::MarshalAs<$type> for $adapter $(where $($bounds)*)? {
            $crate::__delegate!(@write value: $type => $to);
        }
    };
    (impl[$($generics:tt)*] Unmarshal for $type:ty => $to:ty $(where $($bounds:tt)*)?) => {
        impl<$($generics)*> $crate::Unmarshal for $type $(where $($bounds)*)? {
            $crate::__delegate!(@read self: Self => $to);
            $crate::__delegate!(@placeholder Self => $to);
        }
    };
    (impl[$($generics:tt)*] UnmarshalAs<$type:ty> for $adapter:ty => $to:ty $(where $($bounds:tt)*)?) => {
        impl<$($generics)*> $crate::adapt::UnmarshalAs<$type> for $adapter $(where $($bounds)*)? {
            $crate::__delegate!(@read value: $type => $to);
            $crate::__delegate!(@placeholder $type => $to);
        }
    };

    (@write $this:tt: $type:ty => $to:ty) => {
        const WRITTEN_AS: &'static $crate::__private::Description =
            <$to as $crate::adapt::MarshalAs<$type>>::WRITTEN_AS;
        const WALKS_IF_READABLE: ::core::option::Option<$crate::__private::Walks<$type>> =
            <$to as $crate::adapt::MarshalAs<$type>>::WALKS_IF_READABLE;

        #[inline]
        fn marshal($this: &$type, writer: &mut $crate::Writer<'_>) -> $crate::Result<()> {
            <$to as $crate::adapt::MarshalAs<$type>>::marshal($this, writer)
        }

        #[inline]
        fn add_graph_docs(docs: &mut $crate::__private::Docs) {
            <$to as $crate::adapt::MarshalAs<$type>>::add_graph_docs(docs);
        }

        #[inline]
        fn prefetch_graph_part($this: &$type) {
            <$to as $crate::adapt::MarshalAs<$type>>::prefetch_graph_part($this);
        }

        #[inline]
        fn map_key<'__v>($this: &'__v $type) -> ::core::option::Option<$crate::__private::MapKey<'__v>> {
            <$to as $crate::adapt::MarshalAs<$type>>::map_key($this)
        }

        #[inline]
        fn marshal_slice(items: &[$type], writer: &mut $crate::Writer<'_>) -> $crate::Result<()>
        where
            $type: ::core::marker::Sized,
        {
            <$to as $crate::adapt::MarshalAs<$type>>::marshal_slice(items, writer)
        }
    };
    (@placeholder $type:ty => $to:ty) => {
        #[inline]
        fn placeholder(placeholders: &mut $crate::Placeholders<'_>) -> ::core::option::Option<$type> {
            <$to as $crate::adapt::UnmarshalAs<$type>>::placeholder(placeholders)
        }
    };
    (@read $this:tt: $type:ty => $to:ty) => {
        const READ_AS: &'static $crate::__private::Description = <$to as $crate::adapt::UnmarshalAs<$type>>::READ_AS;

        #[inline]
        fn unmarshal(reader: &mut $crate::Reader<'_>) -> $crate::Result<$type> {
            <$to as $crate::adapt::UnmarshalAs<$type>>::unmarshal(reader)
        }

        #[inline]
        fn unmarshal_vec(reader: &mut $crate::Reader<'_>) -> $crate::Result<::std::vec::Vec<$type>> {
            <$to as $crate::adapt::UnmarshalAs<$type>>::unmarshal_vec(reader)
        }

        fn absent(placeholders: &mut $crate::Placeholders<'_>) -> ::core::option::Option<$type> {
            <$to as $crate::adapt::UnmarshalAs<$type>>::absent(placeholders)
        }

        fn trace($this: &$type, tracer: &mut $crate::Tracer<'_>) {
            <$to as $crate::adapt::UnmarshalAs<$type>>::trace($this, tracer);
        }

        fn sever($this: &mut $type, tracer: &mut $crate::Tracer<'_>) {
            <$to as $crate::adapt::UnmarshalAs<$type>>::sever($this, tracer);
        }

        #[inline]
        fn relink($this: &$type, fresh: &mut $type) {
            <$to as $crate::adapt::UnmarshalAs<$type>>::relink($this, fresh);
        }

        fn refill_graph_cells($this: &$type, reader: &mut $crate::Reader<'_>) -> $crate::Result<()> {
            <$to as $crate::adapt::UnmarshalAs<$type>>::refill_graph_cells($this, reader)
        }

        fn take_graph_locks<'__v>($this: &'__v $type, guards: &mut ::std::vec::Vec<$crate::__private::Guard<'__v>>) {
            <$to as $crate::adapt::UnmarshalAs<$type>>::take_graph_locks($this, guards);
        }
    };
}
