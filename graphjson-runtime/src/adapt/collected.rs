//! The adapters for any collection that iterates and collects.

use std::marker::PhantomData;
use std::{iter, mem};

use super::pairing::{AnyMap, AnySequence, CollectionKind, Pairing};
use crate::depth::with_stack;
use crate::describe::{Description, Docs, Form, Own, Structure};
use crate::error::{Error, ErrorKind, Result};
use crate::marshal::{MarshalAs, written_as};
use crate::unmarshal::{PartVisitor, UnmarshalAs, read, read_as, refill};
use crate::wire::Hints;
use crate::{Placeholders, Reader, Tracer, Writer};

/// Adapts a list or a set: anything with `FromIterator`, and `IntoIterator` both by value and by reference. `A`
/// adapts the items.
///
/// `H` can be [`List`](super::List), and should be [`Hashed`](super::Hashed) if the order can differ between
/// two collections of the same items.
///
/// ```
/// use graphjson::adapt::{Seq, Text};
///
/// #[derive(graphjson::GraphJson)]
/// #[graphjson(transparent)]
/// struct Ports(#[graphjson(as = "Seq<Text>")] std::collections::BTreeSet<u16>);
///
/// assert_eq!(graphjson::to_string(&Ports([443, 80].into()))?, r#"["80","443"]"#);
/// # Ok::<(), graphjson::Error>(())
/// ```
pub struct Seq<A = Own, H = AnySequence>(PhantomData<fn(A, H)>);

/// Like [`Seq`], for a collection of keys and values.
///
/// ```
/// use graphjson::adapt::{Map, Text};
///
/// #[derive(graphjson::GraphJson)]
/// #[graphjson(transparent)]
/// struct Flags(#[graphjson(as = "Map<Text, _>")] std::collections::BTreeMap<bool, u8>);
///
/// assert_eq!(graphjson::to_string(&Flags([(true, 1)].into()))?, r#"{"true":1}"#);
/// # Ok::<(), graphjson::Error>(())
/// ```
pub struct Map<KA = Own, VA = Own, H = AnyMap>(PhantomData<fn(KA, VA, H)>);

impl<A: MarshalAs<T>, H: CollectionKind, C, T> MarshalAs<C> for Seq<A, H>
where
    for<'c> &'c C: IntoIterator<Item = &'c T>,
{
    const WRITTEN_AS: &'static Description = &Description::new(
        Form::Sequence,
        if H::IS_ORDERED { Structure::Sequence(written_as::<A, T>) } else { Structure::Set(written_as::<A, T>) },
    );

    #[inline]
    fn add_graph_docs(docs: &mut Docs) {
        A::add_graph_docs(docs);
    }

    fn marshal(items: &C, writer: &mut Writer<'_>) -> Result<()> {
        writer.hinted_sequence::<A, T>((Hints::SET | Hints::UNORDERED).when(!H::IS_ORDERED), items.into_iter())
    }
}

impl<A: UnmarshalAs<T>, H: Pairing<A, T>, C, T: 'static> UnmarshalAs<C> for Seq<A, H>
where
    C: FromIterator<T> + IntoIterator<Item = T> + 'static,
    for<'c> &'c C: IntoIterator<Item = &'c T>,
{
    const READ_AS: &'static Description = &Description::new(
        Form::Sequence,
        if H::COMPARES_ITEMS { Structure::Set(read_as::<A, T>) } else { Structure::Sequence(read_as::<A, T>) },
    );

    fn unmarshal(reader: &mut Reader<'_>) -> Result<C> {
        let at = reader.source().offset();
        let mut items = Vec::new();
        if H::MAY_REORDER && reader.has_provisional_items::<A, T>() {
            return reader.shuffled::<A, C, T>(|items| collect_checked(items, at));
        }
        if H::COMPARES_ITEMS {
            reader.set::<A, T>(|item| push_item(&mut items, item))?;
        } else {
            reader.sequence(|reader| {
                items.push(read::<A, T>(reader)?);
                Ok(())
            })?;
        }
        collect_checked(items, at)
    }

    fn placeholder(_: &mut Placeholders<'_>) -> Option<C> {
        Some(iter::empty().collect())
    }

    fn visit_graph_parts<'v>(items: &'v C, visitor: &mut impl PartVisitor<'v>) {
        visitor.items::<A, T>(items);
    }

    fn sever(items: &mut C, tracer: &mut Tracer<'_>) {
        if !A::READ_AS.is_leaf() {
            tracer.drop_all::<A, T>(take_all(items));
        }
    }

    fn refill_graph_cells(items: &C, reader: &mut Reader<'_>) -> Result<()> {
        if H::MAY_REORDER && reader.refill_shuffled::<A, T>(&Vec::from_iter(items))? {
            return Ok(());
        }
        refill::<Self, C>(items, reader)
    }

    fn relink(items: &C, fresh: &mut C) {
        let old = Vec::from_iter(items);
        let mut reread_items = Vec::from_iter(take_all(fresh));
        let positions = H::pair(&old, &Vec::from_iter(reread_items.iter()));
        for (position, reread) in positions.into_iter().zip(&mut reread_items) {
            if let Some(item) = position.and_then(|position| old.get(position)) {
                with_stack(|| A::relink(item, reread));
            }
        }
        // Put the items back, so that their pointers are cleared with the rest of the reread copy.
        *fresh = C::from_iter(reread_items);
    }
}

impl<KA: MarshalAs<K>, VA: MarshalAs<V>, H: CollectionKind, C, K, V> MarshalAs<C> for Map<KA, VA, H>
where
    for<'c> &'c C: IntoIterator<Item = (&'c K, &'c V)>,
{
    const WRITTEN_AS: &'static Description =
        &Description::new(Form::Map, Structure::Map(written_as::<KA, K>, written_as::<VA, V>));

    #[inline]
    fn add_graph_docs(docs: &mut Docs) {
        KA::add_graph_docs(docs);
        VA::add_graph_docs(docs);
    }

    fn marshal(map: &C, writer: &mut Writer<'_>) -> Result<()> {
        writer.hinted_map::<KA, VA, K, V>(Hints::UNORDERED.when(!H::IS_ORDERED), Vec::from_iter(map).iter().copied())
    }
}

impl<KA: UnmarshalAs<K>, VA: UnmarshalAs<V>, H: Pairing<KA, K>, C, K: 'static, V: 'static> UnmarshalAs<C>
    for Map<KA, VA, H>
where
    C: FromIterator<(K, V)> + IntoIterator<Item = (K, V)> + 'static,
    for<'c> &'c C: IntoIterator<Item = (&'c K, &'c V)>,
{
    const READ_AS: &'static Description =
        &Description::new(Form::Map, Structure::Map(read_as::<KA, K>, read_as::<VA, V>));

    fn unmarshal(reader: &mut Reader<'_>) -> Result<C> {
        let at = reader.source().offset();
        let mut entries = Vec::new();
        reader.adapted_map::<KA, VA, K, V>(|key, value| push_item(&mut entries, (key, value)))?;
        collect_checked(entries, at)
    }

    fn placeholder(_: &mut Placeholders<'_>) -> Option<C> {
        Some(iter::empty().collect())
    }

    fn visit_graph_parts<'v>(map: &'v C, visitor: &mut impl PartVisitor<'v>) {
        visitor.items::<KA, K>(<&C>::into_iter(map).map(|entry| entry.0));
        visitor.items::<VA, V>(<&C>::into_iter(map).map(|entry| entry.1));
    }

    fn sever(map: &mut C, tracer: &mut Tracer<'_>) {
        if !KA::READ_AS.is_leaf() || !VA::READ_AS.is_leaf() {
            tracer.drop_all::<(KA, VA), _>(take_all(map));
        }
    }

    fn relink(map: &C, fresh: &mut C) {
        let (keys, values): (Vec<_>, Vec<_>) = <&C>::into_iter(map).unzip();
        let mut reread_items = Vec::from_iter(take_all(fresh));
        let positions = H::pair(&keys, &Vec::from_iter(reread_items.iter().map(|entry| &entry.0)));
        for (position, (key, value)) in positions.into_iter().zip(&mut reread_items) {
            if let Some(position) = position.filter(|&position| position < keys.len()) {
                with_stack(|| {
                    KA::relink(keys[position], key);
                    VA::relink(values[position], value);
                });
            }
        }
        *fresh = C::from_iter(reread_items);
    }
}

/// Always returns `true`, which tells the reader that the item is no duplicate. [`collect_checked`] finds duplicates.
fn push_item<T>(items: &mut Vec<T>, item: T) -> bool {
    items.push(item);
    true
}

/// `mem::take`, for a collection that may not implement `Default`.
fn take_all<C: FromIterator<T> + IntoIterator<Item = T>, T>(collection: &mut C) -> C {
    mem::replace(collection, iter::empty().collect())
}

/// Builds the collection that was read at the offset `at`. Fails if the collection drops an item as a duplicate.
fn collect_checked<C: FromIterator<T>, T>(items: Vec<T>, at: usize) -> Result<C>
where
    for<'c> &'c C: IntoIterator,
{
    let given = items.len();
    let collection = C::from_iter(items);
    let kept = <&C>::into_iter(&collection).count();
    if kept >= given {
        return Ok(collection);
    }
    let message = format_args!("the collection keeps only {kept} of these {given} items; remove the repeats");
    Err(Error::at(ErrorKind::DuplicateKey, at, message))
}
