//! Writes the scratch crate, and runs Cargo on it.

use std::fmt::Write as _;
use std::fs;
use std::path::Path;

use anyhow::{Context, ensure};
use fhir_profilegen::Config;

use super::cases::Case;
use crate::process::cargo;
use crate::repository;

pub fn write(folder: &Path, cases: &[Case]) -> anyhow::Result<()> {
    let (mut library, mut subjects, mut list) = (String::new(), String::new(), String::new());
    let mut profiles = 0;
    for case in cases {
        let name = &case.name;
        let config = Config::new().no_package_cache();
        let config = case.definitions.iter().fold(config, Config::definitions);
        let summary = (case.profiles.iter().fold(config, Config::profile))
            .release(case.release)
            .out_dir(folder.join("src"))
            .module(name)
            .public_path(format!("corpus::{name}"))
            .generate_with_summary()
            .with_context(|| format!("generating {name}"))?;
        writeln!(library, "/// Generated.\npub mod {name};")?;
        profiles += summary.profiles().len();
        for profile in summary.profiles() {
            writeln!(subjects, "    subject!({name:?}, {}),", profile.type_path())?;
        }
        for instance in &case.instances {
            let (file, urls) = (instance.file.display(), instance.conforms_to.join(" "));
            writeln!(list, "{name}\t{}\t{file}\t{urls}", instance.resource_type)?;
        }
    }
    println!(
        "generated {profiles} profiles from {} sets of definitions",
        cases.len()
    );

    let root = repository();
    let (types, runner) = (
        root.join("generated/types"),
        root.join("xtask/src/corpus/runner.rs"),
    );
    let manifest = format!(
        "[workspace]\n\
         [package]\nname = \"corpus\"\nedition = \"2024\"\n\
         [[bin]]\nname = \"runner\"\npath = {runner:?}\ndoc = false\n\
         [dependencies]\nfhir-profilegen-types = {{ path = {types:?}, features = [\"xml\"] }}\nserde_json = \"1\"\n\
         [profile.dev]\ndebug = false\nincremental = false\n"
    );
    for (name, text) in [
        ("Cargo.toml", manifest),
        (
            "src/lib.rs",
            format!("//! Generated.\n#![warn(missing_docs)]\n{library}"),
        ),
        ("subjects.rs", format!("[\n{subjects}]")),
        ("instances.tsv", list),
    ] {
        // Rewriting a file that has not changed would have Cargo build everything again.
        if fs::read_to_string(folder.join(name)).ok().as_ref() != Some(&text) {
            fs::write(folder.join(name), text)?;
        }
    }
    Ok(())
}

pub fn check(folder: &Path) -> anyhow::Result<()> {
    for command in [
        "clippy --quiet --all-targets -- -D warnings",
        "run --quiet --bin runner",
        "test --quiet --doc",
        "doc --quiet --no-deps",
    ] {
        let status = cargo()
            .args(command.split(' '))
            .current_dir(folder)
            .env("CARGO_TARGET_DIR", folder.with_file_name("target"))
            .env("RUSTDOCFLAGS", "-D warnings")
            .status()?;
        ensure!(
            status.success(),
            "`cargo {command}` failed in {}",
            folder.display()
        );
    }
    Ok(())
}
