//! Which definition is used when packages depend on packages.

use std::fs;
use std::path::PathBuf;

use fhir_profilegen_validator::{Builder, Release, Validator};
use serde_json::{Value, json};

use crate::fixture::*;

const SYSTEM: &str = "https://example.org/languages";
const VALUE_SET: &str = "https://example.org/spoken";

/// A package cache. The package `ward#1.0.0` in it is the user's own.
struct Cache(tempfile::TempDir);

impl Cache {
    fn with_ward(dependencies: Value, files: &[Value]) -> Cache {
        let cache = Cache(tempfile::tempdir().unwrap());
        cache.add("ward#1.0.0", "4.0.1", dependencies, files);
        cache
    }

    fn add(&self, id: &str, fhir: &str, dependencies: Value, files: &[Value]) -> &Cache {
        let (name, version) = id.split_once('#').unwrap();
        let manifest = json!({
            "name": name, "version": version, "fhirVersions": [fhir], "dependencies": dependencies,
        });
        let folder = self.path(id).join("package");
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("package.json"), manifest.to_string()).unwrap();
        for (index, file) in files.iter().enumerate() {
            fs::write(folder.join(format!("{index}.json")), file.to_string()).unwrap();
        }
        self
    }

    fn add_r4(&self, id: &str, files: &[Value]) -> &Cache {
        self.add(id, "4.0.1", json!({}), files)
    }

    fn path(&self, id: &str) -> PathBuf {
        self.0.path().join(id)
    }

    fn builder(&self) -> Builder {
        let builder = Validator::builder().package_cache(&self.0);
        builder.definitions(self.path("ward#1.0.0"))
    }
}

fn code_system(url: &str, codes: &[&str]) -> Value {
    let concepts = Vec::from_iter(codes.iter().map(|code| json!({"code": code})));
    let content = if codes.is_empty() {
        "not-present"
    } else {
        "complete"
    };
    json!({"resourceType": "CodeSystem", "url": url, "content": content, "concept": concepts})
}

fn value_set(include: Value) -> Value {
    json!({"resourceType": "ValueSet", "url": VALUE_SET, "compose": {"include": [include]}})
}

fn only(code: &str) -> Value {
    value_set(json!({"system": SYSTEM, "concept": [{"code": code}]}))
}

/// `WardPatient`, whose `language` must be in [`VALUE_SET`].
fn bound() -> Value {
    let mut profile = requiring("language");
    profile["differential"]["element"][0]["binding"] =
        json!({"strength": "required", "valueSet": VALUE_SET});
    profile
}

/// Which of three languages `WardPatient` allows.
fn allowed(builder: Builder) -> Vec<&'static str> {
    let validator = builder.profile(URL).build().unwrap();
    let mut codes = vec!["de", "en", "fr"];
    codes.retain(|code| {
        let patient = json!({"resourceType": "Patient", "language": code});
        validator.validate(patient.to_string()).is_valid()
    });
    codes
}

fn warnings(builder: Builder) -> Vec<String> {
    let validator = builder.build().unwrap();
    validator
        .warnings()
        .iter()
        .map(|it| it.cause().into())
        .collect()
}

#[test]
fn a_definition_with_no_content_hides_none_that_has_it() {
    let whole = value_set(json!({"system": SYSTEM}));
    let empty = json!({"resourceType": "ValueSet", "url": VALUE_SET});
    let placeholders = [code_system(SYSTEM, &[]), empty, bound()];
    for version in ["0.1.0", "1.0.0"] {
        let cache = Cache::with_ward(json!({"base": version}), &placeholders);
        let files = [code_system(SYSTEM, &["de"]), whole.clone()];
        cache.add_r4(&format!("base#{version}"), &files);
        assert_eq!(allowed(cache.builder()), ["de"]);
    }
}

#[test]
fn a_packages_pin_wins_over_that_of_its_dependency() {
    let dependencies = json!({"other": "1.0.0", "base": "1.0.0"});
    let cache = Cache::with_ward(dependencies, &[bound()]);
    let mut gender = requiring("gender");
    gender["url"] = "urn:base".into();
    let mut active = requiring("active");
    active["url"] = "urn:base".into();
    cache
        .add("other#1.0.0", "4.0.1", json!({"base": "2.0.0"}), &[])
        .add_r4("base#1.0.0", &[only("de"), active])
        .add_r4("base#2.0.0", &[only("en"), gender]);
    assert_eq!(allowed(cache.builder()), ["de"]);
    let by_url = cache.builder().profile("urn:base").build().unwrap();
    assert!(by_url.validate(ACTIVE).is_valid());

    // It holds too when the user supplies both versions.
    let both = cache.builder().no_package_cache();
    let both = both.definitions(cache.path("base#1.0.0"));
    assert_eq!(allowed(both.definitions(cache.path("base#2.0.0"))), ["de"]);
}

#[test]
fn a_dependency_looks_in_itself_and_then_in_its_own_dependencies() {
    let mut later = only("fr");
    later["version"] = "9".into();
    let cache = Cache::with_ward(json!({"other": "1.0.0", "base": "2.0.0"}), &[later]);
    let files = [bound(), value_set(json!({"system": SYSTEM}))];
    cache
        .add("other#1.0.0", "4.0.1", json!({"base": "1.0.0"}), &files)
        .add_r4("base#1.0.0", &[code_system(SYSTEM, &["de"])])
        .add_r4("base#2.0.0", &[code_system(SYSTEM, &["en"])]);
    assert_eq!(allowed(cache.builder()), ["de"]);
}

#[test]
fn a_wildcard_takes_a_release_over_a_later_ballot() {
    let dependencies = json!({"alias@npm:base": "1.0.2-ballot", "base": "1.0.x"});
    let cache = Cache::with_ward(json!({"base": "1.0.x"}), &[bound()]);
    cache
        .add_r4("base#1.0.0", &[only("fr")])
        .add_r4("base#1.0.1", &[only("de")])
        .add_r4("base#1.0.2-ballot", &[only("en")]);
    assert_eq!(allowed(cache.builder()), ["de"]);

    let mut pinned = bound();
    pinned["differential"]["element"][0]["binding"]["valueSet"] = format!("{VALUE_SET}|1.0").into();
    cache.add("ward#1.0.0", "4.0.1", dependencies, &[pinned]);
    assert_eq!(allowed(cache.builder()), ["de"]);
}

#[test]
fn a_package_of_another_release_does_not_replace_core() {
    let cache = Cache::with_ward(json!({"later": "5.0.0"}), &[requiring("active")]);
    let genders = code_system("http://hl7.org/fhir/administrative-gender", &["m"]);
    let mut patient = requiring("birthDate");
    patient["url"] = "http://hl7.org/fhir/StructureDefinition/Patient".into();
    patient["fhirVersion"] = "5.0.0".into();
    let mut value_set = only("m");
    value_set["url"] = "http://hl7.org/fhir/ValueSet/administrative-gender".into();
    cache.add(
        "later#5.0.0",
        "5.0.0",
        json!({}),
        &[genders, value_set, patient],
    );
    let male = json!({
        "resourceType": "Patient", "active": true, "gender": "male",
        "meta": {"tag": [{"system": "http://hl7.org/fhir/administrative-gender", "code": "male"}]},
    });
    let named = cache.builder().release(Release::R4);
    let supplied = named.clone().definitions(cache.path("later#5.0.0"));
    for builder in [cache.builder(), named, supplied] {
        let report = builder
            .profile(URL)
            .build()
            .unwrap()
            .validate(male.to_string());
        assert!(report.is_valid(), "{report}");
    }
}

#[test]
fn each_missing_dependency_is_a_warning_that_names_what_stands_in() {
    let dependencies = json!({
        "hl7.fhir.r4.core": "4.0.1", "hl7.terminology.r4": "7.0.1", "tewhatuora.auditevents": "0.1.x",
        "base": "1.0.0", "ihe.iti.balp": "1.9.0",
    });
    let cache = Cache::with_ward(dependencies, &[bound()]);
    cache.add("base#1.0.0", "4.0.1", json!({"gone": "3.0.0"}), &[]);
    let [balp, gone] = &warnings(cache.builder())[..] else {
        panic!("{:?}", warnings(cache.builder()));
    };
    assert!(balp.contains("ihe.iti.balp#1.9.0") && balp.contains("built-in version 1.1."));
    assert!(gone.contains("gone#3.0.0"));
    assert!(warnings(cache.builder().no_package_cache())[0].contains("base#1.0.0"));
}

#[test]
fn a_cache_that_is_named_must_be_there() {
    let error = r4().package_cache("no/such/cache").build().unwrap_err();
    assert_eq!(error.file(), Some("no/such/cache".as_ref()));
}
