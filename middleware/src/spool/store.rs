//! Writes lines to segments. Every call blocks, and a write happens whole or not at all.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use tokio::sync::Notify;

use super::error::{At, SpoolError};
use super::folder::{Folder, private_file, sync_folder};
use super::ledger::{Ledger, Segment};
use super::recovery::recover;

const MAX_SEGMENT_BYTES: u64 = 16 << 20;
const MAX_WAITING_BYTES: u64 = 64 << 20;

/// Events, each on a line that ends in a line feed.
#[derive(Default)]
pub(super) struct Lines {
    pub bytes: Vec<u8>,
    pub events: u64,
}

impl Lines {
    pub fn of(events: &[impl AsRef<[u8]>]) -> Self {
        let mut bytes = Vec::with_capacity(events.iter().map(|it| it.as_ref().len() + 1).sum());
        for event in events {
            debug_assert!(!event.as_ref().contains(&b'\n'));
            bytes.extend_from_slice(event.as_ref());
            bytes.push(b'\n');
        }
        Self {
            bytes,
            events: events.len() as u64,
        }
    }

    fn size(&self) -> u64 {
        self.bytes.len() as u64
    }
}

pub(super) struct Store {
    pub folder: Folder,
    /// Tells the reader that there is more to read or to delete.
    pub changed: Notify,
    pub has_reader: AtomicBool,
    max_bytes: u64,
    syncs: bool,
    /// Held during I/O, and taken before `ledger`, which never is.
    tail: Mutex<Tail>,
    ledger: Mutex<Ledger>,
}

/// The newest segment. It has no file once it is closed, and is never opened for writing again.
struct Tail {
    number: u64,
    length: u64,
    path: PathBuf,
    file: Option<File>,
}

impl Store {
    pub fn open(path: &Path, max_bytes: u64, syncs: bool) -> Result<Self, SpoolError> {
        let folder = Folder::open(path)?;
        let (ledger, number) = recover(&folder)?;
        Ok(Self {
            tail: Mutex::new(Tail {
                number,
                length: 0,
                path: folder.segment(number),
                file: None,
            }),
            ledger: Mutex::new(ledger),
            changed: Notify::new(),
            has_reader: AtomicBool::new(false),
            folder,
            max_bytes,
            syncs,
        })
    }

    pub fn ledger(&self) -> MutexGuard<'_, Ledger> {
        lock(&self.ledger)
    }

    /// Sets room aside for lines, which must then go to [`write`](Self::write).
    pub fn admit(&self, lines: &Lines) -> Result<(), SpoolError> {
        let mut ledger = self.ledger();
        let folder = || self.folder.path.clone();
        if ledger.bytes() + ledger.reserved + lines.size() > self.max_bytes {
            return Err(SpoolError::Full {
                folder: folder(),
                max_bytes: self.max_bytes,
            });
        }
        if ledger.reserved >= MAX_WAITING_BYTES {
            return Err(SpoolError::Stalled { folder: folder() });
        }
        ledger.reserved += lines.size();
        Ok(())
    }

    /// Writes lines whatever the limit, for a caller that is about to free as many bytes.
    pub fn write_past_limit(&self, lines: &Lines) -> Result<(), SpoolError> {
        self.ledger().reserved += lines.size();
        self.write(lines)
    }

    pub fn write(&self, lines: &Lines) -> Result<(), SpoolError> {
        if lines.events == 0 {
            return Ok(());
        }
        let mut tail = lock(&self.tail);
        let result = self.write_to(&mut tail, &lines.bytes);
        let mut ledger = self.ledger();
        ledger.reserved -= lines.size();
        if result.is_ok() {
            let (number, delivered) = (tail.number, tail.length);
            tail.length += lines.size();
            let written = Segment {
                number,
                delivered,
                length: tail.length,
                events: lines.events,
            };
            ledger.add(written, SystemTime::now());
        }
        ledger.active = tail.file.is_some().then_some(tail.number);
        drop((ledger, tail));
        self.changed.notify_one();
        result
    }

    /// Makes the next write start a new segment.
    pub fn close_segment(&self) {
        let mut tail = lock(&self.tail);
        tail.file = None;
        self.ledger().active = None;
    }

    fn write_to(&self, tail: &mut Tail, bytes: &[u8]) -> Result<(), SpoolError> {
        let has_room = tail.length < MAX_SEGMENT_BYTES.min(self.max_bytes / 8);
        let mut file = match tail.file.take().filter(|_| has_room) {
            Some(file) => file,
            None => {
                tail.number += 1;
                (tail.length, tail.path) = (0, self.folder.segment(tail.number));
                private_file()
                    .create_new(true)
                    .open(&tail.path)
                    .at(&tail.path)?
            }
        };
        let mut result = file.write_all(bytes);
        if self.syncs {
            result = result.and_then(|()| file.sync_data());
            if tail.length == 0 {
                result = result.and_then(|()| sync_folder(&self.folder.path));
            }
        }
        // After a failed sync, a later one proves nothing about this file, so it stays closed.
        // Should the undoing fail too, the next start cuts the torn line.
        match result {
            Ok(()) => tail.file = Some(file),
            Err(_) if tail.length == 0 => drop(fs::remove_file(&tail.path)),
            Err(_) => drop(file.set_len(tail.length)),
        }
        result.at(&tail.path)
    }
}

/// Nothing that runs under the spool's locks leaves their data half changed.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::io::ErrorKind;

    use super::*;

    #[test]
    fn a_full_disk_fails_the_write_and_spoils_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(folder.path(), 1 << 20, true).unwrap();
        let write = |text: &str| {
            let lines = Lines::of(&[text]);
            store.admit(&lines).and_then(|()| store.write(&lines))
        };
        write("before").unwrap();
        lock(&store.tail).file = Some(File::options().write(true).open("/dev/full").unwrap());
        let Err(SpoolError::Io { error, path }) = write("lost") else {
            panic!("it was written")
        };
        assert_eq!(
            (error.kind(), path),
            (ErrorKind::StorageFull, store.folder.segment(1))
        );
        write("after").unwrap();

        let segments = [1, 2].map(|it| fs::read_to_string(store.folder.segment(it)).unwrap());
        assert_eq!(segments, ["before\n", "after\n"]);
        let ledger = store.ledger();
        assert_eq!((ledger.backlog().events, ledger.reserved), (2, 0));
    }

    #[test]
    fn events_do_not_pile_up_in_memory_behind_a_slow_disk() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(folder.path(), u64::MAX, true).unwrap();
        let mebibyte = Lines {
            bytes: vec![0; 1 << 20],
            events: 1,
        };
        let admitted = (0..100).take_while(|_| store.admit(&mebibyte).is_ok());
        assert_eq!(admitted.count(), 64);
        assert!(matches!(
            store.admit(&mebibyte),
            Err(SpoolError::Stalled { .. })
        ));
    }
}
