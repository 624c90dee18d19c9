//! A clinician reads a patient's record, as a server logs it under BALP.

use anyhow::Result;
use fhir_audit_events::balp::patient_read::*;
use serde_json::{Value, json};

use crate::{Access, Event};

const STAFF: &str = "https://hospital.example.org/staff";
const SERVER: &str = "https://hospital.example.org/fhir";
const DICOM: &str = "http://dicom.nema.org/resources/ontology/DCM";
const ENTITY_TYPES: &str = "http://terminology.hl7.org/CodeSystem/audit-entity-type";
const OBJECT_ROLES: &str = "http://terminology.hl7.org/CodeSystem/object-role";

impl Event for PatientRead {
    fn typed(access: &Access) -> Result<Self> {
        let client_network = AgentNetwork::builder()
            .address(&access.client_address)
            .r#type(AuditEventAgentNetworkType::IpAddress);
        let server_network = AgentNetwork::builder()
            .address(SERVER)
            .r#type(AuditEventAgentNetworkType::Uri);
        let request_id = TransactionWhatIdentifier::builder().value(&access.request_id);
        Ok(Self::builder()
            .any_read(ReadInteraction::Read)
            .recorded(access.time.parse::<Instant>()?)
            .purpose_of_event(PurposeOfUse::Treatment)
            .client(
                Client::builder()
                    .who(Reference::from_display("Clinical portal"))
                    .requestor(false)
                    .network(client_network),
            )
            .server(
                Server::builder()
                    .who(Reference::from_url("Device/records-server"))
                    .requestor(false)
                    .network(server_network),
            )
            .user(
                User::builder()
                    .who(Reference::from_identifier(STAFF, &access.user_id))
                    .name(&access.user_name),
            )
            .source(
                Source::builder()
                    .site("hospital.example.org")
                    .observer(Reference::from_url("Device/records-server"))
                    .r#type(AuditEventSourceType::ApplicationServer),
            )
            .data(
                Data::builder()
                    .what(Reference::from_url(&access.record))
                    .role(RestObjectRole::DomainResource),
            )
            .patient(Patient::builder().what(Reference::from_url(&access.patient)))
            .transaction(
                Transaction::builder().what(TransactionWhat::builder().identifier(request_id)),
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
            "purposeOfEvent": [
                {"coding": [{"system": "http://terminology.hl7.org/CodeSystem/v3-ActReason", "code": "TREAT"}]},
            ],
            "agent": [
                {
                    "type": {"coding": [{"system": DICOM, "code": "110152"}]},
                    "who": {"display": "Clinical portal"},
                    "requestor": false,
                    "network": {"address": access.client_address, "type": "2"},
                },
                {
                    "type": {"coding": [{"system": DICOM, "code": "110153"}]},
                    "who": {"reference": "Device/records-server"},
                    "requestor": false,
                    "network": {"address": SERVER, "type": "5"},
                },
                {
                    "type": {"coding": [
                        {"system": "http://terminology.hl7.org/CodeSystem/v3-ParticipationType", "code": "IRCP"},
                    ]},
                    "who": {"identifier": {"system": STAFF, "value": access.user_id}},
                    "name": access.user_name,
                    "requestor": true,
                },
            ],
            "source": {
                "site": "hospital.example.org",
                "observer": {"reference": "Device/records-server"},
                "type": [{"system": "http://terminology.hl7.org/CodeSystem/security-source-type", "code": "4"}],
            },
            "entity": [
                {
                    "what": {"reference": access.record},
                    "type": {"system": ENTITY_TYPES, "code": "2"},
                    "role": {"system": OBJECT_ROLES, "code": "4"},
                },
                {
                    "what": {"reference": access.patient},
                    "type": {"system": ENTITY_TYPES, "code": "1"},
                    "role": {"system": OBJECT_ROLES, "code": "1"},
                },
                {
                    "what": {"identifier": {"value": access.request_id}},
                    "type": {
                        "system": "https://profiles.ihe.net/ITI/BALP/CodeSystem/BasicAuditEntityType",
                        "code": "XrequestId",
                    },
                },
            ],
        })
    }
}
