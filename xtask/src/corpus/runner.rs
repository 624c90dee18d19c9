//! The scratch crate's program: reads each instance with each profile of its type in its case.
//!
//! Whatever validates must be read, and come back as equal JSON, also when it is written anew from
//! its typed fields.

use std::collections::BTreeSet;
use std::process::ExitCode;

use fhir_profilegen_types::{Profile, Report, xml_to_json};
use serde_json::Value;

struct Subject {
    case: &'static str,
    url: &'static str,
    /// The path of the resource type's marker.
    resource: &'static str,
    validate: fn(&[u8]) -> Report,
    round_trip: fn(&[u8]) -> Result<[String; 2], Report>,
    /// Reads XML, and gives its JSON once it has been written as XML and read again.
    through_xml: fn(&[u8]) -> Result<String, Report>,
    validate_xml: fn(&[u8]) -> Report,
}

macro_rules! subject {
    ($case:literal, $profile:ty) => {
        Subject {
            case: $case,
            url: <$profile>::URL,
            resource: std::any::type_name::<<$profile as Profile>::Resource>(),
            validate: <$profile>::validate_json,
            round_trip: |json| {
                let read = <$profile>::from_json(json)?;
                Ok([read.to_json(), read.into_builder().build()?.to_json()])
            },
            through_xml: |xml| {
                let written = <$profile>::from_xml(xml)?.to_xml()?;
                Ok(<$profile>::from_xml(written.as_bytes())?.to_json())
            },
            validate_xml: <$profile>::validate_xml,
        }
    };
}

/// Some types have thousands of examples. This many round trips of one profile say enough.
const ENOUGH: usize = 40;

fn main() -> ExitCode {
    let subjects = include!(concat!(env!("CARGO_MANIFEST_DIR"), "/subjects.rs"));
    let instances = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/instances.tsv"));
    let rows: Vec<Vec<&str>> = instances
        .lines()
        .map(|it| it.split('\t').collect())
        .collect();
    let (mut passed, mut failed, mut exercised) = (0, 0, BTreeSet::new());
    for subject in &subjects {
        let resource_type = subject.resource.rsplit("::").next().unwrap_or_default();
        let enough = passed + ENOUGH;
        for row in rows
            .iter()
            .filter(|row| row[..2] == [subject.case, resource_type])
        {
            let must_conform = row[3].split(' ').any(|url| url == subject.url);
            if passed >= enough && !must_conform {
                continue;
            }
            match check(subject, row[2], must_conform) {
                Ok(false) => {}
                Ok(true) => {
                    passed += 1;
                    exercised.insert((subject.case, subject.url));
                }
                Err(cause) => {
                    failed += 1;
                    println!("{} as {}: {cause}", row[2], subject.url);
                }
            }
        }
    }
    let (with_instances, all) = (exercised.len(), subjects.len());
    println!("{with_instances} of {all} profiles have a valid instance to round-trip");
    println!("round-trips: {passed} passed, {failed} failed");
    ExitCode::from(u8::from(failed > 0 || passed == 0))
}

/// Whether the instance is valid, if nothing is amiss.
fn check(
    subject: &Subject,
    file: &str,
    must_conform: bool,
) -> Result<bool, Box<dyn std::error::Error>> {
    let mut text = std::fs::read_to_string(file)?;
    if file.ends_with(".xml") {
        let report = (subject.validate_xml)(text.as_bytes());
        if !report.is_valid() {
            return Ok(false);
        }
        let back = (subject.through_xml)(text.as_bytes())?;
        text = xml_to_json(text.as_bytes(), report.release())?;
        if back != text {
            return Err(format!("it came back from XML as {back:.2000}").into());
        }
    }
    if !must_conform && !(subject.validate)(text.as_bytes()).is_valid() {
        return Ok(false);
    }
    let original: Value = serde_json::from_str(text.trim_start_matches('\u{feff}'))?;
    for json in (subject.round_trip)(text.as_bytes())? {
        if serde_json::from_str::<Value>(&json)? != original {
            return Err(format!("it came back as {json:.2000}").into());
        }
    }
    Ok(true)
}
