//! The tables that an instance names by URL: its profiles, extensions, resources and code systems.

use super::{CodeSystem, Structure, ValueSet};
use crate::Release;

/// The definitions at hand, for one release.
pub trait Catalog: Sync {
    fn release(&self) -> Release;

    /// The structure that `url` or `url|version` names.
    fn structure(&self, canonical: &str) -> Option<&'static Structure>;

    /// The core definition of a resource type.
    fn resource(&self, type_name: &str) -> Option<&'static Structure>;

    /// Whether the release has this resource type, even if there is no table for it.
    fn is_resource_type(&self, type_name: &str) -> bool;

    fn value_set(&self, canonical: &str) -> Option<&'static ValueSet>;

    fn code_system(&self, url: &str) -> Option<&'static CodeSystem>;
}
