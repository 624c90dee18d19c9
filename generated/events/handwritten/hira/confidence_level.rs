//! The confidence level of an agent's authorization, which lies two extensions deep.
//!
//! The profile types that extension only in its slices. The agents that the guide's own examples
//! give a level match no slice, so `OtherAgent` has it too.

use fhir_profilegen_types::r4::ExtensionValue;

use super::{Agent, AgentDetails, Extension, OtherAgent, OtherAgentBuilder, Primitive, Text};

const DETAILS_URL: &str = "https://fhir-ig.digital.health.nz/auditevents/StructureDefinition/agent-additional-details-extension";
const LEVEL_URL: &str = "mha-confidence-level";

macro_rules! confidence_level {
    ($($slice:ident: $builder:ident),* $(,)?) => {
        $(impl<HasRequestor> super::$builder<HasRequestor> {
            /// Sets the agent's additional details to this confidence level, such as `3N`.
            pub fn confidence_level(self, level: impl Into<Primitive<Text>>) -> Self {
                let details = AgentDetails::builder();
                self.additional_agent_details(details.mha_confidence_level(level))
            }
        })*

        impl Agent {
            /// The confidence level of the agent's authorization, whichever slice it is in.
            ///
            /// ```
            /// use fhir_audit_events::hira::{Agent, Slf};
            ///
            /// let patient = Slf::builder().requestor(true).confidence_level("3N");
            /// assert_eq!(Agent::from(patient).confidence_level(), Some("3N"));
            /// ```
            pub fn confidence_level(&self) -> Option<&str> {
                let level = match self {
                    $(Agent::$slice(agent) => {
                        agent.additional_agent_details()?.mha_confidence_level()
                    })*
                    Agent::Other(agent) => untyped_level(agent),
                };
                level?.value().map(Text::as_str)
            }
        }
    };
}

confidence_level! {
    Slf: SlfBuilder,
    Dlg: DlgBuilder,
    Caregiver: CaregiverBuilder,
    Delegatee: DelegateeBuilder,
    Healthworkforce: HealthworkforceBuilder,
    System: SystemBuilder,
    Organisation: OrganisationBuilder,
}

impl<HasRequestor> OtherAgentBuilder<HasRequestor> {
    /// Adds an extension with this confidence level, such as `3N`. Call it once.
    pub fn confidence_level(self, level: impl Into<Primitive<Text>>) -> Self {
        let level = Extension::builder().url(LEVEL_URL).value_string(level);
        self.extension(Extension::builder().url(DETAILS_URL).extension(level))
    }
}

fn untyped_level(agent: &OtherAgent) -> Option<&Primitive<Text>> {
    let details = agent
        .extensions()
        .iter()
        .find(|it| it.url() == DETAILS_URL)?;
    let level = details
        .extensions()
        .iter()
        .find(|it| it.url() == LEVEL_URL)?;
    match level.value()? {
        ExtensionValue::String(level) => Some(level),
        _ => None,
    }
}
