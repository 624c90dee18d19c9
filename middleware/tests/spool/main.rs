//! The spool, without a sender.

mod dependencies;

use std::fs;
use std::path::{Path, PathBuf};

use fhir_audit_tower::{EVENT_ID_SYSTEM, Spool, SpoolError};
use serde_json::{Value, json};
use tempfile::tempdir;

fn event(number: usize) -> String {
    json!({"resourceType": "AuditEvent", "outcomeDesc": number.to_string()}).to_string()
}

fn segments(folder: &Path) -> Vec<PathBuf> {
    let mut paths = Vec::from_iter(fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()));
    paths.retain(|path| path.extension().is_some_and(|it| it == "ndjson"));
    paths.sort();
    paths
}

fn text(folder: &Path) -> String {
    segments(folder)
        .iter()
        .map(|path| fs::read_to_string(path).unwrap())
        .collect()
}

fn stored(folder: &Path) -> Vec<Value> {
    text(folder)
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[tokio::test(flavor = "multi_thread")]
async fn each_of_many_appends_is_in_the_folder_when_it_returns() {
    for sync in [true, false] {
        let folder = tempdir().unwrap();
        let spool = Spool::builder(&folder)
            .sync(sync)
            .max_bytes(80_000)
            .open()
            .unwrap();
        let tasks = Vec::from_iter((0..200).map(|number| {
            let (spool, folder) = (spool.clone(), folder.path().to_owned());
            tokio::spawn(async move {
                spool.append_json([event(number)]).await.unwrap();
                assert!(text(&folder).contains(&format!(r#""outcomeDesc":"{number}""#)));
            })
        }));
        for task in tasks {
            task.await.unwrap();
        }
        let ids = stored(folder.path())
            .into_iter()
            .map(|it| it["meta"]["tag"][0]["code"].to_string());
        assert_eq!(std::collections::BTreeSet::from_iter(ids).len(), 200);
        let backlog = spool.backlog();
        assert_eq!(
            (backlog.events, backlog.bytes),
            (200, text(folder.path()).len() as u64)
        );
    }
}

#[test]
fn an_append_needs_no_runtime_and_nobody_to_wait_for_it() {
    let folder = tempdir().unwrap();
    let spool = Spool::open(&folder).unwrap();
    (0..50).for_each(|number| drop(spool.append_json([event(number)])));
    drop(spool);
    assert_eq!(stored(folder.path()).len(), 50);
    assert_eq!(Spool::open(&folder).unwrap().backlog().events, 50);
}

#[tokio::test]
async fn an_event_gets_an_id_and_keeps_all_else() {
    let own = format!(
        r#"{{"resourceType":"Basic","meta":{{"tag":[{{"system":"{EVENT_ID_SYSTEM}","code":"mine"}}]}}}}"#
    );
    for (given, expected) in [
        (
            r#"{"resourceType":"Basic","n":1.50}"#,
            r#"{"resourceType":"Basic","meta":{"tag":[ID]},"n":1.50}"#,
        ),
        (
            r#"{"meta":{},"resourceType":"Basic"}"#,
            r#"{"meta":{"tag":[ID]},"resourceType":"Basic"}"#,
        ),
        (
            r#"{"resourceType":"Basic","meta":{"profile":["p"]}}"#,
            r#"{"resourceType":"Basic","meta":{"profile":["p"],"tag":[ID]}}"#,
        ),
        (
            r#"{"resourceType":"Basic","meta":{"tag":[{"code":"c"}]}}"#,
            r#"{"resourceType":"Basic","meta":{"tag":[{"code":"c"},ID]}}"#,
        ),
        (
            "{\r\n \"resourceType\": \"Basic\",\n \"t\": \"a\\nb\"\n}\n",
            r#"{"resourceType":"Basic","meta":{"tag":[ID]},"t":"a\nb"}"#,
        ),
        (&own, &own),
    ] {
        let folder = tempdir().unwrap();
        Spool::open(&folder)
            .unwrap()
            .append_json([given])
            .await
            .unwrap();
        let event = stored(folder.path()).remove(0);
        let id = &event["meta"]["tag"].as_array().unwrap().last().unwrap()["code"];
        let tag = format!(r#"{{"system":"{EVENT_ID_SYSTEM}","code":{id}}}"#);
        assert_eq!(text(folder.path()), expected.replace("ID", &tag) + "\n");
    }
}

#[cfg(feature = "balp")]
#[tokio::test]
async fn a_typed_event_is_still_valid_with_its_id() {
    use fhir_audit_events::Profile;
    use fhir_audit_events::balp::oauth_opaque::*;

    let event = OAuthOpaque::builder()
        .r#type(AuditEventId::Rest)
        .recorded(Instant::now())
        .o_user(OUser::builder().policy("end-of-token"))
        .source(Source::builder().observer(Reference::device("fhir-server")))
        .build()
        .unwrap();
    let folder = tempdir().unwrap();
    Spool::open(&folder).unwrap().append(&event).await.unwrap();
    let read = OAuthOpaque::from_json(text(folder.path()).as_bytes()).unwrap();
    assert!(read.to_json().contains(EVENT_ID_SYSTEM));
}

#[tokio::test]
async fn one_text_that_is_no_resource_stores_none() {
    let folder = tempdir().unwrap();
    let spool = Spool::open(&folder).unwrap();
    for bad in [
        "",
        "{",
        "[]",
        "7",
        r#"{"resourceType":"../Patient"}"#,
        r#"{"resourceType":"Basic","meta":[]}"#,
        r#"{"resourceType":"Basic","meta":{"tag":{"a":1}}}"#,
    ] {
        let error = spool.append_json([&event(0), bad]).await.unwrap_err();
        assert!(
            matches!(error, SpoolError::NotAResource { index: 1, .. }),
            "{bad}: {error}"
        );
    }
    assert_eq!(text(folder.path()), "");
}

#[tokio::test]
async fn the_limit_holds_across_a_restart() {
    let folder = tempdir().unwrap();
    let open = || Spool::builder(&folder).max_bytes(1000).open().unwrap();
    open().append_json((0..5).map(event)).await.unwrap();
    let error = open().append_json((0..2).map(event)).await.unwrap_err();
    assert!(
        matches!(
            error,
            SpoolError::Full {
                max_bytes: 1000,
                ..
            }
        ),
        "{error}"
    );
    assert_eq!(stored(folder.path()).len(), 5);
}

#[tokio::test]
async fn a_torn_last_line_is_cut_wherever_it_tore() {
    let folder = tempdir().unwrap();
    let long = json!({"resourceType": "AuditEvent", "outcomeDesc": "é".repeat(5000)}).to_string();
    Spool::open(&folder)
        .unwrap()
        .append_json([event(0), long])
        .await
        .unwrap();
    let (whole, path) = (text(folder.path()), segments(folder.path()).remove(0));
    let first = whole.find('\n').unwrap() + 1;
    for length in [
        0,
        1,
        first - 1,
        first,
        first + 1,
        first + 4096,
        first + 4097,
        whole.len() - 1,
    ] {
        segments(folder.path())
            .iter()
            .for_each(|it| fs::remove_file(it).unwrap());
        fs::write(&path, &whole.as_bytes()[..length]).unwrap();
        let spool = Spool::open(&folder).unwrap();
        spool.append_json([event(1)]).await.unwrap();
        let expected = if length < first { 1 } else { 2 };
        assert_eq!(stored(folder.path()).len(), expected, "{length}");
        assert_eq!(spool.backlog().events, expected as u64, "{length}");
    }
}

#[test]
fn a_folder_has_one_user_at_a_time() {
    let folder = tempdir().unwrap();
    let first = Spool::open(&folder).unwrap();
    assert!(matches!(
        Spool::open(&folder),
        Err(SpoolError::Locked { .. })
    ));
    drop(first);
    Spool::open(&folder).unwrap();
}

#[test]
fn a_folder_of_something_else_is_left_alone() {
    for (name, content) in [("thesis.txt", "…"), ("format", "fhir-audit-spool 2\n")] {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join(name), content).unwrap();
        let error = Spool::open(&folder).unwrap_err();
        assert!(
            matches!(&error, SpoolError::UnknownFormat { path, .. } if path.ends_with(name)),
            "{error}"
        );
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}

#[cfg(unix)]
#[tokio::test]
async fn only_the_owner_can_read_it() {
    use std::os::unix::fs::PermissionsExt;

    let existing = tempdir().unwrap();
    fs::set_permissions(&existing, PermissionsExt::from_mode(0o755)).unwrap();
    let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    for folder in [
        existing.path(),
        &tempdir().unwrap().path().join("new/spool"),
    ] {
        Spool::open(folder)
            .unwrap()
            .append_json([event(0)])
            .await
            .unwrap();
        assert_eq!(mode(folder), 0o700);
        let files = Vec::from_iter(
            fs::read_dir(folder)
                .unwrap()
                .map(|it| mode(&it.unwrap().path())),
        );
        assert_eq!(files, [0o600; 4]);
    }
}
