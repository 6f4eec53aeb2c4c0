//! Places in the text whose content is written later.
//!
//! The text after a gap is cut out and waits, so each gap is filled at the end of the text, and
//! nothing is ever moved twice.

use super::text::Sink;
use crate::json::Place;

struct Gap<T> {
    /// `None` once it is filled and only the text after it still waits.
    content: Option<T>,
    place: Place,
    /// While open, its offset in the text. While waiting, the length of the text after it.
    extent: usize,
}

/// `T` says what belongs in a gap.
pub(crate) struct Gaps<T> {
    /// The gaps in the text, in order.
    open: Vec<Gap<T>>,
    /// The gaps cut out of the text, the next one last.
    waiting: Vec<Gap<T>>,
    /// The text after each waiting gap, the next one's last.
    tails: String,
    /// Where the text goes on once all are filled.
    end: Option<Place>,
}

impl<T> Gaps<T> {
    pub(crate) fn new() -> Self {
        Self { open: Vec::new(), waiting: Vec::new(), tails: String::new(), end: None }
    }

    #[inline]
    pub(crate) fn any_open(&self) -> bool {
        !self.open.is_empty()
    }

    #[inline]
    pub(crate) fn is_filling(&self) -> bool {
        self.end.is_some()
    }

    pub(crate) fn leave(&mut self, sink: &Sink<'_>, content: T) {
        self.open.push(Gap { content: Some(content), place: sink.out.place, extent: sink.len() });
    }

    /// Takes one step: to the next gap, whose content the caller writes, or past the text after one.
    /// The filling has ended when [`Self::is_filling`] is false.
    pub(crate) fn advance(&mut self, sink: &mut Sink<'_>) -> Option<T> {
        self.end.get_or_insert(sink.out.place);
        if self.any_open() {
            self.cut_from(sink.out.text());
        }
        let Some(gap) = self.waiting.last_mut() else {
            sink.out.place = self.end.take().unwrap_or(sink.out.place);
            return None;
        };
        if gap.content.is_some() {
            sink.out.place = gap.place;
            return gap.content.take();
        }
        let tail = self.tails.len() - gap.extent;
        sink.out.raw(&self.tails[tail..]);
        self.tails.truncate(tail);
        self.waiting.pop();
        None
    }

    /// Moves the open gaps, and all of `text` after the first, to the waiting list.
    fn cut_from(&mut self, text: &mut String) {
        while let Some(gap) = self.open.pop() {
            self.tails.push_str(&text[gap.extent..]);
            let extent = text.len() - gap.extent;
            text.truncate(gap.extent);
            self.waiting.push(Gap { extent, ..gap });
        }
    }
}
