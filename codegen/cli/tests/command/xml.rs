//! `convert`, and XML wherever the command reads JSON.

use std::fs;

use serde_json::Value;

use crate::sandbox::{Sandbox, event, event_with, validate};

fn xml_of(json: &Value) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("in", json.to_string());
    sandbox.run("convert --fhir r4 --to xml -").exits(0).stdout
}

#[test]
fn convert_prints_the_other_form_valid_or_not() {
    for json in [event(), event_with("action", "nonsense")] {
        let xml = xml_of(&json);
        let start = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<AuditEvent xmlns=\"http://hl7.org/fhir\">\n  <type>\n    <system ";
        assert!(xml.starts_with(start), "{xml}");
        let back = Sandbox::new()
            .write("e", xml)
            .run("convert --to json e")
            .exits(0);
        assert_eq!(serde_json::from_str::<Value>(&back.stdout).unwrap(), json);
    }
}

#[test]
fn convert_refuses_what_it_would_drop_and_prints_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("e.xml", xml_of(&event()).replace("<action ", "<acton "));
    sandbox.write("e.json", "{\"resourceType\": \"Patient\",\n \"colour\": 1}");
    for (words, place, source) in [
        ("--to json e.xml", "e.xml:7:3", "<acton value"),
        ("--fhir r5 --to xml e.json", "e.json:2:2", "\"colour\": 1"),
    ] {
        let run = sandbox.run(&format!("convert {words}")).exits(1);
        assert_eq!(run.complains(place).complains(source).stdout, "");
    }
    sandbox
        .run("convert --to xml absent")
        .exits(2)
        .complains("absent");
}

#[test]
fn convert_asks_for_the_release_when_that_matters() {
    let sandbox = Sandbox::new();
    // `class` repeats in R5 only.
    sandbox.write(
        "e",
        "<Encounter xmlns='http://hl7.org/fhir'><class id='a'/></Encounter>",
    );
    sandbox
        .run("convert --to json e")
        .exits(2)
        .complains("--fhir");
    sandbox
        .run("convert --fhir r4 --to json e")
        .prints("\"class\": {");
    sandbox
        .run("convert --fhir r5 --to json e")
        .prints("\"class\": [");
}

#[test]
fn an_issue_shows_its_line_of_xml() {
    validate("--strict", xml_of(&event())).exits(0);
    let xml = xml_of(&event_with("action", "C"));
    validate("", &xml)
        .exits(1)
        .prints("in:7:3")
        .prints("<action value=\"C\"/>");
    assert_eq!(
        validate("--format outcome", xml).errors(),
        [["7:3 AuditEvent.action"]]
    );
}

#[test]
fn in_a_folder_xml_that_is_not_fhir_is_skipped() {
    let sandbox = Sandbox::new();
    sandbox
        .write("logs/a.xml", xml_of(&event()))
        .write("logs/b.json", event().to_string());
    sandbox.write("logs/pom.xml", "<project/>");
    sandbox
        .run("validate --fhir r4 logs")
        .exits(0)
        .prints("2 valid")
        .prints("pom.xml");
    sandbox
        .run("validate --fhir r4 logs/pom.xml")
        .exits(1)
        .prints("not a FHIR resource");
}

#[test]
fn a_profile_gives_the_same_code_in_either_form() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "xml/ward-read.xml",
        sandbox.run("convert --to xml fhir/ward-read.json").stdout,
    );
    let [from_json, from_xml] = ["fhir", "xml"].map(|folder| {
        sandbox
            .run(&format!(
                "generate --definitions {folder} --out {folder}-out"
            ))
            .exits(0);
        let files =
            walkdir::WalkDir::new(sandbox.path(&format!("{folder}-out"))).sort_by_file_name();
        let files = files
            .into_iter()
            .flatten()
            .filter(|it| it.file_type().is_file());
        Vec::from_iter(files.map(|it| {
            (
                it.file_name().to_owned(),
                fs::read_to_string(it.path()).unwrap(),
            )
        }))
    });
    assert!(from_json.len() > 1);
    assert_eq!(from_json, from_xml);
}
