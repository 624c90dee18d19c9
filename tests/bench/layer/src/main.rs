//! One axum server, with the layer and without it. `cargo xtask bench layer` is its client.
//!
//! - `plain` and `audited FOLDER` print an address, and serve until standard input closes. Then they
//!   print the number of events in the spool.
//! - `parse COUNT` has serde_json parse the response that many times.

use std::hint::black_box;
use std::net::SocketAddr;

use anyhow::{Result, bail};
use axum::{Router, http::header::CONTENT_TYPE, routing::get};
use fhir_audit_tower::{AuditLayer, Spool};
use serde_json::{Value, json};

fn main() -> Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let response: &str = observation().to_string().leak();
    assert!((2000..2200).contains(&response.len()), "{}", response.len());
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["plain"] => serve(response, None),
        ["audited", folder] => serve(response, Some(Spool::builder(folder).sync(false).open()?)),
        ["parse", count] => (0..count.parse()?).try_for_each(|_: u32| {
            black_box(serde_json::from_str::<Value>(black_box(response))?);
            Ok(())
        }),
        _ => bail!("expected `plain`, `audited FOLDER` or `parse COUNT`"),
    }
}

fn serve(response: &'static str, spool: Option<Spool>) -> Result<()> {
    let read = get(async move || ([(CONTENT_TYPE, "application/fhir+json")], response));
    let mut app = Router::new().route("/r4/Observation/{id}", read);
    if let Some(spool) = spool.clone() {
        app = app.layer(AuditLayer::new(spool, "https://fhir.hospital.test/r4"));
    }
    let runtime = tokio::runtime::Runtime::new()?;
    let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0"))?;
    println!("{}", listener.local_addr()?);
    let app = app.into_make_service_with_connect_info::<SocketAddr>();
    runtime.spawn(axum::serve(listener, app).into_future());
    std::io::read_to_string(std::io::stdin())?;
    println!("{}", spool.map_or(0, |it| it.backlog().events));
    Ok(())
}

fn observation() -> Value {
    let concept = |code, display| json!({"coding": [{"system": "http://loinc.org", "code": code, "display": display}]});
    let component = |(code, display, value)| {
        let quantity = |value| json!({"value": value, "unit": "mmHg", "system": "http://unitsofmeasure.org", "code": "mm[Hg]"});
        json!({
            "code": concept(code, display),
            "valueQuantity": quantity(value),
            "referenceRange": [{"low": quantity(value - 20), "high": quantity(value + 20)}],
        })
    };
    let components = [
        ("8480-6", "Systolic blood pressure", 120),
        ("8462-4", "Diastolic blood pressure", 80),
        ("8478-0", "Mean blood pressure", 93),
    ];
    json!({
        "resourceType": "Observation",
        "id": "pressure",
        "meta": {"versionId": "2", "lastUpdated": "2025-03-04T09:30:12.345Z"},
        "identifier": [{"system": "https://hospital.test/observations", "value": "187e0c12"}],
        "status": "final",
        "category": [{"coding": [{"system": "http://terminology.hl7.org/CodeSystem/observation-category", "code": "vital-signs"}]}],
        "code": concept("85354-9", "Blood pressure panel with all children optional"),
        "subject": {"reference": "Patient/ada", "display": "Ada Example"},
        "encounter": {"reference": "Encounter/admission"},
        "effectiveDateTime": "2025-03-04T09:28:00Z",
        "performer": [{"reference": "Practitioner/grace"}],
        "note": [{"text": "Taken on the right arm, seated, after five minutes of rest. The cuff was of the large size, and the reading was repeated once to confirm it."}],
        "component": components.map(component),
    })
}
