use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fhir_audit_tower::AuditContext;
use tower::Service;

use super::*;

#[tokio::test]
async fn a_failure_has_its_status_and_its_operation_outcome_and_claims_nothing() {
    for (status, outcome) in [(401, "4"), (403, "4"), (404, "4"), (500, "8"), (503, "8")] {
        let event = audit(get("/Patient/ada"), response(status, &[], FORBIDDEN))
            .await
            .only();
        assert_eq!(
            event.summary(),
            format!("read {status} Patient/ada Patient/ada")
        );
        assert_eq!(event.json["outcome"], outcome);
        assert_eq!(event.json["contained"][0]["issue"][0]["code"], "forbidden");
        assert_eq!(event.json["meta"]["profile"], Value::Null);
    }
}

#[tokio::test]
async fn a_panic_is_recorded_with_its_user_and_goes_on() {
    async fn handler(mut request: Request<AuditBody<Body>>) -> Result<Response<Body>, Infallible> {
        AuditContext::of(request.extensions_mut()).user("Practitioner/grace");
        panic!("on purpose")
    }
    let log = Log::with(|options| options);
    let call = log
        .layer()
        .layer(service_fn(handler))
        .oneshot(get("/Patient/ada"));
    assert!(tokio::spawn(call).await.unwrap_err().is_panic());
    let event = log.only();
    assert_eq!(event.summary(), "read 500 Patient/ada Patient/ada");
    assert!(event.notes().contains("panicked"));
    assert_eq!(
        event.view.requestors().next().unwrap().reference(),
        Some("Practitioner/grace")
    );
}

#[tokio::test]
async fn a_services_error_is_recorded_and_returned() {
    let log = Log::new();
    let service = log
        .layer()
        .layer(service_fn(async |_| Err::<Response<Body>, _>("down")));
    assert_eq!(service.oneshot(get("/Flag/1")).await.unwrap_err(), "down");
    assert_eq!(log.summaries(), ["read 500 Flag/1 -"]);
}

#[tokio::test]
async fn a_request_that_is_dropped_before_it_starts_is_recorded() {
    let log = Log::new();
    let mut service = log
        .layer()
        .layer(service_fn(async |_| Ok::<_, Infallible>(ok(""))));
    drop(service.call(get("/Flag/1")));
    assert_eq!(log.summaries(), ["read 499 Flag/1 -"]);
}

#[tokio::test]
async fn the_event_is_on_disk_before_the_response_leaves() {
    let log = Log::with(|options| options.sync(true));
    for count in 1..=20 {
        let _response = send(log.layer(), get("/Observation/pulse"), ok(PULSE)).await;
        assert_eq!(log.spool.backlog().events, count);
    }
    assert_eq!(log.lines().len(), 20);
}

#[tokio::test]
async fn a_full_spool_withholds_the_response_unless_told_to_go_on() {
    let log = Log::with(|options| options.max_bytes(10));
    let withheld = send(log.layer(), get("/Observation/pulse"), ok(PULSE)).await;
    assert_eq!(withheld.status(), 503);
    let body = parse(&bodies::text(withheld.into_body()).await);
    assert_eq!(body["resourceType"], "OperationOutcome");

    let layer = log.layer().fail_open();
    for line in ["GET /Observation/pulse", "PUT /Observation/pulse"] {
        let passed = send(layer.clone(), request(line, &[], ""), ok(PULSE)).await;
        assert_eq!(bodies::text(passed.into_body()).await, PULSE);
    }
}

#[tokio::test]
async fn no_change_is_made_while_the_spool_is_known_to_fail() {
    let log = Log::with(|options| options.max_bytes(5000));
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&calls);
    let service = log.layer().layer(service_fn(move |_| {
        counter.fetch_add(1, Relaxed);
        async { Ok::<_, Infallible>(ok("")) }
    }));
    let too_large = format!("GET /Flag?code={}", "8".repeat(5000));
    for (line, status, calls_so_far) in [
        (&*too_large, 503, 1),
        ("PUT /Flag/1", 503, 1),
        ("PUT /Flag/2", 200, 2),
    ] {
        let response = service
            .clone()
            .oneshot(request(line, &[], ""))
            .await
            .unwrap();
        assert_eq!(
            (response.status().as_u16(), calls.load(Relaxed)),
            (status, calls_so_far)
        );
    }
    assert_eq!(
        log.summaries(),
        ["update 503 Flag/1 -", "update 200 Flag/2 -"]
    );
}

#[tokio::test]
async fn the_spool_tells_the_release_that_a_refusal_does_not() {
    use fhir_audit_events::interaction::Guide;

    for (guide, version) in [(Guide::Balp, "4.0.1\n"), (Guide::UzCore, "5.0.0\n")] {
        let log = Log::new();
        let refuse = service_fn(|_| async { Ok::<_, Infallible>(response(403, &[], "")) });
        let service = log.layer().guide(guide).layer(refuse);
        service.oneshot(get("/Patient/ada")).await.unwrap();
        let noted = std::fs::read_to_string(log.folder.path().join("fhir-version"));
        assert_eq!(noted.unwrap(), version);
    }
}
