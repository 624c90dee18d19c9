//! The whole life of a backlog: an outage, a restart, and the delivery.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use axum::{Router, http::StatusCode};
use fhir_audit_tower::{Sender, Spool};
use tokio::net::TcpListener;

#[derive(Default)]
struct Repository {
    is_up: AtomicBool,
    events: AtomicU64,
}

impl Repository {
    fn answer(&self, body: &str) -> (StatusCode, String) {
        if !self.is_up.load(SeqCst) {
            return (StatusCode::SERVICE_UNAVAILABLE, String::new());
        }
        let events = body.matches(r#""resourceType":"AuditEvent""#).count();
        self.events.fetch_add(events as u64, SeqCst);
        let entries = vec![r#"{"response":{"status":"201"}}"#; events].join(",");
        let bundle =
            format!(r#"{{"resourceType":"Bundle","type":"batch-response","entry":[{entries}]}}"#);
        (StatusCode::OK, bundle)
    }
}

/// Gives the time from the restart to the last delivery.
pub async fn fill_and_deliver(folder: &Path, count: u64) -> Result<Duration> {
    let repository = Arc::new(Repository::default());
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let url = format!("http://{}", listener.local_addr()?);
    let serving = Arc::clone(&repository);
    let app = Router::new().fallback(async move |body: String| serving.answer(&body));
    tokio::spawn(axum::serve(listener, app).into_future());

    let spool = Spool::open(folder)?;
    let sender = Sender::start(&url, &spool)?;
    crate::append(&spool, count).await?;
    drop((sender, spool));

    repository.is_up.store(true, SeqCst);
    let start = Instant::now();
    let sender = Sender::start(&url, &Spool::open(folder)?)?;
    let left = sender.shutdown(Duration::from_secs(600)).await;
    let delivered = repository.events.load(SeqCst);
    ensure!(
        left.events == 0 && delivered >= count,
        "{delivered} events were delivered"
    );
    Ok(start.elapsed())
}
