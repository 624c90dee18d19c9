//! From a record to its verdict: chooses the release and the profiles, and runs the engine.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use anyhow::{Result, bail};
use fhir_profilegen_compiler::load::{Library, StructureKind};
use fhir_profilegen_compiler::schema::Schema;
use fhir_profilegen_runtime::json::{self, Node, Tape};
use fhir_profilegen_runtime::tables::{Catalog, Structure};
use fhir_profilegen_runtime::{Issue, IssueCode, Release, Report, Severity, engine};

use super::verdict::{ANY_RELEASE, Verdict};
use super::{bundle, claims};
use crate::arguments::{self, Format};
use crate::input::{Batch, Record};
use crate::library;

/// Checks records. One serves every thread.
pub struct Checker {
    library: Arc<Library>,
    schemas: [OnceLock<&'static Schema>; Release::ALL.len()],
    /// From `--fhir`.
    fallback: Option<Release>,
    profiles: Vec<&'static Structure>,
    format: Format,
}

/// A batch, with a verdict for each of its records.
pub struct Checked {
    pub batch: Batch,
    pub verdicts: Vec<Verdict>,
    /// With `--format outcome`, a line for each verdict.
    pub outcomes: String,
}

/// What is known of the canonicals that a batch's resources claim. Logs repeat a few.
#[derive(Default)]
struct Memo {
    releases: HashMap<String, Option<Release>>,
    failures: HashMap<String, Option<String>>,
}

impl Checker {
    pub fn new(arguments: &arguments::Validate) -> Result<Checker> {
        let release = arguments.definitions.release();
        let library = library::load(&arguments.definitions.paths, release)?;
        let profiles = library::profiles(&library, &arguments.profiles, release)?;
        let mut checker = Checker {
            library,
            schemas: Default::default(),
            fallback: release,
            profiles: Vec::new(),
            format: arguments.format,
        };
        for profile in &profiles {
            let (url, release, first) = (&profile.url, profile.release, &profiles[0]);
            if release != first.release {
                let (other, its_release) = (&first.url, first.release);
                bail!(
                    "{other} is of FHIR {its_release} and {url} of {release}; check them in separate runs"
                );
            }
            if profile.kind != StructureKind::Resource {
                bail!(
                    "{url} describes {}, which is no resource",
                    profile.type_name
                );
            }
            let structure = checker.schema(release).compile(&profile.canonical())?;
            checker.profiles.push(structure);
        }
        Ok(checker)
    }

    pub fn check(&self, batch: Batch) -> Checked {
        let mut memo = Memo::default();
        let verdict = |record| self.check_record(record, batch.text(record), &mut memo);
        let verdicts: Vec<Verdict> = batch.records.iter().map(verdict).collect();
        let mut outcomes = String::new();
        if self.format == Format::Outcome {
            for verdict in &verdicts {
                outcomes += &verdict.report.to_operation_outcome();
                outcomes.push('\n');
            }
        }
        Checked {
            batch,
            verdicts,
            outcomes,
        }
    }

    fn check_record(&self, record: &Record, text: &[u8], memo: &mut Memo) -> Verdict {
        let mut verdict = match &record.content {
            Err(fault) => Verdict::of_fault(fault),
            Ok(_) => json::decode(text)
                .and_then(|text| Ok(self.check_resource(Tape::parse(&text)?.root(), memo)))
                .unwrap_or_else(|error| Report::malformed(ANY_RELEASE, &error).into()),
        };
        verdict.move_to(record.start);
        verdict
    }

    fn check_resource(&self, resource: Node, memo: &mut Memo) -> Verdict {
        let type_name = claims::resource_type(resource).unwrap_or_default();
        let release = self.release_of(resource, memo);
        let is_resource_in = |&release: &Release| self.schema(release).is_resource_type(type_name);
        if release.is_none() && Release::ALL.iter().any(is_resource_in) {
            return Verdict::unknown_release(resource, type_name);
        }
        let schema = self.schema(release.unwrap_or(ANY_RELEASE));
        let fits = |profile: &&Structure| claims::is_of_type(resource, profile, schema);
        let (own, others): (Vec<_>, Vec<_>) = self.profiles.iter().copied().partition(fits);
        let verdict = match type_name {
            "Bundle" => bundle::check(resource, schema, &own, &others),
            // When no profile fits, the engine says so.
            _ if own.is_empty() => engine::validate(resource, schema, &others, None).into(),
            _ => engine::validate(resource, schema, &own, None).into(),
        };
        fail_on_broken_profiles(verdict, resource, schema, memo)
    }

    /// The release of the given profiles, of a claimed profile that only one release has, of
    /// `--fhir`, or else of the definitions.
    fn release_of(&self, resource: Node, memo: &mut Memo) -> Option<Release> {
        if let Some(profile) = self.profiles.first() {
            return Some(profile.release);
        }
        let mut of_claim = |canonical: &str| {
            remembered(&mut memo.releases, canonical, || {
                let url = canonical.split('|').next().unwrap_or_default();
                let releases = [canonical, url].map(|it| self.library.releases_of(it));
                (releases.iter()).find_map(|releases| (releases.len() == 1).then(|| releases[0]))
            })
        };
        let mut claimed: Vec<_> = claims::profiles(resource)
            .filter_map(&mut of_claim)
            .collect();
        if claimed.is_empty() {
            let of_entries = claims::entries(resource)
                .into_iter()
                .flat_map(claims::profiles);
            claimed.extend(of_entries.filter_map(of_claim));
        }
        // Where claims disagree, `--fhir` chooses among them.
        (self.fallback.filter(|it| claimed.contains(it)))
            .or(claimed.first().copied())
            .or(self.fallback)
            .or(self.library.release())
    }

    fn schema(&self, release: Release) -> &'static Schema {
        let index = Release::ALL.partition_point(|&earlier| earlier < release);
        self.schemas[index].get_or_init(|| Schema::new(self.library.clone(), release))
    }
}

/// The engine only warns of a claimed profile that does not compile. The user supplied it to be
/// applied, so the run must not pass without it.
fn fail_on_broken_profiles(
    mut verdict: Verdict,
    resource: Node,
    schema: &Schema,
    memo: &mut Memo,
) -> Verdict {
    let mut issues = verdict.report.issues().iter();
    if !issues.any(|issue| issue.code() == IssueCode::UnknownProfile) {
        return verdict;
    }
    let resources = [resource].into_iter().chain(claims::entries(resource));
    let failure = resources.flat_map(claims::profiles).find_map(|canonical| {
        remembered(&mut memo.failures, canonical, || schema.failure(canonical))
    });
    if let Some(cause) = failure {
        let message = format!("a claimed profile cannot be used: {cause}");
        let path = claims::resource_type(resource).unwrap_or_default();
        (verdict.report).push(Issue::new(
            Severity::Error,
            IssueCode::UnknownProfile,
            path,
            &message,
        ));
        verdict.could_check = false;
    }
    verdict
}

fn remembered<T: Clone>(memo: &mut HashMap<String, T>, key: &str, find: impl FnOnce() -> T) -> T {
    match memo.get(key) {
        Some(value) => value.clone(),
        None => memo.entry(key.into()).or_insert_with(find).clone(),
    }
}
