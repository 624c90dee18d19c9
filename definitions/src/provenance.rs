//! Which published packages the built-in ones stand for.

use crate::Package;

/// HL7 publishes the same terminology under each of these names.
const TERMINOLOGY: [(&str, &str); 3] = [
    ("hl7.terminology", "7.0.1"),
    ("hl7.terminology.r4", "7.0.1"),
    ("hl7.terminology.r5", "7.0.1"),
];

const EXTENSIONS_R4: [(&str, &str); 1] = [("hl7.fhir.uv.extensions.r4", "5.3.0-ballot-tc1")];

const EXTENSIONS_R5: [(&str, &str); 2] = [
    ("hl7.fhir.uv.extensions", "5.3.0-ballot-tc1"),
    ("hl7.fhir.uv.extensions.r5", "5.3.0-ballot-tc1"),
];

/// Of these guides, only the AuditEvent profile and what it refers to are built in.
const EXCERPTS: [&str; 2] = ["hl7.fhir.nl.zorgviewer", "uz.dhp.core"];

impl Package {
    /// Whether it has all the definitions of the published package.
    pub fn is_whole(&self) -> bool {
        !EXCERPTS.contains(&self.name)
    }

    /// The name and version of each published package that this one stands for, its own first.
    pub fn published_as(&self) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
        let digested: &[&[(&str, &str)]] = match self.name {
            "hl7.fhir.r4.core" => &[&TERMINOLOGY, &EXTENSIONS_R4],
            "hl7.fhir.r5.core" => &[&TERMINOLOGY, &EXTENSIONS_R5],
            _ => &[],
        };
        let own = (self.name, self.version);
        [own].into_iter().chain(digested.concat())
    }
}
