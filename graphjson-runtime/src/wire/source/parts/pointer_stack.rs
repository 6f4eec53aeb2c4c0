//! The pointers and copies through which the reader has come to the cursor.
//!
//! The same text can mean different objects, depending on how it was reached:
//!
//! - For `Rc<Rc<T>>`, both pointers begin at one offset. The `@id` there is the outer pointer's, which *claims* it.
//! - A reference at a position that owns its value, such as a `Vec<T>`, is read as a *copy*: the source jumps to the
//!   definition and reads it again. An `Rc` without an id in that text is a new object in each copy.
//!
//! So an object without an id is identified by its offset together with a copy number. The numbers are kept between
//! passes, so that a later pass recognises the objects of an earlier one.

use std::mem;

use super::full_index::Entry;
use super::scanner::NOWHERE;
use crate::error::{Error, ErrorKind, Result};
use crate::hash::HashMap;
use crate::wire::ancestors::Level;
use crate::wire::id::{Id, misplaced_marker};
use crate::wire::settings::Limits;

/// Where an object is defined, with all that is needed to read the definition later.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Site {
    start: usize,
    /// How far after `start` the target's value begins. It is 0 unless the value is inside a wrapper.
    content_distance: u32,
    has_named_wrapper: bool,
    may_be_trait_object: bool,
    /// How many pointers enclose the object.
    pointer_depth: u32,
    /// How many of those pointers begin at `start` too.
    stacked: u8,
    /// The number of the copy that the object is part of. An object with an id has none, since all copies share it.
    copy: Option<u32>,
}

/// The offset, the copy number, and how many outer pointers begin at the same offset.
pub(crate) type PointerIdentity = (usize, u32, u8);

/// Where the value of a pointer's target begins.
#[derive(Clone, Copy)]
pub(crate) struct Content {
    pub(crate) at: usize,
    /// The value is inside a wrapper that has a registered type name.
    pub(crate) has_named_wrapper: bool,
}

impl Content {
    #[inline]
    pub(crate) fn unwrapped(at: usize) -> Self {
        Self { at, has_named_wrapper: false }
    }

    #[inline]
    fn distance_from(self, start: usize) -> Result<u32> {
        (self.at - start).try_into().map_err(|_| misplaced_marker(self.at))
    }
}

impl Site {
    /// The site of the object at `start`, which has been reached by a reference.
    pub(crate) fn of_referent(start: usize, content: Content) -> Result<Self> {
        Ok(Self {
            start,
            content_distance: content.distance_from(start)?,
            has_named_wrapper: content.has_named_wrapper,
            may_be_trait_object: true,
            pointer_depth: 0,
            stacked: 0,
            copy: None,
        })
    }

    pub(crate) fn offset(self) -> usize {
        self.start
    }

    pub(crate) fn content_offset(self) -> usize {
        self.start + self.content_distance as usize
    }

    #[inline]
    pub(crate) fn has_wrapper(self) -> bool {
        self.content_distance != 0
    }

    #[inline]
    pub(crate) fn has_named_wrapper(self) -> bool {
        self.has_named_wrapper
    }

    /// Whether the object may have been written for a trait object, and so may have that trait's tag.
    pub(crate) fn may_be_trait_object(self) -> bool {
        self.may_be_trait_object
    }

    /// The same site, with the wrapper counted as part of the target's value.
    pub(crate) fn including_wrapper(self) -> Self {
        Self { content_distance: 0, ..self }
    }

    /// The same site as an entry of the table, which no pointer encloses.
    pub(crate) fn in_table(self) -> Self {
        Self { pointer_depth: 0, ..self }
    }

    /// The offset and the copy number.
    pub(crate) fn identity(self) -> (usize, u32) {
        (self.start, self.copy.unwrap_or(0))
    }

    /// Like [`Self::identity`], and it also tells apart the pointers that begin at one offset.
    pub(crate) fn pointer_identity(self) -> PointerIdentity {
        (self.start, self.copy.unwrap_or(0), self.stacked)
    }
}

/// The part of the stack that is saved on the way into a pointer or a copy, and restored on the way out.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings {
    /// The offset of the object whose markers the innermost pointer has claimed.
    claimed: usize,
    /// How many more pointers begin at that offset.
    stacked: u8,
    pointer_depth: u32,
    /// The number of the innermost copy, or 0 outside any.
    copy: u32,
    /// The position in `open_copies` of the first copy inside the innermost object with an id.
    first_copy: u32,
    /// The enclosing object, for `parent` fields.
    enclosing: Level,
}

impl Surroundings {
    const TOP: Self =
        Self { claimed: NOWHERE, stacked: 0, pointer_depth: 0, copy: 0, first_copy: 0, enclosing: Level::TOP };
}

/// The stack at one moment, to go back to.
#[derive(Clone, Copy)]
pub(crate) struct StackMark {
    surroundings: Surroundings,
    open_copies: usize,
}

impl StackMark {
    pub(crate) fn copy_number(self) -> u32 {
        self.surroundings.copy
    }

    pub(crate) fn is_claimed(self, offset: usize) -> bool {
        self.surroundings.claimed == offset
    }
}

pub(crate) struct PointerStack {
    current: Surroundings,
    /// The offsets of the definitions that are being copied, outermost first.
    open_copies: Vec<usize>,
    copied_bytes: usize,
    /// An earlier pass has already counted these copies against `max_copied_bytes`.
    are_copies_counted: bool,
    /// The number of each copy, by the number of the enclosing copy and the offset of the reference.
    copy_numbers: HashMap<(u32, usize), u32>,
}

impl PointerStack {
    #[inline]
    pub(crate) fn new() -> Self {
        Self {
            current: Surroundings::TOP,
            open_copies: Vec::new(),
            copied_bytes: 0,
            are_copies_counted: false,
            copy_numbers: HashMap::default(),
        }
    }

    pub(crate) fn restart(&mut self, are_copies_counted: bool) {
        *self = Self { are_copies_counted, copy_numbers: mem::take(&mut self.copy_numbers), ..Self::new() };
    }

    pub(crate) fn mark(&self) -> StackMark {
        StackMark { surroundings: self.current, open_copies: self.open_copies.len() }
    }

    pub(crate) fn go_back(&mut self, mark: StackMark) {
        self.open_copies.truncate(mark.open_copies);
        self.current = mark.surroundings;
        // A mark may outlive the copies that were open when it was made.
        self.current.first_copy = self.current.first_copy.min(self.open_copies.len() as u32);
    }

    /// Whether a pointer has taken the markers of the object at `offset`.
    #[inline]
    pub(crate) fn is_claimed(&self, offset: usize) -> bool {
        self.current.claimed == offset
    }

    pub(crate) fn is_in_copy(&self) -> bool {
        self.current.copy != 0
    }

    pub(crate) fn enclosing(&self) -> Level {
        self.current.enclosing
    }

    /// Notes that the table begins, whose entries do not show which object they belong in.
    pub(crate) fn enter_table(&mut self) {
        self.current.enclosing = Level::UNKNOWN;
    }
}

/// Pointers.
impl PointerStack {
    /// The site of the definition at `start`, which is where the reader is.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn site(&self, start: usize, content: Content, has_id: bool, is_trait_object: bool) -> Result<Site> {
        let content_distance = content.distance_from(start)?;
        let stacked = if self.is_claimed(start) {
            self.current.stacked.checked_add(1).ok_or_else(|| endless_pointers(start))?
        } else {
            0
        };
        Ok(Site {
            start,
            content_distance,
            has_named_wrapper: content.has_named_wrapper,
            may_be_trait_object: has_id || is_trait_object,
            pointer_depth: self.current.pointer_depth,
            stacked,
            copy: if has_id { None } else { Some(self.current.copy) },
        })
    }

    /// Goes into the object at `site`, which `level` then names. Returns what [`Self::leave_site`] needs.
    #[inline]
    pub(crate) fn enter_site(
        &mut self,
        site: Site,
        limits: &Limits,
        level: impl FnOnce() -> Level,
    ) -> Result<Surroundings> {
        if site.pointer_depth as usize >= limits.pointer_depth {
            return Err(limits.pointer_depth_error().or_at(site.start));
        }
        let open_copies = self.open_copies.len() as u32;
        let inner = Surroundings {
            enclosing: level(),
            claimed: site.start,
            stacked: site.stacked,
            pointer_depth: site.pointer_depth + 1,
            copy: site.copy.unwrap_or(0),
            // An object with an id is built once, so a loop of copies cannot pass through it.
            first_copy: if site.copy.is_some() { self.current.first_copy.min(open_copies) } else { open_copies },
        };
        Ok(mem::replace(&mut self.current, inner))
    }

    #[inline]
    pub(crate) fn leave_site(&mut self, outer: Surroundings) {
        self.current = outer;
    }
}

/// Copies.
impl PointerStack {
    /// Counts a copy of `original` against the limit. Copies that add up to the text's own length are free.
    pub(crate) fn count_copy(&mut self, original: Entry, text_length: usize, limits: &Limits) -> Result<()> {
        self.copied_bytes += original.end - original.start;
        let is_over_limit = self.copied_bytes.saturating_sub(text_length) > limits.copied_bytes;
        if is_over_limit && !self.are_copies_counted { Err(limits.copies_error()) } else { Ok(()) }
    }

    /// Goes into a copy of the object `id`, whose definition is at `start`, for the reference at `reference_at`.
    /// Returns what [`Self::leave_copy`] needs.
    pub(crate) fn enter_copy(&mut self, id: &Id<'_>, start: usize, reference_at: usize) -> Result<Surroundings> {
        let outer = self.current;
        // A loop goes on for ever, so searching only at every power of two finds it, and keeps deep copies linear.
        let open = &self.open_copies[outer.first_copy as usize..];
        if open.len().is_power_of_two() && open.contains(&start) {
            let message = format_args!(
                "the object {id} contains itself, but its Rust type owns its parts; hold them through Rc, Arc or Weak"
            );
            return Err(Error::at(ErrorKind::ImpossibleCycle, reference_at, message));
        }
        self.open_copies.push(start);
        let next_number = self.copy_numbers.len() as u32 + 1;
        let copy = *self.copy_numbers.entry((outer.copy, reference_at)).or_insert(next_number);
        self.current = Surroundings { claimed: NOWHERE, copy, ..outer };
        Ok(outer)
    }

    pub(crate) fn leave_copy(&mut self, outer: Surroundings) {
        self.open_copies.pop();
        self.current = outer;
    }
}

#[cold]
fn endless_pointers(at: usize) -> Error {
    let message = "this value is read as a pointer to itself, again and again; add the content that it lacks";
    Error::at(ErrorKind::Limit, at, message)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wire::Settings;

    fn site(pointer_stack: &PointerStack, start: usize, has_id: bool) -> Site {
        pointer_stack.site(start, Content::unwrapped(start), has_id, false).unwrap()
    }

    #[test]
    fn an_inner_pointer_at_the_same_offset_is_another_pointer() {
        let mut pointer_stack = PointerStack::new();
        let outer = site(&pointer_stack, 5, false);
        let surroundings = pointer_stack.enter_site(outer, &Settings::new().limits, || Level::TOP).unwrap();
        assert!(pointer_stack.is_claimed(5));
        assert_ne!(site(&pointer_stack, 5, false).pointer_identity(), outer.pointer_identity());
        pointer_stack.leave_site(surroundings);
        assert!(!pointer_stack.is_claimed(5));
    }

    #[test]
    fn only_an_object_without_an_id_differs_between_copies_and_it_does_so_in_every_pass() {
        let mut pointer_stack = PointerStack::new();
        let in_copy = |pointer_stack: &mut PointerStack, reference_at, has_id| {
            let outer = pointer_stack.enter_copy(&Id::Number(1), 0, reference_at).unwrap();
            let identity = site(pointer_stack, 5, has_id).identity();
            pointer_stack.leave_copy(outer);
            identity
        };
        assert_eq!(in_copy(&mut pointer_stack, 10, true), in_copy(&mut pointer_stack, 20, true));
        let second = in_copy(&mut pointer_stack, 20, false);
        assert_ne!(in_copy(&mut pointer_stack, 10, false), second);
        pointer_stack.restart(false);
        assert_eq!(in_copy(&mut pointer_stack, 20, false), second);
    }

    #[test]
    fn a_copy_that_contains_itself_is_refused() {
        let mut pointer_stack = PointerStack::new();
        pointer_stack.enter_copy(&Id::Number(1), 0, 10).unwrap();
        assert_eq!(pointer_stack.enter_copy(&Id::Number(1), 0, 10).err().unwrap().kind(), ErrorKind::ImpossibleCycle);
    }

    #[test]
    fn copies_count_against_their_limit_only_once() {
        let limits = Limits { copied_bytes: 10, ..Settings::new().limits };
        let original = Entry::unmarked(0, 100);
        let mut pointer_stack = PointerStack::new();
        pointer_stack.count_copy(original, 100, &limits).unwrap();
        assert_eq!(pointer_stack.count_copy(original, 100, &limits).unwrap_err().kind(), ErrorKind::Limit);
        pointer_stack.restart(true);
        assert!((0..3).all(|_| pointer_stack.count_copy(original, 100, &limits).is_ok()));
    }
}
