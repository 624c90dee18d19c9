//! Our side of the benchmarks, and serde_json's beside it in the same binary.
//!
//! With the argument `events` it prints the three events, each as `[name, release, JSON]`.

mod balp;
mod hira;
mod uz_core;

use std::hint::black_box;

use anyhow::{Result, bail};
use fhir_audit_events::Profile;
use fhir_audit_events::balp::{
    AuthzConsent, Create, Delete, OAuthComprehensive, OAuthMinimal, OAuthOpaque, PatientCreate,
    PatientDelete, PatientQuery, PatientRead, PatientUpdate, PrivacyDisclosureRecipient,
    PrivacyDisclosureSource, Query, Read, SamlComprehensive, SamlMinimal, Update,
};
use fhir_audit_events::hira::HiraAuditEvent;
use fhir_audit_events::uz_core::UzCoreAuditEvent;
use fhir_audit_events::zorgviewer::ZorgviewerAuditEvent;
use serde_json::{Value, json};
use stopwatch::{Answer, Request, error_of};

/// What a service knows of a request only when it serves it.
struct Access {
    time: String,
    request_id: String,
    client_address: String,
    user_id: String,
    user_name: String,
    patient_id: String,
    patient: String,
    record: String,
}

/// One event, written twice: with the builders, and as untyped JSON.
trait Event: Profile {
    fn typed(access: &Access) -> Result<Self>;
    fn untyped(access: &Access) -> Value;
}

fn main() -> Result<()> {
    let access = Access {
        time: "2025-06-03T09:41:07.215Z".into(),
        request_id: "3f1c9b52-7d0e-4a86-b1f4-92c5e07a6d13".into(),
        client_address: "192.0.2.41".into(),
        user_id: "20ABCD".into(),
        user_name: "Ward clinician".into(),
        patient_id: "ZZZ0016".into(),
        patient: "Patient/5b7e21c4".into(),
        record: "Observation/d94a0f37".into(),
    };
    if std::env::args().any(|argument| argument == "events") {
        println!(
            "{}",
            json!(["Hira", "r4", HiraAuditEvent::typed(&access)?.to_json()])
        );
        println!(
            "{}",
            json!([
                "BALP PatientRead",
                "r4",
                PatientRead::typed(&access)?.to_json()
            ])
        );
        println!(
            "{}",
            json!(["UZ Core", "r5", UzCoreAuditEvent::typed(&access)?.to_json()])
        );
        return Ok(());
    }
    stopwatch::serve(|request| match (request.operation, request.profile) {
        ("parse_value", _) => {
            Ok(request.time(|json| serde_json::from_slice::<Value>(json), error_of))
        }
        ("build" | "write_value", HiraAuditEvent::URL) => write::<HiraAuditEvent>(request, &access),
        ("build" | "write_value", PatientRead::URL) => write::<PatientRead>(request, &access),
        ("build" | "write_value", UzCoreAuditEvent::URL) => {
            write::<UzCoreAuditEvent>(request, &access)
        }
        _ => read_as_its_profile(request),
    })
}

fn read_as_its_profile(request: &Request) -> Result<Answer> {
    macro_rules! among {
        ($($profile:ident)*) => {
            match request.profile {
                $($profile::URL => read::<$profile>(request),)*
                other => bail!("no type has the profile {other}"),
            }
        };
    }
    among! {
        HiraAuditEvent UzCoreAuditEvent ZorgviewerAuditEvent
        Create Read Update Delete Query
        PatientCreate PatientRead PatientUpdate PatientDelete PatientQuery
        AuthzConsent PrivacyDisclosureRecipient PrivacyDisclosureSource
        OAuthComprehensive OAuthMinimal OAuthOpaque SamlComprehensive SamlMinimal
    }
}

fn write<E: Event>(request: &Request, access: &Access) -> Result<Answer> {
    // Both writers are held to the same JSON.
    let difference = |written: Result<Vec<u8>>| {
        error_of(written.and_then(|written| {
            let written: Value = serde_json::from_slice(&written)?;
            let expected: Value = serde_json::from_str(request.resource)?;
            anyhow::ensure!(written == expected, "wrote {written}, expected {expected}");
            Ok(())
        }))
    };
    Ok(match request.operation {
        "build" => request.time(
            |_| Ok(E::typed(black_box(access))?.to_json().into_bytes()),
            difference,
        ),
        _ => request.time(
            |_| Ok(serde_json::to_vec(&E::untyped(black_box(access)))?),
            difference,
        ),
    })
}

fn read<E: Profile>(request: &Request) -> Result<Answer> {
    Ok(match request.operation {
        "validate_json" => request.time(E::validate_json, |report| {
            report.errors().map(ToString::to_string).collect()
        }),
        "validate_xml" | "validate_indented_xml" => {
            let mut xml = E::from_json(request.resource.as_bytes())?.to_xml()?;
            if request.operation == "validate_indented_xml" {
                xml = indented(&xml);
            }
            request.time(
                |_| E::validate_xml(black_box(xml.as_bytes())),
                |report| report.errors().map(ToString::to_string).collect(),
            )
        }
        "from_json" => request.time(E::from_json, error_of),
        other => bail!("unknown operation {other}"),
    })
}

/// XML with a tag on each line and two spaces a level, as servers and editors write it.
fn indented(xml: &str) -> String {
    let (mut text, mut depth) = (String::new(), 0);
    for tag in xml.split_inclusive('>') {
        depth -= usize::from(tag.starts_with("</"));
        text += &format!("{}{tag}\n", "  ".repeat(depth));
        depth += usize::from(!tag.starts_with("</") && !tag.ends_with("/>"));
    }
    text
}
