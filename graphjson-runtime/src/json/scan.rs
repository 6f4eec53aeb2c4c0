//! Finds the bytes that end a plain run of string text.

const ONES: u64 = u64::from_ne_bytes([1; 8]);
const HIGH_BITS: u64 = ONES << 7;

#[inline]
fn is_special(byte: u8) -> bool {
    (byte < 0x20) | (byte == b'"') | (byte == b'\\')
}

/// Sets the high bit of the first special byte. Borrows may also flag later ones, which is harmless.
#[inline]
fn flag_special(word: u64) -> u64 {
    let control = word.wrapping_sub(ONES * 0x20);
    let quote = (word ^ (ONES * u64::from(b'"'))).wrapping_sub(ONES);
    let backslash = (word ^ (ONES * u64::from(b'\\'))).wrapping_sub(ONES);
    (control | quote | backslash) & !word & HIGH_BITS
}

/// The index of the first quote, backslash or control character from `from` on, or the length.
///
/// Most strings are short, so this goes a word at a time: a vector search costs more to set up
/// than it saves on them.
#[inline]
pub(super) fn next_special(bytes: &[u8], mut from: usize) -> usize {
    while let Some(word) = bytes.get(from..).and_then(<[u8]>::first_chunk) {
        let flags = flag_special(u64::from_le_bytes(*word));
        if flags != 0 {
            return from + flags.trailing_zeros() as usize / 8;
        }
        from += 8;
    }
    while bytes.get(from).is_some_and(|&byte| !is_special(byte)) {
        from += 1;
    }
    from
}

/// Whether `bytes` can stand between quotes as they are. The last word overlaps the one before
/// it, which spares short strings a loop over their tail.
#[inline]
pub(super) fn is_plain(bytes: &[u8]) -> bool {
    let word = |word: &[u8; 8]| flag_special(u64::from_le_bytes(*word));
    if let Some(last) = bytes.last_chunk() {
        return word(last) == 0 && bytes.as_chunks().0.iter().all(|chunk| word(chunk) == 0);
    }
    if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let halves = u64::from(u32::from_le_bytes(first)) << 32 | u64::from(u32::from_le_bytes(last));
        return flag_special(halves) == 0;
    }
    !bytes.iter().any(|&byte| is_special(byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_is_judged_alike_at_every_position() {
        for length in 1..40 {
            for position in 0..length {
                for byte in 0..=u8::MAX {
                    let mut bytes = vec![b'a'; length];
                    bytes[position] = byte;
                    let expected = if is_special(byte) { position } else { length };
                    assert_eq!(next_special(&bytes, 0), expected);
                    assert_eq!(is_plain(&bytes), !is_special(byte));
                }
            }
        }
    }
}
