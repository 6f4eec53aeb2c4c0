//! Remembers some of the structs whose fields need no care in this dialect.

use crate::describe::Shape;

#[derive(Default)]
pub(super) struct PlainShapes([usize; 8]);

impl PlainShapes {
    fn slot(&mut self, shape: &Shape) -> (&mut usize, usize) {
        let address = std::ptr::from_ref(shape).addr();
        (&mut self.0[address / size_of::<Shape>() % 8], address)
    }

    #[inline]
    pub(super) fn has(&mut self, shape: &Shape) -> bool {
        let (slot, address) = self.slot(shape);
        *slot == address
    }

    pub(super) fn add(&mut self, shape: &Shape) {
        let (slot, address) = self.slot(shape);
        *slot = address;
    }
}
