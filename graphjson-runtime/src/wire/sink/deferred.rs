//! Places in the text whose content is written later.
//!
//! The text after a gap is cut out and waits, so each gap is filled at the end of the text, and
//! nothing is ever moved twice.

use super::text::Sink;
use crate::json::EmitterState;

struct DeferredWrite<T> {
    /// `None` once it is filled and only the text after it still waits.
    content: Option<T>,
    state: EmitterState,
    /// While open, its offset in the text. While waiting, the length of the text after it.
    extent: usize,
}

/// `T` says what belongs in a gap.
pub(crate) struct DeferredWrites<T> {
    /// The gaps in the text, in order.
    open: Vec<DeferredWrite<T>>,
    /// The gaps cut out of the text, the next one last.
    waiting: Vec<DeferredWrite<T>>,
    /// The text after each waiting gap, the next one's last.
    tails: String,
    /// Where the text goes on once all are filled.
    end: Option<EmitterState>,
}

impl<T> DeferredWrites<T> {
    pub(crate) fn new() -> Self {
        Self { open: Vec::new(), waiting: Vec::new(), tails: String::new(), end: None }
    }

    #[inline]
    pub(crate) fn has_new(&self) -> bool {
        !self.open.is_empty()
    }

    #[inline]
    pub(crate) fn is_draining(&self) -> bool {
        self.end.is_some()
    }

    pub(crate) fn leave(&mut self, sink: &Sink<'_>, content: T) {
        self.open.push(DeferredWrite { content: Some(content), state: sink.out.state, extent: sink.len() });
    }

    /// Takes one step: to the next gap, whose content the caller writes, or past the text after one.
    /// The filling has ended when [`Self::is_draining`] is false.
    pub(crate) fn advance(&mut self, sink: &mut Sink<'_>) -> Option<T> {
        self.end.get_or_insert(sink.out.state);
        if self.has_new() {
            self.cut_from(sink.out.text());
        }
        let Some(write) = self.waiting.last_mut() else {
            sink.out.state = self.end.take().unwrap_or(sink.out.state);
            return None;
        };
        if write.content.is_some() {
            sink.out.state = write.state;
            return write.content.take();
        }
        let tail = self.tails.len() - write.extent;
        sink.out.raw(&self.tails[tail..]);
        self.tails.truncate(tail);
        self.waiting.pop();
        None
    }

    /// Moves the open gaps, and all of `text` after the first, to the waiting list.
    fn cut_from(&mut self, text: &mut String) {
        while let Some(write) = self.open.pop() {
            self.tails.push_str(&text[write.extent..]);
            let extent = text.len() - write.extent;
            text.truncate(write.extent);
            self.waiting.push(DeferredWrite { extent, ..write });
        }
    }
}
