//! A Bundle that is given profiles of other types: they apply to its entries.

use std::collections::HashSet;

use fhir_profilegen_runtime::json::Node;
use fhir_profilegen_runtime::tables::{Catalog, Structure};
use fhir_profilegen_runtime::{Issue, IssueCode, Severity, engine};

use super::claims;
use super::verdict::Verdict;

/// Checks `bundle` against `own`, and each entry against those of `others` that are of its type.
pub fn check(
    bundle: Node,
    catalog: &dyn Catalog,
    own: &[&'static Structure],
    others: &[&'static Structure],
) -> Verdict {
    let mut verdict = Verdict::from(engine::validate(bundle, catalog, own, None));
    let Verdict {
        report,
        entry_profiles,
        ..
    } = &mut verdict;
    // Both checks of an entry find what breaks core, or a profile that the entry claims.
    let identity = |issue: &Issue| (issue.code(), issue.span(), issue.message().to_owned());
    let known: HashSet<_> = report.issues().iter().map(identity).collect();
    for entry in claims::entries(bundle) {
        let mut profiles = others.to_vec();
        profiles.retain(|profile| Some(profile.type_name) == claims::resource_type(entry));
        if profiles.is_empty() {
            continue;
        }
        for issue in engine::validate(entry, catalog, &profiles, None).issues() {
            if !known.contains(&identity(issue)) {
                report.push(issue.clone());
            }
        }
        entry_profiles.extend(profiles.iter().map(|profile| profile.url));
    }
    for Structure { type_name, url, .. } in others {
        if !entry_profiles.contains(url) {
            let message = format!("the Bundle has no {type_name} to check against {url}");
            report.push(Issue::new(
                Severity::NotChecked,
                IssueCode::ResourceType,
                "Bundle",
                &message,
            ));
        }
    }
    (report.issues_mut()).sort_by_key(|issue| issue.span().map(|span| span.start));
    verdict
}
