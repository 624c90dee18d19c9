//! The schema as the engine's catalog.

use std::num::NonZeroUsize;
use std::ptr::NonNull;

use fhir_profilegen_runtime::tables::{Catalog, CodeSystem, Codes, Structure, ValueSet};

use super::Schema;
use crate::Release;

const RESOURCE_TYPES: &str = "http://hl7.org/fhir/ValueSet/resource-types";

/// Whether `code` is a resource type that only others specialize.
pub(super) fn is_abstract_resource(code: &str) -> bool {
    matches!(
        code,
        "Resource" | "DomainResource" | "CanonicalResource" | "MetadataResource"
    )
}

impl Schema {
    /// The resource types that an instance can have.
    pub fn resource_types(&self) -> &'static Codes {
        self.resource_types.get_or_init(|| {
            let types = self.value_set(RESOURCE_TYPES);
            let names = types.into_iter().flat_map(ValueSet::codes);
            let names = names.filter(|(_, name)| !is_abstract_resource(name));
            let lines = names.flat_map(|(_, name)| [name, "\n"]).collect();
            self.intern_codes(lines, false)
        })
    }
}

impl Catalog for Schema {
    fn release(&self) -> Release {
        self.release
    }

    fn identity(&self) -> Option<NonZeroUsize> {
        Some(NonNull::from(self).addr())
    }

    fn structure(&self, canonical: &str) -> Option<&'static Structure> {
        self.named_structures.get_or_find(canonical, || {
            let tree = self.find_tree(canonical).ok()??;
            self.structure_of(tree).ok()
        })
    }

    fn resource(&self, type_name: &str) -> Option<&'static Structure> {
        self.named_resources.get_or_find(type_name, || {
            let is_known = self.is_resource_type(type_name) || is_abstract_resource(type_name);
            is_known.then(|| self.compile_type(type_name).ok())?
        })
    }

    fn is_resource_type(&self, type_name: &str) -> bool {
        self.resource_types().find(type_name).is_some()
    }

    fn value_set(&self, canonical: &str) -> Option<&'static ValueSet> {
        let compile = || self.compile_value_set(canonical).ok()?;
        self.named_value_sets.get_or_find(canonical, compile)
    }

    fn code_system(&self, url: &str) -> Option<&'static CodeSystem> {
        let compile = || self.compile_code_system(url);
        self.named_code_systems.get_or_find(url, compile)
    }

    fn failure(&self, canonical: &str) -> Option<String> {
        self.named_failures.get_or_find(canonical, || {
            let error = match self.find_tree(canonical) {
                Ok(Some(tree)) => self.structure_of(tree).err(),
                Ok(None) => self.compile_value_set(canonical).err(),
                Err(error) => Some(error),
            };
            error.map(|error| error.to_string())
        })
    }
}
