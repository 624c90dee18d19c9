//! Scans text a word at a time: for the end of indentation, and for the bytes that a JSON string
//! cannot hold as they are.

const ONES: u64 = u64::MAX / 0xFF;
const HIGH_BITS: u64 = ONES * 0x80;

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

/// Where the first quote or control character in `block` is, or an earlier byte that is not ASCII.
/// This is quicker than [`plain_run`], where it is known that no backslash comes first.
#[inline(always)]
pub(super) fn ordinary_prefix(block: &[u8; 16]) -> Option<usize> {
    let words = block.as_chunks().0;
    let found = |index: usize| quotes_and_controls(u64::from_le_bytes(words[index])) & HIGH_BITS;
    match found(0) {
        0 => (found(1) != 0).then(|| 8 + found(1).trailing_zeros() as usize / 8),
        found => Some(found.trailing_zeros() as usize / 8),
    }
}

/// The end of the [`ordinary_prefix`] from `at` on, or a byte near the end of the text.
#[inline(always)]
pub(super) fn ordinary_run(bytes: &[u8], mut at: usize) -> usize {
    while let Some(block) = block_at(bytes, at) {
        if let Some(length) = ordinary_prefix(block) {
            return at + length;
        }
        at += 16;
    }
    at
}

/// A place from `at` on before which there is no backslash, and that is near the next one.
#[inline(never)]
pub(super) fn before_backslash(bytes: &[u8], at: usize) -> usize {
    const BLOCK: usize = 64;
    let has_backslash = |block: &[u8]| block.iter().fold(false, |any, &byte| any | (byte == b'\\'));
    let (blocks, rest) = bytes.get(at..).unwrap_or_default().as_chunks::<BLOCK>();
    match blocks.iter().position(|block| has_backslash(block)) {
        None if !has_backslash(rest) => bytes.len(),
        position => at + position.unwrap_or(blocks.len()) * BLOCK,
    }
}

/// The first byte from `at` on that is no space, or one near the end of the text.
#[inline(always)]
pub(super) fn past_spaces(bytes: &[u8], mut at: usize) -> usize {
    while let Some(word) = word_at(bytes, at) {
        let others = word ^ (ONES * u64::from(b' '));
        if others != 0 {
            return at + others.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at
}

#[inline(always)]
pub(super) fn block_at<const BYTES: usize>(bytes: &[u8], at: usize) -> Option<&[u8; BYTES]> {
    // Offsets fit 32 bits, and saying so spares a test for overflow.
    let at = at as u32 as usize;
    bytes.get(at..at.wrapping_add(BYTES))?.first_chunk()
}

#[inline(always)]
fn word_at(bytes: &[u8], at: usize) -> Option<u64> {
    block_at(bytes, at).copied().map(u64::from_le_bytes)
}

/// Flipping bit 1 moves the quote next to the control characters, so one subtraction finds both.
#[inline(always)]
fn quotes_and_controls(word: u64) -> u64 {
    (word ^ (ONES * 2)).wrapping_sub(ONES * 0x21)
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
    let word = u64::from_le_bytes(chunk);
    let backslash = (word ^ (ONES * u64::from(b'\\'))).wrapping_sub(ONES);
    (quotes_and_controls(word) | backslash) & !word & HIGH_BITS
}
