//! The reader, which joins the resolver to the source.
//!
//! At a pointer, [`Reader::pointer`] asks the source whether a reference or a definition stands there, asks the
//! resolver what to do, and does it. It returns an untyped [`Found`], which `value/pointer.rs` turns into the `Rc` or
//! `Weak`. So this file is compiled once, not once for each type.

use std::any::{Any, TypeId};

use rustc_hash::FxHashMap;

use super::adapters::Adapters;
use super::objects::{Allocation, Objects};
use super::resolver::{Answer, Found, Frame, Method, Name, Request, ResolveError, Resolver, Scope, Stored, WorkItem};
use crate::depth::Depth;
use crate::describe::{Description, Form};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Key;
use crate::trace::Placeholders;
use crate::wire::Settings;
use crate::wire::source::{Indirection, Occurrence, Site, Source};

pub(super) type Read<'r, 'a> = &'r mut dyn FnMut(&mut Reader<'a>) -> Result<()>;

/// Reads one document. [`Unmarshal`](trait@crate::Unmarshal) implementations are handed one.
pub struct Reader<'a> {
    source: Source<'a>,
    resolver: Resolver<Site>,
    objects: Objects<'a, dyn PointerKind>,
    adapters: Adapters,
    depth: Depth,
    /// Building an object has failed, so nothing more can be read in this pass. User code may have swallowed the error.
    is_broken: bool,
    probing: Probing,
    /// State that only some kinds of value need, by its type. It is cleared with each pass.
    pass_state: FxHashMap<TypeId, Box<dyn Any>>,
}

/// The state of a probe, which finds out whether a text fits a type without building anything. See `value/probe.rs`.
#[derive(Clone, Copy, Default)]
pub(super) struct Probing {
    pub(super) is_active: bool,
    /// How many pointers the probe has looked through.
    pub(super) pointers: u8,
    pub(super) trial_read: TrialRead,
    /// The text is going to be reordered and renumbered. So any bare id may come to name an object that fits, and any
    /// object with an id may become a bare id.
    pub(super) may_be_renumbered: bool,
}

/// A probe of a hand-written type has to run that type's own code. Such a trial read is stopped at its first pointer,
/// because a probe must build no object.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum TrialRead {
    #[default]
    Off,
    On,
    MetPointer,
}

/// One type of pointer, such as `Rc<Node>` or `Arc<Mutex<Circle>>`, with the adapter of its target. These are the few
/// operations that need the Rust type.
pub trait PointerKind: Allocation {
    /// Reads the target and stores a pointer to it.
    fn build(&self, reader: &mut Reader<'_>, pool: u16) -> Result<u32>;
    /// Like `build`, inside `new_cyclic`. `opened` is called there first, with the position of the `Weak`.
    fn build_cyclic<'a>(&self, reader: &mut Reader<'a>, pool: u16, opened: Opened<'_, 'a>) -> Result<u32>;
    /// Reads the content of a cell that holds a placeholder.
    fn fill(&self, reader: &mut Reader<'_>, stored: Stored) -> Result<()>;
    /// Reads the contents of the stored target's cells again.
    fn refill(&self, reader: &mut Reader<'_>, stored: Stored) -> Result<()>;
}

/// Is called inside `new_cyclic`, with the index of the new `Weak`.
pub(super) type Opened<'o, 'a> = &'o mut dyn FnMut(&mut Reader<'a>, u32) -> Result<()>;

/// The type of pointer that a position takes.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub enum ExpectedPointer {
    Exactly(&'static dyn PointerKind),
    Implementor(&'static AnyImplementor),
}

impl ExpectedPointer {
    /// The kind of a sized target.
    pub(crate) fn exact(self) -> &'static dyn PointerKind {
        match self {
            Self::Exactly(kind) => kind,
            Self::Implementor(_) => unreachable!("a trait object is not sized"),
        }
    }
}

/// A pointer to a trait object, whose concrete type the text has to tell.
pub struct AnyImplementor {
    pub(super) trait_object: fn() -> TypeId,
    /// The type of the whole pointer, such as `Rc<RefCell<dyn Shape>>`.
    pub(super) holder: fn() -> TypeId,
    pub(super) name: fn() -> &'static str,
    /// Gives the same pointer around the concrete type at the cursor, such as `Rc<RefCell<Circle>>`.
    pub(super) kind: fn(&mut Reader<'_>, &Self) -> Result<&'static dyn PointerKind>,
}

/// The parts.
impl<'a> Reader<'a> {
    #[inline]
    pub(super) fn new(text: &'a str, settings: &'a Settings, root: Form) -> Self {
        Self {
            source: Source::new(text, settings, root),
            resolver: Resolver::new(),
            objects: Objects::new(settings.registry(), settings.limits.nesting),
            adapters: Adapters::default(),
            depth: Depth::new(settings.limits.nesting),
            is_broken: false,
            probing: Probing::default(),
            pass_state: FxHashMap::default(),
        }
    }

    #[inline]
    pub(crate) fn source(&mut self) -> &mut Source<'a> {
        &mut self.source
    }

    #[inline]
    pub(super) fn resolver(&mut self) -> &mut Resolver<Site> {
        &mut self.resolver
    }

    #[inline]
    pub(super) fn objects(&mut self) -> &mut Objects<'a, dyn PointerKind> {
        &mut self.objects
    }

    #[inline]
    pub(super) fn parts(&mut self) -> (&mut Source<'a>, &mut Resolver<Site>, &mut Objects<'a, dyn PointerKind>) {
        (&mut self.source, &mut self.resolver, &mut self.objects)
    }

    pub(crate) fn placeholders(&mut self) -> &mut Placeholders<'a> {
        self.objects.tracer().placeholders()
    }

    /// The state of the type `N` for this pass. It is made at the first need.
    pub(crate) fn pass_state<N: Any + Default>(&mut self) -> &mut N {
        let note = self.pass_state.entry(TypeId::of::<N>()).or_insert_with(|| Box::new(N::default()));
        note.downcast_mut().expect("the state is found by its type")
    }

    pub(super) fn take_pass_state<N: Any>(&mut self) -> Option<N> {
        self.pass_state.remove(&TypeId::of::<N>())?.downcast().ok().map(|note| *note)
    }

    pub(super) fn probing(&mut self) -> &mut Probing {
        &mut self.probing
    }

    pub(super) fn adapters(&mut self) -> &mut Adapters {
        &mut self.adapters
    }

    pub(super) fn is_broken(&self) -> bool {
        self.is_broken
    }

    /// Whether the value at the cursor is read only to see whether it fits.
    pub(crate) fn is_probing(&self) -> bool {
        self.probing.is_active
    }

    /// Whether a pointer has been made to the object at offset `start`.
    pub(crate) fn is_pointer_target(&mut self, start: usize) -> Result<bool> {
        Ok(self.source.key_at_offset(start)?.is_some_and(|key| self.resolver.pool_of(key).is_some()))
    }

    /// Frees all that has been built.
    pub(super) fn clear(&mut self) {
        self.pass_state.clear();
        self.objects.clear();
        self.adapters.begin_pass();
        self.depth = Depth::new(self.source.settings().limits.nesting);
        self.is_broken = false;
    }

    /// Goes one level down, if that needs no new stack segment. On true, [`Self::leave`] has to follow. On false, use
    /// [`Self::level`].
    #[inline]
    pub(super) fn enter(&mut self) -> bool {
        self.source.settings().limits.try_enter(&mut self.depth)
    }

    #[inline]
    pub(super) fn leave(&mut self) {
        self.depth.leave();
    }

    /// Reads something that counts as one level of nesting.
    #[inline(always)]
    pub(super) fn level(&mut self, mut read: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let outcome = if self.depth.enter() { read(self) } else { self.with_room(&mut read) };
        self.depth.leave();
        outcome
    }

    /// Calls `read` for a pointer's target. The count for the nesting limit starts again there.
    #[inline]
    pub(super) fn behind_pointer(&mut self, mut read: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let depth = self.depth;
        let is_shallow = self.depth.enter_pointer(self.source.settings().limits.nesting);
        let outcome = if is_shallow { read(self) } else { self.with_room(&mut read) };
        self.depth = depth;
        outcome
    }

    #[inline(never)]
    fn with_room(&mut self, read: Read<'_, 'a>) -> Result<()> {
        self.source.settings().limits.check(self.depth).map_err(|error| error.or_at(self.source.offset()))?;
        Depth::with_stack(self, |reader| &mut reader.depth, read)
    }

    #[inline]
    pub(super) fn within<T>(&mut self, scope: Scope, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.resolver.enter(scope);
        let value = read(self);
        self.resolver.leave(outer);
        value
    }

    /// Calls `read` for the value behind an indirection, and then leaves the indirection.
    pub(super) fn read_behind(&mut self, indirection: Indirection, read: Read<'_, 'a>) -> Result<()> {
        let outcome = if indirection.counts_as_nesting() { self.level(read) } else { read(self) };
        self.source.leave_indirection(indirection, outcome)
    }
}

/// Pointers.
impl<'a> Reader<'a> {
    /// Finds or builds the object of the pointer at the cursor.
    pub(super) fn pointer(
        &mut self,
        want: ExpectedPointer,
        target: &'static Description,
        is_strong: bool,
    ) -> Result<Found> {
        let mut indirection = None;
        if self.source.has_bare_references()
            && let Some(wrapper) = self.source.type_wrapper_around(target)
        {
            indirection = Some(self.source.unwrap_type(wrapper));
        }
        let found = self.unwrapped_pointer(want, target, is_strong);
        match indirection {
            Some(indirection) => self.source.leave_indirection(indirection, found),
            None => found,
        }
    }

    #[inline(always)]
    fn unwrapped_pointer(
        &mut self,
        want: ExpectedPointer,
        target: &'static Description,
        is_strong: bool,
    ) -> Result<Found> {
        let at = self.source.offset();
        match self.source.occurrence(target)? {
            Occurrence::Reference(key) => match self.resolver.existing(key) {
                Some(stored) => Ok(Found::Built(stored)),
                None => self.reference(key, want, is_strong, at),
            },
            Occurrence::Definition(mut key, site) => {
                if self.source.parents().is_tracking() && !self.probing.is_active {
                    key = self.source.note_definition(key, site, target);
                }
                self.definition(key, site, want, is_strong)
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn definition(&mut self, key: Option<Key>, site: Site, want: ExpectedPointer, is_strong: bool) -> Result<Found> {
        let pool = match key.and_then(|key| Some((key, self.resolver.pool_of(key)?))) {
            Some((key, pool)) => {
                self.compare_adapters(key, pool, want);
                pool
            }
            None => {
                let kind = self.kind_at(want)?;
                self.objects.pool_for(kind)
            }
        };
        let name = key.map_or(Name::Anonymous(site.identity()), Name::Id);
        let too_deep = self.depth.is_too_deep_for(|| self.objects.is_cell(pool)).then_some(Some(site));
        let request = Request { name, pool, is_strong, is_definition: true, too_deep };
        let (key, found) = match self.ask(request, site.offset())? {
            (key, Some(found)) => {
                self.source.skip_definition()?;
                (key, found)
            }
            (key, None) => (key, Found::Built(self.build(WorkItem::new(key, pool, Some(site)), site)?)),
        };
        self.resolver.note_edge(key, is_strong, || self.objects.address(found));
        Ok(found)
    }

    #[inline(never)]
    fn reference(&mut self, key: Key, want: ExpectedPointer, is_strong: bool, at: usize) -> Result<Found> {
        if let Some(number) = self.source.external(key) {
            return Ok(Found::External(number as u32));
        }
        let pool = match (self.resolver.pool_of(key), want) {
            (Some(pool), _) => pool,
            (None, ExpectedPointer::Exactly(kind)) => {
                self.adapters.pool_of(key).unwrap_or_else(|| self.objects.pool_for(kind))
            }
            (None, ExpectedPointer::Implementor(_)) => {
                // Only the definition tells the concrete type of a trait object.
                let start = match self.source.scan_ahead(key) {
                    Some(start) => start,
                    None => self.source.find(key, at)?.offset(),
                };
                let resume = self.source.offset();
                self.source.resume_at(start);
                let kind = self.kind_at(want);
                self.source.resume_at(resume);
                self.objects.pool_for(kind.map_err(|error| self.source.blame_reference(error, at, start))?)
            }
        };
        let is_too_deep = self.depth.is_too_deep_for(|| self.objects.is_cell(pool));
        let too_deep = if is_too_deep { Some(self.source.find_if_indexed(key, at)?) } else { None };
        let request = Request { name: Name::Id(key), pool, is_strong, is_definition: false, too_deep };
        let found = match self.ask(request, at)? {
            (_, Some(found)) => found,
            (_, None) => {
                let resume = self.source.offset();
                let site = self.source.jump_to(key, at)?;
                let built = self.build(WorkItem::new(Some(key), pool, Some(site)), site);
                self.source.jump_back(resume);
                Found::Built(built.map_err(|error| self.source.blame_reference(error, at, site.offset()))?)
            }
        };
        self.resolver.note_edge(Some(key), is_strong, || self.objects.address(found));
        Ok(found)
    }

    /// At the definition of an object that a reference has put in `pool`, checks that this place has the same adapter.
    #[inline(never)]
    fn compare_adapters(&mut self, key: Key, pool: u16, want: ExpectedPointer) {
        if let ExpectedPointer::Exactly(kind) = want
            && kind.id() != self.objects.kind(pool).id()
            && kind.type_info().name == self.objects.type_info(pool).name
        {
            self.adapters.note(key, self.objects.pool_for(kind));
        }
    }

    /// The type of pointer for the object at the cursor.
    #[inline]
    fn kind_at(&mut self, want: ExpectedPointer) -> Result<&'static dyn PointerKind> {
        match want {
            ExpectedPointer::Exactly(kind) => Ok(kind),
            ExpectedPointer::Implementor(wanted) => (wanted.kind)(self, wanted),
        }
    }

    /// Asks the resolver, and carries out its answer. Returns the object's key, and `None` if the caller has to build
    /// the object now.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ask(&mut self, request: Request<Site>, at: usize) -> Result<(Option<Key>, Option<Found>)> {
        let pool = request.pool;
        if self.probing.trial_read != TrialRead::Off {
            self.probing.trial_read = TrialRead::MetPointer;
            return Err(Error::abandoned());
        }
        let (key, answer) = self
            .resolver
            .resolve(request, &mut self.objects)
            .map_err(|error| self.resolver_error(error, pool).or_at(at))?;
        let stored = match answer {
            Answer::BuildNow => return Ok((key, None)),
            Answer::Use(found) => return Ok((key, Some(found))),
            Answer::Placeholder { is_traced: false } => self.objects.shared_placeholder(pool, at)?,
            Answer::Placeholder { is_traced: true } => {
                let stored = self.objects.allocate(pool)?;
                self.objects.mark_as_placeholder(stored);
                stored
            }
            Answer::Later => self.objects.allocate(pool)?,
            Answer::ShallowCopy => self.shallow_copy(key.expect("the plan has a key for every object"), pool, at)?,
        };
        if let (Answer::Later, Some(key)) = (answer, key) {
            self.resolver.reserve(key, stored);
        }
        Ok((key, Some(Found::Built(stored))))
    }

    #[cold]
    fn shallow_copy(&mut self, key: Key, pool: u16, at: usize) -> Result<Stored> {
        if let Some(stored) = self.objects.shallow_copy(key) {
            return Ok(stored);
        }
        let resume = self.source.offset();
        let (frame, site) = self.resolver.begin_shallow_copy(key);
        let site = site.map_or_else(|| self.source.find(key, at), Ok)?;
        let stored = self.build_begun(Some(key), pool, site, |_| (frame, Method::Build))?;
        self.source.resume_at(resume);
        self.objects.note_shallow_copy(key, stored, at);
        Ok(stored)
    }

    #[cold]
    pub(super) fn resolver_error(&mut self, error: ResolveError, pool: u16) -> Error {
        self.is_broken = true;
        match error {
            ResolveError::GivenUp => Error::abandoned(),
            ResolveError::NoPlaceholder => self.objects.no_placeholder(pool),
            ResolveError::NotDiscovered => {
                Error::new(ErrorKind::Custom, "an Unmarshal impl read this value differently the second time")
            }
        }
    }

    /// Builds the objects that are not built at a pointer: the tasks of a plan, postponed definitions, and awaited
    /// objects.
    pub(super) fn build_pending(&mut self) -> Result<()> {
        while let Some(mut work) = self.resolver.next_work_item() {
            let site = match (work.site, work.key) {
                (Some(site), _) => self.source.resume_postponed(site),
                (None, key) => self.source.find_awaited(key.expect("only an id can be awaited"))?,
            };
            work.site = Some(site);
            self.build(work, site)?;
            self.source.close_awaited();
        }
        Ok(())
    }

    /// Reads the text of one object.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn build(&mut self, work: WorkItem<Site>, site: Site) -> Result<Stored> {
        self.build_begun(work.key, work.pool, site, |reader| reader.resolver.begin(work, &mut reader.objects))
    }

    /// Reads the definition at `site`. `begin` tells the resolver, once the source is there.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn build_begun(
        &mut self,
        key: Option<Key>,
        pool: u16,
        site: Site,
        begin: impl FnOnce(&mut Self) -> (Frame, Method),
    ) -> Result<Stored> {
        let site = self
            .source
            .adjust_site(site, || (self.objects.type_info(pool).core_type, self.objects.type_info(pool).target))?;
        let outer = self.source.enter_site(site, || Some((key, self.objects.type_info(pool).target)))?;
        let (frame, method) = begin(self);
        let mut stored = Stored::default();
        let outcome = self.behind_pointer(|reader| {
            stored = reader.make_at(pool, method, site)?;
            Ok(())
        });
        if let Err(error) = outcome {
            self.is_broken = true;
            return Err(error);
        }
        self.resolver.end(frame, stored).map_err(|error| self.resolver_error(error, pool))?;
        self.source.leave_site(site, outer)?;
        Ok(stored)
    }

    #[inline]
    fn make_at(&mut self, pool: u16, method: Method, site: Site) -> Result<Stored> {
        self.past_trait_tag(site, |reader| reader.objects.type_info(pool).core_type, |reader| reader.make(pool, method))
    }

    /// Calls `read` for the object at `site`. If the object was written for a tagged trait, `read` is called inside
    /// that tag.
    #[inline(always)]
    pub(super) fn past_trait_tag<T>(
        &mut self,
        site: Site,
        concrete: impl FnOnce(&Self) -> TypeId,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut indirection = None;
        if site.may_be_trait_object() && self.source.has_tagged_traits() {
            indirection = self.source.open_tagged_implementor(concrete(self))?;
        }
        let outcome = read(self);
        match indirection {
            Some(indirection) => self.source.leave_indirection(indirection, outcome),
            None => outcome,
        }
    }

    #[inline]
    fn make(&mut self, pool: u16, method: Method) -> Result<Stored> {
        let kind = self.objects.kind(pool);
        let index = match method {
            Method::Fill(stored) => {
                kind.fill(self, stored)?;
                return Ok(stored);
            }
            Method::Refill(stored) => {
                kind.refill(self, stored)?;
                return Ok(stored);
            }
            Method::Reserve => {
                let stored = self.objects.allocate(pool)?;
                self.resolver.allocated(stored);
                kind.fill(self, stored)?;
                return Ok(stored);
            }
            Method::Build => kind.build(self, pool)?,
            Method::NewCyclic { nests } => kind.build_cyclic(self, pool, &mut |reader, index| {
                reader.resolver.opened(Stored { index, pool });
                if nests {
                    let resume = reader.source.offset();
                    reader.build_pending()?;
                    reader.source.resume_at(resume);
                }
                Ok(())
            })?,
        };
        Ok(self.objects.note_stored(pool, index))
    }
}

/// Gets a value out of a function that is compiled once for all types, and so cannot return it.
#[inline]
pub(super) fn with_output<T>(read: impl FnOnce(&mut Option<T>) -> Result<()>) -> Result<T> {
    let mut value = None;
    read(&mut value)?;
    Ok(value.expect("a read that succeeds has yielded its value"))
}
