//! A small FHIR server on loopback that logs a BALP event for each read and search that it serves.
//!
//! ```text
//! cargo run -p fhir-audit-events --example audited_server -- 8080 > audit.ndjson
//! curl -H 'Authorization: Bearer an-example-token-k3JdQ8vXw1LmZr7TbN0yHc5PfA9sGe2U' \
//!     'http://127.0.0.1:8080/Observation?code=8867-4'
//! ```
//!
//! It shows auditing only: it takes any bearer token that is long enough, and verifies none.

mod audit;
mod observations;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::error::Error;
use std::io;
use std::net::{Ipv4Addr, SocketAddr};

use axum::Router;
use axum::extract::{Path, Query, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use serde_json::Value;
use tokio::net::TcpListener;

use crate::audit::{Access, Log};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let port = std::env::args().nth(1).map_or(Ok(0), |port| port.parse());
    let port = port.map_err(|_| "usage: audited_server [PORT]")?;
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await?;
    eprintln!("listening on http://{}", listener.local_addr()?);
    Ok(serve(listener, io::stdout()).await?)
}

async fn serve(listener: TcpListener, out: impl io::Write + Send + 'static) -> io::Result<()> {
    let app = Router::new()
        .route("/Observation", get(search))
        .route("/Observation/{id}", get(read))
        .with_state(Log::new(listener.local_addr()?, out));
    let app = app.into_make_service_with_connect_info::<SocketAddr>();
    axum::serve(listener, app).await
}

async fn read(
    State(log): State<Log>,
    access: Access,
    Path(id): Path<String>,
) -> Result<Response, StatusCode> {
    let observation = observations::by_id(&id).ok_or(StatusCode::NOT_FOUND)?;
    log.read(&access, observation).map_err(withheld)?;
    Ok(fhir(&observation.to_json()))
}

async fn search(
    State(log): State<Log>,
    access: Access,
    Query(parameters): Query<HashMap<String, String>>,
) -> Result<Response, StatusCode> {
    // The search goes into the log as it came, so it must not carry a token.
    if parameters.contains_key("access_token") {
        return Err(StatusCode::BAD_REQUEST);
    }
    let found = observations::by_code(parameters.get("code").map(String::as_str));
    log.search(&access, &found).map_err(withheld)?;
    Ok(fhir(&observations::searchset(&found)))
}

/// What could not be logged is not served.
fn withheld(error: Box<dyn Error>) -> StatusCode {
    eprintln!("could not log an access: {error}");
    StatusCode::INTERNAL_SERVER_ERROR
}

fn fhir(resource: &Value) -> Response {
    let content_type = (header::CONTENT_TYPE, "application/fhir+json");
    ([content_type], resource.to_string()).into_response()
}
