//! Checks that the types, targets and values which a differential states lie within its base's.

use super::choice::codes;
use super::generator::Generator;
use super::tree::{Node, refusal};
use super::types::Definition;
use crate::Error;
use crate::load::{ElementDefinition, StructureKind, TypeRef, TypedValue, without_version};

impl Generator<'_> {
    /// Refuses a type that the base does not allow.
    pub fn check_type(
        &mut self,
        narrowed: &TypeRef,
        base: &[TypeRef],
        at: &Node,
    ) -> Result<(), Error> {
        let code = narrowed.fhir_code();
        let is_below = |general: &&TypeRef| {
            let is_open = |it: Definition| it.is_abstract || it.kind == StructureKind::Logical;
            self.type_named(general.fhir_code()).is_some_and(is_open)
                && self.is_a(code, general.fhir_code())
        };
        // Releases and tools disagree on which FHIR type stands for a FHIRPath system type.
        let is_same = |it: &&TypeRef| {
            it.fhir_code() == code
                || it.code == narrowed.code
                || (is_system(it) || is_system(narrowed))
                    && is_primitive(it.fhir_code())
                    && is_primitive(code)
        };
        match base
            .iter()
            .find(is_same)
            .or_else(|| base.iter().find(is_below))
        {
            Some(general) => narrowed
                .target_profiles
                .iter()
                .try_for_each(|it| self.check_target(it, &general.target_profiles, at))?,
            None if base.is_empty() => {}
            None if base.iter().any(|it| self.is_a(code, it.fhir_code())) => {
                self.lapse(
                    at,
                    format!(
                        "the type {code} is not one of the base's ({}), though it specializes one",
                        codes(base)
                    ),
                );
            }
            None => {
                return Err(refusal(
                    at,
                    format!("the type {code} is not one of the base's: {}", codes(base)),
                ));
            }
        }
        for profile in narrowed.profiles.iter().filter(|it| it.element.is_none()) {
            let found = self
                .named(&profile.url)
                .filter(|it| self.library.kind_of(it) != StructureKind::Logical);
            if let Some(other) = found
                .as_ref()
                .map(|it| &it.type_name)
                .filter(|it| !self.is_a(it, code) && !self.is_a(code, it))
            {
                let cause = format!(
                    "the profile {} is of the type {other}, not {code}",
                    profile.url
                );
                match code {
                    // Before STU3 a reference's target was spelled `profile`, and some tools kept to it.
                    "Reference" => self.lapse(at, cause),
                    _ => return Err(refusal(at, cause)),
                }
            }
        }
        Ok(())
    }

    fn check_target(&mut self, target: &str, allowed: &[String], at: &Node) -> Result<(), Error> {
        let is_allowed = |url: &str| {
            allowed
                .iter()
                .any(|it| without_version(it) == without_version(url))
        };
        if allowed.is_empty()
            || is_allowed(target)
            || is_allowed("http://hl7.org/fhir/StructureDefinition/Resource")
        {
            return Ok(());
        }
        let lineage = self.lineage(self.named(target));
        let imposed = lineage
            .iter()
            .flat_map(|it| &it.imposed_profiles)
            .flat_map(|it| self.lineage(self.named(it)));
        let is_known = lineage
            .last()
            .is_some_and(|it| it.base_definition.is_none());
        if !is_known
            || lineage
                .iter()
                .cloned()
                .chain(imposed)
                .any(|it| is_allowed(&it.url))
        {
            return Ok(());
        }
        let cause = format!(
            "the target {target} is not derived from one of the base's: {}",
            allowed.join(", ")
        );
        let may_overlap = |url: &String| {
            self.named(url)
                .is_none_or(|it| self.is_a(&lineage[0].type_name, &it.type_name))
        };
        if !allowed.iter().any(may_overlap) {
            return Err(refusal(at, cause));
        }
        self.lapse(at, cause);
        Ok(())
    }

    /// Refuses a fixed value or a pattern that no value of the element can equal.
    pub fn check_value(
        &mut self,
        name: &str,
        value: &TypedValue,
        element: &ElementDefinition,
        at: &Node,
    ) -> Result<(), Error> {
        let mut allowed: Vec<&str> = element.types.iter().map(TypeRef::fhir_code).collect();
        if !element.path.contains('.') {
            allowed = vec![&self.definition.type_name];
        }
        let is_of_system_type = element.types.iter().any(is_system) && is_primitive(&value.code);
        if allowed.is_empty() || allowed.contains(&value.code.as_str()) || is_of_system_type {
            return Ok(());
        }
        let cause = format!(
            "`{}` does not fit the element's type: {}",
            value.key(name),
            allowed.join(", ")
        );
        let is_text = |code: &str| self.is_a(code, "string") || self.is_a(code, "uri");
        let is_akin = |code: &str| {
            self.is_a(code, &value.code)
                || self.is_a(&value.code, code)
                || is_text(code) && is_text(&value.code)
        };
        if !matches!(allowed[..], [only] if is_akin(only)) {
            return Err(refusal(at, cause));
        }
        self.lapse(at, cause);
        Ok(())
    }
}

fn is_system(type_ref: &TypeRef) -> bool {
    type_ref.code != type_ref.fhir_code()
}

fn is_primitive(code: &str) -> bool {
    code.starts_with(|c: char| c.is_ascii_lowercase())
}
