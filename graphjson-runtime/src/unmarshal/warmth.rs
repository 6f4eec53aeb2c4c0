//! Fetches into the cache the objects that the next references lead to. It has no say in what is read.
//!
//! In a large graph each reference costs three cache misses, one after the other: its slot, its stored pointer, and its
//! count. Taking each step for many references, in a short loop of its own, lets the processor wait for them together.

use std::hint::black_box;
use std::ops::Range;

use super::objects::{Allocation, Objects};
use super::resolver::{Place, Resolver};
use crate::graph::Key;
use crate::wire::source::{Site, Source};

/// Fewer objects than this stay in the cache anyway.
const FEWEST_OBJECTS: usize = 4096;
/// How much text is looked at. It doubles from the one to the other for as long as the reader does not jump.
const REACH: Range<usize> = 64..4096;

#[derive(Default)]
pub(super) struct Warmth {
    /// The text whose references have been seen to.
    stretch: Range<usize>,
    keys: Vec<Key>,
    places: Vec<Place>,
}

impl Warmth {
    /// Called at each pointer.
    #[inline]
    pub(super) fn keep_up<K: ?Sized + Allocation>(
        &mut self,
        source: &mut Source<'_>,
        resolver: &Resolver<Site>,
        objects: &Objects<'_, K>,
    ) {
        if objects.count() >= FEWEST_OBJECTS && !self.stretch.contains(&source.offset()) {
            self.move_on(source, resolver, objects);
        }
    }

    #[inline(never)]
    fn move_on<K: ?Sized + Allocation>(
        &mut self,
        source: &mut Source<'_>,
        resolver: &Resolver<Site>,
        objects: &Objects<'_, K>,
    ) {
        let at = source.offset();
        if at.wrapping_sub(self.stretch.end) >= REACH.end {
            self.stretch = at..at + REACH.start;
            return;
        }
        self.stretch = at..at + REACH.end.min(2 * self.stretch.len()).max(REACH.start);
        self.keys.clear();
        source.likely_mentions(self.stretch.clone(), &mut self.keys);
        self.places.clear();
        self.places.extend(self.keys.iter().filter_map(|&key| resolver.peek(key)).map(|(place, _)| place));
        for place in &self.places {
            black_box(objects.store(place.pool).address(place.index));
        }
        for place in &self.places {
            black_box(objects.store(place.pool).strong_count(place.index));
        }
    }
}
