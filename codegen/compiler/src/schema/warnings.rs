//! Tells the author of a profile which of its rules cannot be checked, and why.

use std::collections::HashSet;

use fhir_profilegen_runtime::tables::{
    Catalog, Element, Include, Link, Restriction, Structure, Test, ValueSet,
};

use super::{Schema, address, elements, is_copied_from, profile_links, type_url, without_version};
use crate::Warning;

impl Schema {
    /// What `structure` and the profiles that it uses need and do not have. Each cause is given
    /// once, at the first element that it affects.
    pub fn warnings(&self, structure: &'static Structure) -> Vec<Warning> {
        let mut told = HashSet::new();
        self.survey(structure, |_, cause| told.insert(cause.to_owned()))
    }

    /// As [`warnings`](Self::warnings), without what a built-in base lacks at the same element.
    pub fn own_warnings(&self, structure: &'static Structure) -> Vec<Warning> {
        let mut bases = self.base_tables(structure);
        let built_in = bases.find(|it| self.definition(it).origin.is_built_in);
        let inherited = built_in.map_or(Vec::new(), |base| self.survey(base, |_, _| true));
        let mut told = HashSet::new();
        self.survey(structure, |id, cause| {
            let is_same = |it: &Warning| {
                it.cause() == cause
                    && it
                        .element()
                        .is_some_and(|origin| is_copied_from(id, origin))
            };
            !inherited.iter().any(is_same) && told.insert(cause.to_owned())
        })
    }

    /// `is_wanted` is asked about each element id and cause, in order.
    fn survey(
        &self,
        structure: &'static Structure,
        mut is_wanted: impl FnMut(&str, &str) -> bool,
    ) -> Vec<Warning> {
        let mut survey = Survey {
            schema: self,
            seen: HashSet::from([address(structure)]),
            pending: vec![structure],
            causes: Vec::new(),
        };
        let mut warnings = Vec::new();
        while let Some(structure) = survey.pending.pop() {
            let snapshot = &self.source_of(structure).snapshot;
            warnings.extend_from_slice(&snapshot.warnings);
            structure
                .imposed
                .iter()
                .for_each(|it| survey.profile("imposed profile", it));
            for element in elements(structure.root()) {
                survey.element(element);
                let id = &self.element_definition(element).id;
                for cause in survey.causes.drain(..).filter(|it| is_wanted(id, it)) {
                    let warning = Warning::new(cause).in_file(&snapshot.definition.origin.file);
                    warnings.push(warning.at(id));
                }
            }
        }
        warnings
    }
}

struct Survey<'a> {
    schema: &'a Schema,
    seen: HashSet<usize>,
    pending: Vec<&'static Structure>,
    causes: Vec<String>,
}

impl Survey<'_> {
    fn element(&mut self, element: &'static Element) {
        if element.max == 0 {
            return;
        }
        let is_extension = element.types.iter().any(|it| it.code == "Extension");
        for link in profile_links(element) {
            self.profile(if is_extension { "extension" } else { "profile" }, link);
        }
        for target in element.types.iter().flat_map(|it| it.targets) {
            if target.type_name.is_empty() {
                self.missing("target profile", target.url);
            }
        }
        for binding in element.bindings {
            self.value_set(element, binding.value_set);
        }
        for restriction in element.restrictions {
            match *restriction {
                Restriction::Unchecked(reason) => {
                    self.causes.push(format!("{reason}, so it is not checked"))
                }
                Restriction::UnitsIn(value_set) => self.value_set(element, value_set),
                _ => {}
            }
        }
        let slices = element.slicing.iter().flat_map(|slicing| slicing.slices);
        for discriminator in slices.flat_map(|slice| slice.discriminators) {
            if let Test::Unknown(reason) = discriminator.test {
                self.causes
                    .push(format!("{reason}, so the slicing is not checked"));
            }
        }
    }

    fn profile(&mut self, role: &str, link: &Link<Structure>) {
        match link.get() {
            Some(profile) if self.seen.insert(address(profile)) => self.pending.push(profile),
            Some(_) => {}
            None => self.missing(role, link.url),
        }
    }

    fn value_set(&mut self, element: &Element, link: Link<ValueSet>) {
        let Some(value_set) = link.get() else {
            if !self.is_bound_in_core(element, link.url) {
                self.missing("value set", link.url);
            }
            return;
        };
        // Unknown codes of a named system, such as SNOMED CT, are normal. Unknown codes with no
        // system mean that an included value set is missing, which the author can mend.
        for include in value_set.includes {
            if let Include::Unknown {
                system: "", reason, ..
            } = include
                && !self
                    .schema
                    .value_set_definition(value_set)
                    .origin
                    .is_built_in
            {
                self.causes
                    .push(format!("{reason}, so {} is not fully checked", link.url));
            }
        }
    }

    /// Core binds some elements to lists that are kept elsewhere, which no author can supply.
    fn is_bound_in_core(&self, element: &Element, value_set: &str) -> bool {
        let owner = element.base_path.split('.').next().unwrap_or_default();
        let core = self.schema.tree(&type_url(owner)).ok();
        let binding =
            core.and_then(|it| it.root.find(element.base_path)?.definition.binding.as_ref());
        let mut bound = binding
            .into_iter()
            .flat_map(|it| it.value_set.iter().chain(&it.max_value_set));
        bound.any(|bound| without_version(bound) == without_version(value_set))
    }

    fn missing(&mut self, role: &str, canonical: &str) {
        let Survey { schema, .. } = self;
        self.causes.push(match schema.failure(canonical) {
            Some(failure) => format!("the {role} {canonical} is not checked: {failure}"),
            None => {
                let advice = schema.library().how_to_supply(schema.release, canonical);
                format!("the {role} {canonical} is not at hand, so it is not checked; {advice}")
            }
        });
    }
}
