//! A set of definitions for one FHIR release, and look-ups in it.

use std::fmt;

use crate::digest::Part;
use crate::{Entry, Kind, guide_file};

/// A release's core, with the terminology and extensions that go with it, or a guide.
pub struct Package {
    pub(crate) name: &'static str,
    pub(crate) version: &'static str,
    pub(crate) fhir_version: &'static str,
    pub(crate) content: Content,
}

pub(crate) enum Content {
    Digest(&'static [&'static Part]),
    Files(&'static [&'static str]),
}

impl Package {
    /// The name in FHIR's package registry, such as `hl7.fhir.r4.core` or `ihe.iti.balp`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The version of the package, such as `1.1.3`.
    pub fn version(&self) -> &'static str {
        self.version
    }

    /// The version of FHIR that its definitions are for: `3.0.2`, `4.0.1` or `5.0.0`.
    pub fn fhir_version(&self) -> &'static str {
        self.fhir_version
    }

    /// Whether this is a release's core rather than a guide.
    pub fn is_core(&self) -> bool {
        matches!(self.content, Content::Digest(_))
    }

    /// Every definition, in a stable order. Of several versions of a URL, the preferred is first.
    pub fn entries(&self) -> impl Iterator<Item = Entry> + use<> {
        let (parts, files) = self.content();
        let files = files.iter().filter_map(|json| guide_file::entry(json));
        parts.iter().flat_map(|part| part.entries()).chain(files)
    }

    /// Every version of a canonical URL (given without `|version`), the preferred first.
    pub fn versions(&self, kind: Kind, url: &str) -> impl Iterator<Item = Entry> {
        let (parts, files) = self.content();
        let files = files
            .iter()
            .filter(move |json| guide_file::has_url(json, url));
        parts
            .iter()
            .flat_map(move |part| part.with_url(url))
            .chain(files.filter_map(|json| guide_file::entry(json)))
            .filter(move |entry| entry.kind == kind)
    }

    /// The definition that `url` or `url|version` names. A version must match exactly.
    pub fn find(&self, kind: Kind, canonical: &str) -> Option<Entry> {
        match canonical.split_once('|') {
            Some((url, version)) => self.versions(kind, url).find(|it| it.version == version),
            None => self.versions(kind, canonical).next(),
        }
    }

    /// Whether the definition of `url` adds to what is checked, and shapes no generated type.
    pub fn is_only_for_validation(&self, url: &str) -> bool {
        let mut parts = self.content().0.iter();
        parts.any(|part| part.is_only_for_validation && part.with_url(url).next().is_some())
    }

    fn content(&self) -> (&'static [&'static Part], &'static [&'static str]) {
        match self.content {
            Content::Digest(parts) => (parts, &[]),
            Content::Files(files) => (&[], files),
        }
    }
}

impl fmt::Debug for Package {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}#{}", self.name, self.version)
    }
}
