//! Runs the delivery on a thread, and ends it.
//!
//! The thread has a runtime of its own, so it may block on the disk, and a busy server does not
//! starve it.

use std::thread::{self, JoinHandle};
use std::time::Duration;

use tokio::sync::{oneshot, watch};

use super::backoff::Backoff;
use super::delivery::{Delivery, Phase};
use super::error::SenderError;
use super::repository::Repository;
use crate::spool::{Backlog, Spool};

/// Delivers a [`Spool`]'s events to a repository, each at least once, for as long as it lives.
///
/// Dropping it stops delivery at once, and loses nothing: the rest waits for the next sender.
#[derive(Debug)]
#[must_use = "delivery stops when the sender is dropped"]
pub struct Sender {
    spool: Spool,
    /// Closing it stops the thread.
    phase: Option<watch::Sender<Phase>>,
    /// Closes when the thread is done.
    ended: oneshot::Receiver<()>,
    thread: Option<JoinHandle<()>>,
}

impl Sender {
    pub(super) fn spawn(
        repository: Repository,
        batch_size: usize,
        backoff: Backoff,
    ) -> Result<Self, SenderError> {
        let spool = repository.spool.clone();
        let reader = spool.reader().ok_or(SenderError::SpoolInUse)?;
        let (control, phase) = watch::channel(Phase::Running);
        let delivery = Delivery {
            reader,
            repository,
            batch_size,
            backoff,
            phase,
            batch_failed_at: None,
        };
        let (ending, ended) = oneshot::channel();
        let (starting, started) = std::sync::mpsc::channel();
        let thread = thread::Builder::new()
            .name("audit-sender".into())
            .spawn(move || {
                // Built here, because a runtime must not be dropped inside the caller's.
                match tokio::runtime::Builder::new_current_thread()
                    .enable_all()
                    .build()
                {
                    Ok(runtime) => {
                        drop(starting);
                        runtime.block_on(run(delivery));
                        // A name look-up may hang, and is not worth waiting for.
                        runtime.shutdown_background();
                    }
                    Err(error) => drop(starting.send(error)),
                }
                drop(ending);
            });
        let thread = Some(thread.map_err(SenderError::Io)?);
        let sender = Self {
            spool,
            phase: Some(control),
            ended,
            thread,
        };
        started
            .recv()
            .map_or(Ok(sender), |error| Err(SenderError::Io(error)))
    }

    /// Delivers what is in the spool, for `patience` at most, then stops and tells what is left.
    ///
    /// Call it once the server takes no more requests. Appends that nobody awaited are included.
    pub async fn shutdown(mut self, patience: Duration) -> Backlog {
        if let Some(phase) = &self.phase {
            phase.send_replace(Phase::Draining(patience));
        }
        let _ = (&mut self.ended).await;
        let backlog = self.spool.backlog();
        if backlog.events > 0 {
            tracing::warn!(
                backlog = backlog.events,
                "audit events stay in the spool until the next start"
            );
        }
        backlog
    }
}

impl Drop for Sender {
    fn drop(&mut self) {
        self.phase = None;
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

async fn run(mut delivery: Delivery) {
    let (mut dropped, mut draining) = (delivery.phase.clone(), delivery.phase.clone());
    let out_of_patience = async {
        let phase = draining
            .wait_for(|phase| *phase != Phase::Running)
            .await
            .map(|it| *it);
        if let Ok(Phase::Draining(patience)) = phase {
            tokio::time::sleep(patience).await;
        }
    };
    tokio::select! {
        biased;
        () = async { while dropped.changed().await.is_ok() {} } => {}
        () = out_of_patience => {}
        () = delivery.run() => {}
    }
}
