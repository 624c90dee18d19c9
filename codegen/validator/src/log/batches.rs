//! Reads logs a block at a time, and groups their frames into batches. Nothing here parses JSON.

use std::io::{self, Read};
use std::iter::Enumerate;
use std::ops::Range;

use fhir_profilegen_runtime::limits;

use super::decode::{self, Text};
use super::frame::{BLOCK_BYTES, Fault, Frame, Framer};
use super::xml::Start;
use crate::verdict::FILE_START;

/// Each frame costs a report, so a block of very short ones is framed in slices and makes several
/// batches.
const SLICE_BYTES: usize = 8 << 10;
const BATCH_FRAMES: usize = 512;

/// Consecutive frames of one log, and the bytes that their ranges point into.
pub struct Frames {
    pub log_index: usize,
    pub bytes: Vec<u8>,
    pub frames: Vec<Frame>,
    /// Whether the bytes are XML that is in UTF-8 now, whatever its declaration says.
    pub is_decoded_xml: bool,
}

/// The batches of several logs, in order.
pub struct Batches<I, R> {
    logs: Enumerate<I>,
    current: Option<OpenLog<R>>,
    block: Vec<u8>,
    /// What the framer has not had of the block.
    unframed: Range<usize>,
}

struct OpenLog<R> {
    index: usize,
    text: Text<R>,
    framer: Framer,
}

impl<I: Iterator<Item = io::Result<R>>, R: Read> Batches<I, R> {
    pub fn new(logs: I) -> Self {
        Batches {
            logs: logs.enumerate(),
            current: None,
            block: vec![0; BLOCK_BYTES],
            unframed: 0..0,
        }
    }

    /// Frames a batch's worth, and reads on only while there is no frame at all.
    fn fill(&mut self, OpenLog { text, framer, .. }: &mut OpenLog<R>) {
        while !framer.is_finished() && framer.frames() < BATCH_FRAMES {
            if !self.unframed.is_empty() {
                let start = self.unframed.start;
                self.unframed.start = self.unframed.end.min(start + SLICE_BYTES);
                framer.push(&self.block[start..self.unframed.start]);
            } else if framer.frames() > 0 {
                return;
            } else {
                match text.read(&mut self.block) {
                    Ok(0) => framer.finish(None),
                    Ok(length) => self.unframed = 0..length,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => framer.finish(Some(error.into())),
                }
            }
        }
        if framer.is_finished() {
            self.unframed = 0..0;
        }
    }
}

impl<I: Iterator<Item = io::Result<R>>, R: Read> Iterator for Batches<I, R> {
    type Item = Frames;

    fn next(&mut self) -> Option<Frames> {
        let mut open = match self.current.take() {
            Some(open) => open,
            None => {
                let (index, log) = self.logs.next()?;
                let opened = log.and_then(decode::text);
                match opened.and_then(|mut text| Ok((Start::of(&mut text)?, text))) {
                    Ok((Start::Xml { bytes, is_decoded }, _)) => {
                        return Some(whole(index, bytes, is_decoded));
                    }
                    Ok((Start::Other(head), text)) => {
                        let mut framer = Framer::new(limits::RESOURCE_BYTES);
                        framer.push(&head);
                        OpenLog {
                            index,
                            text,
                            framer,
                        }
                    }
                    Err(error) => return Some(unopened(index, error)),
                }
            }
        };
        self.fill(&mut open);
        let (log_index, (bytes, frames)) = (open.index, open.framer.take());
        self.current = (!open.framer.is_finished()).then_some(open);
        Some(Frames {
            log_index,
            bytes,
            frames,
            is_decoded_xml: false,
        })
    }
}

fn whole(log_index: usize, bytes: Vec<u8>, is_decoded_xml: bool) -> Frames {
    let frame = Frame {
        start: FILE_START,
        content: match bytes.len() > limits::RESOURCE_BYTES {
            true => Err(Fault::TooLarge),
            false => Ok(0..bytes.len()),
        },
    };
    Frames {
        log_index,
        bytes,
        frames: vec![frame],
        is_decoded_xml,
    }
}

fn unopened(log_index: usize, error: io::Error) -> Frames {
    let frame = Frame {
        start: FILE_START,
        content: Err(error.into()),
    };
    Frames {
        log_index,
        bytes: Vec::new(),
        frames: vec![frame],
        is_decoded_xml: false,
    }
}
