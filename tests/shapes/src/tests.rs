use fhir_profilegen_types::{IssueCode, Profile};
use serde_json::{Value, json};

const DEFINED: &str = "https://example.org/fhir/StructureDefinition";

fn json_of(resource: &impl Profile) -> Value {
    serde_json::from_str(&resource.to_json()).unwrap()
}

fn read<P: Profile>(json: &Value) -> P {
    P::from_json(json.to_string().as_bytes()).unwrap()
}

fn inpatient() -> crate::Inpatient {
    use crate::inpatient::*;
    Inpatient::builder()
        .ward(Reference::location("w7"))
        .mrn(Identifier::builder().value("123"))
        .name(Name::builder().family("Ngata"))
        .build()
        .unwrap()
}

fn pressure() -> crate::Pressure {
    use crate::pressure::*;
    Pressure::builder()
        .status(ObservationStatus::Final)
        .subject(Reference::patient("1"))
        .effective("2025-03".parse::<DateTime>().unwrap())
        .systolic(Systolic::builder().value(Quantity::builder().value(120)))
        .diastolic(Diastolic::builder().value(Quantity::builder().value(80.5)))
        .build()
        .unwrap()
}

#[test]
fn fixed_values_urls_and_partial_patterns_are_filled_in() {
    let expected = json!({
        "resourceType": "Patient",
        "meta": {"profile": [format!("{DEFINED}/inpatient")]},
        "extension": [{"url": format!("{DEFINED}/ward"), "valueReference": {"reference": "Location/w7"}}],
        "identifier": [{"system": "https://example.org/fhir/mrn", "value": "123"}],
        "active": true,
        "name": [{"family": "Ngata"}],
    });
    assert_eq!(json_of(&inpatient()), expected);
    let read: crate::Inpatient = read(&expected);
    assert_eq!(read.ward().reference().unwrap(), "Location/w7");
    assert_eq!(read.mrn().value().unwrap(), "123");
    assert_eq!(read.name().family(), "Ngata");
    assert_eq!(read.unfilled_must_support(), ["Patient.birthDate"]);
}

#[test]
fn an_optional_fixed_value_can_be_left_out() {
    let patient = inpatient().into_builder().without_active().build().unwrap();
    assert_eq!(json_of(&patient).get("active"), None);
}

#[test]
fn a_setter_replaces_the_only_item_of_a_slice() {
    use crate::inpatient::*;
    let builder = inpatient()
        .into_builder()
        .mrn(Identifier::builder().value("456"));
    let patient = builder.build().unwrap();
    assert_eq!(patient.identifiers().len(), 1);
    assert_eq!(patient.mrn().value().unwrap(), "456");
}

#[test]
fn extensions_may_be_choices_recursive_or_undefined() {
    use crate::inpatient::*;
    let subteam = Extension::builder()
        .url(format!("{DEFINED}/team"))
        .extension(Extension::builder().url("name").value_string("Nights"));
    let patient = (inpatient().into_builder())
        .flag(FlagValue::Boolean(true.into()))
        .team(Team::builder().name("Cardiology").subteam(subteam))
        .elsewhere(Elsewhere::builder().value_string("kept"))
        .build()
        .unwrap();
    let patient: Inpatient = read(&json_of(&patient));
    assert_eq!(
        patient.flags().collect::<Vec<_>>(),
        [&FlagValue::Boolean(true.into())]
    );
    assert_eq!(patient.team().unwrap().name(), "Cardiology");
    assert_eq!(patient.team().unwrap().subteams().count(), 1);
    assert_eq!(
        patient.elsewhere().unwrap().url().as_str(),
        format!("{DEFINED}/not-supplied")
    );
    assert_ne!(patient.report().not_checked().count(), 0);
}

#[test]
fn a_datatypes_profile_is_a_type_whose_other_rules_build_checks() {
    use crate::inpatient::*;
    let with = |number| {
        inpatient()
            .into_builder()
            .staff(StaffNumber::builder().value(number))
            .build()
    };
    assert_eq!(
        with("A1").unwrap().staff().unwrap().system(),
        "https://example.org/fhir/staff"
    );
    let report = with("123456789").unwrap_err();
    assert_eq!(report.errors().next().unwrap().code(), IssueCode::Length);
}

#[test]
fn required_slices_that_are_spelled_out_fill_themselves_in() {
    let json = json_of(&pressure());
    assert_eq!(json["category"].as_array().unwrap().len(), 1);
    assert_eq!(json["category"][0]["coding"][0]["code"], "vital-signs");
    assert_eq!(
        json["code"],
        json!({"coding": [{"system": "http://loinc.org", "code": "85354-9"}]})
    );
    let quantity = json!({"value": 80.5, "system": "http://unitsofmeasure.org", "code": "mm[Hg]"});
    assert_eq!(json["component"][1]["valueQuantity"], quantity);
    assert_eq!(json["effectiveDateTime"], "2025-03");
}

#[test]
fn an_optional_slice_waits_to_be_asked_for() {
    assert!(pressure().exam().is_none());
    let with_exam = pressure().into_builder().with_exam().build().unwrap();
    assert_eq!(
        with_exam.exam().unwrap().codings()[0].code().unwrap(),
        "exam"
    );
}

#[test]
fn closed_slicing_has_no_other_variant() {
    use crate::pressure::Component;
    let value = |component: &Component| match component {
        Component::Systolic(it) => it.value().value().unwrap().to_string(),
        Component::Diastolic(it) => it.value().value().unwrap().to_string(),
    };
    assert_eq!(
        pressure()
            .components()
            .iter()
            .map(value)
            .collect::<Vec<_>>(),
        ["120", "80.5"]
    );
}

#[test]
fn a_number_that_json_cannot_spell_is_reported_in_place() {
    use crate::pressure::*;
    let systolic = Systolic::builder().value(Quantity::builder().value(f64::NAN));
    let report = pressure()
        .into_builder()
        .systolic(systolic)
        .build()
        .unwrap_err();
    let path = report.errors().next().unwrap().path();
    assert!(
        path.starts_with("Observation.component[0].value"),
        "{report}"
    );
}

#[test]
fn primitives_are_sliced_and_counts_are_checked() {
    use crate::signed_off::*;
    let author = || {
        Author::builder().who(
            AuthorWho::builder()
                .display("A")
                .reference(Reference::device("d")),
        )
    };
    let with = |authors| {
        SignedOff::builder()
            .target(Reference::patient("1"))
            .recorded(Instant::now())
            .policy("urn:other")
            .authors(std::iter::repeat_with(author).take(authors))
            .build()
    };
    let two = with(2).unwrap();
    assert!(matches!(
        two.policies(),
        [Policy::Local(_), Policy::Other(_)]
    ));
    assert_eq!(two.authors().count(), 2);
    for (authors, code) in [(0, IssueCode::SliceRequired), (3, IssueCode::SliceTooMany)] {
        assert!(
            with(authors)
                .unwrap_err()
                .errors()
                .any(|issue| issue.code() == code)
        );
    }
}

#[test]
fn an_item_that_is_not_in_the_slice_it_was_built_as_is_an_error() {
    use crate::inpatient::*;
    let stray = PatientIdentifier::Staff(StaffNumber::builder().value("1").build());
    assert!(inpatient().into_builder().identifier(stray).build().is_ok());
    let stray = PatientIdentifier::Mrn(Identifier::new("urn:elsewhere", "1"));
    let report = inpatient()
        .into_builder()
        .identifier(stray)
        .build()
        .unwrap_err();
    let issue = report.errors().next().unwrap();
    assert_eq!(
        (issue.code(), issue.path()),
        (IssueCode::SliceUnmatched, "Patient.identifier[1]")
    );
}

#[test]
fn a_recursive_element_nests() {
    use crate::opt_out::*;
    let json = json!({
        "resourceType": "Consent", "status": "active", "scope": {"text": "s"}, "category": [{"text": "c"}],
        "policyRule": {"text": "p"},
        "provision": {"type": "deny", "provision": [{"provision": [{"type": "deny"}]}]},
    });
    let consent: OptOut = read(&json);
    let innermost = &consent.provision().provisions()[0].provisions()[0];
    assert_eq!(innermost.r#type().unwrap(), &ConsentProvisionType::Deny);
    assert_eq!(json_of(&consent.into_builder().build().unwrap()), json);
}

#[test]
fn a_bundles_entries_take_and_give_other_profiles() {
    use crate::admission::*;
    let bundle = Admission::builder()
        .patient(
            Patient::builder()
                .full_url("urn:uuid:6f1c0a52-93d4-4b7e-8c15-2e9a7d40b3c8")
                .resource(inpatient()),
        )
        .reading(
            Reading::builder()
                .full_url("urn:uuid:7f1c0a52-93d4-4b7e-8c15-2e9a7d40b3c8")
                .resource(pressure()),
        )
        .build()
        .unwrap();
    let mut json = json_of(&bundle);
    let bundle: Admission = read(&json);
    assert_eq!(
        bundle
            .patient()
            .resource()
            .parse::<crate::Inpatient>()
            .unwrap(),
        inpatient()
    );
    json["entry"][0]["resource"]["active"] = false.into();
    assert!(!Admission::validate_json(json.to_string().as_bytes()).is_valid());
}

#[test]
fn a_slice_that_cannot_be_told_promises_nothing() {
    use crate::worklist::*;
    let list = Worklist::builder()
        .status(ListStatus::Current)
        .mode(ListMode::Working)
        .patient(Patient::builder().item(Reference::from_url("urn:oid:2.999.1")))
        .build()
        .unwrap();
    assert_eq!((list.patient(), list.entries().len()), (None, 1));
    assert_ne!(list.report().not_checked().count(), 0);
}

#[test]
fn awkward_names_and_text_become_usable_code() {
    use crate::grosse_self::*;
    let basic = GrosseSelf::builder()
        .code(ResultCode::SelfCode)
        .self_(SelfIdentifier::builder())
        .r#type(Type::builder())
        .v2nd(V2nd::builder())
        .build_identifier(Build::builder())
        .author(Author::builder())
        .build()
        .unwrap();
    assert_eq!(basic.identifiers().len(), 4);
    assert_eq!(
        basic.author().unwrap().display().unwrap(),
        "say \"#hi\" \u{202e}{0}"
    );
    assert_eq!(ResultCode::SelfCode.code(), "self");
}

#[test]
fn renames_and_included_definitions_apply() {
    use crate::renamed::*;
    let mut json = json_of(&inpatient());
    assert_eq!(read::<Guest>(&json).record_number().value().unwrap(), "123");

    json["managingOrganization"] = json!({"reference": "#o"});
    json["contained"] =
        json!([{"resourceType": "Organization", "id": "o", "name": "N", "colour": "red"}]);
    let bytes = json.to_string().into_bytes();
    assert_eq!(
        Guest::validate_json(&bytes).errors().next().unwrap().code(),
        IssueCode::UnknownElement
    );
    let without_tables = crate::Inpatient::from_json(&bytes).unwrap();
    assert!(
        without_tables
            .report()
            .not_checked()
            .any(|it| it.path() == "Patient.contained[0]")
    );
    assert_eq!(json_of(&without_tables), json);
}

fn screening() -> crate::Screening {
    use crate::screening::*;
    Screening::builder()
        .status(ObservationStatus::Final)
        .identifier(StaffNumber::builder().value("A1"))
        .category(CodeableConcept::from_text("other"))
        .local(Coding::builder().code("mood"))
        .with_interpretation()
        .build()
        .unwrap()
}

#[test]
fn ordered_slices_take_their_places_whatever_the_order_of_calls() {
    use crate::screening::Category;
    let screening = screening();
    let categories = screening.categories();
    assert!(matches!(
        categories,
        [Category::Local(_), Category::Survey(_), Category::Other(_)]
    ));
}

#[test]
fn a_pattern_is_filled_in_beside_rules_on_its_items() {
    let json = json_of(&screening());
    assert_eq!(
        json["code"],
        json!({"coding": [{"system": "http://loinc.org", "code": "44249-1"}]})
    );
    assert_eq!(
        json["identifier"],
        json!([{"system": "https://example.org/fhir/staff", "value": "A1"}])
    );
    assert_eq!(
        json["interpretation"],
        json!([{"text": "twice"}, {"text": "twice"}])
    );
}

#[test]
fn an_inherited_slice_brings_its_parent_profile_to_another() {
    use crate::derived::countersigned::{Author, AuthorWho};
    use crate::signed_off::{self, Instant, Reference, SignedOff};
    let own = signed_off::Author::builder().who(signed_off::AuthorWho::builder().display("A"));
    let provenance = SignedOff::builder()
        .target(Reference::patient("1"))
        .recorded(Instant::now())
        .author(own)
        .also(Author::builder().who(AuthorWho::builder().display("B")))
        .build()
        .unwrap();
    assert_eq!(provenance.authors().count(), 2);
    assert_eq!(
        json_of(&provenance)["meta"]["profile"],
        json!([SignedOff::URL])
    );
}

#[test]
fn generated_tables_hold_rules_from_extensions_and_pinned_versions() {
    let errors = |key: &str, value: Value| {
        let specimen = json!({"resourceType": "Specimen", key: value}).to_string();
        let report = crate::Sample::validate_json(specimen.as_bytes());
        Vec::from_iter(report.errors().map(|it| it.code()))
    };
    let tube = |code| json!({"coding": [{"system": "https://example.org/fhir/CodeSystem/tubes", "code": code}]});
    assert_eq!(errors("type", tube("grey")), []);
    assert_eq!(errors("type", tube("gold")), [IssueCode::Binding]);
    assert_eq!(errors("receivedTime", json!("2990")), [IssueCode::Range]);
    let amount =
        |value, code| json!({"value": value, "system": "http://unitsofmeasure.org", "code": code});
    assert_eq!(
        errors(
            "collection",
            json!({"quantity": amount(1.5, "mL"), "duration": amount(1.0, "s")})
        ),
        []
    );
    for collection in [
        json!({"quantity": amount(1.25, "mL")}),
        json!({"quantity": amount(1.5, "L")}),
        json!({"duration": amount(1.0, "ms")}),
    ] {
        assert_eq!(errors("collection", collection), [IssueCode::Restriction]);
    }
}

/// The setters here take core's datatypes, as they did before those definitions were built in.
#[test]
fn definitions_that_are_only_for_validation_are_checked_and_shape_no_type() {
    use crate::traveller::*;
    let errors = |currency: &str, pronouns: Pronouns| {
        let tag = Coding::builder().system("urn:iso:std:iso:4217");
        let traveller = Traveller::builder()
            .meta(Meta::builder().tag(tag.code(currency)))
            .pronouns(pronouns);
        let report = traveller.build().err();
        Vec::from_iter(report.iter().flat_map(|it| it.errors()).map(|it| it.code()))
    };
    let they = || CodeableConcept::builder().text("they");
    let part = fhir_profilegen_types::r4::Extension::builder().url("value");
    let sound: Pronouns = Pronouns::builder()
        .extension(part.value_codeable_concept(they()))
        .into();
    let without_part = Pronouns::builder().value_codeable_concept(they());

    assert_eq!(errors("NZD", sound.clone()), []);
    assert!(errors("NZ$", sound).contains(&IssueCode::Binding));
    assert!(errors("NZD", without_part.into()).contains(&IssueCode::SliceRequired));
}
