//! Searches and copies text many bytes at a time, with SSE2 where the target has it.
//!
//! A *special* byte is one that a JSON string cannot hold as it is: a quote, a backslash or a control character. Text
//! without special bytes is *plain*.

/// How many bytes are looked at in one step.
pub(super) const WIDTH: usize = 32;
/// The most bytes that one call of [`copy_while_plain`] copies.
pub(super) const STRETCH: usize = 8 * WIDTH;

#[inline]
fn is_special(byte: u8) -> bool {
    (byte < 0x20) | (byte == b'"') | (byte == b'\\')
}

/// The position of the first special byte, or [`WIDTH`] if there is none.
#[inline]
fn first_special(block: &[u8; WIDTH]) -> usize {
    let halves = block.as_chunks().0;
    (special_bits(halves[0]) | special_bits(halves[1]) << 16).trailing_zeros() as usize
}

/// A mask whose lowest set bit has the position of the first special byte. It is zero if there is none.
#[cfg(target_feature = "sse2")]
#[inline]
fn special_bits(bytes: [u8; 16]) -> u32 {
    use safe_arch::{cmp_eq_mask_i8_m128i as equal, m128i, min_u8_m128i, move_mask_i8_m128i};
    let bytes = m128i::from(bytes);
    let all = |byte: u8| m128i::from([byte; 16]);
    let controls = equal(min_u8_m128i(bytes, all(0x1f)), bytes);
    move_mask_i8_m128i(controls | equal(bytes, all(b'"')) | equal(bytes, all(b'\\'))).cast_unsigned()
}

#[cfg(not(target_feature = "sse2"))]
use portable_special_bits as special_bits;

/// [`special_bits`] without SSE2. The compiler vectorizes the comparisons, but extracting the result is slower.
#[cfg(any(test, not(target_feature = "sse2")))]
#[inline]
fn portable_special_bits(bytes: [u8; 16]) -> u32 {
    let flags = u128::from_le_bytes(bytes.map(|byte| if is_special(byte) { u8::MAX } else { 0 }));
    1 << (flags.trailing_zeros() / 8) & 0xffff
}

/// Looks at up to [`WIDTH`] bytes at the start of `text`. Returns a mask with a bit for each bracket, brace, quote and
/// backslash among them, and how many bytes it looked at.
#[inline]
pub(super) fn punctuation(text: &[u8]) -> (u32, usize) {
    #[cfg(target_feature = "sse2")]
    if let Some(block) = text.first_chunk::<WIDTH>() {
        use safe_arch::{cmp_eq_mask_i8_m128i as equal, m128i, move_mask_i8_m128i};
        let bits = |half: [u8; 16]| {
            let bytes = m128i::from(half);
            let all = |byte: u8| m128i::from([byte; 16]);
            // Setting bit 0x20 turns `[` into `{`, and `]` into `}`.
            let brackets = equal(bytes | all(0x20), all(b'{')) | equal(bytes | all(0x20), all(b'}'));
            move_mask_i8_m128i(brackets | equal(bytes, all(b'"')) | equal(bytes, all(b'\\'))).cast_unsigned()
        };
        let halves = block.as_chunks().0;
        return (bits(halves[0]) | bits(halves[1]) << 16, WIDTH);
    }
    let block = &text[..text.len().min(WIDTH)];
    let bit = |byte: &u8| u32::from(matches!(byte, b'{' | b'}' | b'[' | b']' | b'"' | b'\\'));
    (block.iter().rev().fold(0, |bits, byte| bits << 1 | bit(byte)), block.len())
}

/// The index of the first byte from `at` on that is not white space, or the length.
#[inline(always)]
pub(super) fn after_white_space(bytes: &[u8], mut at: usize) -> usize {
    while let Some(b' ' | b'\n' | b'\r' | b'\t') = bytes.get(at) {
        at += 1;
        // Skip up to 16 spaces of indentation in one step.
        if bytes.get(at) == Some(&b' ')
            && let Some(&indentation) = bytes[at..].first_chunk()
        {
            at += (u128::from_le_bytes(indentation) ^ u128::from_le_bytes([b' '; 16])).trailing_zeros() as usize / 8;
        }
    }
    at
}

/// The index of the first special byte from `from` on, or the length.
#[inline(always)]
pub(super) fn next_special(bytes: &[u8], mut from: usize) -> usize {
    while let Some(block) = bytes.get(from..).and_then(<[u8]>::first_chunk) {
        match first_special(block) {
            WIDTH => from += WIDTH,
            position => return from + position,
        }
    }
    while bytes.get(from).is_some_and(|&byte| !is_special(byte)) {
        from += 1;
    }
    from
}

/// Copies the start of `text` to `room`, and returns how many bytes of the copy are plain. It may copy more than that.
#[inline(always)]
pub(super) fn copy_while_plain(text: &[u8], room: &mut [u8; STRETCH]) -> usize {
    let Some(last) = text.len().min(STRETCH).checked_sub(WIDTH) else {
        let room = room.first_chunk_mut().expect("a stretch is longer");
        return if copy_if_plain(text, room) { text.len() } else { first_special(room) };
    };
    let mut at = 0;
    loop {
        let block = text[at..].first_chunk().expect("it is not past the last");
        room[at..][..WIDTH].copy_from_slice(block);
        let plain = first_special(block);
        if plain < WIDTH || at == last {
            return at + plain;
        }
        // The last block overlaps the one before it, so that no bytes are left over.
        at = last.min(at + WIDTH);
    }
}

/// Copies `text` to `room`, plain or not, and returns whether it is plain. A text longer than `room` is not copied, and
/// gives false.
///
/// The text is covered by overlapping pieces of a fixed size, which avoids a call to `memcpy`.
#[inline(always)]
pub(super) fn copy_if_plain(text: &[u8], room: &mut [u8; WIDTH]) -> bool {
    let specials = match text.len() {
        0 => 0,
        length @ 1..4 => {
            let mut specials = 0;
            for position in [0, length / 2, length - 1] {
                room[position] = text[position];
                specials |= u32::from(is_special(text[position]));
            }
            specials
        }
        // Most words have such a length. One arm serves them all, because a branch among them would mispredict.
        length @ 4..16 => {
            let mut quarters = [[0; 4]; 4];
            let middle = length / 8 * 4;
            for (quarter, start) in quarters.iter_mut().zip([0, middle, length - 4 - middle, length - 4]) {
                quarter.copy_from_slice(&text[start..][..4]);
                room[start..][..4].copy_from_slice(quarter);
            }
            special_bits(quarters.as_flattened().try_into().expect("four times four"))
        }
        length @ 16..=WIDTH => {
            let mut specials = 0;
            for start in [0, length - 16] {
                let half = *text[start..].first_chunk().expect("it is long enough");
                room[start..][..16].copy_from_slice(&half);
                specials |= special_bits(half);
            }
            specials
        }
        _ => 1,
    };
    specials == 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_is_judged_alike_at_every_position() {
        for length in 1..=2 * WIDTH + 1 {
            for position in 0..length {
                for byte in 0..=u8::MAX {
                    let mut bytes = vec![b'a'; length];
                    let mut room = [0; WIDTH];
                    bytes[position] = byte;
                    if let Some(&half) = bytes.first_chunk() {
                        assert_eq!(portable_special_bits(half), special_bits(half));
                    }
                    assert_eq!(next_special(&bytes, 0), if is_special(byte) { position } else { length });
                    assert_eq!(copy_while_plain(&bytes, &mut [0; STRETCH]), next_special(&bytes, 0));
                    assert_eq!(copy_if_plain(&bytes, &mut room), length <= WIDTH && !is_special(byte));
                    if length <= WIDTH {
                        assert_eq!(room[..length], bytes);
                    }
                }
            }
        }
    }
}
