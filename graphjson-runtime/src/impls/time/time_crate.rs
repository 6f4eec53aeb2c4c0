//! The types of the `time` crate.

use jiff::civil;
use time::{Date, Duration, Month, OffsetDateTime, PrimitiveDateTime, Time, UtcDateTime, UtcOffset};

use super::std_and_jiff::{out_of_range, read_instant, read_zoned, write_text};
use crate::error::Result;
use crate::wire::Hints;
use crate::{Reader, Unmarshal};

/// Reads the jiff type `J`, and converts it with `make`, which returns `None` if the value is out of range.
fn read_as<J: Unmarshal, T>(reader: &mut Reader<'_>, make: impl FnOnce(J) -> Option<T>) -> Result<T> {
    let at = reader.source().offset();
    make(J::unmarshal(reader)?).ok_or_else(|| out_of_range::<T>().or_at(at))
}

fn to_date(date: Date) -> Result<civil::Date> {
    let year = i16::try_from(date.year()).ok();
    year.and_then(|year| civil::Date::new(year, date.month() as i8, date.day() as i8).ok())
        .ok_or_else(out_of_range::<civil::Date>)
}

fn to_time(time: Time) -> civil::Time {
    civil::time(time.hour() as i8, time.minute() as i8, time.second() as i8, time.nanosecond() as i32)
}

fn from_date(date: civil::Date) -> Option<Date> {
    Date::from_calendar_date(date.year().into(), Month::try_from(date.month() as u8).ok()?, date.day() as u8).ok()
}

fn from_time(time: civil::Time) -> Option<Time> {
    Time::from_hms_nano(time.hour() as u8, time.minute() as u8, time.second() as u8, time.subsec_nanosecond() as u32)
        .ok()
}

fn from_date_time(time: civil::DateTime) -> Option<PrimitiveDateTime> {
    Some(PrimitiveDateTime::new(from_date(time.date())?, from_time(time.time())?))
}

fn to_duration(duration: Duration) -> jiff::SignedDuration {
    jiff::SignedDuration::new(duration.whole_seconds(), duration.subsec_nanoseconds())
}

fn from_duration(duration: jiff::SignedDuration) -> Duration {
    Duration::new(duration.as_secs(), duration.subsec_nanos())
}

fn offset_text(offset: UtcOffset) -> String {
    let (hours, minutes, seconds) = offset.as_hms();
    let text = format!("{}{:02}:{:02}", if offset.is_negative() { '-' } else { '+' }, hours.abs(), minutes.abs());
    match seconds {
        0 if offset.is_utc() => "Z".to_owned(),
        0 => text,
        _ => format!("{text}:{:02}", seconds.abs()),
    }
}

leaf!(Date, Text or serde, placeholder: Self::MIN,
    write: |date, writer| to_date(*date)?.marshal(writer),
    read: |reader| read_as(reader, from_date));
leaf!(Time, Text or serde, placeholder: Self::MIDNIGHT,
    write: |time, writer| to_time(*time).marshal(writer),
    read: |reader| read_as(reader, from_time));
leaf!(PrimitiveDateTime, Text or serde, placeholder: Self::MIN,
    write: |time, writer| to_date(time.date())?.to_datetime(to_time(time.time())).marshal(writer),
    read: |reader| read_as(reader, from_date_time));
leaf!(UtcDateTime, Instant or serde, placeholder: Self::UNIX_EPOCH,
    write: |time, writer| writer.instant(time.unix_timestamp_nanos()),
    read: |reader| read_instant(reader, |nanoseconds| Self::from_unix_timestamp_nanos(nanoseconds).ok()));
leaf!(OffsetDateTime, Text or serde, placeholder: Self::UNIX_EPOCH,
write: |time, writer| {
    let local = to_date(time.date())?.to_datetime(to_time(time.time()));
    write_text(format_args!("{local}{}", offset_text(time.offset())), Hints::CLOCK, writer)
},
read: |reader| {
    let at = reader.source().offset();
    let zoned = read_zoned(reader)?;
    let offset = UtcOffset::from_whole_seconds(zoned.offset().seconds()).ok();
    let time = from_date_time(zoned.datetime()).zip(offset).map(|(local, offset)| local.assume_offset(offset));
    time.ok_or_else(|| out_of_range::<Self>().or_at(at))
});
leaf!(Duration, Text or serde, placeholder: Self::ZERO,
    write: |duration, writer| to_duration(*duration).marshal(writer),
    read: |reader| read_as(reader, |duration| Some(from_duration(duration))));
