//! The core of each release, as a package.

use crate::Package;
use crate::digest::{Part, RELEASES};
use crate::package::Content;

pub(crate) const STU3: Package = core("hl7.fhir.r3.core", "3.0.2", RELEASES[0]);
pub(crate) const R4: Package = core("hl7.fhir.r4.core", "4.0.1", RELEASES[1]);
pub(crate) const R5: Package = core("hl7.fhir.r5.core", "5.0.0", RELEASES[2]);

const fn core(
    name: &'static str,
    version: &'static str,
    parts: &'static [&'static Part],
) -> Package {
    Package {
        name,
        version,
        fhir_version: version,
        content: Content::Digest(parts),
    }
}
