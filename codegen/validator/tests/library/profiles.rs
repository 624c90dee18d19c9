//! Which release and which profiles a resource is checked against.

use fhir_profilegen_validator::{Release, Validator};
use serde_json::json;

use crate::fixture::*;

#[test]
fn a_profile_in_a_folder_is_applied_by_clones_on_other_threads() {
    fn is_shareable(_: &(impl Clone + Send + Sync + 'static)) {}

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("a.json"),
        requiring("active").to_string(),
    )
    .unwrap();
    let builder = r4().definitions(&folder).profile("WardPatient");
    let validator = builder.build().unwrap();
    is_shareable(&validator);

    let (clone, bytes) = (validator.clone(), BARE.as_bytes().to_vec());
    let report = std::thread::spawn(move || clone.validate(&bytes));
    assert_eq!(issues(&report.join().unwrap()), ["error[required] Patient"]);
    assert_eq!(validator.validate(ACTIVE).checked_against(), [URL]);
}

#[test]
fn a_profiles_type_counts_and_not_the_kind_that_it_states() {
    for kind in ["resource", "complex-type", "primitive-type", "logical"] {
        let mut profile = requiring("active");
        profile["kind"] = kind.into();
        let validator = with(&profile).profile(URL).build().unwrap();
        assert!(validator.validate(ACTIVE).is_valid(), "{kind}");
        assert!(!validator.validate(BARE).is_valid(), "{kind}");

        let of_datatype = profile.to_string().replace("Patient", "Address");
        let builder = r4().definitions_from_bytes("a.json", of_datatype.replace("active", "city"));
        let error = builder.profile(URL).build().unwrap_err();
        assert!(
            error.cause().ends_with("Address, which is no resource"),
            "{error}"
        );
    }
}

#[test]
fn the_release_comes_from_a_claim_then_the_builder_then_the_definitions() {
    let claiming = json!({"resourceType": "AuditEvent", "meta": {"profile": [
        "https://profiles.ihe.net/ITI/BALP/StructureDefinition/IHE.BasicAudit.Read",
    ]}});
    let r5 = Validator::builder().release(Release::R5).build().unwrap();
    assert_eq!(r5.validate(claiming.to_string()).release(), Release::R4);
    assert_eq!(r5.validate(BARE).release(), Release::R5);
    assert_eq!(r5.validate("{").release(), Release::R5);

    let mut profile = requiring("active");
    profile["fhirVersion"] = "3.0.2".into();
    let stu3 = with(&profile).build().unwrap();
    assert_eq!(stu3.validate(BARE).release(), Release::Stu3);

    let untold = Validator::builder().build().unwrap().validate(BARE);
    assert_eq!(issues(&untold), ["error[unknown-resource] Patient"]);
}

#[test]
fn a_bundles_entries_get_the_profiles_of_their_type() {
    let validator = with(&requiring("active")).profile(URL).build().unwrap();
    let entry = json!({"fullUrl": "urn:oid:1.2.36.146", "resource": {"resourceType": "Patient"}});
    let bundle = json!({"resourceType": "Bundle", "type": "collection", "entry": [entry]});
    assert_eq!(
        issues(&validator.validate(bundle.to_string())),
        ["error[required] Bundle.entry[0].resource"]
    );
}

#[test]
fn a_claimed_profile_that_is_broken_fails_the_resource() {
    let validator = with(&requiring("absent")).build().unwrap();
    let claiming = json!({"resourceType": "Patient", "meta": {"profile": [URL]}});
    let report = validator.validate(claiming.to_string());
    let error = report.errors().next().unwrap();
    assert!(error.message().contains("ward.json"), "{error}");
}

#[test]
fn an_error_names_the_place_and_brings_the_warnings() {
    let error = with(&requiring("absent")).profile(URL).build().unwrap_err();
    assert_eq!(error.file(), Some("ward.json".as_ref()));
    assert_eq!(error.element(), Some("Patient.absent"));

    let error = with(&json!({})).profile(URL).build().unwrap_err();
    assert!(error.cause().starts_with("no profile with"), "{error}");
    assert_eq!(error.warnings()[0].file(), Some("ward.json".as_ref()));
}
