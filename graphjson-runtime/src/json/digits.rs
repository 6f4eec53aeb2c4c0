//! The digits of numbers, made a word at a time.

use std::hint::select_unpredictable;

use super::scan::WIDTH;

/// The digits of a number below this fit a word.
const SHORT_LIMIT: u32 = 100_000_000;
const ZEROS: u64 = u64::from_ne_bytes([b'0'; 8]);
pub(super) const LONG_DIGITS: usize = 24;
/// The powers of ten.
pub(super) const POWERS: [u64; 17] = {
    let (mut powers, mut exponent) = ([1; 17], 1);
    while exponent < powers.len() {
        (powers[exponent], exponent) = (powers[exponent - 1] * 10, exponent + 1);
    }
    powers
};

/// The digits of `value` and their count, if they fit a word. Unlike a loop over the digits, this
/// has no branch on their count, which the processor could not predict.
#[inline]
pub(super) fn short_digits(value: u32) -> Option<([u8; 8], usize)> {
    let digits = digit_values(Some(value).filter(|&value| value < SHORT_LIMIT)?);
    let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    Some((((digits >> (8 * zeros)) | ZEROS).to_le_bytes(), 8 - zeros))
}

/// The eight digits of a `value` below [`SHORT_LIMIT`], one in each byte.
#[inline]
fn digit_values(value: u32) -> u64 {
    /// Its length spares a check of the index.
    static TRIPLES: [u32; 1024] = {
        let (mut triples, mut value) = ([0; 1024], 0);
        while value < 1000 {
            (triples[value as usize], value) = ((value / 100) | (value / 10 % 10) << 8 | (value % 10) << 16, value + 1);
        }
        triples
    };
    let triple = |value: u32| u64::from(TRIPLES[value as usize % TRIPLES.len()]);
    let (millions, thousands) = (value / 1_000_000, value / 1000);
    triple(millions) >> 8 | triple(thousands - 1000 * millions) << 16 | triple(value - 1000 * thousands) << 40
}

/// Spells a `value` that has too many digits for [`short_digits`], and returns their count.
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
    match split(high) {
        _ if high < 10 => append(([b'0' + high as u8; 8], 1)),
        (0, middle) => short_digits(middle).into_iter().for_each(&mut append),
        (top, middle) => short_digits(top as u32).into_iter().chain([padded(middle)]).for_each(&mut append),
    }
    append(padded(low));
    length
}

/// Spells `value` as zmij does and returns the length, if it has one to eight digits before its point.
///
/// In that range the fraction fits a word, so its shortest digits can be had exactly, with one multiplication.
#[inline]
pub(super) fn spell_moderate(value: f64, room: &mut [u8; WIDTH]) -> Option<usize> {
    if !(1.0..f64::from(SHORT_LIMIT)).contains(&value.abs()) {
        return None;
    }
    let (mantissa, bits) = (value.to_bits() & ((1 << 52) - 1) | 1 << 52, 1075 - (value.to_bits() >> 52 & 0x7ff));
    // With this many places, decimals lie further apart than floats. With one more they lie closer.
    let places = (bits as usize * 1233) >> 12;
    let scaled = u128::from(mantissa << (64 - bits)) * u128::from(POWERS[places]);
    let (kept, rest, half_gap) = ((scaled >> 64) as u64, scaled as u64, POWERS[places] << (63 - bits));
    let tenfold = u128::from(rest) * 10;
    if tenfold as u64 == 1 << 63 {
        return None;
    }
    let nearest = ((tenfold + (1 << 63)) >> 64) as u64;
    let last = select_unpredictable(rest < half_gap, 0, select_unpredictable(!rest < half_gap, 10, nearest));
    let fraction = (kept * 10 + last) * POWERS[15 - places];

    let [first, second] = [fraction / POWERS[8], fraction % POWERS[8]].map(|half| digit_values(half as u32));
    let digits = u128::from(first) | u128::from(second) << 64;
    let ((whole, count), sign) = (short_digits((mantissa >> bits) as u32)?, usize::from(value < 0.0));
    room[0] = b'-';
    room[sign..][..8].copy_from_slice(&whole);
    room[sign + count] = b'.';
    room[sign + count + 1..][..16].copy_from_slice(&(digits | u128::from_ne_bytes([b'0'; 16])).to_le_bytes());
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
        let (mut bits, mut spelled) = (1u64, 0);
        for round in 0..100_000u64 {
            bits = bits.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            // Any float, one with few binary places, and one with few decimal places; and their neighbours.
            let any = (1022 + round % 29) << 52 | bits >> 12;
            let decimal = (bits >> (10 + round % 53)) as f64 / 10f64.powi((round % 17) as i32);
            for base in [f64::from_bits(any), f64::from_bits(any >> (round % 53) << (round % 53)), decimal] {
                for value in [base, base.next_up(), -base.next_down()] {
                    let mut room = [0; WIDTH];
                    if let Some(length) = spell_moderate(value, &mut room) {
                        assert_eq!(str::from_utf8(&room[..length]), Ok(zmij::Buffer::new().format_finite(value)));
                        spelled += 1;
                    }
                }
            }
        }
        assert!(spelled > 600_000);
    }
}
