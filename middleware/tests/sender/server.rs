//! A server that answers as a test's script says, and remembers what it was sent.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use bytes::Bytes;
use http::{HeaderMap, Response};
use http_body_util::{BodyExt, Full};
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use serde_json::{Value, json};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpListener;
use tokio_rustls::TlsAcceptor;

#[derive(Clone)]
pub struct Request {
    /// How many came before it.
    pub index: usize,
    pub time: Instant,
    pub path: String,
    pub headers: HeaderMap,
    pub body: String,
}

impl Request {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap()
    }

    pub fn is_batch(&self) -> bool {
        self.json()["resourceType"] == "Bundle"
    }

    pub fn events(&self) -> Vec<Value> {
        match self.json()["entry"].as_array() {
            Some(entries) => entries.iter().map(|it| it["resource"].clone()).collect(),
            None => vec![self.json()],
        }
    }

    pub fn numbers(&self) -> Vec<u32> {
        self.events().iter().map(crate::number).collect()
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers
            .get(name)
            .map_or("", |value| value.to_str().unwrap())
    }

    pub fn accept(&self) -> Reply {
        self.judge(|_| 201)
    }

    /// Gives each event, alone or in a batch, the status for its number.
    pub fn judge(&self, status: impl Fn(u32) -> u16) -> Reply {
        let outcome = |status| {
            json!({"resourceType": "OperationOutcome", "issue": [
                {"severity": "error", "code": "business-rule", "diagnostics": format!("scripted {status}")}
            ]})
        };
        let statuses = Vec::from_iter(self.numbers().into_iter().map(status));
        if !self.is_batch() {
            return Reply::new(statuses[0], outcome(statuses[0]));
        }
        let entries = Vec::from_iter(statuses.iter().map(|&status| {
            json!({"response": {"status": format!("{status} Because"), "outcome": outcome(status)}})
        }));
        Reply::new(
            200,
            json!({"resourceType": "Bundle", "type": "batch-response", "entry": entries}),
        )
    }
}

pub enum Reply {
    Answer(Box<Response<Full<Bytes>>>),
    /// Keeps the connection open, and never answers.
    Silence,
    /// Closes the connection without an answer.
    HangUp,
}

impl Reply {
    pub fn new(status: u16, body: impl ToString) -> Self {
        Self::Answer(
            Response::builder()
                .status(status)
                .body(body.to_string().into())
                .unwrap()
                .into(),
        )
    }

    pub fn header(mut self, name: &'static str, value: &str) -> Self {
        if let Self::Answer(response) = &mut self {
            response.headers_mut().insert(name, value.parse().unwrap());
        }
        self
    }
}

type Script = dyn Fn(&Request) -> Reply + Send + Sync;

/// It runs until the test's runtime ends.
#[derive(Clone)]
pub struct Server {
    pub url: String,
    requests: Arc<Mutex<Vec<Request>>>,
    script: Arc<Script>,
}

impl Server {
    pub async fn start(script: impl Fn(&Request) -> Reply + Send + Sync + 'static) -> Self {
        Self::start_with(None, script).await
    }

    pub async fn start_with(
        tls: Option<TlsAcceptor>,
        script: impl Fn(&Request) -> Reply + Send + Sync + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let scheme = if tls.is_some() { "https" } else { "http" };
        let url = format!("{scheme}://{}/fhir", listener.local_addr().unwrap());
        let server = Self {
            url,
            requests: Arc::default(),
            script: Arc::new(script),
        };
        let accepting = server.clone();
        tokio::spawn(async move {
            loop {
                let (stream, _) = listener.accept().await.unwrap();
                let (server, tls) = (accepting.clone(), tls.clone());
                tokio::spawn(async move {
                    match tls {
                        Some(tls) => {
                            if let Ok(stream) = tls.accept(stream).await {
                                server.serve(stream).await;
                            }
                        }
                        None => server.serve(stream).await,
                    }
                });
            }
        });
        server
    }

    pub fn requests(&self) -> Vec<Request> {
        self.requests.lock().unwrap().clone()
    }

    /// The numbers of the events in each request.
    pub fn posts(&self) -> Vec<Vec<u32>> {
        self.requests().iter().map(Request::numbers).collect()
    }

    async fn serve(&self, stream: impl AsyncRead + AsyncWrite + Unpin) {
        let service = service_fn(|request| self.answer(request));
        let _ = http1::Builder::new()
            .serve_connection(TokioIo::new(stream), service)
            .await;
    }

    async fn answer(
        &self,
        request: http::Request<Incoming>,
    ) -> Result<Response<Full<Bytes>>, &'static str> {
        let (head, body) = request.into_parts();
        assert_eq!(head.method, "POST");
        let body = body.collect().await.map_err(|_| "cut short")?.to_bytes();
        let reply = {
            let mut requests = self.requests.lock().unwrap();
            let index = requests.len();
            requests.push(Request {
                index,
                time: Instant::now(),
                path: head.uri.to_string(),
                headers: head.headers,
                body: String::from_utf8(body.into()).unwrap(),
            });
            (self.script)(&requests[index])
        };
        match reply {
            Reply::Answer(response) => Ok(*response),
            Reply::Silence => std::future::pending().await,
            Reply::HangUp => Err("scripted"),
        }
    }
}
