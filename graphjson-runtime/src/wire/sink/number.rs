//! Numbers, which keep every digit or are refused.

use super::text::Sink;
use crate::error::{Result, shortened};
use crate::json::number::Decimal;
use crate::wire::dialect::{NonFinite, Numbers, ejson};

const LARGEST_SAFE_INTEGER: u128 = (1 << f64::MANTISSA_DIGITS) - 1;

impl Sink<'_> {
    #[inline]
    pub(crate) fn integer<T: itoa::Integer + TryInto<i64>>(&mut self, value: T) -> Result<()> {
        if size_of::<T>() > size_of::<u32>() && self.settings.rules.values.numbers != Numbers::Exact {
            return self.number(itoa::Buffer::new().format(value));
        }
        if !self.is_discarding() {
            self.out.integer(value);
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn float(&mut self, value: impl zmij::Float + Into<f64> + Copy) -> Result<()> {
        if !value.into().is_finite() {
            return self.non_finite(value.into());
        }
        if !self.is_discarding() {
            self.out.finite_float(value);
        }
        Ok(())
    }

    #[cold]
    fn non_finite(&mut self, value: f64) -> Result<()> {
        let (name, sign) = match value {
            f64::INFINITY => ("Infinity", "1"),
            f64::NEG_INFINITY => ("-Infinity", "-1"),
            _ => ("NaN", "0"),
        };
        match self.settings.rules.values.non_finite {
            NonFinite::Special => self.special(ejson::NON_FINITE, |sink| sink.literal(sign)),
            NonFinite::Text => self.text(name),
            NonFinite::Unsupported if self.settings.peer.allow_rounding => self.literal("null"),
            NonFinite::Unsupported => {
                return Err(self.settings.rules.cannot(name, "accept null for it with Options::allow_rounding"));
            }
        }
        Ok(())
    }

    /// Writes a finite number that is JSON already.
    pub(crate) fn number(&mut self, text: &str) -> Result<()> {
        let rules = self.settings.rules;
        let fits = |largest| Decimal::parse(text).is_some_and(|number| fits(number, largest));
        match rules.values.numbers {
            Numbers::Doubles if !self.settings.peer.allow_rounding && !fits(LARGEST_SAFE_INTEGER) => {
                return Err(rules.cannot(
                    format_args!("{}, which JavaScript would round", shortened(text)),
                    "write it as a string, or accept the loss with Options::allow_rounding",
                ));
            }
            Numbers::QuotedWhenLong if !fits(i64::MAX as u128 + u128::from(text.starts_with('-'))) => self.text(text),
            _ => self.literal(text),
        }
        Ok(())
    }
}

/// Whether a reader that has integers up to `largest`, and otherwise doubles, keeps `number`.
fn fits(number: Decimal<'_>, largest: u128) -> bool {
    if number.is_written_whole() {
        return number.magnitude(0).is_ok_and(|magnitude| magnitude <= largest);
    }
    number.survives_f64()
}
