use std::net::{IpAddr, SocketAddr};

use fhir_audit_events::interaction::{Claims, Interaction};
use fhir_audit_tower::AuditContext;

use super::*;

/// `{"sub":"mallory","iss":"https://login.hospital.test"}`, signed by nobody.
const UNVERIFIED: &str = "Bearer eyJhbGciOiJub25lIn0.eyJzdWIiOiJtYWxsb3J5IiwiaXNzIjoiaHR0cHM6Ly9sb2dpbi5ob3NwaXRhbC50ZXN0In0.c2lnbmVkLWJ5LW5vYm9keS1hdC1hbGwtcmVhbGx5";

#[tokio::test]
async fn a_token_is_opaque_until_the_application_has_verified_it() {
    let read = || request("GET /Flag/1", &[("authorization", UNVERIFIED)], "");
    let event = audit(read(), ok("")).await.only();
    let json = event.json.to_string();
    assert!(json.contains("OAUTHaccessTokenUse.Opaque"));
    assert!(!json.contains("mallory") && !json.contains("eyJ"));

    let mut verified = read();
    let claims = Claims::new("https://login.hospital.test", "grace").with_token_id("0b9e4a77");
    AuditContext::of(verified.extensions_mut()).verified_claims(claims);
    let event = audit(verified, ok("")).await.only();
    assert!(
        event
            .json
            .to_string()
            .contains("OAUTHaccessTokenUse.Minimal")
    );
    let user = event.view.requestors().next().unwrap();
    assert_eq!(user.identifier().unwrap().value(), "grace");
}

#[tokio::test]
async fn the_handlers_word_is_added_to_what_the_layer_finds() {
    let handler = async |mut request: Request<AuditBody<Body>>| {
        let audit = AuditContext::of(request.extensions_mut());
        audit
            .patient("ben")
            .refused()
            .amend(Interaction::break_glass);
        Ok::<_, Infallible>(ok(""))
    };
    let log = Log::new();
    let service = log
        .layer()
        .observer("Device/gateway")
        .layer(service_fn(handler));
    service.oneshot(get("/Flag?patient=ada")).await.unwrap();
    let expected = [
        "search 200 refused - Patient/ada",
        "search 200 refused - Patient/ben",
    ];
    assert_eq!(log.summaries(), expected);
    let event = &log.events()[0].json;
    assert_eq!(event["purposeOfEvent"][0]["coding"][0]["code"], "ETREAT");
    assert_eq!(event["source"]["observer"]["reference"], "Device/gateway");
}

#[tokio::test]
async fn only_a_trusted_proxy_can_name_the_client() {
    let is_proxy = |ip: IpAddr| matches!(ip, IpAddr::V4(ip) if ip.is_private());
    for (has_proxies, peer, forwarded, client) in [
        (false, "10.0.0.1:1", &["192.0.2.1"][..], "10.0.0.1"),
        (true, "192.0.2.9:1", &["192.0.2.1"], "192.0.2.9"),
        (true, "10.0.0.1:1", &[], "10.0.0.1"),
        (true, "[::ffff:10.0.0.1]:1", &["192.0.2.1:443"], "192.0.2.1"),
        (
            true,
            "10.0.0.1:1",
            &["192.0.2.66, 192.0.2.1, 10.0.0.2"],
            "192.0.2.1",
        ),
        (
            true,
            "10.0.0.1:1",
            &["192.0.2.66", "2001:db8::1"],
            "2001:db8::1",
        ),
        (true, "10.0.0.1:1", &["192.0.2.66, unknown"], "10.0.0.1"),
    ] {
        let headers: Vec<_> = forwarded
            .iter()
            .map(|it| ("x-forwarded-for", *it))
            .collect();
        let mut read = request("GET /Flag/1", &headers, "");
        read.extensions_mut()
            .insert(peer.parse::<SocketAddr>().unwrap());
        let log = Log::new();
        let layer = if has_proxies {
            log.layer().trust_proxies(is_proxy)
        } else {
            log.layer()
        };
        send(layer, read, ok("")).await;
        assert_eq!(
            log.only().client_address(),
            Some(client),
            "{peer} {forwarded:?}"
        );
    }
}
