//! What a user of the libraries has to build.

use std::process::Command;

#[track_caller]
fn assert_builds_none(package: &str, unwanted: &[&str]) {
    let tree = Command::new(env!("CARGO"))
        .args("tree --offline --edges normal,build --prefix none --package".split(' '))
        .arg(package)
        .output()
        .unwrap();
    assert!(tree.status.success(), "{tree:?}");
    let tree = String::from_utf8(tree.stdout).unwrap();
    let crates = Vec::from_iter(tree.lines().filter_map(|line| line.split(' ').next()));
    assert!(crates.contains(&"fhir-profilegen-runtime"), "{tree}");
    assert!(!unwanted.iter().any(|it| crates.contains(it)), "{tree}");
}

#[test]
fn the_crate_builds_nothing_that_generates_code() {
    let unwanted = [
        "syn",
        "quote",
        "prettyplease",
        "proc-macro2",
        "fhir-profilegen",
    ];
    assert_builds_none(env!("CARGO_PKG_NAME"), &unwanted);
}

#[test]
fn neither_it_nor_the_generator_builds_an_http_client() {
    for package in [env!("CARGO_PKG_NAME"), "fhir-profilegen"] {
        assert_builds_none(package, &["ureq", "http", "rustls", "ring"]);
    }
}
