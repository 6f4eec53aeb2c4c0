use std::time::{Duration, SystemTime, UNIX_EPOCH};

use graphjson::ErrorKind::InvalidValue;
use jiff::{SignedDuration, Timestamp, ZonedDateTime, civil};
use time::macros::{date, datetime, time, utc_datetime};

use crate::support::{assert_error, each_copy, read, refusal, written_as};

#[test]
fn an_instant_is_milliseconds_when_those_are_exact() {
    written_as(UNIX_EPOCH + Duration::from_millis(1_459_600_496_789), r#"{"$date":1459600496789}"#);
    written_as(UNIX_EPOCH - Duration::from_millis(1), r#"{"$date":-1}"#);
    written_as(Timestamp::from_nanosecond(-1).unwrap(), r#"{"$date":"1969-12-31T23:59:59.999999999Z"}"#);
    written_as(UNIX_EPOCH - Duration::from_nanos(100), r#"{"$date":"1969-12-31T23:59:59.9999999Z"}"#);
    written_as(utc_datetime!(1969-07-20 20:17:40.120), r#"{"$date":-14182939880}"#);
    each_copy(&[Timestamp::MIN, Timestamp::MAX], |copy| assert_eq!(copy, &[Timestamp::MIN, Timestamp::MAX]));
}

#[test]
fn an_instant_reads_in_every_spelling() {
    let spellings = [
        "1459600496789",
        "1.459600496789e12",
        r#""2016-04-02T12:34:56.789Z""#,
        r#""2016-04-02T18:04:56.789+05:30""#,
        r#"{"$date":"2016-04-02T12:34:56.789Z"}"#,
        r#"{"$date":{"$numberLong":"1459600496789"}}"#,
    ];
    for text in spellings {
        assert_eq!(read::<SystemTime>(text), UNIX_EPOCH + Duration::from_millis(1_459_600_496_789));
    }
    assert_eq!(read::<Timestamp>("-0.000001").as_nanosecond(), -1);
    assert_eq!(read::<time::OffsetDateTime>(r#"{"$date":0}"#), time::OffsetDateTime::UNIX_EPOCH);
}

#[test]
fn the_rest_is_iso_8601() {
    written_as([Duration::new(93_784, 500_000_001), Duration::ZERO], r#"["PT26H3M4.500000001S","PT0S"]"#);
    each_copy(&Duration::MAX, |copy| assert_eq!(*copy, Duration::MAX));
    written_as((SignedDuration::from_millis(-1500), time::Duration::milliseconds(-1500)), r#"["-PT1.5S","-PT1.5S"]"#);
    let (date, clock) = (civil::date(-44, 3, 15), civil::time(12, 0, 0, 1));
    const CIVIL: &str = r#"["-000044-03-15","12:00:00.000000001","-000044-03-15T12:00:00.000000001"]"#;
    written_as((date, clock, date.to_datetime(clock)), CIVIL);
    written_as((date!(-0044 - 03 - 15), time!(12:00:00.000000001), datetime!(-0044-03-15 12:00:00.000000001)), CIVIL);
    each_copy(&jiff::Span::new().months(1).days(2), |span| assert_eq!(span.to_string(), "P1M2D"));
}

#[test]
fn a_zone_or_an_offset_is_kept() {
    const TEXT: &str = "2016-04-02T12:34:56.789-04:00[America/New_York]";
    each_copy(&TEXT.parse::<ZonedDateTime>().unwrap(), |copy| assert_eq!(copy.to_string(), TEXT));
    let original = datetime!(2016-04-02 12:34:56.5 -00:30:15);
    written_as(original, r#""2016-04-02T12:34:56.5-00:30:15""#);
    each_copy(&original, |copy| assert_eq!(copy.offset(), original.offset()));
}

#[test]
fn nothing_is_clamped_rounded_or_dropped() {
    assert_error(refusal::<[civil::Date; 1]>(r#"["2023-02-29"]"#), InvalidValue, "[0]", "not a date");
    assert_error(refusal::<civil::Date>(r#""2023-02-28T10:00""#), InvalidValue, "", "time would be lost");
    assert_error(refusal::<civil::Time>(r#""2023-02-28T10:00""#), InvalidValue, "", "would be lost");
    assert_error(
        refusal::<civil::DateTime>(r#""2023-02-28T10:00+01:00""#),
        InvalidValue,
        "",
        "offset or zone would be lost",
    );
    assert_error(refusal::<civil::Time>(r#""23:59:60""#), InvalidValue, "", "leap second");
    assert_error(
        refusal::<[SystemTime; 1]>(r#"[{"$date":"2016-12-31T23:59:60Z"}]"#),
        InvalidValue,
        "[0]",
        "leap second",
    );
    assert_error(refusal::<SystemTime>(r#""2016-04-02T12:34:56""#), InvalidValue, "", "not an instant");
    assert_error(refusal::<SystemTime>("0.0000001"), InvalidValue, "", "finer than a nanosecond");
    assert_error(refusal::<Timestamp>("9e15"), InvalidValue, "", "out of range for Timestamp");
    assert_error(refusal::<SystemTime>("1e30"), InvalidValue, "", "out of range");
    assert_error(refusal::<Duration>(r#""-PT1S""#), InvalidValue, "", "not a duration");
}
