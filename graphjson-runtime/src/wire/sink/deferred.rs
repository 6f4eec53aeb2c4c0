//! Places in the text whose content is written later.
//!
//! The writer cannot always write a pointer's target at once. Recursing down a chain of a million objects would
//! overflow the stack, and taking a second lock while one is held could deadlock. So it *defers* the write: it notes
//! the place, finishes the enclosing object, and comes back.
//!
//! Inserting text at the noted place would move all that follows, again and again, which is quadratic for a chain. So
//! the text after the place, its *tail*, is cut out and kept on a stack. Every deferred write then happens at the end
//! of the text. Here `_` marks the place of a deferred write:
//!
//! | Step | Text | Tails, the next one last |
//! | --- | --- | --- |
//! | A is written, and B is deferred | `{"next":_,"a":1}` | |
//! | the tail is cut, and B is written with C deferred | `{"next":{"next":_,"b":2}` | `,"a":1}` |
//! | the tail is cut, and C is written | `{"next":{"next":{}` | `,"a":1}` `,"b":2}` |
//! | the tails are put back | `{"next":{"next":{},"b":2},"a":1}` | |
//!
//! Invariants:
//!
//! - The text is the same as recursion would have written.
//! - Until its tail is cut, a deferred write is an offset into the text. So the sink must not flush in that time.
//! - Each tail is cut once and put back once, so the time is linear.

use super::text::Sink;
use crate::json::EmitterState;

/// A deferred write whose tail is still part of the text.
struct New<T> {
    content: T,
    state: EmitterState,
    offset: usize,
}

/// A deferred write whose tail has been cut out.
struct Waiting<T> {
    /// `None` once the content has been handed out, and only the tail remains.
    content: Option<T>,
    state: EmitterState,
    tail_length: usize,
}

/// `T` says what is to be written.
pub(crate) struct DeferredWrites<T> {
    /// In the order of the text.
    new: Vec<New<T>>,
    /// A stack: the next one is last.
    waiting: Vec<Waiting<T>>,
    tails: String,
    /// While the writes are being drained: the emitter's state at the end of the outermost tail.
    end_state: Option<EmitterState>,
}

impl<T> DeferredWrites<T> {
    pub(crate) fn new() -> Self {
        Self { new: Vec::new(), waiting: Vec::new(), tails: String::new(), end_state: None }
    }

    /// Whether some deferred write still has its place in the text.
    #[inline]
    pub(crate) fn has_new(&self) -> bool {
        !self.new.is_empty()
    }

    /// Whether [`Self::advance`] has begun and has more steps to take.
    #[inline]
    pub(crate) fn is_draining(&self) -> bool {
        self.end_state.is_some()
    }

    /// Defers `content`, which belongs at the current end of the text.
    pub(crate) fn defer(&mut self, sink: &Sink<'_>, content: T) {
        debug_assert!(self.new.last().is_none_or(|last| last.offset <= sink.len()));
        self.new.push(New { content, state: sink.out.state, offset: sink.len() });
    }

    /// Takes one step. It returns the content that the caller has to write now, or `None` if it has only put a tail
    /// back or found nothing left. Call it until [`Self::is_draining`] is false.
    pub(crate) fn advance(&mut self, sink: &mut Sink<'_>) -> Option<T> {
        let end_state = *self.end_state.get_or_insert(sink.out.state);
        if self.has_new() {
            self.cut_tails(sink.out.text());
        }
        let Some(next) = self.waiting.last_mut() else {
            debug_assert!(self.tails.is_empty(), "every tail has been put back");
            sink.out.state = end_state;
            self.end_state = None;
            return None;
        };
        if next.content.is_some() {
            sink.out.state = next.state;
            return next.content.take();
        }

        let tail_start = self.tails.len() - next.tail_length;
        sink.out.raw(&self.tails[tail_start..]);
        self.tails.truncate(tail_start);
        self.waiting.pop();
        None
    }

    /// Cuts `text` off at the first new write, and moves all new writes to the stack.
    fn cut_tails(&mut self, text: &mut String) {
        while let Some(New { content, state, offset }) = self.new.pop() {
            self.tails.push_str(&text[offset..]);
            self.waiting.push(Waiting { content: Some(content), state, tail_length: text.len() - offset });
            text.truncate(offset);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wire::Settings;

    #[test]
    fn nested_writes_land_where_recursion_would_put_them() {
        let settings = Settings::new();
        let mut sink = Sink::new(&settings, false, None);
        let mut deferred = DeferredWrites::new();
        // Each object below 4 has two children, as in a binary heap.
        let write = |sink: &mut Sink<'_>, deferred: &mut DeferredWrites<u32>, object: u32| {
            sink.literal(&format!("({object}"));
            if object < 4 {
                deferred.defer(sink, 2 * object);
                sink.literal(" ");
                deferred.defer(sink, 2 * object + 1);
            }
            sink.literal(")");
        };

        write(&mut sink, &mut deferred, 1);
        while deferred.has_new() || deferred.is_draining() {
            if let Some(object) = deferred.advance(&mut sink) {
                write(&mut sink, &mut deferred, object);
            }
        }
        assert_eq!(sink.finish().unwrap(), "(1(2(4) (5)) (3(6) (7)))");
    }
}
