//! What an event touched.

use fhir_profilegen_types::__json::Node;

use super::CodingView;
use super::identity::{Contained, Identity, has_identity};
use super::lenient::{all, as_text, bytes, text};

/// A resource, a person, a query or anything else that an event touched.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EntityView {
    pub(super) identity: Identity,
    types: Vec<CodingView>,
    roles: Vec<CodingView>,
    description: Option<String>,
    query: Option<Decoded>,
    details: Vec<(String, String)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Decoded {
    Text(String),
    Binary { bytes: Vec<u8>, lossy: String },
}

has_identity!(EntityView);

impl EntityView {
    /// The type of the resource that it refers to, such as `Observation`.
    pub fn resource_type(&self) -> Option<&str> {
        self.identity.resource_type.as_deref()
    }

    /// The codes of its `type`, which R5 lacks.
    pub fn types(&self) -> impl Iterator<Item = &CodingView> + Clone {
        self.types.iter()
    }

    /// The codes of its `role`.
    pub fn roles(&self) -> impl Iterator<Item = &CodingView> + Clone {
        self.roles.iter()
    }

    /// Its `description`, which R5 lacks.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// Its query, decoded from base64. Bytes that are not UTF-8 become U+FFFD.
    pub fn query(&self) -> Option<&str> {
        self.query.as_ref().map(|query| match query {
            Decoded::Text(text) | Decoded::Binary { lossy: text, .. } => text.as_str(),
        })
    }

    /// The exact bytes of its query.
    pub fn query_bytes(&self) -> Option<&[u8]> {
        self.query.as_ref().map(|query| match query {
            Decoded::Text(text) => text.as_bytes(),
            Decoded::Binary { bytes, .. } => bytes,
        })
    }

    /// The type and the value of each detail that holds a primitive, with base64 decoded as for
    /// [`query`](Self::query).
    pub fn details(&self) -> impl Iterator<Item = (&str, &str)> + Clone {
        self.details.iter().map(|(name, value)| (&**name, &**value))
    }

    pub(super) fn has_role(&self, code: &str) -> bool {
        self.roles()
            .any(|role| role.code_in("object-role") == Some(code))
    }

    pub(super) fn read(entity: Node, contained: &Contained) -> Self {
        let mut view = EntityView {
            identity: Identity::of_part(entity, "what", "identifier", contained),
            types: CodingView::read_all(entity, &["type"]),
            roles: CodingView::read_all(entity, &["role"]),
            description: text(entity, "description").map(String::from),
            query: bytes(entity, "query").map(decoded),
            details: all(entity, "detail").filter_map(detail).collect(),
        };
        if view.identity.resource_type.is_none() {
            view.identity.resource_type = view.type_of_logical_reference().map(Into::into);
        }
        view
    }

    /// STU3 has no `Reference.type`, so the entity's `type` says what an identifier or a URN names.
    fn type_of_logical_reference(&self) -> Option<&str> {
        let is_urn = self.reference().is_some_and(|it| it.starts_with("urn:"));
        if !is_urn && self.identifier().is_none() {
            return None;
        }
        let mut codes = self.types().filter_map(|it| it.code_in("resource-types"));
        codes.find(|code| code.starts_with(char::is_uppercase))
    }
}

fn decoded(bytes: Vec<u8>) -> Decoded {
    String::from_utf8(bytes)
        .map(Decoded::Text)
        .unwrap_or_else(|error| Decoded::Binary {
            lossy: String::from_utf8_lossy(error.as_bytes()).into(),
            bytes: error.into_bytes(),
        })
}

fn detail(detail: Node) -> Option<(String, String)> {
    // R5's `type` is a CodeableConcept.
    let coded = CodingView::read_all(detail, &["type"]);
    let worded = || all(detail, "type").find_map(|it| text(it, "text"));
    let name = coded.first().map(CodingView::code).or_else(worded)?;
    let value = detail.values().find(|it| it.key().starts_with("value"))?;
    let value = match value.key() {
        // STU3's `value` is always base64.
        key @ ("value" | "valueBase64Binary") => {
            String::from_utf8_lossy(&bytes(detail, key)?).into()
        }
        _ => value.one_or_many().find_map(as_text)?.into(),
    };
    Some((name.into(), value))
}
