use fhir_audit_events::interaction::Guide;

use super::*;

#[tokio::test]
async fn the_method_and_the_path_tell_the_interaction_under_any_base() {
    let cases = [
        ("GET", "/Flag/1", "read 200 Flag/1 -"),
        ("HEAD", "/Flag/1/", "read 200 Flag/1 -"),
        ("GET", "/Flag/1/_history/2", "vread 200 Flag/1/_history/2 -"),
        ("GET", "/Flag?status=active", "search 200 - -"),
        ("POST", "/Flag/_search", "search 200 - -"),
        ("GET", "?_type=Flag", "search 200 - -"),
        ("POST", "/_search", "search 200 - -"),
        ("GET", "/Patient/ada/Flag", "search 200 - Patient/ada"),
        ("GET", "/Patient/ada/*", "search 200 - Patient/ada"),
        (
            "POST",
            "/Patient/ada/Flag/_search",
            "search 200 - Patient/ada",
        ),
        ("POST", "/Patient/ada/_search", "search 200 - Patient/ada"),
        ("GET", "/Encounter/1/Flag", "search 200 - -"),
        ("POST", "/Flag", "create 200 Flag -"),
        ("PUT", "/Flag/1", "update 200 Flag/1 -"),
        ("PATCH", "/Flag/1", "patch 200 Flag/1 -"),
        (
            "DELETE",
            "/Patient/ada",
            "delete 200 Patient/ada Patient/ada",
        ),
        ("DELETE", "/Flag?patient=ada", "delete 200 Flag Patient/ada"),
        ("GET", "/_history", "history 200 - -"),
        ("GET", "/Flag/_history", "history 200 - -"),
        (
            "GET",
            "/Patient/ada/_history",
            "history 200 Patient/ada Patient/ada",
        ),
        ("POST", "/$export", "operation 200 - -"),
        ("GET", "/ValueSet/%24expand", "operation 200 - -"),
        (
            "GET",
            "/Patient/ada/$everything",
            "operation 200 Patient/ada Patient/ada",
        ),
        (
            "GET",
            "/Flag/1/_history/2/$meta",
            "operation 200 Flag/1/_history/2 -",
        ),
        ("GET", "/metadata", "capabilities 200 - -"),
        (
            "GET",
            "/Patient/metadata",
            "read 200 Patient/metadata Patient/metadata",
        ),
        ("GET", "/Patient/Flag", "read 200 Patient/Flag Patient/Flag"),
        (
            "GET",
            "//Flag/../%50atient;v=1/ada",
            "read 200 Patient/ada Patient/ada",
        ),
    ];
    for base in [
        "/r4",
        "/.",
        "/api/FHIR/R4",
        "/Organization/7/fhir",
        "http://h.test/r4",
    ] {
        for (method, path, summary) in cases {
            let line = format!("{method} {base}{path}");
            let event = audit(request(&line, &[], ""), ok("")).await.only();
            assert_eq!(event.summary(), summary, "{line}");
            assert!(!event.notes().contains("FHIR's"), "{line}");
        }
    }
}

#[tokio::test]
async fn a_type_of_the_servers_own_is_known_right_below_the_base() {
    let log = audit(get("/r4/Ward/1"), ok("")).await;
    assert_eq!(log.summaries(), ["read 200 Ward/1 -"]);
}

#[tokio::test]
async fn any_other_request_is_recorded_without_its_parameters() {
    let form = [("content-type", "application/x-www-form-urlencoded")];
    let event = audit(request("POST /login?code=1", &form, "pin=2"), ok(PULSE))
        .await
        .only();
    assert_eq!(event.summary(), "operation 200 - Patient/ada");
    assert_eq!(event.view.query(), Some("POST /login"));
    assert!(event.notes().contains("not one of FHIR's"));

    let page = bundle("searchset", [serde_json::json!({"resource": parse(PULSE)})]);
    let log = audit(get("/pages/7f"), ok(page)).await;
    assert_eq!(log.summaries(), ["search 200 - Patient/ada"]);
}

#[tokio::test]
async fn a_preflight_is_not_recorded() {
    let preflight = request(
        "OPTIONS /r4/Flag",
        &[("access-control-request-method", "PUT")],
        "",
    );
    assert!(audit(preflight, ok("")).await.events().is_empty());
}

#[tokio::test]
async fn a_write_is_recorded_as_what_it_did() {
    let location = [("location", "http://upstream.test/Flag/7/_history/3")];
    let condition = [("if-none-exist", "patient=ada")];
    for (line, headers, status, summary) in [
        ("POST /Flag", &[][..], 201, "create 201 Flag/7 -"),
        (
            "POST /Flag",
            &condition,
            201,
            "create 201 Flag/7 Patient/ada",
        ),
        ("POST /Flag", &condition, 200, "read 200 Flag/7 Patient/ada"),
        ("POST /Flag", &condition, 412, "create 412 Flag Patient/ada"),
        ("PUT /Flag/7", &[], 200, "update 200 Flag/7/_history/3 -"),
        (
            "PUT /Flag?code=a",
            &[],
            200,
            "update 200 Flag/7/_history/3 -",
        ),
        ("PUT /Flag?code=a", &[], 201, "create 201 Flag/7 -"),
        (
            "PATCH /Flag?code=a",
            &[],
            200,
            "patch 200 Flag/7/_history/3 -",
        ),
    ] {
        let log = audit(request(line, headers, ""), response(status, &location, "")).await;
        assert_eq!(log.summaries(), [summary], "{line}");
    }
    let put = request("PUT /Flag/7", &[], "");
    let log = audit(put, response(200, &[("etag", r#"W/"4""#)], "")).await;
    assert_eq!(log.summaries(), ["update 200 Flag/7/_history/4 -"]);
    let log = audit(
        request("POST /Observation", &[], ""),
        response(201, &[], PULSE),
    )
    .await;
    assert_eq!(
        log.summaries(),
        ["create 201 Observation/pulse Patient/ada"]
    );
}

#[tokio::test]
async fn a_search_keeps_its_form_and_loses_its_credentials() {
    let headers = [
        ("content-type", "application/x-www-form-urlencoded"),
        ("cookie", "session=s3cr3t-session"),
    ];
    let form = "patient=ada&access_token=s3cr3t&sid=s3cr3t-session";
    let search = request("POST /r4/Flag/_search?_count=5", &headers, form);
    let event = audit(search, ok("")).await.only();
    let query = "POST /r4/Flag/_search?_count=5\n\npatient=ada&sid=[removed]";
    assert_eq!(event.view.query(), Some(query));
    assert_eq!(event.patient(), Some("Patient/ada"));
}

#[tokio::test]
async fn balp_is_the_default_and_another_guide_can_be_chosen() {
    for (guide, claim) in [
        (None, "IHE.BasicAudit.PatientRead"),
        (Some(Guide::Hira), "hira-audit-event"),
        (Some(Guide::UzCore), "uz-core-auditevent"),
        (Some(Guide::Zorgviewer), "fhir.hl7.nl/zorgviewer"),
    ] {
        let log = Log::new();
        let layer = guide.into_iter().fold(log.layer(), AuditLayer::guide);
        let read = request("GET /Observation/pulse", &[("x-request-id", "r-1")], "");
        send(layer, read, ok(PULSE)).await;
        let [line] = log.lines().try_into().unwrap();
        assert!(
            parse(&line)["meta"]["profile"][0]
                .to_string()
                .contains(claim)
        );
        AnyEvent::from_json(line.as_bytes()).unwrap();
        let view: EventView = line.parse().unwrap();
        assert_eq!(view.request_id(), Some("r-1"));
        assert_eq!(
            view.patients().next().unwrap().reference(),
            Some("Patient/ada")
        );
    }
}

#[tokio::test]
async fn the_request_id_may_be_the_servers() {
    let answer = response(200, &[("x-request-id", "r-2")], "");
    let event = audit(get("/metadata"), answer).await.only();
    assert_eq!(event.view.request_id(), Some("r-2"));
}

#[tokio::test]
async fn no_url_costs_the_record() {
    let words = [
        "/", "/", "/", "Patient", "Flag", "_history", "_search", "$", "*", "..", "%", "%ff", "%00",
        "%2F", "?", "&", "=", ",", "|", ":", ".", ";", "://", "patient", "_id", "%C3%A9", "1",
    ];
    let (log, mut random) = (Log::new(), fastrand::Rng::with_seed(1));
    for count in 1..=500 {
        let url: String = (0..random.u8(..12))
            .filter_map(|_| random.choice(words))
            .collect();
        let method = random
            .choice(["GET", "POST", "PUT", "PATCH", "DELETE", "PURGE"])
            .unwrap();
        let answer = response(random.u16(200..600), &[("location", &url)], url.clone());
        send(
            log.layer(),
            request(&format!("{method} /{url}"), &[], ""),
            answer,
        )
        .await;
        assert!(log.spool.backlog().events >= count, "{method} /{url}");
    }
    assert!(
        log.events()
            .iter()
            .all(|it| !it.notes().contains("not valid"))
    );
}
