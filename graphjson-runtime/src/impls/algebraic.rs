//! The standard library's own enums and structs: `Option`, `Result`, `Bound` and the ranges.

use std::ops::{Bound, Range, RangeFrom, RangeInclusive, RangeTo, RangeToInclusive};

use crate::describe::{Description, Enumeration, Field, Form, Shape, Structure, Style, Tag, Variant, Variants};
use crate::error::Result;
use crate::marshal::{write, written_as};
use crate::unmarshal::{PartVisitor, filled, read, read_as};
use crate::{__tag, Marshal, Placeholders, Plain, Reader, Tracer, Unmarshal, Writer};

impl<T: Marshal> Marshal for Option<T> {
    const WRITTEN_AS: &'static Description = &Description::around(Structure::Optional(T::WRITTEN_AS));

    #[inline]
    fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
        writer.optional(self.as_ref(), write)
    }
}

impl<T: Unmarshal> Unmarshal for Option<T> {
    const READ_AS: &'static Description = &Description::around(Structure::Optional(T::READ_AS));

    #[inline]
    fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
        reader.optional(read)
    }

    fn placeholder(_: &mut Placeholders<'_>) -> Option<Self> {
        Some(None)
    }

    fn absent(_: &mut Placeholders<'_>) -> Option<Self> {
        Some(None)
    }

    fn visit_graph_parts<'v>(&'v self, visitor: &mut impl PartVisitor<'v>) {
        visitor.items(self);
    }

    fn visit_graph_parts_mut<'v>(&'v mut self, visitor: &mut impl PartVisitor<'v>) {
        visitor.items_mut(self);
    }

    fn sever(&mut self, tracer: &mut Tracer<'_>) {
        if !T::READ_AS.is_leaf() {
            tracer.drop_all(self.take());
        }
    }
}

impl<T> Plain for Option<T> {}

const fn shape(tag: Tag, fields: &'static [Field], variant: Option<&'static str>) -> Shape {
    Shape {
        tag,
        aliases: &[],
        fields,
        variant,
        denies_unknown_fields: false,
        flattens: false,
        has_parent: false,
        id: None,
        is_default: false,
    }
}

const fn variant(tag: Tag, names: &'static [&'static str], discriminant: i128, style: Style) -> Variant {
    Variant { shape: shape(tag, &[], Some(names[0])), names, discriminant, style }
}

/// Lets a repetition over `$each` give `$value`, which does not mention it.
macro_rules! for_each {
    ($each:ident, $value:expr) => {
        $value
    };
}

/// Implements the traits for an enum of one-value variants and, at most, one unit variant.
macro_rules! enumeration {
    ($schema:ident $path:literal, $name:ident<$($parameter:ident),+>, $form:ident:
     $($index:literal $variant:ident($content:ident)),+ $(; $unit_index:literal $unit:ident)?) => {
        static $schema: Enumeration = Enumeration {
            tag: __tag!($path),
            variants: &[
                $(variant(__tag!(concat!($path, ".", stringify!($variant))), &[stringify!($variant)], $index, Style::Tuple),)+
                $(variant(__tag!(concat!($path, ".", stringify!($unit))), &[stringify!($unit)], $unit_index, Style::Unit),)?
            ],
            other: None,
        };

        impl<$($parameter: Marshal),+> Marshal for $name<$($parameter),+> {
            const WRITTEN_AS: &'static Description = &Description::new(
                Form::$form,
                Structure::Enum(Variants {
                    enumeration: &$schema,
                    fields: &[$(&[written_as::<$content>],)+ $(for_each!($unit, &[]),)?],
                }),
            );

            fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
                match self {
                    $(Self::$variant(value) => writer.tuple(&$schema.variants[$index].shape, &[Some(value)]),)+
                    $(Self::$unit => writer.constant(&$schema, $unit_index),)?
                }
            }
        }

        impl<$($parameter: Unmarshal),+> Unmarshal for $name<$($parameter),+> {
            const READ_AS: &'static Description = &Description::new(
                Form::$form,
                Structure::Enum(Variants {
                    enumeration: &$schema,
                    fields: &[$(&[read_as::<$content>],)+ $(for_each!($unit, &[]),)?],
                }),
            );

            fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
                match reader.variant(Self::READ_AS)? {
                    $($index => {
                        let mut value = None::<$content>;
                        reader.tuple(&$schema.variants[$index].shape, &mut [&mut value])?;
                        Ok(Self::$variant(filled(value)))
                    })+
                    $($unit_index => Ok(Self::$unit),)?
                    _ => unreachable!("the reader picks one of the variants"),
                }
            }

            fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<Self> {
                None$(.or(Some(Self::$unit)))?$(.or_else(|| $content::placeholder(placeholders).map(Self::$variant)))+
            }

            fn visit_graph_parts<'v>(&'v self, visitor: &mut impl PartVisitor<'v>) {
                $(if let Self::$variant(value) = self {
                    visitor.part(0, value);
                })+
            }

            fn visit_graph_parts_mut<'v>(&'v mut self, visitor: &mut impl PartVisitor<'v>) {
                $(if let Self::$variant(value) = self {
                    return visitor.part_mut(0, value);
                })+
            }
        }

        impl<$($parameter),+> Plain for $name<$($parameter),+> {}
    };
}

enumeration!(RESULT "std.result.Result", Result<T, E>, Record: 0 Ok(T), 1 Err(E));
enumeration!(BOUND "std.ops.Bound", Bound<T>, Choice: 0 Included(T), 1 Excluded(T); 2 Unbounded);

/// Implements the traits for a range, as an object of its ends.
macro_rules! range {
    ($schema:ident, $name:ident { $($end:ident),+ }, |$range:ident| $ends:expr, $build:expr) => {
        static $schema: Shape = shape(
            __tag!(concat!("std.ops.", stringify!($name))),
            &[$(Field::new(stringify!($end), concat!("\"", stringify!($end), "\":"))),+],
            None,
        );

        impl<T: Marshal> Marshal for $name<T> {
            const WRITTEN_AS: &'static Description = &Description::new(
                Form::Map,
                Structure::Struct(&$schema, Style::Record, &[$(for_each!($end, written_as::<T>)),+]),
            );

            fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
                let $range = self;
                let [$($end),+] = $ends;
                writer.untyped_record(&$schema, &[$(Some($end)),+])
            }
        }

        impl<T: Unmarshal> Unmarshal for $name<T> {
            const READ_AS: &'static Description = &Description::new(
                Form::Map,
                Structure::Struct(&$schema, Style::Record, &[$(for_each!($end, read_as::<T>)),+]),
            );

            fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
                $(let mut $end = None::<T>;)+
                reader.record(&$schema, &mut [$(&mut $end),+])?;
                $(let $end = filled($end);)+
                Ok($build)
            }

            fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<Self> {
                $(let $end = T::placeholder(placeholders)?;)+
                Some($build)
            }

            fn visit_graph_parts<'v>(&'v self, visitor: &mut impl PartVisitor<'v>) {
                let $range = self;
                visitor.items($ends);
            }

            fn sever(&mut self, tracer: &mut Tracer<'_>) {
                if !T::READ_AS.is_leaf() {
                    tracer.replace(self, Self::placeholder);
                }
            }
        }

        impl<T> Plain for $name<T> {}
    };
}

range!(RANGE, Range { start, end }, |range| [&range.start, &range.end], start..end);
range!(RANGE_INCLUSIVE, RangeInclusive { start, end }, |range| [range.start(), range.end()], start..=end);
range!(RANGE_FROM, RangeFrom { start }, |range| [&range.start], start..);
range!(RANGE_TO, RangeTo { end }, |range| [&range.end], ..end);
range!(RANGE_TO_INCLUSIVE, RangeToInclusive { end }, |range| [&range.end], ..=end);
