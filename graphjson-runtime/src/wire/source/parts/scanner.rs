//! The position in the text, and how much of the text is known to be valid JSON.
//!
//! The reader may skip one value many times, for example while it looks for a tag. Validating the value each time
//! would be quadratic in its nesting. So the scanner validates a value when it first skips it, and after that only
//! matches brackets.
//!
//! Invariant: a value that starts before `validated_to` has been validated, or is part of a definition in `postponed`.
//! Reading a value validates it too, so a read that succeeds has validated the whole text.

use std::borrow::Cow;

use crate::error::{Error, ErrorKind, Result, quoted, shortened};
use crate::hash::HashSet;
use crate::json::number::Decimal;
use crate::json::{Cursor, Ends, Event, Events};

/// An offset at which nothing stands. Offsets on hot paths use this instead of `Option`, which saves a branch.
pub(crate) const NOWHERE: usize = usize::MAX;

pub(crate) struct Scanner<'a> {
    cursor: Cursor<'a>,
    /// The offset of the member's key that is being read as a value. It lets `"7"` be read as an integer.
    key_at: usize,
    ends: Ends,
    validated_to: usize,
    /// The offsets of the definitions that were skipped without validation, because they are read later.
    postponed: HashSet<usize>,
}

/// Moving.
impl<'a> Scanner<'a> {
    #[inline]
    pub(crate) fn new(text: &'a str) -> Self {
        let cursor = Cursor::new(text);
        Self { cursor, key_at: NOWHERE, ends: Ends::default(), validated_to: 0, postponed: HashSet::default() }
    }

    #[inline]
    pub(crate) fn text(&self) -> &'a str {
        self.cursor.text
    }

    /// The current offset, which may be at white space.
    #[inline]
    pub(crate) fn position(&self) -> usize {
        self.cursor.at
    }

    /// A copy of the cursor, to look ahead with.
    #[inline]
    pub(crate) fn cursor(&self) -> Cursor<'a> {
        self.cursor
    }

    #[inline]
    pub(crate) fn cursor_at(&self, offset: usize) -> Cursor<'a> {
        self.cursor.moved_to(offset)
    }

    #[inline]
    pub(crate) fn seek(&mut self, offset: usize) {
        self.cursor.at = offset;
    }

    #[inline]
    pub(crate) fn advance(&mut self, bytes: usize) {
        self.seek(self.cursor.at + bytes);
    }

    /// Runs `read` on the cursor, and stays where `read` leaves it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn read<T>(&mut self, read: impl FnOnce(&mut Cursor<'a>) -> T) -> T {
        read(&mut self.cursor)
    }

    /// The offset of the key that is being read as a value, or [`NOWHERE`].
    #[inline]
    pub(crate) fn key_offset(&self) -> usize {
        self.key_at
    }

    #[inline]
    pub(crate) fn set_key_offset(&mut self, offset: usize) {
        self.key_at = offset;
    }

    #[inline]
    pub(crate) fn is_at_key(&self) -> bool {
        self.cursor.at == self.key_at
    }
}

/// The commonest steps. Each is the method of [`Cursor`] with the same name.
impl<'a> Scanner<'a> {
    #[inline]
    pub(crate) fn rest(&self) -> &'a [u8] {
        self.cursor.rest()
    }

    #[inline]
    pub(crate) fn byte(&self) -> u8 {
        self.cursor.byte()
    }

    #[inline]
    pub(crate) fn peek(&mut self) -> u8 {
        self.cursor.peek()
    }

    #[inline]
    pub(crate) fn token_start(&mut self) -> usize {
        self.cursor.token_start()
    }

    #[inline]
    pub(crate) fn at_number(&mut self) -> bool {
        self.cursor.at_number()
    }

    #[inline]
    pub(crate) fn eat(&mut self, byte: u8) -> bool {
        self.cursor.eat(byte)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn eat_exactly(&mut self, literal: &str) -> bool {
        self.cursor.eat_exactly(literal)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn next_element(&mut self, is_first: bool) -> Result<bool> {
        self.cursor.next_element(is_first)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn next_member(&mut self, is_first: bool) -> Result<bool> {
        self.cursor.next_member(is_first)
    }

    #[inline]
    pub(crate) fn key(&mut self) -> Result<Cow<'a, str>> {
        self.cursor.key()
    }
}

/// Skipping and validating.
impl Scanner<'_> {
    #[inline]
    pub(crate) fn needs_validation(&self) -> bool {
        self.cursor.at >= self.validated_to
    }

    /// Moves to `end`. The caller has validated the text up to there.
    #[inline]
    pub(crate) fn skip_validated(&mut self, end: usize) {
        self.seek(end);
        self.validated_to = end;
    }

    /// Validates the next value and moves past it. If the value has a key for which `stops` is true, this stays where
    /// it is and returns false.
    #[inline(never)]
    pub(crate) fn skip_unless_key(&mut self, stops: impl Fn(&Cow<'_, str>) -> bool) -> Result<bool> {
        let mut events = Events::new(self.cursor);
        while let Some(event) = events.next()? {
            if let Event::Key(key) = event
                && stops(&key)
            {
                return Ok(false);
            }
        }
        self.skip_validated(events.cursor.at);
        Ok(true)
    }

    /// Moves past the next value without validating what is inside it. `known_end` may tell where the container at an
    /// offset ends.
    pub(crate) fn skip_by_brackets(&mut self, known_end: impl FnOnce(usize) -> Option<usize>) -> Result<()> {
        if !matches!(self.cursor.peek(), b'{' | b'[') {
            let mut events = Events::new(self.cursor);
            events.value()?;
            self.cursor = events.cursor;
            return Ok(());
        }
        let start = self.cursor.at;
        let Some(end) = known_end(start).or_else(|| self.end_of_container(start)) else {
            return Err(self.cursor_at(self.text().len()).syntax_error("a closing bracket"));
        };
        self.seek(end);
        Ok(())
    }

    /// The offset after the array or object at `start`, or `None` if it is never closed.
    pub(crate) fn end_of_container(&mut self, start: usize) -> Option<usize> {
        self.ends.of(self.cursor.text.as_bytes(), start)
    }

    /// Notes that the definition at the cursor is going to be skipped now, and read later.
    pub(crate) fn postpone_validation(&mut self) {
        if self.needs_validation() {
            self.postponed.insert(self.cursor.at);
        }
    }

    /// Notes that the definition at `start` is about to be read.
    pub(crate) fn resume_validation(&mut self, start: usize) {
        if self.postponed.remove(&start) {
            self.validated_to = start;
        }
    }

    #[inline]
    pub(crate) fn forget_validation_from(&mut self, offset: usize) {
        self.validated_to = self.validated_to.min(offset);
    }

    pub(crate) fn mark_all_validated(&mut self) {
        self.validated_to = usize::MAX;
        self.postponed = HashSet::default();
    }

    /// The error for a value of the wrong form at the cursor.
    #[cold]
    pub(crate) fn mismatch(&self, expected: &str) -> Error {
        let mut events = Events::new(self.cursor);
        let (found, advice) = match events.value() {
            Err(error) => return error,
            Ok(Event::Null) => ("null".to_owned(), "make the field an Option if it can be null"),
            Ok(Event::Boolean(value)) => (value.to_string(), ""),
            Ok(Event::Number(number)) => (format!("the number {}", shortened(number.text)), ""),
            Ok(Event::String(text)) => {
                let is_quoted =
                    ["number", "integer"].iter().any(|kind| expected.contains(kind)) && Decimal::parse(&text).is_some();
                let advice = if is_quoted { "this is a quoted number, so remove the quotes" } else { "" };
                (format!("the string {}", quoted(&text)), advice)
            }
            Ok(Event::OpenArray) => ("an array".to_owned(), ""),
            Ok(_) => ("an object".to_owned(), ""),
        };
        let error =
            Error::at(ErrorKind::TypeMismatch, events.start, format_args!("expected {expected}, found {found}"));
        if advice.is_empty() { error } else { error.with_advice(advice) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn validate(scanner: &mut Scanner<'_>) -> Result<bool> {
        scanner.skip_unless_key(|key| key == "stop")
    }

    #[test]
    fn a_value_is_validated_only_once() {
        let mut scanner = Scanner::new("[1,[2]] 3");
        assert!(validate(&mut scanner).unwrap());
        assert_eq!(scanner.position(), 7);
        assert!(scanner.needs_validation());
        scanner.seek(3);
        assert!(!scanner.needs_validation());
    }

    #[test]
    fn only_validation_finds_a_fault_inside_brackets() {
        let mut scanner = Scanner::new("[1,,2]");
        assert_eq!(validate(&mut scanner).unwrap_err().offset(), Some(3));
        scanner.skip_by_brackets(|_| None).unwrap();
        assert_eq!(scanner.position(), 6);
        assert!(Scanner::new("[[]").skip_by_brackets(|_| None).is_err());
    }

    #[test]
    fn a_key_that_stops_the_skip_leaves_the_cursor_in_place() {
        let mut scanner = Scanner::new(r#"[{"stop":1}]"#);
        assert!(!validate(&mut scanner).unwrap());
        assert_eq!(scanner.position(), 0);
        assert!(scanner.needs_validation());
    }

    #[test]
    fn a_postponed_definition_is_validated_when_it_is_read() {
        let mut scanner = Scanner::new("[,] [1]");
        scanner.postpone_validation();
        scanner.skip_by_brackets(|_| None).unwrap();
        validate(&mut scanner).unwrap();

        scanner.seek(0);
        assert!(!scanner.needs_validation());
        scanner.resume_validation(0);
        assert!(scanner.needs_validation());
    }
}
