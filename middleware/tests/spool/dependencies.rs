//! What each part adds to a consumer's build.

use std::process::Command;

/// The families of network crates that a package needs with these features.
fn network_crates(package_and_features: &str) -> Vec<&'static str> {
    let tree = Command::new(env!("CARGO"))
        .args("tree --offline --edges normal,build --prefix none --package".split(' '))
        .args(package_and_features.split(' '))
        .output()
        .unwrap();
    assert!(tree.status.success(), "{tree:?}");
    let tree = String::from_utf8(tree.stdout).unwrap();
    let mut families = vec!["tokio", "tower", "hyper", "rustls"];
    families.retain(|family| tree.lines().any(|line| line.starts_with(family)));
    families
}

#[test]
fn a_consumer_of_the_events_alone_builds_none_of_the_network_crates() {
    assert_eq!(network_crates("fhir-audit-events --all-features"), [""; 0]);
}

#[test]
fn a_part_brings_only_the_crates_that_it_uses() {
    let with = |feature| {
        network_crates(&format!(
            "fhir-audit-tower --no-default-features --features {feature}"
        ))
    };
    assert_eq!(with("balp"), ["tokio"]);
    assert_eq!(with("sender"), ["tokio", "tower", "hyper", "rustls"]);
}
