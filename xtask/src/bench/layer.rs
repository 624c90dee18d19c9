//! The processor time that the layer adds to a request, without the sync.
//!
//! This process is the client, so that only the server's time is counted.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use super::report::Quantity::Seconds;
use super::report::{Report, Target};
use super::{MANIFEST, median, scratch_folder, usage};
use crate::process::build_program;

const ROUNDS: usize = 9;
const CONNECTIONS: u32 = 64;
const REQUESTS: u32 = 400 * CONNECTIONS;

/// What each kind of request is called, and its headers.
const KINDS: [(&str, &str); 2] = [
    ("a read", ""),
    (
        "a read with a bearer token and a request id",
        "Authorization: Bearer 2YotnFZFEjr1zCsicMWpAAk3JdQ8vXw1LmZr7TbN0yHc5PfA9sGe2UtGzv3JOkF0XG\r\n\
         X-Request-Id: 0b9e4a77-52c3-4d18-a6f0-3c81d5e7290a\r\n",
    ),
];

pub fn overhead(report: &mut Report) -> Result<()> {
    let program = build_program(&["--release", MANIFEST, "-p", "bench-layer"])?;
    for (name, headers) in KINDS {
        let (mut plain, mut added, mut parse) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            let without = serve(&program, None, headers)?;
            added.push(serve(&program, Some(scratch_folder()?.path()), headers)? - without);
            plain.push(without);
            let used =
                usage::measure(Command::new(&program).args(["parse", &REQUESTS.to_string()]))?;
            parse.push(used.processor_seconds / f64::from(REQUESTS));
        }
        let [plain, added, parse] = [plain, added, parse].map(median);
        report.compare(
            &format!("What the layer adds to {name}, processor time"),
            Seconds(added),
            "25 µs, or three parses of the response if that is more",
            Seconds(f64::max(25e-6, 3.0 * parse)),
            Target::AtMost(1.0),
        );
        report.figure(
            &format!("Serving {name} without the layer, and serde_json's parse of the response"),
            format!(
                "{} and {} of processor time",
                Seconds(plain),
                Seconds(parse)
            ),
        );
    }
    Ok(())
}

/// The server's processor time for one request, with the layer if there is a folder for its spool.
fn serve(program: &Path, spool: Option<&Path>, headers: &str) -> Result<f64> {
    let mut server = Command::new(program)
        .arg(spool.map_or("plain", |_| "audited"))
        .args(spool)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let mut lines = BufReader::new(server.stdout.take().context("no pipe")?).lines();
    let address = lines.next().context("the server did not start")??;
    let request = format!(
        "GET /r4/Observation/pressure HTTP/1.1\r\nHost: fhir.hospital.test\r\n{headers}\r\n"
    );
    let connections = (0..CONNECTIONS).map(|_| TcpStream::connect(&address));
    let connections = connections.collect::<Result<Vec<_>, _>>()?;
    let mut response = [0; 4096];
    for _ in 0..REQUESTS / CONNECTIONS {
        for mut connection in &connections {
            connection.write_all(request.as_bytes())?;
        }
        for mut connection in &connections {
            let mut length = 0;
            // The body has about 2 kB, and ends in a brace.
            while length < 2000 || response[length - 1] != b'}' {
                let read = connection.read(&mut response[length..])?;
                length += read;
                ensure!(
                    read > 0 && response.starts_with(b"HTTP/1.1 200"),
                    "a request failed"
                );
            }
        }
    }
    drop(server.stdin.take());
    let events: u32 = lines.next().context("the server failed")??.parse()?;
    ensure!(
        events == spool.map_or(0, |_| REQUESTS),
        "there are {events} events"
    );
    let used = server.wait4()?.rusage;
    Ok((used.utime + used.stime).as_secs_f64() / f64::from(REQUESTS))
}
