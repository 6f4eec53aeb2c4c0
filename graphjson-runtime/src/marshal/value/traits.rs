//! The trait of a type that can be written.

use std::any::type_name;

use super::key::MapKey;
use crate::describe::{Description, Detail, Docs, Form, LONGEST_CHAIN, Own, Structure};
use crate::error::Result;
use crate::marshal::writer::Writer;
use crate::trace::Walks;

/// A value that can be written. Derive it with [`GraphJson`](derive@crate::GraphJson), or write it
/// by hand in terms of other types, as the example of [`Unmarshal`](trait@crate::Unmarshal) does.
///
/// `marshal` may be called more than once for one document, and should write the same each time.
#[diagnostic::on_unimplemented(
    message = "GraphJson cannot write `{Self}`",
    label = "not supported",
    note = "for a type of your own, add `#[derive(GraphJson)]`; for a trait, add `#[graphjson::polymorphic]`",
    note = "for a field with another crate's type in it, add `#[graphjson(as = \"…\")]` and put an adapter in that type's place only, as in \"BTreeMap<Serde, _>\" or \"Seq<_>\"; see `graphjson::adapt`",
    note = "for a type parameter, add the bound `graphjson::Marshal`"
)]
pub trait Marshal {
    /// Writes exactly one value.
    ///
    /// # Errors
    ///
    /// Pass on the writer's errors; make your own with [`Error::custom`](crate::Error::custom).
    fn marshal(&self, writer: &mut Writer<'_>) -> Result<()>;

    /// What is known of the values that it writes.
    const WRITTEN_AS: &'static Description = Description::OPAQUE;

    /// Lets `release` go on from a pointer that it knows only by its being written.
    #[doc(hidden)]
    const WALKS_IF_READABLE: Option<Walks<Self>> = None;

    /// True of `u8` alone.
    #[doc(hidden)]
    const WRITES_SLICE_AS_BINARY: bool = false;

    /// The value as an object's key, if it is text or an integer.
    #[doc(hidden)]
    fn map_key(&self) -> Option<MapKey<'_>> {
        None
    }

    /// Adds the doc comments of the derived types that it is made of.
    #[doc(hidden)]
    #[inline]
    fn add_graph_docs(_docs: &mut Docs) {}

    /// Starts to fetch what it owns on the heap.
    #[doc(hidden)]
    #[inline]
    fn prefetch_graph_part(&self) {}

    /// Lets a `Document` skip being turned into one.
    #[doc(hidden)]
    fn as_document(&self) -> Option<&dyn std::any::Any> {
        None
    }

    /// Lets `u8` turn its slices into binary.
    #[doc(hidden)]
    fn marshal_slice(items: &[Self], writer: &mut Writer<'_>) -> Result<()>
    where
        Self: Sized,
    {
        write_slice::<Own, _>(items, writer)
    }
}

/// The writing half of an adapter, which stands in for the [`Marshal`](trait@Marshal) impl of `T`.
/// The [module](crate::adapt) has an example.
#[diagnostic::on_unimplemented(
    message = "the adapter `{Self}` cannot write `{T}`",
    label = "does not fit",
    note = "`as` mirrors the field's type, with an adapter for each part that needs one and `_` for the others"
)]
pub trait MarshalAs<T: ?Sized> {
    /// Writes exactly one value.
    ///
    /// # Errors
    ///
    /// As for [`Marshal::marshal`].
    fn marshal(value: &T, writer: &mut Writer<'_>) -> Result<()>;

    /// What is known of the values that it writes.
    const WRITTEN_AS: &'static Description = Description::OPAQUE;

    #[doc(hidden)]
    const WALKS_IF_READABLE: Option<Walks<T>> = None;

    #[doc(hidden)]
    const WRITES_SLICE_AS_BINARY: bool = false;

    #[doc(hidden)]
    #[inline]
    fn add_graph_docs(_docs: &mut Docs) {}

    #[doc(hidden)]
    #[inline]
    fn prefetch_graph_part(_value: &T) {}

    #[doc(hidden)]
    fn map_key(_value: &T) -> Option<MapKey<'_>> {
        None
    }

    #[doc(hidden)]
    fn marshal_slice(items: &[T], writer: &mut Writer<'_>) -> Result<()>
    where
        T: Sized,
    {
        write_slice::<Self, _>(items, writer)
    }
}

impl<T: Marshal + ?Sized> MarshalAs<T> for Own {
    const WRITTEN_AS: &'static Description = T::WRITTEN_AS;
    const WALKS_IF_READABLE: Option<Walks<T>> = T::WALKS_IF_READABLE;
    const WRITES_SLICE_AS_BINARY: bool = T::WRITES_SLICE_AS_BINARY;

    #[inline]
    fn add_graph_docs(docs: &mut Docs) {
        T::add_graph_docs(docs);
    }

    #[inline]
    fn marshal(value: &T, writer: &mut Writer<'_>) -> Result<()> {
        value.marshal(writer)
    }

    #[inline]
    fn prefetch_graph_part(value: &T) {
        value.prefetch_graph_part();
    }

    #[inline]
    fn map_key(value: &T) -> Option<MapKey<'_>> {
        value.map_key()
    }

    #[inline]
    fn marshal_slice(items: &[T], writer: &mut Writer<'_>) -> Result<()>
    where
        T: Sized,
    {
        T::marshal_slice(items, writer)
    }
}

impl Description {
    /// Describes a type that holds no pointers or cells, and always has the form of `T`: a number, a string or the like.
    pub const fn plain<T: Marshal + ?Sized>() -> &'static Self {
        assert!(T::WRITTEN_AS.is_leaf(), "Description::plain takes a number, a string, a date or the like");
        const { &T::WRITTEN_AS.with(Detail::Like(written_as::<Own, T>, type_name::<T>)) }
    }

    /// Describes a type that may hold anything, but writes what a `T` does. Only [`schema`](crate::Options::schema) goes by it.
    ///
    /// ```
    /// use graphjson::{Description, Marshal, Options, Result, Writer};
    ///
    /// struct Colour([u8; 4]);
    ///
    /// impl Marshal for Colour {
    ///     const WRITTEN_AS: &'static Description = Description::like::<u32>();
    ///
    ///     fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
    ///         u32::from_be_bytes(self.0).marshal(writer)
    ///     }
    /// }
    /// assert_eq!(Options::new().schema::<Colour>()?["maximum"], u32::MAX);
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    pub const fn like<T: Marshal + ?Sized>() -> &'static Self {
        const { &Self::OPAQUE.with(Detail::Like(written_as::<Own, T>, type_name::<T>)) }
    }
}

/// The [`Link`](crate::describe::Link) to a type that is written.
#[doc(hidden)]
pub fn written_as<A: MarshalAs<T> + ?Sized, T: ?Sized>() -> &'static Description {
    A::WRITTEN_AS
}

#[inline]
pub(crate) fn write_slice<A: MarshalAs<T> + ?Sized, T>(items: &[T], writer: &mut Writer<'_>) -> Result<()> {
    writer.list(
        #[cfg_attr(not(debug_assertions), inline(always))]
        |elements| {
            for item in items {
                elements.push(|writer| write::<A, T>(item, writer))?;
            }
            Ok(())
        },
    )
}

/// Writes a value whose type the caller does not know. An opaque one may write a pointer twice.
#[doc(hidden)]
#[inline]
pub fn write<A: MarshalAs<T> + ?Sized, T: ?Sized>(value: &T, writer: &mut Writer<'_>) -> Result<()> {
    if const { A::WRITTEN_AS.is_opaque() } {
        writer.through_reference(|writer| A::marshal(value, writer))
    } else {
        A::marshal(value, writer)
    }
}

/// Writes the root of a document.
///
/// A root pointer may be borrowed from inside the graph, as `&parent.children[0]` is. The graph can then lead to that
/// pointer again, even if its count is 1.
#[inline]
pub(crate) fn write_root<T: Marshal + ?Sized>(root: &T, writer: &mut Writer<'_>) -> Result<()> {
    // A struct with named fields is no pointer. Knowing that at compile time saves a short message a few percent.
    let has_named_fields =
        const { matches!((T::WRITTEN_AS.structure, T::WRITTEN_AS.form), (Structure::Struct(..), Form::Record)) };
    if !has_named_fields && stands_for_pointer(T::WRITTEN_AS) {
        writer.through_reference(|writer| root.marshal(writer))
    } else {
        write::<Own, T>(root, writer)
    }
}

/// Whether the type is a pointer, maybe inside options, cells and newtypes.
fn stands_for_pointer(description: &'static Description) -> bool {
    let inner = |outer: &&'static Description| outer.content().or_else(|| outer.merges_to());
    std::iter::successors(Some(description), inner).take(LONGEST_CHAIN).any(Description::is_pointer)
}
