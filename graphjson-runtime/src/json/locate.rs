//! Turns a byte offset into a line and column, a path, or the object around it.
//!
//! Each of these takes a pass over the text, so that the reader does not have to track them as it goes.

use super::cursor::Cursor;
use super::events::{Event, Events};
use crate::error::{Result, Segment};

/// Finds the lines and columns of several offsets in one pass. The offsets must be asked for in increasing order.
pub(crate) struct Lines<'a> {
    text: &'a [u8],
    at: usize,
    position: (usize, usize),
}

impl<'a> Lines<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), at: 0, position: (1, 1) }
    }

    /// The line and the column in characters, both from 1.
    pub(crate) fn position(&mut self, offset: usize) -> (usize, usize) {
        let (line, column) = &mut self.position;
        while self.at < offset.min(self.text.len()) {
            match self.text[self.at..] {
                // The `\r` of `\r\n` and the continuation bytes of a character take no column.
                [b'\r', b'\n', ..] | [0x80..0xC0, ..] => {}
                [b'\n' | b'\r', ..] => {
                    *line += 1;
                    *column = 1;
                }
                _ => *column += 1,
            }
            self.at += 1;
        }
        self.position
    }
}

/// A path is cut at this length. No graph within the limits nests deeper, and a longer path would take more memory than
/// the document.
const DEEPEST_PATH: usize = 1 << 22;

/// How far the search has got in one open container.
#[derive(Clone, Copy)]
enum Step {
    BeforeMembers,
    Member { key_at: usize },
    Elements { begun: usize },
}

/// The keys and indices from the value at `cursor` down to the one that begins at, holds, or ends
/// at `offset`. A syntax error ends the search where it is.
pub(crate) fn segments_to(cursor: Cursor<'_>, offset: usize) -> Vec<Segment> {
    let mut events = Events::new(cursor);
    let mut steps = Vec::new();
    while let Ok(Some(event)) = events.next() {
        let closes = matches!(event, Event::CloseObject | Event::CloseArray);
        if events.start + usize::from(closes) > offset || steps.len() >= DEEPEST_PATH {
            break;
        }
        match (&event, steps.last_mut()) {
            _ if closes => {
                steps.pop();
            }
            (Event::Key(_), Some(step)) => *step = Step::Member { key_at: events.start },
            (_, Some(Step::Elements { begun })) => *begun += 1,
            _ => {}
        }
        match event {
            _ if events.start == offset => break,
            Event::OpenObject => steps.push(Step::BeforeMembers),
            Event::OpenArray => steps.push(Step::Elements { begun: 0 }),
            _ => {}
        }
    }
    let segment = |step| match step {
        Step::BeforeMembers => None,
        Step::Member { key_at } => cursor.moved_to(key_at).string().ok().map(|key| Segment::key(&key)),
        Step::Elements { begun } => begun.checked_sub(1).map(Segment::Index),
    };
    steps.into_iter().filter_map(segment).collect()
}

/// Finds the innermost object around each of some offsets, in one pass over the text.
pub(crate) struct EnclosingObjects<'a> {
    events: Events<'a>,
    open: Vec<usize>,
}

impl<'a> EnclosingObjects<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { events: Events::new(Cursor::new(text)), open: Vec::new() }
    }

    /// The offset at which the object around `offset` begins. `offset` must lie between two members, and not before the
    /// offset of the previous call.
    pub(crate) fn around(&mut self, offset: usize) -> Result<usize> {
        while self.events.cursor.at < offset {
            match self.events.next()? {
                Some(Event::OpenObject) => self.open.push(self.events.start),
                Some(Event::CloseObject) => {
                    self.open.pop();
                }
                Some(_) => {}
                None => break,
            }
        }
        Ok(self.open.last().copied().unwrap_or(0))
    }
}
