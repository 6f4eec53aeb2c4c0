//! Dates and times as text. The calendar itself is jiff's.

use std::fmt::Display;
use std::str::FromStr;

use crate::error::{Error, ErrorKind, Result, quoted, shortened};
use crate::json::number::{Decimal, Inexact};

#[cold]
pub(crate) fn invalid(text: &str, expected: &str, cause: impl Display) -> Error {
    // jiff quotes the input in its messages.
    let cause: String = cause.to_string().chars().filter(|c| !c.is_control()).take(200).collect();
    Error::new(ErrorKind::InvalidValue, format_args!("{} is not {expected}: {cause}", quoted(text)))
}

/// Parses with jiff, refusing the leap second that it would turn into the second before.
pub(crate) fn parse<T: FromStr<Err = jiff::Error>>(text: &str, expected: &str) -> Result<T> {
    let value = text.parse().map_err(|cause| invalid(text, expected, cause))?;
    let clock = text.split_once(['T', 't', ' ']).map_or(text, |(_, clock)| clock);
    let is_clock = !text.contains(['P', 'p']) || text.contains('[');
    let digits = clock.bytes().take_while(|byte| matches!(byte, b'0'..=b'9' | b':')).filter(u8::is_ascii_digit);
    if is_clock && digits.skip(4).eq(*b"60") {
        return Err(invalid(text, expected, "leap seconds are not supported"));
    }
    Ok(value)
}

/// The instant this many nanoseconds after 1970, if it lies in the years -9999 to 9999.
pub(crate) fn timestamp(nanoseconds: i128) -> Option<jiff::Timestamp> {
    jiff::Timestamp::from_nanosecond(nanoseconds).ok()
}

/// An instant as RFC 3339 text in UTC.
pub(crate) fn instant_text(nanoseconds: i128) -> Result<String> {
    timestamp(nanoseconds).map(|instant| instant.to_string()).ok_or_else(|| {
        let message = "an instant outside the years -9999 to 9999 cannot be written as text; store it as a number";
        Error::new(ErrorKind::Inexpressible, message)
    })
}

/// An instant from a number of units that each have `unit_digits` digits of nanoseconds.
pub(crate) fn nanoseconds_from_number(number: Decimal<'_>, unit_digits: i64) -> Result<i128> {
    number.to_i128(unit_digits).map_err(|why| {
        let fault = if why == Inexact::Fraction { "is finer than a nanosecond" } else { "is out of range" };
        Error::new(ErrorKind::InvalidValue, format_args!("the time {} {fault}", shortened(number.text)))
    })
}

pub(crate) fn nanoseconds_from_text(text: &str) -> Result<i128> {
    let instant: jiff::Timestamp = parse(text, "an instant such as 2016-04-02T12:34:56Z")?;
    Ok(instant.as_nanosecond())
}
