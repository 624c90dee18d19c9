//! The sender's side of the spool: reads the oldest lines, and records what became of them.
//! Every call but `changed` blocks.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::error::{At, SpoolError};
use super::folder::{Position, cut_torn_line, private_file, sync_folder};
use super::ledger::{Backlog, Segment};
use super::store::{Lines, Store};

/// A window ends with the line that takes it past this size, which is under nginx's default limit
/// for a request.
const WINDOW_BYTES: u64 = 512 << 10;

/// The only reader of a spool.
pub(crate) struct Reader(Arc<Store>);

/// Some lines at the head of the backlog, without their line feeds.
pub(crate) struct Window {
    pub lines: Vec<Vec<u8>>,
    pub end: WindowEnd,
}

#[derive(Clone, Copy)]
pub(crate) struct WindowEnd {
    position: Position,
    lines: u64,
}

impl Reader {
    /// `None` if the spool has a reader already.
    pub(super) fn claim(store: &Arc<Store>) -> Option<Self> {
        (!store.has_reader.swap(true, Ordering::AcqRel)).then(|| Self(Arc::clone(store)))
    }

    pub fn backlog(&self) -> Backlog {
        self.0.ledger().backlog()
    }

    /// Waits for a write since the last call.
    pub async fn changed(&self) {
        self.0.changed.notified().await;
    }

    /// The oldest lines, or `None` if all are delivered.
    pub fn read(&self, max_lines: usize) -> Result<Option<Window>, SpoolError> {
        loop {
            self.delete_delivered();
            let oldest = self.0.ledger().oldest();
            let Some(segment) = oldest.filter(|it| it.delivered < it.length) else {
                return Ok(None);
            };
            let path = self.0.folder.segment(segment.number);
            match read_lines(&path, segment, max_lines) {
                Ok(window) if !window.lines.is_empty() => return Ok(Some(window)),
                Err(error) if error.kind() != io::ErrorKind::NotFound => {
                    return Err(error).at(&path);
                }
                // Waiting would not bring them back, and would hold up all that follows.
                _ => {
                    tracing::error!(
                        ?path,
                        events = segment.events,
                        "audit events are lost: something else removed them"
                    );
                    self.0.close_segment();
                    let position = Position {
                        segment: segment.number,
                        offset: segment.length,
                    };
                    self.0.ledger().advance(position, segment.events);
                }
            }
        }
    }

    /// Records that the lines up to `end` need no more sending.
    pub fn finish(&self, end: WindowEnd) {
        if let Err(error) = self.0.folder.write_cursor(end.position) {
            tracing::warn!(%error, "delivered audit events may be sent again after a restart");
        }
        self.0.ledger().advance(end.position, end.lines);
    }

    /// Copies lines of the current window to the end of the backlog.
    pub fn requeue(&self, lines: &[impl AsRef<[u8]>]) -> Result<(), SpoolError> {
        self.0.write_past_limit(&Lines::of(lines))?;
        self.0.ledger().mark_requeued();
        Ok(())
    }

    /// Adds lines to the file of refused events, and syncs it.
    pub fn keep_refused(&self, lines: &[impl AsRef<[u8]>]) -> Result<(), SpoolError> {
        let path = self.0.folder.refused();
        // Opened each time, so that an operator can take the file away.
        let append = || {
            let mut file = private_file().create(true).open(&path)?;
            let length = cut_torn_line(&mut file, &path)?;
            file.seek(SeekFrom::Start(length))?;
            let written = file
                .write_all(&Lines::of(lines).bytes)
                .and_then(|()| file.sync_data());
            written.inspect_err(|_| drop(file.set_len(length)))?;
            if length == 0 {
                sync_folder(&self.0.folder.path)
            } else {
                Ok(())
            }
        };
        append().at(&path)
    }

    fn delete_delivered(&self) {
        // A function, so that the ledger is not locked while a file is deleted.
        let next = || self.0.ledger().pop_delivered();
        for number in std::iter::from_fn(next) {
            let path = self.0.folder.segment(number);
            if let Err(error) = fs::remove_file(&path) {
                tracing::warn!(?path, %error, "cannot delete a delivered segment");
            }
        }
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        self.0.has_reader.store(false, Ordering::Release);
    }
}

fn read_lines(path: &Path, segment: Segment, max_lines: usize) -> io::Result<Window> {
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(segment.delivered))?;
    let mut reader = BufReader::new(file.take(segment.length - segment.delivered));
    let (mut lines, mut bytes) = (Vec::new(), 0);
    while lines.len() < max_lines && bytes < WINDOW_BYTES {
        let mut line = Vec::new();
        match reader.read_until(b'\n', &mut line)? {
            0 => break,
            read => bytes += read as u64,
        }
        line.pop_if(|last| *last == b'\n');
        lines.push(line);
    }
    let position = Position {
        segment: segment.number,
        offset: segment.delivered + bytes,
    };
    let end = WindowEnd {
        position,
        lines: lines.len() as u64,
    };
    Ok(Window { lines, end })
}
