//! A thread that writes and syncs, in one go, all that was appended during its last sync.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, JoinHandle};

use tokio::sync::oneshot;

use super::error::{At, SpoolError};
use super::store::{Lines, Store};

pub(super) type Outcome = Result<(), SpoolError>;
type Job = (Lines, oneshot::Sender<Outcome>);

pub(super) struct GroupWriter {
    /// Taken on drop, which ends the thread.
    running: Option<(mpsc::Sender<Job>, JoinHandle<()>)>,
}

impl GroupWriter {
    pub fn start(store: &Arc<Store>) -> Result<Self, SpoolError> {
        let (queue, jobs) = mpsc::channel();
        let thread = thread::Builder::new().name("audit-spool".into()).spawn({
            let store = Arc::clone(store);
            move || write_groups(&store, &jobs)
        });
        Ok(Self {
            running: Some((queue, thread.at(&store.folder.path)?)),
        })
    }

    /// Queues lines that the store has admitted. They are written whether or not anyone listens.
    pub fn submit(&self, lines: Lines) -> oneshot::Receiver<Outcome> {
        let (done, outcome) = oneshot::channel();
        if let Some((queue, _)) = &self.running {
            // If the thread is gone, `done` is dropped, and the receiver learns of it.
            let _ = queue.send((lines, done));
        }
        outcome
    }
}

impl Drop for GroupWriter {
    fn drop(&mut self) {
        if let Some((queue, thread)) = self.running.take() {
            drop(queue);
            // Waking a task can drop it, and with it the last `Spool`, on the thread itself.
            if thread.thread().id() != thread::current().id() {
                let _ = thread.join();
            }
        }
    }
}

fn write_groups(store: &Store, jobs: &Receiver<Job>) {
    let mut waiting = Vec::new();
    while let Ok((mut group, done)) = jobs.recv() {
        waiting.push(done);
        for (lines, done) in jobs.try_iter() {
            group.bytes.extend_from_slice(&lines.bytes);
            group.events += lines.events;
            waiting.push(done);
        }
        let outcome = store.write(&group);
        if let Err(error) = &outcome {
            report_failure(error, group.events);
        }
        for done in waiting.drain(..) {
            let _ = done.send(outcome.clone());
        }
    }
}

/// Every failure is logged, because the caller may not be waiting to hear of it.
pub(super) fn report_failure(error: &SpoolError, events: u64) {
    tracing::error!(%error, events, "audit events were not stored");
}
