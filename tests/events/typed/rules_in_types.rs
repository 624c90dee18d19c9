//! How each kind of rule on an element looks in Rust. `slices` has those on slicing, and
//! `compile_fail` what must not compile.

use fhir_audit_events::types::CodeEnum;
use fhir_audit_events::{IssueCode, balp, hira, uz_core, zorgviewer};
use fhir_audit_events_tests::built;
use serde_json::json;

use crate::{assert_breaks, json_of, read};

#[test]
fn a_required_member_has_a_getter_without_option() {
    use balp::patient_read::*;

    let event = built::patient_read().unwrap();
    let (recorded, client): (&Primitive<Instant>, &Client) = (event.recorded(), event.client());
    assert_eq!(recorded, "2025-06-15T15:06:40Z");
    assert_eq!(client.who().reference().unwrap(), "Device/portal");
}

#[test]
fn a_setter_for_many_takes_an_iterator_and_build_checks_the_count() {
    use balp::oauth_opaque::*;

    let with_users = |count: usize| {
        let users = (0..count).map(|index| OUser::builder().policy(format!("token-{index}")));
        OAuthOpaque::builder()
            .r#type(AuditEventId::Query)
            .recorded(Instant::now())
            .source(Source::builder().observer(Reference::device("server")))
            .agent(OtherAgent::builder().requestor(false))
            .o_users(users)
            .build()
    };
    assert_eq!(with_users(3).unwrap().o_users().count(), 3);
    assert_breaks(
        with_users(0),
        IssueCode::SliceRequired,
        "AuditEvent.agent:oUser",
    );
}

#[test]
fn a_forbidden_element_is_refused_in_json() {
    let mut json = json_of(&built::hira().unwrap());
    json["agent"][0]["name"] = json!("Aroha");
    let event = read::<hira::HiraAuditEvent>(&json);
    assert_breaks(event, IssueCode::TooMany, "AuditEvent.agent:slf.name");
}

#[test]
fn patterns_and_the_claim_are_filled_in() {
    let json = json_of(&built::create().unwrap());
    assert_eq!(json["type"]["code"], "rest");
    assert_eq!(json["subtype"][0]["code"], "create");
    assert_eq!(json["action"], "C");
    assert_eq!(json["outcome"], "0");
    assert_eq!(json["agent"][0]["type"]["coding"][0]["code"], "110153");
}

#[test]
fn an_optional_fixed_value_is_filled_in_and_may_be_left_out() {
    use zorgviewer::*;

    let agent = Agent::builder().requestor(true);
    let filled = agent.clone().build();
    assert_eq!(
        filled.policies()[0].as_str(),
        "https://rivo-noord.nl/zorgviewer/toestemming"
    );
    let event = built::zorgviewer().unwrap().into_builder();
    let event = event.agent(agent.without_policy()).build().unwrap();
    assert_eq!(event.agents()[1].policies().len(), 0);
}

#[test]
fn a_pattern_takes_more_codings_and_a_text() {
    use hira::*;

    let role = CodeableConcept::builder()
        .coding(Coding::new("https://clinic.test/roles", "portal"))
        .text("Patient portal");
    let system = System::builder().requestor(false).role(role);
    let event = built::hira()
        .unwrap()
        .into_builder()
        .system(system)
        .build()
        .unwrap();
    let role = event.system().unwrap().role();
    let codes: Vec<_> = role
        .codings()
        .iter()
        .map(|it| it.code().unwrap().as_str())
        .collect();
    assert_eq!(codes, ["dataprocessor", "portal"]);
    assert_eq!(role.text().unwrap(), "Patient portal");
}

#[test]
fn a_value_that_contradicts_a_pattern_is_refused() {
    use hira::*;

    let event = built::hira()
        .unwrap()
        .into_builder()
        .r#type(AuditEventId::Query);
    assert_breaks(event.build(), IssueCode::Pattern, "AuditEvent.type");
}

#[test]
fn a_fixed_system_takes_its_code_from_the_caller() {
    let json = json_of(&built::uz_core().unwrap());
    let coding =
        json!({"system": "http://dicom.nema.org/resources/ontology/DCM", "code": "110110"});
    assert_eq!(json["category"], json!([{"coding": [coding]}]));
}

#[test]
fn a_required_binding_is_an_enum_named_after_its_displays() {
    use hira::AuditEventOutcome;

    let outcome = AuditEventOutcome::SeriousFailure;
    assert_eq!(outcome.system(), "http://hl7.org/fhir/audit-event-outcome");
    assert_eq!(
        (outcome.code(), outcome.display()),
        ("8", "Serious failure")
    );
    assert_eq!("8".parse(), Ok(outcome));
    assert!("9".parse::<AuditEventOutcome>().is_err());
    assert_eq!(AuditEventOutcome::all().count(), 4);
    assert_eq!(
        built::hira().unwrap().outcome().get(),
        Some(AuditEventOutcome::Success)
    );
}

#[test]
fn a_bound_concept_keeps_what_it_has_besides_its_code() {
    use uz_core::*;

    let concept = CodeableConcept::builder().coding(Coding::new("https://dhp.test/events", "in"));
    assert!(Coded::<AuditEventSubType, CodeableConcept>::new(concept.clone()).is_err());
    let code = Coded::new(concept.coding(AuditEventSubType::Login)).unwrap();
    let event = built::uz_core()
        .unwrap()
        .into_builder()
        .code(code)
        .build()
        .unwrap();
    assert_eq!(event.code().get(), Some(AuditEventSubType::Login));
    assert_eq!(event.code().codings().len(), 2);
}

#[test]
fn an_extensible_binding_takes_any_code_and_has_the_listed_ones_at_hand() {
    use hira::*;

    let event = (built::hira().unwrap().into_builder())
        .purpose_of_event(NzPurposeOfUse::CareManagement)
        .purpose_of_event(Coding::new("https://clinic.test/purposes", "recall"));
    let event = event.build().unwrap();
    let found: Vec<_> = event
        .purposes_of_event()
        .iter()
        .map(CodeableConcept::find)
        .collect();
    assert_eq!(found, [Some(NzPurposeOfUse::CareManagement), None]);
}

#[test]
fn a_choice_is_an_enum_of_its_types() {
    use uz_core::*;

    let event = built::uz_core().unwrap();
    assert!(matches!(event.occurred(), Some(Occurred::DateTime(_))));
    assert!(event.occurred_date_time().is_some());
    let period = Period::builder().start(Instant::now());
    let event = event
        .into_builder()
        .occurred_period(period)
        .build()
        .unwrap();
    assert!(matches!(event.occurred(), Some(Occurred::Period(_))));
    assert_eq!(event.occurred_date_time(), None);
    assert_eq!(json_of(&event).get("occurredDateTime"), None);
}

#[test]
fn a_choice_with_one_type_left_is_that_type() {
    use balp::saml_comprehensive::*;

    let event = built::saml_comprehensive().unwrap();
    let policy: &Primitive<Text> = event.consents().next().unwrap().acp().unwrap().value();
    assert_eq!(policy, "urn:oid:2.999.2");
    let detail = &json_of(&event)["entity"][0]["detail"][0];
    assert_eq!(detail["valueString"], "urn:oid:2.999.2");
}

#[test]
fn a_reference_takes_its_targets_an_identifier_or_a_display() {
    use balp::patient_read::*;

    let with = |patient: PatientBuilder<_>| {
        let event = built::patient_read().unwrap().into_builder();
        event.patient(patient).build()
    };
    let absolute = Reference::patient("ada").on_server("https://hospital.test/fhir/");
    let event = with(Patient::builder().what(absolute.with_display("Ada"))).unwrap();
    let url = event.patient().what().reference().unwrap();
    assert_eq!(url, "https://hospital.test/fhir/Patient/ada");
    with(Patient::builder().what(Reference::from_identifier("urn:oid:2.999.1", "7"))).unwrap();
    with(Patient::builder().what(Reference::from_display("Ada"))).unwrap();

    let unproven = with(Patient::builder().what(Reference::from_url("Device/portal")));
    assert_breaks(
        unproven,
        IssueCode::ReferenceTarget,
        "AuditEvent.entity:patient.what",
    );
}

#[test]
fn a_simple_extension_is_a_field_whose_url_is_filled_in() {
    let event = built::saml_minimal().unwrap();
    let other_id = event.users().next().unwrap().other_ids().next().unwrap();
    assert_eq!(other_id.value().unwrap(), "badge-17");
    let url = "https://profiles.ihe.net/ITI/BALP/StructureDefinition/ihe-otherId";
    assert_eq!(json_of(&event)["agent"][0]["extension"][1]["url"], url);
}

#[test]
fn a_complex_extension_has_a_field_for_each_part() {
    let event = built::hira().unwrap();
    let details = event.slf().unwrap().additional_agent_details().unwrap();
    assert_eq!(details.mha_confidence_level().unwrap(), "3N");
    assert_eq!(
        json_of(&event)["agent"][0]["extension"][0]["extension"],
        json!([{"url": "mha-confidence-level", "valueString": "3N"}])
    );
}

#[test]
fn an_array_narrowed_to_one_is_one_value_in_rust_and_an_array_in_json() {
    use balp::oauth_opaque::*;

    let user = OUser::builder().policy("first").policy("second").build();
    assert_eq!(user.policy(), "second");
    let event = built::oauth_opaque().unwrap().into_builder().o_user(user);
    assert_eq!(
        json_of(&event.build().unwrap())["agent"][1]["policy"],
        json!(["second"])
    );
}

#[test]
fn must_support_elements_are_listed_when_their_parent_is_there() {
    use zorgviewer::*;

    let event = built::zorgviewer().unwrap();
    assert_eq!(event.unfilled_must_support(), [""; 0]);
    let event = event.into_builder().without_action().without_entity();
    let event = event.agent(Agent::builder().name("Portal").requestor(false));
    let expected = ["action", "agent.role", "agent.userId", "entity"];
    let unfilled = event.build().unwrap().unfilled_must_support();
    assert_eq!(unfilled, expected.map(|path| format!("AuditEvent.{path}")));
}

#[test]
fn must_support_inside_a_slice_is_listed_by_the_slice() {
    use fhir_audit_events::Profile;

    let unfilled = built::oauth_opaque().unwrap().unfilled_must_support();
    assert_eq!(unfilled, ["AuditEvent.agent:oUser.purposeOfUse"]);
}

#[test]
fn an_invariant_is_checked_in_building_and_in_reading() {
    use balp::authz_consent::*;

    let event = built::authz_consent().unwrap();
    let mut json = json_of(&event);
    json["source"]["observer"]["reference"] = json!("Device/elsewhere");
    let elsewhere = Source::builder().observer(Reference::device("elsewhere"));
    for result in [event.into_builder().source(elsewhere).build(), read(&json)] {
        let report = result.unwrap_err();
        let errors: Vec<_> = report
            .errors()
            .map(|it| (it.invariant(), it.path()))
            .collect();
        assert_eq!(errors, [(Some("val-audit-source"), "AuditEvent.agent[3]")]);
    }
}

#[test]
fn a_derived_profile_takes_its_parents_parts() {
    let plain = built::read().unwrap();
    let client = plain.client().clone().into_builder().name("Portal").build();
    let derived = built::patient_read().unwrap().into_builder();
    let derived = derived
        .client(&client)
        .source(plain.source())
        .build()
        .unwrap();
    assert_eq!(*derived.client(), client);
}

#[test]
fn a_malformed_id_fails_the_build() {
    use balp::patient_read::*;

    let about = |id: &str| {
        let event = built::patient_read().unwrap().into_builder();
        (event.patient(Patient::builder().what(Reference::patient(id)))).build()
    };
    let event = about("a-1.B").unwrap();
    assert_eq!(event.patient().what().reference().unwrap(), "Patient/a-1.B");
    for id in [
        "",
        "..",
        "a b",
        "Patient/1",
        "1/_history/2",
        &"a".repeat(65),
    ] {
        let report = about(id).unwrap_err().to_string();
        assert!(report.contains("use `Reference::from_url`"), "{report}");
    }
}

#[test]
fn a_getter_compares_with_a_code() {
    let event = built::hira().unwrap();
    assert!(event.action() == event.action().get().unwrap());
    assert!(event.action() != hira::AuditEventAction::Delete);
}

#[test]
fn events_builders_and_errors_cross_threads() {
    fn is_shared<T: Send + Sync + 'static>() {}
    is_shared::<fhir_audit_events::AnyEvent>();
    is_shared::<fhir_audit_events::AnyEventError>();
    is_shared::<balp::PatientReadBuilder>();
}
