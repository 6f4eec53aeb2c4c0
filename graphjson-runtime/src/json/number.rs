//! Reads numbers without losing precision.
//!
//! Digits are read eight at a time, as the bytes of a `u64` with the first digit in the lowest byte. A [`Decimal`]
//! keeps a number's text, so that it can be converted to any numeric type exactly, or with a single rounding.

use std::str::FromStr;

use super::cursor::Cursor;
use super::digits::POWERS;
use crate::error::{Error, ErrorKind, Result};

/// Any number of this many digits fits a `u64`.
const SAFE_DIGITS: usize = 19;

/// A mask whose lowest set bit is in the first byte of `word` that is not an ASCII digit. It is zero if all are digits.
/// Carries make the later bytes meaningless.
#[inline]
fn non_digits(word: u64) -> u64 {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    (word.wrapping_add(ONES * 0x46) | word.wrapping_sub(ONES * 0x30)) & (ONES << 7)
}

/// The value of the first `count` bytes of `word`, which are one to eight digits.
#[inline]
fn digits_value(word: u64, count: usize) -> u64 {
    let digits = (word << (64 - 8 * count)) & 0x0f0f_0f0f_0f0f_0f0f;
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// If `word` begins with one to seven digits and no leading zero, returns their value and their count.
#[inline(always)]
pub(crate) fn short_unsigned(word: [u8; 8]) -> Option<(u64, usize)> {
    let count = non_digits(u64::from_le_bytes(word)).trailing_zeros() as usize / 8;
    let is_number = (1..8).contains(&count) && (word[0] != b'0' || count == 1);
    is_number.then(|| (digits_value(u64::from_le_bytes(word), count), count))
}

impl<'a> Cursor<'a> {
    /// Reads a run of digits and appends them to `value`, which wraps on overflow. Returns how many there were.
    #[inline(always)]
    fn digits(&mut self, value: &mut u64) -> usize {
        let start = self.at;
        while let Some(&word) = self.rest().first_chunk() {
            let word = u64::from_le_bytes(word);
            let count = non_digits(word).trailing_zeros() as usize / 8;
            if count > 0 {
                *value = value.wrapping_mul(POWERS[count]).wrapping_add(digits_value(word, count));
                self.at += count;
            }
            if count < 8 {
                return self.at - start;
            }
        }
        while let digit @ b'0'..=b'9' = self.byte() {
            *value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            self.at += 1;
        }
        self.at - start
    }

    /// Reads an integer of at most [`SAFE_DIGITS`] digits, with no sign, point or exponent. For anything else, returns
    /// `None` and does not move.
    #[inline(always)]
    pub(crate) fn plain_unsigned(&mut self) -> Option<u64> {
        let mut ahead = *self;
        let mut value = 0;
        let count = ahead.digits(&mut value);
        let leading_zero = count > 1 && self.byte() == b'0';
        if count == 0 || count > SAFE_DIGITS || leading_zero || matches!(ahead.byte(), b'.' | b'e' | b'E') {
            return None;
        }
        *self = ahead;
        Some(value)
    }

    /// Like [`Self::plain_unsigned`], with an optional sign.
    #[inline(always)]
    pub(crate) fn plain_integer(&mut self) -> Option<i128> {
        let negative = self.peek() == b'-';
        let mut ahead = self.moved_to(self.at + usize::from(negative));
        let magnitude = i128::from(ahead.plain_unsigned()?);
        *self = ahead;
        Some(if negative { -magnitude } else { magnitude })
    }

    /// The end of the number at the cursor, if it is a valid one.
    #[inline]
    pub(super) fn number_end(mut self) -> Option<usize> {
        self.number().ok().map(|_| self.at)
    }

    #[inline]
    pub(crate) fn at_number(&mut self) -> bool {
        matches!(self.peek(), b'-' | b'0'..=b'9')
    }

    /// Reads the number at the cursor.
    #[inline(always)]
    pub(crate) fn number(&mut self) -> Result<Decimal<'a>> {
        let start = self.at;
        self.eat_exactly("-");
        let first_digit = self.byte();
        let mut mantissa = 0;
        let whole_digits = self.required_digits(&mut mantissa)?;
        if first_digit == b'0' && whole_digits > 1 {
            return Err(Error::at(ErrorKind::Syntax, start, "a number has a leading zero; remove it"));
        }
        let fraction_digits = if self.eat_exactly(".") { self.required_digits(&mut mantissa)? } else { 0 };
        let mut short = whole_digits + fraction_digits <= SAFE_DIGITS;
        if matches!(self.byte(), b'e' | b'E') {
            self.at += 1;
            self.at += usize::from(matches!(self.byte(), b'+' | b'-'));
            self.required_digits(&mut 0)?;
            short = false;
        }
        Ok(Decimal { text: &self.text[start..self.at], short: short.then_some((mantissa, fraction_digits)) })
    }

    #[inline(always)]
    fn required_digits(&mut self, value: &mut u64) -> Result<usize> {
        match self.digits(value) {
            0 => Err(self.syntax_error("a digit")),
            count => Ok(count),
        }
    }
}

/// The `f64` nearest to `digits / 10^power`, or `None` if the quotient is too close to halfway between two floats for
/// this fast method to decide.
#[inline(always)]
fn quotient(digits: u64, power: usize) -> Option<f64> {
    /// For each power of ten, the 64 leading bits of its reciprocal, and the power of two that they are scaled by.
    const RECIPROCALS: [(u64, u32); SAFE_DIGITS] = {
        let mut table = [(0, 0); SAFE_DIGITS];
        let mut power = 0;
        while power < SAFE_DIGITS {
            let divisor = 10u128.pow(power as u32);
            let scale = 63 + divisor.next_power_of_two().ilog2();
            table[power] = (((1 << scale) / divisor) as u64, scale);
            power += 1;
        }
        table
    };
    if digits == 0 {
        return Some(0.0);
    }
    let (reciprocal, scale) = RECIPROCALS[power];
    let zeros = digits.leading_zeros();
    // The reciprocal and the product are both truncated, so the exact result lies between `lower` and `lower + 2`. If
    // both ends round to the same float, so does the exact result.
    let lower = ((u128::from(digits << zeros) * u128::from(reciprocal)) >> 66) as i64;
    let unit = f64::from_bits(u64::from(1023 + 66 - scale - zeros) << 52);
    (lower as f64 == (lower + 2) as f64).then_some(lower as f64 * unit)
}

/// The float for the text `NaN`, `Infinity` or `-Infinity`, which JSON has no number for.
pub(crate) fn non_finite(text: &str) -> Option<f64> {
    if matches!(text, "NaN" | "Infinity" | "-Infinity") { text.parse().ok() } else { None }
}

/// The text of a valid JSON number.
#[derive(Clone, Copy)]
pub(crate) struct Decimal<'a> {
    pub(crate) text: &'a str,
    /// All the digits as one integer, and how many of them follow the point: `(125, 2)` for `-1.25`. `None` if there
    /// are too many digits, or an exponent.
    short: Option<(u64, usize)>,
}

/// Why a number is not an integer of 128 bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Inexact {
    Fraction,
    TooLarge,
}

impl<'a> Decimal<'a> {
    /// Parses `text`, which must be one JSON number and nothing else.
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        Cursor::new(text).number().ok().filter(|number| number.text.len() == text.len())
    }

    pub(crate) fn is_negative(self) -> bool {
        self.text.starts_with('-')
    }

    /// The value, if the number has at most [`SAFE_DIGITS`] digits, and no sign, point or exponent.
    #[inline]
    pub(crate) fn small_unsigned(self) -> Option<u64> {
        self.short.filter(|&(_, fraction_digits)| fraction_digits == 0 && !self.is_negative()).map(|(value, _)| value)
    }

    /// Whether converting to `f64` loses no digits. That holds if printing the `f64` gives the same significant digits,
    /// either in the shortest form or with as many digits as the text has, as other languages may print it.
    pub(crate) fn survives_f64(self) -> bool {
        let significant = |text: &str| {
            let mantissa = text.split(['e', 'E']).next().unwrap_or_default();
            mantissa.trim_matches(['-', '0', '.']).replace('.', "")
        };
        let digits = significant(self.text);
        let value = self.to_f64();
        let is_printed = || {
            let printed = [format!("{value:e}"), format!("{value:.*e}", digits.len() - 1)];
            printed.iter().any(|text| significant(text) == digits)
        };
        digits.is_empty() || (digits.len() <= 17 && value.is_finite() && is_printed())
    }

    /// Whether it is written without a point or an exponent.
    pub(crate) fn is_written_whole(self) -> bool {
        !self.text.contains(['.', 'e', 'E'])
    }

    /// The nearest `f64`; infinite if the number is beyond its range.
    #[inline(always)]
    pub(crate) fn to_f64(self) -> f64 {
        match self.short.and_then(|(digits, fraction_digits)| quotient(digits, fraction_digits)) {
            Some(magnitude) => f64::from_bits(magnitude.to_bits() | u64::from(self.is_negative()) << 63),
            None => self.parsed().unwrap_or(f64::INFINITY),
        }
    }

    /// The nearest `f32`, parsed directly: going through `f64` would round twice.
    pub(crate) fn to_f32(self) -> f32 {
        self.parsed().unwrap_or(f32::INFINITY)
    }

    /// Parses with the standard library. That caps the exponent, which gives a wrong result if a huge number of digits
    /// makes up for a huge exponent. So a very long text is normalized first.
    #[inline(never)]
    fn parsed<T: FromStr>(self) -> Option<T> {
        const LONGEST_TRUSTED: usize = 4096;
        if self.text.len() <= LONGEST_TRUSTED { self.text.parse().ok() } else { self.normalized().parse().ok() }
    }

    /// The same number with the point right before its first significant digit.
    #[cold]
    fn normalized(self) -> String {
        let (whole, fraction, exponent) = self.parts();
        let digits = [whole, fraction].concat();
        let significant = digits.trim_start_matches('0');
        let exponent = exponent.saturating_add(significant.len() as i64 - fraction.len() as i64);
        format!("{}0.{significant}0e{exponent}", if self.is_negative() { "-" } else { "" })
    }

    /// The digits before the point, those after it, and the exponent, which saturates.
    fn parts(self) -> (&'a str, &'a str, i64) {
        let unsigned = self.text.trim_start_matches('-');
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        (whole, fraction, exponent.parse().unwrap_or(if exponent.starts_with('-') { i64::MIN } else { i64::MAX }))
    }

    /// The absolute value times `10^shift`, if that is a whole number.
    pub(crate) fn magnitude(self, shift: i64) -> Result<u128, Inexact> {
        if let (0, Ok(whole)) = (shift, self.text.trim_start_matches('-').parse()) {
            return Ok(whole);
        }
        let (whole, fraction, exponent) = self.parts();
        let digits = || whole.bytes().chain(fraction.bytes());
        let trailing_zeros = digits().rev().take_while(|&digit| digit == b'0').count();
        let significant = whole.len() + fraction.len() - trailing_zeros;
        if significant == 0 {
            return Ok(0);
        }
        let zeros = exponent.saturating_add(shift + trailing_zeros as i64 - fraction.len() as i64);
        if zeros < 0 {
            return Err(Inexact::Fraction);
        }
        let append = |value: u128, digit: u8| value.checked_mul(10)?.checked_add(u128::from(digit - b'0'));
        let scale = u32::try_from(zeros).ok().and_then(|zeros| 10u128.checked_pow(zeros));
        let value = digits().take(significant).try_fold(0, append);
        value.zip(scale).and_then(|(value, scale)| value.checked_mul(scale)).ok_or(Inexact::TooLarge)
    }

    /// The number times `10^shift`, if that is a whole number.
    pub(crate) fn to_i128(self, shift: i64) -> Result<i128, Inexact> {
        let magnitude = self.magnitude(shift)?;
        let signed = if self.is_negative() { 0i128.checked_sub_unsigned(magnitude) } else { magnitude.try_into().ok() };
        signed.ok_or(Inexact::TooLarge)
    }

    /// The number as any integer type, if it is whole and in range.
    pub(crate) fn to_integer<T: TryFrom<i128> + TryFrom<u128>>(self) -> Result<T, Inexact> {
        let fitted =
            if self.is_negative() { self.to_i128(0)?.try_into().ok() } else { self.magnitude(0)?.try_into().ok() };
        fitted.ok_or(Inexact::TooLarge)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_match_the_standard_library() {
        let mut bits = 1u64;
        for round in 0..200_000u32 {
            bits = bits.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            // Every other one is at or next to halfway between two floats.
            let halfway = ((bits >> 11 | 1 << 52) * 2 + 1) * 5u64.pow(round / 2 % 4) + bits % 3 - 1;
            let (digits, power) =
                if round % 2 == 0 { (halfway, round / 2 % 4) } else { (bits >> (round / 2 % 63 + 1), round % 19) };
            let expected: f64 = format!("{digits}e-{power}").parse().unwrap();
            assert!(quotient(digits, power as usize).is_none_or(|found| found == expected), "{digits}e-{power}");
        }
        assert_eq!(quotient(12_345_678_901_234_567, 15), Some(12.345_678_901_234_567));
    }
}
