//! What lies between the object that is being built and a pointer inside it.
//!
//! In `Node { next: RefCell<Rc<Node>> }`, the pointer `next` is read in the scope `CELL`. That tells the resolver
//! that a placeholder will do for now, because the cell can be filled again later.

bitflags::bitflags! {
    /// The scope starts empty again inside each pointer's target.
    #[derive(Clone, Copy, Default, PartialEq)]
    pub(crate) struct Scope: u16 {
        /// Inside a cell, whose content can be replaced once the object exists.
        const CELL = 1;
        /// Inside a value whose cells cannot be reached afterwards. Those cells do not count as `CELL`.
        const SEALED = 1 << 1;
        /// User code, such as a conversion or a `Hash` impl, is going to look through the pointers.
        const INSPECTED = 1 << 2;
        /// Inside a hand-written impl or a `with` module, whose value cannot be taken apart.
        const OPAQUE = 1 << 3;
        /// A walk of the finished graph cannot find the values here, so validating them takes another read.
        const HIDDEN = 1 << 4;
        /// Inside a conversion. Only its result shows whether a pointer ends up in a cell.
        const CONVERTED = 1 << 5;
        /// Inside a key that follows a key with a dead `Weak`. Each further dead `Weak` needs an address of its own.
        const DISTINCT_DEAD_WEAKS = 1 << 6;
        /// The inspecting code is outside any cell, so it cannot be run again.
        const INSPECTED_ONCE = 1 << 7;
        /// The object's cells are going to be filled again. Only the planner sets this.
        const PROVISIONAL = 1 << 8;
        /// With `PROVISIONAL`: no user code looks at the cells before they are filled again.
        const UNOBSERVED = 1 << 9;
        /// The object is a shallow copy, which must not point into the graph.
        const SHALLOW_COPY = 1 << 10;
    }
}

impl Scope {
    /// This scope if `condition` holds, and otherwise the empty one.
    #[inline]
    pub(crate) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::empty() }
    }

    /// The scope after going from `self` into `more`.
    #[inline]
    pub(super) fn entering(self, mut more: Self) -> Self {
        if more.contains(Self::INSPECTED) && !self.contains(Self::CELL) {
            more |= Self::INSPECTED_ONCE;
        }
        // A cell's content is replaced as a whole, and a sealed value never is. Inner cells change neither.
        if self.intersects(Self::CELL | Self::SEALED) {
            more -= Self::CELL | Self::CONVERTED;
        }
        self | more
    }
}
