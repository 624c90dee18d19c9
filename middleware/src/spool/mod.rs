//! Keeps events on disk until they are delivered. `docs/spool.md` describes the format.

mod error;
mod folder;
mod group_writer;
mod ledger;
mod own_post;
mod reader;
mod recovery;
mod store;

use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::sync::{Arc, Once};
use std::task::{Context, Poll};
use std::{fmt, io};

use fhir_audit_events::Profile;
use fhir_profilegen_types::Release;
use tokio::sync::oneshot;

use self::error::At;
pub use self::error::SpoolError;
use self::group_writer::{GroupWriter, Outcome, report_failure};
pub use self::ledger::Backlog;
use self::own_post::OwnPosts;
pub(crate) use self::reader::{Reader, Window};
use self::store::{Lines, Store};
use crate::event_id::line_with_id;

/// A folder of events that wait for delivery, as append-only NDJSON.
///
/// Clones are cheap and share the folder. Dropping the last one waits for the appends that are under
/// way, and lets another process open it.
#[derive(Clone)]
pub struct Spool(Arc<Shared>);

struct Shared {
    /// Absent without the sync, when a caller writes for less than it costs to wake a thread.
    writer: Option<GroupWriter>,
    store: Arc<Store>,
    own_posts: OwnPosts,
    release_is_noted: Once,
}

impl Spool {
    /// Opens the spool in `folder`, or makes one there, with the default options.
    ///
    /// # Errors
    ///
    /// As [`SpoolBuilder::open`].
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, SpoolError> {
        Self::builder(folder).open()
    }

    /// Starts on the options of the spool in `folder`.
    pub fn builder(folder: impl AsRef<Path>) -> SpoolBuilder {
        SpoolBuilder {
            folder: folder.as_ref().to_owned(),
            max_bytes: 4 << 30,
            sync: true,
        }
    }

    /// Stores an event, with [an id](crate::EVENT_ID_SYSTEM) if it has none.
    ///
    /// The write begins with this call. Await the result to know that the event is on disk.
    ///
    /// # Errors
    ///
    /// The result is an error when the spool is [full](SpoolError::Full), or the disk
    /// [fails](SpoolError::Io) or [does not keep up](SpoolError::Stalled).
    pub fn append(&self, event: &impl Profile) -> Append {
        self.note_release(event.report().release());
        self.append_json([event.to_json()])
    }

    /// Tells `profilegen validate` the release of the events that claim no profile, such as
    /// refusals. No event depends on it, so a failure is only logged.
    pub(crate) fn note_release(&self, release: Release) {
        self.0.release_is_noted.call_once(|| {
            if let Err(error) = self.0.store.folder.write_release(release) {
                tracing::warn!(%error, "cannot note the release of FHIR in the spool");
            }
        });
    }

    /// As [`append`](Self::append), for any number of events in JSON. If it fails, none is stored.
    ///
    /// They are not validated.
    ///
    /// # Errors
    ///
    /// As [`append`](Self::append), and when a text is [not a resource](SpoolError::NotAResource).
    pub fn append_json(&self, events: impl IntoIterator<Item = impl AsRef<str>>) -> Append {
        let lines = events.into_iter().enumerate().map(|(index, json)| {
            line_with_id(json.as_ref()).map_err(|reason| SpoolError::NotAResource { index, reason })
        });
        let lines: Vec<_> = lines.collect();
        let events = lines.len() as u64;
        match lines.into_iter().collect::<Result<Vec<_>, _>>() {
            Ok(lines) => self.append_tagged(&lines),
            Err(error) => Append::finished(Err(error), events),
        }
    }

    /// As [`append_json`](Self::append_json) without reading the events, which must each be on one
    /// line and have an id: `interaction.tag(EVENT_ID_SYSTEM, new_event_id()).to_json(guide)`.
    pub(crate) fn append_tagged(&self, events: &[String]) -> Append {
        let Shared { writer, store, .. } = &*self.0;
        let lines = Lines::of(events);
        match (store.admit(&lines), writer) {
            (Ok(()), Some(writer)) => Append(State::Queued(writer.submit(lines))),
            (Ok(()), None) => Append::finished(store.write(&lines), lines.events),
            (Err(error), _) => Append::finished(Err(error), lines.events),
        }
    }

    /// The size and the age of what is not yet delivered. It does no I/O.
    #[must_use]
    pub fn backlog(&self) -> Backlog {
        self.0.store.ledger().backlog()
    }

    /// Waits until every append made so far is written, or has failed.
    pub(crate) async fn flush(&self) {
        if let Some(writer) = &self.0.writer {
            let _ = writer.submit(Lines::default()).await;
        }
    }

    /// `None` if there is one already.
    pub(crate) fn reader(&self) -> Option<Reader> {
        Reader::claim(&self.0.store)
    }

    pub(crate) fn own_posts(&self) -> &OwnPosts {
        &self.0.own_posts
    }
}

impl fmt::Debug for Spool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spool")
            .field("folder", &self.0.store.folder.path)
            .field("backlog", &self.backlog())
            .finish_non_exhaustive()
    }
}

/// The options of a [`Spool`].
#[derive(Clone, Debug)]
#[must_use]
pub struct SpoolBuilder {
    folder: PathBuf,
    max_bytes: u64,
    sync: bool,
}

impl SpoolBuilder {
    /// The size of the backlog past which an append fails. The default is 4 GiB.
    ///
    /// The folder also holds the refused events, and up to one segment of delivered ones.
    pub fn max_bytes(mut self, max_bytes: u64) -> Self {
        self.max_bytes = max_bytes;
        self
    }

    /// Whether an append waits until the disk has the event. The default is `true`.
    ///
    /// Without the sync an event survives the end of the process, but not a power cut. The caller's
    /// own thread then hands it to the operating system.
    pub fn sync(mut self, sync: bool) -> Self {
        self.sync = sync;
        self
    }

    /// Opens or makes the spool, and leaves the folder to its owner alone. It blocks while it counts
    /// the backlog.
    ///
    /// # Errors
    ///
    /// When the folder is in use, holds something else, or cannot be written.
    pub fn open(self) -> Result<Spool, SpoolError> {
        let store = Arc::new(Store::open(&self.folder, self.max_bytes, self.sync)?);
        let writer = self.sync.then(|| GroupWriter::start(&store)).transpose()?;
        Ok(Spool(Arc::new(Shared {
            writer,
            store,
            own_posts: OwnPosts::default(),
            release_is_noted: Once::new(),
        })))
    }
}

/// An append that is under way. It is ready once the events are on disk, or cannot be.
///
/// Dropping it does not stop the write, and a failure is logged either way. So code that cannot
/// wait, such as a `Drop`, may call `drop(spool.append(&event))`.
#[derive(Debug)]
#[must_use = "only awaiting it tells that the events are on disk"]
pub struct Append(State);

#[derive(Debug)]
enum State {
    Queued(oneshot::Receiver<Outcome>),
    Finished(Outcome),
}

impl Append {
    fn finished(outcome: Outcome, events: u64) -> Self {
        if let Err(error) = &outcome {
            report_failure(error, events);
        }
        Self(State::Finished(outcome))
    }
}

impl Future for Append {
    type Output = Result<(), SpoolError>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        match &mut self.0 {
            State::Finished(outcome) => Poll::Ready(outcome.clone()),
            State::Queued(outcome) => Pin::new(outcome).poll(context).map(|outcome| {
                let stopped =
                    |_| Err(io::Error::other("its thread has stopped")).at(Path::new("the spool"));
                outcome.unwrap_or_else(stopped)
            }),
        }
    }
}
