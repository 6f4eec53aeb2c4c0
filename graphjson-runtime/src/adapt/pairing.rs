//! The `H` parameter of `Seq` and `Map`: what may be assumed about another crate's collection.
//!
//! To close a cycle, the reader may read a collection a second time, and move the contents of cells from that reread
//! copy into the original. [`Pairing`] says which item of the copy belongs to which item of the original.

use std::hash::Hash;

use crate::hash::HashMap;
use crate::marshal::{MarshalAs, fingerprint, write};

/// Tells [`Seq`](super::Seq) or [`Map`](super::Map) that the collection keeps its order and never compares its
/// items. A cycle through it is then read in one pass.
///
/// ```
/// # use graphjson::adapt::{List, Seq};
/// #[derive(graphjson::GraphJson)]
/// struct Queue(#[graphjson(as = "Seq<_, List>")] std::collections::VecDeque<u32>);
/// ```
pub enum List {}

/// Tells [`Seq`](super::Seq) or [`Map`](super::Map) that the collection hashes, so that its order means nothing to
/// `canonical` and [`same_graph`](crate::same_graph).
///
/// ```
/// # use graphjson::adapt::{Hashed, Seq};
/// #[derive(graphjson::GraphJson)]
/// struct Tags(#[graphjson(as = "Seq<_, Hashed>")] std::collections::HashSet<String>);
/// ```
pub enum Hashed {}

/// The default for `Seq`: a list or a set about which nothing is known.
pub enum AnySequence {}

/// The default for `Map`: a map about which nothing is known.
pub enum AnyMap {}

/// How a collection treats its items.
pub trait CollectionKind: 'static {
    /// The collection may hash or compare its items, as a set does.
    const COMPARES_ITEMS: bool = true;
    /// The order of the items is part of the collection's value, so canonical output keeps it.
    const IS_ORDERED: bool = true;
    /// The collection may reorder its items, and we have no `Eq` with which to find them again. So the reader has to
    /// note where each item ends up.
    const MAY_REORDER: bool = false;
}

impl CollectionKind for List {
    const COMPARES_ITEMS: bool = false;
}

impl CollectionKind for Hashed {
    const IS_ORDERED: bool = false;
}

impl CollectionKind for AnySequence {
    const MAY_REORDER: bool = true;
}

impl CollectionKind for AnyMap {}

/// Matches the keys of a reread copy with those of the original. `A` is the adapter of the keys. For a list or a set,
/// the keys are the items.
pub trait Pairing<A, K>: CollectionKind {
    /// For each `fresh` key, the position of the matching `old` key. By default, keys match by position.
    fn pair(_old: &[&K], fresh: &[&K]) -> Vec<Option<usize>> {
        (0..fresh.len()).map(Some).collect()
    }
}

impl<A, K> Pairing<A, K> for List {}

impl<A, K> Pairing<A, K> for AnySequence {}

impl<A, K: Eq + Hash> Pairing<A, K> for Hashed {
    fn pair(old: &[&K], fresh: &[&K]) -> Vec<Option<usize>> {
        pair_by(old, fresh, |key| key)
    }
}

impl<A: MarshalAs<K>, K> Pairing<A, K> for AnyMap {
    fn pair(old: &[&K], fresh: &[&K]) -> Vec<Option<usize>> {
        pair_by(old, fresh, |key| fingerprint(&|writer| write::<A, K>(key, writer)))
    }
}

/// Matches the keys for which `identity` gives equal results.
fn pair_by<'k, K, M: Eq + Hash>(old: &[&'k K], fresh: &[&'k K], identity: impl Fn(&'k K) -> M) -> Vec<Option<usize>> {
    let positions: HashMap<_, _> = old.iter().map(|key| identity(key)).zip(0..).collect();
    fresh.iter().map(|key| positions.get(&identity(key)).copied()).collect()
}
