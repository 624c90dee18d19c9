//! Each kind of rule, broken by a small instance of a small profile.

mod bundles;
mod canonicals;
mod core_rules;
mod corrections;
mod cross_version;
mod displays;
mod editions;
mod fast_paths;
mod fhirpath;
mod fixture;
mod hook;
mod limits;
mod narratives;
mod profiles;
mod references;
mod reports;
mod rule_extensions;
mod shape;
mod slices;
mod sparse_profiles;
mod standards;
mod syntax;
mod terminology;
mod values;
