use fhir_audit_events::uz_core::*;
use fhir_audit_events::{IssueCode, Report};
use fhir_audit_events_tests::built;
use serde_json::{Value, json};

use crate::{json_of, read};

const BASE: &str = "https://dhp.test/fhir/";

#[test]
fn break_glass_is_written_and_recognised() {
    let routine = built::uz_core().unwrap();
    assert!(!routine.is_break_glass());
    let doctor = Agent::builder().who(Reference::practitioner("dilnoza"));
    let json = json_of(
        &routine
            .into_builder()
            .agent(doctor.break_glass())
            .build()
            .unwrap(),
    );
    assert_eq!(
        json["agent"][1]["authorization"][0]["coding"][0]["code"],
        "ETREAT"
    );
    assert!(read::<UzCoreAuditEvent>(&json).unwrap().is_break_glass());
}

#[test]
fn an_emergency_is_recognised_in_any_coding_of_its_own_system() {
    let act_reason = AuditPurposeOfUse::Treatment.system();
    for (system, code, is_break_glass) in [
        (act_reason, "ETREAT", true),
        (act_reason, "BTG", true),
        (act_reason, "PATRQT", false),
        ("https://dhp.test/purposes", "ETREAT", false),
    ] {
        let mut json = json_of(&built::uz_core().unwrap());
        let codings = json["agent"][0]["authorization"][0]["coding"].as_array_mut();
        codings
            .unwrap()
            .push(json!({"system": system, "code": code}));
        let event: UzCoreAuditEvent = read(&json).unwrap();
        assert_eq!(event.is_break_glass(), is_break_glass, "{system}|{code}");
    }
}

#[test]
fn an_http_status_gives_the_outcome() {
    for (statuses, code) in [
        (&[200, 201, 304][..], "success"),
        (&[400, 401, 403, 404, 0, 600], "error"),
        (&[500, 503], "fatal"),
    ] {
        for &status in statuses {
            let event = built::uz_core().unwrap().into_builder();
            let json = json_of(
                &event
                    .outcome(Outcome::from_http_status(status))
                    .build()
                    .unwrap(),
            );
            assert_eq!(json["outcome"]["code"]["code"], code, "{status}");
            assert_eq!(
                json["outcome"]["detail"][0]["text"],
                format!("HTTP {status}")
            );
        }
    }
}

#[test]
fn a_search_is_recorded_in_an_entity() {
    let event = built::uz_core().unwrap().into_builder();
    let event = event
        .entity(Entity::from_raw_search("Patient?name=Oʻktam"))
        .build()
        .unwrap();
    let query = event.entities()[1].query().unwrap().value().unwrap();
    assert_eq!(query.decode().unwrap(), "Patient?name=Oʻktam".as_bytes());
}

#[track_caller]
fn assert_query(search: Search, query: &str) {
    assert_eq!(
        search.url(BASE).unwrap(),
        format!("{BASE}AuditEvent?{query}")
    );
}

#[test]
fn the_seven_searches_have_their_urls() {
    let patient = || Search::new().patient(Reference::patient("1"));
    assert_query(patient(), "patient=Patient/1");
    assert_query(
        Search::new().agent(Reference::practitioner_role("2")),
        "agent=PractitionerRole/2",
    );
    for (search, condition) in [
        (
            patient().since("2025-01-01".parse::<Date>().unwrap()),
            "date=ge2025-01-01",
        ),
        (patient().action(AuditEventAction::Read), "action=R"),
        (
            patient().category(AuditEventType::Query),
            "category=http://dicom.nema.org/resources/ontology/DCM%7C110112",
        ),
        (
            patient().entity(Reference::condition("3")),
            "entity=Condition/3",
        ),
        (
            patient().outcome(AuditEventOutcome::Error),
            "outcome=http://hl7.org/fhir/issue-severity%7Cerror",
        ),
    ] {
        assert_query(search, &format!("patient=Patient/1&{condition}"));
    }
}

#[test]
fn a_value_is_escaped_for_fhir_and_then_for_the_url() {
    let time: Instant = "2025-01-01T09:00:00+05:00".parse().unwrap();
    assert_query(
        Search::new().since(time),
        "date=ge2025-01-01T09:00:00%2B05:00",
    );
    assert_query(
        Search::new().entity(Reference::from_url("Basic/a,b&_count=1#é")),
        "entity=Basic/a%5C%2Cb%26_count%3D1%23%C3%A9",
    );
    assert_query(
        Search::new().patient(Reference::from_identifier("urn:oid:2.999", r"a|b$c\d e")),
        "patient:identifier=urn:oid:2.999%7Ca%5C%7Cb%5C%24c%5C%5Cd%20e",
    );
}

#[test]
fn a_reference_to_nothing_does_not_widen_a_search() {
    for patient in [
        Reference::from_url("Patient/"),
        Reference::from_url(" "),
        Reference::from_display("Bobur"),
        Reference::from_identifier("urn:oid:2.999", ""),
    ] {
        let search = Search::new()
            .patient(patient)
            .action(AuditEventAction::Read);
        assert!(matches!(
            search.url(BASE),
            Err(UrlError::EmptyReference {
                parameter: "patient",
                ..
            })
        ));
    }
}

#[test]
fn a_malformed_id_is_not_searched_for() {
    for id in ["", "Patient/1"] {
        let search = Search::new().patient(Reference::patient(id));
        assert_eq!(search.url(BASE), Err(UrlError::InvalidId), "{id}");
    }
}

#[test]
fn only_an_id_is_read() {
    assert_eq!(
        read_url(BASE, "a-1.B").unwrap(),
        format!("{BASE}AuditEvent/a-1.B")
    );
    for id in [
        "",
        ".",
        "..",
        "../Patient/1",
        "1?x",
        "_history",
        &"a".repeat(65),
    ] {
        assert_eq!(read_url(BASE, id), Err(UrlError::InvalidId), "{id}");
    }
}

fn page(mut bundle: Value) -> Result<SearchPage, Report> {
    let members = bundle.as_object_mut().unwrap();
    members.entry("resourceType").or_insert(json!("Bundle"));
    members.entry("type").or_insert(json!("searchset"));
    SearchPage::from_json(format!("{bundle:#}").as_bytes())
}

fn first_code(report: &Report) -> IssueCode {
    report.errors().next().unwrap().code()
}

#[test]
fn a_bad_entry_loses_no_other() {
    let event = built::uz_core().unwrap();
    let (good, mut bad) = (json_of(&event), json_of(&event));
    bad["recorded"] = json!("yesterday");
    let page = page(json!({
        "link": [{"relation": "self", "url": "page-1"}, {"relation": "next", "url": "page-2"}],
        "entry": [
            {"resource": good, "search": {"mode": "match"}},
            {"resource": bad},
            {"resource": {"resourceType": "Patient"}, "search": {"mode": "include"}},
            {"resource": {"resourceType": "OperationOutcome"}},
            {"resource": {"resourceType": "Patient"}},
            null,
            {"resource": good},
        ],
    }));
    let page = page.unwrap();
    let matches: Vec<_> = page
        .matches()
        .iter()
        .map(|it| it.as_ref().map_err(first_code))
        .collect();
    let [format, resource_type, required] = [
        IssueCode::Format,
        IssueCode::ResourceType,
        IssueCode::Required,
    ]
    .map(Err);
    assert_eq!(
        matches,
        [Ok(&event), format, resource_type, required, Ok(&event)]
    );
    let others = page
        .other_resources()
        .iter()
        .map(AnyResource::resource_type);
    assert!(others.eq(["Patient", "OperationOutcome"]));
    assert_eq!(page.next_url(), Some("page-2"));
}

#[test]
fn the_last_page_may_be_empty() {
    let page = page(json!({"total": 0})).unwrap();
    assert_eq!(page.next_url(), None);
    assert!(page.into_matches().is_empty());
}

#[test]
fn what_is_no_searchset_is_not_an_empty_page() {
    for (bundle, code) in [
        (
            json!({"resourceType": "OperationOutcome"}),
            IssueCode::ResourceType,
        ),
        (json!({"type": "history"}), IssueCode::Fixed),
        (json!({"entry": {}}), IssueCode::Shape),
        (json!({"link": [{"relation": "next"}]}), IssueCode::Required),
    ] {
        assert_eq!(first_code(&page(bundle).unwrap_err()), code);
    }
    let twice = br#"{"resourceType": "Bundle", "type": "searchset", "entry": [], "entry": [{}]}"#;
    assert_eq!(
        first_code(&SearchPage::from_json(twice).unwrap_err()),
        IssueCode::RepeatedKey
    );
    assert_eq!(
        first_code(&SearchPage::from_json(b"<html>").unwrap_err()),
        IssueCode::Syntax
    );
}
