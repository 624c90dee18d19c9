//! Finds all that is said about the codes of one code system.

use std::sync::Arc;

use fhir_profilegen_definitions::{Kind, Package};

use super::library::packages_of;
use super::{CodeSystem, Library, without_version};
use crate::Release;

impl Library {
    /// Every readable version of the code system `url`, and every supplement to it.
    pub fn editions_and_supplements(&self, release: Release, url: &str) -> Vec<Arc<CodeSystem>> {
        // Only reading a code system tells what it supplements. Core has a thousand, and installed
        // packages repeat them, but none of them translates a display.
        let (cores, guides): (Vec<&Package>, Vec<_>) =
            packages_of(release).partition(|it| it.is_core());
        let is_core = |url: &str| (cores.iter()).any(|it| it.find(Kind::CodeSystem, url).is_some());
        let of_guides = guides.iter().flat_map(|it| it.entries());
        let supplied = self.supplied.keys().map(String::as_str);
        let others = supplied.chain(of_guides.map(|it| -> &str { it.url }));
        let others = others.filter(|it| *it != url && !is_core(it));

        let entries =
            (others.chain([url])).flat_map(|it| self.versions(Kind::CodeSystem, release, it));
        let systems = entries.filter_map(|it| it.definition().ok()?.code_system());
        let is_about_it = |it: &Arc<CodeSystem>| {
            it.url == url || it.supplements.as_deref().map(without_version) == Some(url)
        };
        systems.filter(is_about_it).collect()
    }
}
