//! From a resource's text to its verdict: chooses the release and the profiles, and runs the engine.

use std::sync::Arc;

use fhir_profilegen_compiler::Error;
use fhir_profilegen_compiler::load::StructureKind;
use fhir_profilegen_runtime::json::{self, Node, Tape};
use fhir_profilegen_runtime::tables::{Catalog, Structure};
use fhir_profilegen_runtime::xml::{self, Tree};
use fhir_profilegen_runtime::{Issue, IssueCode, Release, Report, Severity, engine};

use crate::definitions::Definitions;
use crate::hook::{Hook, HookedCatalog};
use crate::verdict::Verdict;
use crate::{applied, bundle, claims, release_fit};

#[derive(Clone)]
pub(crate) struct Checker {
    definitions: &'static Definitions,
    /// The release that the caller named.
    release: Option<Release>,
    /// All of one release.
    profiles: Vec<&'static Structure>,
    hook: Option<Arc<dyn Hook>>,
}

impl Checker {
    pub fn new(
        definitions: &'static Definitions,
        release: Option<Release>,
        hook: Option<Arc<dyn Hook>>,
    ) -> Checker {
        Checker {
            definitions,
            release,
            profiles: Vec::new(),
            hook,
        }
    }

    pub fn add_profile(&mut self, query: &str) -> Result<(), Error> {
        let library = self.definitions.library();
        let profile = library.find_profile(query, self.release)?;
        let (url, release) = (&profile.url, profile.release);
        if let Some(first) = self.profiles.first().filter(|it| it.release != release) {
            let (other, its_release) = (first.url, first.release);
            return Err(Error::new(format!(
                "{other} is of FHIR {its_release} and {url} of {release}; check them in separate runs"
            )));
        }
        if library.kind_of(&profile) != StructureKind::Resource {
            let type_name = &profile.type_name;
            let cause = format!("{url} describes {type_name}, which is no resource");
            return Err(Error::new(cause));
        }
        let schema = self.definitions.schema(release);
        let structure = schema.compile(&profile.canonical())?;
        if !self.profiles.iter().any(|it| std::ptr::eq(*it, structure)) {
            self.profiles.push(structure);
        }
        Ok(())
    }

    pub fn profile_urls(&self) -> impl Iterator<Item = &'static str> {
        self.profiles.iter().map(|profile| profile.url)
    }

    /// The release of reports on input that is no resource, and so tells none.
    pub fn default_release(&self) -> Release {
        let of_profiles = self.profiles.first().map(|profile| profile.release);
        (of_profiles.or(self.definitions.library().release())).unwrap_or(Release::R4)
    }

    pub fn check(&self, text: &[u8]) -> Verdict {
        if json::is_xml(text) {
            return match xml::decode(text) {
                Ok(text) => self.check_xml(&text),
                Err(error) => Verdict::invalid(self.default_release(), error),
            };
        }
        json::decode(text)
            .and_then(|text| Ok(self.check_resource(Tape::parse(&text)?.root())))
            .unwrap_or_else(|error| Report::malformed(self.default_release(), &error).into())
    }

    pub fn check_xml(&self, text: &str) -> Verdict {
        let verdict = Tree::parse(text).and_then(|tree| {
            let claims = tree.values_at(&["meta", "profile"]).into_iter();
            let mut claimed = claims.filter(|_| self.profiles.is_empty());
            let claimed = claimed.find_map(|it| self.definitions.sole_release_of(it));
            self.check_tree(&tree, claimed.unwrap_or(self.default_release()), true)
        });
        verdict.unwrap_or_else(|error| Verdict::invalid(self.default_release(), error))
    }

    /// XML is read as one release, and only what was read tells the release for certain. So a guess
    /// that turns out wrong is followed by a second reading.
    fn check_tree(&self, tree: &Tree, release: Release, is_guess: bool) -> Result<Verdict, Issue> {
        let (json, mut reading) = tree.read(release)?;
        let tape = reading.take_tape(&json)?;
        let told = self.release_of(tape.root());
        if let Some(told) = told.filter(|it| is_guess && *it != release) {
            return self.check_tree(tree, told, false);
        }
        let mut verdict = self.check_resource(tape.root());
        // With no release there is no telling what is a fault of the form.
        if told.is_some() || verdict.was_checked {
            reading.complete(&mut verdict.report);
        }
        Ok(verdict)
    }

    fn check_resource(&self, resource: Node) -> Verdict {
        let type_name = claims::resource_type(resource).unwrap_or_default();
        let has_type = |&release: &Release| {
            let schema = self.definitions.schema(release);
            schema.is_resource_type(type_name)
        };
        let release = match self.release_of(resource) {
            Some(release) => release,
            None if Release::ALL.iter().any(has_type) => {
                return Verdict::unchecked(self.default_release(), unknown_release(resource));
            }
            None => self.default_release(),
        };
        let schema = self.definitions.schema(release);
        let catalog: &dyn Catalog = match self.hook.as_deref() {
            Some(hook) => &HookedCatalog { schema, hook },
            None => schema,
        };
        let fits = |profile: &&Structure| claims::is_of_type(resource, profile, catalog);
        let (own, others): (Vec<_>, Vec<_>) = self.profiles.iter().copied().partition(fits);
        let (report, of_entries) = match type_name {
            "Bundle" => bundle::check(resource, catalog, &own, &others),
            // When no profile fits, the engine says so.
            _ if own.is_empty() => (engine::validate(resource, catalog, &others, None), vec![]),
            _ => (engine::validate(resource, catalog, &own, None), vec![]),
        };
        let described = |tables: Vec<_>| {
            Vec::from_iter(tables.into_iter().map(|it| self.definitions.profile(it)))
        };
        let mut applied = applied::profiles(resource, catalog, &own);
        applied.retain(|it| report.checked_against().contains(&it.url));
        let mut verdict = Verdict {
            profiles: described(applied),
            entry_profiles: described(of_entries),
            ..report.into()
        };
        verdict.report_faulty_profiles();
        release_fit::note(&mut verdict, resource, self.definitions);
        if let Some(issue) = self.broken_claim(resource, &verdict.report) {
            verdict.report.push(issue);
            verdict.was_checked = false;
        }
        verdict
    }

    /// The release of the given profiles, of a claimed profile that only one release has, the one
    /// that the caller named, or else that of the definitions.
    fn release_of(&self, resource: Node) -> Option<Release> {
        if let Some(profile) = self.profiles.first() {
            return Some(profile.release);
        }
        let of_claim = |canonical| self.definitions.sole_release_of(canonical);
        let mut claimed: Vec<_> = claims::profiles(resource).filter_map(of_claim).collect();
        if claimed.is_empty() {
            let entries = claims::entries(resource).into_iter();
            claimed.extend(entries.flat_map(claims::profiles).filter_map(of_claim));
        }
        // Where claims disagree, the named release chooses among them.
        (self.release.filter(|it| claimed.contains(it)))
            .or(claimed.first().copied())
            .or(self.release)
            .or(self.definitions.library().release())
    }

    /// The engine only warns of a claimed profile that does not compile. The caller supplied it to
    /// be applied, so the resource must not pass without it.
    fn broken_claim(&self, resource: Node, report: &Report) -> Option<Issue> {
        let code = IssueCode::UnknownProfile;
        report.issues().iter().find(|it| it.code() == code)?;
        let resources = [resource].into_iter().chain(claims::entries(resource));
        let mut claimed = resources.flat_map(claims::profiles);
        let cause = claimed.find_map(|it| self.definitions.failure(report.release(), it))?;
        let message = format!("a claimed profile cannot be used: {cause}");
        let path = claims::resource_type(resource).unwrap_or_default();
        Some(Issue::new(Severity::Error, code, path, &message))
    }
}

fn unknown_release(resource: Node) -> Issue {
    let why = match claims::profiles(resource).next() {
        Some(_) => "no profile in meta.profile tells it",
        None => "there is no meta.profile",
    };
    let message = format!("the release of FHIR is not known: {why}");
    let path = claims::resource_type(resource).unwrap_or_default();
    Issue::new(Severity::Error, IssueCode::UnknownResource, path, &message).with_hint(
        "give --fhir stu3, r4 or r5, or a --profile (in Rust, `.release(…)` or `.profile(…)`)",
    )
}
