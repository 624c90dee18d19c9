//! Patients by their number in the National Health Index.

use super::{DataSubject, Primitive, Reference, Text};

const NHI_SYSTEM: &str = "https://standards.digital.health.nz/ns/nhi-id";

impl DataSubject {
    /// The patient with this NHI number.
    ///
    /// The number is recorded as given. An access by a mistyped number is still an access, and the
    /// guide's own examples have no check digit.
    ///
    /// ```
    /// use fhir_audit_events::hira::DataSubject;
    ///
    /// let subject = DataSubject::from_nhi("ZZZ0016");
    /// let nhi = subject.what().and_then(|what| what.identifier()?.value());
    /// assert!(nhi.is_some_and(|nhi| nhi == "ZZZ0016"));
    /// ```
    pub fn from_nhi(nhi: impl Into<Primitive<Text>>) -> Self {
        let patient = Reference::from_identifier(NHI_SYSTEM, nhi);
        Self::builder().what(patient).build()
    }
}
