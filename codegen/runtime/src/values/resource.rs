//! A resource inside another, kept whole.

use std::fmt;

use super::{InvalidValue, Text};
use crate::json::{self, Node, Tape};

/// A contained resource or a Bundle entry's, as JSON.
///
/// It is validated with the resource that holds it. Setters also take a value of any profile.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct AnyResource {
    resource_type: Text,
    json: Text,
}

impl AnyResource {
    /// Takes the JSON of a resource without validating it.
    ///
    /// # Errors
    ///
    /// When it is not a JSON object with a `resourceType`.
    pub fn from_json(json: &[u8]) -> Result<Self, InvalidValue> {
        let invalid = InvalidValue::new("resource", "it is no JSON object with a `resourceType`");
        let text = json::decode(json).map_err(|_| invalid.clone())?;
        let tape = Tape::parse(&text).map_err(|_| invalid.clone())?;
        AnyResource::from_node(tape.root()).ok_or(invalid)
    }

    /// Its `resourceType`.
    pub fn resource_type(&self) -> &str {
        &self.resource_type
    }

    /// Its JSON, minified.
    pub fn as_json(&self) -> &str {
        &self.json
    }

    pub(crate) fn new(resource_type: &'static str, json: String) -> Self {
        AnyResource {
            resource_type: Text::from_static(resource_type),
            json: json.into(),
        }
    }

    pub(crate) fn from_node(node: Node) -> Option<Self> {
        let resource_type = node.get("resourceType")?.as_str()?.into();
        let mut json = String::new();
        json::write_node(&mut json, node);
        let json = json.into();
        Some(AnyResource {
            resource_type,
            json,
        })
    }
}

impl fmt::Debug for AnyResource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.json)
    }
}
