//! Tuples of up to sixteen, and the types that hold nothing.

use std::marker::PhantomData;

use crate::describe::{Description, Docs, Form, Structure};
use crate::error::Result;
use crate::marshal::{MarshalAs, write, written_as};
use crate::unmarshal::{FieldSlot, PartVisitor, Slot, UnmarshalAs, read_as};

use crate::{__delegate, Marshal, Placeholders, Plain, Reader, Unmarshal, Writer};

macro_rules! empty {
    ([$($parameter:ident)?] $type:ty = $value:expr) => {
        impl<$($parameter: ?Sized)?> Marshal for $type {
            const WRITTEN_AS: &'static Description = leaf_description!(Null);

            fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
                writer.null()
            }
        }

        impl<$($parameter: ?Sized + 'static)?> Unmarshal for $type {
            const READ_AS: &'static Description = leaf_description!(Null, by crate::describe::Own, Self);

            fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
                reader.source().null().map(|()| $value)
            }

            fn placeholder(_: &mut Placeholders<'_>) -> Option<Self> {
                Some($value)
            }

            fn absent(_: &mut Placeholders<'_>) -> Option<Self> {
                Some($value)
            }
        }

        impl<$($parameter: ?Sized)?> Plain for $type {}
    };
}

empty!([]() = ());
empty!([T] PhantomData<T> = PhantomData);

macro_rules! tuple {
    ($($index:tt $name:ident $by:ident)+) => {
        impl<$($by: MarshalAs<$name>, $name),+> MarshalAs<($($name,)+)> for ($($by,)+) {
            const WRITTEN_AS: &'static Description =
                &Description::new(Form::Sequence, Structure::Tuple(&[$(written_as::<$by, $name>),+]));

            #[inline]
            fn add_graph_docs(docs: &mut Docs) {
                $($by::add_graph_docs(docs);)+
            }

            #[inline]
            fn marshal(value: &($($name,)+), writer: &mut Writer<'_>) -> Result<()> {
                writer.list(#[cfg_attr(not(debug_assertions), inline(always))] |elements| {
                    $(elements.push(|writer| write::<$by, $name>(&value.$index, writer))?;)+
                    Ok(())
                })
            }
        }

        impl<$($by: UnmarshalAs<$name>, $name: 'static),+> UnmarshalAs<($($name,)+)> for ($($by,)+) {
            const READ_AS: &'static Description =
                &Description::new(Form::Sequence, Structure::Tuple(&[$(read_as::<$by, $name>),+]));

            fn unmarshal(reader: &mut Reader<'_>) -> Result<($($name,)+)> {
                let mut values = ($(Slot::<$by, $name>::EMPTY,)+);
                reader.counted([$($index),+].len(), |reader, position| match position {
                    $($index => values.$index.read(reader),)+
                    _ => Ok(()),
                })?;
                Ok(($(crate::unmarshal::filled(values.$index.0),)+))
            }

            fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<($($name,)+)> {
                Some(($($by::placeholder(placeholders)?,)+))
            }

            fn visit_graph_parts<'v>(value: &'v ($($name,)+), visitor: &mut impl PartVisitor<'v>) {
                $(visitor.part::<$by, $name>($index, &value.$index);)+
            }

            fn visit_graph_parts_mut<'v>(value: &'v mut ($($name,)+), visitor: &mut impl PartVisitor<'v>) {
                $(visitor.part_mut::<$by, $name>($index, &mut value.$index);)+
            }
        }

        __delegate!(impl[$($name: Marshal),+] Marshal for ($($name,)+) => ($(own!($name),)+));
        __delegate!(impl[$($name: Unmarshal),+] Unmarshal for ($($name,)+) => ($(own!($name),)+));
        impl<$($name),+> Plain for ($($name,)+) {}
    };
}

/// Calls `tuple!` for each prefix of the list.
macro_rules! tuples {
    ([$($done:tt)*]) => {};
    ([$($done:tt)*] $index:tt $name:ident $by:ident $($rest:tt)*) => {
        tuple!($($done)* $index $name $by);
        tuples!([$($done)* $index $name $by] $($rest)*);
    };
}

tuples!([]
    0 T0 A0 1 T1 A1 2 T2 A2 3 T3 A3 4 T4 A4 5 T5 A5 6 T6 A6 7 T7 A7
    8 T8 A8 9 T9 A9 10 T10 A10 11 T11 A11 12 T12 A12 13 T13 A13 14 T14 A14 15 T15 A15);
