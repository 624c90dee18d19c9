//! Codes, whether they come as a `code`, a `Coding` or a `CodeableConcept`.

use std::fmt;

use fhir_profilegen_types::__json::Node;

use super::lenient::{all, as_text, text};
use super::printable::printable;

/// A code and its system. It prints as its display, or else as its code.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CodingView {
    system: Option<String>,
    code: String,
    display: Option<String>,
}

impl CodingView {
    /// The code system, as the event spells it.
    pub fn system(&self) -> Option<&str> {
        self.system.as_deref()
    }

    /// The code.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// The code in words.
    pub fn display(&self) -> Option<&str> {
        self.display.as_deref()
    }

    /// The codes under each of these keys, in the keys' order.
    pub(super) fn read_all(parent: Node, keys: &[&str]) -> Vec<Self> {
        let mut codings = Vec::new();
        for value in keys.iter().flat_map(|key| all(parent, key)) {
            Self::collect(value, &mut codings);
        }
        codings
    }

    fn collect(value: Node, codings: &mut Vec<Self>) {
        if let Some(code) = as_text(value).or_else(|| text(value, "code")) {
            codings.push(CodingView {
                system: text(value, "system").map(String::from),
                code: code.trim().into(),
                display: text(value, "display").map(String::from),
            });
        }
        // In R5's `outcome`, `code` is itself a Coding.
        let wrapped = all(value, "code").filter(|code| code.scalar().is_none());
        for inner in all(value, "coding").chain(wrapped) {
            Self::collect(inner, codings);
        }
    }

    /// The code, if it is from HL7's system of this name, or names no system.
    ///
    /// Many systems moved to terminology.hl7.org with R4, and events have either URL in any release.
    pub(super) fn code_in(&self, name: &str) -> Option<&str> {
        let Some(system) = self.system() else {
            return Some(&self.code);
        };
        let (_, address) = system.trim().split_once("://")?;
        let homes = ["hl7.org/fhir/", "terminology.hl7.org/CodeSystem/"];
        let is_at = |home: &&str| address.strip_prefix(home) == Some(name);
        homes.iter().any(is_at).then_some(&self.code)
    }
}

impl fmt::Display for CodingView {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&printable(self.display().unwrap_or(&self.code)))
    }
}
