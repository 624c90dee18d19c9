//! Finds the codes of a long list that resemble a text, without reading the whole list.
//!
//! If one edit turns a text into another, then dropping at most one byte from each makes them
//! equal. So the index has every code whole, and with each of its bytes dropped in turn.

use crate::sort::sort_by;

/// A longer text is indexed and looked up only whole, since the work grows with its square.
const LONGEST: usize = 64;

/// Each variant's hash and the offset of its code's line, in order.
#[derive(Debug)]
pub(super) struct NearIndex(Box<[(u32, u32)]>);

impl NearIndex {
    pub fn of(lines: &str) -> Self {
        let (mut entries, mut offset) = (Vec::new(), 0);
        for line in lines.split_terminator('\n') {
            let code = line.split('\t').next().unwrap_or(line);
            entries.extend(variants(code).map(|hash| (hash, offset as u32)));
            offset += line.len() + 1;
        }
        sort_by(&mut entries, Ord::cmp);
        entries.dedup();
        NearIndex(entries.into())
    }

    /// The offsets of the lines that may be one edit from `text`, ignoring ASCII case, in order.
    pub fn offsets(&self, text: &str) -> Vec<u32> {
        let mut offsets = Vec::new();
        for hash in variants(text) {
            let onward = &self.0[self.0.partition_point(|it| it.0 < hash)..];
            offsets.extend(onward.iter().take_while(|it| it.0 == hash).map(|it| it.1));
        }
        sort_by(&mut offsets, Ord::cmp);
        offsets.dedup();
        offsets
    }
}

/// The hashes of `text` without each of its bytes, and of the whole.
fn variants(text: &str) -> impl Iterator<Item = u32> {
    let first = if text.len() > LONGEST { text.len() } else { 0 };
    (first..=text.len()).map(|dropped| {
        let (before, onward) = text.as_bytes().split_at(dropped);
        let bytes = before.iter().chain(onward.iter().skip(1));
        // FNV-1a
        bytes.fold(0x811c_9dc5, |hash: u32, byte| {
            (hash ^ u32::from(byte.to_ascii_lowercase())).wrapping_mul(0x0100_0193)
        })
    })
}
