//! Logs: streams of any length that hold resources.
//!
//! `decode` turns a stream into UTF-8, `frame` cuts that into one frame for each resource, `batches`
//! groups the frames, and `pipeline` spreads the batches over threads. Only an unfinished frame is
//! kept between batches.

mod batches;
mod decode;
mod frame;
mod layout;
mod nesting;
mod pipeline;
mod record;
mod xml;

use std::io::{self, Read};
use std::iter::{self, FusedIterator, Once};
use std::num::NonZeroUsize;
use std::{fmt, vec};

use fhir_profilegen_runtime::json;
use fhir_profilegen_runtime::xml::Root;

use crate::Validator;
use batches::Batches;
pub use record::{Batch, Record};

impl Validator {
    /// Checks each resource in a log as it is read, in memory that depends on the largest resource
    /// and not on their number.
    ///
    /// The content tells what the log is: NDJSON, a JSON array, or one or several indented
    /// resources, or one resource in XML; plain or gzipped; UTF-8 or UTF-16. A bad line, damage and
    /// a failed read each give a record with an error, and so does a log with no resource.
    ///
    /// ```
    /// # use fhir_profilegen_validator::{Release, Validator};
    /// let validator = Validator::builder().release(Release::R4).build()?;
    /// let log = r#"{"resourceType": "Patient"}
    /// {"resourceType": "Patient", "active": "yes"}
    /// "#;
    /// let records = validator.validate_log(log.as_bytes());
    /// let invalid: Vec<_> = records.filter(|it| !it.report().is_valid()).collect();
    /// assert_eq!(invalid.len(), 1);
    /// assert_eq!(invalid[0].line(), 2);
    /// # Ok::<(), fhir_profilegen_validator::Error>(())
    /// ```
    pub fn validate_log<R: Read>(&self, log: R) -> Records<R> {
        Records {
            validator: self.clone(),
            batches: Batches::new(iter::once(Ok(log))),
            ready: Vec::new().into_iter(),
        }
    }

    /// Checks logs one after another, as [`validate_log`](Self::validate_log) does, on `jobs` threads.
    ///
    /// `logs` is advanced only when the previous log has ended, so it can open files as it goes. One
    /// that failed to open gives a record with the error. `prepare` gets each [`Batch`] on the thread
    /// that checked it, and `deliver` gets what that returns, one at a time and in input order.
    ///
    /// ```no_run
    /// # use fhir_profilegen_validator::{Batch, Validator};
    /// use std::{fs::File, io, io::Write, thread};
    ///
    /// # let validator = Validator::builder().build()?;
    /// let outcomes = |batch: Batch| -> String {
    ///     let records = batch.records().iter();
    ///     records.map(|it| it.report().to_operation_outcome() + "\n").collect()
    /// };
    /// validator.validate_logs(
    ///     ["monday.ndjson.gz", "tuesday.ndjson"].into_iter().map(File::open),
    ///     thread::available_parallelism()?,
    ///     outcomes,
    ///     |text| io::stdout().write_all(text.as_bytes()),
    /// )?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first error of `deliver`, which ends the run, or the system's if no thread can start.
    ///
    /// # Panics
    ///
    /// When `logs`, `prepare`, `deliver` or the [`Hook`](crate::Hook) does, once all threads have stopped.
    pub fn validate_logs<R: Read + Send, T: Send>(
        &self,
        logs: impl IntoIterator<Item = io::Result<R>, IntoIter: Send>,
        jobs: NonZeroUsize,
        prepare: impl Fn(Batch) -> T + Sync,
        deliver: impl FnMut(T) -> io::Result<()> + Send,
    ) -> io::Result<()> {
        let work = |frames| prepare(Batch::check(frames, self.checker()));
        pipeline::run(jobs.get(), Batches::new(logs.into_iter()), work, deliver)
    }
}

/// The records of a log, in order. [`Validator::validate_log`] gives it.
#[must_use = "nothing is read until it is iterated"]
pub struct Records<R> {
    validator: Validator,
    batches: Batches<Once<io::Result<R>>, R>,
    ready: vec::IntoIter<Record>,
}

impl<R: Read> Iterator for Records<R> {
    type Item = Record;

    fn next(&mut self) -> Option<Record> {
        while self.ready.len() == 0 {
            let batch = Batch::check(self.batches.next()?, self.validator.checker());
            self.ready = batch.into_records().into_iter();
        }
        self.ready.next()
    }
}

impl<R: Read> FusedIterator for Records<R> {}

impl<R> fmt::Debug for Records<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Records").finish_non_exhaustive()
    }
}

/// Whether anything in a file looks like a resource, to tell logs from the other files in a folder.
///
/// It reads up to the first sign of one, as a log may have any amount of other lines before that.
/// XML counts when its root element is in FHIR's namespace.
///
/// ```
/// use fhir_profilegen_validator::mentions_resource;
///
/// assert!(mentions_resource(&b"started\n{\"resourceType\": \"AuditEvent\"}"[..])?);
/// assert!(!mentions_resource(&b"started\nstopped"[..])?);
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
///
/// When the content cannot be seen: the read fails, gzip is damaged, or it is another kind of archive.
pub fn mentions_resource(file: impl Read) -> io::Result<bool> {
    // No closing quote, which is escaped where a log wraps each event in a string.
    const KEY: &[u8] = b"\"resourceType";
    let (mut text, mut window) = (decode::text(file)?, Vec::new());
    let mut is_start = true;
    while text.by_ref().take(64 << 10).read_to_end(&mut window)? > 0 {
        if std::mem::take(&mut is_start) && json::is_xml(&window) {
            // With no root in sight it may be anything, and checking it will tell.
            return Ok(Root::of(&window).is_none_or(|root| root.is_fhir()));
        }
        if memchr::memmem::find(&window, KEY).is_some() {
            return Ok(true);
        }
        window.drain(..window.len().saturating_sub(KEY.len()));
    }
    Ok(false)
}
