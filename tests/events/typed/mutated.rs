//! On damaged events `from_json` never panics and agrees with `validate_json`, and what it accepts
//! is whole.

use std::hint::black_box;

use fastrand::Rng;
use fhir_audit_events::{AnyEvent, Report, balp, hira, uz_core, zorgviewer};
use fhir_audit_events_tests::{TypedProfile, built};
use serde_json::{Value, json};

const CASES_FOR_EACH_PROFILE: u64 = 250;

#[test]
fn a_mutated_event_is_refused_or_read_whole() {
    let (mut accepted, mut refused) = (0, 0);
    for (index, event) in (0..).zip(built::all().unwrap()) {
        let original = crate::parse(&event.json());
        for case in 0..CASES_FOR_EACH_PROFILE {
            let rng = &mut Rng::with_seed(index * CASES_FOR_EACH_PROFILE + case);
            let mut json = original.clone();
            (0..rng.usize(1..=2)).for_each(|_| mutate(&mut json, rng));
            match is_accepted(event.profile(), json.to_string().as_bytes()) {
                true => accepted += 1,
                false => refused += 1,
            }
        }
    }
    assert!(
        accepted > 500 && refused > 500,
        "{accepted} accepted, {refused} refused"
    );
}

#[test]
fn damaged_bytes_are_refused_or_read_whole() {
    let rng = &mut Rng::with_seed(1);
    for event in built::all().unwrap() {
        for _ in 0..50 {
            let mut bytes = event.json().into_bytes();
            let at = rng.usize(..bytes.len());
            assert!(!is_accepted(event.profile(), &bytes[..at]));
            bytes[at] = rng.u8(..);
            is_accepted(event.profile(), &bytes);
        }
    }
}

fn is_accepted(profile: &TypedProfile, json: &[u8]) -> bool {
    let text = String::from_utf8_lossy(json);
    let expected = (profile.validate_json)(json);
    let errors = |report: &Report| report.errors().map(|it| it.to_string()).collect::<Vec<_>>();
    let event = match (profile.from_json)(json) {
        Ok(event) => event,
        Err(report) => {
            assert_eq!(errors(&report), errors(&expected), "{text}");
            return false;
        }
    };
    assert!(expected.is_valid(), "{expected}\n{text}");
    // This is written from the fields, so a field that reading left out would show.
    let rebuilt = event
        .rebuilt()
        .unwrap_or_else(|report| panic!("{report}\n{text}"));
    assert_eq!(crate::parse(&rebuilt), crate::parse(&text));
    if let Ok(event) = AnyEvent::from_json(json) {
        call_getters(&event);
    }
    true
}

/// Changes one value at random.
fn mutate(json: &mut Value, rng: &mut Rng) {
    let mut pointers = Vec::new();
    collect_pointers(json, "", &mut pointers);
    let mut any_pointer = || &pointers[rng.usize(..pointers.len())];
    let (pointer, donor) = (any_pointer(), any_pointer());
    let donor = json.pointer(donor).unwrap().clone();
    let (parent, key) = pointer.rsplit_once('/').unwrap();
    let note = json!({"extension": [{"url": "https://hospital.test/note", "valueCode": "masked"}]});
    let odd = [
        json!(null),
        json!(""),
        json!("other"),
        json!(false),
        json!(7),
        json!([]),
        json!({}),
    ];
    let odd = odd[rng.usize(..odd.len())].clone();
    match (json.pointer_mut(parent).unwrap(), rng.u8(..7)) {
        (Value::Array(items), kind) => {
            let (index, other) = (key.parse::<usize>().unwrap(), rng.usize(..items.len()));
            match kind {
                0 => drop(items.remove(index)),
                1 => items.push(items[index].clone()),
                2 => items.swap(index, other),
                3 => items[index] = note,
                4 => items.push(donor),
                5 => items[index] = donor,
                _ => items[index] = odd,
            }
        }
        (Value::Object(members), kind) => {
            let value = members.remove(key).unwrap();
            let sibling = if value.is_array() {
                json!([note])
            } else {
                note
            };
            let (own_key, sibling_key) = (key.to_owned(), format!("_{key}"));
            members.extend(match kind {
                0 | 1 => vec![],
                2 => vec![(sibling_key, sibling)],
                3 => vec![(own_key, value), (sibling_key, sibling)],
                4 => vec![(own_key, sibling)],
                5 => vec![(own_key, donor)],
                _ => vec![(own_key, odd)],
            });
        }
        _ => unreachable!("a parent is an array or an object"),
    }
}

fn collect_pointers(value: &Value, pointer: &str, pointers: &mut Vec<String>) {
    let members = value.as_object().into_iter().flatten();
    let items = value.as_array().into_iter().flatten().enumerate();
    let members = members.map(|(key, child)| (format!("{pointer}/{key}"), child));
    for (pointer, child) in
        members.chain(items.map(|(at, child)| (format!("{pointer}/{at}"), child)))
    {
        collect_pointers(child, &pointer, pointers);
        pointers.push(pointer);
    }
}

/// Calls getters on each of some parts.
macro_rules! get {
    ($parts:expr => $($getter:ident),*) => {
        for part in $parts.into_iter() {
            $(black_box(part.$getter());)*
        }
    };
}

/// What BALP's RESTful profiles all require.
macro_rules! get_interaction {
    ($event:ident $(, $getter:ident)*) => {{
        get!([$event] => r#type, recorded, outcome $(, $getter)*);
        get!([$event.source()] => observer);
        get!([$event.client()] => r#type, who, requestor, network);
        get!([$event.server()] => r#type, who, requestor, network);
        get!($event.user() => r#type, who, requestor);
        get!($event.transaction() => r#type);
        get!($event.transaction().and_then(|it| it.what()?.identifier()) => value);
    }};
}

/// Calls the getters that return no `Option`, which are the ones that could panic.
fn call_getters(event: &AnyEvent) {
    match event {
        AnyEvent::Create(event) => get_interaction!(event, any_create, data),
        AnyEvent::Read(event) => get_interaction!(event, any_read, data),
        AnyEvent::Update(event) => get_interaction!(event, any_update, data),
        AnyEvent::Delete(event) => get_interaction!(event, any_delete, data),
        AnyEvent::Query(event) => get_interaction!(event, any_search, query),
        AnyEvent::PatientCreate(event) => {
            get_interaction!(event, any_create, patient);
            get!([event.data()] => what, r#type, role);
        }
        AnyEvent::PatientRead(event) => {
            get_interaction!(event, any_read, data);
            get!([event.patient()] => what, r#type, role);
        }
        AnyEvent::PatientUpdate(event) => get_interaction!(event, any_update, data, patient),
        AnyEvent::PatientDelete(event) => get_interaction!(event, any_delete, data, patient),
        AnyEvent::PatientQuery(event) => {
            get_interaction!(event, any_search, patient);
            get!([event.query()] => query, r#type, role);
        }
        AnyEvent::OAuthOpaque(event) => get!(event.o_users() => r#type, requestor, policy),
        AnyEvent::OAuthMinimal(event) => get!([event] => r#type, recorded, source),
        AnyEvent::OAuthComprehensive(event) => {
            get!([event.o_client().who().identifier()] => value);
            get!(event.o_user() => r#type, requestor, policy);
            get!(event.o_user().map(|user| user.who()) => identifier);
        }
        AnyEvent::SamlMinimal(event) => get!(event.users() => r#type, who, requestor, policy),
        AnyEvent::SamlComprehensive(event) => saml_getters(event),
        AnyEvent::IuaGetAccessToken(event) => {
            get!([event.client()] => r#type, who, network);
            get!([event.auth_server()] => r#type, who, network);
            get!([event.token_request()] => role, query);
        }
        AnyEvent::AuthzConsent(event) => {
            get!([event] => r#type, outcome, client, user, userorg, authorizer, patient);
            get!(event.token().map(|token| token.what().identifier()) => value);
        }
        AnyEvent::PrivacyDisclosureSource(event) => {
            get!([event] => disclosure, outcome, source_agent, recipient, patient);
        }
        AnyEvent::PrivacyDisclosureRecipient(event) => {
            get!([event] => disclosure, outcome, source_agent, recipient, patient);
        }
        AnyEvent::HiraAuditEvent(event) => hira_getters(event),
        AnyEvent::UzCoreAuditEvent(event) => uz_core_getters(event),
        AnyEvent::ZorgviewerAuditEvent(event) => zorgviewer_getters(event),
        AnyEvent::ZorgviewerAuditEventV1_24(event) => {
            get!([event] => r#type, recorded);
            get!([event.source()] => identifier);
            get!(event.agents() => requestor);
        }
        other => panic!("no getters are listed for {}", other.profile_url()),
    }
}

fn saml_getters(event: &balp::SamlComprehensive) {
    for user in event.users() {
        get!([user] => r#type, requestor, policy);
        get!(user.who().identifier() => value);
        get!(user.subject_ids() => r#type, value);
        get!(user.npis() => r#type, value);
        get!(user.provider_ids() => r#type, value);
        get!(user.assurance_levels() => codings);
    }
    get!(event.userorgs().filter_map(|it| it.who()) => display);
    get!(event.home_community_ids().filter_map(|it| it.who()) => identifier);
    get!(event.consents().filter_map(|it| it.acp()) => r#type, value);
}

fn hira_getters(event: &hira::HiraAuditEvent) {
    get!([event] => r#type, action, recorded, outcome, outcome_desc);
    get!([event.source().observer()] => display);
    get!(event.agents() => confidence_level);
    get!(event.slf() => role, requestor);
    get!(event.system() => role, requestor);
    get!([event.accessed_resource()] => r#type);
    get!(event.data_subjects() => role);
}

fn uz_core_getters(event: &uz_core::UzCoreAuditEvent) {
    get!([event] => code, recorded, source, is_break_glass);
    get!(event.outcome() => code);
    get!(event.agents() => who);
    get!(event.categories().iter().filter_map(|it| it.dhp_category()) => system, code);
    get!(event.entities().iter().flat_map(|it| it.agents()) => who);
}

fn zorgviewer_getters(event: &zorgviewer::ZorgviewerAuditEvent) {
    get!([event] => r#type, recorded);
    get!([event.source()] => identifier);
    get!(event.agents() => requestor);
    get!(event.entities().iter().flat_map(|it| it.details()) => r#type, value);
}
