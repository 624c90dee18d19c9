//! What a verdict says of the profiles that were applied: their versions, and their own faults.

use std::ptr;

use fhir_profilegen_compiler::Warning;
use fhir_profilegen_compiler::schema::Schema;
use fhir_profilegen_runtime::json::Node;
use fhir_profilegen_runtime::tables::{Catalog, Link, Structure};
use fhir_profilegen_runtime::{Issue, IssueCode, Severity};

use crate::claims;

/// What is told of one profile, worked out once.
pub struct Profile {
    pub url: &'static str,
    /// Its URL, with `|version` if the URL alone leaves open which is meant.
    pub name: String,
    /// A warning for each mistake in it that validation works around.
    pub faults: Vec<Issue>,
}

impl Profile {
    pub fn of(structure: &'static Structure, schema: &Schema) -> Profile {
        let library = schema.library();
        let name = match library.has_several_versions(structure.release, structure.url) {
            true => schema.definition(structure).canonical(),
            false => structure.url.into(),
        };
        let issue = |fault: &Warning| {
            let (code, path) = (IssueCode::FaultyProfile, structure.type_name);
            let message = format!("the profile has a mistake: {fault}");
            Issue::new(Severity::Warning, code, path, &message)
                .with_rule(structure.url, fault.element().unwrap_or(path))
        };
        let faults = schema
            .widenings_in_reach(structure)
            .iter()
            .map(issue)
            .collect();
        Profile {
            url: structure.url,
            name,
            faults,
        }
    }
}

/// The `given` profiles, those that the resource claims, and those that they impose, each once.
pub fn profiles(
    resource: Node,
    catalog: &dyn Catalog,
    given: &[&'static Structure],
) -> Vec<&'static Structure> {
    let claimed = claims::profiles(resource).filter_map(|it| catalog.structure(it));
    let mut pending = Vec::from_iter(given.iter().copied().chain(claimed));
    let mut applied = 0;
    while let Some(&next) = pending.get(applied) {
        let is_new = !pending[..applied].iter().any(|it| ptr::eq(*it, next));
        if is_new && claims::is_of_type(resource, next, catalog) {
            pending.extend(next.imposed.iter().filter_map(Link::get));
            applied += 1;
        } else {
            pending.swap_remove(applied);
        }
    }
    pending
}
