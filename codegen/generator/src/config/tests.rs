//! The generator from end to end, short of compiling its output, which `tests/shapes` does.

use std::fmt::Write as _;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};
use tempfile::TempDir;

use super::{Config, pipeline};
use crate::load::Library;
use crate::model::{Kind, Model, Placement, Ty};

const DEFINED: &str = "https://example.org/StructureDefinition";
const CORE: &str = "http://hl7.org/fhir/StructureDefinition";

fn profile(name: &str, base: &str, elements: Value) -> Value {
    let mut elements = elements;
    for element in elements.as_array_mut().unwrap() {
        let id = element["id"].as_str().unwrap().to_owned();
        let path: Vec<&str> = id
            .split('.')
            .filter_map(|it| it.split(':').next())
            .collect();
        element["path"] = path.join(".").into();
        if let Some((_, slice)) = id.rsplit('.').next().unwrap().split_once(':') {
            element["sliceName"] = slice.into();
        }
    }
    json!({
        "resourceType": "StructureDefinition", "url": format!("{DEFINED}/{name}"), "name": name,
        "fhirVersion": "4.0.1", "kind": "resource", "type": "Linkage", "derivation": "constraint",
        "baseDefinition": base, "differential": {"element": elements},
    })
}

fn parent() -> Value {
    let elements = json!([
        {"id": "Linkage.active", "fixedBoolean": true},
        {"id": "Linkage.author", "max": "0"},
        {"id": "Linkage.item", "slicing": {"discriminator": [{"type": "value", "path": "type"}], "rules": "open"}},
        {"id": "Linkage.item:source", "min": 1, "max": "1", "short": "The record of truth", "mustSupport": true},
        {"id": "Linkage.item:source.type", "fixedCode": "source"},
        {"id": "Linkage.item:source.resource", "type": [{"code": "Reference", "targetProfile": [format!("{CORE}/Patient")]}]},
    ]);
    profile("Match", &format!("{CORE}/Linkage"), elements)
}

fn child() -> Value {
    let elements = json!([
        {"id": "Linkage.item:old"},
        {"id": "Linkage.item:old.type", "fixedCode": "historical"},
    ]);
    profile("Merge", &format!("{DEFINED}/Match"), elements)
}

/// A folder with the definitions in `fhir`, and a configuration that writes to `out`.
fn project(definitions: &[Value]) -> (TempDir, Config) {
    let folder = TempDir::new().unwrap();
    let fhir = folder.path().join("fhir");
    fs::create_dir(&fhir).unwrap();
    for (index, definition) in definitions.iter().enumerate() {
        fs::write(fhir.join(format!("{index}.json")), definition.to_string()).unwrap();
    }
    let config = Config::new()
        .definitions(fhir)
        .out_dir(folder.path().join("out"));
    (folder, config)
}

fn files(folder: &Path) -> Vec<(String, String)> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap());
    let read = |it: fs::DirEntry| {
        (
            it.file_name().into_string().unwrap(),
            fs::read_to_string(it.path()).unwrap(),
        )
    };
    let mut files: Vec<_> = entries.map(read).collect();
    files.sort();
    files
}

fn type_paths(config: &Config) -> Vec<String> {
    let summary = config.generate_with_summary().unwrap();
    summary
        .profiles()
        .iter()
        .map(|it| it.type_path().into())
        .collect()
}

/// The emitted modules: each type, and where those that it re-exports are defined.
fn outline(model: &Model) -> String {
    let mut text = String::new();
    for module in model.emitted_modules().map(|id| &model[id]) {
        writeln!(text, "mod {} ({:?})", module.name, module.placement).unwrap();
        let ty = |ty: Ty| match ty {
            Ty::Primitive(primitive) => Ty::scalar(primitive).to_owned(),
            Ty::Resource => "AnyResource".into(),
            _ => ty
                .ids()
                .map(|id| module.names[&id].as_str())
                .collect::<Vec<_>>()
                .join(" in "),
        };
        for (&id, name) in &module.names {
            let home = &model[model[id].home];
            if module.placement == Placement::Chosen
                && home.placement != Placement::Datatypes
                && home.name != module.name
            {
                writeln!(text, "  use {}::{} as {name}", home.name, model.name(id)).unwrap();
            }
        }
        for &id in &module.emitted {
            let variants: Vec<String> = match &model[id].kind {
                Kind::Codes(codes) => codes.iter().map(|it| it.name.clone()).collect(),
                _ => model[id]
                    .variants()
                    .iter()
                    .map(|it| format!("{}({})", it.name, ty(it.ty)))
                    .collect(),
            };
            writeln!(
                text,
                "  {}",
                format!("{} {}", module.names[&id], variants.join(" | ")).trim_end()
            )
            .unwrap();
            for member in model[id].part().iter().flat_map(|part| part.members()) {
                let (rules, methods) = (&member.rules, &member.methods);
                let methods = [
                    &methods.get,
                    &methods.set,
                    &methods.set_many,
                    &methods.with,
                    &methods.without,
                ];
                let methods: Vec<&str> = methods
                    .iter()
                    .map(|it| it.as_deref().unwrap_or("-"))
                    .collect();
                let marks = [
                    (rules.is_required, " required"),
                    (rules.is_filled, " filled"),
                ];
                let marks: String = marks.iter().filter(|it| it.0).map(|it| it.1).collect();
                writeln!(
                    text,
                    "    {}: {}{marks} [{}]",
                    member.docs.id,
                    ty(rules.ty),
                    methods.join(" ")
                )
                .unwrap();
            }
        }
    }
    text
}

#[test]
fn a_derived_profile_shares_the_parts_that_it_leaves_alone() {
    let (_folder, config) = project(&[parent(), child()]);
    let library = Arc::new(Library::load(&config.sources, None).unwrap());
    let (units, _) = pipeline::units(&config, &library).unwrap();
    insta::assert_snapshot!("model", outline(&units[0].model));
}

#[test]
fn the_emitted_code_is_as_reviewed() {
    let (folder, config) = project(&[parent()]);
    config.public_path("linkage").generate().unwrap();
    let files = files(&folder.path().join("out"));
    let names: Vec<&str> = files.iter().map(|file| file.0.as_str()).collect();
    assert_eq!(
        names,
        [
            "codes.rs",
            "linkage.rs",
            "match_profile.rs",
            "mod.rs",
            "tables.rs"
        ]
    );
    for (name, text) in files.iter().filter(|file| file.0.starts_with(['c', 'm'])) {
        insta::assert_snapshot!(name.trim_end_matches(".rs"), text);
    }
}

#[test]
fn output_does_not_depend_on_the_order_of_definitions() {
    let outputs = [[parent(), child()], [child(), parent()]].map(|definitions| {
        let (folder, config) = project(&definitions);
        config.generate().unwrap();
        files(&folder.path().join("out"))
    });
    assert!(outputs[0] == outputs[1]);
}

#[test]
fn only_changes_are_written_and_only_generated_files_are_removed() {
    let (folder, config) = project(&[parent(), child()]);
    let out = folder.path().join("out");
    config.generate().unwrap();
    assert!(config.generate_with_summary().unwrap().changed().is_empty());

    fs::write(out.join("mine.rs"), "// Mine.").unwrap();
    let fewer = config.profile("Match");
    let planned = fewer.clone().dry_run().generate_with_summary().unwrap();
    assert!(planned.changed().contains(&out.join("merge.rs")) && out.join("merge.rs").exists());
    fewer.generate().unwrap();
    assert!(!out.join("merge.rs").exists() && out.join("mine.rs").exists());
}

#[test]
fn a_users_file_is_not_replaced() {
    let (folder, config) = project(&[parent()]);
    let out = folder.path().join("out");
    fs::create_dir(&out).unwrap();
    fs::write(out.join("mod.rs"), "// Mine.").unwrap();
    assert_eq!(
        config.generate().unwrap_err().file(),
        Some(&*out.join("mod.rs"))
    );
    assert_eq!(files(&out), [("mod.rs".into(), "// Mine.".into())]);
}

#[test]
fn an_error_leaves_earlier_output_untouched() {
    let (folder, config) = project(&[parent(), child()]);
    config.generate().unwrap();
    let before = files(&folder.path().join("out"));
    fs::remove_file(folder.path().join("fhir/0.json")).unwrap();
    let error = config.generate().unwrap_err();
    assert!(error.file().unwrap().ends_with("1.json"));
    assert!(
        error.cause().contains(&format!("{DEFINED}/Match")),
        "{error}"
    );
    assert!(files(&folder.path().join("out")) == before);
}

#[test]
fn no_name_leaves_the_output_folder_or_is_given_twice() {
    let named = |id: &str, name: &str| {
        let mut definition = profile(id, &format!("{CORE}/Linkage"), json!([{"id": "Linkage"}]));
        definition["name"] = name.into();
        definition
    };
    let (folder, config) = project(&[
        named("a", "../../Up"),
        named("b", "Twin"),
        named("c", "Twin"),
        named("d", "Coding"),
        named("e", "mod"),
    ]);
    assert_eq!(type_paths(&config), ["Up", "B", "C", "D", "Mod"]);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    assert!(folder.path().join("out/mod_profile.rs").exists());
}

#[test]
fn an_older_version_is_named_and_claimed_with_its_version() {
    let versions = ["1.0.0", "2.0.0"].map(|version| {
        let mut definition = parent();
        definition["version"] = version.into();
        definition
    });
    let (folder, config) = project(&versions);
    assert_eq!(type_paths(&config), ["Match", "MatchV100"]);
    let older = fs::read_to_string(folder.path().join("out/match_v100.rs")).unwrap();
    assert!(older.contains(&format!(r#"{{"profile":["{DEFINED}/Match|1.0.0"]}}"#)));
}

#[test]
fn a_crate_has_a_manifest_that_its_user_may_take_over() {
    let (folder, config) = project(&[parent()]);
    let (config, manifest) = (
        config.crate_name("my-links"),
        folder.path().join("out/Cargo.toml"),
    );
    assert_eq!(type_paths(&config), ["my_links::Match"]);
    assert!(
        fs::read_to_string(&manifest)
            .unwrap()
            .contains(r#"features = ["r4"]"#)
    );
    fs::write(&manifest, "[package]").unwrap();
    config.generate().unwrap();
    assert_eq!(fs::read_to_string(&manifest).unwrap(), "[package]");
}

#[test]
fn a_mistake_in_a_users_profile_is_a_warning() {
    let mut definition = parent();
    definition["differential"]["element"][4]["fixedCode"] = "sauce".into();
    let (_folder, config) = project(&[definition]);
    let summary = config.generate_with_summary().unwrap();
    let elements: Vec<_> = summary.warnings().iter().map(|it| it.element()).collect();
    assert_eq!(elements, [Some("Linkage.item:source.type")]);
}

#[test]
fn a_profile_of_an_abstract_type_is_skipped_unless_it_is_picked() {
    for type_name in ["Resource", "DomainResource"] {
        let elements = json!([{"id": format!("{type_name}.language"), "min": 1}]);
        let mut any = profile("Any", &format!("{CORE}/{type_name}"), elements);
        any["type"] = type_name.into();
        let cause = format!("the abstract type {type_name}");

        let (_folder, config) = project(&[parent(), any.clone()]);
        assert_eq!(type_paths(&config), ["Match"]);
        let summary = config.generate_with_summary().unwrap();
        assert!(matches!(summary.warnings(), [only] if only.cause().contains(&cause)));
        let other = config.clone().profile("Match").generate_with_summary();
        assert!(other.unwrap().warnings().is_empty());

        let (_alone, alone) = project(&[any]);
        for config in [config.profile("Any"), alone] {
            let error = config.generate().unwrap_err();
            assert!(error.cause().contains(&cause), "{error}");
        }
    }
}

#[test]
fn an_extern_prefix_may_match_profiles_that_are_not_reached() {
    let (_folder, config) = project(&[parent()]);
    let config = config.extern_path("https://profiles.ihe.net/ITI/BALP/", "::other");
    assert_eq!(type_paths(&config), ["Match"]);
}

#[test]
fn what_a_built_in_base_lacks_is_no_warning() {
    let binding = json!({"strength": "required", "valueSet": "https://example.org/lost"});
    let elements = json!([{"id": "Patient.contact.relationship", "binding": binding}]);
    let base = "https://dhp.uz/fhir/core/StructureDefinition/uz-core-patient";
    let mut definition = profile("Inpatient", base, elements);
    (definition["type"], definition["fhirVersion"]) = ("Patient".into(), "5.0.0".into());
    let (_folder, config) = project(&[definition]);
    let summary = config.generate_with_summary().unwrap();
    let elements: Vec<_> = summary.warnings().iter().map(|it| it.element()).collect();
    assert_eq!(elements, [Some("Patient.contact.relationship")]);
}

#[test]
fn settings_that_cannot_work_are_refused() {
    let (_folder, config) = project(&[parent(), child()]);
    let (url, with) = (format!("{DEFINED}/Match"), || config.clone());
    for (config, cause) in [
        (with().module("../up"), "cannot be a module's name"),
        (with().crate_name("a\"b"), "cannot be a crate's name"),
        (
            with().rename_type(&url, "not a type"),
            "cannot be a type's name",
        ),
        (
            with().extern_path(DEFINED, "a; b"),
            "cannot be a module's path",
        ),
        (
            with().rename_slice(&url, "Linkage.item:sauce", "x"),
            "which no picked profile reaches",
        ),
        (
            with().extern_path("http://example.org/", "::other"),
            "the URL of no profile at hand",
        ),
        (with().include("Patiently"), "which is not at hand"),
        (with().rename_type(&url, "Report"), "it is taken"),
        (with().flatten(), "needs one profile"),
        (
            Config::new().out_dir("unused"),
            "there is no resource profile",
        ),
    ] {
        let error = config.generate().unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
}
