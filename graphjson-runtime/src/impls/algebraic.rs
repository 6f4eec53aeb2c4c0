//! The standard library's own enums and structs: `Option`, `Result`, `Bound` and the ranges.

use std::ops::{Bound, Range, RangeFrom, RangeInclusive, RangeTo, RangeToInclusive};

use crate::describe::{
    Description, Docs, Enumeration, Field, Form, Own, Shape, Structure, Style, Tag, Variant, Variants,
};
use crate::error::Result;
use crate::marshal::{MarshalAs, using, write, written_as};
use crate::unmarshal::{PartVisitor, Slot, UnmarshalAs, filled, read, read_as};
use crate::{__delegate, __tag, Marshal, Placeholders, Plain, Reader, Tracer, Unmarshal, Writer};

impl<A: MarshalAs<T>, T> MarshalAs<Option<T>> for Option<A> {
    const WRITTEN_AS: &'static Description = &Description::around(Structure::Optional(A::WRITTEN_AS));

    #[inline]
    fn add_graph_docs(docs: &mut Docs) {
        A::add_graph_docs(docs);
    }

    #[inline]
    fn marshal(value: &Option<T>, writer: &mut Writer<'_>) -> Result<()> {
        writer.optional(value.as_ref(), write::<A, T>)
    }
}

impl<A: UnmarshalAs<T>, T: 'static> UnmarshalAs<Option<T>> for Option<A> {
    const READ_AS: &'static Description = &Description::around(Structure::Optional(A::READ_AS));

    #[inline]
    fn unmarshal(reader: &mut Reader<'_>) -> Result<Option<T>> {
        reader.optional(read::<A, T>)
    }

    fn placeholder(_: &mut Placeholders<'_>) -> Option<Option<T>> {
        Some(None)
    }

    fn absent(_: &mut Placeholders<'_>) -> Option<Option<T>> {
        Some(None)
    }

    fn visit_graph_parts<'v>(value: &'v Option<T>, visitor: &mut impl PartVisitor<'v>) {
        visitor.items::<A, T>(value);
    }

    fn visit_graph_parts_mut<'v>(value: &'v mut Option<T>, visitor: &mut impl PartVisitor<'v>) {
        visitor.items_mut::<A, T>(value);
    }

    fn sever(value: &mut Option<T>, tracer: &mut Tracer<'_>) {
        if !A::READ_AS.is_leaf() {
            tracer.drop_all::<A, T>(value.take());
        }
    }
}

own_impls!(Option);

const fn variant(tag: Tag, names: &'static [&'static str], discriminant: i128, style: Style) -> Variant {
    let is_newtype = matches!(style, Style::Tuple);
    Variant { shape: Shape { is_variant: true, is_newtype, ..Shape::new(tag, names, style, &[]) }, discriminant }
}

/// Expands to `$value`. A macro repetition has to mention a repeated variable, and `$each` is there to be that
/// variable.
macro_rules! repeat_for {
    ($each:ident, $value:expr) => {
        $value
    };
}

/// Implements the traits for an enum whose variants each hold one value, apart from at most one unit variant.
///
/// `T as A` names a type parameter and the parameter for its adapter. The unit variant comes last, after a semicolon.
macro_rules! enumeration {
    ($schema:ident $path:literal, $name:ident<$($parameter:ident as $adapter:ident),+>, $form:ident:
     $($index:literal $variant:ident($content:ident as $by:ident)),+ $(; $unit_index:literal $unit:ident)?) => {
        static $schema: Enumeration = Enumeration {
            tag: __tag!($path),
            variants: &[
                $(variant(
                    __tag!(concat!($path, ".", stringify!($variant))), &[stringify!($variant)], $index, Style::Tuple
                ),)+
                $(variant(
                    __tag!(concat!($path, ".", stringify!($unit))), &[stringify!($unit)], $unit_index, Style::Unit
                ),)?
            ],
            other: None,
            tagging: None,
            has_tagged_variants: false,
        };

        impl<$($adapter: MarshalAs<$parameter>, $parameter),+> MarshalAs<$name<$($parameter),+>>
            for $name<$($adapter),+>
        {
            const WRITTEN_AS: &'static Description = &Description::new(
                Form::$form,
                Structure::Enum(Variants {
                    enumeration: &$schema,
                    fields: &[$(&[written_as::<$by, $content>],)+ $(repeat_for!($unit, &[]),)?],
                }),
            );

            #[inline]
            fn add_graph_docs(docs: &mut Docs) {
                $($adapter::add_graph_docs(docs);)+
            }

            fn marshal(value: &$name<$($parameter),+>, writer: &mut Writer<'_>) -> Result<()> {
                let description = <Self as MarshalAs<$name<$($parameter),+>>>::WRITTEN_AS;
                match value {
                    $($name::$variant(value) => {
                        writer.variant(description, $index, &[Some(&using::<$by, $content>(value))])
                    })+
                    $($name::$unit => writer.variant(description, $unit_index, &[]),)?
                }
            }
        }

        impl<$($adapter: UnmarshalAs<$parameter>, $parameter: 'static),+> UnmarshalAs<$name<$($parameter),+>>
            for $name<$($adapter),+>
        {
            const READ_AS: &'static Description = &Description::new(
                Form::$form,
                Structure::Enum(Variants {
                    enumeration: &$schema,
                    fields: &[$(&[read_as::<$by, $content>],)+ $(repeat_for!($unit, &[]),)?],
                }),
            );

            fn unmarshal(reader: &mut Reader<'_>) -> Result<$name<$($parameter),+>> {
                match reader.variant(<Self as UnmarshalAs<$name<$($parameter),+>>>::READ_AS)? {
                    $($index => {
                        let mut value = Slot::<$by, $content>::EMPTY;
                        reader.shaped(&$schema.variants[$index].shape, &mut [&mut value])?;
                        Ok($name::$variant(filled(value.0)))
                    })+
                    $($unit_index => Ok($name::$unit),)?
                    _ => unreachable!("the reader picks one of the variants"),
                }
            }

            fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<$name<$($parameter),+>> {
                // Take the unit variant if there is one, and otherwise the first variant that has a placeholder.
                None$(.or(Some($name::$unit)))?$(.or_else(|| $by::placeholder(placeholders).map($name::$variant)))+
            }

            fn visit_graph_parts<'v>(value: &'v $name<$($parameter),+>, visitor: &mut impl PartVisitor<'v>) {
                $(if let $name::$variant(value) = value {
                    visitor.part::<$by, $content>(0, value);
                })+
            }

            fn visit_graph_parts_mut<'v>(value: &'v mut $name<$($parameter),+>, visitor: &mut impl PartVisitor<'v>) {
                $(if let $name::$variant(value) = value {
                    return visitor.part_mut::<$by, $content>(0, value);
                })+
            }
        }

        __delegate!(impl[$($parameter: Marshal),+] Marshal for $name<$($parameter),+> => $name<$(own!($parameter)),+>);
        __delegate!(
            impl[$($parameter: Unmarshal),+] Unmarshal for $name<$($parameter),+> => $name<$(own!($parameter)),+>
        );
        impl<$($parameter),+> Plain for $name<$($parameter),+> {}
    };
}

enumeration!(RESULT "std.result.Result", Result<T as A, E as B>, Record: 0 Ok(T as A), 1 Err(E as B));
enumeration!(BOUND "std.ops.Bound", Bound<T as A>, Choice: 0 Included(T as A), 1 Excluded(T as A); 2 Unbounded);

/// Implements the traits for a range, which is written as an object such as `{"start":1,"end":5}`. `$ends` borrows the
/// ends from a range, and `$build` makes a range from them.
macro_rules! range {
    ($schema:ident, $name:ident { $($end:ident),+ }, |$range:ident| $ends:expr, $build:expr) => {
        static $schema: Shape = Shape::new(
            __tag!(concat!("std.ops.", stringify!($name))),
            &[stringify!($name)],
            Style::Record,
            &[$(Field::new(stringify!($end), concat!("\"", stringify!($end), "\":"))),+],
        );

        impl<A: MarshalAs<T>, T> MarshalAs<$name<T>> for $name<A> {
            const WRITTEN_AS: &'static Description = &Description::new(
                Form::Map,
                Structure::Struct(&$schema, &[$(repeat_for!($end, written_as::<A, T>)),+]),
            );

            #[inline]
            fn add_graph_docs(docs: &mut Docs) {
                A::add_graph_docs(docs);
            }

            fn marshal(value: &$name<T>, writer: &mut Writer<'_>) -> Result<()> {
                let $range = value;
                let [$($end),+] = $ends;
                writer.untyped_record(&$schema, [$(Some(&using::<A, T>($end))),+])
            }
        }

        impl<A: UnmarshalAs<T>, T: 'static> UnmarshalAs<$name<T>> for $name<A> {
            const READ_AS: &'static Description = &Description::new(
                Form::Map,
                Structure::Struct(&$schema, &[$(repeat_for!($end, read_as::<A, T>)),+]),
            );

            fn unmarshal(reader: &mut Reader<'_>) -> Result<$name<T>> {
                $(let mut $end = Slot::<A, T>::EMPTY;)+
                reader.record(&$schema, [$(&mut $end),+])?;
                $(let $end = filled($end.0);)+
                Ok($build)
            }

            fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<$name<T>> {
                $(let $end = A::placeholder(placeholders)?;)+
                Some($build)
            }

            fn visit_graph_parts<'v>(value: &'v $name<T>, visitor: &mut impl PartVisitor<'v>) {
                let $range = value;
                visitor.items::<A, T>($ends);
            }

            fn sever(value: &mut $name<T>, tracer: &mut Tracer<'_>) {
                if !A::READ_AS.is_leaf() {
                    tracer.replace(value, <Self as UnmarshalAs<$name<T>>>::placeholder);
                }
            }
        }

        own_impls!($name);
    };
}

range!(RANGE, Range { start, end }, |range| [&range.start, &range.end], start..end);
range!(RANGE_INCLUSIVE, RangeInclusive { start, end }, |range| [range.start(), range.end()], start..=end);
range!(RANGE_FROM, RangeFrom { start }, |range| [&range.start], start..);
range!(RANGE_TO, RangeTo { end }, |range| [&range.end], ..end);
range!(RANGE_TO_INCLUSIVE, RangeToInclusive { end }, |range| [&range.end], ..=end);
