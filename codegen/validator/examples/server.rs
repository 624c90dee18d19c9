//! Serves FHIR's `$validate` operation for R4, with the definitions that its arguments name.
//!
//! ```sh
//! cargo run -p fhir-profilegen-validator --example server -- examples/ward-audit/fhir
//! curl --data-binary @event.json 'localhost:8080/AuditEvent/$validate?profile=WardRead'
//! ```

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Path, Query, State};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use axum::{Router, routing};
use fhir_profilegen_validator::{Builder, Error, Release, Report, Validator, limits};
use serde::Deserialize;
use serde_json::{json, value::RawValue};
use tokio::net::TcpListener;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let paths = std::env::args_os().skip(1);
    let builder = paths.fold(Validator::builder(), Builder::definitions);
    let validator = builder.release(Release::R4).build()?;
    let listener = TcpListener::bind("127.0.0.1:8080").await?;
    Ok(axum::serve(listener, app(validator)).await?)
}

fn app(validator: Validator) -> Router {
    Router::new()
        .route("/{type}/$validate", routing::post(validate))
        .layer(DefaultBodyLimit::max(limits::RESOURCE_BYTES))
        .with_state(validator)
}

#[derive(Deserialize)]
struct Options {
    profile: Option<String>,
}

/// As the operation asks, the status is 200 whenever there is a verdict, valid or not.
async fn validate(
    State(validator): State<Validator>,
    Path(type_name): Path<String>,
    Query(options): Query<Options>,
    body: Bytes,
) -> impl IntoResponse {
    // A large resource or a slow hook must not hold up the runtime's thread.
    let work = move || check(&validator, &type_name, options.profile, &body);
    let (status, outcome) = match tokio::task::spawn_blocking(work).await {
        Ok(Ok(report)) => (StatusCode::OK, report.to_operation_outcome()),
        Ok(Err(error)) => (
            StatusCode::BAD_REQUEST,
            fatal("not-supported", error.cause()),
        ),
        Err(_) => (
            StatusCode::INTERNAL_SERVER_ERROR,
            fatal("exception", "validation failed"),
        ),
    };
    (
        status,
        [(header::CONTENT_TYPE, "application/fhir+json")],
        outcome,
    )
}

/// The body is the resource, or a Parameters that holds it and perhaps the profile.
fn check(
    validator: &Validator,
    type_name: &str,
    profile: Option<String>,
    body: &[u8],
) -> Result<Report, Error> {
    let parameters = serde_json::from_slice::<Parameters>(body).ok();
    let parameters = parameters.filter(|it| it.resource_type == "Parameters");
    let parameters = parameters.map(|it| it.parameter).unwrap_or_default();
    let named = |name| parameters.iter().find(|it| it.name == name);
    let resource = named("resource").and_then(|it| Some(it.resource?.get().as_bytes()));
    let profile = profile
        .or_else(|| named("profile")?.value_uri.clone())
        .unwrap_or(format!(
            "http://hl7.org/fhir/StructureDefinition/{type_name}"
        ));
    Ok(validator
        .with_profiles([profile])?
        .validate(resource.unwrap_or(body)))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Parameters<'a> {
    resource_type: String,
    #[serde(borrow)]
    parameter: Vec<Parameter<'a>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Parameter<'a> {
    name: String,
    #[serde(alias = "valueCanonical")]
    value_uri: Option<String>,
    /// Left as text, since parsing it would hide faults such as a repeated key.
    #[serde(borrow)]
    resource: Option<&'a RawValue>,
}

fn fatal(code: &str, text: &str) -> String {
    let issue = json!({"severity": "fatal", "code": code, "details": {"text": text}});
    json!({"resourceType": "OperationOutcome", "issue": [issue]}).to_string()
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};
    use std::net::{SocketAddr, TcpStream};

    use serde_json::Value;

    use super::*;

    /// The status, and the severity of the outcome's gravest issue.
    fn post(server: SocketAddr, path: &str, body: &str) -> (u16, String) {
        let (mut stream, length) = (TcpStream::connect(server).unwrap(), body.len());
        let headers = format!("host: test\r\nconnection: close\r\ncontent-length: {length}");
        write!(stream, "POST {path} HTTP/1.1\r\n{headers}\r\n\r\n{body}").unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        let (head, outcome) = response.split_once("\r\n\r\n").unwrap();
        assert!(head.contains("content-type: application/fhir+json"));
        let outcome: Value = serde_json::from_str(outcome).unwrap();
        assert_eq!(outcome["resourceType"], "OperationOutcome");
        let issues = outcome["issue"].as_array().unwrap();
        let mut severities = ["fatal", "error", "warning", "information"].into_iter();
        let gravest = severities.find(|it| issues.iter().any(|issue| issue["severity"] == *it));
        (head[9..12].parse().unwrap(), gravest.unwrap().into())
    }

    #[tokio::test]
    async fn answers_with_an_operation_outcome() {
        let validator = Validator::builder().release(Release::R4).build().unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let server = listener.local_addr().unwrap();
        tokio::spawn(axum::serve(listener, app(validator)).into_future());

        let note = json!({"resourceType": "Observation", "status": "final", "code": {"text": "x"}});
        let resource = json!({"name": "resource", "resource": note});
        let profile = json!({"name": "profile", "valueUri": "bp"});
        let parameters = |list| json!({"resourceType": "Parameters", "parameter": list});
        let (alone, with_profile) = (json!([resource]), json!([resource, profile]));
        for (path, body, status, severity) in [
            ("/Observation/$validate", note.clone(), 200, "information"),
            (
                "/Observation/$validate",
                parameters(alone),
                200,
                "information",
            ),
            (
                "/Observation/$validate",
                parameters(with_profile),
                200,
                "error",
            ),
            ("/Observation/$validate", json!("text"), 200, "error"),
            (
                "/Observation/$validate?profile=bp",
                note.clone(),
                200,
                "error",
            ),
            (
                "/Observation/$validate?profile=absent",
                note.clone(),
                400,
                "fatal",
            ),
            ("/Patient/$validate", note.clone(), 200, "error"),
        ] {
            let text = body.to_string();
            let answer = tokio::task::spawn_blocking(move || post(server, path, &text));
            assert_eq!(
                answer.await.unwrap(),
                (status, severity.into()),
                "{path} {body}"
            );
        }
    }
}
