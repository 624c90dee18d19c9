//! The three national profiles.

use fhir_audit_events::{Report, hira, uz_core, zorgviewer, zorgviewer_1_24};

use super::{REQUEST_ID, recorded};

/// A `HiraAuditEvent` with every slice.
pub fn hira() -> Result<hira::HiraAuditEvent, Report> {
    use hira::*;

    let details = AgentDetails::builder().mha_confidence_level("3N");
    let details = details.build();
    macro_rules! agent {
        ($slice:ident, $who:expr) => {
            ($slice::builder().who($who).requestor(false)).additional_agent_details(&details)
        };
    }
    HiraAuditEvent::builder()
        .action(AuditEventAction::Read)
        .recorded(recorded())
        .outcome(AuditEventOutcome::Success)
        .outcome_desc("200")
        .slf(agent!(Slf, Reference::patient("aroha")).requestor(true))
        .dlg(agent!(Dlg, Reference::patient("wiremu")))
        .caregiver(agent!(Caregiver, Reference::related_person("mere")))
        .delegatee(agent!(Delegatee, Reference::related_person("tama")))
        .healthworkforce(agent!(Healthworkforce, Reference::practitioner("grace")))
        .system(agent!(System, Reference::device("portal")))
        .organisation(agent!(Organisation, Reference::organization("clinic")))
        .source(Source::builder().observer(SourceObserver::builder().display("Gateway")))
        .accessed_resource(AccessedResource::builder().what(Reference::immunization("mmr")))
        .data_subject(DataSubject::builder().what(Reference::patient("aroha")))
        .build()
}

/// A `UzCoreAuditEvent` with every slice.
pub fn uz_core() -> Result<uz_core::UzCoreAuditEvent, Report> {
    use uz_core::*;

    let doctor = Agent::builder()
        .r#type(AuditParticipationRoleType::Humanuser)
        .role(SecurityRoleType::RegulatedHealthProfessionals)
        .who(Reference::practitioner_role("cardiologist"))
        .authorization(AuditPurposeOfUse::Treatment);
    let record = Entity::builder()
        .what(Reference::condition("angina"))
        .role(ObjectRole::DomainResource)
        .security_label(SecurityLabel::Normal)
        .agent(AuditEventAgent::builder().who(Reference::practitioner("dilnoza")));
    let category = DhpCategory::builder().code(AuditEventType::PatientRecord);
    UzCoreAuditEvent::builder()
        .category(Category::builder().dhp_category(category))
        .code(AuditEventSubType::Read)
        .action(AuditEventAction::Read)
        .occurred_date_time(recorded())
        .recorded(recorded())
        .outcome(Outcome::builder().code(AuditEventOutcome::Success))
        .patient(Reference::patient("bobur"))
        .agent(doctor)
        .source(Source::builder().observer(Reference::device("platform")))
        .entity(record)
        .build()
}

/// A `ZorgviewerAuditEvent` with every must-support element.
pub fn zorgviewer() -> Result<zorgviewer::ZorgviewerAuditEvent, Report> {
    use zorgviewer::*;

    let nurse = Agent::builder()
        .role(CodeableConcept::from_text("Verpleegkundige"))
        .user_id(Identifier::new("urn:oid:2.999.3", "sanne"))
        .name("Sanne de Vries")
        .requestor(true);
    let request = EntityDetail::builder().r#type("X-Request-Id");
    let patient = Entity::builder()
        .identifier(Identifier::new("urn:oid:2.999.4", "1042"))
        .r#type(AuditEventEntityType::Patient)
        .detail(request.value(REQUEST_ID.as_bytes()));
    ZorgviewerAuditEvent::builder()
        .r#type(AuditEventId::PatientRecord)
        .action(AuditEventAction::Read)
        .recorded(recorded())
        .agent(nurse)
        .source(Source::builder().identifier(Identifier::new("urn:oid:2.999.5", "viewer")))
        .entity(patient)
        .build()
}

/// A `ZorgviewerAuditEvent` of version 1.24.0.
pub fn zorgviewer_1_24() -> Result<zorgviewer_1_24::ZorgviewerAuditEvent, Report> {
    use zorgviewer_1_24::*;

    ZorgviewerAuditEvent::builder()
        .r#type(AuditEventId::PatientRecord)
        .action(AuditEventAction::Read)
        .recorded(recorded())
        .agent(Agent::builder().name("Sanne de Vries").requestor(true))
        .source(Source::builder().identifier(Identifier::new("urn:oid:2.999.5", "viewer")))
        .entity(Entity::builder().detail(EntityDetail::from_request_id(REQUEST_ID)))
        .build()
}
