//! Builds, validates and prints an audit event for each of the four guides.

use std::error::Error;

use fhir_audit_events::{Profile, Report, balp, hira, uz_core, zorgviewer};

/// A client read a patient's record with an OAuth token: two of BALP's profiles in one event.
fn balp_event(authorization: &str) -> Result<balp::PatientRead, Box<dyn Error>> {
    use balp::{oauth_opaque::OUser, patient_read::*};

    let client = Client::builder()
        .who(Reference::device("portal"))
        .network(AgentNetwork::builder().address("192.0.2.10"))
        .requestor(false);
    let server = Server::builder()
        .who(Reference::device("fhir-server"))
        .network(AgentNetwork::builder().address("fhir.hospital.test"))
        .requestor(false);
    let event = PatientRead::builder()
        .any_read(ReadInteraction::Read)
        .recorded(Instant::now())
        .client(client)
        .server(server)
        .also(OUser::from_authorization(authorization)?)
        .source(Source::builder().observer(Reference::device("fhir-server")))
        .patient(Patient::builder().what(Reference::patient("ada")))
        .data(Data::builder().what(Reference::observation("pulse")))
        .transaction(Transaction::from_request_id("4f2d6c1e"))
        .build()?;
    Ok(event)
}

/// A portal in New Zealand read an immunization.
fn hira_event() -> Result<hira::HiraAuditEvent, Report> {
    use hira::*;

    HiraAuditEvent::builder()
        .action(AuditEventAction::Read)
        .recorded(Instant::now())
        .outcome(AuditEventOutcome::Success)
        .outcome_desc("200")
        .system(System::builder().name("Portal").requestor(true))
        .source(Source::builder().observer(SourceObserver::builder().display("Gateway")))
        .accessed_resource(AccessedResource::builder().what(Reference::immunization("mmr")))
        .data_subject(DataSubject::from_nhi("ZZZ0016"))
        .build()
}

/// A nurse in the Netherlands opened a patient's record.
fn zorgviewer_event() -> Result<zorgviewer::ZorgviewerAuditEvent, Report> {
    use zorgviewer::*;

    let bsn = Identifier::new("http://fhir.nl/fhir/NamingSystem/bsn", "999911120");
    let patient = Entity::builder()
        .identifier(bsn)
        .detail(EntityDetail::from_request_id("4f2d6c1e"));
    ZorgviewerAuditEvent::builder()
        .r#type(AuditEventId::PatientRecord)
        .action(AuditEventAction::Read)
        .recorded(Instant::now())
        .agent(Agent::builder().name("Sanne de Vries").requestor(true))
        .source(Source::builder().identifier(Identifier::builder().value("Zorgviewer")))
        .entity(patient)
        .build()
}

/// A doctor in Uzbekistan searched a patient's conditions in an emergency.
fn uz_core_event() -> Result<uz_core::UzCoreAuditEvent, Report> {
    use uz_core::*;

    let doctor = Agent::builder().who(Reference::practitioner("dilnoza"));
    UzCoreAuditEvent::builder()
        .code(AuditEventSubType::Search)
        .action(AuditEventAction::Read)
        .recorded(Instant::now())
        .outcome(Outcome::from_http_status(200))
        .patient(Reference::patient("bobur"))
        .agent(doctor.break_glass())
        .source(Source::builder().observer(Reference::device("platform")))
        .entity(Entity::from_raw_search("Condition?patient=bobur"))
        .build()
}

fn main() -> Result<(), Box<dyn Error>> {
    let authorization = "Bearer an-example-token-k3JdQ8vXw1LmZr7TbN0yHc5PfA9sGe2U";
    println!("{}", balp_event(authorization)?.to_json());
    println!("{}", hira_event()?.to_json());
    println!("{}", zorgviewer_event()?.to_json());
    println!("{}", uz_core_event()?.to_json());
    Ok(())
}
