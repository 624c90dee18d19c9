//! A Bundle, whose entries take the given profiles of their types besides those that they claim.

use std::collections::{BTreeSet, HashSet};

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
        let fits = |profile: &&Structure| Some(profile.type_name) == claims::resource_type(entry);
        let given: Vec<_> = others.iter().copied().filter(fits).collect();
        if !given.is_empty() {
            for issue in engine::validate(entry, catalog, &given, None).issues() {
                if !known.contains(&identity(issue)) {
                    report.push(issue.clone());
                }
            }
        }
        let claimed = claims::profiles(entry).filter_map(|url| catalog.structure(url));
        let applied = claimed.filter(fits).chain(given).map(|profile| profile.url);
        entry_profiles.extend(applied.collect::<BTreeSet<_>>());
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
