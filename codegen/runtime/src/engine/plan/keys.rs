//! Finds what a JSON key stands for, with one multiplication and mostly one comparison.

use crate::json::{Node, same};

const SLOTS: usize = 256;

/// A hash table by the length and the first eight bytes of a key. It is at most half full, so that
/// every probe ends.
pub(super) struct KeyTable<T> {
    /// Positions in `entries`. One that is past their end marks a free slot.
    slots: [u8; SLOTS],
    entries: Box<[Entry<T>]>,
}

struct Entry<T> {
    start: u64,
    key: Box<[u8]>,
    value: T,
}

impl<T> KeyTable<T> {
    /// Keys past the first 128 are left out.
    pub fn new(keyed: Vec<(String, T)>) -> Self {
        let entry = |(key, value): (String, T)| {
            let first = key.bytes().take(8).rev();
            Entry {
                start: first.fold(0, |word, byte| word << 8 | u64::from(byte)),
                key: key.into_bytes().into(),
                value,
            }
        };
        let entries: Box<[_]> = keyed.into_iter().take(SLOTS / 2).map(entry).collect();
        let mut slots = [u8::MAX; SLOTS];
        // Backwards, so that the inherited keys, which come first and are rarely used, are the ones
        // that lose a collision.
        for (position, entry) in entries.iter().enumerate().rev() {
            let mut slot = hash(entry.start, entry.key.len());
            while slots[usize::from(slot)] != u8::MAX {
                slot = slot.wrapping_add(1);
            }
            slots[usize::from(slot)] = position as u8;
        }
        KeyTable { slots, entries }
    }

    /// The value for the key of `member`. It may miss one that is there: see [`Node::key_start`].
    #[inline(always)]
    pub fn find(&self, member: Node) -> Option<&T> {
        let (start, length) = member.key_start()?;
        let mut slot = hash(start, length);
        loop {
            let entry = self
                .entries
                .get(usize::from(self.slots[usize::from(slot)]))?;
            if (entry.start, entry.key.len()) == (start, length)
                && (length <= 8 || same(&entry.key, member.key_bytes()))
            {
                return Some(&entry.value);
            }
            slot = slot.wrapping_add(1);
        }
    }
}

#[inline(always)]
fn hash(start: u64, length: usize) -> u8 {
    ((start ^ length as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8
}

#[test]
fn keys_that_start_alike_are_told_apart() {
    let keys = ["id", "value", "valueDate", "valueDateTime", "valueData"];
    let table = KeyTable::new(keys.map(|key| (key.to_owned(), key)).into());
    let json = r#"{"valueDateTime":1,"valueData":1,"id":1,"valueDat":1,"valueDatx":1,"i":1,"":1,"value":1234567}"#;
    let tape = crate::json::Tape::parse(json).unwrap();
    for member in tape.root().values() {
        let expected = keys.iter().find(|key| **key == member.key());
        assert_eq!(table.find(member), expected);
    }
}
