//! Keeps recursion within the nesting limit and on the stack.

pub(crate) const DEFAULT_NESTING: usize = 4096;
/// The stack is looked at once in this many levels.
const STRIDE: usize = 8;
const NEW_SEGMENT: usize = 16 << 20;

#[derive(Clone, Copy)]
pub(crate) struct Depth {
    level: usize,
    /// The level at which owned nesting since the last pointer reaches its limit.
    ceiling: usize,
}

impl Depth {
    pub(crate) fn new(limit: usize) -> Self {
        Self { level: 0, ceiling: limit }
    }

    /// Goes one level down. On false, the caller checks [`Self::is_too_deep`] and goes on through
    /// [`Self::with_stack`].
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

    pub(crate) fn is_too_deep(self) -> bool {
        self.level > self.ceiling
    }

    /// Runs `work` on a new stack segment if little of this one is left.
    pub(crate) fn with_stack<T>(self, work: impl FnOnce() -> T) -> T {
        // Deep down, leave room to drop a finished value of the greatest nesting after an error.
        let reserve = if self.level > 64 { 1 << 20 } else { 1 << 17 };
        stacker::maybe_grow(reserve, NEW_SEGMENT, work)
    }
}

/// Guards recursion that nothing counts.
pub(crate) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    Depth::new(0).with_stack(work)
}
