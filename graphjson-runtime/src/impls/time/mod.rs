//! Instants, dates, times and durations. An instant is written from its nanoseconds since 1970. The other types are
//! parsed and printed with jiff.

pub(super) mod foreign;
mod std_and_jiff;
#[cfg(feature = "time")]
mod time_crate;
