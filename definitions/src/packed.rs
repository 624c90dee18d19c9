//! A definition's place in a compressed block of the digest.

use flate2::{Decompress, FlushDecompress};

#[derive(Clone, Copy)]
pub(crate) struct Packed {
    pub block: &'static [u8],
    pub start: usize,
    pub end: usize,
}

impl Packed {
    pub(crate) fn inflate(self) -> String {
        const INTACT: &str = "the digest is compiled in, and a test reads all of it";
        // Inflating stops when the buffer is full, which spares the rest of the block.
        let mut bytes = vec![0; self.end];
        Decompress::new(false)
            .decompress(self.block, &mut bytes, FlushDecompress::None)
            .expect(INTACT);
        bytes.drain(..self.start);
        String::from_utf8(bytes).expect(INTACT)
    }
}
