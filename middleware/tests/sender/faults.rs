//! Repositories that fail, and spools that are damaged.

use std::fs;
use std::time::Duration;

use tokio::net::TcpSocket;

use crate::server::{Reply, Request, Server};
use crate::{Events, PATIENCE, event, log, sender, until};

const FIRST_SEGMENT: &str = "events-0000000000000001.ndjson";

#[tokio::test]
async fn a_failure_of_the_repository_is_waited_out() {
    for status in [401, 408, 429, 500, 502, 503, 504] {
        for count in [1, 3] {
            let events = Events::new(0..count).await;
            let script = move |it: &Request| {
                if it.index < 2 {
                    Reply::new(status, "")
                } else {
                    it.accept()
                }
            };
            let server = Server::start(script).await;
            events.drain(sender(&server.url)).await;
            assert_eq!(
                server.posts(),
                vec![Vec::from_iter(0..count); 3],
                "{status}"
            );
            assert_eq!(events.refused(), []);
        }
    }
}

#[tokio::test]
async fn a_wrong_address_refuses_nothing_and_no_redirect_is_followed() {
    let elsewhere = Server::start(Request::accept).await;
    for status in [307, 404, 405] {
        let (events, location) = (Events::new(0..1).await, elsewhere.url.clone());
        let server = Server::start(move |it| match it.index {
            0..5 => Reply::new(status, "").header("location", &location),
            _ => it.accept(),
        });
        let server = server.await;
        events.drain(sender(&server.url)).await;
        assert_eq!(
            (server.posts().len(), events.refused()),
            (6, vec![]),
            "{status}"
        );
    }
    assert!(elsewhere.posts().is_empty());
}

#[tokio::test]
async fn retry_after_is_honoured_even_in_a_shutdown() {
    let with = async |status, count| {
        let events = Events::new(0..count).await;
        let server = Server::start(move |it| match it.index {
            0 => Reply::new(status, "").header("retry-after", "1"),
            _ => it.accept(),
        });
        let server = server.await;
        events.drain(sender(&server.url)).await;
        let requests = server.requests();
        assert!(requests[1].time - requests[0].time >= Duration::from_secs(1));
    };
    tokio::join!(with(429, 1), with(429, 2), with(503, 2));
}

#[tokio::test]
async fn after_a_timeout_or_a_lost_answer_the_same_ids_come_again() {
    for fault in [|| Reply::Silence, || Reply::HangUp] {
        for count in [1, 3] {
            let events = Events::new(0..count).await;
            let server =
                Server::start(move |it| if it.index == 0 { fault() } else { it.accept() }).await;
            events
                .drain(sender(&server.url).timeout(Duration::from_millis(300)))
                .await;
            let requests = server.requests();
            assert_eq!(requests[0].events(), requests[1].events());
            assert!(requests[1].events()[0]["meta"]["tag"][0]["code"].is_string());
        }
    }
}

#[tokio::test]
async fn an_outage_is_logged_with_the_backlog() {
    log();
    // The port is ours, and refuses connections because nothing listens on it.
    let closed = TcpSocket::new_v4().unwrap();
    closed.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let events = Events::new(0..37).await;
    let running = sender(&format!("http://{}", closed.local_addr().unwrap()))
        .start(&events.spool)
        .unwrap();
    let is_report = |line: &str| {
        ["WARN", "connect", "backlog=37", "age="]
            .iter()
            .all(|it| line.contains(it))
    };
    until(|| log().lines().any(is_report)).await;
    assert_eq!(running.shutdown(Duration::ZERO).await.events, 37);
}

#[tokio::test]
async fn each_entry_of_a_batch_goes_by_its_own_status() {
    let events = Events::new(0..5).await;
    let server = Server::start(|it| match it.index {
        0 => it.judge(|number| [201, 503, 422, 429, 200][number as usize]),
        _ => it.accept(),
    });
    let server = server.await;
    events.drain(sender(&server.url)).await;
    assert_eq!(server.posts(), [vec![0, 1, 2, 3, 4], vec![1, 3]]);
    let [(2, issue)] = &events.refused()[..] else {
        panic!("{}", events.refused_text())
    };
    assert_eq!(issue["details"]["text"], "the repository answered HTTP 422");
    assert_eq!(issue["diagnostics"], "business-rule: scripted 422");
}

#[tokio::test]
async fn a_bundle_that_is_refused_whole_costs_only_the_event_at_fault() {
    for status in [400, 403, 413, 422] {
        let events = Events::new(0..5).await;
        let server = Server::start(move |it| match it.numbers().contains(&1) {
            true => Reply::new(status, "<p>\u{1b}[2J\n".to_owned() + &"é".repeat(9000)),
            false => it.accept(),
        });
        let server = server.await;
        events.drain(sender(&server.url).batch_size(3)).await;
        assert_eq!(
            server.posts(),
            [vec![0, 1, 2], vec![0], vec![1], vec![2], vec![3, 4]]
        );
        let [(1, issue)] = &events.refused()[..] else {
            panic!("{}", events.refused_text())
        };
        let explanation = issue["diagnostics"].as_str().unwrap();
        assert!(explanation.starts_with("<p> [2J é") && explanation.len() <= 4096);
    }
}

#[tokio::test]
async fn a_repository_that_gives_no_batch_response_gets_events_singly() {
    let one_entry = r#"{"resourceType":"Bundle","entry":[{"response":{"status":"201"}}]}"#;
    for (status, body) in [
        (404, ""),
        (405, ""),
        (501, ""),
        (200, "<html>"),
        (202, ""),
        (200, one_entry),
    ] {
        let events = Events::new(0..4).await;
        let script = move |it: &Request| {
            if it.is_batch() {
                Reply::new(status, body)
            } else {
                it.accept()
            }
        };
        let server = Server::start(script).await;
        events.drain(sender(&server.url).batch_size(2)).await;
        assert_eq!(
            server.posts(),
            [vec![0, 1], vec![0], vec![1], vec![2], vec![3]],
            "{status}"
        );
    }
}

#[tokio::test]
async fn an_event_that_crashes_the_repository_blocks_nothing_and_is_kept() {
    for fault in [|| Reply::new(500, ""), || Reply::HangUp] {
        let events = Events::new(0..5).await;
        let server = Server::start(move |it| {
            if it.numbers().contains(&1) {
                fault()
            } else {
                it.accept()
            }
        })
        .await;
        let running = sender(&server.url)
            .batch_size(3)
            .start(&events.spool)
            .unwrap();
        let delivered = || {
            Vec::from_iter(
                server
                    .posts()
                    .into_iter()
                    .filter(|it| !it.contains(&1))
                    .flatten(),
            )
        };
        until(|| delivered() == [0, 2, 3, 4]).await;
        events.spool.append_json([event(5)]).await.unwrap();
        until(|| delivered().contains(&5) && events.spool.backlog().events == 1).await;
        drop(running);

        let mended = Server::start(Request::accept).await;
        events.drain(sender(&mended.url)).await;
        assert_eq!((mended.posts(), events.refused()), (vec![vec![1]], vec![]));
    }
}

#[tokio::test]
async fn a_refused_event_stays_in_the_backlog_until_its_file_can_be_written() {
    log();
    let (events, server) = (
        Events::new(0..1).await,
        Server::start(|it| it.judge(|_| 400)).await,
    );
    let obstacle = events.folder.path().join("refused.ndjson");
    fs::create_dir(&obstacle).unwrap();
    let running = sender(&server.url).start(&events.spool).unwrap();
    let name = events.folder.path().file_name().unwrap().to_str().unwrap();
    until(|| log().contains(name)).await;
    assert_eq!(events.spool.backlog().events, 1);
    fs::remove_dir(obstacle).unwrap();
    assert_eq!(running.shutdown(PATIENCE).await.events, 0);
    assert_eq!((server.posts().len(), events.refused().len()), (1, 1));
}

#[tokio::test]
async fn a_torn_last_line_is_not_sent_and_a_damaged_one_is_set_aside() {
    let events = Events::new(0..1).await.reopen(|folder| {
        let text = format!("{}\n\0\0\0\n\n{}\n{}", event(0), event(1), &event(2)[..20]);
        fs::write(folder.path().join(FIRST_SEGMENT), text).unwrap();
    });
    events.spool.append_json([event(3)]).await.unwrap();
    let server = Server::start(Request::accept).await;
    events.drain(sender(&server.url)).await;
    assert_eq!(server.posts().concat(), [0, 1, 3]);
    let refused = events.refused_text();
    assert!(
        refused.starts_with("\0\0\0\n") && refused.contains("damaged"),
        "{refused}"
    );
}

#[tokio::test]
async fn a_damaged_cursor_loses_nothing() {
    for cursor in [
        "",
        "\0\0\0\0",
        "0000000000000001 0000000000000007\n",
        "0000000000000001 0000000099999999\n",
        "0000000000000009 0000000000000000\n",
    ] {
        let damage =
            |folder: &tempfile::TempDir| fs::write(folder.path().join("cursor"), cursor).unwrap();
        let (events, server) = (
            Events::new(0..2).await.reopen(damage),
            Server::start(Request::accept).await,
        );
        events.spool.append_json([event(2)]).await.unwrap();
        events.drain(sender(&server.url)).await;
        assert_eq!(server.posts().concat(), [0, 1, 2], "{cursor:?}");
    }
}

#[cfg(unix)]
#[tokio::test]
async fn a_segment_that_someone_deleted_is_reported_and_blocks_nothing() {
    log();
    let (events, server) = (
        Events::new(0..41).await,
        Server::start(Request::accept).await,
    );
    fs::remove_file(events.folder.path().join(FIRST_SEGMENT)).unwrap();
    events.drain(sender(&server.url)).await;
    assert!(
        log()
            .lines()
            .any(|line| line.contains("are lost") && line.contains("events=41"))
    );
    events.spool.append_json([event(41)]).await.unwrap();
    events.drain(sender(&server.url)).await;
    assert_eq!(server.posts(), [[41]]);
}
