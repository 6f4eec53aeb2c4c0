//! chrono's types. Most are converted to the matching jiff type, and written as that.

use chrono::{DateTime, Datelike, FixedOffset, Local, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike, Utc};
use jiff::{SignedDuration, Timestamp, ZonedDateTime, civil};

use crate::adapt::{MarshalAs, OrSerde, Text, UnmarshalAs};
use crate::{__delegate, Description, Error, Marshal, Placeholders, Plain, Reader, Result, Token, Unmarshal, Writer};

/// The adapter that converts a chrono type to its counterpart, which is a jiff type or a string.
pub enum Counterpart {}

/// Implements the traits for `$type`, given the conversions to and from its counterpart. A conversion returns `None`
/// for a value that the other type cannot hold.
macro_rules! counterpart {
    ($type:ty, write: $to:expr, read: $from:expr) => {
        impl MarshalAs<$type> for Counterpart {
            const WRITTEN_AS: &'static Description = written_as($to);

            fn marshal(value: &$type, writer: &mut Writer<'_>) -> Result<()> {
                $to(value).ok_or_else(out_of_range)?.marshal(writer)
            }
        }

        impl UnmarshalAs<$type> for Counterpart {
            const READ_AS: &'static Description = read_as($from);

            fn unmarshal(reader: &mut Reader<'_>) -> Result<$type> {
                $from(Unmarshal::unmarshal(reader)?).ok_or_else(out_of_range)
            }

            fn placeholder(_: &mut Placeholders<'_>) -> Option<$type> {
                Some(<$type>::default())
            }
        }

        __delegate!(impl[] Marshal for $type => OrSerde<Counterpart>);
        __delegate!(impl[] Unmarshal for $type => OrSerde<Counterpart>);
        impl Plain for $type {}
    };
}

/// The description of the counterpart `C`. The argument is only there to infer `C`.
const fn written_as<T, C: Marshal>(_: fn(&T) -> Option<C>) -> &'static Description {
    Description::plain::<C>()
}

const fn read_as<T, C: Marshal>(_: fn(C) -> Option<T>) -> &'static Description {
    Description::plain::<C>()
}

#[cold]
fn out_of_range() -> Error {
    Error::custom("this time is a leap second or out of range; use #[graphjson(as = \"Serde\")] for such values")
}

counterpart!(NaiveTime, write: to_time, read: from_time);
counterpart!(NaiveDateTime, write: to_date_time, read: from_date_time);
counterpart!(DateTime<Utc>, write: to_instant, read: from_instant);
counterpart!(DateTime<FixedOffset>, write: to_offset_text, read: from_zoned);
counterpart!(DateTime<Local>, write: to_local_text, read: from_zoned_to_local);
counterpart!(TimeDelta, write: to_duration, read: from_duration);

/// A date is written and parsed as chrono's own text. That lets it be the key of an object, and keeps chrono's range of
/// years, which is wider than jiff's.
impl UnmarshalAs<NaiveDate> for Counterpart {
    const READ_AS: &'static Description = Description::plain::<civil::Date>();

    fn unmarshal(reader: &mut Reader<'_>) -> Result<NaiveDate> {
        if reader.peek()? == Token::String {
            return <Text>::unmarshal(reader);
        }
        from_date(civil::Date::unmarshal(reader)?).ok_or_else(out_of_range)
    }

    fn placeholder(_: &mut Placeholders<'_>) -> Option<NaiveDate> {
        Some(NaiveDate::default())
    }
}

__delegate!(impl[] Marshal for NaiveDate => Text);
__delegate!(impl[] Unmarshal for NaiveDate => OrSerde<Counterpart>);
impl Plain for NaiveDate {}

fn to_date(date: &NaiveDate) -> Option<civil::Date> {
    civil::Date::new(date.year().try_into().ok()?, date.month() as i8, date.day() as i8).ok()
}

fn from_date(date: civil::Date) -> Option<NaiveDate> {
    NaiveDate::from_ymd_opt(date.year().into(), date.month() as u32, date.day() as u32)
}

fn to_time(time: &NaiveTime) -> Option<civil::Time> {
    civil::Time::new(time.hour() as i8, time.minute() as i8, time.second() as i8, time.nanosecond() as i32).ok()
}

fn from_time(time: civil::Time) -> Option<NaiveTime> {
    NaiveTime::from_hms_nano_opt(
        time.hour() as u32,
        time.minute() as u32,
        time.second() as u32,
        time.subsec_nanosecond() as u32,
    )
}

fn to_date_time(time: &NaiveDateTime) -> Option<civil::DateTime> {
    Some(to_date(&time.date())?.to_datetime(to_time(&time.time())?))
}

fn from_date_time(time: civil::DateTime) -> Option<NaiveDateTime> {
    Some(from_date(time.date())?.and_time(from_time(time.time())?))
}

fn to_instant(time: &DateTime<Utc>) -> Option<Timestamp> {
    // Refuse a leap second, which jiff cannot represent.
    to_time(&time.time())?;
    Timestamp::from_nanosecond(i128::from(time.timestamp()) * 1_000_000_000 + i128::from(time.nanosecond())).ok()
}

fn from_instant(time: Timestamp) -> Option<DateTime<Utc>> {
    DateTime::UNIX_EPOCH.checked_add_signed(from_duration(time.as_duration())?)
}

fn to_offset_text(time: &DateTime<FixedOffset>) -> Option<String> {
    let local = to_date_time(&time.naive_local())?;
    let offset = time.offset();
    Some(if offset.local_minus_utc() == 0 { format!("{local}Z") } else { format!("{local}{offset}") })
}

fn from_zoned(time: ZonedDateTime) -> Option<DateTime<FixedOffset>> {
    Some(from_instant(time.timestamp())?.with_timezone(&FixedOffset::east_opt(time.offset().seconds())?))
}

fn to_local_text(time: &DateTime<Local>) -> Option<String> {
    to_offset_text(&time.fixed_offset())
}

fn from_zoned_to_local(time: ZonedDateTime) -> Option<DateTime<Local>> {
    from_zoned(time).map(DateTime::from)
}

fn to_duration(delta: &TimeDelta) -> Option<SignedDuration> {
    Some(SignedDuration::new(delta.num_seconds(), delta.subsec_nanos()))
}

fn from_duration(duration: SignedDuration) -> Option<TimeDelta> {
    TimeDelta::try_seconds(duration.as_secs())?.checked_add(&TimeDelta::nanoseconds(duration.subsec_nanos().into()))
}
