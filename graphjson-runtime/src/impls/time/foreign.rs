//! Reads the forms that Java and .NET libraries give to times when they do not write ISO 8601.
//!
//! Most are converted to ISO 8601 text, which is then parsed as usual. For example, both `[2016,4,2]` and
//! `{"year":2016,"month":4,"day":2}` become `2016-04-02`.

use serde_json::Value;

use crate::error::{Error, ErrorKind, Result};
use crate::json::number::Decimal;
use crate::wire::calendar::{nanoseconds_from_number, nanoseconds_from_text};
use crate::{Reader, Token, Unmarshal};

const NANOSECONDS_PER_SECOND: i128 = 1_000_000_000;

/// The kind of value that the Rust type expects.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum TimeKind {
    Date,
    Time,
    DateTime,
    Zoned,
    Duration,
}

/// Calls `parse` with the next value as ISO 8601 text. Other forms are converted only if the dialect allows them.
pub(super) fn read_text<T>(
    reader: &mut Reader<'_>,
    kind: TimeKind,
    parse: impl FnOnce(&str) -> Result<T>,
) -> Result<T> {
    if !reader.source().lenient().foreign_time {
        return reader.source().parsed(parse);
    }
    let at = reader.source().offset();
    parse(&iso_text(reader, kind)?).map_err(|error| error.or_at(at))
}

fn iso_text(reader: &mut Reader<'_>, kind: TimeKind) -> Result<String> {
    let at = reader.source().offset();
    let text = match reader.peek()? {
        Token::String => {
            let text = String::unmarshal(reader)?;
            if kind != TimeKind::Duration {
                return Ok(text);
            }
            return Ok(clock_duration(&text).or_else(|| signed_parts(&text)).unwrap_or(text));
        }
        Token::Number if kind == TimeKind::Duration => Some(duration(number(reader, |_| 9)?)),
        _ => {
            let value = Value::unmarshal(reader)?;
            match kind {
                TimeKind::Date => date(&value),
                TimeKind::Time => time(&value, 0),
                TimeKind::DateTime => date_time(&value),
                TimeKind::Zoned => zoned(&value),
                TimeKind::Duration => seconds_and_nanoseconds(&value).map(duration),
            }
        }
    };
    text.ok_or_else(|| incomplete(at))
}

/// Reads an instant in any peer's form, as nanoseconds since 1970.
pub(super) fn instant(reader: &mut Reader<'_>) -> Result<i128> {
    let at = reader.source().offset();
    match reader.peek()? {
        // Jackson writes a `Date` as whole milliseconds, and an `Instant` as seconds with a fraction.
        Token::Number => number(reader, |number| if number.is_written_whole() { 6 } else { 9 }),
        Token::Object => seconds_and_nanoseconds(&Value::unmarshal(reader)?).ok_or_else(|| incomplete(at)),
        Token::String => {
            reader.source().parsed(|text| microsoft_date(text).map_or_else(|| nanoseconds_from_text(text), Ok))
        }
        _ => reader.source().instant(),
    }
}

/// Reads a number and converts it to nanoseconds. `unit_digits` gives its unit: 6 for milliseconds, 9 for seconds.
fn number(reader: &mut Reader<'_>, unit_digits: fn(Decimal<'_>) -> i64) -> Result<i128> {
    let at = reader.source().offset();
    let text = reader.source().number_text("a time")?;
    let number = Decimal::parse(&text).ok_or_else(|| incomplete(at))?;
    nanoseconds_from_number(number, unit_digits(number)).map_err(|error| error.or_at(at))
}

#[cold]
fn incomplete(at: usize) -> Error {
    Error::at(
        ErrorKind::InvalidValue,
        at,
        "this is not a whole date, time or duration; have the other side write ISO 8601 text",
    )
}

/// A Java `long`, which some writers quote.
pub(crate) fn integer(value: &Value) -> Option<i64> {
    value.as_i64().or_else(|| value.as_str()?.parse().ok())
}

/// A part of an object, by name, or of an array, by position.
fn part(value: &Value, name: &str, position: usize) -> Option<i64> {
    integer(value.get(name).or_else(|| value.get(position))?)
}

fn date(value: &Value) -> Option<String> {
    let (year, month, day) = (part(value, "year", 0)?, part(value, "month", 1)?, part(value, "day", 2)?);
    Some(if year < 0 { format!("{year:07}-{month:02}-{day:02}") } else { format!("{year:04}-{month:02}-{day:02}") })
}

/// `first` is the position of the hour, if `value` is an array.
fn time(value: &Value, first: usize) -> Option<String> {
    let (hour, minute) = (part(value, "hour", first)?, part(value, "minute", first + 1)?);
    let optional = |name, position| match value.get(name).or_else(|| value.get(first + position)) {
        Some(given) => integer(given),
        None => Some(0),
    };
    Some(format!("{hour:02}:{minute:02}:{:02}.{:09}", optional("second", 2)?, optional("nano", 3)?))
}

fn date_time(value: &Value) -> Option<String> {
    let (date, time) = if value.is_array() {
        (date(value)?, time(value, 3)?)
    } else {
        (date(&value["date"])?, time(&value["time"], 0)?)
    };
    Some(format!("{date}T{time}"))
}

fn zoned(value: &Value) -> Option<String> {
    let seconds = i32::try_from(integer(&value["offset"]["totalSeconds"])?).ok()?;
    let sign = if seconds < 0 { '-' } else { '+' };
    let magnitude = seconds.unsigned_abs();
    let zone =
        value["zone"]["id"].as_str().or(value["zone"].as_str()).map(|zone| format!("[{zone}]")).unwrap_or_default();
    let offset = format!("{sign}{:02}:{:02}:{:02}", magnitude / 3600, magnitude / 60 % 60, magnitude % 60);
    Some(format!("{}{offset}{zone}", date_time(&value["dateTime"])?))
}

fn seconds_and_nanoseconds(value: &Value) -> Option<i128> {
    let either = |names: [&str; 2]| names.into_iter().find_map(|name| integer(&value[name])).map(i128::from);
    Some(either(["seconds", "epochSecond"])? * NANOSECONDS_PER_SECOND + either(["nanos", "nano"])?)
}

fn duration(nanoseconds: i128) -> String {
    let sign = if nanoseconds < 0 { "-" } else { "" };
    let (seconds, fraction) = (nanoseconds / NANOSECONDS_PER_SECOND, nanoseconds % NANOSECONDS_PER_SECOND);
    format!("{sign}PT{}.{:09}S", seconds.abs(), fraction.abs())
}

/// Java's `PT-1M-30.5S`, with a sign on each part, as ISO 8601.
fn signed_parts(text: &str) -> Option<String> {
    let is_each_negative =
        text.starts_with('P') && text.matches('-').count() == text.matches(['Y', 'M', 'W', 'D', 'H', 'S']).count();
    is_each_negative.then(|| format!("-{}", text.replace('-', "")))
}

/// .NET's `-1.02:03:04.5`, as ISO 8601.
fn clock_duration(text: &str) -> Option<String> {
    let (sign, text) = text.strip_prefix('-').map_or(("", text), |rest| ("-", rest));
    let [days_and_hours, minutes, seconds] = text.split(':').collect::<Vec<_>>()[..] else { return None };
    let (days, hours) = days_and_hours.split_once('.').unwrap_or(("0", days_and_hours));
    let hours = u64::from(days.parse::<u32>().ok()?) * 24 + u64::from(hours.parse::<u8>().ok()?);
    Some(format!("{sign}PT{hours}H{minutes}M{seconds}S"))
}

/// Parses `/Date(1459600496789+0100)/` to nanoseconds since 1970. The milliseconds are in UTC, so the offset is
/// ignored.
fn microsoft_date(text: &str) -> Option<i128> {
    let inner = text.strip_prefix("/Date(")?.strip_suffix(")/")?;
    let end = inner.get(1..)?.find(['+', '-']).map_or(inner.len(), |sign| sign + 1);
    Some(i128::from(inner[..end].parse::<i64>().ok()?) * 1_000_000)
}
