//! `fetch`, against a registry on loopback.

use std::fs;
use std::process::Command;

use serde_json::json;

use crate::registry::Registry;
use crate::sandbox::*;

const LOCK: &str = "profilegen-lock.json";

fn command(sandbox: &Sandbox, registry: &str, packages: &str) -> Command {
    let mut command = sandbox.command(&format!(
        "fetch --registry {registry} --into dir {packages}"
    ));
    for name in ["http_proxy", "https_proxy", "all_proxy", "no_proxy"] {
        command.env_remove(name).env_remove(name.to_uppercase());
    }
    command
}

fn fetch(sandbox: &Sandbox, registry: &Registry, packages: &str) -> Run {
    Run::of(&mut command(sandbox, &registry.url, packages))
}

fn files(sandbox: &Sandbox) -> Vec<String> {
    let entries = fs::read_dir(sandbox.path("dir")).unwrap();
    let mut names =
        Vec::from_iter(entries.map(|it| it.unwrap().file_name().into_string().unwrap()));
    names.sort();
    names
}

/// `ward#2.0.0` has `NightRead`, whose base `WardRead` is in `base#1.0.1`.
fn ward() -> Registry {
    let registry = Registry::start();
    let mut night = profile();
    (night["url"], night["name"]) = ("urn:night".into(), "NightRead".into());
    night["baseDefinition"] = WARD_READ.into();
    night["differential"]["element"] =
        json!([{"id": "AuditEvent.outcome", "path": "AuditEvent.outcome", "max": "0"}]);
    let dependencies =
        json!({"hl7.fhir.r4.core": "4.0.1", "ihe.iti.balp": "1.1.3", "base": "1.0.x"});
    registry.publish("ward#2.0.0", dependencies, &[night]);
    registry.publish("base#1.0.1", json!({"ward": "2.0.0"}), &[profile()]);
    registry.publish("base#1.0.2-ballot", json!({}), &[]);
    registry
}

#[test]
fn the_folder_gets_what_is_not_built_in_and_serves_as_definitions() {
    let (sandbox, registry) = (Sandbox::new(), ward());
    registry.publish("base#1.0.3", json!({}), &[]);
    registry.state().listings.get_mut("/base").unwrap()["versions"]["1.0.3"]["unlisted"] =
        true.into();
    let run = fetch(&sandbox, &registry, "ward#2.0.0 hl7.fhir.r4.core#4.0.1").exits(0);
    assert_eq!(run.stderr, "");
    run.prints("base#1.0.1\tdownloaded")
        .prints("ihe.iti.balp#1.1.3\tbuilt in");
    assert_eq!(files(&sandbox), ["base#1.0.1.tgz", LOCK, "ward#2.0.0.tgz"]);
    assert_eq!(registry.state().requests.len(), 4);

    let run = sandbox
        .run("generate --definitions dir --no-package-cache --out out")
        .exits(0);
    assert_eq!((&*run.stdout, &*run.stderr), ("urn:night\tNightRead\n", ""));
    sandbox.write("in", event_with("action", "C").to_string());
    for definitions in ["dir", "ward#2.0.0 --package-cache dir"] {
        let words = format!("validate --definitions {definitions} --profile NightRead in");
        sandbox.run(&words).exits(1).prints("error[fixed]");
    }
}

#[test]
fn a_second_run_gets_the_same_bytes_or_fails() {
    let (sandbox, registry) = (Sandbox::new(), ward());
    fetch(&sandbox, &registry, "ward#latest").exits(0);
    let read = |name: &str| fs::read(sandbox.path("dir").join(name)).unwrap();
    let before = [read(LOCK), read("base#1.0.1.tgz")];
    registry.publish("ward#3.0.0", json!({}), &[]);
    registry.publish("base#1.0.9", json!({}), &[]);
    registry.state().requests.clear();
    fetch(&sandbox, &registry, "ward#latest")
        .exits(0)
        .prints("ward#2.0.0\tup to date");
    assert_eq!(registry.state().requests, [""; 0]);

    sandbox.write("dir/base#1.0.1.tgz", "damaged");
    fetch(&sandbox, &registry, "ward#latest").exits(0);
    assert_eq!([read(LOCK), read("base#1.0.1.tgz")], before);

    fs::remove_file(sandbox.path("dir/base#1.0.1.tgz")).unwrap();
    registry.publish("base#1.0.1", json!({}), &[]);
    (fetch(&sandbox, &registry, "ward#latest").exits(2))
        .complains("other bytes than profilegen-lock.json");
    assert_eq!(files(&sandbox), [LOCK, "ward#2.0.0.tgz"]);
    assert_eq!(read(LOCK), before[0]);
}

#[test]
fn a_failure_that_may_pass_is_tried_again() {
    let (sandbox, registry) = (Sandbox::new(), Registry::start());
    let archive = registry.publish("a#1.0.0", json!({}), &[]);
    let moved = format!(
        "302 Found\r\nContent-Length: 0\r\nLocation: {}/a/1.0.0",
        registry.url
    );
    registry.state().mishaps.extend([
        ("/a".into(), ["503 Service Unavailable".into()].into()),
        (
            "/a/1.0.0".into(),
            ["200 OK\r\nContent-Length: 99".into(), moved].into(),
        ),
    ]);
    let run = fetch(&sandbox, &registry, "a#1.0.0")
        .exits(0)
        .complains("503");
    assert_eq!(run.stderr.matches("trying again").count(), 2);
    assert_eq!(fs::read(sandbox.path("dir/a#1.0.0.tgz")).unwrap(), archive);
}

#[test]
fn a_download_with_the_wrong_sum_leaves_nothing() {
    let (sandbox, registry) = (Sandbox::new(), Registry::start());
    let other = registry.publish("b#1.0.0", json!({}), &[]);
    registry.publish("a#1.0.0", json!({}), &[]);
    registry.state().archives.insert("/a/1.0.0".into(), other);
    fetch(&sandbox, &registry, "a#1.0.0")
        .exits(2)
        .complains("SHA-1");
    assert_eq!(files(&sandbox), [""; 0]);
}

#[test]
fn each_package_that_cannot_be_had_is_named_and_the_rest_are_kept() {
    let (sandbox, registry) = (Sandbox::new(), Registry::start());
    let dependencies =
        json!({"../up": "1.0.0", "b": "9.0.0", "gone": "1.0.0", "unsummed": "1.0.0"});
    registry.publish("a#1.0.0", dependencies, &[]);
    registry.publish("b#1.0.0", json!({}), &[]);
    let listing = json!({"versions": {"1.0.0": {}}});
    registry
        .state()
        .listings
        .insert("/unsummed".into(), listing);
    (fetch(&sandbox, &registry, "a#1.0.0").exits(2))
        .complains("`../up#1.0.0` is no name")
        .complains("b#9.0.0, which a#1.0.0 needs: the registry has no such version")
        .complains("/gone: the server answers 404")
        .complains("`dist.shasum`")
        .complains("4 packages are missing");
    assert_eq!(files(&sandbox), ["a#1.0.0.tgz", LOCK]);
    fetch(&sandbox, &registry, "a")
        .exits(2)
        .complains("NAME#VERSION");
}

#[test]
fn a_proxy_is_used_unless_the_host_is_exempt_and_no_password_is_printed() {
    let (registry, proxy) = (Registry::start(), Registry::start());
    registry.publish("a#1.0.0", json!({}), &[]);
    let url = registry.url.replace("//", "//zoe:secret@");
    let fetch = |variables: &[(&str, &str)]| {
        Run::of(command(&Sandbox::new(), &url, "a#1.0.0").envs(variables.iter().copied()))
    };
    fetch(&[("HTTP_PROXY", &proxy.url), ("NO_PROXY", "127.0.0.1")]).exits(0);
    fetch(&[("HTTPS_PROXY", &proxy.url)]).exits(0);
    assert_eq!(proxy.state().requests, [""; 0]);

    // The proxy answers in the registry's place, and has no packages.
    let run = fetch(&[("http_proxy", &proxy.url)])
        .exits(2)
        .complains("404");
    assert!(!run.stderr.contains("secret"), "{}", run.stderr);
    let tunnel = registry.url.replace("http://", "CONNECT ");
    assert_eq!(proxy.state().requests, [&tunnel, "GET /a"]);
}

#[test]
fn https_trusts_only_the_authorities_that_the_system_names() {
    let (registry, certificate) = Registry::start_with_tls();
    registry.publish("a#1.0.0", json!({}), &[]);
    let sandbox = Sandbox::new();
    (fetch(&sandbox, &registry, "a#1.0.0").exits(2)).complains("certificate");
    sandbox.write("authority.pem", certificate);
    let mut trusting = command(&sandbox, &registry.url, "a#1.0.0");
    Run::of(trusting.env("SSL_CERT_FILE", "authority.pem")).exits(0);
}
