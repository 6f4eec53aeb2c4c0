//! Tuples of up to sixteen, and the types that hold nothing.

use std::marker::PhantomData;

use crate::describe::{Description, Form, Structure};
use crate::error::Result;
use crate::marshal::{write, written_as};
use crate::unmarshal::{FieldSlot, PartVisitor, read_as};
use crate::wire::Hints;
use crate::{Marshal, Placeholders, Plain, Reader, Unmarshal, Writer};

macro_rules! empty {
    ([$($parameter:ident)?] $type:ty = $value:expr) => {
        impl<$($parameter: ?Sized)?> Marshal for $type {
            const WRITTEN_AS: &'static Description = leaf_description!(Null);

            fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
                writer.null()
            }
        }

        impl<$($parameter: ?Sized + 'static)?> Unmarshal for $type {
            const READ_AS: &'static Description = leaf_description!(Null);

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
    ($($index:tt $name:ident)+) => {
        impl<$($name: Marshal),+> Marshal for ($($name,)+) {
            const WRITTEN_AS: &'static Description =
                &Description::new(Form::Sequence, Structure::Tuple(&[$(written_as::<$name>),+]));

            fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
                writer.array(None, Hints::NONE, &mut |elements| {
                    $(elements.push(|writer| write(&self.$index, writer))?;)+
                    Ok(())
                })
            }
        }

        impl<$($name: Unmarshal),+> Unmarshal for ($($name,)+) {
            const READ_AS: &'static Description =
                &Description::new(Form::Sequence, Structure::Tuple(&[$(read_as::<$name>),+]));

            fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
                let mut values = ($(None::<$name>,)+);
                reader.fixed_sequence(&mut [$(&mut values.$index as &mut dyn FieldSlot),+])?;
                Ok(($(crate::unmarshal::filled(values.$index),)+))
            }

            fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<Self> {
                Some(($($name::placeholder(placeholders)?,)+))
            }

            fn visit_graph_parts<'v>(&'v self, visitor: &mut impl PartVisitor<'v>) {
                $(visitor.part($index, &self.$index);)+
            }

            fn visit_graph_parts_mut<'v>(&'v mut self, visitor: &mut impl PartVisitor<'v>) {
                $(visitor.part_mut($index, &mut self.$index);)+
            }
        }

        impl<$($name),+> Plain for ($($name,)+) {}
    };
}

/// Calls `tuple!` for each prefix of the list.
macro_rules! tuples {
    ([$($done:tt)*]) => {};
    ([$($done:tt)*] $index:tt $name:ident $($rest:tt)*) => {
        tuple!($($done)* $index $name);
        tuples!([$($done)* $index $name] $($rest)*);
    };
}

tuples!([] 0 A 1 B 2 C 3 D 4 E 5 G 6 H 7 I 8 J 9 K 10 L 11 M 12 N 13 O 14 P 15 Q);
