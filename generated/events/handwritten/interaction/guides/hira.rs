//! Hira's one profile, laid out as the guide's examples are.

use fhir_profilegen_types::{Base64Binary, Profile, Release};

use super::{
    Draft, ENTITY_TYPE, GuideWriter, INTERACTION, OBJECT_ROLE, Output, REST, SECURITY_ROLE,
    network_address,
};
use crate::base::r4::AuditEvent;
use crate::hira::HiraAuditEvent;
use crate::interaction::facts::Facts;
use crate::interaction::json::Json;
use crate::interaction::operation_outcome::{self, ErrorBody};
use crate::interaction::party::AGENTS;
use crate::interaction::{HiraRole, Interaction, Party};

// The profile fixes these two with `https`, which is a fault of the guide's.
const ROLE_CLASS: &str = "https://terminology.hl7.org/CodeSystem/v3-RoleClass";
const ROLE_CODE: &str = "https://terminology.hl7.org/CodeSystem/v3-RoleCode";

const DETAILS_URL: &str = "https://fhir-ig.digital.health.nz/auditevents/StructureDefinition/agent-additional-details-extension";

impl HiraRole {
    fn coding(self) -> (&'static str, &'static str) {
        match self {
            Self::Patient => (ROLE_CLASS, "patient"),
            Self::Caregiver => (
                "http://terminology.hl7.org/CodeSystem/v3-ParticipationFunction",
                "AUCG",
            ),
            Self::Delegatee => (ROLE_CODE, "DELEGATEE"),
            Self::HealthWorkforce => (ROLE_CLASS, "PROV"),
        }
    }
}

/// # For Hira
///
/// The other guides ignore these.
impl Interaction {
    /// The user's capacity. Without it, a Practitioner or a PractitionerRole is of the health
    /// workforce, and any other user is in no slice.
    ///
    /// When a caregiver or a delegatee asks about one patient, that patient is also the agent `dlg`.
    pub fn hira_role(mut self, role: HiraRole) -> Self {
        self.context.hira.role = Some(role);
        self
    }

    /// The confidence level of the requestor's authorization, such as `3N`.
    pub fn hira_confidence_level(mut self, level: impl AsRef<str>) -> Self {
        self.context.hira.confidence_level = self.context.cleaner.text(level.as_ref());
        self
    }
}

pub(in crate::interaction) struct Hira;

impl GuideWriter for Hira {
    type Plain = AuditEvent;

    /// The profile sets no limit, but a resource's size has one.
    const PATIENTS_IN_ONE_EVENT: usize = 1000;

    fn event<O: Output<AuditEvent>>(draft: Draft) -> Option<O> {
        O::checked::<HiraAuditEvent>(draft, write(draft))
    }
}

fn write(draft: Draft) -> String {
    let facts = draft.facts;
    let mut observer = facts.observer().clone();
    if observer.display.is_none() && observer.text.is_none() {
        observer.display = Some(observer.label().unwrap_or("unknown").into());
    }
    draft.resource(&[Some(HiraAuditEvent::URL)], |out| {
        out.coding("type", REST);
        out.codings("subtype", &[(INTERACTION, facts.kind.code())]);
        draft.action_and_outcome(out);
        out.concepts("purposeOfEvent", &facts.purposes);
        out.array("agent", |out| agents(out, facts));
        out.object("source", |out| out.reference("observer", &observer, AGENTS));
        out.array("entity", |out| {
            out.item(|out| accessed_resource(out, draft));
            for patient in draft.patients {
                out.item(|out| {
                    out.reference("what", patient, &["Patient"]);
                    out.coding("role", (OBJECT_ROLE, "1"));
                });
            }
            draft.notes_entity(out, ENTITY_TYPE);
        });
    })
}

fn agents(out: &mut Json, facts: &Facts) {
    if let Some(user) = &facts.user {
        let is_worker = matches!(
            user.resource_type(),
            Some("Practitioner" | "PractitionerRole")
        );
        let role = (facts.context.hira.role).or(is_worker.then_some(HiraRole::HealthWorkforce));
        agent(out, role.map(HiraRole::coding), user, Some(facts));
        if let (Some(HiraRole::Caregiver | HiraRole::Delegatee), [patient]) =
            (role, &*facts.patients)
        {
            agent(out, Some((ROLE_CODE, "DELEGATOR")), patient, None);
        }
    }
    if let Some(organization) = facts.organization {
        let provider = ("http://terminology.hl7.org/CodeSystem/v3-RoleClass", "PROV");
        agent(out, Some(provider), organization, None);
    }
    let request = facts.user.is_none().then_some(facts);
    agent(
        out,
        Some((SECURITY_ROLE, "dataprocessor")),
        &facts.client,
        request,
    );
}

/// `request` is given for the requestor.
fn agent(out: &mut Json, role: Option<(&str, &str)>, party: &Party, request: Option<&Facts>) {
    out.item(|out| {
        if let Some(level) = request.and_then(|it| it.context.hira.confidence_level.as_deref()) {
            out.single("extension", |out| {
                out.single("extension", |out| {
                    out.text("url", "mha-confidence-level");
                    out.text("valueString", level);
                });
                out.text("url", DETAILS_URL);
            });
        }
        // The one role decides the slice, so the party's own roles are its text.
        let own_roles = party.roles.iter().filter(|_| request.is_some());
        let own_roles: Vec<_> = own_roles.map(|role| role.to_text()).collect();
        out.single("role", |out| {
            out.codings("coding", role.as_slice());
            out.text("text", &*own_roles.join(", "));
        });
        out.reference("who", party, AGENTS);
        out.text("altId", party.alt_id.as_deref());
        out.boolean("requestor", request.is_some());
        out.texts("policy", request.and_then(Facts::policy));
        if let Some(address) = &party.address {
            out.object("network", |out| network_address(out, address));
        }
    });
}

fn accessed_resource(out: &mut Json, draft: Draft) {
    let facts = draft.facts;
    if let Some(resource) = &facts.resource {
        out.any_reference("what", resource);
    }
    out.coding("type", (ENTITY_TYPE, "2"));
    out.text("query", draft.query());
    let error_body = facts.error_body.as_ref().map(|body| match body {
        ErrorBody::Text(text) => Base64Binary::encode(text),
        ErrorBody::Issues(issues) => Base64Binary::encode(Json::document(true, |out| {
            operation_outcome::write(out, issues, Release::R4);
        })),
    });
    let details = [
        ("correlationId", "valueString", facts.request_id.as_deref()),
        ("errorBody", "valueBase64Binary", error_body.as_deref()),
    ];
    out.array("detail", |out| {
        for (name, key, value) in details.into_iter().filter(|detail| detail.2.is_some()) {
            out.item(|out| {
                out.text("type", name);
                out.text(key, value);
            });
        }
    });
}
