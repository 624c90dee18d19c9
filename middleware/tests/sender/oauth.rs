//! Access tokens by client credentials.

use base64::prelude::{BASE64_STANDARD, Engine};
use fhir_audit_tower::ClientCredentials;
use serde_json::{Value, json};

use crate::server::{Reply, Request, Server};
use crate::{Events, log, sender};

pub fn token(request: &Request, expires_in: Value) -> Reply {
    let token = format!("s3cret-token-{}", request.index);
    Reply::new(
        200,
        json!({"access_token": token, "token_type": "bearer", "expires_in": expires_in}),
    )
}

pub fn credentials(authority: &Server) -> ClientCredentials {
    ClientCredentials::new(&authority.url, "ward:7", "s3cret &+")
}

/// Which token each request carried.
fn tokens_seen(server: &Server) -> Vec<u32> {
    let number = |it: &Request| {
        it.header("authorization")
            .strip_prefix("Bearer s3cret-token-")?
            .parse()
            .ok()
    };
    server
        .requests()
        .iter()
        .map(|it| number(it).unwrap())
        .collect()
}

#[tokio::test]
async fn the_secret_is_sent_as_rfc_6749_says() {
    let authority = Server::start(|it| token(it, json!(3600))).await;
    let server = Server::start(Request::accept).await;
    for credentials in [
        credentials(&authority).scope("system/AuditEvent.c"),
        credentials(&authority).in_body(),
    ] {
        Events::new(0..1)
            .await
            .drain(sender(&server.url).oauth(credentials))
            .await;
    }
    let [basic, in_body] = &authority.requests()[..] else {
        panic!("not two requests")
    };
    assert_eq!(
        basic.header("content-type"),
        "application/x-www-form-urlencoded"
    );
    assert_eq!(
        basic.header("authorization"),
        format!("Basic {}", BASE64_STANDARD.encode("ward%3A7:s3cret+%26%2B"))
    );
    assert_eq!(
        basic.body,
        "grant_type=client_credentials&scope=system%2FAuditEvent.c"
    );
    assert_eq!(in_body.header("authorization"), "");
    assert_eq!(
        in_body.body,
        "grant_type=client_credentials&client_id=ward%3A7&client_secret=s3cret+%26%2B"
    );
}

#[tokio::test]
async fn a_token_is_used_for_as_long_as_it_lives() {
    for (expires_in, expected) in [
        (json!(3600), [0, 0, 0]),
        (json!(null), [0, 0, 0]),
        (json!(u64::MAX), [0, 0, 0]),
        (json!(0), [0, 1, 2]),
        (json!("0"), [0, 1, 2]),
    ] {
        let authority = Server::start(move |it| token(it, expires_in.clone())).await;
        let server = Server::start(Request::accept).await;
        Events::new(0..3)
            .await
            .drain(
                sender(&server.url)
                    .batch_size(1)
                    .oauth(credentials(&authority)),
            )
            .await;
        assert_eq!(tokens_seen(&server), expected);
    }
}

#[tokio::test]
async fn a_token_that_expires_early_is_renewed() {
    for expired in [
        |_: &Request| Reply::new(401, ""),
        |it: &Request| it.judge(|_| 401),
    ] {
        let authority = Server::start(|it| token(it, json!(3600))).await;
        let server = Server::start(move |it| match it.header("authorization") {
            "Bearer s3cret-token-0" if it.index > 0 => expired(it),
            _ => it.accept(),
        });
        let (server, events) = (server.await, Events::new(0..6).await);
        events
            .drain(
                sender(&server.url)
                    .batch_size(2)
                    .oauth(credentials(&authority)),
            )
            .await;
        assert_eq!(server.posts(), [[0, 1], [2, 3], [2, 3], [4, 5]]);
        assert_eq!(
            (tokens_seen(&server), events.refused()),
            (vec![0, 0, 1, 1], vec![])
        );
    }
}

#[tokio::test]
async fn no_event_is_sent_or_refused_without_a_token_and_no_secret_shows() {
    log();
    let authority = Server::start(|it| match it.index {
        0 => Reply::new(
            400,
            json!({"error": "invalid_client", "error_description": it.body}),
        ),
        1 => Reply::new(401, json!({"error": it.body})),
        2 => Reply::new(200, "<html>s3cret"),
        3 => Reply::new(200, json!({"access_token": "s3cret", "token_type": "DPoP"})),
        4 => Reply::HangUp,
        _ => token(it, json!(3600)),
    });
    let echo = |it: &Request| {
        Reply::new(
            403,
            format!(
                "not for {} or {}",
                it.header("authorization"),
                it.header("x-api-key")
            ),
        )
    };
    let (authority, server, events) = (
        authority.await,
        Server::start(echo).await,
        Events::new(0..1).await,
    );
    let builder = sender(&server.url)
        .oauth(credentials(&authority).in_body())
        .header("x-api-key", "s3cret-key");
    let shown = format!("{builder:?}");
    events.drain(builder).await;

    assert_eq!(tokens_seen(&server), [5]);
    assert_eq!(authority.requests()[5].header("x-api-key"), "");
    assert_eq!(
        events.refused()[0].1["diagnostics"],
        "not for Bearer [hidden] or [hidden]"
    );
    assert!(log().contains("no access token: HTTP 400 invalid_client"));
    assert!(!(shown + &log() + &events.refused_text()).contains("s3cret"));
}
