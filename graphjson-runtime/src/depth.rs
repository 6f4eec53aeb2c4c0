//! Keeps recursion within the nesting limit and on the stack.

pub(crate) const DEFAULT_NESTING: usize = 4096;
/// The stack is looked at once in this many levels.
const STRIDE: usize = 8;

/// Pointers nested in pointers may take this much stack. Beyond it they wait on the heap, if they can.
const BUDGET: usize = if CAN_GROW { 4 << 20 } else { 64 << 10 };

/// A cell waits sooner, which leaves room for the immutable objects in it. For those, waiting takes further passes.
const BUDGET_OF_CELLS: usize = BUDGET / 4 * 3;

/// A WebAssembly engine keeps a stack of its own, which a module can neither measure nor replace.
const CAN_GROW: bool = !cfg!(target_family = "wasm");
pub(crate) const DEFAULT_STACK: usize = if CAN_GROW { 1 << 30 } else { 512 << 10 };
/// What a level is taken to cost on that stack. V8 has room for about a thousand.
const UNSEEN_PER_LEVEL: usize = if CAN_GROW { 0 } else { 1 << 10 };
const NEW_SEGMENT: usize = 16 << 20;

#[derive(Clone, Copy)]
pub(crate) struct Depth {
    level: usize,
    /// The level at which owned nesting since the last pointer reaches its limit.
    ceiling: usize,
    /// The address at which the stack would have begun, were it all one piece.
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

    /// Goes one level down. On false, the caller checks the limits and goes on through [`Self::with_stack`].
    #[inline]
    pub(crate) fn enter(&mut self) -> bool {
        self.level += 1;
        self.level <= self.ceiling && !self.level.is_multiple_of(STRIDE)
    }

    #[inline]
    pub(crate) fn leave(&mut self) {
        self.level -= 1;
    }

    /// Passes a pointer, below which owned nesting starts again. Returns as [`Self::enter`] does.
    #[inline]
    pub(crate) fn enter_pointer(&mut self, limit: usize) -> bool {
        self.ceiling = limit.saturating_add(self.level + 1);
        self.enter()
    }

    /// Whether a pointer's target is to wait, if it can.
    #[inline]
    pub(crate) fn is_too_deep_for(self, is_cell: impl FnOnce() -> bool) -> bool {
        self.stack_used() > BUDGET_OF_CELLS && (self.is_over_budget() || is_cell())
    }

    /// Whether there is enough of this stack segment left until the next look.
    pub(crate) fn has_room(self) -> bool {
        // Deep down, leave room to drop a finished value of the greatest nesting after an error.
        has_room(if self.level > 64 { 1 << 20 } else { 1 << 17 })
    }

    pub(crate) fn is_too_deep(self) -> bool {
        self.level > self.ceiling
    }

    /// The bytes of stack in use since this was made.
    #[inline]
    pub(crate) fn stack_used(self) -> usize {
        let measured = self.origin.wrapping_sub(stack_address()).cast_signed().max(0).cast_unsigned();
        measured.max(self.level * UNSEEN_PER_LEVEL)
    }

    #[inline]
    pub(crate) fn is_over_budget(self) -> bool {
        self.stack_used() > BUDGET
    }

    /// Runs `work` on a new stack segment if little of this one is left. `depth` leads to its depth.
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

/// Guards recursion that nothing counts.
pub(crate) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    if has_room(1 << 17) { work() } else { on_new_segment(work) }
}

fn has_room(bytes: usize) -> bool {
    !CAN_GROW || stacker::remaining_stack().is_some_and(|left| left >= bytes)
}

fn on_new_segment<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(NEW_SEGMENT, work)
}
