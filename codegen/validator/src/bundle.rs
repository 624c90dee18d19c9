//! A Bundle, whose entries take the given profiles of their types besides those that they claim.

use std::collections::HashSet;

use fhir_profilegen_runtime::json::Node;
use fhir_profilegen_runtime::tables::{Catalog, Structure};
use fhir_profilegen_runtime::{Issue, IssueCode, Report, Severity, engine};

use crate::{applied, claims};

/// Checks `bundle` against `own`, and each entry against those of `others` that are of its type.
/// Gives the profile of each check of an entry too.
pub fn check(
    bundle: Node,
    catalog: &dyn Catalog,
    own: &[&'static Structure],
    others: &[&'static Structure],
) -> (Report, Vec<&'static Structure>) {
    let whole = engine::validate(bundle, catalog, own, None);
    let (mut replaced, mut of_entries) = (HashSet::new(), Vec::new());
    let mut entry_profiles: Vec<&Structure> = Vec::new();
    for entry in claims::entries(bundle) {
        let fits = |profile: &&Structure| claims::is_of_type(entry, profile, catalog);
        let given: Vec<_> = others.iter().copied().filter(fits).collect();
        if !given.is_empty() {
            // The Bundle's check saw the entry without the given profiles, which can lift a rule
            // of core, such as an extensible binding. What it found that way does not count.
            if has_issue_in(&whole, entry) {
                let without = engine::validate(entry, catalog, &[], None);
                replaced.extend(without.issues().iter().map(identity_and_profile));
            }
            of_entries.extend_from_slice(engine::validate(entry, catalog, &given, None).issues());
        }
        entry_profiles.extend(applied::profiles(entry, catalog, &given));
    }
    let mut issues = whole.issues().to_vec();
    issues.retain(|issue| !replaced.contains(&identity_and_profile(issue)));
    // A profile of the Bundle may state the same rule for its entries.
    let known: HashSet<_> = issues.iter().map(identity).collect();
    issues.extend(
        of_entries
            .into_iter()
            .filter(|it| !known.contains(&identity(it))),
    );

    for Structure { type_name, url, .. } in others {
        if !entry_profiles.iter().any(|it| it.url == *url) {
            let message = format!("the Bundle has no {type_name} to check against {url}");
            issues.push(Issue::new(
                Severity::NotChecked,
                IssueCode::ResourceType,
                "Bundle",
                &message,
            ));
        }
    }
    issues.sort_by_key(start);

    // A report takes its URLs from the tables.
    let url_in_table = |url: &&str| {
        let given = own.iter().copied().find(|it| it.url == *url);
        Some(given.or_else(|| catalog.structure(url))?.url)
    };
    let checked_against = whole.checked_against().iter().filter_map(url_in_table);
    let report = Report::new(whole.release(), checked_against.collect(), issues);
    (report, entry_profiles)
}

/// The engine lists issues in the input's order.
fn has_issue_in(report: &Report, node: Node) -> bool {
    let before = |offset| {
        report
            .issues()
            .partition_point(|it| start(it) < Some(offset))
    };
    before(node.span().start) < before(node.span().end)
}

fn start(issue: &Issue) -> Option<usize> {
    issue.span().map(|span| span.start)
}

type Identity = (Option<usize>, Severity, IssueCode, String);

fn identity(issue: &Issue) -> Identity {
    (
        start(issue),
        issue.severity(),
        issue.code(),
        issue.message().into(),
    )
}

fn identity_and_profile(issue: &Issue) -> (Identity, Option<String>) {
    (identity(issue), issue.profile().map(String::from))
}
