//! Whatever `build()` accepts gets the same report from the full engine, and reads back equal with its items in the same variants.

use std::mem::discriminant;

use fastrand::Rng;
use fhir_audit_events::types::__json::Tape;
use fhir_audit_events::{Profile, Report, balp, hira, uz_core};
use fhir_audit_events_tests::{Event, built};

const CASES: u64 = 500;

/// Texts that are fine, that need escapes, and that some or all of FHIR's types refuse.
const TEXTS: &[&str] = &[
    "ada",
    "ada",
    "a-1.B",
    "urn:oid:2.999.1",
    "Patient/1",
    "two words",
    "\"\\/",
    "line\nbreak",
    "Oʻzbek🩺",
    "#local",
    "",
    " ",
    "\u{1}",
];

/// Codes that put an item in a slice, and one that does not.
const CODES: &[(&str, &str)] = &[
    (
        "http://terminology.hl7.org/CodeSystem/v3-ParticipationType",
        "IRCP",
    ),
    ("http://terminology.hl7.org/CodeSystem/v3-RoleClass", "PROV"),
    (
        "http://terminology.hl7.org/CodeSystem/extra-security-role-type",
        "dataprocessor",
    ),
    ("http://terminology.hl7.org/CodeSystem/object-role", "1"),
    (
        "http://terminology.hl7.org/CodeSystem/audit-entity-type",
        "2",
    ),
    ("http://dicom.nema.org/resources/ontology/DCM", "110112"),
    (
        "https://profiles.ihe.net/ITI/BALP/CodeSystem/BasicAuditEntityType",
        "XrequestId",
    ),
    ("https://hospital.test/codes", "local"),
];

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// Makes up to four random edits to a valid event, and checks what `build()` then accepts.
/// `$lists` are the getters of its sliced elements.
macro_rules! property {
    ($name:ident, $($module:ident)::+, $start:path, [$($list:ident),*],
     |$event:ident, $text:ident, $coding:ident, $rng:ident| [$($edit:expr),* $(,)?]) => {
        #[test]
        fn $name() {
            use $($module)::+::*;

            let start = $start().unwrap();
            let mut accepted = 0;
            for seed in 0..CASES {
                let $rng = &mut Rng::with_seed(seed);
                let mut $event = start.clone().into_builder();
                for _ in 0..$rng.usize(1..=4) {
                    let ($text, (system, code)) = (pick($rng, TEXTS), pick($rng, CODES));
                    let $coding = Coding::new(system, code);
                    let mut choices = 0..;
                    let chosen = $rng.usize(..[$(stringify!($edit)),*].len());
                    $event = $(if choices.next() == Some(chosen) { $edit } else)* { $event };
                }
                let Ok(event) = $event.build() else { continue };
                assert_eq!(event.report(), &report_in_full(&event), "seed {seed}");
                check(&event).unwrap_or_else(|report| panic!("seed {seed}: {report}"));
                let again = read_back(&event);
                assert_eq!(again, event, "seed {seed}");
                $(let variants = event.$list().iter().map(discriminant);
                assert!(variants.eq(again.$list().iter().map(discriminant)), "seed {seed}");)*
                accepted += 1;
            }
            let both_verdicts = CASES / 5..CASES * 9 / 10;
            assert!(both_verdicts.contains(&accepted), "{accepted} were accepted");
        }
    };
}

fn read_back<P: Profile>(event: &P) -> P {
    P::from_json(event.to_json().as_bytes()).unwrap()
}

/// What the engine finds in the event's JSON with nothing proved in advance. In a debug build,
/// `build()` also compares the two itself, and that includes the events that it refuses.
fn report_in_full<P: Profile>(event: &P) -> Report {
    let json = event.to_json();
    P::rules().validate_without_plans(Tape::parse(&json).unwrap().root())
}

fn check(event: &dyn Event) -> Result<(), Report> {
    let json = event.json();
    let report = (event.profile().validate_json)(json.as_bytes());
    assert!(report.is_valid(), "{report}\n{json}");
    assert_eq!(crate::parse(&event.rebuilt()?), crate::parse(&json));
    Ok(())
}

property!(
    patient_read,
    balp::patient_read,
    built::patient_read,
    [agents, entities],
    |event, text, coding, rng| [
        event.id(text),
        event.outcome_desc(text),
        event.without_user().without_transaction(),
        event.subtype(Subtype::Other(coding)),
        event.transaction(Transaction::from_request_id(text)),
        event.user(
            User::builder()
                .who(Reference::practitioner(text))
                .policy(text)
        ),
        event.agent(
            OtherAgent::builder()
                .r#type(coding)
                .who(Reference::from_url(text))
                .requestor(rng.bool())
        ),
        event.entity(OtherEntity::builder().r#type(coding).name(text)),
        event.entity(OtherEntity::builder().query(text.as_bytes())),
        event.extension(
            Extension::builder()
                .url("https://hospital.test/n")
                .value_decimal(rng.f64() * 1e9)
        ),
        event.also(balp::oauth_opaque::OUser::builder().policy(text).build()),
    ]
);

property!(
    saml_comprehensive,
    balp::saml_comprehensive,
    built::saml_comprehensive,
    [agents, entities],
    |event, text, coding, rng| [
        event.without_userorg().without_consent(),
        event.r#type(coding),
        event.consent(Consent::builder().acp(ConsentAcp::builder().value(text))),
        event.entity(OtherEntity::builder().r#type(coding).description(text)),
        event.agent(
            OtherAgent::builder()
                .r#type(coding)
                .assurance_level(CodeableConcept::from_text(text))
                .requestor(rng.bool())
        ),
        event.user(
            User::builder()
                .who(UserWho::builder().display(text))
                .policy(text)
                .npi(UserNpiValue::builder().value(text))
        ),
    ]
);

property!(
    hira_audit_event,
    hira,
    built::hira,
    [agents, entities],
    |event, text, coding, rng| [
        event.without_system().without_organisation(),
        event.outcome_desc(text),
        event.slf(
            Slf::builder()
                .role(coding)
                .confidence_level(text)
                .requestor(rng.bool())
        ),
        event.agent(
            OtherAgent::builder()
                .role(coding)
                .confidence_level(text)
                .requestor(false)
        ),
        event.entity(
            OtherEntity::builder()
                .role(coding)
                .what(Reference::patient(text))
        ),
        event.data_subject(DataSubject::from_nhi(text)),
        event.accessed_resource(AccessedResource::builder().role(coding)),
    ]
);

property!(
    uz_core_audit_event,
    uz_core,
    built::uz_core,
    [],
    |event, text, coding, rng| [
        event.category(
            Category::builder()
                .coding(CategoryCoding::Other(coding))
                .text(text)
        ),
        event.outcome(Outcome::from_http_status(rng.u16(..700))),
        event.patient(Reference::from_url(text)),
        event.occurred_period(Period::builder()),
        event.agent(
            Agent::builder()
                .who(Reference::patient(text))
                .network_uri(text)
                .break_glass()
        ),
        event.entity(Entity::from_raw_search(text)),
        event.entity(
            Entity::builder().detail(
                EntityDetail::builder()
                    .r#type(coding)
                    .value_integer(rng.i32(..))
            )
        ),
    ]
);
