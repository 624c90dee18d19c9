use serde_json::json;

use super::*;

fn patients(log: &Log) -> Vec<String> {
    let events = log.events();
    events
        .iter()
        .filter_map(Event::patient)
        .map(Into::into)
        .collect()
}

fn searchset(resources: impl IntoIterator<Item = Value>) -> String {
    bundle(
        "searchset",
        resources.into_iter().map(|it| json!({"resource": it})),
    )
}

#[tokio::test]
async fn an_empty_result_keeps_the_patients_that_the_parameters_name() {
    for (url, expected) in [
        (
            "/Observation?patient=ada,ben",
            &["Patient/ada", "Patient/ben"][..],
        ),
        (
            "/Observation?subject=Patient%2Fada&patient=ada",
            &["Patient/ada"],
        ),
        ("/Observation?subject:Patient=ada", &["Patient/ada"]),
        ("/Observation?patient._id=ada", &["Patient/ada"]),
        (
            "/Observation?subject=https://fhir.hospital.test/r4/Patient/ada",
            &["Patient/ada"],
        ),
        (
            "/Observation?patient.identifier=http://h.test/mrn%7C42",
            &["42"],
        ),
        ("/Coverage?beneficiary=ada", &["Patient/ada"]),
        ("/Patient?_id=ada", &["Patient/ada"]),
        ("/Patient?identifier=http://h.test/mrn%7C42", &["42"]),
        ("/$export?patient=Patient/ada", &["Patient/ada"]),
        ("/Observation?subject=Group/1&patient=Group/2", &[]),
        (
            "/Observation?subject=1&_id=2&identifier=3&patient.name=Li",
            &[],
        ),
        ("/Observation?patient:missing=true&patient=", &[]),
    ] {
        assert_eq!(
            patients(&audit(get(url), ok(searchset([]))).await),
            expected,
            "{url}"
        );
    }
}

#[tokio::test]
async fn a_resource_gives_the_patients_of_its_compartment() {
    let (ada, ben) = (
        json!({"reference": "Patient/ada"}),
        json!({"reference": "Patient/ben/_history/2"}),
    );
    let (both, mrn) = (
        ["Patient/ada", "Patient/ben"],
        json!({"system": "http://h.test/mrn", "value": "42"}),
    );
    for (name, mut resource, expected) in [
        ("Patient", json!({"id": "ada"}), &both[..1]),
        (
            "Observation",
            json!({"subject": ada, "performer": [ben]}),
            &["Patient/ben", "Patient/ada"],
        ),
        (
            "Observation",
            json!({"subject": {"reference": "Group/1"}, "focus": [ada]}),
            &[],
        ),
        (
            "Coverage",
            json!({"beneficiary": ada, "subscriber": ben}),
            &both,
        ),
        (
            "Appointment",
            json!({"participant": [{"actor": ada}, {"actor": ben}]}),
            &both,
        ),
        (
            "Group",
            json!({"member": [{"entity": ada}, {"entity": ben}]}),
            &both,
        ),
        ("Task", json!({"for": ada}), &both[..1]),
        (
            "Flag",
            json!({"subject": {"type": "Patient", "identifier": mrn}}),
            &["42"],
        ),
        ("Flag", json!({"subject": {"identifier": mrn}}), &[]),
        (
            "Flag",
            json!({"contained": [{"resourceType": "Patient", "id": "p", "identifier": [mrn]}]}),
            &["42"],
        ),
        (
            "Flag",
            json!({"subject": {"reference": "https://other.test/Patient/1"}}),
            &["https://other.test/Patient/1"],
        ),
        (
            "Parameters",
            json!({"parameter": [{"part": [{"valueReference": ada}]}]}),
            &both[..1],
        ),
    ] {
        resource["resourceType"] = name.into();
        let log = audit(get("/Flag"), ok(searchset([resource.clone()]))).await;
        assert_eq!(patients(&log), expected, "{resource}");
    }
}

#[tokio::test]
async fn each_patient_of_a_page_has_one_event() {
    let included = |id| json!({"resourceType": "Patient", "id": id});
    let page = searchset([parse(PULSE), parse(PULSE), included("ada"), included("ben")]);
    let log = audit(get("/r4?_getpages=7f"), ok(page)).await;
    assert_eq!(
        log.summaries(),
        ["search 200 - Patient/ada", "search 200 - Patient/ben"]
    );

    let log = audit(
        get("/Patient?identifier=42"),
        ok(searchset([included("ada")])),
    )
    .await;
    assert_eq!(patients(&log), ["Patient/ada"]);
}

#[tokio::test]
async fn the_requests_body_counts_even_if_nobody_reads_it() {
    let log = audit(
        request("POST /Observation", &[], PULSE),
        response(403, &[], ""),
    )
    .await;
    assert_eq!(log.summaries(), ["create 403 Observation Patient/ada"]);

    let patch = r#"[{"op": "replace", "path": "/subject/reference", "value": "Patient/ben"}]"#;
    let log = audit(request("PATCH /Observation/pulse", &[], patch), ok(PULSE)).await;
    assert_eq!(patients(&log), ["Patient/ada", "Patient/ben"]);
}

#[tokio::test]
async fn a_new_patient_has_the_id_that_the_server_gave() {
    let patient = r#"{"resourceType": "Patient", "id": "mine", "identifier": [{"value": "42"}]}"#;
    let created = response(201, &[("location", "Patient/7/_history/1")], "");
    let log = audit(request("POST /Patient", &[], patient), created).await;
    assert_eq!(log.summaries(), ["create 201 Patient/7 Patient/7"]);
}

#[tokio::test]
async fn an_exchange_that_hides_the_patient_says_so() {
    let part = searchset([json!({"resourceType": "Observation", "id": "pulse"})]);
    for (line, answer, note) in [
        (
            "DELETE /Observation/pulse",
            response(204, &[], ""),
            Some("shows the patient"),
        ),
        (
            "GET /Observation/pulse",
            response(304, &[], ""),
            Some("shows the patient"),
        ),
        (
            "GET /Observation?_elements=code",
            ok(part.clone()),
            Some("leaves out elements"),
        ),
        ("GET /Observation", ok(part), None),
        ("DELETE /ValueSet/1", response(204, &[], ""), None),
    ] {
        let event = audit(request(line, &[], ""), answer).await.only();
        assert_eq!(event.view.succeeded(), Some(true));
        assert_eq!(
            event.notes().contains(note.unwrap_or("patient")),
            note.is_some(),
            "{line}"
        );
    }
}

#[tokio::test]
async fn a_refused_request_cannot_flood_the_spool() {
    let ids: Vec<_> = (0..150).map(|id| id.to_string()).collect();
    let url = format!("/Flag?patient={}", ids.join(","));
    let events = audit(get(&url), response(401, &[], "")).await.events();
    assert_eq!(events.len(), 100);
    assert!(
        events[0]
            .notes()
            .contains("more patients than are recorded")
    );
    assert_eq!(audit(get(&url), ok("")).await.lines().len(), 150);
}
