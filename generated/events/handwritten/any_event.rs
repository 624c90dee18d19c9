//! Reads an event as the profile that it claims.
//!
//! What reaches the profiles is `#[inline]`, so that only a program that calls it compiles them all.

use std::fmt;
use std::str::FromStr;

use fhir_profilegen_types::__json::{self as json, Node, Tape};
use fhir_profilegen_types::__private::serde::{
    Deserialize, Deserializer, Serialize, Serializer, de,
};
use fhir_profilegen_types::__private::tables::Catalog;
use fhir_profilegen_types::__private::transcribe;
use fhir_profilegen_types::{Profile, Release, Report};

macro_rules! any_event {
    ($($feature:literal $variant:ident($module:ident::$profile:ident),)*) => {
        /// An event of any profile that this crate's features include.
        ///
        /// ```
        /// use fhir_audit_events::{AnyEvent, AnyEventError};
        ///
        /// fn describe(line: &[u8]) -> String {
        ///     match AnyEvent::from_json(line) {
        /// #       #[cfg(feature = "balp")]
        ///         Ok(AnyEvent::PatientRead(event)) => format!("{:?}", event.patient().what()),
        ///         Ok(other) => format!("an event of {}", other.profile_url()),
        ///         Err(AnyEventError::Invalid(report)) => report.to_string(),
        ///         Err(_) => "not ours".into(),
        ///     }
        /// }
        ///
        /// assert_eq!(describe(br#"{"resourceType": "AuditEvent"}"#), "not ours");
        /// ```
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum AnyEvent {$(
            #[cfg(feature = $feature)]
            #[doc = concat!("An event of `", stringify!($module), "::", stringify!($profile), "`.")]
            $variant(crate::$module::$profile),
        )*}

        impl AnyEvent {
            /// The event as JSON on one line, as [`Profile::to_json`] gives it.
            #[inline]
            pub fn to_json(&self) -> String {
                match self {$(
                    #[cfg(feature = $feature)]
                    Self::$variant(event) => event.to_json(),
                )*}
            }

            /// The canonical URL of the variant's profile.
            pub fn profile_url(&self) -> &'static str {
                match self {$(
                    #[cfg(feature = $feature)]
                    Self::$variant(_) => crate::$module::$profile::URL,
                )*}
            }

            /// What validation found besides errors, and the profiles that it checked.
            #[inline]
            pub fn report(&self) -> &Report {
                match self {$(
                    #[cfg(feature = $feature)]
                    Self::$variant(event) => event.report(),
                )*}
            }

            #[inline]
            fn read_as_claimed(json: &[u8], claims: &[&str]) -> Option<Result<Self, Report>> {
                $(
                    #[cfg(feature = $feature)]
                    if is_claimed(crate::$module::$profile::URL, &crate::$module::CATALOG, claims) {
                        return Some(Profile::from_json(json).map(Self::$variant));
                    }
                )*
                None
            }
        }

        impl Serialize for AnyEvent {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                match self {$(
                    #[cfg(feature = $feature)]
                    Self::$variant(event) => event.serialize(serializer),
                )*}
            }
        }

        $(
            #[cfg(feature = $feature)]
            impl From<crate::$module::$profile> for AnyEvent {
                #[inline]
                fn from(event: crate::$module::$profile) -> Self {
                    Self::$variant(event)
                }
            }
        )*
    };
}

// Of several claims the first in this list wins, so each profile comes before its parent, and the
// token profiles, which are additions to another, come last.
any_event! {
    "hira" HiraAuditEvent(hira::HiraAuditEvent),
    "uz-core" UzCoreAuditEvent(uz_core::UzCoreAuditEvent),
    "zorgviewer" ZorgviewerAuditEventV1_24(zorgviewer_1_24::ZorgviewerAuditEvent),
    "zorgviewer" ZorgviewerAuditEvent(zorgviewer::ZorgviewerAuditEvent),
    "balp" PatientCreate(balp::PatientCreate),
    "balp" PatientRead(balp::PatientRead),
    "balp" PatientUpdate(balp::PatientUpdate),
    "balp" PatientDelete(balp::PatientDelete),
    "balp" PatientQuery(balp::PatientQuery),
    "balp" Create(balp::Create),
    "balp" Read(balp::Read),
    "balp" Update(balp::Update),
    "balp" Delete(balp::Delete),
    "balp" Query(balp::Query),
    "balp" AuthzConsent(balp::AuthzConsent),
    "balp" IuaGetAccessToken(balp::IuaGetAccessToken),
    "balp" PrivacyDisclosureSource(balp::PrivacyDisclosureSource),
    "balp" PrivacyDisclosureRecipient(balp::PrivacyDisclosureRecipient),
    "balp" SamlComprehensive(balp::SamlComprehensive),
    "balp" SamlMinimal(balp::SamlMinimal),
    "balp" OAuthComprehensive(balp::OAuthComprehensive),
    "balp" OAuthMinimal(balp::OAuthMinimal),
    "balp" OAuthOpaque(balp::OAuthOpaque),
}

impl AnyEvent {
    /// Validates JSON and reads it as the profile in its `meta.profile`.
    ///
    /// Of several claims it takes a national profile before BALP's, a derived one before its
    /// parent, and an activity before a token profile. It checks the other claims of the same
    /// guide too, and [reports](Self::report) the rest as not at hand.
    ///
    /// # Errors
    ///
    /// When it is not JSON, claims none of these profiles, or breaks a rule.
    #[inline]
    pub fn from_json(json: &[u8]) -> Result<Self, AnyEventError> {
        // What does not parse has no release, and every release's OperationOutcome can say so.
        let malformed = |error| AnyEventError::Invalid(Report::malformed(Release::R4, &error));
        let text = json::decode(json).map_err(malformed)?;
        let tape = Tape::parse(&text).map_err(malformed)?;
        let claims = tape.root().get("meta").and_then(|meta| meta.get("profile"));
        let claims = claims.into_iter().flat_map(Node::one_or_many);
        let claims: Vec<&str> = claims.filter_map(Node::as_str).collect();
        match Self::read_as_claimed(json, &claims) {
            Some(event) => event.map_err(AnyEventError::Invalid),
            None => {
                let claims = claims.into_iter().map(String::from).collect();
                Err(AnyEventError::NoKnownProfile { claims })
            }
        }
    }
}

/// As [`from_json`](Self::from_json).
impl FromStr for AnyEvent {
    type Err = AnyEventError;

    #[inline]
    fn from_str(json: &str) -> Result<Self, AnyEventError> {
        Self::from_json(json.as_bytes())
    }
}

/// As [`from_json`](Self::from_json).
impl<'de> Deserialize<'de> for AnyEvent {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = transcribe(deserializer, None)?;
        json.parse().map_err(de::Error::custom)
    }
}

/// The catalog decides whether a claim's `|version` is the one at hand.
fn is_claimed(url: &str, catalog: &dyn Catalog, claims: &[&str]) -> bool {
    let mut likely = claims.iter().filter(|claim| claim.starts_with(url));
    likely.any(|claim| catalog.structure(claim).is_some_and(|it| it.url == url))
}

/// Why JSON is not an [`AnyEvent`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum AnyEventError {
    /// It claims none of the enum's profiles, so nothing was checked.
    #[non_exhaustive]
    NoKnownProfile {
        /// What its `meta.profile` does list.
        claims: Vec<String>,
    },
    /// It is not JSON, or it breaks a rule.
    Invalid(Report),
}

impl fmt::Display for AnyEventError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoKnownProfile { claims } if claims.is_empty() => f.write_str(
                "the resource has no `meta.profile`; read it with its own profile's `from_json`",
            ),
            // `Debug` escapes control characters.
            Self::NoKnownProfile { claims } => {
                write!(f, "no profile in `meta.profile` is at hand: {claims:?}")
            }
            Self::Invalid(report) => report.fmt(f),
        }
    }
}

impl std::error::Error for AnyEventError {}
