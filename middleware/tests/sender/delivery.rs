//! What is posted when all goes well, and how a sender starts and stops.

use std::fs;
use std::time::Duration;

use fhir_audit_tower::{EVENT_ID_SYSTEM, Sender, SenderError, Spool};
use serde_json::json;

use crate::server::{Reply, Request, Server};
use crate::{Events, PATIENCE, event, sender, until};

#[tokio::test]
async fn several_events_are_a_batch_and_a_lone_one_is_a_create() {
    let (events, server) = (
        Events::new(0..5).await,
        Server::start(Request::accept).await,
    );
    events
        .drain(sender(&format!("{}/", server.url)).batch_size(2))
        .await;
    assert_eq!(server.posts(), [vec![0, 1], vec![2, 3], vec![4]]);

    let requests = server.requests();
    assert_eq!(
        [&requests[0].path, &requests[2].path],
        ["/fhir", "/fhir/AuditEvent"]
    );
    let bundle = requests[0].json();
    assert_eq!(bundle["type"], "batch");
    assert_eq!(
        bundle["entry"][1]["request"],
        json!({"method": "POST", "url": "AuditEvent"})
    );
    assert_eq!(requests[2].header("content-type"), "application/fhir+json");
    assert_eq!(requests[2].header("if-none-exist"), "");
}

#[tokio::test]
async fn a_conditional_create_searches_for_the_id() {
    let events = Events::new(0..3).await;
    let server = Server::start(|it| it.judge(|number| [200, 412, 201][number as usize])).await;
    events
        .drain(sender(&server.url).batch_size(2).conditional_create(true))
        .await;
    let [batch, single] = &server.requests()[..] else {
        panic!("{:?}", server.posts())
    };
    let in_batch = batch.json()["entry"][0]["request"]["ifNoneExist"].clone();
    for (request, search) in [
        (batch, in_batch.as_str().unwrap()),
        (single, single.header("if-none-exist")),
    ] {
        let id = request.events()[0]["meta"]["tag"][0]["code"].clone();
        let token = format!("{EVENT_ID_SYSTEM}|{}", id.as_str().unwrap());
        assert_eq!(
            Vec::from_iter(form_urlencoded::parse(search.as_bytes())),
            [("_tag".into(), token.into())]
        );
    }
    assert_eq!(events.refused(), []);
}

#[tokio::test]
async fn delivery_makes_room_and_deletes_segments() {
    let (folder, server) = (
        tempfile::tempdir().unwrap(),
        Server::start(Request::accept).await,
    );
    let spool = Spool::builder(&folder).max_bytes(2000).open().unwrap();
    let _sender = Sender::start(&server.url, &spool).unwrap();
    for round in 0..10 {
        spool
            .append_json((round * 10..round * 10 + 10).map(event))
            .await
            .unwrap();
        until(|| spool.backlog().events == 0).await;
    }
    assert_eq!(server.posts().concat(), Vec::from_iter(0..100));
    // The format, the lock, the cursor and the newest segment.
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 4);
}

#[tokio::test]
async fn a_shutdown_delivers_appends_that_nobody_awaited() {
    let (events, server) = (
        Events::new(0..0).await,
        Server::start(Request::accept).await,
    );
    let running = sender(&server.url).start(&events.spool).unwrap();
    (0..300).for_each(|number| drop(events.spool.append_json([event(number)])));
    assert_eq!(running.shutdown(PATIENCE).await.events, 0);
    assert_eq!(server.posts().concat(), Vec::from_iter(0..300));
}

#[tokio::test]
async fn a_shutdown_does_not_sit_out_a_long_backoff() {
    let events = Events::new(0..1).await;
    let server = Server::start(|it| it.judge(|_| if it.index == 0 { 503 } else { 201 })).await;
    let slow = Sender::builder(&server.url).backoff(PATIENCE * 10, PATIENCE * 10);
    let running = slow.start(&events.spool).unwrap();
    until(|| server.posts().len() == 1).await;
    assert_eq!(running.shutdown(PATIENCE).await.events, 0);
}

#[tokio::test]
async fn what_a_shutdown_leaves_goes_out_after_a_restart() {
    let events = Events::new(0..5).await;
    let stuck = Server::start(|it| {
        if it.index == 0 {
            it.accept()
        } else {
            Reply::Silence
        }
    })
    .await;
    let running = sender(&stuck.url)
        .batch_size(2)
        .start(&events.spool)
        .unwrap();
    until(|| stuck.posts().len() == 2).await;
    let left = running.shutdown(Duration::from_millis(20)).await;
    assert_eq!(left.events, 3);
    assert!(left.age >= Duration::from_millis(20));

    let (events, server) = (events.reopen(|_| ()), Server::start(Request::accept).await);
    assert_eq!(
        (events.spool.backlog().events, events.spool.backlog().bytes),
        (3, left.bytes)
    );
    events.drain(sender(&server.url)).await;
    assert_eq!(server.posts(), [[2, 3, 4]]);
}

#[tokio::test]
async fn a_spool_has_one_sender_at_a_time() {
    let (events, server) = (
        Events::new(0..1).await,
        Server::start(|_| Reply::Silence).await,
    );
    let first = Sender::start(&server.url, &events.spool).unwrap();
    assert!(matches!(
        Sender::start(&server.url, &events.spool),
        Err(SenderError::SpoolInUse)
    ));
    until(|| server.posts().len() == 1).await;
    drop(first);
    drop(Sender::start(&server.url, &events.spool).unwrap());
    assert_eq!(events.reopen(|_| ()).spool.backlog().events, 1);
}

#[tokio::test]
async fn a_bad_option_is_named_and_not_shown() {
    let (events, server) = (
        Events::new(0..0).await,
        Server::start(Request::accept).await,
    );
    let url = &server.url;
    let https = url.replace("http:", "https:");
    for (builder, expected) in [
        (sender(""), "URL"),
        (sender("fhir/hunter2"), "URL"),
        (sender(&url.replace("http:", "ftp:")), "must start with"),
        (sender("http://127.0.0.1:99999"), "port"),
        (sender(&url.replace("//", "//me:hunter2@")), "password"),
        (sender(&format!("{url}?key=hunter2")), "no query"),
        (sender(url).header("x-api-key", "hunter2\n"), "its value"),
        (sender(url).header("x api key", "hunter2"), "its name"),
        (sender(url).client_identity("", "hunter2"), "not `https`"),
        (
            sender(&https).root_certificates("hunter2"),
            "certificates in PEM",
        ),
    ] {
        let shown = format!("{builder:?}");
        let error = builder.start(&events.spool).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
        assert!(
            !format!("{shown} {error} {error:?}").contains("hunter2"),
            "{error}"
        );
    }
}
