//! The form in which resources travel. The spool and the rest of the sender know only JSON.

use bytes::Bytes;
#[cfg(feature = "xml")]
use fhir_profilegen_types::{Release, json_to_xml, xml_to_json};
use http::HeaderValue;

#[derive(Clone, Copy, Debug)]
pub(super) enum Format {
    Json,
    #[cfg(feature = "xml")]
    Xml(Release),
}

impl Format {
    pub fn media_type(self) -> HeaderValue {
        HeaderValue::from_static(match self {
            Self::Json => "application/fhir+json",
            #[cfg(feature = "xml")]
            Self::Xml(_) => "application/fhir+xml",
        })
    }

    /// A request's body, or what in the resource has no place in this form.
    pub fn write(self, json: String) -> Result<Bytes, String> {
        match self {
            Self::Json => Ok(json.into()),
            #[cfg(feature = "xml")]
            Self::Xml(release) => json_to_xml(json.as_bytes(), release)
                .map(Bytes::from)
                .map_err(|report| report.to_string()),
        }
    }

    /// An answer's body as JSON. One that is no resource in this form stays as it is.
    pub fn read(self, body: Bytes) -> Bytes {
        match self {
            Self::Json => body,
            #[cfg(feature = "xml")]
            Self::Xml(release) => xml_to_json(&body, release).map_or(body, Bytes::from),
        }
    }
}
