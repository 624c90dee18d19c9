//! The sender's loop. It takes the oldest events from the spool, and moves on only when each is
//! delivered, in the file of refused events, or queued again.

use std::mem::take;
use std::time::{Duration, Instant};

use tokio::sync::watch;
use tokio::time::sleep;

use super::backoff::{Backoff, asked_wait};
use super::client::Setback;
use super::message::Event;
use super::repository::{BatchAnswer, Repository};
use super::verdict::{Reason, Verdict};
use crate::spool::{Reader, Window};

/// After this many failures that its content may cause, a batch is split and an event lets others pass.
const PATIENCE: u32 = 3;
/// How long events go singly to a repository that did not know a batch.
const BATCH_PAUSE: Duration = Duration::from_secs(300);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Running,
    /// To end once the spool is empty, or after this long.
    Draining(Duration),
}

pub(super) struct Delivery {
    pub reader: Reader,
    pub repository: Repository,
    pub batch_size: usize,
    pub backoff: Backoff,
    pub phase: watch::Receiver<Phase>,
    pub batch_failed_at: Option<Instant>,
}

impl Delivery {
    /// Returns once it is draining and the spool is empty.
    pub async fn run(&mut self) {
        loop {
            let is_draining = *self.phase.borrow() != Phase::Running;
            let is_single = self
                .batch_failed_at
                .is_some_and(|time| time.elapsed() < BATCH_PAUSE);
            match self
                .reader
                .read(if is_single { 1 } else { self.batch_size })
            {
                Ok(Some(Window { lines, end })) => {
                    let events = self.read_events(lines).await;
                    self.deliver(events).await;
                    self.reader.finish(end);
                }
                Ok(None) if is_draining => {
                    self.repository.spool.flush().await;
                    if self.reader.backlog().bytes == 0 {
                        return;
                    }
                }
                Ok(None) => tokio::select! {
                    () = self.reader.changed() => {}
                    Ok(()) = self.phase.changed() => {}
                },
                Err(error) => self.wait(Setback::new(error)).await,
            }
        }
    }

    async fn read_events(&mut self, lines: Vec<Vec<u8>>) -> Vec<Event> {
        let mut events = Vec::new();
        for line in lines.iter().filter(|line| !line.trim_ascii().is_empty()) {
            match Event::read(line) {
                Ok(event) => events.push(event),
                Err(explanation) => {
                    let summary = "the line in the spool is damaged".into();
                    self.refuse(
                        line,
                        None,
                        Reason {
                            summary,
                            explanation,
                        },
                    )
                    .await;
                }
            }
        }
        events
    }

    async fn deliver(&mut self, mut events: Vec<Event>) {
        let mut suspicions = 0;
        while events.len() > 1 && suspicions < PATIENCE {
            let setback = match self.repository.post_batch(&events).await {
                BatchAnswer::Verdicts(verdicts) => self.settle_entries(&mut events, verdicts).await,
                BatchAnswer::Retry(setback) => Some(setback),
                BatchAnswer::Refused => break,
                BatchAnswer::Unsupported => {
                    tracing::warn!(
                        "the repository gave no batch-response, so audit events go singly for a while"
                    );
                    self.batch_failed_at = Some(Instant::now());
                    break;
                }
            };
            if let Some(setback) = setback {
                suspicions += u32::from(setback.may_be_the_content);
                self.wait(setback).await;
            }
        }
        for event in &events {
            self.deliver_one(event).await;
        }
    }

    /// Leaves the events that must be sent again, and gives the setback of the first.
    async fn settle_entries(
        &mut self,
        events: &mut Vec<Event>,
        verdicts: Vec<Verdict>,
    ) -> Option<Setback> {
        let mut first_setback = None;
        for (event, verdict) in take(events).into_iter().zip(verdicts) {
            if let Err(setback) = self.settle(&event, verdict).await {
                first_setback.get_or_insert(setback);
                events.push(event);
            }
        }
        first_setback
    }

    async fn deliver_one(&mut self, event: &Event) {
        let mut suspicions = 0;
        loop {
            let verdict = self.repository.post_one(event).await;
            let Err(setback) = self.settle(event, verdict).await else {
                return;
            };
            suspicions += u32::from(setback.may_be_the_content);
            let is_suspect = setback.may_be_the_content && suspicions >= PATIENCE;
            self.wait(setback).await;
            // The others may be delivered already, and wait only for the cursor to pass them.
            let holds_others_up = self.reader.backlog().events > 1;
            if is_suspect && holds_others_up && self.reader.requeue(&[&event.json]).is_ok() {
                tracing::warn!(
                    id = event.id,
                    "an audit event keeps failing, and now waits behind the others"
                );
                return;
            }
        }
    }

    async fn settle(&mut self, event: &Event, verdict: Verdict) -> Result<(), Setback> {
        match verdict {
            Verdict::Delivered => tracing::debug!(id = event.id, "delivered an audit event"),
            Verdict::Refused(reason) => {
                self.refuse(event.json.as_bytes(), event.id.as_deref(), reason)
                    .await
            }
            Verdict::Retry(setback) => return Err(setback),
        }
        if self.backoff.reset() {
            tracing::info!(
                backlog = self.reader.backlog().events,
                "the repository takes audit events again"
            );
        }
        Ok(())
    }

    async fn refuse(&mut self, line: &[u8], id: Option<&str>, reason: Reason) {
        while let Err(error) = self
            .reader
            .keep_refused(&[line, reason.to_outcome().as_bytes()])
        {
            self.wait(Setback::new(error)).await;
        }
        tracing::error!(
            id,
            reason = reason.summary,
            "an audit event went to the file of refused events"
        );
    }

    async fn wait(&mut self, setback: Setback) {
        let asked = setback.retry_after.map(asked_wait).unwrap_or_default();
        let wait = self.backoff.next_wait().max(asked);
        let backlog = self.reader.backlog();
        tracing::warn!(
            cause = setback.cause,
            ?wait,
            backlog = backlog.events,
            age = ?backlog.age,
            "audit events are not delivered yet"
        );
        sleep(asked).await;
        // A shutdown cuts our own wait short, but not the one that the server asked for.
        tokio::select! {
            () = sleep(wait - asked) => {}
            Ok(()) = self.phase.changed() => { self.backoff.reset(); }
        }
    }
}
