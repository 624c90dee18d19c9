//! Each kind of rule, broken by a small instance of a small profile.

mod bundles;
mod core_rules;
mod cross_version;
mod fast_paths;
mod fhirpath;
mod fixture;
mod hook;
mod limits;
mod profiles;
mod references;
mod reports;
mod shape;
mod slices;
mod syntax;
mod terminology;
mod values;
