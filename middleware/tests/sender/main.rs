//! The sender, against scripted servers on loopback.

mod delivery;
mod faults;
mod format;
mod oauth;
mod server;
mod tls;
#[cfg(feature = "xml")]
mod xml;

use std::ops::Range;
use std::sync::Mutex;
use std::time::Duration;
use std::{fs, io};

use fhir_audit_tower::{Sender, SenderBuilder, Spool};
use serde_json::{Value, json};
use tempfile::TempDir;

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

/// A spool in a folder of its own. Its events are told apart by a number in `outcomeDesc`.
struct Events {
    spool: Spool,
    folder: TempDir,
}

impl Events {
    async fn new(numbers: Range<u32>) -> Self {
        let folder = TempDir::new().unwrap();
        let spool = Spool::open(&folder).unwrap();
        spool.append_json(numbers.map(event)).await.unwrap();
        Self { spool, folder }
    }

    fn reopen(self, while_closed: impl FnOnce(&TempDir)) -> Self {
        drop(self.spool);
        while_closed(&self.folder);
        Self {
            spool: Spool::open(&self.folder).unwrap(),
            folder: self.folder,
        }
    }

    async fn drain(&self, sender: SenderBuilder) {
        let left = sender.start(&self.spool).unwrap().shutdown(PATIENCE).await;
        assert_eq!((left.events, left.bytes), (0, 0));
    }

    fn refused_text(&self) -> String {
        fs::read_to_string(self.folder.path().join("refused.ndjson")).unwrap_or_default()
    }

    /// The number of each refused event, and the issue that says why.
    fn refused(&self) -> Vec<(u32, Value)> {
        let text = self.refused_text();
        let lines = Vec::from_iter(
            text.lines()
                .map(|line| serde_json::from_str::<Value>(line).unwrap()),
        );
        lines
            .chunks(2)
            .map(|pair| (number(&pair[0]), pair[1]["issue"][0].clone()))
            .collect()
    }
}

fn event(number: u32) -> String {
    json!({"resourceType": "AuditEvent", "outcomeDesc": number.to_string()}).to_string()
}

fn number(event: &Value) -> u32 {
    event["outcomeDesc"].as_str().unwrap().parse().unwrap()
}

fn sender(url: &str) -> SenderBuilder {
    Sender::builder(url).backoff(Duration::from_millis(2), Duration::from_millis(20))
}

async fn until(is_done: impl Fn() -> bool) {
    let start = std::time::Instant::now();
    while !is_done() {
        assert!(start.elapsed() < PATIENCE, "it never happened");
        tokio::time::sleep(Duration::from_millis(2)).await;
    }
}

static LOG: Mutex<Vec<u8>> = Mutex::new(Vec::new());

struct LogWriter;

impl io::Write for LogWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        LOG.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// All that any test has logged, at any level, since the first call.
fn log() -> String {
    let subscriber = tracing_subscriber::fmt().with_max_level(tracing::Level::TRACE);
    let _ = subscriber.with_writer(|| LogWriter).try_init();
    String::from_utf8_lossy(&LOG.lock().unwrap()).into()
}
