//! BALP's profiles for granting a token, deciding on consent and disclosing data.

use fhir_audit_events::{Report, balp};

use super::{network, recorded, source};

/// An `IuaGetAccessToken` with every slice but `token-response`, for which it has no room.
pub fn iua_get_access_token() -> Result<balp::IuaGetAccessToken, Report> {
    use balp::iua_get_access_token::*;

    let client = Client::builder().who(Reference::device("portal"));
    let server = AuthServer::builder().who(Reference::device("login"));
    IuaGetAccessToken::builder()
        .recorded(recorded())
        .client(client.requestor(false).network(network("192.0.2.10")))
        .auth_server(server.requestor(false).network(network("192.0.2.2")))
        .user(User::builder().who(Reference::practitioner("grace")))
        .source(source())
        .token_request(TokenRequest::builder().query(b"https://login.hospital.test/token"))
        .build()
}

/// An `AuthzConsent` with every slice.
pub fn authz_consent() -> Result<balp::AuthzConsent, Report> {
    use balp::authz_consent::*;

    let client = Client::builder().who(Reference::device("portal"));
    let token = TokenWhat::builder().identifier(TokenWhatIdentifier::builder().value("token-93"));
    AuthzConsent::builder()
        .subtype(AuthzSubtype::AuthZConsent)
        .recorded(recorded())
        .outcome(AuditEventOutcome::Success)
        .client(client.requestor(false).network(network("192.0.2.10")))
        .user(User::builder().who(Reference::practitioner("grace")))
        .userorg(Userorg::builder().who(Reference::organization("hospital")))
        .authorizer(Authorizer::builder().who(Reference::device("fhir-server")))
        .source(source())
        .patient(Patient::builder().what(Reference::patient("ada")))
        .consent(Consent::builder().what(Reference::consent("sharing")))
        .token(Token::builder().what(token))
        .build()
}

/// The two ends of a disclosure have the same slices. Each is recorded by its own end.
macro_rules! disclosure {
    ($name:ident: $Profile:ident, from $sender:literal to $recipient:literal) => {
        #[doc = concat!("A `", stringify!($Profile), "` with every slice.")]
        pub fn $name() -> Result<balp::$Profile, Report> {
            use balp::$name::*;

            let sender = SourceAgent::builder().who(Reference::device($sender));
            let recipient = Recipient::builder().who(Reference::device($recipient));
            let custodian = Custodian::builder().who(Reference::organization("hospital"));
            let authorizer = Authorizer::builder().who(Reference::practitioner("grace"));
            let record = OtherEntity::builder().what(Reference::observation("pulse"));
            $Profile::builder()
                .recorded(recorded())
                .outcome(AuditEventOutcome::Success)
                .source_agent(sender.requestor(false).network(network("192.0.2.1")))
                .recipient(recipient.requestor(true).network(network("198.51.100.4")))
                .custodian(custodian.requestor(false))
                .authorizer(authorizer.requestor(false))
                .source(source())
                .patient(Patient::builder().what(Reference::patient("ada")))
                .entity(record.r#type(AuditEventEntityType::SystemObject))
                .build()
        }
    };
}

disclosure!(privacy_disclosure_source: PrivacyDisclosureSource, from "fhir-server" to "registry");
disclosure!(privacy_disclosure_recipient: PrivacyDisclosureRecipient, from "registry" to "fhir-server");
