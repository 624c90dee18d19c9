//! Builds an event of this project's own profile, with parts and helpers from `fhir-audit-events`.

mod fhir {
    fhir_profilegen_types::include_profiles!();
}

use fhir::ward_read::*;
use fhir_audit_events::balp;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The profile leaves this slice as BALP has it, so BALP's own type fits.
    let client = balp::read::Client::builder()
        .who(Reference::device("ward-tablet"))
        .requestor(false)
        .network(AgentNetwork::builder().address("192.0.2.7"));
    let server = Server::builder()
        .who(Reference::device("records"))
        .requestor(false)
        .network(AgentNetwork::builder().address("records.example.org"));

    let token = "an-example-token-k3JdQ8vXw1LmZr7TbN0yHc5PfA9sGe2U";
    let event = WardRead::builder()
        .recorded(Instant::now())
        .any_read(AllRead::Read)
        .purpose_of_event(PurposeOfUse::Treatment)
        .client(client)
        .server(server)
        .user(User::builder().who(Reference::practitioner("p12")))
        .source(Source::builder().observer(Reference::device("records")))
        .data(Data::builder().what(Reference::observation("o34")))
        .patient(Patient::builder().what(Reference::patient("56")))
        .ward(Ward::builder().what(Reference::location("w7")))
        .transaction(Transaction::from_request_id("4f2d6c1e"))
        .also(balp::oauth_opaque::OUser::from_bearer_token(token)?)
        .build()?;

    // It is an event of the parent profile too.
    let json = event.to_json();
    balp::PatientRead::from_json(json.as_bytes())?;
    println!("{json}");
    Ok(())
}
