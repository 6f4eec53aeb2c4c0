//! Formats numbers eight digits at a time, with the digits in the bytes of one `u64`.
//!
//! The first digit is in the lowest byte, so `to_le_bytes` gives the digits in reading order.

use std::hint::select_unpredictable;

use super::scan::WIDTH;

/// A number below this has at most eight digits, which fit a `u64`.
const SHORT_LIMIT: u32 = 100_000_000;
const ZEROS: u64 = u64::from_ne_bytes([b'0'; 8]);
/// The room that [`long_digits`] needs.
pub(super) const LONG_DIGITS: usize = 24;
/// The powers of ten.
pub(super) const POWERS: [u64; 17] = {
    let mut powers = [1; 17];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// The ASCII digits of `value` and their count, if there are at most eight. Unlike a loop over the digits, this has no
/// branch on their count, which the processor could not predict.
#[inline]
pub(super) fn short_digits(value: u32) -> Option<([u8; 8], usize)> {
    if value >= SHORT_LIMIT {
        return None;
    }
    let digits = digit_values(value);
    // Count the leading zeros. The extra bit keeps the last digit, so that 0 is written as "0".
    let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    Some((((digits >> (8 * zeros)) | ZEROS).to_le_bytes(), 8 - zeros))
}

/// The eight digits of a `value` below [`SHORT_LIMIT`], with leading zeros. Each byte holds 0 to 9, not yet ASCII.
#[inline]
fn digit_values(value: u32) -> u64 {
    /// The three digits of each number below 1000. The length is a power of two, so a mask replaces the bounds check.
    static TRIPLES: [u32; 1024] = {
        let mut triples = [0; 1024];
        let mut value = 0;
        while value < 1000 {
            triples[value as usize] = (value / 100) | (value / 10 % 10) << 8 | (value % 10) << 16;
            value += 1;
        }
        triples
    };
    let triple = |value: u32| u64::from(TRIPLES[value as usize % TRIPLES.len()]);
    let millions = value / 1_000_000;
    let thousands = value / 1000;
    triple(millions) >> 8 | triple(thousands - 1000 * millions) << 16 | triple(value - 1000 * thousands) << 40
}

/// Writes a `value` that has too many digits for [`short_digits`] to `room`. Returns the number of digits.
#[inline]
pub(super) fn long_digits(value: u64, room: &mut [u8; LONG_DIGITS]) -> usize {
    let split = |value: u64| (value / u64::from(SHORT_LIMIT), (value % u64::from(SHORT_LIMIT)) as u32);
    let mut length = 0;
    let mut append = |(digits, count): ([u8; 8], usize)| {
        room[length..][..8].copy_from_slice(&digits);
        length += count;
    };
    let padded = |value| ((digit_values(value) | ZEROS).to_le_bytes(), 8);
    let (high, low) = split(value);
    let (top, middle) = split(high);
    if high < 10 {
        append(([b'0' + high as u8; 8], 1));
    } else if top == 0 {
        append(short_digits(middle).expect("a remainder has at most eight digits"));
    } else {
        append(short_digits(top as u32).expect("a u64 has at most twenty digits"));
        append(padded(middle));
    }
    append(padded(low));
    length
}

/// A fast path for floats with one to eight digits before the point. Writes the same text as the `zmij` crate, which is
/// the shortest that reads back as `value`, and returns its length. On `None`, the caller uses `zmij`.
///
/// In that range the fraction fits a `u64`, so one multiplication gives its decimal digits exactly.
#[inline]
pub(super) fn format_moderate_float(value: f64, room: &mut [u8; WIDTH]) -> Option<usize> {
    if !(1.0..f64::from(SHORT_LIMIT)).contains(&value.abs()) {
        return None;
    }
    // The magnitude is `mantissa / 2^bits`.
    let mantissa = value.to_bits() & ((1 << 52) - 1) | 1 << 52;
    let bits = 1075 - (value.to_bits() >> 52 & 0x7ff);
    // 1233 / 4096 is log10(2). With this many places, decimals lie further apart than floats. With one more they lie
    // closer, so the shortest text needs at most one more place.
    let places = (bits as usize * 1233) >> 12;
    // The fraction times `10^places`, in fixed point: `kept` is the whole part, and `rest` is in units of 2^-64.
    let scaled = u128::from(mantissa << (64 - bits)) * u128::from(POWERS[places]);
    let kept = (scaled >> 64) as u64;
    let rest = scaled as u64;
    // Half the distance to the next float, in the units of `rest`. Any decimal nearer than this reads back as `value`.
    let half_gap = POWERS[places] << (63 - bits);
    let tenfold = u128::from(rest) * 10;
    // The extra digit would be an exact tie.
    if tenfold as u64 == 1 << 63 {
        return None;
    }
    let nearest = ((tenfold + (1 << 63)) >> 64) as u64;
    // Do without the extra digit if rounding down (0) or up (10) stays near enough. `fraction` has 16 places.
    let last = select_unpredictable(rest < half_gap, 0, select_unpredictable(!rest < half_gap, 10, nearest));
    let fraction = (kept * 10 + last) * POWERS[15 - places];

    let [first, second] = [fraction / POWERS[8], fraction % POWERS[8]].map(|half| digit_values(half as u32));
    let digits = u128::from(first) | u128::from(second) << 64;
    let (whole, count) = short_digits((mantissa >> bits) as u32)?;
    let sign = usize::from(value < 0.0);
    // The digits overwrite the minus sign if the value is positive.
    room[0] = b'-';
    room[sign..][..8].copy_from_slice(&whole);
    room[sign + count] = b'.';
    room[sign + count + 1..][..16].copy_from_slice(&(digits | u128::from_ne_bytes([b'0'; 16])).to_le_bytes());
    // Drop the fraction's trailing zeros, but keep one digit.
    Some(sign + count + 17 - (digits | 1).leading_zeros() as usize / 8)
}

#[cfg(test)]
mod tests {
    use super::super::number::short_unsigned;
    use super::*;

    #[test]
    fn short_numbers_match_the_standard_library() {
        // Every group of four digits, in both halves.
        for value in (0..10_000).flat_map(|group| [group, group * 10_000, group * 10_001]) {
            let (mut digits, count) = short_digits(value).unwrap();
            assert_eq!(&digits[..count], value.to_string().as_bytes());
            digits[count..].fill(b'}');
            assert_eq!(short_unsigned(digits), (count < 8).then_some((value.into(), count)));
        }
        assert_eq!(short_digits(100_000_000), None);
    }

    #[test]
    fn long_numbers_match_the_standard_library() {
        for value in (8..20).flat_map(|power| [10u64.pow(power), 10u64.pow(power) + 7, u64::MAX / 10u64.pow(power - 8)])
        {
            let mut room = [0; LONG_DIGITS];
            let length = long_digits(value, &mut room);
            assert_eq!(&room[..length], value.to_string().as_bytes());
        }
    }

    #[test]
    fn moderate_floats_match_zmij() {
        let mut bits = 1u64;
        let mut spelled = 0;
        for round in 0..100_000u64 {
            bits = bits.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            // Any float, one with few binary places, and one with few decimal places; and their neighbours.
            let any = (1022 + round % 29) << 52 | bits >> 12;
            let decimal = (bits >> (10 + round % 53)) as f64 / 10f64.powi((round % 17) as i32);
            for base in [f64::from_bits(any), f64::from_bits(any >> (round % 53) << (round % 53)), decimal] {
                for value in [base, base.next_up(), -base.next_down()] {
                    let mut room = [0; WIDTH];
                    if let Some(length) = format_moderate_float(value, &mut room) {
                        assert_eq!(str::from_utf8(&room[..length]), Ok(zmij::Buffer::new().format_finite(value)));
                        spelled += 1;
                    }
                }
            }
        }
        assert!(spelled > 600_000);
    }
}
