//! Definitions that are written in XML.

use fhir_profilegen_runtime::xml_to_json;
use fhir_profilegen_validator::{Builder, Release, Validator};

use crate::{errors, patient};

/// A profile of Patient, with `header` before its kind, and a rule on line 5.
fn profile(header: &str, rule: &str) -> String {
    format!(
        r#"<StructureDefinition xmlns="http://hl7.org/fhir">
<url value="http://example.org/p"/><name value="P"/><status value="draft"/>{header}<kind value="resource"/>
<type value="Patient"/><baseDefinition value="http://hl7.org/fhir/StructureDefinition/Patient"/>
<derivation value="constraint"/><differential><element id="Patient.gender"><path value="Patient.gender"/>
{rule}</element></differential></StructureDefinition>"#
    )
}

const R4: &str = r#"<fhirVersion value="4.0.1"/>"#;
const BOUND: &str =
    r#"<binding><strength value="required"/><valueSet value="http://example.org/v"/></binding>"#;
const VALUE_SET: &str = r#"<ValueSet xmlns="http://hl7.org/fhir"><url value="http://example.org/v"/>
<compose><include><system value="http://hl7.org/fhir/administrative-gender"/>
<concept><code value="other"/></concept></include></compose></ValueSet>"#;

/// A validator for the profile, from a folder of these files.
fn load(files: &[(&str, &str)]) -> Result<Validator, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let builder: Builder = Validator::builder().definitions(folder.path());
    builder.profile("P").build().map_err(|it| it.to_string())
}

#[track_caller]
fn assert_binds(validator: &Validator) {
    assert_eq!(validator.warnings(), []);
    let verdict = |code| errors(&validator.validate(patient(&format!("<gender value='{code}'/>"))));
    assert_eq!(verdict("other"), [""; 0]);
    assert_eq!(verdict("male"), ["2:1 binding Patient.gender"]);
}

fn json(xml: &str) -> String {
    xml_to_json(xml.as_bytes(), Release::R4).unwrap()
}

#[test]
fn the_forms_mix_freely_and_other_xml_is_skipped() {
    let profile = profile(R4, BOUND);
    let entries =
        [&profile, VALUE_SET].map(|it| format!("<entry><resource>{it}</resource></entry>"));
    let bundle = format!(
        "<Bundle xmlns='http://hl7.org/fhir'>{}</Bundle>",
        entries.concat()
    );
    for files in [
        &[("p.xml", &*profile), ("v.json", &json(VALUE_SET))][..],
        &[("p.json", &json(&profile)), ("p.xml", VALUE_SET)],
        &[
            ("all.XML", &bundle),
            ("pom.xml", "<project"),
            ("example.xml", &patient("<a>")),
        ],
        &[
            ("all.xml", &bundle),
            ("svs.xml", "<ValueSet xmlns='urn:ihe:iti:svs:2008'/>"),
        ],
    ] {
        assert_binds(&load(files).unwrap());
    }
}

#[test]
fn a_definition_in_both_forms_counts_once_unless_they_differ() {
    let xml = profile(R4, BOUND);
    // Its keys are now in another order.
    let twin: serde_json::Value = serde_json::from_str(&json(&xml)).unwrap();
    let files = [
        ("a.json", &*twin.to_string()),
        ("b.xml", &xml),
        ("v.xml", VALUE_SET),
    ];
    assert_binds(&load(&files).unwrap());

    let stale = json(&profile(R4, ""));
    let validator = load(&[("p.json", &stale), ("p.xml", &xml), ("v.xml", VALUE_SET)]).unwrap();
    let warning = validator.warnings()[0].to_string();
    assert!(
        warning.contains("p.xml") && warning.contains("replaces"),
        "{warning}"
    );
}

#[test]
fn stu3_is_told_by_its_spelling_as_in_json() {
    let rule = BOUND.replace("<valueSet ", "<valueSetUri ");
    let validator = load(&[("p.xml", &profile("", &rule)), ("v.xml", VALUE_SET)]).unwrap();
    assert_binds(&validator);
    assert_eq!(validator.validate(patient("")).release(), Release::Stu3);
}

#[test]
fn a_fault_has_its_line_in_the_xml() {
    for (rule, place, cause) in [
        ("<min value='one'/>", "p.xml:5:1", "whole number"),
        ("<min>1</min>", "p.xml:5:6", "attribute `value`"),
        (
            "<max value='1'/><max value='0'/>",
            "p.xml:5:17",
            "only once",
        ),
        ("<min value='1'>", "p.xml:5:16", "does not match"),
    ] {
        let error = load(&[("p.xml", &profile(R4, rule))]).unwrap_err();
        assert!(error.contains(place) && error.contains(cause), "{error}");
    }
}

#[test]
fn an_unknown_element_is_passed_over_with_a_warning() {
    let validator = load(&[("p.xml", &profile(R4, "<mustSuport value='true'/>"))]).unwrap();
    let warning = validator.warnings()[0].to_string();
    assert!(
        warning.contains("p.xml:5:1") && warning.contains("`mustSuport`"),
        "{warning}"
    );
}
