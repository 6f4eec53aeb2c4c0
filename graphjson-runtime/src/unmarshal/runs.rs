//! Reads a list's references several at a time.
//!
//! Each reference costs three dependent cache misses: its slot, its stored pointer, and its count.
//! Taking each step for a whole run, in a loop of its own, lets the processor wait for them together.

use super::objects::{Slot, State};
use super::reader::{Pass, Reader};
use crate::error::Result;
use crate::pointer::Pointer;
use crate::wire::compact_reference;

const LONGEST_RUN: usize = 16;

impl Reader<'_> {
    /// Reads the next elements, as far as they refer to objects that exist and are of the type `P`.
    /// Returns whether there were any.
    #[inline]
    pub(crate) fn known_references<P: Pointer>(&mut self, pointers: &mut Vec<P>) -> Result<bool> {
        let may_be_run = self.standard && self.pass == Pass::Stream && self.cursor.rest().starts_with(b"{\"@r");
        if may_be_run { self.take_run(pointers) } else { Ok(false) }
    }

    #[inline(never)]
    fn take_run<P: Pointer>(&mut self, pointers: &mut Vec<P>) -> Result<bool> {
        let mut run = [(Slot::default(), 0); LONGEST_RUN];
        let length = self.run_of_references(&mut run);
        let Some(store) = run[..length].first().and_then(|(slot, _)| self.typed::<P>(slot.place())) else {
            return Ok(false);
        };
        pointers.extend(run[..length].iter().map(|(slot, _)| store.built[slot.index as usize].clone()));
        self.cursor.at = run[length - 1].1;
        if run[..length].iter().any(|(slot, _)| slot.state != State::Settled) {
            self.doubt()?;
        }
        Ok(true)
    }

    /// Fills `run` with slots of one pool, and the offsets at which their references end.
    fn run_of_references(&self, run: &mut [(Slot, usize); LONGEST_RUN]) -> usize {
        let (text, mut at, mut ids, mut count) = (self.cursor.text.as_bytes(), self.cursor.at, [0; LONGEST_RUN], 0);
        while count < LONGEST_RUN
            && let Some((id, length)) = text.get(at..).and_then(compact_reference)
        {
            (ids[count], run[count].1) = (id as usize, at + length);
            (at, count) = (at + length + 1, count + 1);
            if text.get(at - 1) != Some(&b',') {
                break;
            }
        }
        for (&id, (slot, _)) in ids[..count].iter().zip(&mut *run) {
            *slot = self.objects.slots.get(id).copied().unwrap_or_default();
        }
        let exists = |slot: Slot| matches!(slot.state, State::Waiting | State::Doubtful | State::Settled);
        run[..count].iter().take_while(|(slot, _)| exists(*slot) && slot.pool == run[0].0.pool).count()
    }
}
