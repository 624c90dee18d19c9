//! The profiles' types behind one interface, so that a test can loop over them.

use std::fmt::Debug;

use fhir_audit_events::{Profile, Report, balp, hira, uz_core, zorgviewer, zorgviewer_1_24};

/// A value of any profile's type.
pub trait Event: Debug {
    /// The profile that it is a value of.
    fn profile(&self) -> &'static TypedProfile;
    /// Its `to_json()`.
    fn json(&self) -> String;
    /// Its `to_xml()`.
    fn xml(&self) -> Result<String, Report>;
    /// Whether `json` reads as a value that equals it.
    fn equals(&self, json: &str) -> Result<bool, Report>;
    /// The JSON of `into_builder().build()`, which is written from the typed fields.
    fn rebuilt(&self) -> Result<String, Report>;
}

type Reading = Result<Box<dyn Event>, Report>;

/// The items of one [`Profile`].
pub struct TypedProfile {
    /// Its `URL`.
    pub url: &'static str,
    /// Its `validate_json`.
    pub validate_json: fn(&[u8]) -> Report,
    /// Its `from_json`.
    pub from_json: fn(&[u8]) -> Reading,
    /// Its `from_xml`.
    pub from_xml: fn(&[u8]) -> Reading,
}

/// The profile with this canonical URL.
pub fn profile(url: &str) -> &'static TypedProfile {
    let found = PROFILES.iter().find(|profile| profile.url == url);
    found.unwrap_or_else(|| panic!("{url} has no type"))
}

macro_rules! profiles {
    ($($profile:ty,)*) => {
        /// Every profile of the four guides.
        pub static PROFILES: &[TypedProfile] = &[$(TypedProfile {
            url: <$profile>::URL,
            validate_json: <$profile>::validate_json,
            from_json: |json| Ok(Box::new(<$profile>::from_json(json)?)),
            from_xml: |xml| Ok(Box::new(<$profile>::from_xml(xml)?)),
        }),*];

        $(impl Event for $profile {
            fn profile(&self) -> &'static TypedProfile {
                profile(Self::URL)
            }

            fn json(&self) -> String {
                self.to_json()
            }

            fn xml(&self) -> Result<String, Report> {
                self.to_xml()
            }

            fn equals(&self, json: &str) -> Result<bool, Report> {
                Ok(Self::from_json(json.as_bytes())? == *self)
            }

            fn rebuilt(&self) -> Result<String, Report> {
                Ok(self.clone().into_builder().build()?.to_json())
            }
        })*
    };
}

profiles! {
    balp::AuthzConsent,
    balp::Create,
    balp::Delete,
    balp::IuaGetAccessToken,
    balp::OAuthComprehensive,
    balp::OAuthMinimal,
    balp::OAuthOpaque,
    balp::PatientCreate,
    balp::PatientDelete,
    balp::PatientQuery,
    balp::PatientRead,
    balp::PatientUpdate,
    balp::PrivacyDisclosureRecipient,
    balp::PrivacyDisclosureSource,
    balp::Query,
    balp::Read,
    balp::SamlComprehensive,
    balp::SamlMinimal,
    balp::Update,
    hira::HiraAuditEvent,
    uz_core::UzCoreAuditEvent,
    zorgviewer::ZorgviewerAuditEvent,
    zorgviewer_1_24::ZorgviewerAuditEvent,
}
