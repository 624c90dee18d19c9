//! A file of XML, which holds one resource and so is read whole and not cut into frames.

use std::io::{self, Read};

use fhir_profilegen_runtime::{json, limits, xml};

use super::decode::Text;
use super::layout::BYTE_ORDER_MARK;

/// How much white space may come before the first tag.
const LEADING_BYTES: usize = 64 << 10;

/// What a file turned out to be, from its first bytes.
pub enum Start {
    /// All of it, up to one byte past the size limit. It is UTF-8 unless it cannot be decoded.
    Xml { bytes: Vec<u8>, is_decoded: bool },
    /// The bytes that were taken from the stream.
    Other(Vec<u8>),
}

impl Start {
    /// It reads no further than it must, so that a live pipe of JSON is not kept waiting.
    pub fn of(text: &mut Text<impl Read>) -> io::Result<Start> {
        let mut bytes = Vec::new();
        while is_undecided(&bytes) && bytes.len() < LEADING_BYTES {
            let mut block = [0; 256];
            match text.read(&mut block) {
                Ok(0) => break,
                Ok(length) => bytes.extend(&block[..length]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        if !json::is_xml(&bytes) {
            return Ok(Start::Other(bytes));
        }
        // It is UTF-8 by now, and the mark overrules a declaration that says otherwise.
        if text.was_utf16() && !bytes.starts_with(BYTE_ORDER_MARK) {
            bytes.splice(..0, BYTE_ORDER_MARK.iter().copied());
        }
        let room = limits::RESOURCE_BYTES + 1 - bytes.len();
        text.take(room as u64).read_to_end(&mut bytes)?;
        let decoded = xml::decode(&bytes).ok().map(String::from);
        Ok(Start::Xml {
            is_decoded: decoded.is_some(),
            bytes: decoded.map_or(bytes, String::into_bytes),
        })
    }
}

fn is_undecided(head: &[u8]) -> bool {
    let content = head.strip_prefix(BYTE_ORDER_MARK).unwrap_or(head);
    BYTE_ORDER_MARK.starts_with(head) || matches!(content.trim_ascii_start(), [] | [b'<'])
}
