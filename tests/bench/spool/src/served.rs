//! Reads through the layer, by clients in the same process that do as little as a client can.

use std::net::SocketAddr;
use std::time::Duration;

use anyhow::{Result, ensure};
use axum::{Router, body::Bytes};
use fhir_audit_tower::{AuditLayer, Spool};
use serde_json::json;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

const REQUEST: &str = "GET /r4/Observation/d94a0f37 HTTP/1.1\r\nHost: fhir.hospital.test\r\n\
                       X-Request-Id: 3f1c9b52-7d0e-4a86-b1f4-92c5e07a6d13\r\n\r\n";

pub async fn requests(spool: Spool, count: u64) -> Result<Duration> {
    let observation = Bytes::from(observation());
    let body = observation.clone();
    let app = Router::new()
        .fallback(async move || ([("content-type", "application/fhir+json")], body))
        .layer(AuditLayer::new(
            spool.clone(),
            "https://fhir.hospital.test/r4",
        ));
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    let service = app.into_make_service_with_connect_info::<SocketAddr>();
    tokio::spawn(axum::serve(listener, service).into_future());
    crate::in_parallel(&spool, count, |count| {
        client(address, count, observation.clone())
    })
    .await
}

async fn client(address: SocketAddr, count: u64, observation: Bytes) -> Result<()> {
    let mut stream = TcpStream::connect(address).await?;
    let mut response = Vec::with_capacity(4096);
    for _ in 0..count {
        stream.write_all(REQUEST.as_bytes()).await?;
        response.clear();
        while !response.ends_with(&observation) {
            let read = stream.read_buf(&mut response).await?;
            ensure!(
                read > 0 && !response.starts_with(b"HTTP/1.1 5"),
                "a request failed"
            );
        }
    }
    Ok(())
}

/// About 2 kB.
fn observation() -> String {
    let component = json!({
        "code": {"coding": [{"system": "http://loinc.org", "code": "8480-6", "display": "Systolic blood pressure"}]},
        "valueQuantity": {"value": 120, "system": "http://unitsofmeasure.org", "code": "mm[Hg]"},
    });
    let observation = json!({
        "resourceType": "Observation",
        "id": "d94a0f37",
        "status": "final",
        "code": {"text": "Blood pressure"},
        "subject": {"reference": "Patient/5b7e21c4"},
        "component": vec![component; 10],
    });
    observation.to_string()
}
