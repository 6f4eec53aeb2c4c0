//! Holds a pointer to every object that a read has made, in one *pool* for each type of pointer.
//!
//! After a failed pass, the objects may form cycles or very long chains. Simply dropping them would leak, or overflow
//! the stack. So [`Objects::clear`] first empties every cell, and then drops the pointers newest first.

use std::any::{Any, TypeId};

use rustc_hash::FxHashMap;

use super::resolver::{Ability, Found, Pools, Stored};
use crate::describe::{ContentsCache, Description, Registry};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Key;
use crate::hash::{HashMap, HashSet};
use crate::trace::{Collector, Held, Job, Placeholders, Tracer};

/// Receives a pointer whose type the caller checks.
pub(super) type Receive<'g> = &'g mut dyn FnMut(&dyn Any);

/// What can be done with one type of pointer, such as `Rc<Node>`, without any text.
pub trait Allocation: Sync {
    /// Tells apart the types of pointer, and the adapters of each.
    fn id(&self) -> TypeId;
    fn type_info(&self) -> TypeInfo;
    fn new_store(&self) -> Box<dyn Store>;
    /// Stores a pointer to a placeholder.
    fn allocate(&self, placeholders: &mut Placeholders<'_>, store: &mut dyn Store) -> Option<u32>;
    /// Passes a new pointer to a placeholder to `receive`, if the type has one.
    fn placeholder(&self, placeholders: &mut Placeholders<'_>, receive: Receive<'_>);
    /// Passes a dead `Weak` to `receive`.
    fn dead(&self, placeholders: &mut Placeholders<'_>, receive: Receive<'_>);
}

#[derive(Clone, Copy)]
pub struct TypeInfo {
    pub(super) name: &'static str,
    /// The type inside the pointer and any cells.
    pub(super) core_type: TypeId,
    pub(super) target: &'static Description,
    pub(super) is_sized: bool,
}

/// The pointers of one type that a read has made.
pub trait Store: Any {
    fn len(&self) -> u32;
    fn built(&self, index: u32) -> &dyn Any;
    fn address(&self, index: u32) -> usize;
    fn strong_count(&self, index: u32) -> usize;
    fn trace(&self, index: u32, tracer: &mut Tracer<'_>);
    fn cloned(&self, index: u32) -> Box<dyn Held>;
    fn weak_count(&self, index: u32) -> usize;
    fn downgraded(&self, index: u32, receive: Receive<'_>);
    /// The `Weak` of a `new_cyclic` that is in progress.
    fn opening(&self, index: u32) -> &dyn Any;
    fn opening_address(&self, index: u32) -> usize;
    /// Removes the newest pointer. With `if_last`, it is returned if it is the last pointer to its object, and
    /// otherwise if it is not. A pointer that is not returned is dropped.
    fn pop(&mut self, if_last: bool) -> Option<Box<dyn Held>>;
}

pub(super) struct Pool<K: ?Sized + 'static> {
    kind: &'static K,
    type_info: TypeInfo,
    store: Box<dyn Store>,
    is_cell: bool,
    has_placeholder: Option<bool>,
    /// The index of the one placeholder that serves every pointer which cannot be made yet, and the offset of its first
    /// use.
    shared_placeholder: Option<(u32, usize)>,
    /// The objects that are no part of the graph: placeholders and shallow copies.
    placeholder_indices: HashSet<u32>,
}

/// `K` is the reader's trait for a type of pointer, which this file cannot import.
pub(super) struct Objects<'a, K: ?Sized + Allocation + 'static> {
    registry: &'a Registry,
    tracer: Tracer<'a>,
    contents: ContentsCache,
    pools: Vec<Pool<K>>,
    pool_of_type: FxHashMap<TypeId, u16>,
    /// The pool of each stored pointer, oldest first.
    order: Vec<u16>,
    /// The shallow copy of each object that has one, and the offset of its first use.
    shallow_copies: HashMap<Key, (Stored, usize)>,
}

impl<'a, K: ?Sized + Allocation> Objects<'a, K> {
    #[inline]
    pub(super) fn new(registry: &'a Registry, nesting: usize) -> Self {
        Self {
            registry,
            tracer: Tracer::new(registry, nesting),
            contents: ContentsCache::default(),
            pools: Vec::new(),
            pool_of_type: FxHashMap::default(),
            order: Vec::new(),
            shallow_copies: HashMap::default(),
        }
    }

    pub(super) fn tracer(&mut self) -> &mut Tracer<'a> {
        &mut self.tracer
    }

    pub(super) fn contents(&mut self) -> &mut ContentsCache {
        &mut self.contents
    }

    #[inline]
    pub(super) fn pool_for(&mut self, kind: &'static K) -> u16 {
        *self.pool_of_type.entry(kind.id()).or_insert_with(|| {
            let type_info = kind.type_info();
            let store = kind.new_store();
            let is_cell = type_info.is_sized && type_info.target.is_cell();
            self.pools.push(Pool {
                kind,
                type_info,
                store,
                is_cell,
                has_placeholder: None,
                shared_placeholder: None,
                placeholder_indices: HashSet::default(),
            });
            u16::try_from(self.pools.len() - 1).expect("no program has 65,536 pointer types")
        })
    }

    #[inline]
    pub(super) fn kind(&self, pool: u16) -> &'static K {
        self.pools[usize::from(pool)].kind
    }

    pub(super) fn is_cell(&self, pool: u16) -> bool {
        self.pools[usize::from(pool)].is_cell
    }

    pub(super) fn type_info(&self, pool: u16) -> TypeInfo {
        self.pools[usize::from(pool)].type_info
    }

    #[inline]
    pub(super) fn store(&self, pool: u16) -> &dyn Store {
        &*self.pools[usize::from(pool)].store
    }

    #[inline]
    pub(super) fn store_mut(&mut self, pool: u16) -> &mut dyn Store {
        &mut *self.pools[usize::from(pool)].store
    }

    /// Notes that a pointer was just pushed onto `pool`.
    #[inline]
    pub(super) fn note_stored(&mut self, pool: u16, index: u32) -> Stored {
        self.order.push(pool);
        Stored { index, pool }
    }

    pub(super) fn address(&self, found: Found) -> usize {
        match found {
            Found::Built(stored) => self.store(stored.pool).address(stored.index),
            Found::WeakOnly(stored) => self.store(stored.pool).opening_address(stored.index),
            Found::DeadWeak(_) | Found::External(_) => 0,
        }
    }

    /// Stores a new object that holds a placeholder.
    #[inline]
    pub(super) fn allocate(&mut self, pool: u16) -> Result<Stored> {
        let Pool { kind, store, .. } = &mut self.pools[usize::from(pool)];
        let index = kind.allocate(self.tracer.placeholders(), &mut **store).ok_or_else(|| self.no_placeholder(pool))?;
        Ok(self.note_stored(pool, index))
    }

    pub(super) fn shared_placeholder(&mut self, pool: u16, offset: usize) -> Result<Stored> {
        if let Some((index, _)) = self.pools[usize::from(pool)].shared_placeholder {
            return Ok(Stored { index, pool });
        }
        let stored = self.allocate(pool)?;
        self.pools[usize::from(pool)].shared_placeholder = Some((stored.index, offset));
        self.mark_as_placeholder(stored);
        Ok(stored)
    }

    pub(super) fn mark_as_placeholder(&mut self, stored: Stored) {
        self.pools[usize::from(stored.pool)].placeholder_indices.insert(stored.index);
    }

    pub(super) fn shallow_copy(&self, key: Key) -> Option<Stored> {
        self.shallow_copies.get(&key).map(|&(stored, _)| stored)
    }

    pub(super) fn note_shallow_copy(&mut self, key: Key, stored: Stored, offset: usize) {
        self.shallow_copies.insert(key, (stored, offset));
        self.mark_as_placeholder(stored);
    }

    #[cold]
    pub(super) fn no_placeholder(&self, pool: u16) -> Error {
        let mut placeholders = Placeholders::new(self.registry);
        self.kind(pool).placeholder(&mut placeholders, &mut |_| {});
        placeholders.error(self.type_info(pool).name)
    }

    /// Fails if something still points to a placeholder. That pointer is in a cell that could not be filled again.
    pub(super) fn check_placeholders_are_gone(&self) -> Result<()> {
        let shared = (0..)
            .zip(&self.pools)
            .filter_map(|(pool, entry)| entry.shared_placeholder.map(|(index, at)| (Stored { index, pool }, at)));
        let is_in_use = |&(Stored { index, pool }, _): &(Stored, usize)| {
            self.store(pool).strong_count(index) > 1 || self.store(pool).weak_count(index) > 0
        };
        let first =
            shared.chain(self.shallow_copies.values().copied()).filter(is_in_use).map(|(_, offset)| offset).min();
        first.map_or(Ok(()), |offset| Err(hidden_cell(offset)))
    }

    /// Runs the `validate` functions in every object, and returns the first error.
    pub(super) fn validate(&mut self, job: Job) -> Option<(Stored, Error)> {
        for (pool, Pool { store, placeholder_indices, .. }) in (0..).zip(&self.pools) {
            for index in (0..store.len()).filter(|index| !placeholder_indices.contains(index)) {
                if let Some(refusal) = self.tracer.run(job, |tracer| store.trace(index, tracer)).refusal.take() {
                    return Some((Stored { index, pool }, refusal));
                }
            }
        }
        None
    }

    /// After a successful read, gives up the pointers. Returns the objects that may have no other owner.
    pub(super) fn hand_over(&mut self, weakly_met: impl Iterator<Item = Stored>) -> Vec<Box<dyn Held>> {
        let mut maybe_unowned: Vec<_> = weakly_met.map(|stored| self.store(stored.pool).cloned(stored.index)).collect();
        self.order.clear();
        for Pool { store, placeholder_indices, .. } in &mut self.pools {
            for index in (0..store.len()).rev() {
                if let Some(object) = store.pop(true)
                    && !placeholder_indices.contains(&index)
                {
                    maybe_unowned.push(object);
                }
            }
        }
        maybe_unowned
    }

    /// Frees every object.
    pub(super) fn clear(&mut self) {
        if self.order.is_empty() {
            return;
        }
        self.shallow_copies.clear();
        for Pool { store, shared_placeholder, placeholder_indices, .. } in &mut self.pools {
            *shared_placeholder = None;
            *placeholder_indices = HashSet::default();
            self.tracer.run(Job::Cut, |tracer| {
                for index in 0..store.len() {
                    store.trace(index, tracer);
                }
            });
        }
        // With the cells empty, an object owns only older objects. Those are still held here, so no drop recurses. A
        // cell that could not be emptied leaves other owners, and the collector takes those objects.
        let mut collector = Collector::new(self.registry, Job::Cut);
        while let Some(pool) = self.order.pop() {
            collector.hold(self.store_mut(pool).pop(false));
        }
        collector.free();
    }
}

impl<K: ?Sized + Allocation> Pools for Objects<'_, K> {
    #[inline]
    fn can(&mut self, pool: u16, ability: Ability) -> bool {
        let Pool { kind, type_info, is_cell, has_placeholder, .. } = &mut self.pools[usize::from(pool)];
        let is_eligible = match ability {
            Ability::PlainData => return self.contents.of(type_info.target).is_plain_data(),
            Ability::Placeholder => true,
            Ability::Reserve => *is_cell,
            Ability::NewCyclic => type_info.is_sized,
        };
        is_eligible
            && *has_placeholder.get_or_insert_with(|| {
                let mut is_made = false;
                kind.placeholder(self.tracer.placeholders(), &mut |_| is_made = true);
                is_made
            })
    }
}

impl<K: ?Sized + Allocation> Drop for Objects<'_, K> {
    fn drop(&mut self) {
        self.clear();
    }
}

#[cold]
pub(super) fn hidden_cell(offset: usize) -> Error {
    let message = "this reference closes a cycle through a cell that is hidden by a conversion or a hand-written impl; \
                   keep the cell as a field of its own, or implement Unmarshal::relink";
    Error::at(ErrorKind::ImpossibleCycle, offset, message)
}
