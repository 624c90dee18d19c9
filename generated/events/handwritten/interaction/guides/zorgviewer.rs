//! Zorgviewer's one profile, on STU3. Its versions differ only in their canonical.

use std::marker::PhantomData;

use fhir_profilegen_types::{Base64Binary, Profile, Release};

use super::{DICOM, Draft, GuideWriter, INTERACTION, Output, network_address};
use crate::base::stu3::AuditEvent;
use crate::interaction::Party;
use crate::interaction::facts::Facts;
use crate::interaction::json::Json;

// STU3 has these systems under other URLs than later releases.
const ENTITY_TYPE: &str = "http://hl7.org/fhir/audit-entity-type";
const OBJECT_ROLE: &str = "http://hl7.org/fhir/object-role";

/// The only policy that the profile allows.
const CONSENT: &str = "https://rivo-noord.nl/zorgviewer/toestemming";

const AGENTS: &[&str] = &[
    "Device",
    "Organization",
    "Patient",
    "Practitioner",
    "RelatedPerson",
];

pub(in crate::interaction) type Version1_7 = Zorgviewer<crate::zorgviewer::ZorgviewerAuditEvent>;
pub(in crate::interaction) type Version1_24 =
    Zorgviewer<crate::zorgviewer_1_24::ZorgviewerAuditEvent>;

pub(in crate::interaction) struct Zorgviewer<P>(PhantomData<P>);

impl<P: Profile + Into<AuditEvent>> GuideWriter for Zorgviewer<P> {
    type Plain = AuditEvent;

    fn adapt(facts: &mut Facts) {
        if facts.request_id.is_none() {
            facts.note("the request id is unknown");
        }
    }

    fn event<O: Output<AuditEvent>>(draft: Draft) -> Option<O> {
        // The text of `zv-ae-1` demands a request id, although its expression does not.
        match draft.facts.request_id {
            Some(_) => O::checked::<P>(draft, write(draft, Some(P::URL))),
            None => O::checked::<AuditEvent>(draft, write(draft, None)),
        }
    }
}

fn write(draft: Draft, claim: Option<&str>) -> String {
    let facts = draft.facts;
    let (patient_record, rest) = (
        (DICOM, "110110"),
        ("http://hl7.org/fhir/audit-event-type", "rest"),
    );
    draft.resource(&[claim], |out| {
        draft.contained_outcome(out, Release::Stu3);
        out.coding(
            "type",
            if draft.patients.is_empty() {
                rest
            } else {
                patient_record
            },
        );
        out.codings("subtype", &[(INTERACTION, facts.kind.code())]);
        draft.action_and_outcome(out);
        out.concepts("purposeOfEvent", &facts.purposes);
        out.array("agent", |out| agents(out, facts));
        out.object("source", |out| match facts.observer() {
            Party {
                identifier: Some(id),
                ..
            } => out.identifier("identifier", Some(id)),
            observer => out.object("identifier", |out| match observer.label() {
                Some(label) => out.text("value", label),
                None => out.unknown(),
            }),
        });
        out.array("entity", |out| entities(out, draft));
    })
}

fn agents(out: &mut Json, facts: &Facts) {
    if let Some(user) = &facts.user {
        out.item(|out| {
            out.concepts("role", &user.roles);
            agent(out, user, true);
        });
    }
    out.item(|out| {
        out.array("role", |out| out.concept("", (DICOM, "110150")));
        agent(out, &facts.client, facts.user.is_none());
    });
    if let Some(organization) = facts.organization {
        out.item(|out| agent(out, organization, false));
    }
}

fn agent(out: &mut Json, party: &Party, is_requestor: bool) {
    let (reference, name) = party.reference_and_display(AGENTS);
    out.object("reference", |out| out.text("reference", reference));
    out.identifier("userId", party.identifier.as_ref());
    out.text("altId", party.alt_id.as_deref());
    out.text("name", name.as_deref());
    out.boolean("requestor", is_requestor);
    out.texts("policy", is_requestor.then_some(CONSENT));
    if let Some(address) = &party.address {
        out.object("network", |out| network_address(out, address));
    }
}

fn entities(out: &mut Json, draft: Draft) {
    let facts = draft.facts;
    // The guide's example has the request id on the patient.
    let mut request_id = facts.request_id.as_ref().map(Base64Binary::encode);
    let mut add_request_id = |out: &mut Json| {
        if let Some(id) = request_id.take() {
            out.single("detail", |out| {
                out.text("type", "X-Request-Id");
                out.text("value", id.as_str());
            });
        }
    };
    for patient in draft.patients {
        let (reference, name) = patient.reference_and_display(&["Patient"]);
        out.item(|out| {
            out.identifier("identifier", patient.identifier.as_ref());
            out.object("reference", |out| out.text("reference", reference));
            out.coding("type", (ENTITY_TYPE, "1"));
            out.coding("role", (OBJECT_ROLE, "1"));
            out.text("name", name.as_deref());
            add_request_id(out);
        });
    }
    out.item(|out| {
        if let Some(resource) = &facts.resource {
            out.any_reference("reference", resource);
        }
        out.coding("type", (ENTITY_TYPE, "2"));
        out.coding("role", (OBJECT_ROLE, draft.data_role()));
        out.text("query", draft.query());
        add_request_id(out);
    });
    if facts.error_body.is_some() {
        out.item(|out| {
            draft.outcome_reference(out, "reference");
            out.coding(
                "type",
                ("http://hl7.org/fhir/resource-types", "OperationOutcome"),
            );
        });
    }
    draft.notes_entity(out, ENTITY_TYPE);
}
