use std::process::Command;

#[test]
fn the_crate_builds_nothing_that_generates_code() {
    let tree = Command::new(env!("CARGO"))
        .args("tree --offline --edges normal,build --prefix none --package".split(' '))
        .arg(env!("CARGO_PKG_NAME"))
        .output()
        .unwrap();
    assert!(tree.status.success(), "{tree:?}");
    let tree = String::from_utf8(tree.stdout).unwrap();
    let crates = Vec::from_iter(tree.lines().filter_map(|line| line.split(' ').next()));
    assert!(crates.contains(&"fhir-profilegen-runtime"), "{tree}");
    for unwanted in [
        "syn",
        "quote",
        "prettyplease",
        "proc-macro2",
        "fhir-profilegen",
    ] {
        assert!(!crates.contains(&unwanted), "{tree}");
    }
}
