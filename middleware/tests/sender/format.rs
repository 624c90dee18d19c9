//! The stored format. `tests/fixtures/spool-1` never changes, and every release must open it.

use std::fs;
use std::path::{Path, PathBuf};

use fhir_audit_events::Profile;
use fhir_audit_events::base::r4::AuditEvent;
use fhir_audit_tower::Spool;

use crate::server::{Reply, Request, Server};
use crate::{Events, sender, until};

fn fixture() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/spool-1")
}

fn files(folder: &Path) -> Vec<(String, String)> {
    let mut files = Vec::from_iter(fs::read_dir(folder).unwrap().map(|entry| {
        let entry = entry.unwrap();
        (
            entry.file_name().into_string().unwrap(),
            fs::read_to_string(entry.path()).unwrap(),
        )
    }));
    files.sort();
    files
}

#[tokio::test]
async fn a_spool_of_version_1_is_delivered_from_its_cursor_on() {
    let events = Events::new(0..0).await.reopen(|folder| {
        for (name, text) in files(&fixture()) {
            fs::write(folder.path().join(name), text).unwrap();
        }
    });
    assert_eq!(events.spool.backlog().events, 2);
    let server = Server::start(Request::accept).await;
    events.drain(sender(&server.url)).await;
    assert_eq!(server.posts().concat(), [3, 4]);
    assert_eq!(events.refused().len(), 1);
}

#[tokio::test]
async fn this_release_writes_version_1_byte_for_byte() {
    let folder = tempfile::tempdir().unwrap();
    drop(Spool::open(&folder).unwrap());
    fs::write(
        folder.path().join("cursor"),
        "0000000000000006 0000000000000000\n",
    )
    .unwrap();
    let expected = files(&fixture());
    for (_, segment) in expected
        .iter()
        .filter(|(name, _)| name.starts_with("events"))
    {
        let spool = Spool::open(&folder).unwrap();
        for line in segment.lines() {
            let event = AuditEvent::from_json(line.as_bytes()).unwrap();
            spool.append(&event).await.unwrap();
        }
    }

    let server = Server::start(|it| match it.index {
        0 => it.judge(|number| if number == 2 { 422 } else { 201 }),
        _ => Reply::Silence,
    });
    let (server, spool) = (server.await, Spool::open(&folder).unwrap());
    let _running = sender(&server.url).batch_size(2).start(&spool).unwrap();
    until(|| server.posts().len() == 2).await;
    assert_eq!(files(folder.path()), expected);
}
