//! A clinician reads a patient's record, as Uzbekistan's platform logs it.

use anyhow::Result;
use fhir_audit_events::uz_core::*;
use serde_json::{Value, json};

use crate::{Access, Event};

const STAFF: &str = "https://hospital.example.org/staff";
const AGENT_TYPES: &str = "http://terminology.hl7.org/CodeSystem/extra-security-role-type";
const OBJECT_ROLES: &str = "http://terminology.hl7.org/CodeSystem/object-role";

impl Event for UzCoreAuditEvent {
    fn typed(access: &Access) -> Result<Self> {
        let request_id = EntityDetail::builder()
            .r#type(CodeableConcept::from_text("X-Request-Id"))
            .value_string(&access.request_id);
        Ok(Self::builder()
            .category(
                Category::builder()
                    .dhp_category(DhpCategory::builder().code(AuditEventType::PatientRecord)),
            )
            .code(AuditEventSubType::Read)
            .action(AuditEventAction::Read)
            .occurred_date_time(access.time.parse::<DateTime>()?)
            .recorded(access.time.parse::<Instant>()?)
            .outcome(Outcome::builder().code(AuditEventOutcome::Success))
            .patient(Reference::from_url(&access.patient))
            .agent(
                Agent::builder()
                    .r#type(AuditParticipationRoleType::Humanuser)
                    .role(SecurityRoleType::RegulatedHealthProfessionals)
                    .who(Reference::from_identifier(STAFF, &access.user_id))
                    .requestor(true)
                    .network_string(&access.client_address)
                    .authorization(AuditPurposeOfUse::Treatment),
            )
            .source(
                Source::builder()
                    .observer(Reference::from_display("Digital Health Platform"))
                    .r#type(AuditEventSourceType::ApplicationServer),
            )
            .entity(
                Entity::builder()
                    .what(Reference::from_url(&access.record))
                    .role(ObjectRole::DomainResource)
                    .security_label(SecurityLabel::Restricted)
                    .detail(request_id),
            )
            .entity(
                Entity::builder()
                    .what(Reference::from_url(&access.patient))
                    .role(ObjectRole::Patient)
                    .security_label(SecurityLabel::Normal),
            )
            .build()?)
    }

    fn untyped(access: &Access) -> Value {
        let confidentiality = "http://terminology.hl7.org/CodeSystem/v3-Confidentiality";
        json!({
            "resourceType": "AuditEvent",
            "meta": {"profile": [Self::URL]},
            "category": [{"coding": [{"system": "http://dicom.nema.org/resources/ontology/DCM", "code": "110110"}]}],
            "code": {"coding": [{"system": "http://hl7.org/fhir/restful-interaction", "code": "read"}]},
            "action": "R",
            "occurredDateTime": access.time,
            "recorded": access.time,
            "outcome": {"code": {"system": "http://hl7.org/fhir/issue-severity", "code": "success"}},
            "patient": {"reference": access.patient},
            "agent": [{
                "type": {"coding": [{"system": AGENT_TYPES, "code": "humanuser"}]},
                "role": [{"coding": [{
                    "system": "http://hl7.org/fhir/sample-security-structural-roles",
                    "code": "regulated-health-professionals",
                }]}],
                "who": {"identifier": {"system": STAFF, "value": access.user_id}},
                "requestor": true,
                "networkString": access.client_address,
                "authorization": [
                    {"coding": [{"system": "http://terminology.hl7.org/CodeSystem/v3-ActReason", "code": "TREAT"}]},
                ],
            }],
            "source": {
                "observer": {"display": "Digital Health Platform"},
                "type": [
                    {"coding": [{"system": "http://terminology.hl7.org/CodeSystem/security-source-type", "code": "4"}]},
                ],
            },
            "entity": [
                {
                    "what": {"reference": access.record},
                    "role": {"coding": [{"system": OBJECT_ROLES, "code": "4"}]},
                    "securityLabel": [{"coding": [{"system": confidentiality, "code": "R"}]}],
                    "detail": [{"type": {"text": "X-Request-Id"}, "valueString": access.request_id}],
                },
                {
                    "what": {"reference": access.patient},
                    "role": {"coding": [{"system": OBJECT_ROLES, "code": "1"}]},
                    "securityLabel": [{"coding": [{"system": confidentiality, "code": "N"}]}],
                },
            ],
        })
    }
}
