//! XML as others write it: HL7's cases, resources in both forms, and a guide that is authored in it.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use fhir_profilegen_compiler::load::{Json, Library, Source};
use fhir_profilegen_compiler::schema::{Schema, elements};
use fhir_profilegen_runtime::tables::{Catalog, Element};
use fhir_profilegen_runtime::{json_to_xml, xml_to_json};
use fhir_profilegen_validator::{IssueCode, Release, Report, Validator};
use profilegen_tests::xml::{parse, sorted};
use profilegen_tests::{entries, read_json, shared};

use crate::tally::{Tally, release_of};

const NICTIZ_XML: &str = "xml/nictiz/zib2017-2.2.18-xml.tgz";
const NICTIZ_JSON: &str = "packages/nictiz.fhir.nl.stu3.zib2017#2.2.18.tgz";

fn name_of(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

fn release_named(name: &str) -> Release {
    *Release::ALL
        .iter()
        .find(|it| it.to_string().eq_ignore_ascii_case(name))
        .unwrap()
}

#[test]
fn gives_the_reference_validators_verdicts_on_xml() {
    let mut tally = Tally::new("conformance/xml", &[]);
    for folder in entries(&shared("conformance/xml")) {
        let (name, case) = (name_of(&folder), read_json(&folder.join("case.json")));
        let mut builder = Validator::builder()
            .no_package_cache()
            .release(release_of(&case));
        if folder.join("definitions").exists() {
            builder = builder.definitions(folder.join("definitions"));
        }
        if let Some(profile) = case["profile"].as_str() {
            builder = builder.profile(profile);
        }
        let report = builder.build().map(|validator| {
            let report = validator.validate(fs::read(folder.join("instance.xml")).unwrap());
            if let Ok(twin) = fs::read(folder.join("instance.json")) {
                assert_eq!(
                    validator.validate(twin).is_valid(),
                    report.is_valid(),
                    "{name}"
                );
            }
            report
        });
        tally.add(name, &case, report);
    }
    tally.finish();
}

/// The twins' narratives differ in white space, and in how they spell quotes.
fn with_plain_narratives(json: Json) -> Json {
    let member = |(key, value): (String, Json)| match (&*key, value) {
        ("div", Json::String(div)) => {
            let div = ["'", "&quot;", "&#39;"]
                .iter()
                .fold(div, |div, it| div.replace(it, "\""));
            (key, Json::String(div.split_whitespace().collect()))
        }
        (_, value) => (key, with_plain_narratives(value)),
    };
    match json {
        Json::Array(items) => Json::Array(items.into_iter().map(with_plain_narratives).collect()),
        Json::Object(members) => Json::Object(members.into_iter().map(member).collect()),
        other => other,
    }
}

#[test]
fn each_of_a_pair_converts_to_its_twin_and_back() {
    let mut count = 0;
    for folder in entries(&shared("xml/pairs"))
        .iter()
        .filter(|it| it.is_dir())
    {
        let release = release_named(name_of(folder));
        for file in entries(folder)
            .iter()
            .filter(|it| name_of(it).ends_with(".xml"))
        {
            let to_json = |xml: &[u8]| xml_to_json(xml, release).unwrap();
            let to_xml = |json: &str| json_to_xml(json.as_bytes(), release).unwrap();
            let twin = fs::read_to_string(file.with_extension("json")).unwrap();
            let read = to_json(&fs::read(file).unwrap());
            let loosely = |json: &str| format!("{:#}", with_plain_narratives(sorted(parse(json))));
            let (ours, theirs) = (loosely(&read), loosely(&twin));
            let difference = ours.lines().zip(theirs.lines()).find(|it| it.0 != it.1);
            assert_eq!(difference, None, "{}", file.display());
            for json in [&read, &twin] {
                let back = to_json(to_xml(json).as_bytes());
                assert_eq!(
                    sorted(parse(&back)),
                    sorted(parse(json)),
                    "{}",
                    file.display()
                );
            }
            count += 1;
        }
    }
    assert_eq!(count, 48);
}

fn schema_of(archive: &str) -> &'static Schema {
    let library = Library::load(&[Source::from(shared(archive))], Some(Release::Stu3));
    Schema::new(Arc::new(library.unwrap()), Release::Stu3)
}

/// Each element's id and own rules.
fn rules(schema: &Schema, url: &str) -> Vec<String> {
    let describe = |element: &'static Element| {
        let slicing = element.slicing.map(|it| {
            Vec::from_iter(
                it.slices
                    .iter()
                    .map(|slice| (slice.name, slice.discriminators)),
            )
        });
        let own = element.clone().children(&[]).slicing(None);
        format!(
            "{}: {own:?} {slicing:?}",
            schema.element_definition(element).id
        )
    };
    elements(schema.compile(url).unwrap().root())
        .into_iter()
        .map(describe)
        .collect()
}

#[test]
fn a_guide_in_xml_has_the_rules_of_its_package_in_json() {
    let (xml, json) = (schema_of(NICTIZ_XML), schema_of(NICTIZ_JSON));
    assert_eq!(xml.library().warnings(), []);
    let (structures, value_sets) = (
        xml.library().own_structures(),
        xml.library().own_value_sets(),
    );
    assert_eq!((structures.len(), value_sets.len()), (214, 261));
    let mut differences = Vec::new();
    for url in structures.iter().map(|it| &it.url) {
        let (ours, theirs) = (rules(xml, url), rules(json, url));
        let first = ours.iter().zip(&theirs).find(|it| it.0 != it.1);
        if ours != theirs {
            differences.push(format!("{url}: {first:#?}"));
        }
    }
    for url in value_sets.iter().map(|it| &it.url) {
        let codes = |schema: &Schema| Vec::from_iter(schema.value_set(url).unwrap().codes());
        if codes(xml) != codes(json) {
            differences.push(url.clone());
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn a_guides_examples_get_the_same_errors_from_either_form_of_it() {
    let folder = tempfile::tempdir().unwrap();
    let archive = flate2::read::GzDecoder::new(fs::File::open(shared(NICTIZ_XML)).unwrap());
    tar::Archive::new(archive).unpack(&folder).unwrap();
    let [xml, json] = [folder.path().join("definitions"), shared(NICTIZ_JSON)].map(|it| {
        Validator::builder()
            .release(Release::Stu3)
            .definitions(it)
            .build()
            .unwrap()
    });
    let (examples, mut disordered) = (entries(&folder.path().join("examples")), Vec::new());
    for file in &examples {
        let bytes = fs::read(file).unwrap();
        let errors = |report: Report| {
            let mut errors =
                Vec::from_iter(report.errors().map(|it| (it.code(), it.path().to_owned())));
            errors.sort();
            errors
        };
        let mut on_xml = errors(xml.validate(&bytes));
        if on_xml
            .pop_if(|it| it.0 == IssueCode::ElementOrder)
            .is_some()
        {
            disordered.push(name_of(file));
        }
        let on_json = errors(json.validate(xml_to_json(&bytes, Release::Stu3).unwrap()));
        assert_eq!(on_xml, on_json, "{}", name_of(file));
    }
    assert_eq!(examples.len(), 60);
    assert_eq!(
        disordered,
        [
            "pdfa-DocumentManifest-01.xml",
            "pdfa-DocumentReference-02.xml"
        ]
    );
}
