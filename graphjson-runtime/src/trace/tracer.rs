//! Walks the pointers and cells of a value that already exists.

use std::fmt::Display;
use std::mem;

use rustc_hash::FxHashMap;

use super::placeholders::Placeholders;
use crate::depth::Depth;
use crate::error::{Error, ErrorKind, Result};
use crate::pointer::Pointer;
use crate::unmarshal::{Target, Unmarshal};
use crate::wire::Settings;

/// What [`Unmarshal::trace`] and [`Unmarshal::sever`] pass on to their parts.
pub struct Tracer<'a> {
    job: Job,
    pub(crate) placeholders: Placeholders<'a>,
    depth: Depth,
    /// A cell was borrowed or locked, so what it holds is unknown.
    pub(crate) blocked: bool,
    /// A pointer could not be given up, for want of a placeholder.
    stuck: bool,
    /// Owned values nested beyond the limit, so dropping them could overflow the stack.
    pub(crate) found_deep: bool,
    refusal: Option<String>,
    pub(crate) census: Census,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Job {
    /// Lists the strong pointers.
    Count,
    /// Empties the cells of their pointers.
    Cut,
    Validate,
}

/// A strong pointer of any type.
pub trait Held {
    fn address(&self) -> usize;
    fn strong_count(&self) -> usize;
    fn trace(&self, tracer: &mut Tracer<'_>);
}

impl<P: Pointer<Target: Target>> Held for P {
    fn address(&self) -> usize {
        Pointer::address(self)
    }

    fn strong_count(&self) -> usize {
        Pointer::strong_count(self)
    }

    fn trace(&self, tracer: &mut Tracer<'_>) {
        (**self).trace_target(tracer);
    }
}

/// The objects found so far, and the strong edges to them.
#[derive(Default)]
pub(crate) struct Census {
    pub(crate) nodes: Vec<Option<Box<dyn Held>>>,
    pub(crate) edges: Vec<u32>,
    by_address: FxHashMap<usize, u32>,
}

impl Census {
    pub(crate) fn node(&mut self, address: usize, hold: impl FnOnce() -> Box<dyn Held>) -> u32 {
        *self.by_address.entry(address).or_insert_with(|| {
            self.nodes.push(Some(hold()));
            self.nodes.len() as u32 - 1
        })
    }
}

impl<'a> Tracer<'a> {
    pub(crate) fn new(job: Job, settings: &'a Settings) -> Self {
        Self {
            job,
            placeholders: Placeholders::new(settings),
            depth: Depth::new(settings.limits.nesting),
            blocked: false,
            stuck: false,
            found_deep: false,
            refusal: None,
            census: Census::default(),
        }
    }

    pub(crate) fn is_cutting(&self) -> bool {
        self.job == Job::Cut
    }

    pub(crate) fn is_validating(&self) -> bool {
        self.job == Job::Validate
    }

    pub(crate) fn pointer<P: Pointer<Target: Target>>(&mut self, pointer: &P) {
        if self.job == Job::Count {
            let node = self.census.node(Pointer::address(pointer), || Box::new(pointer.clone()));
            self.census.edges.push(node);
        }
    }

    /// Goes into a box or a collection, through which a type can recur.
    pub(crate) fn nested(&mut self, visit: impl FnOnce(&mut Self)) {
        if self.depth.enter() {
            visit(self);
        } else {
            self.found_deep |= self.depth.is_too_deep();
            self.depth.with_stack(|| visit(self));
        }
        self.depth.leave();
    }

    /// Drops the items of a collection, severing them first if dropping alone would go deep.
    pub(crate) fn drop_all<T: Unmarshal>(&mut self, items: impl IntoIterator<Item = T>) {
        if self.found_deep && !T::READ_AS.is_pointer() {
            let stuck = self.stuck;
            self.nested(|tracer| items.into_iter().for_each(|mut item| item.sever(tracer)));
            self.stuck = stuck;
        }
    }

    /// Replaces `value` with a placeholder, if its type has one.
    pub(crate) fn reset<T: Unmarshal>(&mut self, value: &mut T) {
        let placeholder = T::placeholder(&mut self.placeholders);
        self.replace(value, placeholder);
    }

    #[doc(hidden)]
    pub fn replace<T>(&mut self, value: &mut T, placeholder: Option<T>) {
        match placeholder {
            Some(placeholder) => *value = placeholder,
            None => self.stuck = true,
        }
    }

    #[doc(hidden)]
    pub fn placeholders(&mut self) -> &mut Placeholders<'a> {
        &mut self.placeholders
    }

    /// Severs `value` part by part, which keeps its data, or failing that as a whole.
    pub(crate) fn sever_thoroughly<T: Unmarshal>(&mut self, value: &mut T) {
        let outer = mem::take(&mut self.stuck);
        value.sever(self);
        if mem::take(&mut self.stuck) {
            self.reset(value);
        }
        self.stuck |= outer;
    }

    #[doc(hidden)]
    pub fn validate<E: Display>(&mut self, validate: impl FnOnce() -> Result<(), E>) {
        if self.job == Job::Validate && self.refusal.is_none() {
            self.refusal = validate().err().map(|error| error.to_string());
        }
    }

    /// The first refusal so far, placed at `offset`.
    pub(crate) fn verdict(&mut self, offset: usize) -> Result<()> {
        self.refusal.take().map_or(Ok(()), |message| Err(Error::at(ErrorKind::Validation, offset, message)))
    }
}
