//! What the writer has worked out about types. Each answer holds for all passes of one write.

use rustc_hash::FxHashMap;

use crate::describe::{Shape, Variants};

const REMEMBERED_SHAPES: usize = 8;

#[derive(Default)]
pub(super) struct Caches {
    /// The addresses of some structs whose keys need no checks in this dialect. A collision only costs a check.
    plain_shapes: [usize; REMEMBERED_SHAPES],
    /// Whether a variant can never be read as another, by the address of its enum's fields and its index.
    unambiguous_variants: FxHashMap<(usize, usize), bool>,
}

fn address(shape: &Shape) -> usize {
    std::ptr::from_ref(shape).addr()
}

fn slot(shape: &Shape) -> usize {
    address(shape) / size_of::<Shape>() % REMEMBERED_SHAPES
}

impl Caches {
    #[inline]
    pub(super) fn is_plain(&self, shape: &Shape) -> bool {
        self.plain_shapes[slot(shape)] == address(shape)
    }

    pub(super) fn note_plain(&mut self, shape: &Shape) {
        self.plain_shapes[slot(shape)] = address(shape);
    }

    /// `decide` is called once for each variant.
    pub(super) fn is_unambiguous(&mut self, variants: Variants, index: usize, decide: impl FnOnce() -> bool) -> bool {
        *self.unambiguous_variants.entry((variants.fields.as_ptr().addr(), index)).or_insert_with(decide)
    }
}
