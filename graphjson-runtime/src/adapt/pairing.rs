//! What may be assumed of a foreign collection, and how its items are found again in a second reading of it.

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

/// A list or a set of which nothing is known.
pub enum AnySequence {}

/// A map of which nothing is known.
pub enum AnyMap {}

pub trait Habits: 'static {
    const COMPARES: bool = true;
    const IS_ORDERED: bool = true;
    /// It may reorder its items, and there is no way to compare them.
    const HIDES_ORDER: bool = false;
}

impl Habits for List {
    const COMPARES: bool = false;
}

impl Habits for Hashed {
    const IS_ORDERED: bool = false;
}

impl Habits for AnySequence {
    const HIDES_ORDER: bool = true;
}

impl Habits for AnyMap {}

/// `A` is the adapter of the keys.
pub trait Pairing<A, K>: Habits {
    /// For each of the `fresh` keys, the position of its equal among the `old`.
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

fn pair_by<'k, K, M: Eq + Hash>(old: &[&'k K], fresh: &[&'k K], mark: impl Fn(&'k K) -> M) -> Vec<Option<usize>> {
    let positions: HashMap<_, _> = old.iter().map(|key| mark(key)).zip(0..).collect();
    fresh.iter().map(|key| positions.get(&mark(key)).copied()).collect()
}
