//! Which adapter reads an object whose pointers have different ones.
//!
//! The adapter at the object's own place has written its text. If a reference comes first, as it may after keys have
//! been sorted, the reader learns of that adapter too late and has to read again.

use crate::graph::Key;
use crate::hash::HashMap;

#[derive(Default)]
pub(super) struct Adapters {
    /// The pool of each such object. A pool stands for a type of pointer together with its adapter.
    pools: Option<Box<HashMap<Key, u16>>>,
    found_mismatch: bool,
    is_settled: bool,
}

impl Adapters {
    #[inline]
    pub(super) fn pool_of(&self, key: Key) -> Option<u16> {
        self.pools.as_ref()?.get(&key).copied()
    }

    pub(super) fn note(&mut self, key: Key, pool: u16) {
        if !self.is_settled {
            let is_new = self.pools.get_or_insert_default().insert(key, pool).is_none();
            self.found_mismatch |= is_new;
        }
    }

    /// Whether this pass has read an object with the wrong adapter.
    #[inline]
    pub(super) fn found_mismatch(&self) -> bool {
        self.found_mismatch
    }

    pub(super) fn begin_pass(&mut self) {
        self.found_mismatch = false;
    }

    /// Follows a pass that has seen every definition.
    pub(super) fn settle(&mut self) {
        self.is_settled = true;
    }
}
