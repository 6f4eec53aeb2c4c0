//! Keeps recursion within the nesting limit, and keeps it from overflowing the stack.
//!
//! Reading and writing recurse through user types, and a document or a graph can be arbitrarily deep. A fixed limit on
//! levels is not enough: a linked list of a million `Rc`s is valid, and the size of a level's frames is unknown. So
//! [`Depth`] supports three separate defences:
//!
//! 1. **The nesting limit** counts the levels since the last pointer. Beyond it, the caller fails.
//! 2. **The budget** is a number of bytes of stack. Beyond it, the caller defers a pointer's target if it can, and
//!    comes back to the target when the stack has unwound.
//! 3. **New segments** are allocated when the stack is nearly full, so the size of the thread's stack does not matter.
//!
//! For example, with a limit of 100, `ceiling` starts at 100. A pointer at level 30 puts its target at level 31 and
//! raises `ceiling` to 131. `enter` returns false at levels 32, 40, 48 and so on, where the caller checks the stack,
//! and at level 132, where the caller finds that the value is too deep.
//!
//! # Invariants
//!
//! - Each `enter` is undone by `leave`, or by restoring an earlier copy of the `Depth`. Only a copy undoes
//!   `enter_pointer`, which also changes `ceiling`.
//! - The stack is checked at least once in [`STRIDE`] levels, so that many levels must fit in the reserve.
//! - `origin` minus the current stack address is the stack in use, over all segments. The stack is assumed to grow
//!   downwards.

pub(crate) const DEFAULT_NESTING: usize = 4096;
/// The stack is checked once in this many levels.
const STRIDE: usize = 8;

/// How many bytes of stack nested pointers may use before their targets are deferred.
const BUDGET: usize = if CAN_GROW { 4 << 20 } else { 64 << 10 };

/// A cell is deferred sooner. That leaves stack for the immutable objects inside it, which take extra passes to defer.
const BUDGET_OF_CELLS: usize = BUDGET / 4 * 3;

/// A WebAssembly engine keeps a stack of its own, which a module can neither measure nor replace.
const CAN_GROW: bool = !cfg!(target_family = "wasm");
/// The default of `Options::max_stack_bytes`.
pub(crate) const DEFAULT_STACK: usize = if CAN_GROW { 1 << 30 } else { 512 << 10 };
/// The bytes that one level is assumed to use of a WebAssembly engine's own stack. V8 has room for about 1,000 levels.
const UNSEEN_PER_LEVEL: usize = if CAN_GROW { 0 } else { 1 << 10 };
const NEW_SEGMENT: usize = 16 << 20;

/// A new segment is started when fewer bytes than this are left.
const RESERVE: usize = 128 << 10;
/// The reserve beyond [`DEEP_LEVEL`]. It leaves room to drop a deeply nested value after an error.
const DEEP_RESERVE: usize = 1 << 20;
const DEEP_LEVEL: usize = 64;

#[derive(Clone, Copy)]
pub(crate) struct Depth {
    level: usize,
    /// The deepest level allowed: the level of the last pointer's target, plus the nesting limit.
    ceiling: usize,
    /// The address at which the stack would have begun if all its segments were one piece.
    origin: usize,
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

impl Depth {
    pub(crate) fn new(limit: usize) -> Self {
        Self { level: 0, ceiling: limit, origin: stack_address() }
    }

    /// Goes one level down. Returns true if the caller can simply go on. On false, the caller must check the limits and
    /// continue through [`Self::with_stack`].
    #[inline]
    pub(crate) fn enter(&mut self) -> bool {
        self.level += 1;
        self.level <= self.ceiling && !self.level.is_multiple_of(STRIDE)
    }

    #[inline]
    pub(crate) fn leave(&mut self) {
        self.level -= 1;
    }

    /// Goes down to a pointer's target, where the count of nesting starts again. Returns what [`Self::enter`] does.
    #[inline]
    pub(crate) fn enter_pointer(&mut self, limit: usize) -> bool {
        self.ceiling = limit.saturating_add(self.level + 1);
        self.enter()
    }

    /// Whether a pointer's target should be deferred. `is_cell` tells whether the target is a cell.
    #[inline]
    pub(crate) fn is_too_deep_for(self, is_cell: impl FnOnce() -> bool) -> bool {
        self.stack_used() > BUDGET_OF_CELLS && (self.is_over_budget() || is_cell())
    }

    /// Whether this stack segment has enough room left to last until the next check.
    pub(crate) fn has_room(self) -> bool {
        has_room(if self.level > DEEP_LEVEL { DEEP_RESERVE } else { RESERVE })
    }

    /// Whether the nesting limit is exceeded.
    pub(crate) fn is_too_deep(self) -> bool {
        self.level > self.ceiling
    }

    /// The bytes of stack used since [`Self::new`].
    #[inline]
    pub(crate) fn stack_used(self) -> usize {
        let measured = self.origin.wrapping_sub(stack_address()).cast_signed().max(0).cast_unsigned();
        measured.max(self.level * UNSEEN_PER_LEVEL)
    }

    #[inline]
    pub(crate) fn is_over_budget(self) -> bool {
        self.stack_used() > BUDGET
    }

    /// Runs `work`, on a new stack segment if this one is nearly full. `depth` finds the `Depth` inside `state`.
    pub(crate) fn with_stack<S, T>(
        state: &mut S,
        depth: impl Fn(&mut S) -> &mut Self,
        work: impl FnOnce(&mut S) -> T,
    ) -> T {
        let outer = *depth(state);
        if outer.has_room() {
            return work(state);
        }
        let used = outer.stack_used();
        let result = on_new_segment(|| {
            depth(state).origin = stack_address().wrapping_add(used);
            work(state)
        });
        depth(state).origin = outer.origin;
        result
    }
}

/// Runs `work`, on a new stack segment if this one is nearly full. This is for recursion that has no [`Depth`].
pub(crate) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    if has_room(RESERVE) { work() } else { on_new_segment(work) }
}

fn has_room(bytes: usize) -> bool {
    !CAN_GROW || stacker::remaining_stack().is_some_and(|left| left >= bytes)
}

fn on_new_segment<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(NEW_SEGMENT, work)
}
