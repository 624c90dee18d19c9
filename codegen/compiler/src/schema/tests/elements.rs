use fhir_profilegen_runtime::tables::{
    Catalog, Element, Kind, MANY, Primitive, Restriction, Strength,
};
use serde_json::{Value, json};

use super::{CORE, as_snapshot, element, profile, schema, sliced_by};
use crate::Release;

fn codes(element: &Element) -> Vec<&str> {
    element.types.iter().map(|it| it.code).collect()
}

fn keys(element: &Element) -> Vec<&str> {
    element.invariants.iter().map(|it| it.key).collect()
}

fn names(element: &Element) -> Vec<&str> {
    element.children.iter().map(|it| it.name).collect()
}

#[test]
fn every_release_gives_core_the_same_shape() {
    for &release in Release::ALL {
        let schema = schema(release, &[]);
        let patient = schema.resource("Patient").unwrap();
        assert_eq!(patient.ancestors[..2], ["DomainResource", "Resource"]);
        assert_eq!(codes(element(patient, "id")), ["id"]);
        assert!(element(patient, "name").is_array && element(patient, "deceased").is_choice);
        let targets = element(patient, "link.other").types[0].targets.iter();
        assert_eq!(
            targets.map(|it| it.type_name).collect::<Vec<_>>(),
            ["Patient", "RelatedPerson"]
        );

        let url = element(schema.compile_type("Extension").unwrap(), "url");
        assert!(url.is_attribute && codes(url) == ["uri"], "{release}");
        let code = schema.compile_type("code").unwrap();
        assert_eq!(code.kind, Kind::Primitive(Primitive::Code));
        assert_eq!(names(code.root()), ["id", "extension"]);
        assert_eq!(code.root().restrictions, []);

        assert!(schema.is_resource_type("Bundle") && !schema.is_resource_type("DomainResource"));
        assert!(schema.resource("Coding").is_none());
    }
}

#[test]
fn a_definition_has_one_table_however_it_is_named() {
    let schema = schema(Release::R4, &[]);
    let by_version = schema.compile(&format!("{CORE}Basic|4.0.1")).unwrap();
    assert!(std::ptr::eq(by_version, schema.resource("Basic").unwrap()));
}

#[test]
fn invariants_are_stated_once_and_guidance_not_at_all() {
    let schema = schema(Release::R4, &[]);
    let patient = schema.resource("Patient").unwrap();
    assert_eq!(keys(patient.root()), ["dom-2", "dom-3", "dom-4", "dom-5"]);
    assert_eq!(keys(element(patient, "contact")), ["pat-1"]);
    assert!(keys(element(patient, "extension")).is_empty());
    assert_eq!(
        keys(schema.compile_type("Extension").unwrap().root()),
        ["ext-1"]
    );
}

#[test]
fn a_content_reference_has_the_types_and_invariants_of_what_it_names() {
    let questionnaire = schema(Release::R4, &[]).resource("Questionnaire").unwrap();
    let (item, nested) = (
        element(questionnaire, "item"),
        element(questionnaire, "item.item"),
    );
    assert!(std::ptr::eq(
        nested.content_reference.unwrap().get().unwrap(),
        item
    ));
    assert_eq!((codes(nested), keys(nested)), (codes(item), keys(item)));
}

#[test]
fn the_kind_of_a_profile_is_that_of_its_type() {
    let patient = profile("urn:p", "Patient", &[("name", json!({"min": 1}))]);
    assert_eq!(patient["kind"], "complex-type");
    let patient = schema(Release::R4, &[patient]).compile("urn:p").unwrap();
    assert_eq!(patient.kind, Kind::Resource);
}

#[test]
fn an_array_narrowed_to_one_stays_an_array() {
    let patient = profile("urn:p", "Patient", &[("name", json!({"max": "1"}))]);
    let name = element(
        schema(Release::R4, &[patient]).compile("urn:p").unwrap(),
        "name",
    );
    assert_eq!((name.max, name.is_array), (1, true));
}

#[test]
fn rules_on_the_value_of_a_primitive_move_to_its_element() {
    let patient = profile(
        "urn:p",
        "Patient",
        &[("name.text.value", json!({"min": 1, "maxLength": 9}))],
    );
    let text = element(
        schema(Release::R4, &[patient]).compile("urn:p").unwrap(),
        "name.text",
    );
    assert_eq!(names(text), ["id", "extension"]);
    assert_eq!(
        text.restrictions,
        [Restriction::MaxLength(9), Restriction::MustHaveValue]
    );
}

#[test]
fn the_children_of_a_choice_move_to_a_slice_for_each_type() {
    let observation = profile(
        "urn:p",
        "Observation",
        &[("effective[x].extension", json!({"min": 1}))],
    );
    let observation = schema(Release::Stu3, &[observation])
        .compile("urn:p")
        .unwrap();
    assert!(element(observation, "effective").children.is_empty());
    let period = element(observation, "effective:effectivePeriod");
    assert_eq!(names(period), ["id", "extension", "start", "end"]);
    assert_eq!(
        element(observation, "effective:effectiveDateTime.extension").min,
        1
    );
}

#[test]
fn a_slice_gains_what_a_derived_profile_says_of_all_items() {
    let bound = |url| json!({"binding": {"strength": "required", "valueSet": url}});
    let parent = profile(
        "urn:parent",
        "AuditEvent",
        &[
            ("agent", sliced_by(&[("value", "type")])),
            ("agent:a", json!({})),
            (
                "agent:a.type",
                json!({"patternCodeableConcept": {"coding": [{"code": "a"}]}}),
            ),
            ("agent:a.role", bound("urn:own")),
            ("agent:a.name", json!({"fixedString": "own"})),
            ("agent:b", json!({})),
        ],
    );
    let mut child = profile(
        "urn:p",
        "AuditEvent",
        &[
            ("agent", json!({"min": 2})),
            (
                "agent.type",
                json!({"patternCodeableConcept": {"text": "t"}}),
            ),
            ("agent.role", bound("urn:all")),
            (
                "agent.who",
                json!({"type": [{"code": "Reference", "targetProfile": [format!("{CORE}Device")]}]}),
            ),
            ("agent.who.display", json!({"min": 1})),
            ("agent.name", json!({"fixedString": "all"})),
        ],
    );
    child["baseDefinition"] = "urn:parent".into();
    let schema = schema(Release::R4, &[parent, child]);
    let event = schema.compile("urn:p").unwrap();

    assert_eq!(element(event, "agent:a").min, 0);
    let display = element(event, "agent:a.who.display");
    assert_eq!(display.min, 1);
    assert_eq!(
        schema.element_definition(display).id,
        "AuditEvent.agent:a.who.display"
    );
    assert_eq!(element(event, "agent:a.who").types[0].targets.len(), 1);
    let pattern = element(event, "agent:a.type").pattern.unwrap().value;
    assert!(pattern.get("coding").is_some() && pattern.get("text").is_some());
    let bindings = element(event, "agent:a.role").bindings.iter();
    assert_eq!(
        bindings.map(|it| it.value_set.url).collect::<Vec<_>>(),
        ["urn:own", "urn:all"]
    );
    assert!(matches!(
        element(event, "agent:a.name").restrictions,
        [Restriction::Unchecked(_)]
    ));
    assert_eq!(
        element(event, "agent:b.type")
            .pattern
            .unwrap()
            .value
            .get("coding"),
        None
    );
}

#[test]
fn additional_bindings_are_rules_unless_they_depend_on_use() {
    let binding = json!({"binding": {"strength": "example", "valueSet": "urn:example", "additional": [
        {"purpose": "required", "valueSet": "urn:required"},
        {"purpose": "ui", "valueSet": "urn:ui"},
        {"purpose": "required", "valueSet": "urn:sometimes", "usage": [{"code": {"code": "age"}}]},
    ]}});
    let basic = profile("urn:p", "Basic", &[("code", binding)]);
    let code = element(
        schema(Release::R5, &[basic]).compile("urn:p").unwrap(),
        "code",
    );
    let bindings = code
        .bindings
        .iter()
        .map(|it| (it.strength, it.value_set.url));
    assert_eq!(
        bindings.collect::<Vec<_>>(),
        [(Strength::Required, "urn:required")]
    );
    assert!(
        matches!(code.restrictions, [Restriction::Unchecked(why)] if why.contains("urn:sometimes"))
    );
}

#[test]
fn a_type_may_take_one_element_of_a_profile_as_its_profile() {
    let library = profile(
        "urn:sections",
        "Composition",
        &[
            ("section", sliced_by(&[("value", "title")])),
            ("section:a", json!({})),
            ("section:a.title", json!({"fixedString": "A"})),
        ],
    );
    let part = json!({"url": format!("{CORE}elementdefinition-profile-element"), "valueString": "Composition.section:a"});
    let types = json!({"type": [{"code": "BackboneElement", "profile": ["urn:sections"], "_profile": [{"extension": [part]}]}]});
    let composition = profile("urn:p", "Composition", &[("section", types)]);
    let composition = schema(Release::R4, &[library, composition])
        .compile("urn:p")
        .unwrap();
    let part = element(composition, "section").types[0].profiles[0]
        .get()
        .unwrap();
    assert!(element(part, "title").fixed.is_some());
}

#[test]
fn slices_without_their_element_get_one() {
    let extension = json!({"max": "1", "base": {"path": "DomainResource.extension", "min": 0, "max": "*"},
        "type": [{"code": "Extension", "profile": ["urn:e"]}]});
    let basic = as_snapshot(profile(
        "urn:p",
        "Basic",
        &[("", json!({})), ("extension:e", extension)],
    ));
    let basic = schema(Release::R4, &[basic]).compile("urn:p").unwrap();
    assert_eq!(element(basic, "extension").max, MANY);
    assert_eq!(element(basic, "extension:e").max, 1);
}

#[test]
fn a_broken_snapshot_is_an_error_with_its_place() {
    let cases: [(&str, Value, &str); 3] = [
        ("a", json!({}), "neither a type nor a contentReference"),
        (
            "a",
            json!({"contentReference": "#Basic.b"}),
            "#Basic.b names no element",
        ),
        ("a", json!({"contentReference": "#Basic.a"}), "in a circle"),
    ];
    for (id, rules, cause) in cases {
        let basic = as_snapshot(profile("urn:p", "Basic", &[("", json!({})), (id, rules)]));
        let error = schema(Release::R4, &[basic])
            .compile("urn:p")
            .unwrap_err()
            .to_string();
        assert!(
            error.starts_with(&format!("0.json: Basic.{id}: ")) && error.contains(cause),
            "{error}"
        );
    }
}

#[test]
fn slices_that_unfold_without_end_are_refused() {
    let backbone = json!({"type": [{"code": "BackboneElement"}]});
    let ids: Vec<_> = (1..30).map(|depth| vec!["a"; depth].join(".")).collect();
    let slices: Vec<_> = ids.iter().rev().map(|id| format!("{id}:s")).collect();
    let rules = ids
        .iter()
        .chain(&slices)
        .map(|id| (id.as_str(), backbone.clone()));
    let rules: Vec<_> = [("", json!({}))].into_iter().chain(rules).collect();
    let schema = schema(
        Release::R4,
        &[as_snapshot(profile("urn:p", "Basic", &rules))],
    );
    assert!(
        schema
            .compile("urn:p")
            .unwrap_err()
            .cause()
            .contains("more than the limit")
    );
}

#[test]
fn what_is_missing_or_broken_is_a_warning() {
    let mut broken = profile("urn:broken", "Identifier", &[("system", json!({"min": 1}))]);
    broken["baseDefinition"] = "urn:no-base".into();
    let patient = profile(
        "urn:p",
        "Patient",
        &[
            (
                "extension:e",
                json!({"type": [{"code": "Extension", "profile": ["urn:e"]}]}),
            ),
            (
                "identifier",
                json!({"type": [{"code": "Identifier", "profile": ["urn:broken"]}]}),
            ),
            (
                "maritalStatus",
                json!({"binding": {"strength": "required", "valueSet": "urn:vs"}}),
            ),
            (
                "managingOrganization",
                json!({"type": [{"code": "Reference", "targetProfile": ["urn:t"]}]}),
            ),
        ],
    );
    let schema = schema(Release::R4, &[patient, broken]);
    let warnings = schema.warnings(schema.compile("urn:p").unwrap());
    let expected = [
        "0.json: Patient.extension:e: the extension urn:e is not at hand",
        "0.json: Patient.identifier: the profile urn:broken is not checked: 1.json",
        "0.json: Patient.maritalStatus: the value set urn:vs is not at hand",
        "0.json: Patient.managingOrganization: the target profile urn:t is not at hand",
    ];
    assert_eq!(warnings.len(), expected.len(), "{warnings:#?}");
    for (warning, start) in warnings.iter().zip(expected) {
        assert!(warning.to_string().starts_with(start), "{warning}");
    }
    assert!(
        schema
            .failure("urn:broken")
            .unwrap()
            .contains("urn:no-base")
    );
    assert_eq!(schema.failure("urn:e"), None);
}
