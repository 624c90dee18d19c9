//! The toolkit as another project gets it: by path, from its packages, and by git URL.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use profilegen_tests::{entries, repository};
use serde_json::Value;
use tempfile::TempDir;

const PROFILE: &str = "https://example.org/fhir/StructureDefinition/ward-read";

const UNPUBLISHED: &str =
    "--exclude xtask --exclude profilegen-* --exclude *-tests --exclude audit-*";

/// The commit of the last release.
const RELEASE: &str = "74156c7";

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

/// Cargo in `folder`. Every run shares one target folder, so other people's crates build once.
fn cargo(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(folder).args(arguments.split(' '));
    command.env("CARGO_TARGET_DIR", scratch("downstream-target"));
    command
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .env("CARGO_INCREMENTAL", "0");
    command.env("CARGO_TERM_COLOR", "never");
    command
}

/// The standard output and error of a command that must succeed.
fn run(command: &mut Command) -> (String, String) {
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert!(output.status.success(), "{command:?}\n{stdout}\n{stderr}");
    (stdout, stderr)
}

/// Copies the example to `folder`. `source` turns each dependency's path into where it comes from.
fn copy_example(folder: &Path, source: impl Fn(&Path) -> String) {
    let example = repository().join("examples/ward-audit");
    for file in ["build.rs", "src/main.rs", "fhir/ward-read.json"] {
        fs::create_dir_all(folder.join(file).parent().unwrap()).unwrap();
        fs::write(folder.join(file), fs::read(example.join(file)).unwrap()).unwrap();
    }
    let mut manifest = fs::read_to_string(example.join("Cargo.toml")).unwrap();
    for path in ["generated/events", "generated/types", "codegen/generator"] {
        manifest = manifest.replace(
            &format!(r#"path = "../../{path}""#),
            &source(&repository().join(path)),
        );
    }
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
}

fn replace_in(file: &Path, old: &str, new: &str) {
    let text = fs::read_to_string(file).unwrap();
    assert!(text.contains(old), "no {old} in {}", file.display());
    fs::write(file, text.replace(old, new)).unwrap();
}

fn event_of(command: &mut Command) -> Value {
    let (event, log) = run(command);
    assert!(
        !log.contains("warning: `ward-audit`") && !log.contains("warning: ward-audit"),
        "{log}"
    );
    let event: Value = serde_json::from_str(&event).unwrap();
    assert_eq!(event["meta"]["profile"][0], PROFILE);
    event
}

#[test]
fn the_example_runs_and_regenerates_only_when_its_profile_changes() {
    let project = scratch("ward-audit");
    copy_example(&project, |path| format!("path = {path:?}"));
    fs::copy(repository().join("Cargo.lock"), project.join("Cargo.lock")).unwrap();
    assert_eq!(event_of(&mut cargo(&project, "run"))["action"], "R");

    let (_, log) = run(&mut cargo(&project, "build --verbose"));
    assert!(
        log.contains("Fresh ward-audit") && !log.contains("Running"),
        "{log}"
    );

    let profile = project.join("fhir/ward-read.json");
    let first = r#"{"id": "AuditEvent.purposeOfEvent""#;
    let added = r#"{"id": "AuditEvent.outcomeDesc", "path": "AuditEvent.outcomeDesc", "fixedString": "seen"},"#;
    replace_in(&profile, first, &format!("{added}{first}"));
    assert_eq!(event_of(&mut cargo(&project, "run"))["outcomeDesc"], "seen");
}

#[test]
fn an_extern_path_that_does_not_fit_names_the_expected_profile_first() {
    let project = scratch("ward-audit-misled");
    copy_example(&project, |path| format!("path = {path:?}"));
    fs::copy(repository().join("Cargo.lock"), project.join("Cargo.lock")).unwrap();
    // Another name, or the two projects would overwrite each other's program.
    replace_in(&project.join("Cargo.toml"), "\"ward-audit\"", "\"misled\"");
    replace_in(&project.join("build.rs"), "events::balp", "events::view");

    let output = cargo(&project, "build --quiet").output().unwrap();
    let log = String::from_utf8(output.stderr).unwrap();
    let first = log.lines().find(|it| it.starts_with("error")).unwrap();
    assert!(
        first.contains("extern_path_must_have_IHE_BasicAudit_") && first.contains("_version_1_1_3"),
        "{log}"
    );
}

/// Runs the example in `folder`, then has the command that is installed there judge its event.
fn use_both(folder: &Path) {
    let project = folder.join("project");
    let event = event_of(&mut cargo(&project, "run"));
    fs::write(project.join("event.json"), event.to_string()).unwrap();
    let mut validate = Command::new(folder.join("bin/profilegen"));
    validate
        .current_dir(&project)
        .args("validate --format outcome --definitions fhir event.json".split(' '));
    assert!(run(&mut validate).0.contains("OperationOutcome"));
}

#[test]
#[ignore = "builds the toolkit once more; .ci/run runs it"]
fn the_packages_work_outside_the_checkout() {
    let version = env!("CARGO_PKG_VERSION");
    // Cargo's own check would build every package again. They are built below, as users get them.
    run(&mut cargo(
        &repository(),
        &format!("package --workspace {UNPUBLISHED} --allow-dirty --no-verify"),
    ));

    let outside = TempDir::new().unwrap();
    let folder = outside.path();
    let mut registry = String::from("[patch.crates-io]\n");
    for package in entries(&scratch("downstream-target/package")) {
        let file = package.file_name().unwrap().to_str().unwrap();
        if let Some(name) = file.strip_suffix(&format!("-{version}.crate")) {
            assert!(
                package.metadata().unwrap().len() < 10_000_000,
                "{file} is too large"
            );
            run(Command::new("tar")
                .arg("xzf")
                .arg(&package)
                .current_dir(folder));
            let unpacked = folder.join(format!("{name}-{version}"));
            for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
                assert!(unpacked.join(file).exists(), "{name} lacks {file}");
            }
            registry += &format!("{name} = {{ path = {unpacked:?} }}\n");
        }
    }
    fs::create_dir(folder.join(".cargo")).unwrap();
    fs::write(folder.join(".cargo/config.toml"), registry).unwrap();

    let install = format!("install --debug --root . --path fhir-profilegen-cli-{version}");
    run(&mut cargo(folder, &install));
    copy_example(&folder.join("project"), |_| {
        format!("version = {version:?}")
    });
    use_both(folder);

    let mut generate = Command::new(folder.join("bin/profilegen"));
    generate.args("generate --definitions project/fhir --out wards --crate wards".split(' '));
    assert_eq!(
        run(generate.current_dir(folder)).0,
        format!("{PROFILE}\twards::WardRead\n")
    );
    let (tests, _) = run(&mut cargo(&folder.join("wards"), "test --doc"));
    assert!(tests.contains("WardRead"), "{tests}");
}

#[test]
#[ignore = "builds the last commit once more; `cargo xtask release-check` runs it"]
fn a_git_url_works_outside_the_checkout() {
    let url = format!("file://{}", repository().canonicalize().unwrap().display());
    let outside = TempDir::new().unwrap();
    let folder = outside.path();
    run(cargo(folder, "install --debug --root . fhir-profilegen-cli --git").arg(&url));
    copy_example(&folder.join("project"), |_| format!("git = {url:?}"));
    use_both(folder);
}

#[test]
#[ignore = "builds every package alone; `cargo xtask release-check` runs it"]
fn each_package_builds_alone() {
    let package = format!("package --workspace {UNPUBLISHED} --allow-dirty --all-features");
    run(&mut cargo(&repository(), &package));
}

/// The last release's `fhir-audit-events` is its generator's output. It is built on today's types,
/// and today's generator reuses it through `extern_path`.
#[test]
#[ignore = "needs the repository's history; `cargo xtask release-check` runs it"]
fn code_that_the_last_release_generated_still_works() {
    let outside = TempDir::new().unwrap();
    let (archive, events) = (
        outside.path().join("events.tar"),
        outside.path().join("events"),
    );
    fs::create_dir(&events).unwrap();
    run(Command::new("git")
        .args([
            "archive",
            &format!("{RELEASE}:generated/events"),
            "--output",
        ])
        .arg(&archive)
        .current_dir(repository()));
    run(Command::new("tar")
        .arg("xf")
        .arg(&archive)
        .current_dir(&events));
    let types = repository().join("generated/types");
    let manifest = format!(
        r#"
        package = {{ name = "fhir-audit-events", version = "0.0.0", edition = "2024" }}
        lib = {{ path = "handwritten/lib.rs" }}
        example = [{{ name = "four_guides", path = "handwritten/examples/four_guides.rs" }}]
        dependencies = {{ fhir-profilegen-types = {{ path = {types:?} }} }}
        features = {{ default = ["balp", "hira", "uz-core", "zorgviewer"], balp = [], hira = [], uz-core = [], zorgviewer = [] }}
        "#
    );
    fs::write(events.join("Cargo.toml"), manifest).unwrap();
    let (printed, _) = run(&mut cargo(&events, "run --example four_guides"));
    assert_eq!(printed.matches(r#""AuditEvent""#).count(), 4, "{printed}");

    let project = outside.path().join("project");
    copy_example(&project, |path| match path.ends_with("events") {
        true => format!("path = {events:?}"),
        false => format!("path = {path:?}"),
    });
    event_of(&mut cargo(&project, "run"));
}
