//! A reverse proxy that records a BALP event for each request to a FHIR server.

mod upstream;

use std::{io::stderr, net::SocketAddr, path::PathBuf, time::Duration};

use anyhow::{Context, Result};
use axum::{Router, http::Uri, serve::ListenerExt};
use clap::Parser;
use fhir_audit_tower::{AuditLayer, Sender, Spool};
use tokio::{net::TcpListener, signal, sync::oneshot, time::timeout};

use upstream::Upstream;

/// How long a shutdown waits for open requests, and then for the repository.
const PATIENCE: Duration = Duration::from_secs(10);

/// A reverse proxy that audits any FHIR server
#[derive(Parser)]
struct Options {
    /// Where to take requests; port 0 picks a free one
    #[arg(long, value_name = "HOST:PORT")]
    listen: String,
    /// The FHIR server's base
    #[arg(long, value_name = "URL")]
    upstream: Uri,
    /// The folder in which events wait
    #[arg(long, value_name = "DIR")]
    spool: PathBuf,
    /// The audit record repository's base; without it, events stay in the spool
    #[arg(long, value_name = "URL")]
    repository: Option<String>,
}

#[tokio::main]
async fn main() -> Result<()> {
    let options = Options::parse();
    tracing_subscriber::fmt().with_writer(stderr).init();
    let upstream = Upstream::new(options.upstream.clone())?;
    let spool = Spool::open(&options.spool)?;
    let start = |url| Sender::start(url, &spool);
    let sender = options.repository.map(start).transpose()?;
    let audit = AuditLayer::new(spool, options.upstream.to_string()).observer("audit-gateway");
    let app = Router::new().fallback(async move |request| upstream.forward(request).await);

    let listener = TcpListener::bind(&options.listen).await;
    let listener = listener.with_context(|| format!("cannot listen on {}", options.listen))?;
    #[cfg(unix)]
    let mut terminate = signal::unix::signal(signal::unix::SignalKind::terminate())?;
    #[cfg(windows)]
    let mut terminate = signal::windows::ctrl_close()?;
    println!("listening on {}", listener.local_addr()?);

    let (stop, stopped) = oneshot::channel::<()>();
    let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
    let app = Router::into_make_service_with_connect_info::<SocketAddr>(app.layer(audit));
    let server = axum::serve(listener, app).with_graceful_shutdown(async { drop(stopped.await) });
    let server = tokio::spawn(server.into_future());
    tokio::select! {
        _ = signal::ctrl_c() => drop(stop),
        _ = terminate.recv() => drop(stop),
    }
    let _ = timeout(PATIENCE, server).await;
    if let Some(sender) = sender {
        sender.shutdown(PATIENCE).await;
    }
    Ok(())
}
