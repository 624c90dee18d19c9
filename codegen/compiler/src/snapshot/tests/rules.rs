//! What a sound differential gives.

use super::*;
use crate::load::{MANY, SlicingRules};

fn of(base: &str, elements: Value) -> Arc<Snapshot> {
    generate(&[profile("p", base, elements)]).unwrap()
}

fn types(snapshot: &Snapshot, id: &str) -> String {
    choice::codes(&snapshot.element(id).types)
}

#[test]
fn a_sparse_differential_needs_no_root_and_no_ids() {
    let snapshot = of(
        "Patient",
        json!([
            {"path": "Patient.contact", "slicing": slicing("gender", "open")},
            {"path": "Patient.contact", "sliceName": "a"},
            {"path": "Patient.contact.name.period.start", "min": 1},
            {"path": "Patient.contact", "sliceName": "b"},
        ]),
    );
    assert_eq!(
        snapshot.element("Patient.contact:a.name.period.start").min,
        Some(1)
    );
    assert!(
        !snapshot
            .elements
            .iter()
            .any(|it| it.id.starts_with("Patient.contact:b.name."))
    );
}

#[test]
fn an_id_reaches_a_slice_of_the_base_that_the_differential_skips() {
    let base = profile(
        "base",
        "Patient",
        json!([{"id": "Patient.name", "slicing": slicing("use", "open")}, {"id": "Patient.name:a"}]),
    );
    let derived = profile(
        "p",
        "urn:base",
        json!([{"id": "Patient.name:a.family", "min": 1}, {"id": "Patient.name.given", "min": 1}]),
    );
    let snapshot = generate(&[base, derived]).unwrap();
    let mins = ["name:a.family", "name.family", "name.given"]
        .map(|it| snapshot.element(&format!("Patient.{it}")).min);
    assert_eq!(mins, [Some(1), Some(0), Some(1)]);
}

#[test]
fn slices_take_common_rules_and_reslices_their_parents_but_siblings_share_nothing() {
    let snapshot = of(
        "Patient",
        json!([
            {"id": "Patient.identifier", "slicing": slicing("system", "open"), "min": 1, "max": "5"},
            {"id": "Patient.identifier.value", "min": 1},
            {"id": "Patient.identifier:a", "min": 1},
            {"id": "Patient.identifier:a.system", "fixedUri": "urn:a"},
            {"id": "Patient.identifier:a/x"},
            {"id": "Patient.identifier:b"},
        ]),
    );
    for (slice, min, is_fixed) in [("a", 1, true), ("a/x", 0, true), ("b", 0, false)] {
        let element = |rest| snapshot.element(&format!("Patient.identifier:{slice}{rest}"));
        assert_eq!((element("").min, element("").max), (Some(min), Some(5)));
        assert_eq!(
            (element(".value").min, element(".system").fixed.is_some()),
            (Some(1), is_fixed)
        );
    }
}

#[test]
fn an_extension_is_sliced_by_url_and_takes_after_its_definition_even_if_that_uses_itself() {
    let typed = json!([{"code": "Extension", "profile": ["urn:e"]}]);
    let extension = profile(
        "e",
        "Extension",
        json!([
            {"id": "Extension", "max": "1"}, {"id": "Extension.extension:again", "type": typed}, {"id": "Extension.url", "fixedUri": "urn:e"},
        ]),
    );
    let patient = profile(
        "p",
        "Patient",
        json!([
            {"id": "Patient.extension:e", "min": 1, "type": typed}, {"id": "Patient.extension:e.value[x]", "min": 1},
        ]),
    );
    let snapshot = generate(&[extension, patient]).unwrap();
    let sliced = snapshot.element("Patient.extension");
    assert_eq!(
        (
            &sliced.slicing.as_ref().unwrap().discriminators[0].path[..],
            sliced.min
        ),
        ("url", Some(1))
    );
    assert_eq!(snapshot.element("Patient.extension:e").max, Some(1));
    assert!(snapshot.element("Patient.extension:e.url").fixed.is_some());
}

#[test]
fn a_renamed_choice_is_a_type_slice_that_narrows_only_when_required() {
    for (min, rules) in [(0, SlicingRules::Open), (1, SlicingRules::Closed)] {
        let snapshot = of(
            "Observation",
            json!([{"id": "Observation.valueQuantity", "min": min}, {"id": "Observation.valueQuantity.unit", "min": 1}]),
        );
        assert_eq!(
            snapshot
                .element("Observation.value[x]")
                .slicing
                .as_ref()
                .unwrap()
                .rules,
            Some(rules)
        );
        assert_eq!(
            types(&snapshot, "Observation.value[x]") == "Quantity",
            min == 1
        );
        assert_eq!(
            snapshot
                .element("Observation.value[x]:valueQuantity.unit")
                .min,
            Some(1)
        );
    }
}

#[test]
fn within_a_slice_a_renamed_choice_is_narrowed() {
    let snapshot = of(
        "Observation",
        json!([{"id": "Observation.component", "slicing": slicing("code", "open")}, {"id": "Observation.component:a"}, {"id": "Observation.component:a.valueQuantity", "min": 1}]),
    );
    assert_eq!(
        types(&snapshot, "Observation.component:a.value[x]"),
        "Quantity"
    );
    assert_eq!(
        snapshot.element("Observation.component:a.value[x]").slicing,
        None
    );
}

#[test]
fn in_stu3_a_renamed_choice_rules_out_the_other_types() {
    let mut profile = profile(
        "p",
        "Observation",
        json!([{"id": "Observation.valueString"}]),
    );
    profile["fhirVersion"] = "3.0.2".into();
    let snapshot = snapshots(&[profile])
        .unwrap()
        .of(Release::Stu3, "urn:p")
        .unwrap();
    assert_eq!(types(&snapshot, "Observation.value[x]"), "string");
}

#[test]
fn a_narrowed_type_adds_its_children_to_those_already_listed() {
    let base = profile(
        "base",
        "Bundle",
        json!([{"id": "Bundle.entry.resource.meta", "min": 1}]),
    );
    let derived = profile(
        "p",
        "urn:base",
        json!([
            {"id": "Bundle.entry.resource", "type": [{"code": "Patient"}]}, {"id": "Bundle.entry.resource.name", "min": 1},
        ]),
    );
    let snapshot = generate(&[base, derived]).unwrap();
    assert_eq!(
        ["meta", "name"].map(|it| snapshot.element(&format!("Bundle.entry.resource.{it}")).min),
        [Some(1); 2]
    );
}

#[test]
fn a_content_reference_means_the_element_as_core_has_it() {
    let snapshot = of(
        "Questionnaire",
        json!([{"id": "Questionnaire.item.text", "min": 1}, {"id": "Questionnaire.item.item.prefix", "min": 1}]),
    );
    assert_eq!(
        snapshot.element("Questionnaire.item.item.text").min,
        Some(0)
    );
    assert_eq!(
        types(&snapshot, "Questionnaire.item.item"),
        "BackboneElement"
    );
    let reference = snapshot
        .element("Questionnaire.item.item.item")
        .content_reference
        .clone();
    assert_eq!(
        reference,
        Some(format!("{CORE}/Questionnaire#Questionnaire.item"))
    );
}

#[test]
fn invariants_add_up_and_name_their_source() {
    let constraints = json!([{"key": "p-1", "expression": "name.exists()"}, {"key": "dom-2", "expression": "true"}]);
    let snapshot = of(
        "Patient",
        json!([{"id": "Patient", "constraint": constraints}]),
    );
    let keyed = |key| -> Vec<_> {
        snapshot.elements[0]
            .constraints
            .iter()
            .filter(|it| it.key == key)
            .collect()
    };
    assert_eq!(keyed("p-1")[0].source.as_deref(), Some("urn:p"));
    assert!(matches!(keyed("dom-2")[..], [core] if core.expression.as_deref() != Some("true")));
}

#[test]
fn a_missing_type_profile_is_a_warning() {
    let snapshot = of(
        "Patient",
        json!([
            {"id": "Patient.identifier", "type": [{"code": "Identifier", "profile": ["urn:gone"]}]},
            {"id": "Patient.identifier.type.coding:a", "min": 1},
            {"id": "Patient.identifier.value", "min": 1},
        ]),
    );
    assert_eq!(snapshot.element("Patient.identifier.value").min, Some(1));
    assert!(snapshot.warnings[0].cause().contains("urn:gone"));
    assert!(snapshot.warnings[1].cause().contains("not checked"));
}

#[test]
fn a_new_type_adds_elements_to_its_bases() {
    let mut model = profile(
        "p",
        "Element",
        json!([
            {"id": "Model.part", "min": 1, "max": "*", "type": [{"code": "BackboneElement"}]},
            {"id": "Model.part.note", "min": 0, "max": "1", "type": [{"code": "string"}]},
        ]),
    );
    (model["derivation"], model["type"]) = ("specialization".into(), "Model".into());
    let snapshot = generate(&[model]).unwrap();
    let ids: Vec<&str> = snapshot
        .elements
        .iter()
        .map(|it| it.id.trim_start_matches("Model"))
        .collect();
    assert_eq!(
        ids,
        [
            "",
            ".id",
            ".extension",
            ".part",
            ".part.id",
            ".part.extension",
            ".part.modifierExtension",
            ".part.note"
        ]
    );
    assert_eq!(
        snapshot.element("Model.part").base.as_ref().unwrap().max,
        MANY
    );
}

#[test]
fn a_snapshot_that_is_there_needs_no_base_and_gets_todays_ids() {
    let mut stored = profile("p", "urn:gone", json!([{"id": "Observation"}]));
    stored["snapshot"] = json!({"element": [
        {"id": "Observation:old", "path": "Observation", "sliceName": "old"},
        {"path": "Observation.valueQuantity", "sliceName": "valueQuantity", "base": {"path": "Observation.value[x]"}},
        {"path": "Observation.valueQuantity.unit"},
    ]});
    let definitions = [stored];
    let ids: Vec<String> = generate(&definitions)
        .unwrap()
        .elements
        .iter()
        .map(|it| it.id.clone())
        .collect();
    assert_eq!(
        ids,
        [
            "Observation",
            "Observation.value[x]",
            "Observation.value[x].unit"
        ]
    );
    assert_eq!(print(&definitions, false).unwrap(), definitions[0]);
}

#[test]
fn printing_keeps_the_rest_of_the_file_and_sorts_only_when_asked() {
    let [gender, name] = [
        json!({"id": "Patient.gender", "comment": "Why."}),
        json!({"id": "Patient.name", "min": 1}),
    ];
    let unsorted = [profile("p", "Patient", json!([gender, name]))];
    assert!(generate(&unsorted).is_ok());
    let error = print(&unsorted, false).unwrap_err();
    assert!(
        error.element() == Some("Patient.name") && error.cause().contains("--sort"),
        "{error}"
    );

    let mut printed = print(&unsorted, true).unwrap();
    let snapshot = printed.as_object_mut().unwrap().remove("snapshot").unwrap();
    assert_eq!(printed, profile("p", "Patient", json!([name, gender])));
    assert!(
        snapshot["element"]
            .as_array()
            .unwrap()
            .iter()
            .any(|it| it["id"] == "Patient.gender" && it["comment"] == "Why.")
    );
}
