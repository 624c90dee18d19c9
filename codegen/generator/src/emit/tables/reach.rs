//! Decides what a module holds: what the chosen structures need to give the command's verdicts.

use std::collections::{BTreeSet, HashSet};

use fhir_profilegen_definitions as definitions;
use fhir_profilegen_runtime::tables::{
    Catalog, Element, Include, Kind, Literal, Primitive, Structure, ValueSet,
};

use crate::Error;
use crate::load::StructureKind;
use crate::schema::{CORE, Schema, address, elements, profile_links};

/// What a module holds, beyond the value sets that its tables link to.
pub(super) struct Reach {
    /// By URL and version.
    pub structures: Vec<&'static Structure>,
    /// Elements that a contentReference names.
    pub referenced: Vec<&'static Element>,
    /// Those of them that are in none of `structures`.
    pub detached: Vec<&'static Element>,
    /// Value sets that are looked up by name.
    pub value_sets: Vec<&'static ValueSet>,
    /// Whatever may be the URL of a code system that instances use.
    pub systems: BTreeSet<String>,
}

/// The primitive and complex types of core, by name.
pub(crate) fn datatypes(schema: &Schema) -> Result<Vec<&'static Structure>, Error> {
    let mut cores = definitions::packages().iter().filter(|it| it.is_core());
    let core = cores.find(|it| it.fhir_version() == schema.release().version());
    let entries = core.into_iter().flat_map(|core| core.entries());
    let codes = entries
        .filter_map(|entry| entry.url.strip_prefix(CORE))
        .filter(|code| {
            let is_capitalized = code.starts_with(char::is_uppercase) && !code.contains('-');
            Primitive::from_code(code).is_some() || is_capitalized && !schema.is_resource_type(code)
        });
    let mut datatypes = Vec::new();
    for code in codes.collect::<BTreeSet<_>>() {
        // The logical models of STU3 have names like those of types, and lack what a type must state.
        let definition = schema.library().type_definition(schema.release(), code);
        if definition
            .ok()
            .flatten()
            .is_some_and(|it| is_type(it.kind) && !it.is_constraint)
        {
            datatypes.push(schema.compile_type(code)?);
        }
    }
    Ok(datatypes)
}

fn is_type(kind: StructureKind) -> bool {
    matches!(
        kind,
        StructureKind::PrimitiveType | StructureKind::ComplexType
    )
}

/// Whether the datatypes' module has this structure.
pub(super) fn is_core_datatype(schema: &Schema, structure: &Structure) -> bool {
    structure.url.strip_prefix(CORE) == Some(structure.type_name) && {
        let definition = schema.definition(structure);
        definition.origin.is_built_in && is_type(definition.kind) && !definition.is_constraint
    }
}

impl Reach {
    pub fn of(
        schema: &'static Schema,
        chosen: &[&'static Structure],
        terminology: &[String],
        borrows_datatypes: bool,
    ) -> Reach {
        let mut search = Search {
            schema,
            borrows_datatypes,
            seen: HashSet::new(),
            reach: Reach {
                structures: Vec::new(),
                referenced: Vec::new(),
                detached: Vec::new(),
                value_sets: Vec::new(),
                systems: terminology.iter().cloned().collect(),
            },
        };
        terminology.iter().for_each(|it| search.named_value_set(it));
        chosen.iter().for_each(|it| search.add(Some(it)));
        search.run();
        let mut reach = search.reach;
        reach.structures.sort_by_key(|it| (it.url, it.version));
        reach.value_sets.sort_by_key(|it| (it.url, it.version));
        reach
    }
}

struct Search {
    schema: &'static Schema,
    borrows_datatypes: bool,
    /// The addresses of structures and elements.
    seen: HashSet<usize>,
    reach: Reach,
}

impl Search {
    fn add(&mut self, structure: Option<&'static Structure>) {
        if let Some(structure) = structure
            && self.seen.insert(address(structure))
            && !(self.borrows_datatypes && is_core_datatype(self.schema, structure))
        {
            self.reach.structures.push(structure);
        }
    }

    /// Structures come first, since one may turn out to hold what a contentReference names.
    fn run(&mut self) {
        let (mut structures, mut referenced) = (0, 0);
        loop {
            if let Some(&structure) = self.reach.structures.get(structures) {
                structures += 1;
                self.structure(structure);
            } else if let Some(&element) = self.reach.referenced.get(referenced) {
                referenced += 1;
                if !self.seen.contains(&address(element)) {
                    self.reach.detached.push(element);
                    self.elements(element);
                }
            } else {
                return;
            }
        }
    }

    fn structure(&mut self, structure: &'static Structure) {
        if structure.kind == Kind::Resource {
            self.add(self.schema.resource(structure.type_name));
        }
        structure.imposed.iter().for_each(|it| self.add(it.get()));
        structure
            .content()
            .context_invariants
            .iter()
            .for_each(|it| self.expression(it.source));
        self.elements(structure.root());
    }

    fn elements(&mut self, root: &'static Element) {
        for element in elements(root) {
            if self.seen.insert(address(element)) {
                self.element(element);
            }
        }
    }

    fn element(&mut self, element: &'static Element) {
        for allowed in element.types {
            // Following these would bring in most of core.
            if !self.schema.is_resource_type(allowed.code) {
                self.add(allowed.structure.get());
            }
        }
        profile_links(element).for_each(|link| self.add(link.get()));
        let referenced = element.content_reference.and_then(|link| link.get());
        self.reach.referenced.extend(referenced);
        element
            .invariants
            .iter()
            .for_each(|it| self.expression(it.expression.source));

        for literal in element.fixed.iter().chain(&element.pattern) {
            self.systems_in(element.name, &literal.value);
        }
        // Tables leave example bindings out, yet their codes are the ones that instances use.
        let binding = self.schema.element_definition(element).binding.as_ref();
        let stated = binding.and_then(|it| self.schema.value_set(it.value_set.as_ref()?));
        let bound = element.bindings.iter().filter_map(|it| it.value_set.get());
        bound.chain(stated).for_each(|it| self.systems_of(it));
    }

    /// What an invariant names by URL is looked up in the catalog.
    fn expression(&mut self, source: &'static str) {
        let arguments = |function| {
            let calls = source.split(function).skip(1);
            calls.filter_map(|call| call.trim_start().strip_prefix('\'')?.split('\'').next())
        };
        arguments("memberOf(").for_each(|url| self.named_value_set(url));
        arguments("conformsTo(").for_each(|url| self.add(self.schema.structure(url)));
    }

    fn named_value_set(&mut self, canonical: &str) {
        if let Some(value_set) = self.schema.value_set(canonical) {
            self.systems_of(value_set);
            self.reach.value_sets.push(value_set);
        }
    }

    fn systems_of(&mut self, value_set: &ValueSet) {
        for Include::Listed { system, .. } | Include::Unknown { system, .. } in value_set.includes {
            self.reach.systems.insert((*system).to_owned());
        }
        for &(system, version) in value_set.pins {
            let canonicals = [system.to_owned(), format!("{system}|{version}")];
            self.reach.systems.extend(canonicals);
        }
    }

    fn systems_in(&mut self, name: &str, literal: &Literal) {
        match *literal {
            Literal::String(url) if name == "system" => {
                self.reach.systems.insert(url.to_owned());
            }
            Literal::Array(items) => items.iter().for_each(|it| self.systems_in(name, it)),
            Literal::Object(members) => members
                .iter()
                .for_each(|(key, it)| self.systems_in(key, it)),
            _ => {}
        }
    }
}
