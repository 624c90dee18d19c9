//! Codes of other standards: units, media types, countries and currencies. And attachments.

use fhir_profilegen_runtime::Release;
use serde_json::{Value, json};

use crate::fixture::*;

const UCUM: &str = "http://unitsofmeasure.org";
const COUNTRIES: &str = "urn:iso:std:iso:3166";

fn quantity(value: f64, code: &str) -> Value {
    json!({"value": value, "system": UCUM, "code": code})
}

fn method(system: &str, code: &str) -> Value {
    observation(json!({"method": {"coding": [{"system": system, "code": code}]}}))
}

fn bound_to(compose: Value) -> Rules {
    let binding = json!({"strength": "required", "valueSet": url("set")});
    let elements = json!([{"id": "Observation.method", "binding": binding}]);
    let set = and(value_set("set", &[]), json!({"compose": compose}));
    Rules::of(&[profile("p", "Observation", elements), set])
}

const OUTSIDE: &str = "error[binding] Observation.method @ Observation.method";
const UNKNOWN: &str = "[unknown-code] Observation.method.coding[0].code @ CodeableConcept.coding";

#[test]
fn a_unit_must_be_one_of_ucums_in_every_release() {
    for &release in Release::ALL {
        let rules = Rules::core(release);
        let measured = |code| observation(json!({"valueQuantity": quantity(1.0, code)}));
        rules.accepts(measured("10*3/uL{cells}"));
        let expected = "error[unknown-code] Observation.valueQuantity.code @ Observation.value[x]";
        assert_eq!(
            rules.finds(measured("mcg/dL"), expected).hint(),
            Some("UCUM has no unit `mcg`; did you mean `ug`?")
        );
    }
}

#[test]
fn a_value_set_of_all_units_has_those_that_it_does_not_exclude() {
    let all = json!([{"valueSet": ["http://hl7.org/fhir/ValueSet/ucum-units"]}]);
    let pounds = json!([{"system": UCUM, "concept": [{"code": "[lb_av]"}]}]);
    let rules = bound_to(json!({"include": all, "exclude": pounds}));
    rules.accepts(method(UCUM, "kg/m2"));
    rules.finds(method(UCUM, "[lb_av]"), OUTSIDE);
    let _ = rules.gives(method(UCUM, "kilo"), &[OUTSIDE, &format!("error{UNKNOWN}")]);
}

#[test]
fn a_filter_on_units_is_applied_or_reported_as_not_checked() {
    let filtered = |property, value| {
        let filter = json!({"property": property, "op": "=", "value": value});
        json!([{"system": UCUM, "filter": [filter]}])
    };
    let masses = bound_to(json!({"include": filtered("canonical", "g")}));
    masses.accepts(method(UCUM, "[oz_av]"));
    masses.finds(method(UCUM, "mL"), OUTSIDE);

    let unchecked = "not checked[binding] Observation.method @ Observation.method";
    for compose in [
        json!({"include": filtered("property", "mass")}),
        json!({"include": [{"system": UCUM}], "exclude": filtered("canonical", "g")}),
    ] {
        bound_to(compose).finds(method(UCUM, "g"), unchecked);
    }
}

#[test]
fn a_bound_holds_in_any_unit_of_its_kind() {
    let elements =
        json!([{"id": "Observation.value[x]", "maxValueQuantity": quantity(40.0, "Cel")}]);
    let rules = Rules::of(&[profile("p", "Observation", elements)]);
    let measured = |value| observation(json!({"valueQuantity": quantity(value, "[degF]")}));
    rules.accepts(measured(104.0));
    rules.finds(
        measured(104.1),
        "error[range] Observation.valueQuantity @ Observation.value[x]",
    );
}

#[test]
fn a_country_is_one_of_isos_and_a_withdrawn_one_is_a_warning() {
    for &release in Release::ALL {
        let rules = Rules::core(release);
        for code in ["NZ", "NZL", "554"] {
            rules.accepts(method(COUNTRIES, code));
        }
        for code in ["UK", "nz", "ZZ", "999"] {
            rules.finds(method(COUNTRIES, code), &format!("error{UNKNOWN}"));
        }
        rules.finds(method(COUNTRIES, "YU"), &format!("warning{UNKNOWN}"));
    }
    let filter = json!({"property": "code", "op": "regex", "value": "[A-Z]{2}"});
    let rules = bound_to(json!({"include": [{"system": COUNTRIES, "filter": [filter]}]}));
    rules.accepts(method(COUNTRIES, "UZ"));
    rules.finds(method(COUNTRIES, "UZB"), OUTSIDE);
}

#[test]
fn a_currency_is_one_of_isos() {
    let invoice = |currency| {
        let total = json!({"value": 5, "currency": currency});
        json!({"resourceType": "Invoice", "status": "draft", "totalNet": total})
    };
    r4().accepts(invoice("NZD"));
    r4().finds(
        invoice("EURO"),
        "error[binding] Invoice.totalNet.currency @ Money.currency",
    );
}

#[test]
fn a_content_type_is_a_media_type() {
    let photo = |content_type| patient(json!({"photo": [{"contentType": content_type}]}));
    for (release, severity) in [
        (Release::Stu3, "warning"),
        (Release::R4, "error"),
        (Release::R5, "error"),
    ] {
        let rules = Rules::core(release);
        rules.accepts(photo("text/plain; charset=utf-8"));
        rules.finds(
            photo("jpeg"),
            &format!("{severity}[binding] Patient.photo[0].contentType @ Attachment.contentType"),
        );
    }
}

#[test]
fn an_attachments_hash_is_the_sha_1_of_its_data() {
    const OF_ABC: &str = "qZk+NkcGgWq6PiVxeFDCbJzQ2J0=";
    let photo = |data| {
        let attachment = json!({"contentType": "text/plain", "data": data, "hash": OF_ABC});
        patient(json!({"photo": [attachment]}))
    };
    r4().accepts(photo("YWJj"));
    r4().finds(
        photo("YWJk"),
        "error[datatype] Patient.photo[0].hash @ Patient.photo",
    );
}
