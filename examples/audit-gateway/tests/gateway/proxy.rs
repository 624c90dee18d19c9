//! What passes through, and what is recorded of it.

use serde_json::Value;
use tempfile::tempdir;

use crate::harness::{Gateway, Server, exchange, request_id, spooled, status};

/// The upstream's notes on the request: its target, its headers and its body.
fn seen(response: &str) -> [String; 3] {
    let body: Value = serde_json::from_str(response.split_once("\r\n\r\n").unwrap().1).unwrap();
    [0, 1, 2].map(|index| body["note"][index]["text"].as_str().unwrap().into())
}

#[test]
fn a_read_is_recorded_with_its_patient_its_token_and_its_request_id() {
    let (upstream, spool) = (Server::upstream(), tempdir().unwrap());
    let gateway = Gateway::start(&upstream.url, spool.path(), None);
    let token = format!("start-of-the-token-{}", "0123456789".repeat(6));
    let request = format!(
        "GET /Observation/1 HTTP/1.1\r\nHost: fhir.hospital.test\r\nConnection: close\r\n\
         Authorization: Bearer {token}\r\nX-Request-Id: r-1\r\n\r\n"
    );
    let response = exchange(&gateway.address, &request).unwrap();
    assert!(seen(&response)[1].contains(&token));

    let [event] = &spooled(spool.path())[..] else {
        panic!("not one event")
    };
    assert_eq!(request_id(event), "r-1");
    let (claims, text) = (event["meta"]["profile"].to_string(), event.to_string());
    assert!(
        claims.contains(".PatientRead") && claims.contains(".Opaque"),
        "{claims}"
    );
    assert!(
        text.contains("Patient/ada") && text.contains("127.0.0.1"),
        "{text}"
    );
    assert!(!text.contains("start-of-the-token"), "{text}");
}

#[test]
fn only_the_headers_of_the_connection_are_left_behind() {
    let (upstream, spool) = (Server::upstream(), tempdir().unwrap());
    let gateway = Gateway::start(&upstream.url, spool.path(), None);
    let request = "POST /Observation HTTP/1.1\r\nHost: fhir.hospital.test\r\nPrefer: return=minimal\r\n\
                   Connection: close, X-Hop\r\nX-Hop: 1\r\nTransfer-Encoding: chunked\r\n\r\n\
                   2\r\n{}\r\n0\r\n\r\n";
    let response = exchange(&gateway.address, request).unwrap();
    let [_, headers, body] = seen(&response);
    assert!(
        headers.contains("return=minimal") && headers.contains("fhir.hospital.test"),
        "{headers}"
    );
    assert!(
        !headers.contains("x-hop") && !headers.contains("close"),
        "{headers}"
    );
    assert_eq!(body, "{}");
    assert!(
        response.contains("etag: W/\"7\"") && !response.contains("keep-alive"),
        "{response}"
    );
}

#[test]
fn a_path_goes_under_the_base_and_cannot_leave_it() {
    let (upstream, spool) = (Server::upstream(), tempdir().unwrap());
    let gateway = Gateway::start(&format!("{}/", upstream.url), spool.path(), None);
    for (path, target) in [
        (
            "/Observation?code=a%7Cb&x=/../",
            "/fhir/Observation?code=a%7Cb&x=/../",
        ),
        ("/fhir/Observation/1", "/fhir/Observation/1"),
        ("/fhir?_getpages=7", "/fhir?_getpages=7"),
        ("/fhirs/Patient", "/fhir/fhirs/Patient"),
    ] {
        assert_eq!(seen(&gateway.get(path, "r"))[0], target);
    }
    for path in [
        "/../admin",
        "/Patient/1/%2E%2e/2",
        "/..;/admin",
        "/..%2Fadmin",
        "/..%5cadmin",
    ] {
        assert_eq!(status(&gateway.get(path, "r")), "400", "{path}");
    }
}
