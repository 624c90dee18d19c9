//! Which definition a canonical, a name or an id means, and for which release.

use super::*;

const BALP_READ: &str = "https://profiles.ihe.net/ITI/BALP/StructureDefinition/IHE.BasicAudit.Read";

#[test]
fn a_canonical_names_its_exact_version_or_the_latest_that_it_takes_in() {
    let library =
        load(&["1.6.4", "1.10.0", "1.6.10", "2", "2.1"].map(|it| profile(json!({"version": it}))))
            .unwrap();
    for (wanted, expected) in [
        ("", Some("2.1")),
        ("|1.6.4", Some("1.6.4")),
        ("|1.6", Some("1.6.10")),
        ("|1", Some("1.10.0")),
        ("|2", Some("2")),
        ("|1.7", None),
    ] {
        let found = library.structure(R4, &format!("{URL}{wanted}")).unwrap();
        assert_eq!(
            found.as_ref().and_then(|it| it.version.as_deref()),
            expected,
            "{wanted}"
        );
    }
    assert_mentions(
        library.how_to_supply(R4, &format!("{URL}|1.7")),
        &["2.1, 2, 1.10.0"],
    );
    assert!(library.structure(R5, URL).unwrap().is_none());
}

#[test]
fn the_users_definition_wins_over_a_built_in_one_unless_its_version_is_named() {
    let library = load(&[profile(json!({"url": BALP_READ, "version": "0.1"}))]).unwrap();
    let is_built_in = |canonical: &str| {
        library
            .structure(R4, canonical)
            .unwrap()
            .unwrap()
            .origin
            .is_built_in
    };
    assert!(!is_built_in(BALP_READ));
    assert!(is_built_in(&format!("{BALP_READ}|1.1.3")));
}

#[test]
fn of_two_files_for_one_version_the_later_wins_with_a_warning() {
    let library = load(&[
        profile(json!({})),
        profile(json!({})),
        profile(json!({"name": "Later"})),
    ])
    .unwrap();
    assert_eq!(library.structure(R4, URL).unwrap().unwrap().name, "Later");
    assert_eq!(library.warnings().len(), 1);
    assert_mentions(&library.warnings()[0], &["2.json", "1.json"]);
}

#[test]
fn each_version_of_a_package_refers_to_itself() {
    let package = |version: &str| {
        let files = [
            (
                "package/package.json",
                json!({"name": "a", "version": version}),
            ),
            ("package/p.json", profile(json!({}))),
            (
                "package/q.json",
                profile(json!({"url": "urn:q", "baseDefinition": URL})),
            ),
        ];
        in_memory(version, archive(&files))
    };
    let library = Library::load(&[package("1.0.0"), package("2.0.0")], None).unwrap();
    let old = library.structure(R4, "urn:q|1").unwrap().unwrap();
    assert_eq!(
        library.structure_for(&old, URL).unwrap().unwrap().version,
        old.version
    );
}

#[test]
fn a_version_of_core_takes_in_its_technical_correction() {
    let library = Library::built_in();
    let gender = |version| {
        library
            .value_set(
                R4,
                &format!("http://hl7.org/fhir/ValueSet/administrative-gender|{version}"),
            )
            .unwrap()
    };
    assert!(gender("4.0.0").is_some());
    assert!(gender("3.0.2").is_none());
}

#[test]
fn a_release_that_is_not_stated_is_told_from_what_there_is() {
    let stu3_type = json!({"element": [{"path": "Patient.link.other", "type": [{"code": "Reference", "targetProfile": "urn:x"}]}]});
    let r5 = profile(json!({"url": "urn:r5", "fhirVersion": "5.0.0"}));
    let r4 = profile(json!({"url": "urn:r4"}));
    let cases: [(Value, Vec<Value>, Release); 4] = [
        (json!({"baseDefinition": BALP_READ}), vec![], R4),
        (
            json!({"baseDefinition": "urn:r5"}),
            vec![r5.clone(), r4],
            R5,
        ),
        (json!({"differential": stu3_type}), vec![], Stu3),
        (json!({}), vec![r5], R5),
    ];
    for (mut changes, mut files, expected) in cases {
        changes["fhirVersion"] = Value::Null;
        files.insert(0, profile(changes));
        assert_eq!(load(&files).unwrap().releases_of(URL), [expected]);
    }
}

#[test]
fn an_unknown_or_unsupported_release_is_refused_unless_one_is_named() {
    for (stated, expected) in [
        (Value::Null, "--fhir"),
        (json!("4.3.0"), "R4B"),
        (json!("ñ"), "not supported"),
    ] {
        let profile = profile(json!({"fhirVersion": stated}));
        assert_mentions(
            load(std::slice::from_ref(&profile)).err().unwrap(),
            &["0.json", expected],
        );
        let named = Library::load(&[in_memory("p.json", profile.to_string())], Some(R5)).unwrap();
        assert_eq!(named.releases_of(URL), [R5]);
    }
}

#[test]
fn a_profile_is_found_by_url_name_or_id() {
    let twin = |url: &str| profile(json!({"url": url, "id": url, "name": "Twin"}));
    let library = load(&[
        profile(json!({"version": "1.2"})),
        twin("urn:a"),
        twin("urn:b"),
    ])
    .unwrap();
    let find = |query| library.find_profile(query, None).map(|it| it.url.clone());
    for query in [URL, "p", "P", "P|1"] {
        assert_eq!(find(query).unwrap(), URL);
    }
    assert_eq!(find("IHE.BasicAudit.Read").unwrap(), BALP_READ);
    assert_eq!(
        find("AuditEvent").unwrap(),
        "http://hl7.org/fhir/StructureDefinition/AuditEvent"
    );
    assert_mentions(find("Twin").unwrap_err(), &["urn:a, urn:b"]);
    assert_mentions(find("Nothing").unwrap_err(), &["Nothing", "--definitions"]);
    assert_mentions(
        Library::built_in()
            .find_profile("Patient", None)
            .unwrap_err(),
        &["STU3, R4, R5", "--fhir"],
    );
}

#[test]
fn a_profile_that_is_not_found_gets_a_guess_only_when_one_is_near() {
    let library = Library::built_in();
    let insecure = BALP_READ.replace("https", "http");
    for (query, meant) in [
        ("UzCoreAuditEvent", Some("uz-core-auditevent")),
        ("PatientRaed", Some("IHE.BasicAudit.PatientRead")),
        (
            "OAuthOpaque",
            Some("IHE.BasicAudit.OAUTHaccessTokenUse.Opaque"),
        ),
        (&insecure, Some(BALP_READ)),
        ("https://profiles.ihe.net/Read", None),
        ("PatientRead|9", None),
        ("WardRound", None),
        ("é", None),
        ("", None),
    ] {
        let error = library.find_profile(query, None).unwrap_err();
        let guess = error.cause().split_once("did you mean `");
        let guess = guess.and_then(|it| it.1.split_once("`?"));
        assert_eq!(guess.map(|it| it.0), meant, "{error}");
    }
}
