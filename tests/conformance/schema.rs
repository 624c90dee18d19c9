//! Every definition in core and in the corpus compiles to whole tables.

use std::path::PathBuf;
use std::sync::Arc;

use fhir_profilegen_compiler::load::{Library, Source};
use fhir_profilegen_compiler::schema::{Schema, elements};
use fhir_profilegen_definitions::{Kind, packages};
use fhir_profilegen_runtime::Release;
use fhir_profilegen_runtime::tables::{Catalog, Restriction, Test};
use profilegen_tests::{entries, read_json, shared};

/// Profiles with slices that state nothing where their discriminator points, as published.
const UNDISCRIMINATED: &[(Release, &str)] = &[
    (Release::Stu3, "bp"),
    (Release::Stu3, "lipidprofile"),
    (Release::Stu3, "nl-core-patient"),
    (Release::R5, "MyPractitioner"),
    (Release::R4, "quantity-confidenceInterval"),
    (Release::R5, "quantity-confidenceInterval"),
    (Release::R5, "subscription-notification-bundle"),
];

/// What is wrong with the table of a structure, or could not be put in it.
fn faults(schema: &Schema, canonical: &str) -> Vec<String> {
    let structure = match schema.compile(canonical) {
        Ok(structure) => structure,
        Err(error) => return vec![error.to_string()],
    };
    let name = structure.url.rsplit('/').next().unwrap();
    let is_undiscriminated = UNDISCRIMINATED.contains(&(structure.release, name));
    let mut faults = Vec::new();
    for element in elements(structure.root()) {
        let id = &schema.element_definition(element).id;
        let mut fault = |what: &str| faults.push(format!("{canonical}: {id}: {what}"));
        if element.types.iter().any(|it| it.structure.get().is_none()) {
            fault("a type has no table");
        }
        if element
            .content_reference
            .is_some_and(|it| it.get().is_none())
        {
            fault("the contentReference is broken");
        }
        for restriction in element.restrictions {
            if let Restriction::Unchecked(reason) = restriction {
                fault(reason);
            }
        }
        let slices = element.slicing.iter().flat_map(|it| it.slices);
        for discriminator in slices.flat_map(|it| it.discriminators) {
            if let Test::Unknown(reason) = discriminator.test
                && !is_undiscriminated
            {
                fault(reason);
            }
        }
    }
    faults
}

fn faults_in(sources: Vec<PathBuf>, release: Option<Release>) -> Vec<String> {
    let sources: Vec<_> = sources.iter().map(Source::from).collect();
    let library = Arc::new(Library::load(&sources, release).unwrap());
    let schema = Schema::new(library.clone(), library.release().unwrap());
    let structures = library.own_structures().into_iter();
    structures
        .flat_map(|it| faults(schema, &it.canonical()))
        .collect()
}

#[test]
fn built_in_definitions_compile() {
    let library = Arc::new(Library::built_in());
    let mut found = Vec::new();
    for package in packages() {
        let release = Release::from_version(package.fhir_version()).unwrap();
        let schema = Schema::new(library.clone(), release);
        for entry in package.entries() {
            match entry.kind {
                Kind::StructureDefinition => {
                    // Logical models describe no JSON.
                    if !entry.json().contains(r#""kind":"logical""#) {
                        found.extend(
                            faults(schema, entry.url)
                                .into_iter()
                                .map(|it| format!("{release} {it}")),
                        );
                    }
                }
                Kind::ValueSet => assert!(schema.value_set(entry.url).is_some(), "{}", entry.url),
                Kind::CodeSystem => assert_eq!(schema.failure(entry.url), None),
            }
        }
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn publishers_definitions_compile() {
    let folders = entries(&shared("wild"))
        .into_iter()
        .map(|it| it.join("definitions"));
    let packages = entries(&shared("reference"))
        .into_iter()
        .map(|it| it.join("package"));
    let tarball = shared("reference/ihe.iti.balp-1.1.4.tgz");
    let sources = folders
        .chain(packages)
        .chain([tarball])
        .filter(|it| it.exists());
    let found: Vec<_> = sources.flat_map(|it| faults_in(vec![it], None)).collect();
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn the_definitions_of_validator_cases_compile() {
    let mut found = Vec::new();
    for case in entries(&shared("conformance/validator")) {
        let release = match read_json(&case.join("case.json"))["fhir"].as_str() {
            Some("stu3") => Release::Stu3,
            Some("r4") => Release::R4,
            _ => Release::R5,
        };
        found.extend(faults_in(entries(&case.join("definitions")), Some(release)));
    }
    found.sort();
    found.dedup();
    assert!(found.is_empty(), "{found:#?}");
}
