//! The objects that a read has made. Dropping this frees them without recursion.

use std::any::TypeId;

use rustc_hash::FxHashMap;

use super::kind::{Kind, Store, Traits};
use super::{Placeholders, Tracer};
use crate::error::{Error, ErrorKind, Result};
use crate::trace::{Held, Job};
use crate::wire::Settings;

#[derive(Clone, Copy, Default)]
pub struct Place {
    pub(super) index: u32,
    pub(super) pool: u16,
}

/// What has become of the object with one key.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    pub(super) index: u32,
    pub(super) pool: u16,
    pub(super) state: State,
}

impl Slot {
    pub(super) fn new(Place { index, pool }: Place, state: State) -> Self {
        Self { index, pool, state }
    }

    pub(super) fn place(self) -> Place {
        Place { index: self.index, pool: self.pool }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum State {
    #[default]
    Unseen,
    /// A cell that holds a placeholder until its text is reached.
    Waiting,
    /// Being read or deferred, with no allocation yet.
    Open,
    /// Being read inside `new_cyclic`; the slot leads to its `Weak`.
    OpenWithWeak,
    /// It exists, but it or something it reaches is unfinished.
    Doubtful,
    Settled,
}

pub(super) struct Pool {
    pub(super) kind: &'static dyn Kind,
    pub(super) traits: Traits,
    pub(super) store: Box<dyn Store>,
    has_placeholder: Option<bool>,
    /// One placeholder serves for every pointer of this kind that cannot be made yet.
    stand_in: Option<u32>,
}

pub(super) struct Objects<'a> {
    settings: &'a Settings,
    pub(super) slots: Vec<Slot>,
    pub(super) pools: Vec<Pool>,
    pool_of_type: FxHashMap<TypeId, u16>,
    /// For each stored pointer in order, its offset in the text and its pool, packed.
    stored: Vec<u64>,
    /// How many slots are [`State::Waiting`].
    pub(super) waiting: usize,
    /// The objects that a `Weak` led to first. Any that end up without an owner hang from these.
    pub(super) met_weakly: Vec<Place>,
    /// The graph is the caller's now, so its cycles must stay.
    pub(super) handed_over: bool,
}

impl<'a> Objects<'a> {
    pub(super) fn new(settings: &'a Settings, keys: usize) -> Self {
        Self {
            settings,
            slots: vec![Slot::default(); keys],
            pools: Vec::new(),
            pool_of_type: FxHashMap::default(),
            stored: Vec::new(),
            waiting: 0,
            met_weakly: Vec::new(),
            handed_over: false,
        }
    }

    pub(super) fn count(&self) -> usize {
        self.stored.len()
    }

    #[inline]
    pub(super) fn pool(&self, pool: u16) -> &Pool {
        &self.pools[usize::from(pool)]
    }

    #[inline]
    pub(super) fn store(&mut self, pool: u16) -> &mut dyn Store {
        &mut *self.pools[usize::from(pool)].store
    }

    pub(super) fn pool_for(&mut self, kind: &'static dyn Kind) -> u16 {
        *self.pool_of_type.entry(kind.pointer_type()).or_insert_with(|| {
            self.pools.push(Pool {
                kind,
                traits: kind.traits(),
                store: kind.new_store(),
                has_placeholder: None,
                stand_in: None,
            });
            u16::try_from(self.pools.len() - 1).expect("no program has 65,536 pointer types")
        })
    }

    /// Notes that a pointer was just pushed onto `pool`, for the object at `offset`.
    #[inline]
    pub(super) fn note_stored(&mut self, pool: u16, index: u32, offset: usize) -> Place {
        self.stored.push((offset as u64) << u16::BITS | u64::from(pool));
        Place { index, pool }
    }

    pub(super) fn has_placeholder(&mut self, pool: u16) -> bool {
        let (pool, settings) = (&mut self.pools[usize::from(pool)], self.settings);
        *pool.has_placeholder.get_or_insert_with(|| {
            let mut made = false;
            pool.kind.placeholder(&mut Placeholders::new(settings.registry()), &mut |_| made = true);
            made
        })
    }

    /// Whether an object can be built inside `new_cyclic`.
    pub(super) fn can_open(&mut self, pool: u16) -> bool {
        self.pool(pool).traits.is_sized && self.has_placeholder(pool)
    }

    fn allocate(&mut self, pool: u16, offset: usize) -> Option<Place> {
        let (kind, mut placeholders) = (self.pool(pool).kind, Placeholders::new(self.settings.registry()));
        let index = kind.allocate(&mut placeholders, self.store(pool))?;
        Some(self.note_stored(pool, index, offset))
    }

    /// Makes the object before its text is read, which only a cell allows.
    pub(super) fn allocate_cell(&mut self, pool: u16, offset: usize) -> Option<Place> {
        if self.pool(pool).traits.is_cell { self.allocate(pool, offset) } else { None }
    }

    /// Makes an empty cell for an object whose text comes later, if it is a cell.
    pub(super) fn await_cell(&mut self, key: u32, pool: u16, offset: usize) -> bool {
        let Some(place) = self.allocate_cell(pool, offset) else { return false };
        self.slots[key as usize] = Slot::new(place, State::Waiting);
        self.waiting += 1;
        true
    }

    /// A key for an object that has no id.
    pub(super) fn new_key(&mut self) -> u32 {
        self.slots.push(Slot::default());
        self.slots.len() as u32 - 1
    }

    pub(super) fn stand_in(&mut self, pool: u16, offset: usize) -> Result<Place> {
        if let Some(index) = self.pool(pool).stand_in {
            return Ok(Place { index, pool });
        }
        let place = self.allocate(pool, offset).ok_or_else(|| self.no_placeholder(pool).or_at(offset))?;
        self.pools[usize::from(pool)].stand_in = Some(place.index);
        Ok(place)
    }

    #[cold]
    pub(super) fn no_placeholder(&self, pool: u16) -> Error {
        let mut placeholders = Placeholders::new(self.settings.registry());
        self.pool(pool).kind.placeholder(&mut placeholders, &mut |_| {});
        placeholders.error(self.pool(pool).traits.name)
    }

    /// Each stored pointer with its offset in the text, oldest first.
    fn places(&self) -> impl Iterator<Item = (Place, usize)> {
        let mut counts = vec![0; self.pools.len()];
        self.stored.iter().map(move |&packed| {
            let pool = packed as u16;
            counts[usize::from(pool)] += 1;
            (Place { index: counts[usize::from(pool)] - 1, pool }, (packed >> u16::BITS) as usize)
        })
    }

    fn is_stand_in(&self, place: Place) -> bool {
        self.pool(place.pool).stand_in == Some(place.index)
    }

    /// A stand-in that is still in use sits in a cell that `relink` could not reach.
    pub(super) fn check_stand_ins_are_gone(&self) -> Result<()> {
        let in_use =
            |place: Place| self.is_stand_in(place) && self.pool(place.pool).store.strong_count(place.index) > 1;
        let Some((_, offset)) = self.places().find(|&(place, _)| in_use(place)) else { return Ok(()) };
        let message = "this reference closes a cycle through a cell that is hidden by a conversion or a hand-written impl; \
                       keep the cell as a field of its own, or implement Unmarshal::relink";
        Err(Error::at(ErrorKind::ImpossibleCycle, offset, message))
    }

    pub(super) fn validate(&self, tracer: &mut Tracer<'_>) -> Result<()> {
        self.places().filter(|&(place, _)| !self.is_stand_in(place)).try_for_each(|(place, offset)| {
            let findings = tracer.run(Job::Validate, |tracer| self.pool(place.pool).store.trace(place.index, tracer));
            findings.refusal.take().map_or(Ok(()), |message| Err(Error::at(ErrorKind::Validation, offset, message)))
        })
    }

    pub(super) fn weakly_met(&self) -> Vec<Box<dyn Held>> {
        self.met_weakly.iter().map(|place| self.pool(place.pool).store.held(place.index)).collect()
    }
}

impl Drop for Objects<'_> {
    fn drop(&mut self) {
        if !self.handed_over && !self.stored.is_empty() {
            let mut tracer = Tracer::new(self.settings.registry(), self.settings.limits.nesting);
            for (place, _) in self.places() {
                tracer.run(Job::Cut, |tracer| self.pool(place.pool).store.trace(place.index, tracer));
            }
        }
        // An object is newer than all it owns, so each drop finds its children still held here.
        while let Some(packed) = self.stored.pop() {
            self.store(packed as u16).pop();
        }
    }
}
