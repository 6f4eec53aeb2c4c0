//! Reads the members of sets and the keys of maps.
//!
//! User code hashes or compares those, maybe through their pointers. So they are read in the scope `INSPECTED`, and a
//! key that reaches an unfinished object is left out until its collection is read again.

use std::any::{Any, TypeId};

use super::traits::{Unmarshal, UnmarshalAs, read};
use crate::describe::{Description, Own};
use crate::error::{Error, ErrorKind, Result};
use crate::hash::HashMap;
use crate::trace::Placeholders;
use crate::unmarshal::objects::hidden_cell;
use crate::unmarshal::reader::Reader;
use crate::unmarshal::resolver::Scope;

/// Dead `Weak`s are all written as `null`. As keys they may still have differed, by the addresses that they had, so the
/// reader makes distinct ones.
#[derive(Default)]
struct DeadWeaks {
    count: usize,
    /// The distinct ones that have been made, so that a key is the same each time it is read.
    by_offset: HashMap<usize, Box<dyn Any>>,
}

impl Reader<'_> {
    #[inline]
    fn dead_weaks(&mut self, key: &'static Description) -> usize {
        if key.is_leaf() { 0 } else { self.pass_state::<DeadWeaks>().count }
    }

    /// A dead `Weak` for the `null` at `at`. `distinct` makes one with an address of its own.
    #[inline]
    pub(crate) fn dead_weak<A: UnmarshalAs<W>, W: Clone + 'static>(
        &mut self,
        at: usize,
        distinct: fn(&mut Placeholders<'_>) -> Option<W>,
    ) -> Option<W> {
        if self.resolver().is_within(Scope::INSPECTED) {
            self.pass_state::<DeadWeaks>().count += 1;
        }
        if self.resolver().is_within(Scope::DISTINCT_DEAD_WEAKS)
            && let Some(weak) = distinct(self.placeholders())
        {
            return self
                .pass_state::<DeadWeaks>()
                .by_offset
                .entry(at)
                .or_insert(Box::new(weak))
                .downcast_ref()
                .cloned();
        }
        A::placeholder(self.placeholders())
    }

    /// Reads one key. `dead_weaks` is the count from when its collection began. Returns `None` if the key reaches
    /// unfinished objects and the collection is going to be read again.
    #[inline]
    fn key<A: UnmarshalAs<K>, K: 'static>(&mut self, dead_weaks: usize) -> Result<Option<K>> {
        if const { A::READ_AS.is_leaf() } {
            return A::unmarshal(self).map(Some);
        }
        let checkpoint = self.resolver().checkpoint();
        let is_later = self.dead_weaks(A::READ_AS) > dead_weaks;
        let key = self.within(Scope::INSPECTED | Scope::DISTINCT_DEAD_WEAKS.when(is_later), read::<A, K>)?;
        if self.saw_provisional_value(checkpoint) {
            self.discard(key, A::sever);
            return Ok(None);
        }
        if !self.resolver().is_finished_since(checkpoint) {
            self.check_keys_later();
        }
        Ok(Some(key))
    }

    /// Reads a set. `insert` tells whether the member was new.
    pub(crate) fn set<A: UnmarshalAs<T>, T: 'static>(&mut self, mut insert: impl FnMut(T) -> bool) -> Result<()> {
        self.set_with_provisional_members::<A, T>(|member, _| insert(member))
    }

    /// Like [`Self::set`]. `insert` is also told whether the member's cells have to be filled again.
    #[inline]
    pub(super) fn set_with_provisional_members<A: UnmarshalAs<T>, T: 'static>(
        &mut self,
        mut insert: impl FnMut(T, bool) -> bool,
    ) -> Result<()> {
        let at_start = self.dead_weaks(A::READ_AS);
        self.sequence(|reader| {
            let at = reader.source().offset();
            let before = reader.dead_weaks(A::READ_AS);
            let checkpoint = reader.resolver().checkpoint();
            // Two members that differed only in their dead targets may be equal now, which is no error.
            let is_accepted = reader
                .key::<A, T>(at_start)?
                .is_none_or(|member| insert(member, reader.resolver().has_provisional_result_since(checkpoint)))
                || reader.dead_weaks(A::READ_AS) > before;
            match is_accepted {
                true => Ok(()),
                false if reader.resolver().is_finished_since(checkpoint) => Err(repeated("set has this member", at)),
                false => Err(repeated("set has this member", at)
                    .with_advice("if they compare by objects of its own cycle, put the set in a RefCell or Mutex")),
            }
        })
    }

    /// Reads a map in either form. `insert` tells whether the key was new.
    ///
    /// # Errors
    ///
    /// Fails if no map is next, if a key or value cannot be read, or if a key is repeated.
    pub fn map<K: Unmarshal, V: Unmarshal>(&mut self, insert: impl FnMut(K, V) -> bool) -> Result<()> {
        self.adapted_map::<Own, Own, K, V>(insert)
    }

    pub(crate) fn adapted_map<KA: UnmarshalAs<K>, VA: UnmarshalAs<V>, K: 'static, V: 'static>(
        &mut self,
        mut insert: impl FnMut(K, V) -> bool,
    ) -> Result<()> {
        let at_start = self.dead_weaks(KA::READ_AS);
        self.paired(
            takes_text::<K, V>(),
            |reader| reader.key::<KA, K>(at_start),
            |reader, key, at| {
                let value = read::<VA, V>(reader)?;
                match key {
                    Some(key) => insert(key, value).then_some(()).ok_or_else(|| repeated("map has this key", at)),
                    None => {
                        reader.discard(value, VA::sever);
                        Ok(())
                    }
                }
            },
        )
    }

    /// Fills the cells in the values of a map again. The map's keys have no cells.
    pub(crate) fn refill_values<'m, KA: UnmarshalAs<K>, VA: UnmarshalAs<V>, K: 'static, V: 'static>(
        &mut self,
        get: impl Fn(&K) -> Option<&'m V>,
    ) -> Result<()> {
        if !self.has_pointer_in_cell(VA::READ_AS) {
            return self.skip();
        }
        let at_start = self.dead_weaks(KA::READ_AS);
        self.paired(
            takes_text::<K, V>(),
            |reader| reader.key::<KA, K>(at_start),
            |reader, key, at| {
                let value = key.as_ref().and_then(&get);
                if let Some(key) = key {
                    reader.discard(key, KA::sever);
                }
                VA::refill_graph_cells(value.ok_or_else(|| hidden_cell(at))?, reader)
            },
        )
    }
}

#[cold]
fn repeated(what: &str, at: usize) -> Error {
    Error::at(ErrorKind::DuplicateKey, at, format_args!("the {what} already, and one would be lost; remove the repeat"))
}

/// Whether a map has room for a member whose key and value are any strings.
fn takes_text<K: 'static, V: 'static>() -> bool {
    let text = TypeId::of::<String>();
    TypeId::of::<K>() == text && [text, TypeId::of::<serde_json::Value>()].contains(&TypeId::of::<V>())
}
