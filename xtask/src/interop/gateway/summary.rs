//! What the client saw and what was recorded, as lines that a person can check.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use serde::Deserialize;
use serde_json::Value;

use crate::interop::corpus::read;

/// A request of HAPI's client. Its name is its `X-Request-Id`.
#[derive(Deserialize)]
pub struct Step {
    name: String,
    outcome: String,
}

pub fn compare(steps: &[Step], events: &[&Value], expected: &Path) -> Result<()> {
    let (mut found, mut placed) = (String::new(), 0);
    for Step { name, outcome } in steps {
        found += &format!("{name}: {outcome}\n");
        for event in events.iter().filter(|it| request_id(it) == Some(name)) {
            found += &format!("    {}\n", describe(event));
            placed += 1;
        }
    }
    let file = crate::repository().join("target/interop/gateway-found.txt");
    fs::create_dir_all(file.with_file_name(""))?;
    fs::write(&file, &found)?;
    ensure!(placed == events.len(), "some events are of no request");
    ensure!(
        read(expected)?.lines().eq(found.lines()),
        "the events are not the expected ones; compare {} with {}",
        file.display(),
        expected.display()
    );
    Ok(())
}

pub fn request_id(event: &Value) -> Option<&str> {
    entity(event, "XrequestId", "/what/identifier/value")
}

/// A part of the entity that has this type.
fn entity<'a>(event: &'a Value, code: &str, pointer: &str) -> Option<&'a str> {
    let mut entities = event["entity"].as_array()?.iter();
    entities
        .find(|it| it["type"]["code"] == code)?
        .pointer(pointer)?
        .as_str()
}

fn describe(event: &Value) -> String {
    let claims = event["meta"]["profile"].as_array().into_iter().flatten();
    let claims =
        Vec::from_iter(claims.filter_map(|url| url.as_str()?.rsplit('.').next())).join("+");
    let parts = [
        ("", event["subtype"][0]["code"].as_str()),
        ("outcome=", event["outcome"].as_str()),
        ("of=", entity(event, "2", "/what/reference")),
        ("patient=", entity(event, "1", "/what/reference")),
        ("claims=", Some(claims.as_str()).filter(|it| !it.is_empty())),
    ];
    let parts = parts
        .iter()
        .filter_map(|(label, part)| Some(format!("{label}{}", (*part)?)));
    Vec::from_iter(parts).join(" ")
}
