use fhir_audit_events::interaction::{Claims, Guide::Balp, Kind, Party};
use fhir_audit_events_tests::built::interactions::*;

use super::{claims, decoded, entity, notes, only};

fn recorded(query: &str) -> String {
    let event = only(&request(Kind::Search, 200).query(query), Balp);
    let recorded = decoded(&entity(&event, "2")["query"]);
    assert_eq!(notes(&event).contains("credential"), recorded != query);
    recorded
}

#[test]
fn a_query_loses_its_credentials_and_nothing_else() {
    for (query, kept) in [
        ("/P?access_token=x1&a=1", "/P?a=1"),
        ("GET /P?a=1&access_token=x1 HTTP/1.1", "GET /P?a=1 HTTP/1.1"),
        (
            "/P?a=1&Access%5FToken=x%26y&access_token=x2&b=%20",
            "/P?a=1&b=%20",
        ),
        (
            "/P?u=h%3Faccess_token%3Dx1%26c%3D2&b=1",
            "/P?u=h%3Fc%3D2&b=1",
        ),
        ("https://u:p@ss@h.test/P?e=a@b", "https://h.test/P?e=a@b"),
        ("/P?u=http%3A%2F%2Fu%3Ax1%40h", "/P?u=http%3A%2F%2Fh"),
        (
            "GET /P\r\nCookie: a=b&c\r\nAccept: */*\r\n",
            "GET /P\r\nAccept: */*\r\n",
        ),
        ("GET /P\nAUTHORIZATION: Bearer\n x1\nA: b", "GET /P\nA: b"),
        (
            "POST /P/_search\n\naccess_token=x1&a=1",
            "POST /P/_search\n\na=1",
        ),
        ("/P?access_token=abcdefgh&t=abcdefgh", "/P?t=[removed]"),
        // Nothing can be hidden behind a credential.
        ("/P?cookie: &patient=1", "/P?patient=1"),
        (
            "POST /P/_search\n\ncookie: x1&patient=1",
            "POST /P/_search\n\npatient=1",
        ),
    ] {
        assert_eq!(recorded(query), kept);
    }
}

#[test]
fn an_innocent_query_stays_as_it_was_received() {
    for query in [
        "GET /Basic HTTP/1.1\r\nAccept: application/fhir+json",
        "/Patient?identifier=http://sys|a@b.test&email=a@b.test",
        "/ValueSet?url=http://h.test&email=a@b.test",
        "/Patient?_page_token=2&name=cookie&_text=basic+authentication",
        "/Patient?name=%ff%2&_filter=a'; DROP TABLE--",
    ] {
        assert_eq!(recorded(query), query);
    }
}

#[test]
fn at_most_half_of_a_token_is_logged() {
    let characters: String = ('0'..='9')
        .chain('A'..='Z')
        .chain('a'..='z')
        .cycle()
        .take(80)
        .collect();
    for length in 2..=80 {
        let token = &characters[..length];
        let event = only(&request(Kind::Read, 200).bearer_token(token), Balp);
        assert_eq!(
            event["agent"][3]["policy"][0],
            token[length - (length / 2).min(32)..]
        );
    }
}

#[test]
fn an_error_that_quotes_part_of_the_token_loses_that_part() {
    let body = FORBIDDEN.replace("No care relationship", &format!("bad: …{}…", &TOKEN[3..30]));
    let read = request(Kind::Read, 401)
        .bearer_token(TOKEN)
        .operation_outcome(body);
    let event = only(&read, Balp);
    assert_eq!(
        event["contained"][0]["issue"][0]["diagnostics"],
        "bad: …[removed]…"
    );
}

#[test]
fn an_unknown_jwt_is_recognized() {
    let jwt = format!("eyJhbGciOiJSUzI1NiJ9.{}.c2ln", "eyJzdWIi".repeat(8));
    assert_eq!(recorded(&format!("/P?t={jwt}&a=1")), "/P?t=&a=1");
}

#[test]
fn a_token_id_that_is_the_token_is_not_logged() {
    let verified = Claims::new("https://login.hospital.test", "grace").with_token_id(TOKEN);
    assert!(!format!("{verified:?}").contains(SECRET));
    let read = request(Kind::Read, 200)
        .bearer_token(TOKEN)
        .verified_claims(verified);
    let event = only(&read, Balp);
    assert_eq!(claims(&event), ["Read", "Opaque"]);
    assert!(!event.to_string().contains(SECRET));
}

#[test]
fn a_party_holds_no_credential() {
    let server = Party::from("https://grace:s3cr3t@h.test/r4");
    assert_eq!(server.clone().with_address("https://h.test/r4"), server);
    assert!(!format!("{server:?}").contains(SECRET));
}

#[test]
fn a_password_cannot_hide_a_patient() {
    let search = request(Kind::Search, 200)
        .query("/P?password=Patient/ada")
        .patient("Patient/ada");
    assert_eq!(
        entity(&only(&search, Balp), "1")["what"]["reference"],
        "Patient/ada"
    );
}
