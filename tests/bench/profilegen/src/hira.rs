//! A clinician reads a record through a portal, as Hira logs it.

use anyhow::Result;
use fhir_audit_events::hira::*;
use serde_json::{Value, json};

use crate::{Access, Event};

const NHI: &str = "https://standards.digital.health.nz/ns/nhi-id";
const HPI_PERSON: &str = "https://standards.digital.health.nz/ns/hpi-person-id";
const HPI_ORGANISATION: &str = "https://standards.digital.health.nz/ns/hpi-organisation-id";

impl Event for HiraAuditEvent {
    fn typed(access: &Access) -> Result<Self> {
        Ok(Self::builder()
            .subtype(AuditEventSubType::Read)
            .action(AuditEventAction::Read)
            .recorded(access.time.parse::<Instant>()?)
            .outcome(AuditEventOutcome::Success)
            .outcome_desc("200")
            .purpose_of_event(PurposeOfUse::Treatment)
            .healthworkforce(
                Healthworkforce::builder()
                    .additional_agent_details(AgentDetails::builder().mha_confidence_level("3N"))
                    .who(Reference::from_identifier(HPI_PERSON, &access.user_id))
                    .name(&access.user_name)
                    .requestor(true)
                    .network(AgentNetwork::builder().address(&access.client_address)),
            )
            .system(System::builder().name("Clinical portal").requestor(false))
            .organisation(
                Organisation::builder()
                    .who(Reference::from_identifier(HPI_ORGANISATION, "G00001-G"))
                    .requestor(false),
            )
            .source(Source::builder().observer(SourceObserver::builder().display("API gateway")))
            .accessed_resource(
                AccessedResource::builder()
                    .what(Reference::from_url(&access.record))
                    .detail(
                        EntityDetail::builder()
                            .r#type("correlationId")
                            .value_string(&access.request_id),
                    ),
            )
            .data_subject(
                DataSubject::builder().what(Reference::from_identifier(NHI, &access.patient_id)),
            )
            .build()?)
    }

    fn untyped(access: &Access) -> Value {
        json!({
            "resourceType": "AuditEvent",
            "meta": {"profile": [Self::URL]},
            "type": {"system": "http://terminology.hl7.org/CodeSystem/audit-event-type", "code": "rest"},
            "subtype": [{"system": "http://hl7.org/fhir/restful-interaction", "code": "read"}],
            "action": "R",
            "recorded": access.time,
            "outcome": "0",
            "outcomeDesc": "200",
            "purposeOfEvent": [
                {"coding": [{"system": "http://terminology.hl7.org/CodeSystem/v3-ActReason", "code": "TREAT"}]},
            ],
            "agent": [
                {
                    "extension": [{
                        "url": "https://fhir-ig.digital.health.nz/auditevents/StructureDefinition/agent-additional-details-extension",
                        "extension": [{"url": "mha-confidence-level", "valueString": "3N"}],
                    }],
                    "role": [{"coding": [{"system": "https://terminology.hl7.org/CodeSystem/v3-RoleClass", "code": "PROV"}]}],
                    "who": {"identifier": {"system": HPI_PERSON, "value": access.user_id}},
                    "name": access.user_name,
                    "requestor": true,
                    "network": {"address": access.client_address},
                },
                {
                    "role": [{"coding": [
                        {"system": "http://terminology.hl7.org/CodeSystem/extra-security-role-type", "code": "dataprocessor"},
                    ]}],
                    "name": "Clinical portal",
                    "requestor": false,
                },
                {
                    "role": [{"coding": [{"system": "http://terminology.hl7.org/CodeSystem/v3-RoleClass", "code": "PROV"}]}],
                    "who": {"identifier": {"system": HPI_ORGANISATION, "value": "G00001-G"}},
                    "requestor": false,
                },
            ],
            "source": {"observer": {"display": "API gateway"}},
            "entity": [
                {
                    "what": {"reference": access.record},
                    "type": {"system": "http://terminology.hl7.org/CodeSystem/audit-entity-type", "code": "2"},
                    "detail": [{"type": "correlationId", "valueString": access.request_id}],
                },
                {
                    "what": {"identifier": {"system": NHI, "value": access.patient_id}},
                    "role": {"system": "http://terminology.hl7.org/CodeSystem/object-role", "code": "1"},
                },
            ],
        })
    }
}
