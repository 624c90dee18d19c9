//! The runtime reads a module's text as the tables that it was written from.

use std::ptr;

use fhir_profilegen_compiler::fixtures::{profile, schema};
use fhir_profilegen_runtime::tables::{
    Catalog, Element, ElementText, Link, Restriction, StaticCatalog, Structure, Test, ValueSet,
    catalog_order,
};
use quote::quote;
use serde_json::json;

use super::reach::{Reach, datatypes};
use super::{Writer, text};
use crate::Release;
use crate::schema::{Schema, elements};

/// Gives the number of elements that were compared.
fn assert_reads_back(schema: &'static Schema, mut chosen: Vec<&'static Structure>) -> usize {
    chosen.extend(datatypes(schema).unwrap());
    let reach = Reach::of(schema, &chosen, &[], false);
    let written = Writer::new(schema, None)
        .write(&reach, &quote!(tables))
        .text;
    assert!(written.lines().all(|it| it.len() <= 1000) && !written.contains('"'));

    let all = || reach.structures.iter().flat_map(|it| elements(it.root()));
    let mut value_sets = Vec::from_iter(all().flat_map(value_sets_of));
    let is_preferred = |it| schema.value_set(it).map(ptr::from_ref);
    value_sets.sort_by_key(|&it| (catalog_order(it.url), is_preferred(it.url) != Some(it)));
    let mut structures = reach.structures.clone();
    structures.sort_by_key(|it| catalog_order(it.url));
    let catalog = StaticCatalog::new(schema.release())
        .structures(structures.leak())
        .value_sets(value_sets.leak());
    let text = &*Box::leak(Box::new(ElementText::new(
        Box::leak(Box::new(catalog)),
        written.leak(),
    )));

    for (position, it) in reach.structures.iter().enumerate() {
        let read = text.structure(position, it.url, it.release, it.kind, it.type_name);
        assert!(read.content() == it.content(), "{}", it.url);
        for (read, own) in elements(read.root()).into_iter().zip(elements(it.root())) {
            assert_eq!(targets(read), targets(own), "{}", own.base_path);
        }
    }
    all().count()
}

fn value_sets_of(element: &'static Element) -> Vec<&'static ValueSet> {
    let slices = element.slicing.iter().flat_map(|it| it.slices);
    let tested = slices
        .flat_map(|it| it.discriminators)
        .filter_map(|it| match it.test {
            Test::Binding(link) => Some(link),
            _ => None,
        });
    let units = element.restrictions.iter().filter_map(|it| match it {
        Restriction::UnitsIn(link) => Some(*link),
        _ => None,
    });
    let links = element
        .bindings
        .iter()
        .map(|it| it.value_set)
        .chain(tested)
        .chain(units);
    links.filter_map(|it| it.get()).collect()
}

/// Links are equal when their URLs are, so this has what they lead to.
fn targets(element: &Element) -> Vec<Option<(&str, &str)>> {
    let structure = |link: &Link<Structure>| link.get().map(|it| (it.url, it.version));
    let bound = element
        .bindings
        .iter()
        .map(|it| it.value_set.get().map(|it| (it.url, it.version)));
    let like = element
        .content_reference
        .map(|it| it.get().map(|it| (it.name, it.base_path)));
    let profiles = element.types.iter().flat_map(|it| it.profiles);
    bound.chain(like).chain(profiles.map(structure)).collect()
}

#[test]
fn every_resource_of_core_reads_back() {
    for &release in Release::ALL {
        let schema = schema(release, &[]);
        let names = schema.resource_types().iter().map(|it| it.0);
        let resources = names.filter_map(|it| schema.resource(it));
        assert!(assert_reads_back(schema, resources.collect()) > 5000);
    }
}

#[test]
fn any_text_and_the_rarer_rules_read_back() {
    const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";
    let awkward = "a (b) `c` \\5c \"d\" \n\r\t\u{0}\u{202e} zoë🩺 ~2 ".repeat(40);
    let with = |name: &str, key: &str, value| json!({"url": format!("{CORE}{name}"), key: value});
    let rules = [
        (
            "status",
            json!({"constraint": [{"key": "a~1 (b)", "severity": "warning", "human": awkward,
            "expression": "1.5 + 2 'mg' > -1 or @2020 < @T10:00 xor %a.b.where($index = 0).empty()"}]}),
        ),
        (
            "code",
            json!({"patternCodeableConcept": {"text": awkward, "coding": [{"userSelected": true, "code": "1"}]}}),
        ),
        (
            "issued",
            json!({"minValueInstant": "2020-01-01T00:00:00Z", "maxValueInstant": "2030-01-01T00:00:00Z"}),
        ),
        (
            "referenceRange.text",
            json!({"maxLength": 9, "extension": [
            with("minLength", "valueInteger", json!(2)), with("regex", "valueString", json!("\\d( )"))]}),
        ),
        (
            "referenceRange.low",
            json!({"extension": [with("maxDecimalPlaces", "valueInteger", json!(1)),
            with("elementdefinition-allowedUnits", "valueCodeableConcept", json!({"coding": [{"code": "mg"}]}))]}),
        ),
        (
            "category",
            json!({"slicing": {"rules": "openAtEnd", "ordered": true,
            "discriminator": [{"type": "exists", "path": "text"}]}}),
        ),
        ("category:a", json!({"sliceName": "a"})),
        ("category:a.text", json!({"min": 1})),
    ];
    let schema = schema(Release::R4, &[profile("urn:p", "Observation", &rules)]);
    let observation = schema.compile("urn:p").unwrap();
    let restrictions = elements(observation.root())
        .into_iter()
        .flat_map(|it| it.restrictions);
    assert_eq!(restrictions.count(), 7);
    assert_reads_back(schema, vec![observation]);
}

#[test]
fn a_word_is_quoted_only_where_it_must_be() {
    let mut text = text::Text::default();
    text.add(text::list(
        "a",
        ["b|1", "", "c d", "\"\u{202e}é"].map(text::word),
    ));
    assert_eq!(
        text.into_string(),
        "\n(a b|1 `` `c d` `\\22\\e2\\80\\aeé`)\n"
    );
}
