use quote::quote;
use serde_json::{Value, json};

use super::{Tables, module};
use crate::Release;
use crate::schema::CORE;
use fhir_profilegen_compiler::fixtures::{profile, schema};

fn source(tables: Tables) -> String {
    tables.file("tables").unwrap().text
}

fn emit(definitions: &[Value], chosen: &[&str]) -> String {
    let schema = schema(Release::R4, definitions);
    let structures: Vec<_> = chosen
        .iter()
        .map(|it| schema.compile(it).unwrap())
        .collect();
    source(module(schema, &structures, &[], &quote!(tables), &quote!(types)).unwrap())
}

#[test]
fn an_extension_is_written_as_text_and_statics() {
    let mut extension = profile(
        "urn:example:shift",
        "Extension",
        &[
            ("extension", json!({"max": "0"})),
            ("url", json!({"fixedUri": "urn:example:shift"})),
            (
                "value[x]",
                json!({"min": 1, "type": [{"code": "code"}],
            "binding": {"strength": "required", "valueSet": "http://hl7.org/fhir/ValueSet/days-of-week"}}),
            ),
        ],
    );
    extension["context"] = json!([{"type": "element", "expression": "AuditEvent"}]);
    insta::assert_snapshot!(emit(&[extension], &["urn:example:shift"]));
}

#[test]
fn equal_rules_are_written_once_in_any_order() {
    let rules = [("code.text", json!({"fixedString": "only once"}))];
    let definitions = [
        profile("urn:a", "Basic", &rules),
        profile("urn:b", "Basic", &rules),
    ];
    let source = emit(&definitions, &["urn:a", "urn:b"]);
    assert_eq!(source.matches("only once").count(), 1);
    assert_eq!(source.matches("(structure Basic~2)").count(), 2);
    assert_eq!(source, emit(&definitions, &["urn:b", "urn:a", "urn:b"]));
}

#[test]
fn a_module_has_what_its_profiles_need_and_nothing_that_they_only_mention() {
    let gender = "http://hl7.org/fhir/administrative-gender";
    let definitions = [
        profile(
            "urn:p",
            "Basic",
            &[
                ("contained", json!({"type": [{"code": "Patient"}]})),
                (
                    "identifier",
                    json!({"type": [{"code": "Identifier", "profile": ["urn:used"]}]}),
                ),
                (
                    "code",
                    json!({"patternCodeableConcept": {"coding": [{"system": gender}]}}),
                ),
                (
                    "author",
                    json!({"type": [{"code": "Reference", "targetProfile": ["urn:target"]}]}),
                ),
            ],
        ),
        profile("urn:used", "Identifier", &[("system", json!({"min": 1}))]),
        profile("urn:target", "Patient", &[("name", json!({"min": 1}))]),
    ];
    let source = emit(&definitions, &["urn:p"]);
    let structures = source
        .lines()
        .filter_map(|it| it.strip_prefix("pub static ")?.split_once(": Structure"));
    assert_eq!(
        structures.map(|it| it.0).collect::<Vec<_>>(),
        ["BASIC", "RESOURCE", "P", "USED"]
    );
    assert!(source.contains(&format!("({CORE}Patient missing)")));
    assert!(
        source.contains("ADMINISTRATIVE_GENDER_SYSTEM"),
        "the system of a pattern"
    );
    assert!(
        source.contains("BASIC_RESOURCE_TYPE_SYSTEM"),
        "the system of an example binding"
    );
}

#[test]
fn terminology_that_is_asked_for_must_be_at_hand() {
    let wanted = ["urn:gone".to_owned()];
    let outcome = module(
        schema(Release::R4, &[]),
        &[],
        &wanted,
        &quote!(tables),
        &quote!(types),
    );
    assert!(outcome.is_err_and(|it| it.cause().starts_with("urn:gone is not at hand")));
}

#[test]
fn the_datatypes_have_names_that_other_modules_can_rely_on() {
    let schema = schema(Release::Stu3, &[]);
    let tables = super::core(schema, &quote!(tables)).unwrap();
    for datatype in super::datatypes(schema).unwrap() {
        assert_eq!(
            tables.name(datatype),
            Some(super::datatype_name(datatype.type_name))
        );
    }
    assert!(source(tables).contains("pub static BASE64_BINARY: Structure"));
}
