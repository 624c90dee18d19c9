//! What the platform records of an access: an emergency, a refusal, a search.

use super::{
    Agent, AgentBuilder, AuditEventOutcome, AuditPurposeOfUse, Base64Binary, CodeableConcept,
    Coding, Entity, ObjectRole, Outcome, UzCoreAuditEvent,
};

/// Emergency treatment, and its two kinds. The guide's value set has only the first, but a concept
/// may carry the others beside any of its codes.
const EMERGENCY_CODES: [&str; 3] = ["ETREAT", "BTG", "ERTREAT"];

impl<HasWho> AgentBuilder<HasWho> {
    /// Marks break-glass access, by adding emergency treatment to the agent's `authorization`.
    ///
    /// ```
    /// use fhir_audit_events::uz_core::{Agent, Reference};
    ///
    /// let doctor = Agent::builder().who(Reference::practitioner("dilnoza")).break_glass();
    /// assert!(doctor.build().is_break_glass());
    /// ```
    pub fn break_glass(self) -> Self {
        self.authorization(AuditPurposeOfUse::EmergencyTreatment)
    }
}

impl Agent {
    /// Whether its `authorization` has an emergency purpose: `ETREAT`, `BTG` or `ERTREAT`.
    pub fn is_break_glass(&self) -> bool {
        let purposes = self.authorizations().iter();
        purposes.flat_map(|it| it.codings()).any(is_emergency)
    }
}

impl UzCoreAuditEvent {
    /// Whether any of its agents [broke the glass](Agent::is_break_glass).
    pub fn is_break_glass(&self) -> bool {
        self.agents().iter().any(Agent::is_break_glass)
    }
}

fn is_emergency(coding: &Coding) -> bool {
    let act_reason = AuditPurposeOfUse::EmergencyTreatment.system();
    coding.system().is_some_and(|system| system == act_reason)
        && (coding.code()).is_some_and(|code| EMERGENCY_CODES.contains(&code.as_str()))
}

impl Outcome {
    /// The outcome of a request that was answered with this status, which `detail` keeps.
    ///
    /// It is `success` from 100 to 399 and `fatal` from 500 to 599. All else, 401 and 403 included,
    /// is `error`.
    ///
    /// ```
    /// use fhir_audit_events::uz_core::{AuditEventOutcome, Outcome};
    ///
    /// assert_eq!(*Outcome::from_http_status(200).code(), AuditEventOutcome::Success);
    /// assert_eq!(*Outcome::from_http_status(403).code(), AuditEventOutcome::Error);
    /// ```
    #[inline]
    pub fn from_http_status(status: u16) -> Self {
        let code = match status {
            100..400 => AuditEventOutcome::Success,
            500..600 => AuditEventOutcome::Fatal,
            _ => AuditEventOutcome::Error,
        };
        let detail = CodeableConcept::from_text(format!("HTTP {status}"));
        Self::builder().code(code).detail(detail).build()
    }
}

impl Entity {
    /// The entity for a search as it was received, which it holds in base64 in `query`.
    ///
    /// ```
    /// use fhir_audit_events::uz_core::Entity;
    ///
    /// let search = Entity::from_raw_search("Condition?patient=1");
    /// assert!(search.query().is_some_and(|query| query == "Q29uZGl0aW9uP3BhdGllbnQ9MQ=="));
    /// ```
    pub fn from_raw_search(request: impl AsRef<[u8]>) -> Self {
        let query = Base64Binary::encode(request);
        Self::builder().role(ObjectRole::Query).query(query).build()
    }
}
