//! The definitions of other bodies' codes that FHIR binds to and does not publish.
//!
//! ISO's countries and currencies come from Unicode's CLDR, since ISO publishes no package.
//! Withdrawn codes are kept as inactive, since old records have them. There are no displays: a
//! country has many right names.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::{Value, json};

use super::strip::text;
use crate::npm::{self, CLDR};

/// Whether each code is still in use.
type Codes<'a> = BTreeMap<&'a str, bool>;

/// Core binds some elements to the address of a standard, and means all the codes of its system.
const STANDARDS: [(&str, &str, &str); 2] = [
    (
        "bcp13",
        "http://www.rfc-editor.org/bcp/bcp13.txt",
        "urn:ietf:bcp:13",
    ),
    (
        "bcp47",
        "http://tools.ietf.org/html/bcp47",
        "urn:ietf:bcp:47",
    ),
];

/// CLDR's licence, which must go with its data.
pub fn licence(packages: Option<&Path>) -> Result<Vec<u8>> {
    let mut files = npm::texts(&CLDR.tarball(packages)?, |path| path == "package/LICENSE")?;
    Ok(files.remove(0).1.into())
}

pub fn definitions(packages: Option<&Path>) -> Result<Vec<Value>> {
    let is_wanted = |path: &str| {
        let name = path.strip_prefix("package/supplemental/");
        matches!(
            name,
            Some("aliases.json" | "codeMappings.json" | "currencyData.json")
        )
    };
    let files = npm::read(&CLDR.tarball(packages)?, is_wanted)?;
    let find = |pointer: &str| {
        let found = (files.iter()).find_map(|it| it["supplemental"].pointer(pointer));
        found.with_context(|| format!("CLDR has no {pointer}"))
    };
    let countries = countries(
        find("/codeMappings")?,
        find("/metadata/alias/territoryAlias")?,
    );
    let currencies = currencies(find("/currencyData/region")?);
    let systems = [system("3166", countries), system("4217", currencies)];
    let value_sets = STANDARDS.map(|(id, url, system)| {
        json!({
            "resourceType": "ValueSet", "id": id, "url": url, "version": "1", "status": "active",
            "compose": {"include": [{"system": system}]},
        })
    });
    Ok([systems, value_sets].concat())
}

/// ISO 3166-1's three codes for each country: two letters, three letters and three digits.
fn countries<'a>(mappings: &'a Value, replaced: &Value) -> Codes<'a> {
    let mut codes = Codes::new();
    for (code, others) in members(mappings).filter(|(code, _)| code.len() == 2) {
        let number = text(&others["_numeric"]);
        // ISO leaves the numbers from 900 to its users, and CLDR has taken some.
        if !number.is_empty() && number < "900" {
            for spelling in [code, text(&others["_alpha3"]), number] {
                *codes.entry(spelling).or_default() |= replaced[code].is_null();
            }
        }
    }
    codes
}

fn currencies(regions: &Value) -> Codes<'_> {
    let mut codes = Codes::new();
    let uses = members(regions).flat_map(|(_, uses)| uses.as_array().into_iter().flatten());
    for (code, period) in uses.flat_map(members) {
        *codes.entry(code).or_default() |= period["_to"].is_null();
    }
    codes
}

fn members(object: &Value) -> impl Iterator<Item = (&str, &Value)> {
    let members = object.as_object().into_iter().flatten();
    members.map(|(key, value)| (key.as_str(), value))
}

fn system(standard: &str, codes: Codes) -> Value {
    let concepts = codes.into_iter().map(|(code, is_in_use)| match is_in_use {
        true => json!({"code": code}),
        false => json!({"code": code, "property": [{"code": "inactive", "valueBoolean": true}]}),
    });
    json!({
        "resourceType": "CodeSystem", "id": format!("iso{standard}"), "name": format!("ISO{standard}"),
        "url": format!("urn:iso:std:iso:{standard}"), "version": format!("cldr-{}", CLDR.version),
        "status": "active", "caseSensitive": true, "content": "complete",
        "concept": Vec::from_iter(concepts),
    })
}
