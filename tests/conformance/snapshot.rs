//! Generated snapshots against HL7's test cases and the snapshots that publishers ship.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use fhir_profilegen_compiler::Error;
use fhir_profilegen_compiler::load::{Library, Source, StructureDefinition};
use fhir_profilegen_compiler::snapshot::Snapshots;
use fhir_profilegen_runtime::Release;
use profilegen_tests::{entries, read_json, shared};
use serde_json::{Value, json};

/// HL7's cases on which we differ. Any other that fails is a regression.
const DISAGREEMENTS: &[&str] = &[
    // It adds two like slices to a contentReference that its base slices. HL7's snapshot gives one
    // of them a type and not the other, and drops children that the base's snapshot lists.
    "comp-nested",
];

/// The StructureDefinition in `file`, as `profilegen snapshot` prints it.
fn print(
    sources: &[Source],
    file: &Path,
    release: Option<Release>,
    sort: bool,
) -> Result<Value, Error> {
    let library = Arc::new(Library::load(sources, release)?);
    let mut definitions = library.own_structures().into_iter();
    let definition = definitions
        .find(|it| it.origin.file == file)
        .expect("the file is a source");
    let (text, _) = Snapshots::new(library).print(&definition, sort)?;
    Ok(serde_json::from_str(&text).expect("it prints JSON"))
}

/// The rules that are compared, by element id and name.
fn rules(structure: &Value) -> Vec<(String, BTreeMap<String, Value>)> {
    // HL7's tools add `|4.0.1` to each canonical as they load R4's core, which does not publish it.
    let elements = structure["snapshot"]["element"]
        .to_string()
        .replace("|4.0.1\"", "\"");
    let elements: Vec<Value> = serde_json::from_str(&elements).expect("a snapshot");
    let rules_of = |element: &Value| {
        let types = element["type"].as_array().into_iter().flatten();
        let types: Vec<_> = types
            .map(|it| json!([it["code"], it["profile"], it["targetProfile"]]))
            .collect();
        let (slicing, binding) = (&element["slicing"], &element["binding"]);
        let mut rules = BTreeMap::from([
            ("type".into(), json!(types)),
            (
                "slicing".into(),
                json!([
                    slicing["discriminator"],
                    slicing["rules"],
                    slicing["ordered"]
                ]),
            ),
            (
                "binding".into(),
                json!([binding["strength"], binding["valueSet"]]),
            ),
            ("mustSupport".into(), json!(element["mustSupport"] == true)),
        ]);
        for (key, value) in element.as_object().expect("an element") {
            let is_plain = matches!(
                &key[..],
                "path" | "sliceName" | "min" | "max" | "maxLength" | "contentReference"
            );
            if is_plain || key.starts_with("fixed") || key.starts_with("pattern") {
                rules.insert(key.clone(), value.clone());
            }
        }
        (element["id"].as_str().expect("an id").to_owned(), rules)
    };
    elements.iter().map(rules_of).collect()
}

fn differences(ours: &Value, theirs: &Value) -> Vec<String> {
    let (ours, theirs) = (rules(ours), rules(theirs));
    let mut differences = Vec::new();
    for (id, expected) in &theirs {
        let Some((_, found)) = ours.iter().find(|(it, _)| it == id) else {
            differences.push(format!("{id} is missing"));
            continue;
        };
        for key in expected
            .keys()
            .chain(found.keys().filter(|it| !expected.contains_key(*it)))
        {
            let [found, expected] = [found, expected].map(|it| it.get(key).unwrap_or(&Value::Null));
            if found != expected {
                differences.push(format!("{id} has {key} {found}, not {expected}"));
            }
        }
    }
    let extra = ours
        .iter()
        .filter(|(id, _)| !theirs.iter().any(|(it, _)| it == id));
    differences.extend(extra.map(|(id, _)| format!("{id} is extra")));
    if differences.is_empty() && ours != theirs {
        differences.push("the elements are in another order".into());
    }
    differences
}

fn run_case(folder: &Path) -> Vec<String> {
    let case = read_json(&folder.join("case.json"));
    let release = Release::ALL
        .iter()
        .find(|it| case["fhir"] == it.to_string().to_lowercase());
    let input = folder.join("input.json");
    let files = entries(&folder.join("definitions"))
        .into_iter()
        .chain([input.clone()]);
    let sources: Vec<Source> = files.map(Source::from).collect();
    match (
        print(
            &sources,
            &input,
            release.copied(),
            case["sort_differential"] == true,
        ),
        case["must_fail"] == true,
    ) {
        (Ok(_), true) => vec!["it is not refused".into()],
        (Ok(ours), false) => differences(&ours, &read_json(&folder.join("expected.json"))),
        (Err(error), true) if error.file().is_some() && error.element().is_some() => Vec::new(),
        (Err(error), _) => vec![error.to_string()],
    }
}

#[test]
fn snapshots_agree_with_hl7s() {
    let cases = entries(&shared("conformance/snapshot"));
    let mut failed = Vec::new();
    for folder in &cases {
        let name = folder.file_name().unwrap().to_string_lossy().into_owned();
        let differences = run_case(folder);
        differences
            .iter()
            .take(6)
            .for_each(|it| println!("{name}: {it}"));
        failed.extend((!differences.is_empty()).then_some(name));
    }
    println!(
        "snapshots: {} of {} agree with HL7's",
        cases.len() - failed.len(),
        cases.len()
    );
    assert!(!cases.is_empty());
    assert_eq!(failed, DISAGREEMENTS);
}

/// SUSHI leaves a contentReference relative, and does not pass must-support on to a reslice.
fn in_sushis_style(mut structure: Value) -> Value {
    for element in structure["snapshot"]["element"]
        .as_array_mut()
        .expect("a snapshot")
    {
        if let Some((_, id)) = element["contentReference"]
            .as_str()
            .and_then(|it| it.split_once('#'))
        {
            element["contentReference"] = format!("#{id}").into();
        }
        if element["sliceName"]
            .as_str()
            .is_some_and(|it| it.contains('/'))
        {
            element["mustSupport"] = false.into();
        }
    }
    structure
}

#[test]
fn the_guides_snapshots_agree_with_the_publishers() {
    let snapshots = Snapshots::new(Arc::new(Library::built_in()));
    let mut profiles = 0;
    let guides = entries(&shared("reference")).into_iter();
    let guides = guides.filter(|it| it.join("package").is_dir());
    for guide in guides.chain([shared("reference/newer/hl7.fhir.nl.zorgviewer")]) {
        for file in entries(&guide.join("package"))
            .iter()
            .filter(|it| it.is_file())
        {
            let theirs = read_json(file);
            let is_in_scope = theirs["type"] == "AuditEvent"
                || theirs["type"] == "Extension" && !guide.ends_with("uz.dhp.core");
            if !is_in_scope {
                continue;
            }
            let definition = snapshots
                .library()
                .find_profile(theirs["url"].as_str().unwrap(), None)
                .unwrap();
            assert!(
                definition.snapshot.is_empty(),
                "{} has a snapshot of its own",
                definition.url
            );
            let (ours, warnings) = snapshots.print(&definition, false).unwrap();
            assert_eq!(warnings, []);
            profiles += usize::from(theirs["type"] == "AuditEvent");
            if theirs.get("snapshot").is_some() {
                let ours = in_sushis_style(serde_json::from_str(&ours).unwrap());
                assert_eq!(
                    differences(&ours, &in_sushis_style(theirs)),
                    [""; 0],
                    "{}",
                    definition.url
                );
            }
        }
    }
    assert_eq!(profiles, 23);
}

#[test]
fn snapshots_from_the_ig_publisher_can_be_made_again() {
    let sources = ["reference/ihe.iti.balp-1.1.4.tgz", "wild/ihe"].map(|it| shared(it).into());
    let snapshots = Snapshots::new(Arc::new(Library::load(&sources, None).unwrap()));
    let print =
        |definition| serde_json::from_str(&snapshots.print(&definition, false).unwrap().0).unwrap();
    let definitions = snapshots.library().own_structures();
    assert_eq!(definitions.len(), 28);
    for definition in definitions {
        // With no differential to make it from, the published snapshot is printed.
        let published = StructureDefinition {
            differential: Vec::new(),
            ..(*definition).clone()
        };
        let url = definition.url.clone();
        assert_eq!(
            differences(&print(definition), &print(published.into())),
            [""; 0],
            "{url}"
        );
    }
}
