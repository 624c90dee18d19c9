//! BALP's profiles for the use of an OAuth or a SAML token.

use fhir_audit_events::{Report, balp};

use super::{recorded, source};

const ISSUER: &str = "https://login.hospital.test";
const TOKEN_ID: &str = "urn:uuid:0b9e4a77-52c3-4d18-a6f0-3c81d5e7290a";

/// An `OAuthOpaque` with every slice.
pub fn oauth_opaque() -> Result<balp::OAuthOpaque, Report> {
    use balp::oauth_opaque::*;

    OAuthOpaque::builder()
        .r#type(AuditEventId::Query)
        .recorded(recorded())
        .o_user(OUser::builder().policy("k3JdQ8vXw1LmZr7TbN0yHc5PfA9sGe2U"))
        .source(source())
        .build()
}

/// An `OAuthMinimal` with every slice.
pub fn oauth_minimal() -> Result<balp::OAuthMinimal, Report> {
    use balp::oauth_minimal::*;

    OAuthMinimal::builder()
        .r#type(AuditEventId::Query)
        .recorded(recorded())
        .o_user(OUser::builder().policy(TOKEN_ID))
        .source(source())
        .build()
}

/// An `OAuthComprehensive` with every slice.
pub fn oauth_comprehensive() -> Result<balp::OAuthComprehensive, Report> {
    use balp::oauth_comprehensive::*;

    let client = OClientWho::builder().identifier(OClientWhoIdentifier::builder().value("portal"));
    let user = OUserWho::builder().identifier(Identifier::new(ISSUER, "grace"));
    OAuthComprehensive::builder()
        .r#type(AuditEventId::Query)
        .recorded(recorded())
        .o_client(OClient::builder().who(client).requestor(false))
        .o_user(OUser::builder().who(user).policy(TOKEN_ID))
        .source(source())
        .build()
}

/// Fills the two extensions that any agent of a SAML event may have.
macro_rules! attested {
    ($agent:expr) => {
        $agent
            .assurance_level(SecurityTrustAssuranceObservationValue::HighAssertionLevelOfAssurance)
            .other_id(Identifier::new(ISSUER, "badge-17"))
    };
}

/// A `SamlMinimal` with every slice.
pub fn saml_minimal() -> Result<balp::SamlMinimal, Report> {
    use balp::saml_minimal::*;

    let subject = UserWhoIdentifier::builder().system(ISSUER).value("grace");
    let user = User::builder().who(UserWho::builder().identifier(subject));
    SamlMinimal::builder()
        .r#type(AuditEventId::Query)
        .recorded(recorded())
        .user(attested!(user.policy(TOKEN_ID)))
        .agent(attested!(OtherAgent::builder().requestor(false)))
        .source(source())
        .build()
}

/// A `SamlComprehensive` with every slice and reslice.
pub fn saml_comprehensive() -> Result<balp::SamlComprehensive, Report> {
    use balp::saml_comprehensive::*;

    let subject = UserWhoIdentifier::builder().system(ISSUER).value("grace");
    let user = User::builder()
        .who(UserWho::builder().identifier(subject))
        .policy(TOKEN_ID)
        .assurance_level(SecurityTrustAssuranceObservationValue::HighAssertionLevelOfAssurance)
        .subject_id(UserSubjectIdValue::builder().value("Grace Okafor"))
        .npi(UserNpiValue::builder().value("1234567893"))
        .provider_id(UserProviderIdValue::builder().value("provider-41"));
    let hospital = UserorgWho::builder()
        .identifier(UserorgWhoIdentifier::builder().value("hospital"))
        .display("City Hospital");
    let community = Identifier::new("urn:ietf:rfc:3986", "urn:oid:2.999.1");
    let community = HomeCommunityIdWho::builder().identifier(community);
    let consent = Consent::builder()
        .what(Reference::consent("sharing"))
        .acp(ConsentAcp::builder().value("urn:oid:2.999.2"))
        .patient_id(ConsentPatientId::builder().value("ada"));
    SamlComprehensive::builder()
        .r#type(AuditEventId::Query)
        .recorded(recorded())
        .user(user)
        .userorg(attested!(Userorg::builder().who(hospital)))
        .home_community_id(attested!(HomeCommunityId::builder().who(community)))
        .agent(attested!(OtherAgent::builder().requestor(false)))
        .source(source())
        .consent(consent)
        .build()
}
