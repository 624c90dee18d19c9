//! Finds mistakes in a profile: rules that are well formed, but that their author cannot have meant.
//!
//! It reads the compiled tables, so it judges the rules as the validator will apply them, inherited
//! ones included. What depends on a definition that is not at hand is left to the schema's warnings.

mod ambiguity;
mod cardinality;
mod codes;
mod finding;
mod inheritance;
mod keys;
mod near_miss;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use fhir_profilegen_runtime::tables::{Context, Element, Expression, Structure};

use crate::schema::{Schema, is_copied_from};
use crate::{Warning, fhirpath};

pub use finding::{Finding, Kind};
pub use inheritance::Inheritance;

/// The mistakes in one profile or extension: those in its text, and then those of each element.
pub fn check(schema: &'static Schema, structure: &'static Structure) -> Vec<Finding> {
    let definition = schema.definition(structure);
    let mut findings = keys::check(schema.library(), &definition);
    // A snapshot repeats the keys of its differential.
    let mut seen = HashSet::new();
    findings.retain(|it| seen.insert(it.clone()));
    let kind = Kind::ImpossibleDifferential;
    let widenings = schema.widenings(structure);
    findings.extend(widenings.map(|warning| Finding { kind, warning }));
    let mut lint = Lint {
        schema,
        structure,
        file: definition.origin.file.clone(),
        findings,
        reported_at: HashMap::new(),
    };
    lint.contexts();
    lint.element(structure.root());
    lint.findings
}

struct Lint {
    schema: &'static Schema,
    structure: &'static Structure,
    file: PathBuf,
    findings: Vec<Finding>,
    /// The ids of the elements at which each message was reported.
    reported_at: HashMap<String, Vec<&'static str>>,
}

impl Lint {
    fn element(&mut self, element: &'static Element) {
        cardinality::check(self, element);
        if element.max == 0 {
            return;
        }
        codes::check(self, element);
        for invariant in element.invariants {
            let name = format!("the invariant `{}`", invariant.key);
            self.expression(element, &name, invariant.expression);
        }
        for child in element.children {
            self.element(child);
        }
        if let Some(slicing) = element.slicing {
            ambiguity::check(self, slicing);
            for slice in slicing.slices {
                self.element(slice.element);
            }
        }
    }

    fn contexts(&mut self) {
        let structure = self.structure;
        for context in structure.content().contexts {
            if let Context::FhirPath(expression) = context {
                self.expression(structure.root(), "a context", expression);
            }
        }
        for expression in structure.content().context_invariants {
            self.expression(structure.root(), "a context invariant", expression);
        }
    }

    fn expression(&mut self, element: &'static Element, name: &str, expression: &Expression) {
        if let Some(problem) = fhirpath::problem(expression) {
            let message = format!("{name} cannot be checked: {problem}");
            self.report(Kind::BadInvariant, element, message);
        }
    }

    /// Slices copy the rules of the element that they slice, whose mistakes are reported once.
    fn report(&mut self, kind: Kind, element: &'static Element, message: String) {
        let id = self.schema.element_definition(element).id.as_str();
        let earlier = self.reported_at.entry(message.clone()).or_default();
        if !earlier.iter().any(|origin| is_copied_from(id, origin)) {
            earlier.push(id);
            let warning = Warning::new(message).in_file(&self.file).at(id);
            self.findings.push(Finding { kind, warning });
        }
    }
}

/// The child of that name, where the snapshot lists the element's children.
fn child(element: &Element, name: &str) -> Option<&'static Element> {
    element.children.iter().copied().find(|it| it.name == name)
}
