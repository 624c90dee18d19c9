//! A missing upstream, a full disk, a bad start, and a shutdown.

use std::process::Command;

use tempfile::tempdir;
use tokio::net::TcpSocket;

use crate::harness::{Gateway, PROGRAM, Server, arguments, spooled, status};

#[test]
fn an_upstream_that_is_down_is_a_recorded_502() {
    // The port is ours, and refuses connections because nothing listens on it.
    let (closed, spool) = (TcpSocket::new_v4().unwrap(), tempdir().unwrap());
    closed.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let upstream = format!("http://{}", closed.local_addr().unwrap());
    let gateway = Gateway::start(&upstream, spool.path(), None);
    assert_eq!(status(&gateway.get("/Patient/ada", "r")), "502");
    assert_eq!(spooled(spool.path())[0]["outcome"], "8");
}

#[test]
fn a_bad_start_says_why() {
    let (upstream, spool, free) = (Server::upstream(), tempdir().unwrap(), tempdir().unwrap());
    let _running = Gateway::start(&upstream.url, spool.path(), None);
    for (upstream, spool, expected) in [
        (upstream.url.clone(), &spool, "already in use"),
        (upstream.url.replace("http:", "ftp:"), &free, "--upstream"),
        (
            upstream.url.replace("//", "//me:hunter2@"),
            &free,
            "--upstream",
        ),
    ] {
        let output = Command::new(PROGRAM)
            .args(arguments(&upstream, spool.path(), None))
            .output()
            .unwrap();
        let complaint = String::from_utf8(output.stderr).unwrap();
        assert!(!output.status.success() && output.stdout.is_empty());
        assert!(
            complaint.contains(expected) && !complaint.contains("hunter2"),
            "{complaint}"
        );
    }
}

/// A limit on a file's size cuts a write short in the middle, as a full disk does.
#[cfg(unix)]
#[test]
fn a_request_whose_event_does_not_fit_on_the_disk_gets_503_and_no_data() {
    let (upstream, spool) = (Server::upstream(), tempdir().unwrap());
    let mut limited = Command::new("sh");
    limited.args([
        "-c",
        r#"trap '' XFSZ; ulimit -f 16; exec "$@""#,
        "sh",
        PROGRAM,
    ]);
    let gateway = Gateway::of(limited.args(arguments(&upstream.url, spool.path(), None)));
    let (mut served, mut withheld) = (Vec::new(), 0);
    for id in (0..40).map(|number| number.to_string()) {
        let response = gateway.get("/Observation/1", &id);
        if status(&response) == "200" {
            served.push(id);
        } else {
            assert!(
                status(&response) == "503" && !response.contains("ada"),
                "{response}"
            );
            withheld += 1;
        }
    }
    assert!((1..20).contains(&withheld), "{withheld}");
    let mut events = spooled(spool.path());
    events.retain(|event| event["outcome"] == "0");
    assert_eq!(
        Vec::from_iter(events.iter().map(crate::harness::request_id)),
        served
    );
}

#[cfg(unix)]
#[test]
fn a_shutdown_delivers_the_backlog() {
    use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

    static IS_DOWN: AtomicBool = AtomicBool::new(true);
    let (upstream, spool) = (Server::upstream(), tempdir().unwrap());
    let (repository, events) = Server::repository(|| IS_DOWN.load(SeqCst));
    let mut gateway = Gateway::start(&upstream.url, spool.path(), Some(&repository));
    for _ in 0..5 {
        assert_eq!(status(&gateway.get("/Observation/1", "r")), "200");
    }
    let terminate = format!("kill -TERM {}", gateway.process.id());
    assert!(
        Command::new("sh")
            .args(["-c", &terminate])
            .status()
            .unwrap()
            .success()
    );
    IS_DOWN.store(false, SeqCst);
    assert!(gateway.process.wait().unwrap().success());
    assert_eq!(events.lock().unwrap().len(), 5);
}
