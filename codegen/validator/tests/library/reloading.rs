//! A validator that is built again shares what is unchanged, and sees what is not.

use std::fs;
use std::process::Command;

use fhir_profilegen_validator::Validator;
use serde_json::json;

use crate::fixture::*;

/// A report borrows its URLs from the tables, so their address tells two compilations apart.
fn tables(validator: &Validator) -> *const u8 {
    validator.validate(BARE).checked_against()[0].as_ptr()
}

#[test]
fn a_file_is_compiled_again_only_when_its_content_changes() {
    let folder = tempfile::tempdir().unwrap();
    let builder = Validator::builder().definitions(&folder).profile(URL);
    let requiring = |element| {
        fs::write(folder.path().join("a.json"), requiring(element).to_string()).unwrap();
        builder.build().unwrap()
    };
    let first = requiring("active");
    assert_eq!(tables(&requiring("active")), tables(&first));

    // The new file is as long as the old one.
    let edited = requiring("gender");
    assert_ne!(tables(&edited), tables(&first));
    assert!(!edited.validate(ACTIVE).is_valid());
    assert!(first.validate(ACTIVE).is_valid());
    assert_eq!(tables(&requiring("active")), tables(&first));

    fs::remove_file(folder.path().join("a.json")).unwrap();
    assert!(builder.build().is_err());
}

#[test]
fn validators_with_other_profiles_share_the_same_definitions() {
    let builder = with(&requiring("active"));
    let later = builder.build().unwrap().with_profiles([URL]).unwrap();
    assert_eq!(
        tables(&later),
        tables(&builder.profile(URL).build().unwrap())
    );
}

/// A dependency's files are opened only when they are needed, so loading does not see them change.
/// The package cache is in the home folder, so the test runs itself again with a home of its own.
#[test]
fn a_changed_dependency_in_the_package_cache_is_noticed() {
    let Some(home) = std::env::var_os("SCRATCH_HOME") else {
        let home = tempfile::tempdir().unwrap();
        let output = Command::new(std::env::current_exe().unwrap())
            .arg("a_changed_dependency")
            .envs(["SCRATCH_HOME", "HOME", "USERPROFILE"].map(|name| (name, home.path())))
            .output();
        let output = String::from_utf8(output.unwrap().stdout).unwrap();
        return assert!(output.contains("ok. 1 passed"), "{output}");
    };
    let home = std::path::Path::new(&home);
    let write = |path: &str, content: serde_json::Value| {
        fs::create_dir_all(home.join(path).parent().unwrap()).unwrap();
        fs::write(home.join(path), content.to_string()).unwrap();
    };
    let cached = |file| format!(".fhir/packages/base#1.0.0/package/{file}");
    let line = json!({"filename": "a.json", "resourceType": "StructureDefinition", "url": URL});
    write(&cached(".index.json"), json!({"files": [line]}));
    write(
        &cached("package.json"),
        json!({"name": "base", "version": "1.0.0"}),
    );
    write(
        "own/package.json",
        json!({"name": "own", "dependencies": {"base": "1.0.0"}}),
    );

    let builder = r4().definitions(home.join("own")).profile(URL);
    write(&cached("a.json"), requiring("active"));
    let first = builder.build().unwrap();
    assert!(first.validate(ACTIVE).is_valid());
    assert_eq!(tables(&builder.build().unwrap()), tables(&first));
    write(&cached("a.json"), requiring("gender"));
    assert!(!builder.build().unwrap().validate(ACTIVE).is_valid());
}
