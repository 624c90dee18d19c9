//! The runtime's layouts are an extract of core's tables.

use std::collections::BTreeMap;
use std::sync::Arc;

use fhir_profilegen_compiler::load::Library;
use fhir_profilegen_compiler::schema::Schema;
use fhir_profilegen_runtime::Release;
use fhir_profilegen_runtime::tables::{Catalog, Element, Kind, Type};
use profilegen_tests::repository;

/// The types whose children start the lines of others, the longest first.
const BASES: [&str; 4] = ["DomainResource", "Resource", "BackboneElement", "Element"];

/// For each type and backbone element, whether it is a resource, and a word for each child.
#[derive(Default)]
struct Lines(BTreeMap<String, (bool, Vec<String>)>);

impl Lines {
    fn add(&mut self, name: &str, element: &Element, is_resource: bool) {
        if self.0.contains_key(name) {
            return;
        }
        // Types are recursive, so the name is taken before its children are visited.
        self.0.insert(name.into(), Default::default());
        let words = element.children.iter().map(|it| self.word(name, it));
        let words = words.collect();
        self.0.insert(name.into(), (is_resource, words));
    }

    fn word(&mut self, parent: &str, child: &Element) -> String {
        let mark = |is_so, mark| if is_so { mark } else { "" };
        let name = [
            mark(child.is_attribute, "@"),
            child.name,
            mark(child.is_choice, "[x]"),
            mark(child.is_array, "*"),
        ]
        .concat();
        if let Some(link) = child.content_reference {
            return format!("{name}:{}", link.url.split_once('#').unwrap().1);
        }
        if !child.children.is_empty() {
            self.add(&format!("{parent}.{}", child.name), child, false);
            return name;
        }
        assert!(child.is_choice || child.types.len() == 1, "{parent}.{name}");
        let codes: Vec<_> = child.types.iter().map(|it| self.code(it)).collect();
        format!("{name}:{}", codes.join("|"))
    }

    fn code(&mut self, of_type: &Type) -> &'static str {
        let structure = of_type.structure.get().unwrap();
        match structure.kind {
            Kind::Resource => return "Resource",
            Kind::Complex => self.add(of_type.code, structure.root(), false),
            Kind::Primitive(_) => {}
        }
        of_type.code
    }

    fn text(&self) -> String {
        let line = |(name, (is_resource, words)): (&String, &(bool, Vec<String>))| {
            let inherited = BASES.iter().filter(|it| *it != name).find_map(|base| {
                let own = words.strip_prefix(&self.0[*base].1[..])?;
                Some([&[format!("..{base}")], own].concat())
            });
            let kind = if *is_resource { " resource" } else { "" };
            format!(
                "{name}{kind} {}\n",
                inherited.as_ref().unwrap_or(words).join(" ")
            )
        };
        self.0.iter().map(line).collect()
    }
}

fn extract(release: Release) -> String {
    let schema = Schema::new(Arc::new(Library::built_in()), release);
    let mut lines = Lines::default();
    for name in BASES {
        lines.add(name, schema.compile_type(name).unwrap().root(), false);
    }
    let types = schema.value_set("http://hl7.org/fhir/ValueSet/resource-types");
    for (_, name) in types
        .unwrap()
        .codes()
        .filter(|it| schema.is_resource_type(it.1))
    {
        lines.add(name, schema.compile_type(name).unwrap().root(), true);
    }
    lines.text()
}

#[test]
fn the_layouts_are_those_of_cores_tables() {
    for &release in Release::ALL {
        let name = release.to_string().to_lowercase();
        let file = repository().join(format!("codegen/runtime/src/xml/layouts/{name}.txt"));
        let fresh = extract(release);
        if std::env::var_os("WRITE_LAYOUTS").is_some() {
            std::fs::write(&file, &fresh).unwrap();
        }
        assert!(
            std::fs::read_to_string(&file)
                .unwrap()
                .lines()
                .eq(fresh.lines()),
            "{name}.txt is stale: run `WRITE_LAYOUTS=1 cargo test -p profilegen-tests --test xml layouts`"
        );
    }
}
