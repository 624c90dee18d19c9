//! The layer, around services whose answers the tests script.

mod bodies;
mod bundles;
mod failures;
mod interactions;
mod parties;
mod patients;
mod servers;
#[cfg(feature = "xml")]
mod xml;

use std::convert::Infallible;
use std::fs;

use axum::body::Body;
use fhir_audit_events::{AnyEvent, EventView, Profile, base};
use fhir_audit_tower::{AuditBody, AuditLayer, EVENT_ID_SYSTEM, Spool, SpoolBuilder};
use http::{Request, Response};
use serde_json::Value;
use tempfile::TempDir;
use tower::{Layer, ServiceExt, service_fn};

const BASE: &str = "https://fhir.hospital.test/r4";
const PULSE: &str =
    r#"{"resourceType": "Observation", "id": "pulse", "subject": {"reference": "Patient/ada"}}"#;
const FORBIDDEN: &str = r#"{"resourceType": "OperationOutcome", "issue": [
    {"severity": "error", "code": "forbidden", "diagnostics": "No care relationship"}]}"#;

/// A spool in a folder of its own.
struct Log {
    spool: Spool,
    folder: TempDir,
}

impl Log {
    fn new() -> Self {
        Self::with(|options| options.sync(false))
    }

    fn with(options: impl FnOnce(SpoolBuilder) -> SpoolBuilder) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let spool = options(Spool::builder(folder.path())).open().unwrap();
        Self { spool, folder }
    }

    fn layer(&self) -> AuditLayer {
        AuditLayer::new(self.spool.clone(), BASE)
    }

    fn lines(&self) -> Vec<String> {
        let files = fs::read_dir(self.folder.path()).unwrap();
        let mut files: Vec<_> = files.map(|it| it.unwrap().path()).collect();
        files.retain(|it| it.extension().is_some_and(|it| it == "ndjson"));
        files.sort();
        let text: String = files
            .iter()
            .map(|it| fs::read_to_string(it).unwrap())
            .collect();
        text.lines().map(Into::into).collect()
    }

    /// BALP's events, each of which must be valid and have an id of its own.
    fn events(&self) -> Vec<Event> {
        let mut ids = std::collections::HashSet::new();
        let read = |line: String| {
            let json: Value = serde_json::from_str(&line).unwrap();
            assert!(base::r4::AuditEvent::validate_json(line.as_bytes()).is_valid());
            if json["meta"]["profile"].is_array() {
                AnyEvent::from_json(line.as_bytes()).unwrap();
            }
            assert_eq!(json["meta"]["tag"][0]["system"], EVENT_ID_SYSTEM);
            assert!(ids.insert(json["meta"]["tag"][0]["code"].to_string()));
            let view = line.parse().unwrap();
            Event { view, json }
        };
        self.lines().into_iter().map(read).collect()
    }

    #[track_caller]
    fn only(&self) -> Event {
        let [event] = self.events().try_into().unwrap();
        event
    }

    fn summaries(&self) -> Vec<String> {
        self.events().iter().map(Event::summary).collect()
    }
}

#[derive(Debug)]
struct Event {
    view: EventView,
    json: Value,
}

impl Event {
    /// The kind, the status, the resource and the patient.
    fn summary(&self) -> String {
        let what = &self.json["entity"][0]["what"];
        let resource = what["reference"].as_str().or(what["display"].as_str());
        let (kind, status) = (self.view.kind().unwrap(), self.view.outcome_desc().unwrap());
        let patient = self.patient().unwrap_or("-");
        format!("{kind} {status} {} {patient}", resource.unwrap_or("-"))
    }

    fn patient(&self) -> Option<&str> {
        let what = &self.entity("1")["what"];
        what["reference"]
            .as_str()
            .or(what["identifier"]["value"].as_str())
    }

    fn notes(&self) -> &str {
        self.entity("4")["description"].as_str().unwrap_or_default()
    }

    fn entity(&self, type_code: &str) -> &Value {
        let mut entities = self.json["entity"].as_array().unwrap().iter();
        entities
            .find(|it| it["type"]["code"] == type_code)
            .unwrap_or(&Value::Null)
    }

    fn client_address(&self) -> Option<&str> {
        self.json["agent"][0]["network"]["address"].as_str()
    }
}

/// `line` is the method and the URL.
fn request(line: &str, headers: &[(&str, &str)], body: impl Into<Body>) -> Request<Body> {
    let (method, url) = line.split_once(' ').unwrap();
    let start = Request::builder().method(method).uri(url);
    let request = headers
        .iter()
        .fold(start, |it, (name, value)| it.header(*name, *value));
    request.body(body.into()).unwrap()
}

fn get(url: &str) -> Request<Body> {
    request(&format!("GET {url}"), &[], "")
}

fn response(status: u16, headers: &[(&str, &str)], body: impl Into<Body>) -> Response<Body> {
    let start = Response::builder().status(status);
    let response = headers
        .iter()
        .fold(start, |it, (name, value)| it.header(*name, *value));
    response.body(body.into()).unwrap()
}

fn ok(body: impl Into<Body>) -> Response<Body> {
    response(200, &[], body)
}

/// Sends one request through the layer, to a service that gives `response` without reading it.
async fn send(
    layer: AuditLayer,
    request: Request<Body>,
    response: Response<Body>,
) -> Response<AuditBody<Body>> {
    let response = std::sync::Arc::new(std::sync::Mutex::new(Some(response)));
    let service = service_fn(move |_| {
        std::future::ready(Ok::<_, Infallible>(
            response.lock().unwrap().take().unwrap(),
        ))
    });
    layer.layer(service).oneshot(request).await.unwrap()
}

/// The log of one exchange.
async fn audit(request: Request<Body>, response: Response<Body>) -> Log {
    let log = Log::new();
    send(log.layer(), request, response).await;
    log
}

fn bundle(bundle_type: &str, entries: impl IntoIterator<Item = Value>) -> String {
    let entries = Vec::from_iter(entries);
    serde_json::json!({"resourceType": "Bundle", "type": bundle_type, "entry": entries}).to_string()
}

fn parse(json: &str) -> Value {
    serde_json::from_str(json).unwrap()
}
