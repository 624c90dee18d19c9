//! Drives the server over HTTP, and validates its log.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use fhir_audit_events::balp::OAuthOpaque;
use fhir_audit_events::{AnyEvent, Profile};

const TOKEN_END: &str = "k3JdQ8vXw1LmZr7TbN0yHc5PfA9sGe2U";
const BEARER: &str = "Authorization: Bearer secret-k3JdQ8vXw1LmZr7TbN0yHc5PfA9sGe2U\r\n";

#[derive(Clone, Default)]
struct Memory(Arc<Mutex<Vec<u8>>>);

impl Write for Memory {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Memory {
    /// Takes the events so far. Each must conform to its own profile and to the token's.
    fn take_events(&self) -> Vec<AnyEvent> {
        let log = String::from_utf8(std::mem::take(&mut self.0.lock().unwrap())).unwrap();
        assert!(!log.contains("secret"));
        let read = |line: &str| {
            let token = OAuthOpaque::from_json(line.as_bytes()).unwrap();
            assert_eq!(token.o_users().next().unwrap().policy(), TOKEN_END);
            let event = AnyEvent::from_json(line.as_bytes()).unwrap();
            assert!(event.report().checked_against().contains(&OAuthOpaque::URL));
            event
        };
        log.lines().map(read).collect()
    }
}

/// Starts a server on a free port. It ends with the process.
fn start(log: impl Write + Send + 'static) -> SocketAddr {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    listener.set_nonblocking(true).unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(|| {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        runtime.block_on(async { crate::serve(listener.try_into()?, log).await })
    });
    address
}

/// The response's status, and all of its text.
fn get(server: SocketAddr, target: &str, headers: &str) -> (u16, String) {
    let mut stream = TcpStream::connect(server).unwrap();
    let head = format!("GET {target} HTTP/1.1\r\nHost: {server}\r\nConnection: close\r\n");
    stream
        .write_all(format!("{head}{headers}\r\n").as_bytes())
        .unwrap();
    let mut response = String::new();
    stream.read_to_string(&mut response).unwrap();
    let status = response.split(' ').nth(1).unwrap().parse().unwrap();
    (status, response)
}

#[test]
fn a_read_is_logged_with_its_patient_and_request_id() {
    let log = Memory::default();
    let headers = format!("{BEARER}X-Request-Id: 4f2d6c1e\r\n");
    let (status, response) = get(start(log.clone()), "/Observation/2", &headers);
    assert!(
        status == 200 && response.contains("Patient/ben"),
        "{response}"
    );

    let [AnyEvent::PatientRead(event)] = &log.take_events()[..] else {
        panic!("expected one PatientRead");
    };
    assert_eq!(event.patient().what().reference().unwrap(), "Patient/ben");
    assert_eq!(event.data().what().reference().unwrap(), "Observation/2");
    assert_eq!(event.client().network().address().unwrap(), "127.0.0.1");
    let request = event.transaction().unwrap().what().unwrap();
    assert_eq!(request.identifier().unwrap().value(), "4f2d6c1e");
}

#[test]
fn a_search_is_logged_once_for_each_patient() {
    let log = Memory::default();
    assert_eq!(
        get(start(log.clone()), "/Observation?code=8867%2D4", BEARER).0,
        200
    );

    let patient = |event| {
        let AnyEvent::PatientQuery(event) = event else {
            panic!("expected a PatientQuery, found {event:?}");
        };
        let search = event.query().query().value().unwrap().decode().unwrap();
        assert_eq!(search, b"GET /Observation?code=8867%2D4");
        event.patient().what().reference().unwrap().to_string()
    };
    let patients: Vec<_> = log.take_events().into_iter().map(patient).collect();
    assert_eq!(patients, ["Patient/ada", "Patient/ben"]);
}

#[test]
fn a_search_that_finds_nothing_is_logged_without_a_patient() {
    let log = Memory::default();
    assert_eq!(
        get(start(log.clone()), "/Observation?code=none", BEARER).0,
        200
    );
    assert!(matches!(log.take_events()[..], [AnyEvent::Query(_)]));
}

#[test]
fn a_refused_request_serves_and_logs_nothing() {
    let log = Memory::default();
    let server = start(log.clone());
    for (target, headers, expected) in [
        ("/Observation/1", "", 401),
        ("/Observation/1", "Authorization: Bearer secret\r\n", 401),
        ("/Observation/9", BEARER, 404),
        ("/Observation?access_token=secret", BEARER, 400),
    ] {
        let (status, response) = get(server, target, headers);
        assert!(
            status == expected && !response.contains("Patient"),
            "{response}"
        );
    }
    assert_eq!(log.take_events(), []);
}

#[test]
fn nothing_is_served_when_the_log_is_full() {
    let server = start(io::Cursor::new([0; 0]));
    for target in ["/Observation/1", "/Observation"] {
        let (status, response) = get(server, target, BEARER);
        assert!(status == 500 && !response.contains("Patient"), "{response}");
    }
}
