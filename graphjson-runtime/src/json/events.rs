//! A pull parser for one JSON value. It checks the syntax, and does not recurse, so any depth is safe.

use std::borrow::Cow;

use super::cursor::Cursor;
use super::number::Decimal;
use crate::error::Result;

pub(crate) enum Event<'a> {
    OpenObject,
    OpenArray,
    CloseObject,
    CloseArray,
    Key(Cow<'a, str>),
    Null,
    Boolean(bool),
    Number(Decimal<'a>),
    String(Cow<'a, str>),
}

/// What comes next. Where an item is expected, the container may close instead.
#[derive(Clone, Copy, PartialEq)]
enum Expecting {
    Value,
    FirstItem,
    LaterItem,
}

pub(crate) struct Events<'a> {
    pub(crate) cursor: Cursor<'a>,
    /// The offset at which the latest event began.
    pub(crate) start: usize,
    /// For each open container, whether it is an object.
    open: Vec<bool>,
    expecting: Expecting,
}

impl<'a> Events<'a> {
    pub(crate) fn new(cursor: Cursor<'a>) -> Self {
        Self { cursor, start: cursor.at, open: Vec::new(), expecting: Expecting::Value }
    }

    /// How many containers are open.
    pub(crate) fn depth(&self) -> usize {
        self.open.len()
    }

    /// The next event, or `None` after the value's end.
    #[inline(always)]
    pub(crate) fn next(&mut self) -> Result<Option<Event<'a>>> {
        if self.expecting != Expecting::Value {
            let first = self.expecting == Expecting::FirstItem;
            match self.open.last() {
                None => return Ok(None),
                Some(true) if self.cursor.next_member(first)? => {
                    self.start = self.cursor.at;
                    self.expecting = Expecting::Value;
                    return Ok(Some(Event::Key(self.cursor.key()?)));
                }
                Some(false) if self.cursor.next_element(first)? => {}
                Some(&object) => {
                    self.start = self.cursor.at - 1;
                    self.leave(self.cursor.at);
                    return Ok(Some(if object { Event::CloseObject } else { Event::CloseArray }));
                }
            }
        }
        self.value().map(Some)
    }

    /// Reads the value that is next, such as the one after a key. For a container, it reads only the opening bracket.
    #[inline(always)]
    pub(crate) fn value(&mut self) -> Result<Event<'a>> {
        self.start = self.cursor.token_start();
        self.expecting = Expecting::LaterItem;
        Ok(match self.cursor.byte() {
            b'"' => Event::String(self.cursor.string()?),
            b'-' | b'0'..=b'9' => match self.cursor.number()? {
                // The input ends inside a container, so the number may have lost digits. Do not return it.
                _ if self.cursor.rest().is_empty() && !self.open.is_empty() => {
                    return Err(self.cursor.syntax_error("`,`"));
                }
                number => Event::Number(number),
            },
            bracket @ (b'{' | b'[') => {
                self.cursor.at += 1;
                self.open.push(bracket == b'{');
                self.expecting = Expecting::FirstItem;
                if bracket == b'{' { Event::OpenObject } else { Event::OpenArray }
            }
            _ if self.cursor.eat_null() => Event::Null,
            _ => Event::Boolean(self.cursor.eat_boolean().ok_or_else(|| self.cursor.syntax_error("a value"))?),
        })
    }

    /// Jumps out of the innermost container without an event. `end` is the offset after its closing bracket.
    #[inline]
    pub(crate) fn leave(&mut self, end: usize) {
        self.open.pop();
        self.cursor.at = end;
        self.expecting = Expecting::LaterItem;
    }
}
