//! What an impossible differential gives.

use super::*;

/// A base with something of everything that a derived profile can contradict.
fn base() -> Value {
    profile(
        "base",
        "Observation",
        json!([
            {"id": "Observation.identifier", "slicing": {"rules": "closed", "ordered": true, "discriminator": [{"type": "value", "path": "system"}]}},
            {"id": "Observation.identifier:a"},
            {"id": "Observation.code", "mustSupport": true},
        ]),
    )
}

/// The last of `elements` is the one at fault.
#[track_caller]
fn assert_names_it(file: Option<&std::path::Path>, message: String, elements: &Value, cause: &str) {
    let id = elements.as_array().unwrap().last().unwrap()["id"]
        .as_str()
        .unwrap();
    assert_eq!(file, Some("p.json".as_ref()));
    assert!(
        message.contains(&format!("{id}: ")) && message.contains(cause),
        "{message}"
    );
}

#[test]
fn an_impossible_differential_names_its_file_element_and_cause() {
    let typed = |id: &str, type_ref: Value| json!([{"id": id, "type": [type_ref]}]);
    for (elements, cause) in [
        (
            json!([{"id": "Observation.colour.id"}]),
            "no element `colour`",
        ),
        (json!([{"id": "Observation..code"}]), "empty part"),
        (
            json!([{"id": "Observation"}, {"id": "Patient.name"}]),
            "must start with Observation",
        ),
        (
            json!([{"id": "Observation.code"}, {"id": "Observation.code"}]),
            "listed twice",
        ),
        (
            json!([{"id": "Observation.subject", "min": 2, "max": "*"}]),
            "2..* is wider than the base's 0..1",
        ),
        (
            json!([{"id": "Observation.note", "min": 3, "max": "2"}]),
            "min above its max",
        ),
        (
            json!([{"id": "Observation.status", "binding": {"strength": "example"}}]),
            "required",
        ),
        (
            json!([{"id": "Observation.code", "patternCoding": {"code": "a"}}]),
            "`patternCoding` does not fit",
        ),
        (json!([{"id": "Observation.valueAddress"}]), "does not have"),
        (
            json!([{"id": "Observation.value[x].unit"}]),
            "several types",
        ),
        (
            json!([{"id": "Observation.value[x]:other"}]),
            "needs one of its types",
        ),
        (
            json!([{"id": "Observation.valueString", "min": 1}, {"id": "Observation.valueTime", "type": [{"code": "string"}]}]),
            "must be time",
        ),
        (
            json!([{"id": "Observation.note"}, {"id": "Observation.note:a"}]),
            "has a `slicing`",
        ),
        (json!([{"id": "Observation.identifier:b"}]), "closed"),
        (
            json!([{"id": "Observation.identifier", "slicing": {"rules": "open"}}]),
            "cannot be opened",
        ),
        (
            json!([{"id": "Observation.identifier", "slicing": {"ordered": false}}]),
            "unordered",
        ),
        (
            typed("Observation.code", json!({"code": "string"})),
            "not one of the base's",
        ),
        (
            typed(
                "Observation.code",
                json!({"code": "CodeableConcept", "profile": [format!("{CORE}/SimpleQuantity")]}),
            ),
            "of the type Quantity",
        ),
        (
            typed(
                "Observation.encounter",
                json!({"code": "Reference", "targetProfile": [format!("{CORE}/Patient")]}),
            ),
            "not derived",
        ),
    ] {
        let error =
            generate(&[base(), profile("p", "urn:base", elements.clone())]).expect_err(cause);
        assert_names_it(error.file(), error.to_string(), &elements, cause);
    }
}

#[test]
fn a_lapse_whose_meaning_is_plain_is_a_warning_but_is_not_printed() {
    for (elements, cause) in [
        (
            json!([{"id": "Observation", "slicing": slicing("code", "open")}]),
            "root",
        ),
        (
            json!([{"id": "Observation.code", "mustSupport": false}]),
            "mustSupport",
        ),
        (
            json!([{"id": "Observation.status", "fixedString": "final"}]),
            "does not fit",
        ),
        (
            json!([{"id": "Observation.method", "slicing": slicing("text", "open")}]),
            "does not repeat",
        ),
        (
            json!([{"id": "Observation.identifier", "slicing": slicing("use", "closed")}]),
            "discriminators",
        ),
        (
            json!([{"id": "Observation.value[x]:text", "type": [{"code": "string"}]}]),
            "must be named valueString",
        ),
    ] {
        let definitions = [base(), profile("p", "urn:base", elements.clone())];
        let warning = generate(&definitions).unwrap().warnings[0].clone();
        assert_names_it(warning.file(), warning.to_string(), &elements, cause);
        assert_eq!(
            Warning::from(print(&definitions, true).unwrap_err()),
            warning
        );
    }
}

fn link(name: &str, base: &str) -> Value {
    profile(name, &format!("urn:{base}"), json!([{"id": "Patient"}]))
}

#[test]
fn a_missing_base_names_who_needs_it_and_how_to_supply_it() {
    let error = generate(&[link("p", "q"), link("q", "gone")])
        .unwrap_err()
        .to_string();
    assert!(
        error.starts_with("q.json: the base urn:gone, which urn:q needs")
            && error.contains("--definitions"),
        "{error}"
    );
}

#[test]
fn a_base_of_another_type_is_refused() {
    let error = generate(&[base(), link("p", "base")]).unwrap_err();
    assert!(
        error
            .cause()
            .ends_with("urn:base is of the type Observation"),
        "{error}"
    );
}

#[test]
fn a_cycle_is_spelled_out() {
    let error = generate(&[link("p", "q"), link("q", "r"), link("r", "q")]).unwrap_err();
    assert!(
        error.cause().ends_with("urn:q -> urn:r -> urn:q"),
        "{error}"
    );

    let inside_itself = json!([
        {"id": "Extension.extension:e", "type": [{"code": "Extension", "profile": ["urn:p"]}]}, {"id": "Extension.extension:e.url"},
    ]);
    let error = generate(&[profile("p", "Extension", inside_itself)]).unwrap_err();
    assert!(error.cause().ends_with("urn:p -> urn:p"), "{error}");
}

#[test]
fn depth_and_size_have_limits() {
    let nested = |depth| format!("Basic{}", ".extension".repeat(depth));
    assert!(generate(&[profile("p", "Basic", json!([{"id": nested(DEPTH_LIMIT)}]))]).is_ok());

    // Each level is common to two slices, which doubles what lies below it.
    let sliced =
        (1..30).map(|depth| json!({"id": nested(depth), "slicing": slicing("url", "open")}));
    let slices = (1..30)
        .rev()
        .flat_map(|depth| ["a", "b"].map(|it| json!({"id": format!("{}:{it}", nested(depth))})));
    let chain = (0..=BASES_LIMIT).map(|it| link(&it.to_string(), &(it + 1).to_string()));
    for (definitions, limit) in [
        (
            vec![profile("p", "Basic", json!([{"id": nested(10_000)}]))],
            DEPTH_LIMIT,
        ),
        (
            vec![profile("p", "Basic", sliced.chain(slices).collect())],
            ELEMENTS_LIMIT,
        ),
        (chain.chain([link("p", "0")]).collect(), BASES_LIMIT),
    ] {
        let error = generate(&definitions).unwrap_err();
        assert!(
            error.cause().contains(&format!("limit of {limit}")),
            "{}",
            error.cause()
        );
    }
}

#[test]
fn warns_of_an_invariant_whose_key_the_base_has_taken() {
    let constraint = json!({"key": "pat-1", "severity": "error", "human": "named", "expression": "name.exists()"});
    let elements = json!([{"id": "Patient.contact", "constraint": [constraint]}]);
    let snapshot = generate(&[profile("p", "Patient", elements)]).unwrap();
    assert!(
        snapshot.warnings[0]
            .to_string()
            .contains("another invariant pat-1")
    );
}
