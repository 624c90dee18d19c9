//! The FHIR definitions that profilegen has built in: a digest of core STU3, R4 and R5, and four
//! AuditEvent guides.
//!
//! Each is a `Package` of StructureDefinitions, ValueSets and CodeSystems. Nothing is unpacked
//! until `Entry::json` asks for it, so a look-up costs microseconds.
//!
//! This crate is a part of `fhir-profilegen`, which pins its exact version. Its items are no public
//! API, and may change in any release.

mod cores;
#[doc(hidden)]
pub mod corrections;
mod digest;
mod entry;
mod guide_file;
mod guides;
mod package;
mod packed;
mod provenance;
#[cfg(test)]
mod tests;

#[doc(hidden)]
pub use entry::{Entry, Kind};
#[doc(hidden)]
pub use package::Package;

/// Every built-in package: the three cores, oldest first, then the guides.
#[doc(hidden)]
pub fn packages() -> &'static [Package] {
    static PACKAGES: [Package; 8] = [
        cores::STU3,
        cores::R4,
        cores::R5,
        guides::BALP,
        guides::HIRA,
        guides::ZORGVIEWER,
        guides::ZORGVIEWER_1_24,
        guides::UZ_CORE,
    ];
    &PACKAGES
}
