//! Depth-first output without recursion.
//!
//! Under a lock, or deep in a chain, a pointer's target is not written at once. The pointer leaves
//! a hole, the enclosing object is finished and unlocked, and the holes are then filled in order.
//! So no lock is ever awaited while another object's is held, and depth costs no stack.

use std::mem;

use super::writer::{Pending, Stage, Writer};
use crate::error::Result;
use crate::json::Place;

struct Hole {
    /// `None` once it is filled and only the text after it still waits.
    object: Option<u32>,
    pending: Pending,
    place: Place,
    pointer_depth: usize,
    /// While open, its offset in the buffer. While waiting, the length of the text after it.
    extent: usize,
}

#[derive(Default)]
pub(super) struct Holes {
    /// The holes in the buffer, in order.
    open: Vec<Hole>,
    /// The holes cut out of the buffer, the next one last.
    waiting: Vec<Hole>,
    /// The text after each waiting hole, the next one's last.
    tails: String,
    locks: usize,
    filling: bool,
}

impl Holes {
    pub(super) fn any_open(&self) -> bool {
        !self.open.is_empty()
    }

    pub(super) fn is_deferring(&self) -> bool {
        self.locks > 0 || self.filling
    }

    /// Moves the open holes, and all of `text` after the first, to the waiting list.
    fn cut_from(&mut self, text: &mut String) {
        while let Some(hole) = self.open.pop() {
            self.tails.push_str(&text[hole.extent..]);
            let extent = text.len() - hole.extent;
            text.truncate(hole.extent);
            self.waiting.push(Hole { extent, ..hole });
        }
    }
}

impl Writer<'_> {
    /// Runs `write`, which takes a lock and gives it back, and then writes the targets it met.
    pub(crate) fn locked(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.holes.locks += 1;
        write(self)?;
        self.holes.locks -= 1;
        self.fill_holes()
    }

    /// Whether to wait for a lock. A diagnosis only looks for an error that has happened already.
    pub(crate) fn is_patient(&self) -> bool {
        self.stage != Stage::Diagnosis
    }

    pub(super) fn leave_hole(&mut self, object: u32) -> Result<()> {
        self.holes.open.push(Hole {
            object: Some(object),
            pending: mem::take(&mut self.next),
            place: self.out.place,
            pointer_depth: self.pointer_depth,
            extent: self.out.len(),
        });
        self.fill_holes()
    }

    #[inline]
    fn fill_holes(&mut self) -> Result<()> {
        if self.holes.is_deferring() || !self.holes.any_open() { Ok(()) } else { self.fill_all() }
    }

    fn fill_all(&mut self) -> Result<()> {
        let resume = (self.out.place, self.pointer_depth);
        self.holes.filling = true;
        self.holes.cut_from(self.out.text());
        while let Some(mut hole) = self.holes.waiting.pop() {
            if let Some(object) = hole.object.take() {
                (self.next, self.out.place, self.pointer_depth) = (hole.pending, hole.place, hole.pointer_depth);
                self.place(object)?;
            }
            if self.holes.any_open() {
                self.holes.waiting.push(hole);
                self.holes.cut_from(self.out.text());
            } else {
                let tail = self.holes.tails.len() - hole.extent;
                self.out.raw(&self.holes.tails[tail..]);
                self.holes.tails.truncate(tail);
            }
            self.spill_if_full()?;
        }
        self.holes.filling = false;
        (self.out.place, self.pointer_depth) = resume;
        Ok(())
    }
}
