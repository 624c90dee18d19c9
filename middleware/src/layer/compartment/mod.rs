//! Where each type of resource refers to its patients: FHIR's Patient compartment, and the search
//! parameter `patient` of the types that are outside it.

mod table;

use self::table::{ROWS, Row};

#[derive(Clone, Copy)]
pub(super) struct ResourceType(&'static Row);

impl ResourceType {
    /// The type of this name in any release.
    pub fn named(name: &str) -> Option<Self> {
        let index = ROWS.binary_search_by_key(&name, |row| row.0).ok()?;
        Some(Self(&ROWS[index]))
    }

    /// The elements that may refer to a patient, such as `participant.actor`.
    pub fn patient_paths(self) -> &'static [&'static str] {
        self.0.1
    }

    /// Whether the search parameter can name nothing but a patient.
    pub fn has_patient_parameter(self, name: &str) -> bool {
        self.0.2.contains(&name)
    }
}
