//! Instants, dates, times and durations.

pub(super) mod foreign;
mod std_and_jiff;
#[cfg(feature = "time")]
mod time_crate;
