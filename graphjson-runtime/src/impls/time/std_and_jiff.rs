//! The time types of the standard library and of jiff.

use std::fmt::Display;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::temporal::{Pieces, SpanParser, SpanPrinter};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Span, Timestamp, ZonedDateTime};

use super::foreign::{self, TimeKind, read_text};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::Hints;
use crate::wire::calendar::{self, invalid};
use crate::{Reader, Token, Writer};

pub(super) fn write_text(value: impl Display, hints: Hints, writer: &mut Writer<'_>) -> Result<()> {
    writer.hinted_text(&value.to_string(), None, hints, 0)
}

/// Reads an instant, and calls `make` with its nanoseconds since 1970. `make` returns `None` if that is out of range.
pub(super) fn read_instant<T>(reader: &mut Reader<'_>, make: impl FnOnce(i128) -> Option<T>) -> Result<T> {
    let at = reader.source().offset();
    let nanoseconds =
        if reader.source().lenient().foreign_time { foreign::instant(reader)? } else { reader.source().instant()? };
    make(nanoseconds).ok_or_else(|| out_of_range::<T>().or_at(at))
}

#[cold]
pub(super) fn out_of_range<T>() -> Error {
    let name = crate::error::short_type_name(std::any::type_name::<T>());
    Error::new(ErrorKind::InvalidValue, format_args!("this time is out of range for {name}"))
}

fn since_epoch(time: SystemTime) -> i128 {
    match time.duration_since(UNIX_EPOCH) {
        Ok(after) => after.as_nanos().cast_signed(),
        Err(before) => -before.duration().as_nanos().cast_signed(),
    }
}

fn system_time(nanoseconds: i128) -> Option<SystemTime> {
    let magnitude = nanoseconds.unsigned_abs();
    let distance = (magnitude <= Duration::MAX.as_nanos()).then(|| Duration::from_nanos_u128(magnitude))?;
    let time = if nanoseconds < 0 { UNIX_EPOCH.checked_sub(distance) } else { UNIX_EPOCH.checked_add(distance) };
    // Some platforms have a coarser clock. Refuse a time that they would round.
    time.filter(|&time| since_epoch(time) == nanoseconds)
}

leaf!(SystemTime, Instant or serde, placeholder: UNIX_EPOCH,
    write: |time, writer| writer.instant(since_epoch(*time)),
    read: |reader| read_instant(reader, system_time));
leaf!(Timestamp, Instant, placeholder: Self::UNIX_EPOCH,
    write: |time, writer| writer.instant(time.as_nanosecond()),
    read: |reader| read_instant(reader, calendar::timestamp));
leaf!(Duration, Text or serde, placeholder: Self::ZERO,
write: |duration, writer| write_text(SpanPrinter::new().unsigned_duration_to_string(duration), Hints::DURATION, writer),
read: |reader| read_text(reader, TimeKind::Duration, |text| {
    SpanParser::new().parse_unsigned_duration(text).map_err(|cause| invalid(text, DURATION, cause))
}));
leaf!(SignedDuration, Text, placeholder: Self::ZERO,
    write: |duration, writer| write_text(duration, Hints::DURATION, writer),
    read: |reader| read_text(reader, TimeKind::Duration, |text| calendar::parse(text, DURATION)));
leaf!(Span, Text, placeholder: Self::new(),
    write: |span, writer| write_text(span, Hints::DURATION, writer),
    read: |reader| read_text(reader, TimeKind::Duration, |text| calendar::parse(text, DURATION)));
leaf!(Date, Text, placeholder: Self::ZERO,
    write: |date, writer| write_text(date, Hints::NONE, writer),
    read: |reader| read_text(reader, TimeKind::Date, parse_date));
leaf!(Time, Text, placeholder: Self::MIN,
    write: |time, writer| write_text(time, Hints::CLOCK, writer),
    read: |reader| read_text(reader, TimeKind::Time, parse_time));
leaf!(DateTime, Text, placeholder: Self::ZERO,
    write: |time, writer| write_text(time, Hints::CLOCK, writer),
    read: |reader| read_text(reader, TimeKind::DateTime, parse_date_time));
leaf!(ZonedDateTime, Text, placeholder: Self::default(),
    write: |time, writer| write_text(time, Hints::CLOCK, writer),
    read: |reader| read_zoned(reader));

const DURATION: &str = "a duration such as PT1H30M";

// jiff accepts text with more parts than the type has, and drops the extra parts. The next three functions refuse it.

fn parse_date(text: &str) -> Result<Date> {
    const EXPECTED: &str = "a date such as 2016-04-02";
    let date = calendar::parse(text, EXPECTED)?;
    if text.contains(['T', 't', ' ', '[']) { Err(invalid(text, EXPECTED, "its time would be lost")) } else { Ok(date) }
}

fn parse_time(text: &str) -> Result<Time> {
    const EXPECTED: &str = "a time such as 12:34:56";
    let time = calendar::parse(text, EXPECTED)?;
    let has_more = text.trim_start_matches(['T', 't']).contains(['T', 't', ' ', '+', '-', '[']);
    if has_more { Err(invalid(text, EXPECTED, "its date or offset would be lost")) } else { Ok(time) }
}

fn parse_date_time(text: &str) -> Result<DateTime> {
    const EXPECTED: &str = "a date and time such as 2016-04-02T12:34:56";
    let time = calendar::parse(text, EXPECTED)?;
    let has_zone =
        Pieces::parse(text).is_ok_and(|pieces| pieces.offset().is_some() || pieces.time_zone_annotation().is_some());
    if has_zone { Err(invalid(text, EXPECTED, "its offset or zone would be lost")) } else { Ok(time) }
}

/// Reads a zoned time. A bare instant gets the zone UTC. Text with an offset and no zone name gets that fixed offset.
pub(super) fn read_zoned(reader: &mut Reader<'_>) -> Result<ZonedDateTime> {
    const EXPECTED: &str = "a zoned time such as 2016-04-02T12:34:56-04:00[America/New_York]";
    if matches!(reader.peek()?, Token::Date | Token::Number) {
        return read_instant(reader, |nanoseconds| {
            Some(calendar::timestamp(nanoseconds)?.to_zoned_datetime(TimeZone::UTC))
        });
    }
    read_text(reader, TimeKind::Zoned, |text| {
        match Pieces::parse(text).ok().and_then(|pieces| pieces.to_numeric_offset()) {
            Some(offset) if !text.contains('[') => {
                Ok(calendar::parse::<Timestamp>(text, EXPECTED)?.to_zoned_datetime(TimeZone::fixed(offset)))
            }
            _ => calendar::parse(text, EXPECTED),
        }
    })
}
