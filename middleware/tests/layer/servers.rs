//! The layer in real servers on loopback.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::Request as AxumRequest;
use axum::middleware::{Next, from_fn};
use axum::response::IntoResponse;
use axum::{Router, routing};
use fhir_audit_tower::{AuditContext, Sender};
use http::StatusCode;
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Notify;

use super::*;

async fn serve(app: Router) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    let app = app.into_make_service_with_connect_info::<SocketAddr>();
    tokio::spawn(axum::serve(listener, app).into_future());
    address
}

async fn connect(address: SocketAddr, path: &str, headers: &str) -> TcpStream {
    let mut stream = TcpStream::connect(address).await.unwrap();
    let request = format!("GET {path} HTTP/1.1\r\nHost: h\r\nConnection: close\r\n{headers}\r\n");
    stream.write_all(request.as_bytes()).await.unwrap();
    stream
}

/// The response as it was sent, without its date.
async fn fetch(address: SocketAddr, path: &str, headers: &str) -> String {
    let mut text = String::new();
    connect(address, path, headers)
        .await
        .read_to_string(&mut text)
        .await
        .unwrap();
    text.split_inclusive('\n')
        .filter(|it| !it.starts_with("date:"))
        .collect()
}

async fn wait_until(condition: impl Fn() -> bool) {
    let wait = async {
        while !condition() {
            tokio::time::sleep(Duration::from_millis(5)).await;
        }
    };
    tokio::time::timeout(Duration::from_secs(30), wait)
        .await
        .unwrap();
}

#[tokio::test]
async fn around_axums_authentication_it_sees_users_and_refusals_and_changes_no_byte() {
    async fn authenticate(mut request: AxumRequest, next: Next) -> Response<Body> {
        if !request.headers().contains_key("authorization") {
            return StatusCode::UNAUTHORIZED.into_response();
        }
        AuditContext::of(request.extensions_mut()).user("Practitioner/grace");
        next.run(request).await
    }
    let app = Router::new()
        .route("/r4/Observation/{id}", routing::get(PULSE))
        .layer(from_fn(authenticate));
    let log = Log::with(|options| options);
    let (plain, audited) = (
        serve(app.clone()).await,
        serve(app.layer(log.layer())).await,
    );
    let token = "Authorization: Bearer 0123456789\r\n";
    for (path, headers) in [
        ("/r4/Observation/pulse", token),
        ("/r4/Observation/pulse", ""),
        ("/r4/Flag/1", token),
    ] {
        assert_eq!(
            fetch(audited, path, headers).await,
            fetch(plain, path, headers).await
        );
    }
    let expected = [
        "read 200 Observation/pulse Patient/ada",
        "read 401 Observation/pulse -",
        "read 404 Flag/1 -",
    ];
    assert_eq!(log.summaries(), expected);
    let event = &log.events()[0];
    assert_eq!(
        event.view.requestors().next().unwrap().reference(),
        Some("Practitioner/grace")
    );
    assert_eq!(
        (event.client_address(), event.notes()),
        (Some("127.0.0.1"), "")
    );
}

#[tokio::test]
async fn it_works_with_hyper_alone() {
    let (log, listener) = (Log::new(), TcpListener::bind("127.0.0.1:0").await.unwrap());
    let address = listener.local_addr().unwrap();
    let answer = async |_| Ok::<_, Infallible>(Response::new(String::from(PULSE)));
    let audited = log.layer().layer(service_fn(answer));
    tokio::spawn(async move {
        let (stream, peer) = listener.accept().await.unwrap();
        let service = hyper::service::service_fn(|mut request| {
            request.extensions_mut().insert(peer);
            audited.clone().oneshot(request)
        });
        let server = hyper::server::conn::http1::Builder::new();
        server.serve_connection(TokioIo::new(stream), service).await
    });
    assert!(
        fetch(address, "/Observation/pulse", "")
            .await
            .ends_with(PULSE)
    );
    assert_eq!(log.summaries(), ["read 200 Observation/pulse Patient/ada"]);
    assert_eq!(log.only().client_address(), Some("127.0.0.1"));
}

#[tokio::test]
async fn a_client_that_hangs_up_is_recorded() {
    let (log, started) = (Log::with(|options| options), Arc::new(Notify::new()));
    let signal = Arc::clone(&started);
    let never = move || async move {
        signal.notify_one();
        std::future::pending::<()>().await;
    };
    let address = serve(Router::new().fallback(never).layer(log.layer())).await;
    let stream = connect(address, "/r4/Patient/ada", "").await;
    started.notified().await;
    drop(stream);
    wait_until(|| log.spool.backlog().events > 0).await;
    assert_eq!(log.summaries(), ["read 499 Patient/ada Patient/ada"]);
    assert!(log.only().notes().contains("hung up"));
}

#[tokio::test]
async fn a_server_that_is_its_own_repository_does_not_audit_deliveries() {
    let log = Log::new();
    let app = Router::new().fallback(StatusCode::CREATED);
    let address = serve(app.layer(log.layer())).await;
    let post = || request("POST /AuditEvent", &[("x-request-id", "r-1")], "");
    send(log.layer(), post(), response(201, &[], "")).await;
    assert_eq!(log.spool.backlog().events, 1);

    // If a delivery were audited, the backlog would never end.
    let sender = Sender::start(format!("http://{address}"), &log.spool).unwrap();
    assert_eq!(sender.shutdown(Duration::from_secs(30)).await.events, 0);
}
