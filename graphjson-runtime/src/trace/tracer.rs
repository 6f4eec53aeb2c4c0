//! Walks the pointers and cells of a value that already exists. One walk does one [`Job`].

use std::fmt::Display;
use std::mem;

use super::held_objects::HeldObjects;
use super::placeholders::Placeholders;
use crate::depth::Depth;
use crate::describe::Registry;
use crate::error::{Error, ErrorKind};

/// What [`Unmarshal::trace`](crate::Unmarshal::trace) and [`Unmarshal::sever`](crate::Unmarshal::sever)
/// pass on to their parts.
pub struct Tracer<'a> {
    job: Job,
    placeholders: Placeholders<'a>,
    depth: Depth,
    in_cell: bool,
    /// Inside a `Mutex` or the like.
    is_locked: bool,
    /// A pointer could not be given up, because its type has no placeholder.
    is_stuck: bool,
    /// Owned values nested beyond the limit, so dropping them could overflow the stack.
    found_deep: bool,
    findings: Findings,
    held_objects: HeldObjects<Box<dyn Held>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Job {
    /// Takes hold of the object of each strong pointer, and lists the edges.
    Count,
    /// Lists the addresses of all pointers, except those inside foreign types.
    Locate,
    /// Lists the pointers inside foreign types, which takes running user code.
    LocateForeign,
    /// Takes the strong pointers out of the cells.
    Cut,
    /// Takes every pointer out of a value, so that its `Drop` code reaches nothing.
    ClearPointers,
    Validate,
    /// Validates, and checks that each set and map finds its own keys.
    ValidateKeys,
}

/// What one walk has met.
#[derive(Default)]
pub(crate) struct Findings {
    /// The numbers of the objects that `Count` has met.
    pub(crate) edges: Vec<u32>,
    pub(crate) located: Vec<Located>,
    /// How many locks were met.
    pub(crate) locks: usize,
    /// How many cells were borrowed or locked, and so could not be looked into.
    pub(crate) blocked: usize,
    /// User code has reported some of the edges, and the value may not own those.
    pub(crate) has_foreign: bool,
    /// The first check that failed.
    pub(crate) refusal: Option<Error>,
}

impl Findings {
    /// Keeps the capacity of the lists, since the collector makes one walk for each object.
    fn clear(&mut self) {
        self.edges.clear();
        self.located.clear();
        self.locks = 0;
        self.blocked = 0;
        self.has_foreign = false;
        self.refusal = None;
    }
}

pub(crate) struct Located {
    pub(crate) address: usize,
    pub(crate) is_strong: bool,
    pub(crate) in_cell: bool,
}

/// A lock that has been taken. Calling it traces what is inside.
pub type Guard<'v> = Box<dyn Fn(&mut Tracer<'_>) + 'v>;

/// How to trace and sever a type, for code that does not know it to be readable.
pub struct Walks<T: ?Sized> {
    pub(crate) trace: fn(&T, &mut Tracer<'_>),
    pub(crate) sever: fn(&mut T, &mut Tracer<'_>),
}

/// A strong pointer of any type.
pub trait Held {
    fn address(&self) -> usize;
    fn strong_count(&self) -> usize;
    fn trace(&self, tracer: &mut Tracer<'_>);
    /// Takes each free lock of the object.
    fn take_locks<'v>(&'v self, guards: &mut Vec<Guard<'v>>);
    /// Drops the pointer, and severs the object first if that is the last.
    fn dismantle(self: Box<Self>, tracer: &mut Tracer<'_>);
}

impl<'a> Tracer<'a> {
    pub(crate) fn new(registry: &'a Registry, nesting: usize) -> Self {
        Self {
            job: Job::Count,
            placeholders: Placeholders::new(registry),
            depth: Depth::new(nesting),
            in_cell: false,
            is_locked: false,
            is_stuck: false,
            found_deep: false,
            findings: Findings::default(),
            held_objects: HeldObjects::default(),
        }
    }

    /// Does `job` for all that `walk` traces or severs. The findings last until the next walk.
    pub(crate) fn run(&mut self, job: Job, walk: impl FnOnce(&mut Self)) -> &mut Findings {
        self.job = job;
        self.findings.clear();
        walk(self);
        &mut self.findings
    }

    pub(super) fn held_objects(&mut self) -> &mut HeldObjects<Box<dyn Held>> {
        &mut self.held_objects
    }

    pub(super) fn found_deep(&self) -> bool {
        self.found_deep
    }

    pub(crate) fn job(&self) -> Job {
        self.job
    }

    /// Whether a value has to be severed before it is dropped.
    pub(crate) fn is_thorough(&self) -> bool {
        self.found_deep || self.job == Job::ClearPointers
    }

    pub(crate) fn strong(&mut self, address: usize, hold: impl FnOnce() -> Box<dyn Held>) {
        match self.job {
            Job::Count => self.findings.edges.push(self.held_objects.number(address, hold)),
            Job::Locate => self.findings.located.push(Located { address, is_strong: true, in_cell: self.in_cell }),
            _ => {}
        }
    }

    pub(crate) fn wants_foreign(&self) -> bool {
        matches!(self.job, Job::Count | Job::LocateForeign)
    }

    /// Notes an object that a value of a foreign type points to. `owned` is how many strong pointers the value has to
    /// it.
    pub(crate) fn foreign(&mut self, object: Box<dyn Held>, owned: usize) {
        let address = object.address();
        let in_cell = self.in_cell;
        self.findings.has_foreign = true;
        if self.job == Job::Count {
            self.findings.edges.extend(std::iter::repeat_n(self.held_objects.number(address, || object), owned.max(1)));
        } else {
            self.findings.located.extend((0..owned).map(|_| Located { address, is_strong: true, in_cell }));
        }
    }

    pub(crate) fn weak(&mut self, address: usize) {
        if self.job == Job::Locate {
            self.findings.located.push(Located { address, is_strong: false, in_cell: self.in_cell });
        }
    }

    /// Goes into a cell. `visit` returns whether it could.
    pub(crate) fn cell(&mut self, is_lock: bool, visit: impl FnOnce(&mut Self) -> bool) {
        let was_in_cell = mem::replace(&mut self.in_cell, true);
        let was_locked = self.is_locked;
        self.is_locked |= is_lock;
        let is_open = visit(self);
        self.in_cell = was_in_cell;
        self.is_locked = was_locked;
        self.findings.locks += usize::from(is_lock);
        self.findings.blocked += usize::from(!is_open);
    }

    /// Goes into a box or a collection, through which a type can recur.
    pub(crate) fn nested(&mut self, mut visit: impl FnMut(&mut Self)) {
        if self.depth.enter() {
            visit(self)
        } else {
            self.with_room(&mut visit)
        }
        self.depth.leave();
    }

    #[inline(never)]
    fn with_room(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        self.found_deep |= self.depth.is_too_deep();
        Depth::with_stack(self, |tracer| &mut tracer.depth, visit);
    }

    /// Runs `sever`, and returns whether it could give up every pointer.
    pub(crate) fn attempt(&mut self, sever: impl FnOnce(&mut Self)) -> bool {
        let outer = mem::take(&mut self.is_stuck);
        sever(self);
        !mem::replace(&mut self.is_stuck, outer)
    }

    /// Replaces `value` with a placeholder, if there is one.
    #[doc(hidden)]
    pub fn replace<T>(&mut self, value: &mut T, placeholder: impl FnOnce(&mut Placeholders<'_>) -> Option<T>) {
        match placeholder(&mut self.placeholders) {
            Some(placeholder) => *value = placeholder,
            None => self.is_stuck = true,
        }
    }

    pub(crate) fn placeholders(&mut self) -> &mut Placeholders<'a> {
        &mut self.placeholders
    }

    fn is_validating(&self) -> bool {
        matches!(self.job, Job::Validate | Job::ValidateKeys)
    }

    #[doc(hidden)]
    pub fn validate<E: Display>(&mut self, validate: impl FnOnce() -> Result<(), E>) {
        if self.is_validating() && self.findings.refusal.is_none() {
            self.findings.refusal = validate().err().map(|error| Error::new(ErrorKind::Validation, error));
        }
    }

    /// Under a lock nothing is checked, since comparing a key might take that lock.
    pub(crate) fn check_keys(&mut self, are_all_found: impl FnOnce() -> bool) {
        if self.job == Job::ValidateKeys && !self.is_locked && self.findings.refusal.is_none() && !are_all_found() {
            let message = "a set or map had to be made before the objects by which its keys compare, and cannot find them; \
                           put it in a RefCell or Mutex, or compare by something that the key itself holds";
            self.findings.refusal = Some(Error::new(ErrorKind::ImpossibleCycle, message));
        }
    }
}
