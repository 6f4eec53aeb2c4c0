//! The state machine. The [parent module](super) explains the passes.
//!
//! For each pointer the reader calls [`Resolver::resolve`]. If the answer is to build the object, the reader calls
//! [`Resolver::begin`], reads the object's text, and calls [`Resolver::end`].

use std::collections::VecDeque;
use std::mem;

use super::messages::{Answer, Method, Name, Request, ResolveError};
use super::plan::{DependencyGraph, Node, Task};
use super::scope::Scope;
use super::table::{Ability, Found, ObjectState, Pools, State, Stored};
use crate::graph::{ByKey, Key, Series};
use crate::hash::HashMap;

/// `S` is the site of an object's definition. The resolver only keeps it and hands it back.
pub(crate) struct Resolver<S> {
    pass: Pass,
    states: ByKey<ObjectState>,
    /// The object being built.
    current: Option<Key>,
    scope: Scope,
    /// The counts of this pass so far.
    progress: Checkpoint,
    has_given_up: bool,
    /// The definitions that were too deep on the stack to be read at once.
    postponed: Vec<(Key, S)>,
    /// The objects that have been referred to ahead of their definition, in that order.
    awaited: VecDeque<Key>,
    /// How many objects are in the state `Reserved`.
    reserved: usize,
    /// The objects that a `Weak` led to first. If any objects end up without an owner, these lead to them.
    weakly_met: Vec<Key>,
    /// The keys of the objects without an id, by offset, copy number and pool. The planned pass finds them again by
    /// this.
    anonymous: HashMap<((usize, u32), u16), Key>,
    anonymous_count: usize,
    dependencies: DependencyGraph<S>,
    /// The address and the edge number of each pointer that has been read for a conversion that has not run yet.
    converted_pointers: Vec<(usize, usize)>,
    tasks: std::vec::IntoIter<Task>,
}

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Direct,
    Discovery,
    Planned,
}

/// Two counts that only grow. Comparing them with an earlier checkpoint tells what has been read in between.
#[derive(Clone, Copy, Default)]
pub(crate) struct Checkpoint {
    /// The pointers that were given out to unfinished objects.
    unfinished_references: usize,
    /// The placeholders that were used, and the values that user code made from unfinished objects.
    provisional_results: usize,
}

/// An object that is to be built, or filled again.
#[derive(Clone, Copy)]
pub(crate) struct WorkItem<S> {
    pub(crate) key: Option<Key>,
    pub(crate) pool: u16,
    pub(crate) site: Option<S>,
    task: Option<Task>,
}

/// What [`Resolver::end`] needs to go back to the enclosing object.
pub(crate) struct Frame {
    outer_object: Option<Key>,
    outer_scope: Scope,
    unfinished_references: usize,
}

impl<S> WorkItem<S> {
    #[inline]
    pub(crate) fn new(key: Option<Key>, pool: u16, site: Option<S>) -> Self {
        Self { key, pool, site, task: None }
    }
}

/// The passes.
impl<S: Copy> Resolver<S> {
    pub(crate) fn new() -> Self {
        Self {
            pass: Pass::Direct,
            states: ByKey::default(),
            current: None,
            scope: Scope::empty(),
            progress: Checkpoint::default(),
            has_given_up: false,
            postponed: Vec::new(),
            awaited: VecDeque::new(),
            reserved: 0,
            weakly_met: Vec::new(),
            anonymous: HashMap::default(),
            anonymous_count: 0,
            dependencies: DependencyGraph::new(),
            converted_pointers: Vec::new(),
            tasks: Vec::new().into_iter(),
        }
    }

    /// Whether this pass has given up, or its objects are only provisional.
    pub(crate) fn needs_another_pass(&self) -> bool {
        self.has_given_up || (self.pass == Pass::Discovery && self.progress.provisional_results > 0)
    }

    /// In the direct pass, an error may be due only to the order of building.
    pub(crate) fn is_direct(&self) -> bool {
        self.pass == Pass::Direct
    }

    /// In the planned pass, an earlier pass has read the whole document.
    pub(crate) fn is_planned(&self) -> bool {
        self.pass == Pass::Planned
    }

    /// Forgets this pass, to make it again. A plan is dropped, and discovered anew.
    pub(crate) fn repeat(&mut self) {
        let pass = if self.pass == Pass::Direct { Pass::Direct } else { Pass::Discovery };
        *self = Self { pass, ..Self::new() };
    }

    /// Goes on to the next kind of pass. If no order is possible, it returns a loop of objects that own one another.
    pub(crate) fn advance(&mut self, pools: &mut dyn Pools) -> Result<(), Vec<(Key, Option<S>)>> {
        debug_assert!(self.pass != Pass::Planned, "the planned pass is the last");
        let Self { pass, weakly_met, anonymous, mut dependencies, .. } = mem::replace(self, Self::new());
        if pass == Pass::Direct {
            self.pass = Pass::Discovery;
            return Ok(());
        }
        let tasks =
            dependencies.plan(pools).map_err(|objects| Vec::from_iter(objects.iter().map(|at| (at.key, at.site))))?;
        for object in dependencies.objects() {
            *self.states.entry(object.key) = ObjectState::unallocated(object.pool, State::Expected);
        }
        self.pass = Pass::Planned;
        self.tasks = tasks.into_iter();
        self.weakly_met = weakly_met;
        self.anonymous = anonymous;
        self.dependencies = dependencies;
        Ok(())
    }

    /// The next object to build from the top of the stack: a task of the plan, a postponed definition or an awaited
    /// object. Returns `None` when there is none, and at a [`Task::Close`].
    pub(crate) fn next_work_item(&mut self) -> Option<WorkItem<S>> {
        loop {
            let (key, site) = match self.tasks.next() {
                Some(Task::Close) => return None,
                Some(Task::Finish(number)) => {
                    self.states.entry(self.dependencies.objects()[number as usize].key).state = State::Finished;
                    continue;
                }
                task @ Some(Task::Build(number, _) | Task::Open(number, _) | Task::Refill(number, _)) => {
                    let Node { key, pool, site } = self.dependencies.objects()[number as usize];
                    return Some(WorkItem { key: Some(key), pool, site, task });
                }
                // Postponed definitions go first, since they may define the awaited objects.
                None => match self.postponed.pop() {
                    Some((key, site)) => (key, Some(site)),
                    None => (self.awaited.pop_front()?, None),
                },
            };
            let object = self.states.get(key);
            if matches!(object.state, State::Expected | State::Reserved) {
                return Some(WorkItem::new(Some(key), object.stored().pool, site));
            }
        }
    }

    /// A test for whether an object is still waiting to be filled, or `None` if no object is.
    #[inline]
    pub(crate) fn awaited(&self) -> Option<impl Fn(Key) -> bool> {
        (self.reserved > 0).then_some(|key| self.states.get(key).state == State::Reserved)
    }

    pub(crate) fn weakly_met(&self) -> impl Iterator<Item = Stored> {
        self.weakly_met.iter().map(|&key| self.states.get(key).stored())
    }

    /// The site of the `stored` object. The direct pass keeps no sites.
    pub(crate) fn site_of(&self, stored: Stored) -> Option<S> {
        self.dependencies.objects().iter().find(|object| self.states.get(object.key).stored() == stored)?.site
    }
}

/// Pointers.
impl<S: Copy> Resolver<S> {
    /// The fast path of [`Self::resolve`]: the object of `key`, if it exists and there is nothing to decide.
    #[inline]
    pub(crate) fn existing(&mut self, key: Key) -> Option<Stored> {
        let (stored, is_finished) = self.peek(key)?;
        self.note_used(is_finished);
        Some(stored)
    }

    /// Like [`Self::existing`], and also tells whether the object is finished. If the caller uses the object, it has to
    /// call [`Self::note_used`].
    #[inline]
    pub(crate) fn peek(&self, key: Key) -> Option<(Stored, bool)> {
        let object = self.states.get(key);
        let exists = matches!(object.state, State::Reserved | State::Unfinished | State::Finished);
        let is_plain = self.pass == Pass::Direct && !self.scope.contains(Scope::INSPECTED);
        (exists && is_plain).then_some((object.stored(), object.state == State::Finished))
    }

    #[inline]
    pub(crate) fn note_used(&mut self, is_finished: bool) {
        self.progress.unfinished_references += usize::from(!is_finished);
    }

    #[inline]
    pub(crate) fn pool_of(&self, key: Key) -> Option<u16> {
        Some(self.states.get(key)).filter(|object| object.state != State::Unseen).map(|object| object.stored().pool)
    }

    /// Says what to do for one pointer. Also returns the object's key, if the object needs one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn resolve(
        &mut self,
        request: Request<S>,
        pools: &mut impl Pools,
    ) -> Result<(Option<Key>, Answer), ResolveError> {
        let key = match request.name {
            Name::Id(key) => key,
            Name::Anonymous(_) if self.pass == Pass::Direct && request.is_strong && request.too_deep.is_none() => {
                return Ok((None, Answer::BuildNow));
            }
            Name::Anonymous(position) => self.anonymous_key(position, request.pool),
        };
        Ok((Some(key), self.answer(key, request, pools)?))
    }

    fn anonymous_key(&mut self, position: (usize, u32), pool: u16) -> Key {
        let mut new_key = || {
            self.anonymous_count += 1;
            Key::new(Series::Anonymous, self.anonymous_count)
        };
        match self.pass {
            Pass::Direct => new_key(),
            Pass::Discovery => *self.anonymous.entry((position, pool)).or_insert_with(new_key),
            Pass::Planned => self.anonymous.get(&(position, pool)).copied().unwrap_or(Key::new(Series::Anonymous, 0)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn answer(&mut self, key: Key, request: Request<S>, pools: &mut dyn Pools) -> Result<Answer, ResolveError> {
        let object = self.states.get(key);
        let is_planned = self.pass == Pass::Planned;
        let answer = match object.state {
            _ if self.scope.contains(Scope::SHALLOW_COPY) && pools.can(request.pool, Ability::Placeholder) => {
                self.note_provisional_result()?;
                Answer::Placeholder { is_traced: true }
            }
            State::Unseen if is_planned => return Err(ResolveError::NotDiscovered),
            State::Unseen => return self.first_answer(key, request, pools),
            State::Reserved if request.is_definition && !is_planned => match request.too_deep {
                None => return Ok(Answer::BuildNow),
                Some(site) => {
                    if let Some(site) = site {
                        self.postponed.push((key, site));
                    }
                    Answer::Use(Found::Built(object.stored()))
                }
            },
            // A conversion keeps this `Weak` outside any cell, so a placeholder could never be replaced.
            State::InNewCyclic if !request.is_strong && self.dependencies.keeps_weak(self.current, key) => {
                Answer::Use(Found::WeakOnly(object.stored()))
            }
            // This value is dropped later, and its pointers cannot be cleared first. Its `Drop` code must not reach the
            // graph.
            _ if self.scope.contains(Scope::PROVISIONAL | Scope::OPAQUE | Scope::CELL)
                && !pools.can(request.pool, Ability::PlainData)
                && pools.can(request.pool, Ability::Placeholder) =>
            {
                self.answer_with_placeholder(request, pools)?
            }
            State::Finished => return Ok(Answer::Use(Found::Built(object.stored()))),
            State::Reserved | State::Unfinished => Answer::Use(Found::Built(object.stored())),
            State::InNewCyclic if self.keeps_what_it_inspects() => self.answer_with_placeholder(request, pools)?,
            State::InNewCyclic if !request.is_strong => Answer::Use(Found::WeakOnly(object.stored())),
            State::Expected if is_planned && pools.can(request.pool, Ability::Reserve) => Answer::Later,
            State::Expected | State::Building | State::InNewCyclic => self.answer_with_placeholder(request, pools)?,
        };
        self.note_unfinished_reference()?;
        Ok(answer)
    }

    /// The answer for an object that this pass has not met before.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn first_answer(&mut self, key: Key, request: Request<S>, pools: &mut dyn Pools) -> Result<Answer, ResolveError> {
        let Request { pool, is_strong, is_definition, too_deep, .. } = request;
        if !is_strong {
            self.weakly_met.push(key);
        }
        let may_await = self.pass == Pass::Direct && !is_definition && !self.scope.contains(Scope::INSPECTED);
        let answer = match too_deep {
            _ if (may_await || too_deep.is_some()) && pools.can(pool, Ability::Reserve) => Answer::Later,
            // The stack is deep. A type without a placeholder cannot be postponed, and has to be built anyway.
            Some(_) if pools.can(pool, Ability::Placeholder) => self.answer_with_placeholder(request, pools)?,
            _ => return Ok(Answer::BuildNow),
        };
        match too_deep.flatten() {
            Some(site) => self.postponed.push((key, site)),
            None => self.awaited.push_back(key),
        }
        *self.states.entry(key) = ObjectState::unallocated(pool, State::Expected);
        if self.pass == Pass::Discovery {
            self.dependencies.note_object(Node { key, pool, site: None });
        }
        self.note_unfinished_reference()?;
        Ok(answer)
    }

    /// The answer for an object that cannot be had yet.
    fn answer_with_placeholder(&mut self, request: Request<S>, pools: &mut dyn Pools) -> Result<Answer, ResolveError> {
        self.note_provisional_result()?;
        match pools.can(request.pool, Ability::Placeholder) {
            _ if self.pass == Pass::Planned && !self.scope.contains(Scope::CELL) => Err(ResolveError::NoPlaceholder),
            true if self.keeps_what_it_inspects() => Ok(Answer::ShallowCopy),
            true => Ok(Answer::Placeholder { is_traced: self.is_tracing() }),
            false if request.is_strong => Err(ResolveError::NoPlaceholder),
            false => Ok(Answer::Use(Found::DeadWeak(request.pool))),
        }
    }

    /// Whether user code that runs only once is going to look through a pointer that is replaced later.
    fn keeps_what_it_inspects(&self) -> bool {
        self.scope.contains(Scope::PROVISIONAL | Scope::CELL | Scope::INSPECTED_ONCE)
    }

    fn note_provisional_result(&mut self) -> Result<(), ResolveError> {
        self.progress.provisional_results += 1;
        if self.pass == Pass::Direct {
            self.has_given_up = true;
        }
        if self.has_given_up { Err(ResolveError::GivenUp) } else { Ok(()) }
    }

    /// Notes that the pointer just given out reaches something unfinished.
    #[inline]
    fn note_unfinished_reference(&mut self) -> Result<(), ResolveError> {
        self.progress.unfinished_references += 1;
        let is_seen_by_user_code = self.scope.contains(Scope::INSPECTED)
            && (self.pass != Pass::Planned || self.scope.contains(Scope::PROVISIONAL | Scope::CELL));
        if is_seen_by_user_code { self.note_provisional_result() } else { Ok(()) }
    }

    /// Follows [`Answer::Later`].
    pub(crate) fn reserve(&mut self, key: Key, stored: Stored) {
        debug_assert!(self.states.get(key).state == State::Expected, "only an expected object is reserved");
        *self.states.entry(key) = ObjectState::new(stored, State::Reserved);
        self.reserved += 1;
    }

    /// Records the pointer in the dependency graph. Call it after every answer, once the pointer has been made.
    #[inline]
    pub(crate) fn note_edge(&mut self, to: Option<Key>, is_strong: bool, address: impl FnOnce() -> usize) {
        if let (Pass::Discovery, Some(from), Some(to)) = (self.pass, self.current, to) {
            let edge = self.dependencies.note_edge(from, to, is_strong, self.scope);
            if self.scope.contains(Scope::CONVERTED) {
                self.converted_pointers.push((address(), edge));
            }
        }
    }
}

/// Building.
impl<S: Copy> Resolver<S> {
    /// Starts on one object, and says how to build it. [`Self::end`] has to follow.
    #[inline]
    pub(crate) fn begin(&mut self, work: WorkItem<S>, pools: &mut impl Pools) -> (Frame, Method) {
        let WorkItem { key, pool, site, task } = work;
        let frame = Frame {
            outer_object: self.current,
            outer_scope: mem::take(&mut self.scope),
            unfinished_references: self.progress.unfinished_references,
        };
        self.current = key;
        let Some(key) = key else { return (frame, Method::Build) };
        if self.pass == Pass::Discovery {
            self.dependencies.note_object(Node { key, pool, site });
        }
        if let Some(Task::Build(_, scope) | Task::Open(_, scope) | Task::Refill(_, scope)) = task {
            self.scope = scope;
        }
        let object = self.states.entry(key);
        // Nothing can point to an object without an id, unless the plan says so.
        let may_be_referred_to = task.is_some() || key.number_in(Series::Anonymous).is_none();
        let method = match task {
            Some(Task::Refill(..)) => return (frame, Method::Refill(object.stored())),
            _ if object.state == State::Reserved => {
                object.state = State::Unfinished;
                self.reserved -= 1;
                return (frame, Method::Fill(object.stored()));
            }
            Some(Task::Open(..)) => Method::NewCyclic { nests: true },
            _ if may_be_referred_to && pools.can(pool, Ability::Reserve) => Method::Reserve,
            None if may_be_referred_to && pools.can(pool, Ability::NewCyclic) => Method::NewCyclic { nests: false },
            _ => Method::Build,
        };
        *object = ObjectState::unallocated(pool, State::Building);
        (frame, method)
    }

    /// Follows [`Answer::ShallowCopy`]. The object's text is read once more, with a placeholder behind each pointer.
    pub(crate) fn begin_shallow_copy(&mut self, key: Key) -> (Frame, Option<S>) {
        debug_assert!(self.pass == Pass::Planned);
        let frame = Frame {
            outer_object: self.current.take(),
            outer_scope: mem::replace(&mut self.scope, Scope::SHALLOW_COPY | Scope::PROVISIONAL | Scope::CELL),
            unfinished_references: self.progress.unfinished_references,
        };
        (frame, self.dependencies.site_of(key))
    }

    /// Follows [`Method::Reserve`].
    #[inline]
    pub(crate) fn allocated(&mut self, stored: Stored) {
        debug_assert!(self.is_building_current());
        self.set_current(stored, State::Unfinished);
    }

    /// Follows [`Method::NewCyclic`], with the place of the `Weak`.
    #[inline]
    pub(crate) fn opened(&mut self, stored: Stored) {
        debug_assert!(self.is_building_current());
        self.set_current(stored, State::InNewCyclic);
    }

    fn is_building_current(&self) -> bool {
        self.current.is_some_and(|key| self.states.get(key).state == State::Building)
    }

    #[inline]
    fn set_current(&mut self, stored: Stored, state: State) {
        if let Some(key) = self.current {
            *self.states.entry(key) = ObjectState::new(stored, state);
        }
    }

    /// Notes that the current object has been built. It is finished if nothing in it led to an unfinished object.
    #[inline]
    pub(crate) fn end(&mut self, frame: Frame, stored: Stored) -> Result<(), ResolveError> {
        let is_finished = self.progress.unfinished_references == frame.unfinished_references;
        self.set_current(stored, if is_finished { State::Finished } else { State::Unfinished });
        self.current = frame.outer_object;
        self.scope = frame.outer_scope;
        if is_finished { Ok(()) } else { self.note_unfinished_reference() }
    }
}

/// What values ask.
impl<S: Copy> Resolver<S> {
    /// Returns what to hand to [`Self::leave`].
    #[inline]
    pub(crate) fn enter(&mut self, more: Scope) -> Scope {
        let inner = self.scope.entering(more);
        mem::replace(&mut self.scope, inner)
    }

    #[inline]
    pub(crate) fn leave(&mut self, outer: Scope) {
        self.scope = outer;
    }

    #[inline]
    pub(crate) fn is_within(&self, any: Scope) -> bool {
        self.scope.intersects(any)
    }

    #[inline]
    pub(crate) fn checkpoint(&self) -> Checkpoint {
        self.progress
    }

    /// Whether all that the pointers read since `checkpoint` reach is finished.
    #[inline]
    pub(crate) fn is_finished_since(&self, checkpoint: Checkpoint) -> bool {
        self.progress.unfinished_references == checkpoint.unfinished_references
    }

    /// Whether anything read since `checkpoint` cannot stay as it is.
    #[inline]
    pub(crate) fn has_provisional_result_since(&self, checkpoint: Checkpoint) -> bool {
        self.progress.provisional_results != checkpoint.provisional_results
    }

    /// Whether a value here is read again if it reaches something unfinished.
    #[inline]
    pub(crate) fn will_read_again(&self) -> bool {
        self.pass == Pass::Discovery || self.scope.contains(Scope::PROVISIONAL | Scope::CELL)
    }

    /// Whether a value that is going to be read again may be looked at before that.
    pub(crate) fn needs_provisional_values(&self) -> bool {
        self.pass == Pass::Planned
    }

    /// Whether a value here stays, while the cells inside it are filled again.
    #[inline]
    pub(crate) fn refills_cells_here(&self) -> bool {
        self.scope.contains(Scope::PROVISIONAL) && !self.scope.intersects(Scope::CELL | Scope::SEALED)
    }

    /// Whether a cell here may be left empty, since it is filled before anything looks at it.
    #[inline]
    pub(crate) fn fills_cells_later(&self) -> bool {
        self.scope.contains(Scope::UNOBSERVED)
            && !self.scope.intersects(Scope::INSPECTED | Scope::OPAQUE | Scope::SEALED)
    }

    pub(crate) fn note_cell_left_empty(&mut self) {
        self.progress.unfinished_references += 1;
        self.progress.provisional_results += 1;
    }

    /// Asks that a value here can be read again once the graph is finished. Only the planned pass allows that, so any
    /// other pass becomes provisional and returns false.
    pub(crate) fn keep_readable(&mut self) -> Result<bool, ResolveError> {
        if self.pass == Pass::Planned {
            return Ok(true);
        }
        self.note_provisional_result()?;
        Ok(false)
    }

    /// Whether the dependency graph needs to know where a conversion here puts its pointers.
    pub(crate) fn is_tracing(&self) -> bool {
        self.pass == Pass::Discovery && self.scope.contains(Scope::CONVERTED)
    }

    pub(crate) fn converted_pointer_count(&self) -> usize {
        self.converted_pointers.len()
    }

    /// Tells where a conversion has put the pointers that were read since there were `count`. `is_in_cell` gets a
    /// pointer's address and whether it is strong, and says whether it ended up only in cells.
    pub(crate) fn note_converted_pointers(&mut self, count: usize, is_in_cell: impl Fn(usize, bool) -> bool) {
        for (address, edge) in self.converted_pointers.drain(count..) {
            if !is_in_cell(address, self.dependencies.is_strong(edge)) {
                self.dependencies.note_outside_cells(edge);
            }
        }
    }
}
