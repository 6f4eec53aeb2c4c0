//! Instants, durations and times of day, to the precision that the peer keeps.

use super::text::Sink;
use crate::error::Result;
use crate::wire::calendar::{self, instant_text};
use crate::wire::dialect::{Instants, Numbers, ejson};

const NANOSECONDS_PER_MILLISECOND: i128 = 1_000_000;
const ROUNDING: &str = "accept the loss with Options::allow_rounding";
/// A JavaScript date lies within this many nanoseconds of 1970.
const JAVASCRIPT_DATE_RANGE: u128 = 8_640_000_000_000_000 * 1_000_000;

impl Sink<'_> {
    /// Writes an instant, given in nanoseconds since 1970.
    pub(crate) fn instant(&mut self, nanoseconds: i128) -> Result<()> {
        let rules = self.settings.rules;
        let nanoseconds = self.to_precision(nanoseconds)?;
        match rules.values.instants {
            _ if rules.values.numbers == Numbers::Doubles && nanoseconds.unsigned_abs() > JAVASCRIPT_DATE_RANGE => {
                Err(rules.cannot("a date this far from 1970", "store it as a string"))
            }
            Instants::Special => self.special(ejson::DATE, |sink| sink.milliseconds_or_text(nanoseconds)),
            Instants::Milliseconds => self.milliseconds_or_text(nanoseconds),
            Instants::Text => {
                self.text(&instant_text(nanoseconds)?);
                Ok(())
            }
        }
    }

    fn milliseconds_or_text(&mut self, nanoseconds: i128) -> Result<()> {
        if nanoseconds % NANOSECONDS_PER_MILLISECOND == 0 {
            self.out.integer(nanoseconds / NANOSECONDS_PER_MILLISECOND);
        } else {
            self.text(&instant_text(nanoseconds)?);
        }
        Ok(())
    }

    /// Writes a duration, given in ISO 8601.
    pub(crate) fn duration(&mut self, text: &str) -> Result<()> {
        if !self.settings.rules.values.clock_durations {
            self.text(text);
            return Ok(());
        }
        // A day is 24 hours to the peer.
        let by_days = || text.parse::<jiff::Span>().ok()?.to_duration(jiff::SpanRelativeTo::days_are_24_hours()).ok();
        let duration = calendar::parse::<jiff::SignedDuration>(text, "a duration in range").or_else(|error| {
            let has_calendar = text.split('T').next().is_some_and(|date| date.contains(['Y', 'M']));
            let refusal =
                || self.settings.rules.cannot("years or months, whose length varies", "give the span in days");
            by_days().ok_or_else(|| if has_calendar { refusal() } else { error })
        })?;
        let nanoseconds = self.to_precision(duration.as_nanos())?;
        self.text(&clock_duration(nanoseconds));
        Ok(())
    }

    /// Writes a time of day, with any date, offset and zone.
    pub(crate) fn clock(&mut self, text: &str) -> Result<()> {
        let rules = self.settings.rules;
        let fraction = text.split_once('.').map_or(0, |(_, rest)| rest.bytes().take_while(u8::is_ascii_digit).count());
        if rules.values.clock_durations {
            // One nanosecond is too fine for such a peer, so this fails unless the user allows rounding.
            if fraction > rules.values.second_digits as usize {
                self.to_precision(1)?;
            }
        }
        match text.split_once('[').filter(|_| !rules.native) {
            // Only we need the brackets to tell a zone that is just an offset.
            Some((with_offset, zone)) if zone.starts_with(['+', '-']) || zone == "UTC]" => self.text(with_offset),
            Some(_) if !rules.values.zone_names && !self.settings.peer.allow_rounding => {
                return Err(rules.cannot(
                    "the name of a time zone",
                    "use a fixed offset, or accept that with Options::allow_rounding",
                ));
            }
            Some((with_offset, _)) if !rules.values.zone_names => self.text(with_offset),
            _ => self.text(text),
        }
        Ok(())
    }

    /// Rounds a time down to what the peer keeps, if that loses nothing or the user agreed.
    fn to_precision(&self, nanoseconds: i128) -> Result<i128> {
        let rules = self.settings.rules;
        let digits = rules.values.second_digits;
        match nanoseconds.rem_euclid(10i128.pow(9 - digits)) {
            0 => Ok(nanoseconds),
            excess if self.settings.peer.allow_rounding => Ok(nanoseconds.saturating_sub(excess)),
            _ => Err(rules.cannot(format_args!("more than {digits} digits of a second"), ROUNDING)),
        }
    }
}

/// .NET's `1.02:03:04.5000000`.
fn clock_duration(nanoseconds: i128) -> String {
    let sign = if nanoseconds < 0 { "-" } else { "" };
    let ticks = nanoseconds.unsigned_abs() / 100;
    let seconds = ticks / 10_000_000;
    let fraction = ticks % 10_000_000;
    let days = if seconds >= 86_400 { format!("{}.", seconds / 86_400) } else { String::new() };
    let fraction = if fraction > 0 { format!(".{fraction:07}") } else { String::new() };
    format!("{sign}{days}{:02}:{:02}:{:02}{fraction}", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60)
}
