//! Requests of every kind: ordinary ones, and seeded ones full of odd data and credentials.

use std::time::{Duration, SystemTime};

use fastrand::Rng;
use fhir_audit_events::interaction::{Claims, Guide, HiraRole, Interaction, Kind, Party};
use fhir_audit_events::types::Instant;

use super::{REQUEST_ID, recorded};

/// Every kind.
pub const KINDS: [Kind; 12] = [
    Kind::Read,
    Kind::Vread,
    Kind::Search,
    Kind::Create,
    Kind::Update,
    Kind::Patch,
    Kind::Delete,
    Kind::History,
    Kind::Operation,
    Kind::Batch,
    Kind::Transaction,
    Kind::Capabilities,
];

/// Every guide.
pub const GUIDES: [Guide; 5] = [
    Guide::Balp,
    Guide::Hira,
    Guide::UzCore,
    Guide::Zorgviewer,
    Guide::Zorgviewer1_7,
];

/// The server's base URL.
pub const BASE: &str = "https://fhir.hospital.test/r4";

/// Every credential here has this in it, and no event may.
pub const SECRET: &str = "s3cr3t";

/// Its last 32 characters may be logged.
pub const TOKEN: &str = "s3cr3t+s3cr3t/s3cr3t.s3cr3t-s3cr3t.k3JdQ8vXw1LmZr7TbN0yHc5PfA9sGe2U";

/// A token's payload with every claim that is read.
pub const IUA_CLAIMS: &str = r#"{
    "iss": "https://login.hospital.test", "sub": "grace", "jti": "0b9e4a77", "client_id": "portal",
    "aud": "https://audience.test", "scope": "user/*.rs",
    "extensions": {
        "ihe_iua": {
            "subject_name": "Grace Okafor",
            "subject_role": [{"system": "http://snomed.info/sct", "code": "309343006"}],
            "purpose_of_use": {"system": "http://terminology.hl7.org/CodeSystem/v3-ActReason", "code": "TREAT"},
            "subject_organization": "City Hospital", "subject_organization_id": "urn:oid:2.999.7",
            "national_provider_identifier": "1234567893", "person_id": "badge-17",
            "home_community_id": "urn:oid:2.999.1"
        },
        "ihe_bppc": {"doc_id": "urn:oid:2.999.8", "acp": "urn:oid:2.999.2"}
    }
}"#;

/// The body of a refusal.
pub const FORBIDDEN: &str = r#"{"resourceType": "OperationOutcome", "issue": [
    {"severity": "error", "code": "forbidden", "diagnostics": "No care relationship"}]}"#;

const ACT_REASON: &str = "http://terminology.hl7.org/CodeSystem/v3-ActReason";

/// A request of which all is known, with no patient and no token.
pub fn request(kind: Kind, status: u16) -> Interaction {
    let request = Interaction::new(kind, Party::from("Device/api").with_address(BASE), status)
        .at(recorded())
        .client("192.0.2.10")
        .user("Practitioner/grace")
        .request_id(REQUEST_ID);
    match kind {
        Kind::Search => request.query("GET /r4/Observation?code=8867-4"),
        Kind::Operation => request.query("POST /r4/$export"),
        Kind::Batch | Kind::Transaction | Kind::Capabilities => request,
        _ => request.resource("Observation/pulse"),
    }
}

/// Each kind as a success, as a failure and with each kind of token, and codes in each place.
pub fn ordinary() -> Vec<(String, Interaction)> {
    let minimal = Claims::new("https://login.hospital.test", "grace").with_token_id("0b9e4a77");
    let mut all = Vec::new();
    for kind in KINDS {
        let with_patient = |status| request(kind, status).patient("Patient/ada");
        let cases = [
            ("plain", request(kind, 200)),
            (
                "with an opaque token",
                with_patient(200).bearer_token(TOKEN),
            ),
            (
                "with few claims",
                request(kind, 200).verified_claims(minimal.clone()),
            ),
            (
                "with all claims",
                with_patient(200).verified_claims(Claims::from_json(IUA_CLAIMS)),
            ),
            ("refused", with_patient(403).operation_outcome(FORBIDDEN)),
            ("failed", request(kind, 500).bearer_token(TOKEN)),
        ];
        all.extend(cases.map(|(name, case)| (format!("{kind} {name}"), case)));
    }
    for (system, code) in CODES {
        let read = || request(Kind::Read, 200);
        let user = Party::from("Practitioner/grace").with_role(system, code);
        let cases = [
            ("role", read().user(user)),
            ("purpose", read().purpose_of_use(system, code)),
        ];
        all.extend(cases.map(|(name, case)| (format!("with the {name} {system}|{code}"), case)));
    }
    all
}

const STATUSES: [u16; 16] = [
    0,
    99,
    100,
    200,
    200,
    200,
    200,
    201,
    304,
    401,
    403,
    404,
    500,
    599,
    999,
    u16::MAX,
];

const TEXTS: &[&str] = &[
    "",
    " \t\r\n",
    "\u{a0}\u{2003}",
    "\0",
    "a\u{1b}[2J\u{7f}\u{85}b",
    "\u{202e}live\u{2066}\u{ffff}",
    " padded ",
    "two  spaces",
    "\"},{\\",
    "<script>alert(1)</script>",
    "Zoë 😀",
    "%",
    "%25%32%35",
    "#",
    "#outcome",
    ".",
    "ada",
    "oid:1",
    "urn:oid:x",
    "urn:oid:2.999.4",
    "urn:uuid:NOT-ONE",
    "urn:uuid:0b9e4a77-52c3-4d18-a6f0-3c81d5e7290a",
    "urn:ietf:rfc:3986",
    "urn:ietf:bcp:47",
    "192.0.2.1:8080",
    "::1",
    "http://",
    "https://hospital.test/staff",
    "https://grace:s3cr3t@fhir.hospital.test/r4",
    "https://fhir.hospital.test/r4/Patient/ada?access_token=s3cr3t",
    "https://fhir.hospital.test/r4/Patient/ada",
    "Patient",
    "Patient/",
    "Patient/..",
    "Patient/a b",
    "Patient/under_score",
    "Patient/ada",
    "Patient/ada/_history/2",
    "Patient/ada/_history/",
    "Patient?identifier=1",
    "Group/1",
    "Device/portal",
    "Organization/clinic",
    "PractitionerRole/cardiologist",
    "Unheard/1",
];

const CODES: &[(&str, &str)] = &[
    (ACT_REASON, "TREAT"),
    (ACT_REASON, "BTG"),
    (ACT_REASON, "NO-SUCH-CODE"),
    ("http://terminology.hl7.org/CodeSystem/v3-RoleClass", "PROV"),
    (
        "http://terminology.hl7.org/CodeSystem/v3-RoleClass",
        "NO-SUCH-CODE",
    ),
    ("http://hl7.org/fhir/administrative-gender", "NO-SUCH-CODE"),
    ("http://hl7.org/fhir/ValueSet/security-role-type", "PROV"),
    ("http://dicom.nema.org/resources/ontology/DCM", "0"),
    (
        "http://hl7.org/fhir/sample-security-structural-roles",
        "regulated-health-professionals",
    ),
    ("http://snomed.info/sct", "309343006"),
];

const QUERIES: &[&[u8]] = &[
    b"GET /Patient?name=\xff\xfe%ff%",
    b"/Patient?access_token=s3cr3t",
    b"/Patient?name=ada&ACCESS_TOKEN=a%26s3cr3t&_count=1",
    b"/Patient?%61ccess%5ftoken=s3cr3t",
    b"/Patient?name=ada;access_token=s3cr3t",
    b"/Patient#access_token=s3cr3t",
    b"/Patient?_url=https%3A%2F%2Fa.test%2F%3Faccess_token%3Ds3cr3t",
    b"/Patient?_url=https%253A%252F%252Fu%253As3cr3t%2540a.test",
    b"GET https://grace:p@s&s3cr3t@a.test/Patient HTTP/1.1",
    b"GET /Patient\r\nauthorization:Basic s3cr3t\r\nCOOKIE: a=b&c;\r\n d=s3cr3t\r\n",
    b"POST /Patient/_search\nProxy-Authorization: s3cr3t\n\nname=ada&Access_Token=s3cr3t",
    b"POST /$op\n\n{\"access_token\" : \"a s3cr3t\"}",
];

/// A request of the kind and status that the seed gives, in which anything may be odd or missing.
pub fn odd(seed: u64) -> Interaction {
    let odd = &mut Odd(Rng::with_seed(seed));
    let kind = KINDS[seed as usize % KINDS.len()];
    let roles = [HiraRole::Patient, HiraRole::Caregiver, HiraRole::Delegatee];
    let request = Interaction::new(kind, odd.party(), odd.pick(&STATUSES))
        .at(recorded())
        .maybe(odd.maybe(Odd::time), Interaction::at)
        .maybe(odd.maybe(Odd::party), Interaction::client)
        .maybe(odd.maybe(Odd::party), Interaction::user)
        .maybe(odd.maybe(Odd::party), Interaction::organization)
        .maybe(odd.maybe(Odd::party), Interaction::observer)
        .maybe(odd.maybe(Odd::text), Interaction::resource)
        .maybe(odd.maybe(Odd::claims), Interaction::verified_claims)
        .maybe(odd.maybe(Odd::text), Interaction::hira_confidence_level)
        .maybe(odd.maybe(|odd| odd.pick(&roles)), Interaction::hira_role)
        .maybe(odd.maybe(Odd::code), |it, (system, code)| {
            it.purpose_of_use(system, code)
        })
        .maybe(odd.maybe(Odd::code), |it, (system, id)| it.tag(system, id))
        .patients((0..odd.0.u8(..3)).map(|_| odd.party()));

    // What is repeated with nothing around it can be found only when it is known.
    let (request, known) = match odd.0.u8(..6) {
        0 => (
            request.authorization(format!("bearer {TOKEN}")),
            TOKEN.into(),
        ),
        1 => (
            request.bearer_token("s3cr3t-s3cr3t-oid:1"),
            "s3cr3t-s3cr3t-oid:1".into(),
        ),
        2 => (
            request.authorization("Basic s3cr3t-pair=="),
            "s3cr3t-pair==".into(),
        ),
        3 => (
            request.secret("a=1; id=s3cr3t-session"),
            "s3cr3t-session".into(),
        ),
        4 => (request.authorization(b"Bearer s3cr3t \xff"), String::new()),
        _ => (request, String::new()),
    };
    let echo = |odd: &mut Odd| match odd.0.u8(..6) {
        0 => known.clone(),
        1 => format!("id={}", known.replace('+', "%2B").replace('/', "%2f")),
        2 => format!("bad token {}", known.replace('+', " ").to_uppercase()),
        _ => odd.text(),
    };
    let query = |odd: &mut Odd| match odd.0.bool() {
        true => odd.pick(QUERIES).to_vec(),
        false => echo(odd).into(),
    };
    let body = |odd: &mut Odd| {
        let texts = [echo(odd), echo(odd), odd.text()];
        odd.error_body(texts.map(|text| quoted(&text)))
    };
    let request = request
        .maybe(odd.maybe(query), Interaction::query)
        .maybe(odd.maybe(echo), Interaction::request_id)
        .maybe(odd.maybe(echo), Interaction::note)
        .maybe(odd.maybe(body), Interaction::operation_outcome);
    if odd.0.u8(..10) == 0 {
        request.refused()
    } else {
        request
    }
}

/// A request with no codes in which one text is odd, so that most need no validation.
pub fn slightly_odd(seed: u64) -> Interaction {
    let odd = &mut Odd(Rng::with_seed(seed));
    let request = request(odd.pick(&KINDS), odd.pick(&[200, 403]));
    let addressed = |odd: &mut Odd| odd.party().with_address(odd.text());
    match odd.0.u8(..12) {
        0 => request.client(addressed(odd)),
        1 => request.user(odd.party()),
        2 => request.organization(odd.party()),
        3 => request.observer(odd.party()),
        4 => request.patient(odd.party()),
        5 => request.resource(odd.text()),
        6 => request.request_id(odd.text()),
        7 => request.bearer_token(odd.text().repeat(2)),
        8 => request.query(odd.text()),
        9 => request.at(odd.time()),
        10 => request.hira_confidence_level(odd.text()),
        _ => request.verified_claims(Claims::new(odd.text(), odd.text()).with_token_id(odd.text())),
    }
}

struct Odd(Rng);

impl Odd {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.0.usize(..items.len())]
    }

    fn maybe<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        (self.0.u8(..3) > 0).then(|| make(self))
    }

    fn text(&mut self) -> String {
        match self.0.u8(..20) {
            0 => "é ".repeat(self.0.usize(300..400)),
            1 => (0..self.0.u8(..12)).map(|_| self.0.char(..)).collect(),
            2 => format!("{} {}", self.pick(TEXTS), self.pick(TEXTS)),
            _ => self.pick(TEXTS).into(),
        }
    }

    fn code(&mut self) -> (String, String) {
        match (self.0.bool(), self.pick(CODES)) {
            (true, (system, code)) => (system.into(), code.into()),
            (false, _) => (self.text(), self.text()),
        }
    }

    fn party(&mut self) -> Party {
        let party = Party::from(self.text());
        match self.0.u8(..8) {
            0 => party.with_identifier(self.text(), self.text()),
            1 => party.with_display(self.text()),
            2 => party.with_address(self.text()),
            3 | 4 => {
                let (system, code) = self.code();
                party.with_role(system, code)
            }
            _ => party,
        }
    }

    fn time(&mut self) -> Instant {
        let year = Duration::from_secs(365 * 86_400);
        let spelled = |text: &str| text.parse().unwrap_or_else(|_| recorded().into());
        match self.0.u8(..6) {
            0 => (SystemTime::UNIX_EPOCH + year * 9000).into(),
            1 => (SystemTime::UNIX_EPOCH - year * 3000).into(),
            2 => spelled("0001-01-01T00:00:00+14:00"),
            3 => spelled("2016-12-31T23:59:60Z"),
            4 => spelled("9999-12-31T23:59:59.123456789012Z"),
            _ => SystemTime::UNIX_EPOCH.into(),
        }
    }

    fn claims(&mut self) -> Claims {
        match self.0.u8(..5) {
            0 => Claims::from_json(self.text()),
            1 => Claims::new(self.text(), self.text()).with_token_id(self.text()),
            2 => Claims::new(self.text(), self.text()).with_client_id(self.text()),
            _ => {
                let mut json = IUA_CLAIMS.replace(r#""acp""#, r#""patient_id": "1042", "acp""#);
                let values = json.clone();
                for value in values.split(": ").filter(|it| it.starts_with('"')) {
                    let value = format!(": \"{}\"", value.split('"').nth(1).unwrap_or_default());
                    let replacement = match self.0.u8(..8) {
                        0 => self.pick(&["null", "7", "[]", "{}"]).into(),
                        1 | 2 => quoted(&self.text()),
                        _ => continue,
                    };
                    json = json.replace(&value, &format!(": {replacement}"));
                }
                Claims::from_json(json)
            }
        }
    }

    /// The texts are JSON strings.
    fn error_body(&mut self, [first, second, third]: [String; 3]) -> String {
        let code = self.pick(&["\"login\"", "\"deleted\"", "\"success\"", "7", &third]);
        let outcome = format!(
            r#"{{"resourceType": "OperationOutcome", "text": {{"div": {first}}}, "issue": [
                {{"severity": "error", "code": {code}, "diagnostics": {first}, "expression": [{second}]}},
                {{"severity": {third}, "details": {{"text": {second}, "coding": [{{"code": {third}}}]}}}},
                {{"diagnostics": "sent Authorization: Bearer s3cr3t"}}, null]}}"#
        );
        match self.0.u8(..8) {
            0 => outcome.replace("]}", ""),
            1 => r#"{"resourceType": "OperationOutcome", "issue": []}"#.into(),
            2 => format!("<html>{first}</html>"),
            3 => self.text(),
            _ => outcome,
        }
    }
}

/// A JSON string, with more escapes than it needs.
fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '/' => "\\/".into(),
        '\0'..' ' | '"' | '\\' | '+' | '=' => format!("\\u{:04x}", u32::from(character)),
        _ => character.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
