//! Puts `audit-gateway` between HAPI's client and HAPI's server, which is also its repository.
//!
//! The events that arrive must be those in `tests/hapi/server/expected.txt`, and valid for both
//! validators.

mod summary;

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Deserialize;
use serde_json::{Value, json};

use super::corpus::{Case, entries, read};
use super::hapi::build_java;
use crate::process::{Dialogue, build_program, output_of};

const PROJECT: &str = "tests/hapi/server";
/// How both tokens of the client start.
const SECRET: &str = "not-for-the-log";
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Deserialize)]
struct Arrivals {
    bodies: Vec<String>,
    stored: usize,
}

/// Each event that arrived, and one of the Bundles that they came in.
pub fn arrivals() -> Result<Vec<Case>> {
    let project = crate::repository().join(PROJECT);
    let mut hapi = Dialogue::start(&mut build_java(&project, "server.Main")?)?;
    let server: String = hapi.ask(&json!({"name": "address"}))?;
    let spool = tempfile::tempdir()?;
    let (_gateway, address) = Gateway::start(&server, spool.path())?;
    let visit = json!({"name": "visit", "url": format!("http://{address}/fhir")});
    let steps: Vec<summary::Step> = hapi.ask(&visit)?;

    let profilegen = build_program(&["-p", "fhir-profilegen-cli"])?;
    let validate = ["validate", "--fhir", "r4"];
    output_of(Command::new(profilegen).args(validate).arg(spool.path()))?;
    let bodies = await_delivery(&mut hapi, spool.path())?;
    let (bundles, singles): (Vec<_>, Vec<_>) = bodies.iter().partition(|it| it["entry"].is_array());
    ensure!(!singles.is_empty(), "no event was posted singly");
    let bundle = *bundles.first().context("no event came in a batch")?;

    let events = Vec::from_iter(bodies.iter().flat_map(events_in));
    for event in &events {
        ensure!(!shows_secret(event)?, "an event holds a token: {event}");
    }
    summary::compare(&steps, &events, &project.join("expected.txt"))?;
    println!(
        "gateway: {} requests, {} events, {} posted singly and the rest in {} batches",
        steps.len(),
        events.len(),
        singles.len(),
        bundles.len()
    );
    events.into_iter().chain([bundle]).map(case).collect()
}

/// Ends the process when it is dropped.
struct Gateway(Child);

impl Gateway {
    fn start(server: &str, spool: &Path) -> Result<(Self, String)> {
        let mut command = Command::new(build_program(&["-p", "audit-gateway"])?);
        command
            .args(["--listen", "127.0.0.1:0", "--spool"])
            .arg(spool);
        command.arg(format!("--upstream={server}/fhir"));
        command.arg(format!("--repository={server}/audit"));
        let mut gateway = Self(command.stdout(Stdio::piped()).spawn()?);
        let mut line = String::new();
        BufReader::new(gateway.0.stdout.take().context("no pipe")?).read_line(&mut line)?;
        let address = line.trim_end().strip_prefix("listening on ");
        Ok((
            gateway,
            address.context("the gateway did not start")?.into(),
        ))
    }
}

impl Drop for Gateway {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The bodies that were posted, once HAPI has stored as many events as were spooled.
fn await_delivery(hapi: &mut Dialogue, spool: &Path) -> Result<Vec<Value>> {
    // They fit in one segment, which stays while it is open.
    let mut spooled = 0;
    for file in entries(spool)? {
        if file.extension().is_some_and(|it| it == "ndjson") {
            spooled += read(&file)?.lines().count();
        }
    }
    let start = Instant::now();
    loop {
        let Arrivals { bodies, stored } = hapi.ask(&json!({"name": "arrivals"}))?;
        if let Ok(refused) = fs::read_to_string(spool.join("refused.ndjson")) {
            bail!("HAPI refused events:\n{refused}");
        }
        if stored >= spooled {
            return bodies
                .iter()
                .map(|it| Ok(serde_json::from_str(it)?))
                .collect();
        }
        ensure!(
            start.elapsed() < PATIENCE,
            "{stored} of {spooled} events arrived"
        );
        std::thread::sleep(Duration::from_millis(100));
    }
}

fn events_in(body: &Value) -> Vec<&Value> {
    match body["entry"].as_array() {
        Some(entries) => entries.iter().map(|entry| &entry["resource"]).collect(),
        None => vec![body],
    }
}

fn shows_secret(event: &Value) -> Result<bool> {
    let mut text = event.to_string();
    let entities = event["entity"].as_array().into_iter().flatten();
    for query in entities.filter_map(|entity| entity["query"].as_str()) {
        text += &String::from_utf8_lossy(&BASE64_STANDARD.decode(query)?);
    }
    Ok(text.contains(SECRET))
}

fn case(resource: &Value) -> Result<Case> {
    // HAPI only warns of a claim that it does not know, but refuses such a profile when asked for it.
    let claims: Option<_> = serde_json::from_value(resource["meta"]["profile"].clone())?;
    Ok(Case {
        name: summary::request_id(resource).unwrap_or("a batch").into(),
        release: "r4",
        profiles: claims.unwrap_or_default(),
        resource: resource.to_string(),
    })
}
