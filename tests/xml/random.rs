//! Seeded random resources of every type, made from core's tables and not from the layouts.

use std::sync::Arc;

use fastrand::Rng;
use fhir_profilegen_compiler::load::{Json, Library};
use fhir_profilegen_compiler::schema::Schema;
use fhir_profilegen_runtime::tables::{Catalog, Element, Kind, Primitive, Type};
use fhir_profilegen_runtime::{Release, json_to_xml, xml_to_json};
use profilegen_tests::xml::{parse, sorted};

use crate::XHTML;

const DEPTH: usize = 4;
const WORDS: &[&str] = &[
    "a", "true", "12", " ", "\n", "\r\n", "\r", "\t", "<", ">", "&", "&amp;", "&#10;", "\"", "'",
    "\\", "]]>", "<!--", "é", "🩺", "\u{85}", "\u{2028}", "\u{feff}", "\u{fffd}",
];
const MARKUP: &[&str] = &[
    "a",
    " ",
    "\n",
    "\r\n",
    "&lt;",
    "&#13;",
    "\"",
    "é",
    "<br/>",
    "<br />",
    "<p title='a&#10;'>b</p>",
    "<!-- <c> -->",
    "<![CDATA[<&]]>",
    "<b xml:lang=\"nl\">\r</b>",
];
const DECIMALS: &[&str] = &[
    "0",
    "-0.0",
    "1.50",
    "1e-7",
    "1.0E+22",
    "123456789012345678.90",
];

struct Maker {
    schema: &'static Schema,
    types: Vec<&'static str>,
    rng: Rng,
}

impl Maker {
    fn resource(&mut self, name: &str, depth: usize) -> Json {
        let mut members = self.members(self.schema.resource(name).unwrap().root(), depth);
        let place = self.rng.usize(..=members.len());
        members.insert(place, ("resourceType".into(), name.into()));
        Json::Object(members)
    }

    fn members(&mut self, parent: &Element, depth: usize) -> Vec<(String, Json)> {
        let mut members = Vec::new();
        for child in parent.children {
            if depth > DEPTH || self.rng.usize(..depth + 2) > 0 {
                continue;
            }
            let of_type = &child.types[self.rng.usize(..child.types.len())];
            let (first, rest) = of_type.code.split_at(1);
            let key = match child.is_choice {
                true => format!("{}{}{rest}", child.name, first.to_uppercase()),
                false => child.name.into(),
            };
            let count = if child.is_array {
                self.rng.usize(1..=3)
            } else {
                1
            };
            let (values, siblings): (Vec<_>, Vec<_>) = (0..count)
                .map(|_| self.item(child, of_type, depth + 1))
                .unzip();
            for (key, mut items) in [(format!("_{key}"), siblings), (key, values)] {
                if items.iter().any(|it| *it != Json::Null) {
                    let value = if child.is_array {
                        Json::Array(items)
                    } else {
                        items.remove(0)
                    };
                    members.push((key, value));
                }
            }
        }
        self.rng.shuffle(&mut members);
        members
    }

    /// A value and its `_field` sibling, of which one may be null.
    fn item(&mut self, element: &Element, of_type: &Type, depth: usize) -> (Json, Json) {
        let core = of_type.structure.get().unwrap();
        let value = match core.kind {
            Kind::Primitive(primitive) => {
                let takes_sibling = !element.is_attribute && primitive != Primitive::Xhtml;
                let sibling =
                    self.members(core.root(), if takes_sibling { depth } else { DEPTH + 1 });
                return match (sibling.is_empty(), self.rng.bool()) {
                    (true, _) => (self.primitive(primitive), Json::Null),
                    (false, true) => (self.primitive(primitive), Json::Object(sibling)),
                    (false, false) => (Json::Null, Json::Object(sibling)),
                };
            }
            Kind::Resource => {
                let name = self.types[self.rng.usize(..self.types.len())];
                self.resource(name, depth + 1)
            }
            Kind::Complex => {
                let referenced = element.content_reference.and_then(|it| it.get());
                let own = Some(element).filter(|it| !it.children.is_empty());
                Json::Object(self.members(own.or(referenced).unwrap_or(core.root()), depth))
            }
        };
        (value, Json::Null)
    }

    fn primitive(&mut self, primitive: Primitive) -> Json {
        match primitive {
            Primitive::Boolean => Json::Bool(self.rng.bool()),
            Primitive::Decimal => Json::Number(self.rng.choice(DECIMALS).unwrap().to_string()),
            Primitive::Integer | Primitive::PositiveInt | Primitive::UnsignedInt => {
                Json::Number(self.rng.i32(..).to_string())
            }
            Primitive::Xhtml => Json::String(format!("<div {XHTML}>{}</div>", self.text(MARKUP))),
            _ => Json::String(self.text(WORDS)),
        }
    }

    fn text(&mut self, words: &[&str]) -> String {
        let count = self.rng.usize(..6);
        (0..count)
            .map(|_| *self.rng.choice(words).unwrap())
            .collect()
    }
}

#[test]
fn json_to_xml_and_back_changes_nothing() {
    for &release in Release::ALL {
        let schema = Schema::new(Arc::new(Library::built_in()), release);
        let names = schema.value_set("http://hl7.org/fhir/ValueSet/resource-types");
        let names = names.unwrap().codes().map(|it| it.1);
        let types: Vec<_> = names.filter(|it| schema.is_resource_type(it)).collect();
        assert!(types.len() > 100);
        for (seed, name) in types.repeat(4).into_iter().enumerate() {
            let (types, rng) = (types.clone(), Rng::with_seed(seed as u64));
            let resource = Maker { schema, types, rng }.resource(name, 0);
            let xml = json_to_xml(resource.to_string().as_bytes(), release).unwrap();
            let back = xml_to_json(xml.as_bytes(), release).unwrap();
            assert_eq!(
                sorted(parse(&back)),
                sorted(resource),
                "{release}, seed {seed}"
            );
            assert_eq!(json_to_xml(back.as_bytes(), release).unwrap(), xml);
        }
    }
}
