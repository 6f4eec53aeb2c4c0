//! Reads scalars: `null`, booleans, numbers, strings, instants and bytes.
//!
//! Each has a fast path for the usual spelling. The `unusual_` functions take the rest: map keys, quoted numbers, the
//! peers' forms, references and wrappers.

use std::any::type_name;
use std::borrow::Cow;

use super::collection::ArrayStart;
use super::lookahead::Token;
use super::state::Source;
use crate::error::{Error, ErrorKind, Result, shortened};
use crate::json::Cursor;
use crate::json::number::{Decimal, Inexact, non_finite};
use crate::wire::binary::bytes_from_base64;
use crate::wire::calendar::{nanoseconds_from_number, nanoseconds_from_text};
use crate::wire::dialect::{TypeStyle, ejson};

pub(super) const EXPECTED_BYTES: &str = "bytes: {\"$binary\":…} or an array of numbers";

impl<'a> Source<'a> {
    /// Reads one scalar at offset `at`. The import of a `Document` uses this, so that there is only one set of
    /// decoders.
    pub(crate) fn scalar_at<T>(&mut self, at: usize, read: impl Fn(&mut Self) -> Result<T>) -> Result<T> {
        self.resume_at(at);
        let outcome = read(self);
        if !self.needs_restart() {
            return outcome;
        }
        self.rewind(false)?;
        self.resume_at(at);
        read(self)
    }

    pub(crate) fn null(&mut self) -> Result<()> {
        if self.eat_null()? { Ok(()) } else { self.indirectly("null", Self::null) }
    }

    #[inline]
    pub(crate) fn boolean(&mut self) -> Result<bool> {
        self.scanner.read(Cursor::eat_boolean).map_or_else(|| self.unusual_boolean(), Ok)
    }

    #[cold]
    fn unusual_boolean(&mut self) -> Result<bool> {
        let mut ahead = self.scanner.cursor();
        if self.scanner.is_at_key()
            && let Ok(value) = ahead.string()?.replace("True", "true").replace("False", "false").parse()
        {
            self.scanner.seek(ahead.at);
            return Ok(value);
        }
        self.indirectly("true or false", Self::boolean)
    }

    #[inline]
    pub(crate) fn text(&mut self) -> Result<Cow<'a, str>> {
        if self.scanner.peek() == b'"' {
            self.scanner.read(Cursor::string)
        } else {
            self.indirectly("a string", Self::text)
        }
    }

    /// Reads a string and parses it. An error of `parse` gets the string's offset.
    pub(crate) fn parsed<T>(&mut self, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        let at = self.offset();
        parse(&self.text()?).map_err(|error| error.or_at(at))
    }

    #[inline]
    pub(crate) fn integer<T: TryFrom<i128> + TryFrom<u128>>(&mut self) -> Result<T> {
        let mut ahead = self.scanner.cursor();
        match ahead.plain_integer().map(T::try_from) {
            Some(Ok(value)) => {
                self.scanner.seek(ahead.at);
                Ok(value)
            }
            _ => self.unusual_integer(),
        }
    }

    #[inline(never)]
    fn unusual_integer<T: TryFrom<i128> + TryFrom<u128>>(&mut self) -> Result<T> {
        let mut key = self.scanner.cursor_at(self.scanner.position() + 1);
        if self.scanner.is_at_key()
            && let Some(Ok(value)) = key.plain_unsigned().map(|value| T::try_from(i128::from(value)))
            && key.eat_exactly("\"")
        {
            self.scanner.seek(key.at);
            return Ok(value);
        }
        let at = self.offset();
        let text = self.number_text("an integer")?;
        Decimal::parse(&text).map_or(Err(Inexact::Fraction), Decimal::to_integer).map_err(|why| match why {
            Inexact::TooLarge => out_of_range(&text, type_name::<T>(), at),
            Inexact::Fraction => {
                let message = format_args!("{} is not a whole number; use a float for it", shortened(&text));
                Error::at(ErrorKind::InvalidValue, at, message)
            }
        })
    }

    #[inline]
    pub(crate) fn float<T: Copy + Into<f64> + From<f32>>(&mut self, convert: impl Fn(Decimal<'_>) -> T) -> Result<T> {
        let mut ahead = self.scanner.cursor();
        if ahead.at_number()
            && let value = convert(ahead.number()?)
            && value.into().is_finite()
        {
            self.scanner.seek(ahead.at);
            return Ok(value);
        }
        self.unusual_float(convert)
    }

    #[inline(never)]
    fn unusual_float<T: Copy + Into<f64> + From<f32>>(&mut self, convert: impl Fn(Decimal<'_>) -> T) -> Result<T> {
        let at = self.offset();
        let text = self.number_text("a number")?;
        match Decimal::parse(&text).map(convert) {
            Some(value) if value.into().is_finite() => Ok(value),
            Some(_) => Err(out_of_range(&text, type_name::<T>(), at)),
            None => Ok((non_finite(&text).unwrap_or(f64::NAN) as f32).into()),
        }
    }

    /// Whether the next value is a number with a point or an exponent.
    pub(crate) fn at_fraction(&mut self) -> bool {
        self.scanner.at_number() && self.scanner.cursor().number().is_ok_and(|number| !number.is_written_whole())
    }

    /// Reads a number in any spelling, as JSON text or as `NaN`, `Infinity` or `-Infinity`.
    pub(crate) fn number_text(&mut self, expected: &str) -> Result<Cow<'a, str>> {
        if self.scanner.at_number() {
            return Ok(self.scanner.read(Cursor::number)?.text.into());
        }
        if self.scanner.byte() == b'"' && (self.lenient().quoted_numbers || self.scanner.is_at_key()) {
            return self.quoted_number(expected);
        }
        let text = if self.enter_special(|key| key == ejson::NON_FINITE)? {
            if !self.scanner.at_number() {
                return Err(self.mismatch("1, -1 or 0"));
            }
            match self.scanner.read(Cursor::number)?.text.parse::<f64>() {
                Ok(sign) if sign > 0.0 => "Infinity".into(),
                Ok(sign) if sign < 0.0 => "-Infinity".into(),
                _ => "NaN".into(),
            }
        } else if self.enter_special(|key| ejson::NUMBERS.contains(&key))? {
            self.quoted_number(expected)?
        } else {
            return self.indirectly(expected, |source| source.number_text(expected));
        };
        self.leave_special()?;
        Ok(text)
    }

    fn quoted_number(&mut self, expected: &str) -> Result<Cow<'a, str>> {
        let mut ahead = self.scanner.cursor();
        let text = if ahead.peek() == b'"' { ahead.string()? } else { "".into() };
        if Decimal::parse(&text).is_none() && non_finite(&text).is_none() {
            return Err(self.mismatch(expected));
        }
        self.scanner.seek(ahead.at);
        Ok(text)
    }

    /// If the next value is an object whose first key is `wanted`, moves to that member's value and returns true.
    fn enter_special(&mut self, wanted: impl FnOnce(&str) -> bool) -> Result<bool> {
        let has_specials = self.settings.rules.types.style != TypeStyle::Serde;
        let Some((key, value)) = self.scanner.cursor().first_member()? else { return Ok(false) };
        let is_wanted = has_specials && wanted(&key);
        if is_wanted {
            self.scanner.seek(value.at);
        }
        Ok(is_wanted)
    }

    fn leave_special(&mut self) -> Result<()> {
        if !self.scanner.next_member(false)? {
            return Ok(());
        }
        let message = "a date, binary or special number has another member beside it; remove that member";
        Err(Error::at(ErrorKind::MalformedMarker, self.scanner.position(), message))
    }

    /// Reads an instant, as nanoseconds since 1970.
    pub(crate) fn instant(&mut self) -> Result<i128> {
        const EXPECTED: &str = "a date: {\"$date\":…}, ISO 8601 text or milliseconds";
        if self.enter_special(|key| key == ejson::DATE)? {
            let is_date_again = self.peek()? == Token::Date;
            let nanoseconds = if is_date_again { Err(self.mismatch(EXPECTED)) } else { self.instant() }?;
            self.leave_special()?;
            return Ok(nanoseconds);
        }
        let at = self.offset();
        match self.peek()? {
            Token::String => self.parsed(nanoseconds_from_text),
            Token::Date => self.indirectly(EXPECTED, Self::instant),
            _ => match Decimal::parse(&self.number_text(EXPECTED)?) {
                Some(milliseconds) => nanoseconds_from_number(milliseconds, 6).map_err(|error| error.or_at(at)),
                None => Err(Error::at(ErrorKind::InvalidValue, at, "a date must be finite")),
            },
        }
    }

    pub(crate) fn bytes(&mut self) -> Result<Vec<u8>> {
        let start = self.scanner.cursor();
        if self.enter_special(|key| key == ejson::BINARY)? && self.scanner.peek() == b'"' {
            let bytes = self.base64()?;
            if self.scanner.eat(b'}') {
                return Ok(bytes);
            }
        }
        self.scanner.seek(start.at);
        self.unusual_bytes()
    }

    pub(super) fn base64(&mut self) -> Result<Vec<u8>> {
        let at = self.offset();
        // The decoder refuses whatever a string may not hold, so only its end has to be found.
        if let [b'"', text @ ..] = self.scanner.rest()
            && let Some(length) = memchr::memchr(b'"', text)
            && let Ok(bytes) = bytes_from_base64(&text[..length])
        {
            self.scanner.seek(at + length + 2);
            return Ok(bytes);
        }
        self.parsed(|text| bytes_from_base64(text.as_bytes()))
    }

    #[cold]
    fn unusual_bytes(&mut self) -> Result<Vec<u8>> {
        if self.scanner.peek() == b'{' && self.head(self.scanner.position())?.is_indirection() {
            return self.indirectly(EXPECTED_BYTES, Self::bytes);
        }
        match self.peek()? {
            Token::Array => self.byte_array(),
            Token::String if self.lenient().base64_text => self.base64(),
            Token::Object if self.lenient().byte_objects => self.javascript_bytes(),
            Token::Binary | Token::Object => self.mongo_bytes(ejson::BINARY),
            _ => Err(self.mismatch(EXPECTED_BYTES)),
        }
    }

    #[inline]
    pub(crate) fn byte(&mut self) -> Result<u8> {
        if self.scanner.peek() == b'-' && self.lenient().signed_bytes {
            self.integer().map(i8::cast_unsigned)
        } else {
            self.integer()
        }
    }

    pub(super) fn byte_array(&mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match self.open_array()? {
            ArrayStart::Empty => {}
            ArrayStart::Elsewhere(indirection) if !indirection.counts_as_nesting() => {
                let outcome = self.byte_array();
                bytes = self.leave_indirection(indirection, outcome)?;
            }
            ArrayStart::Elsewhere(_) => return Err(self.mismatch(EXPECTED_BYTES)),
            ArrayStart::Open => {
                while self.next_element(bytes.is_empty())? {
                    bytes.push(self.byte()?);
                }
            }
            ArrayStart::Root => {
                while self.next_root_element(bytes.len(), None::<fn(_) -> _>)? {
                    bytes.push(self.byte()?);
                }
            }
        }
        Ok(bytes)
    }
}

#[cold]
fn out_of_range(number: &str, rust_type: &str, at: usize) -> Error {
    let message = format_args!("{} is out of range for {rust_type}; use a wider type", shortened(number));
    Error::at(ErrorKind::InvalidValue, at, message)
}
