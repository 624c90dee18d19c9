//! Compares resources that have been through XML, with the digits of their decimals.

use fhir_profilegen_compiler::load::Json;
use fhir_profilegen_runtime::json::Tape;

/// The JSON in a text.
pub fn parse(json: &str) -> Json {
    Tape::parse(json.trim_start_matches('\u{feff}'))
        .unwrap()
        .root()
        .into()
}

/// The same JSON with the keys of each object in order.
pub fn sorted(json: Json) -> Json {
    match json {
        Json::Array(items) => Json::Array(items.into_iter().map(sorted).collect()),
        Json::Object(members) => {
            let mut members = Vec::from_iter(members.into_iter().map(|it| (it.0, sorted(it.1))));
            members.sort_by(|a, b| a.0.cmp(&b.0));
            Json::Object(members)
        }
        other => other,
    }
}
