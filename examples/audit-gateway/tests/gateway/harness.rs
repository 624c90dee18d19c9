//! A gateway, the servers around it, and a client that sends exactly what it is given.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{fs, thread};

use axum::Router;
use axum::body::Bytes;
use axum::http::{HeaderMap, StatusCode, Uri};
use serde_json::{Value, json};
use tokio::runtime::Runtime;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_audit-gateway");

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Server {
    pub url: String,
    _runtime: Runtime,
}

impl Server {
    fn start(app: Router) -> Self {
        let runtime = Runtime::new().unwrap();
        let listener = runtime
            .block_on(tokio::net::TcpListener::bind("127.0.0.1:0"))
            .unwrap();
        let url = format!("http://{}/fhir", listener.local_addr().unwrap());
        runtime.spawn(axum::serve(listener, app).into_future());
        Self {
            url,
            _runtime: runtime,
        }
    }

    /// Answers every request with an Observation about `Patient/ada`, and the request in its notes.
    pub fn upstream() -> Self {
        Self::start(Router::new().fallback(async |uri: Uri, headers: HeaderMap, body: String| {
            let observation = json!({
                "resourceType": "Observation",
                "id": "1",
                "subject": {"reference": "Patient/ada"},
                "note": [{"text": uri.to_string()}, {"text": format!("{headers:?}")}, {"text": body}],
            });
            let headers = [("content-type", "application/fhir+json"), ("etag", "W/\"7\""), ("keep-alive", "timeout=5")];
            (headers, observation.to_string())
        }))
    }

    /// Keeps the events that are posted to it, except while `is_down` says so.
    pub fn repository(is_down: fn() -> bool) -> (Self, Arc<Mutex<Vec<Value>>>) {
        let events = Arc::<Mutex<Vec<Value>>>::default();
        let kept = Arc::clone(&events);
        let server = Self::start(Router::new().fallback(async move |body: Bytes| {
            if is_down() {
                return (StatusCode::SERVICE_UNAVAILABLE, String::new());
            }
            let mut posted: Value = serde_json::from_slice(&body).unwrap();
            let mut kept = kept.lock().unwrap();
            let Some(entries) = posted.get_mut("entry").and_then(Value::as_array_mut) else {
                kept.push(posted);
                return (StatusCode::CREATED, String::new());
            };
            kept.extend(entries.iter_mut().map(|entry| entry["resource"].take()));
            let entries = vec![json!({"response": {"status": "201"}}); entries.len()];
            let answer =
                json!({"resourceType": "Bundle", "type": "batch-response", "entry": entries});
            (StatusCode::OK, answer.to_string())
        }));
        (server, events)
    }
}

pub fn arguments(upstream: &str, spool: &Path, repository: Option<&Server>) -> Vec<String> {
    let mut arguments = vec!["--listen", "127.0.0.1:0", "--upstream", upstream];
    arguments.extend(["--spool", spool.to_str().unwrap()]);
    arguments.extend(repository.iter().flat_map(|it| ["--repository", &it.url]));
    arguments.into_iter().map(String::from).collect()
}

/// Dropping it kills the process, with no chance to clean up.
pub struct Gateway {
    pub process: Child,
    pub address: String,
}

impl Gateway {
    pub fn start(upstream: &str, spool: &Path, repository: Option<&Server>) -> Self {
        Self::of(Command::new(PROGRAM).args(arguments(upstream, spool, repository)))
    }

    pub fn of(command: &mut Command) -> Self {
        let process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut gateway = Self {
            process: process.unwrap(),
            address: String::new(),
        };
        let mut output = BufReader::new(gateway.process.stdout.take().unwrap()).lines();
        let first_line = output.next().expect("the gateway did not start").unwrap();
        gateway.address = first_line.strip_prefix("listening on ").unwrap().into();
        gateway
    }

    pub fn get(&self, path: &str, request_id: &str) -> String {
        get(&self.address, path, request_id).unwrap()
    }
}

impl Drop for Gateway {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// As much of the response as arrived.
pub fn exchange(address: &str, request: &str) -> io::Result<String> {
    let mut stream = TcpStream::connect(address)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.write_all(request.as_bytes())?;
    let mut response = Vec::new();
    let _ = stream.read_to_end(&mut response);
    Ok(String::from_utf8_lossy(&response).into())
}

pub fn get(address: &str, path: &str, request_id: &str) -> io::Result<String> {
    let headers = format!("Host: {address}\r\nConnection: close\r\nX-Request-Id: {request_id}");
    exchange(
        address,
        &format!("GET {path} HTTP/1.1\r\n{headers}\r\n\r\n"),
    )
}

pub fn status(response: &str) -> &str {
    response.split(' ').nth(1).unwrap_or_default()
}

pub fn spooled(spool: &Path) -> Vec<Value> {
    let mut files = Vec::from_iter(fs::read_dir(spool).unwrap().map(|it| it.unwrap().path()));
    files.retain(|path| path.extension().is_some_and(|it| it == "ndjson"));
    files.sort();
    let text = String::from_iter(files.iter().map(|path| fs::read_to_string(path).unwrap()));
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

pub fn request_id(event: &Value) -> &str {
    let mut entities = event["entity"].as_array().unwrap().iter();
    let entity = entities
        .find(|it| it["type"]["code"] == "XrequestId")
        .unwrap();
    entity["what"]["identifier"]["value"].as_str().unwrap()
}

pub fn until(is_done: impl Fn() -> bool) {
    let start = Instant::now();
    while !is_done() {
        assert!(start.elapsed() < PATIENCE, "it never happened");
        thread::sleep(Duration::from_millis(1));
    }
}
