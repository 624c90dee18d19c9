//! Finds out what an earlier process left in the folder, however it ended.

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::time::SystemTime;

use super::error::{At, SpoolError};
use super::folder::{Folder, cut_torn_line, private_file};
use super::ledger::{Ledger, Segment};

/// The backlog, and the highest number that a segment has had.
pub(super) fn recover(folder: &Folder) -> Result<(Ledger, u64), SpoolError> {
    let cursor = folder.read_cursor();
    // Its room on the disk is taken now, while there is some.
    folder.write_cursor(cursor)?;
    let mut ledger = Ledger::default();
    let mut highest = cursor.segment;
    for number in folder.segments()? {
        let path = folder.segment(number);
        let delivered = if number == cursor.segment {
            cursor.offset
        } else {
            0
        };
        let (segment, created) = read_segment(&path, number, delivered).at(&path)?;
        if segment.length == 0 {
            std::fs::remove_file(&path).at(&path)?;
        } else {
            ledger.add(segment, created);
        }
        highest = highest.max(number);
    }
    Ok((ledger, highest))
}

fn read_segment(path: &Path, number: u64, cursor: u64) -> io::Result<(Segment, SystemTime)> {
    let mut file = private_file().open(path)?;
    let metadata = file.metadata()?;
    let created = metadata.created().or_else(|_| metadata.modified())?;
    let length = cut_torn_line(&mut file, path)?;

    // A cursor that is not at the start of a line cannot be trusted.
    let mut before = [0];
    if (1..=length).contains(&cursor) {
        file.seek(SeekFrom::Start(cursor - 1))?;
        file.read_exact(&mut before)?;
    }
    let delivered = if before == *b"\n" { cursor } else { 0 };

    file.seek(SeekFrom::Start(delivered))?;
    let mut reader = BufReader::with_capacity(1 << 16, file);
    let mut events = 0;
    while let chunk @ [_, ..] = reader.fill_buf()? {
        events += memchr::memchr_iter(b'\n', chunk).count() as u64;
        let read = chunk.len();
        reader.consume(read);
    }
    Ok((
        Segment {
            number,
            delivered,
            length,
            events,
        },
        created,
    ))
}
