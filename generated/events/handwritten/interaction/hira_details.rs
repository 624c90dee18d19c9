//! What Hira records and the other guides do not.

/// The capacity in which a user acts, which decides their slice of `agent` in Hira.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum HiraRole {
    /// A patient, in their own records: the slice `slf`.
    Patient,
    /// A caregiver, in a child's records.
    Caregiver,
    /// Someone to whom the patient has delegated access.
    Delegatee,
    /// A member of the health workforce.
    HealthWorkforce,
}

#[derive(Clone, Default)]
pub(super) struct HiraDetails {
    pub role: Option<HiraRole>,
    pub confidence_level: Option<String>,
}
