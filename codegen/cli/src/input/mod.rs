//! From the paths on the command line to batches of records, each the text of one resource.
//!
//! `source` finds the files, `decode` turns each into a stream of UTF-8, and `frame` cuts the
//! stream into records. Nothing here parses JSON, and only an unfinished record is kept between
//! batches.

mod decode;
mod frame;
mod layout;
mod nesting;
mod source;

use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use fhir_profilegen_runtime::json::Position;
use fhir_profilegen_runtime::limits;
use indicatif::ProgressBar;

use frame::Framer;
pub use source::{Listing, Source};

/// How much is read at a time. A batch holds the records that one read completes, so a file gives
/// large batches and a live pipe gives each line as it comes.
const BLOCK_BYTES: usize = 128 << 10;

/// Each record costs a verdict, so a block of very short ones is framed in slices and makes several
/// batches.
const SLICE_BYTES: usize = 8 << 10;
const BATCH_RECORDS: usize = 512;

const FILE_START: Position = Position { line: 1, column: 1 };

/// Consecutive records of one file.
pub struct Batch {
    pub file: Arc<str>,
    pub bytes: Vec<u8>,
    pub records: Vec<Record>,
}

/// What stands in a file where one resource should.
#[derive(Debug, PartialEq)]
pub struct Record {
    pub start: Position,
    /// Its range in the batch's bytes, or why there is nothing to parse.
    pub content: Result<Range<usize>, Fault>,
}

/// Why a record has no text.
#[derive(Debug, PartialEq)]
pub enum Fault {
    /// It is past the limit on the size of a resource.
    TooLarge,
    /// The file is damaged, empty, or of a kind that holds no FHIR JSON.
    Malformed(String),
    /// The system could not read the file.
    Unreadable(String),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Fault {
        match error.kind() {
            io::ErrorKind::InvalidData => Fault::Malformed(error.to_string()),
            _ => Fault::Unreadable(format!("cannot read the file: {error}")),
        }
    }
}

/// The batches of several files, in order.
pub struct Batches {
    sources: std::vec::IntoIter<Source>,
    current: Option<OpenSource>,
    block: Vec<u8>,
    /// What the framer has not had of the block.
    unframed: Range<usize>,
    progress: ProgressBar,
}

struct OpenSource {
    name: Arc<str>,
    text: Box<dyn Read + Send>,
    framer: Framer,
}

impl Batches {
    /// `progress` advances by the bytes read, before any decompression.
    pub fn new(sources: Vec<Source>, progress: ProgressBar) -> Batches {
        Batches {
            sources: sources.into_iter(),
            current: None,
            block: vec![0; BLOCK_BYTES],
            unframed: 0..0,
            progress,
        }
    }

    fn open(&self, source: &Source) -> Result<OpenSource, Fault> {
        Ok(OpenSource {
            name: source.name(),
            text: decode::text(self.progress.wrap_read(source.open()?))?,
            framer: Framer::new(limits::RESOURCE_BYTES),
        })
    }

    /// Frames a batch's worth, and reads on only while there is no record at all.
    fn fill(&mut self, OpenSource { text, framer, .. }: &mut OpenSource) {
        while !framer.is_finished() && framer.records() < BATCH_RECORDS {
            if !self.unframed.is_empty() {
                let start = self.unframed.start;
                self.unframed.start = self.unframed.end.min(start + SLICE_BYTES);
                framer.push(&self.block[start..self.unframed.start]);
            } else if framer.records() > 0 {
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

impl Iterator for Batches {
    type Item = Batch;

    fn next(&mut self) -> Option<Batch> {
        let mut open = match self.current.take() {
            Some(open) => open,
            None => {
                let source = self.sources.next()?;
                match self.open(&source) {
                    Ok(open) => open,
                    Err(fault) => return Some(Batch::of_fault(source.name(), fault)),
                }
            }
        };
        self.fill(&mut open);
        let (bytes, records) = open.framer.take();
        let file = open.name.clone();
        self.current = (!open.framer.is_finished()).then_some(open);
        Some(Batch {
            file,
            bytes,
            records,
        })
    }
}

impl Batch {
    fn of_fault(file: Arc<str>, fault: Fault) -> Batch {
        let record = Record {
            start: FILE_START,
            content: Err(fault),
        };
        Batch {
            file,
            bytes: Vec::new(),
            records: vec![record],
        }
    }

    /// The text of one of its records; empty for a fault.
    pub fn text(&self, record: &Record) -> &[u8] {
        match &record.content {
            Ok(range) => &self.bytes[range.clone()],
            Err(_) => &[],
        }
    }
}
