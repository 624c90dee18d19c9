//! Lines and columns from byte offsets.

pub(super) const CHECKPOINT: usize = 4096;

/// A place in a text. Both count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// Finds positions in one text, in linear time overall while offsets do not decrease.
pub struct Positions<'s> {
    source: &'s [u8],
    offset: usize,
    position: Position,
}

impl<'s> Positions<'s> {
    pub fn new(source: &'s str) -> Self {
        Positions {
            source: source.as_bytes(),
            offset: 0,
            position: Position { line: 1, column: 1 },
        }
    }

    /// Starts from the last of `checkpoints` that is not past `offset`.
    pub(super) fn near(source: &'s str, checkpoints: &[Position], offset: usize) -> Self {
        Positions {
            source: source.as_bytes(),
            offset: offset - offset % CHECKPOINT,
            position: checkpoints[offset / CHECKPOINT],
        }
    }

    /// The position of every `CHECKPOINT`th byte.
    pub(super) fn checkpoints(mut self) -> Vec<Position> {
        let offsets = (0..=self.source.len()).step_by(CHECKPOINT);
        offsets.map(|offset| self.of(offset)).collect()
    }

    pub fn of(&mut self, offset: usize) -> Position {
        let offset = offset.min(self.source.len());
        if offset < self.offset {
            (self.offset, self.position) = (0, Position { line: 1, column: 1 });
        }
        let mut passed = &self.source[self.offset..offset];
        // Most events are one line of ASCII, and then the column is just a count of bytes.
        let is_plain = passed
            .iter()
            .fold(i8::MAX, |least, &byte| least.min(byte as i8))
            > b'\n' as i8;
        let breaks = if is_plain {
            0
        } else {
            count(passed, |byte| byte == b'\n')
        };
        if breaks > 0 {
            self.position.line += breaks;
            self.position.column = 1;
            passed = passed
                .rsplit(|&byte| byte == b'\n')
                .next()
                .unwrap_or(passed);
        }
        self.position.column += if is_plain {
            passed.len()
        } else {
            count(passed, |byte| byte & 0xC0 != 0x80)
        };
        self.offset = offset;
        self.position
    }
}

/// Counts in `u8`s, so that the compiler can add sixteen at a time.
fn count(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    let in_chunk = |chunk: &[u8]| chunk.iter().map(|&b| u8::from(test(b))).sum::<u8>();
    bytes.chunks(224).map(in_chunk).map(usize::from).sum()
}
