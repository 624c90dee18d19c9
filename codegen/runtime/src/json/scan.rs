//! Scans text a word at a time: for the end of indentation, and for the bytes that a JSON string
//! cannot hold as they are.

/// The first quote, backslash or control character from `at` on, or the end.
#[inline(always)]
pub(super) fn plain_run(bytes: &[u8], mut at: usize) -> usize {
    while let Some(Ok(chunk)) = bytes.get(at..at + 8).map(<[u8; 8]>::try_from) {
        let found = special_bytes(chunk);
        if found != 0 {
            return at + found.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    while bytes.get(at).is_some_and(|&byte| !is_special(byte)) {
        at += 1;
    }
    at
}

/// The first byte from `at` on that is no space, or one near the end of the text.
#[inline(always)]
pub(super) fn past_spaces(bytes: &[u8], mut at: usize) -> usize {
    while let Some(Ok(chunk)) = bytes.get(at..at + 16).map(<[u8; 16]>::try_from) {
        let others = u128::from_le_bytes(chunk) ^ u128::from_le_bytes([b' '; 16]);
        if others != 0 {
            return at + others.trailing_zeros() as usize / 8;
        }
        at += 16;
    }
    at
}

/// Whether there is no quote, backslash or control character.
#[inline(always)]
pub(super) fn is_plain(bytes: &[u8]) -> bool {
    let Some(&last) = bytes.last_chunk() else {
        return !bytes.iter().any(|&byte| is_special(byte));
    };
    special_bytes(last) == 0 && (bytes.as_chunks().0.iter()).all(|&it| special_bytes(it) == 0)
}

#[inline(always)]
fn is_special(byte: u8) -> bool {
    matches!(byte, b'"' | b'\\' | ..0x20)
}

/// Zero when the word has no quote, backslash or control character. Otherwise the lowest bit that
/// is set lies in the first such byte.
#[inline(always)]
fn special_bytes(chunk: [u8; 8]) -> u64 {
    const ONES: u64 = u64::MAX / 0xFF;
    let word = u64::from_le_bytes(chunk);
    // Flipping bit 1 moves the quote next to the control characters, so one test finds both.
    let low = (word ^ (ONES * 2)).wrapping_sub(ONES * 0x21);
    let backslash = (word ^ (ONES * u64::from(b'\\'))).wrapping_sub(ONES);
    (low | backslash) & !word & (ONES * 0x80)
}
