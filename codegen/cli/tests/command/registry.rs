//! A package registry on loopback. Its answers follow the "Simplifier.net FHIR Package API", which
//! HL7's registry implements: `/NAME` lists the versions, and `/NAME/VERSION` is the archive.

use std::collections::{HashMap, VecDeque};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};

use flate2::write::GzEncoder;
use ring::digest::{SHA1_FOR_LEGACY_USE_ONLY, digest};
use rustls::pki_types::PrivateKeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};
use serde_json::{Value, json};

pub struct Registry {
    pub url: String,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
pub struct State {
    /// By path.
    pub listings: HashMap<String, Value>,
    pub archives: HashMap<String, Vec<u8>>,
    /// What the next requests for a path get in place of its content.
    pub mishaps: HashMap<String, VecDeque<String>>,
    /// The method and the target of each request.
    pub requests: Vec<String>,
}

impl Registry {
    pub fn start() -> Registry {
        Registry::listen("http", answer::<TcpStream>)
    }

    /// One that speaks TLS, and its certificate.
    pub fn start_with_tls() -> (Registry, String) {
        let issued = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
        let key = PrivateKeyDer::Pkcs8(issued.signing_key.serialize_der().into());
        #[allow(deprecated, reason = "the command uses ring too")]
        let ring = Arc::new(rustls::crypto::ring::default_provider());
        let config =
            ServerConfig::builder_with_provider(ring).with_safe_default_protocol_versions();
        let config = config.unwrap().with_no_client_auth();
        let config = config.with_single_cert(vec![issued.cert.der().clone()], key);
        let config = Arc::new(config.unwrap());
        let registry = Registry::listen("https", move |stream, state| {
            let connection = ServerConnection::new(config.clone()).unwrap();
            answer(StreamOwned::new(connection, stream), state);
        });
        (registry, issued.cert.pem())
    }

    fn listen(scheme: &str, serve: impl Fn(TcpStream, &Mutex<State>) + Send + 'static) -> Registry {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("{scheme}://{}", listener.local_addr().unwrap());
        let state = Arc::<Mutex<State>>::default();
        let shared = state.clone();
        std::thread::spawn(move || {
            listener
                .incoming()
                .for_each(|it| serve(it.unwrap(), &shared))
        });
        Registry { url, state }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    /// Publishes an R4 package, which becomes the latest. It gives the archive.
    pub fn publish(&self, id: &str, dependencies: Value, definitions: &[Value]) -> Vec<u8> {
        let (name, version) = id.split_once('#').unwrap();
        let manifest = json!({
            "name": name, "version": version, "fhirVersions": ["4.0.1"], "dependencies": dependencies,
        });
        let bytes = archive(&manifest, definitions);
        let sum = digest(&SHA1_FOR_LEGACY_USE_ONLY, &bytes);
        let sum = String::from_iter(sum.as_ref().iter().map(|it| format!("{it:02x}")));
        let path = format!("/{name}/{version}");
        let url = format!("{}{path}", self.url);
        let mut state = self.state();
        let listing = state.listings.entry(format!("/{name}"));
        let listing = listing.or_insert(json!({"_id": name, "name": name}));
        listing["dist-tags"]["latest"] = version.into();
        listing["versions"][version] = json!({
            "name": name, "version": version, "fhirVersion": "R4", "url": url,
            "dist": {"shasum": sum, "tarball": url},
        });
        state.archives.insert(path, bytes.clone());
        bytes
    }
}

fn archive(manifest: &Value, definitions: &[Value]) -> Vec<u8> {
    let mut tar = tar::Builder::new(GzEncoder::new(Vec::new(), Default::default()));
    let files = definitions
        .iter()
        .enumerate()
        .map(|(index, it)| (index.to_string(), it));
    for (name, json) in files.chain([("package".into(), manifest)]) {
        let (mut header, text) = (tar::Header::new_gnu(), json.to_string());
        header.set_size(text.len() as u64);
        let path = format!("package/{name}.json");
        tar.append_data(&mut header, path, text.as_bytes()).unwrap();
    }
    tar.into_inner().unwrap().finish().unwrap()
}

/// It acts as a proxy too, by answering in the tunnel itself. It connects to nothing.
fn answer<S: Read + Write>(mut stream: S, state: &Mutex<State>) {
    let lines = BufReader::new(&mut stream).lines().map_while(Result::ok);
    let head = Vec::from_iter(lines.take_while(|it| !it.is_empty()));
    let Some((request, _)) = head.first().and_then(|it| it.rsplit_once(' ')) else {
        return;
    };
    state.lock().unwrap().requests.push(request.into());
    let Some(path) = request.strip_prefix("GET ") else {
        stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n").unwrap();
        return answer(stream, state);
    };
    let mut state = state.lock().unwrap();
    let listing = state
        .listings
        .get(path)
        .map(|it| it.to_string().into_bytes());
    let body = listing.or(state.archives.get(path).cloned());
    let mishap = state.mishaps.get_mut(path).and_then(VecDeque::pop_front);
    let (head, body) = match (mishap, body) {
        (Some(head), _) => (head, Vec::new()),
        (None, Some(body)) => (format!("200 OK\r\nContent-Length: {}", body.len()), body),
        (None, None) => ("404 Not Found".into(), Vec::new()),
    };
    let head = format!("HTTP/1.1 {head}\r\nConnection: close\r\n\r\n");
    let _ = stream.write_all(&[head.as_bytes(), &body].concat());
}
