//! What generating in a `build.rs` costs, and how that grows with the number of profiles.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use serde_json::{Value, json};

use super::report::Quantity::{Bytes, Seconds};
use super::report::Report;
use super::usage::{self, Usage};
use super::{MANIFEST, scratch_folder};
use crate::process::{cargo, output_of};

const CONSUMER: &str = "consumer-with-build-script";

pub fn measure(report: &mut Report) -> Result<()> {
    output_of(cargo().args(["fetch", "--quiet", MANIFEST]))?;
    let folder = scratch_folder()?;
    let (profiles, target) = (folder.path().join("profiles"), folder.path().join("target"));
    fs::create_dir(&profiles)?;
    // Each edition changes every profile, so that no earlier work can be kept.
    let build = |count, edition| -> Result<Usage> {
        write_profiles(&profiles, count, edition)?;
        let build = [
            "build",
            "--quiet",
            "--offline",
            MANIFEST,
            "-p",
            CONSUMER,
            "--target-dir",
        ];
        usage::measure(cargo().args(build).arg(&target).env("PROFILES", &profiles))
    };

    let first = build(1, 0)?;
    report.figure(
        "A `build.rs` consumer's first debug build, one profile",
        cost(&first),
    );
    let regeneration = build(1, 1)?;
    report.figure(
        "Its next build, after the profile is edited",
        cost(&regeneration),
    );

    for count in [20, 200] {
        fs::remove_dir_all(target.join("debug/incremental"))?;
        let used = build(count, count)?;
        let generation: f64 = output_of(&mut Command::new(target.join("debug").join(CONSUMER)))?
            .trim()
            .parse()?;
        report.figure(
            &format!("Generating {count} profiles in a debug `build.rs`"),
            Seconds(generation),
        );
        let compilation = Usage {
            seconds: used.seconds - generation,
            processor_seconds: used.processor_seconds - generation,
            ..used
        };
        report.figure(
            &format!("Compiling {count} profiles, debug"),
            cost(&compilation),
        );
    }
    Ok(())
}

fn cost(used: &Usage) -> String {
    let (wall, processor) = (Seconds(used.seconds), Seconds(used.processor_seconds));
    format!(
        "{wall} ({processor} of processor time, {})",
        Bytes(used.peak_bytes)
    )
}

fn write_profiles(folder: &Path, count: usize, edition: usize) -> Result<()> {
    for number in 0..count {
        fs::write(
            folder.join(format!("{number}.json")),
            profile(number, edition).to_string(),
        )?;
    }
    Ok(())
}

/// An AuditEvent profile with four slices and codes of its own, so that it shares no part.
fn profile(number: usize, edition: usize) -> Value {
    let coding = |name: &str| json!({"system": "https://example.org/codes", "code": format!("{name}-{number}-{edition}")});
    let slicing = json!({"discriminator": [{"type": "pattern", "path": "type"}], "rules": "open"});
    let mut elements = vec![
        element("type", json!({"patternCoding": coding("event")})),
        element("action", json!({"min": 1})),
    ];
    for (array, slices, required) in [
        ("agent", ["client", "user"], "who"),
        ("entity", ["data", "patient"], "what"),
    ] {
        elements.push(element(array, json!({"slicing": slicing})));
        for name in slices {
            let pattern = match array {
                "agent" => json!({"min": 1, "patternCodeableConcept": {"coding": [coding(name)]}}),
                _ => json!({"min": 1, "patternCoding": coding(name)}),
            };
            elements.extend([
                element(
                    &format!("{array}:{name}"),
                    json!({"sliceName": name, "min": 1, "max": "1"}),
                ),
                element(&format!("{array}:{name}.type"), pattern),
                element(&format!("{array}:{name}.{required}"), json!({"min": 1})),
            ]);
        }
    }
    json!({
        "resourceType": "StructureDefinition",
        "url": format!("https://example.org/StructureDefinition/event-{number}"),
        "name": format!("Event{number}"),
        "status": "active",
        "fhirVersion": "4.0.1",
        "kind": "resource",
        "abstract": false,
        "type": "AuditEvent",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/AuditEvent",
        "derivation": "constraint",
        "differential": {"element": elements},
    })
}

fn element(id: &str, mut rules: Value) -> Value {
    let steps: Vec<_> = id
        .split('.')
        .filter_map(|step| step.split(':').next())
        .collect();
    rules["id"] = format!("AuditEvent.{id}").into();
    rules["path"] = format!("AuditEvent.{}", steps.join(".")).into();
    rules
}
