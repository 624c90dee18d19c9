//! Identifiers, from an `Identifier` or from a conditional reference.

use std::fmt;
use std::sync::Arc;

use fhir_profilegen_types::__json::Node;

use super::lenient::{all, as_text, text};
use super::printable::printable;

/// An identifier that has a value. It prints as `system|value`, or as the value alone.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IdentifierView {
    // Shared, because every reference to a contained resource has that resource's identifier.
    system: Option<Arc<str>>,
    value: Arc<str>,
}

impl IdentifierView {
    /// The namespace of the value.
    pub fn system(&self) -> Option<&str> {
        self.system.as_deref()
    }

    /// The value.
    pub fn value(&self) -> &str {
        &self.value
    }

    /// The first identifier under a key.
    pub(super) fn read(parent: Node, key: &str) -> Option<Self> {
        all(parent, key).find_map(|it| {
            Some(IdentifierView {
                value: as_text(it).or_else(|| text(it, "value"))?.into(),
                system: text(it, "system").map(Arc::from),
            })
        })
    }

    /// The one identifier that a search such as `identifier=system|value` asks for.
    pub(super) fn searched_by(query: &str) -> Option<Self> {
        let mut tokens = query
            .split('&')
            .filter_map(|it| it.strip_prefix("identifier="));
        let token = percent_decoded(tokens.next()?)?;
        let (system, value) = token.split_once('|').unwrap_or(("", &token));
        // A comma lists alternatives, and a backslash escapes one of the separators.
        let is_plain = !value.is_empty() && !token.contains([',', '\\']);
        is_plain.then(|| IdentifierView {
            system: (!system.is_empty()).then(|| system.into()),
            value: value.into(),
        })
    }

    /// Whether `token` is its value, or its `system|value`.
    pub(super) fn matches(&self, token: &str) -> bool {
        let after_system = token.strip_prefix(self.system().unwrap_or_default());
        token == self.value()
            || after_system.and_then(|it| it.strip_prefix('|')) == Some(self.value())
    }
}

fn percent_decoded(text: &str) -> Option<String> {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next()?);
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok()
}

impl fmt::Display for IdentifierView {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&printable(&match self.system() {
            Some(system) => format!("{system}|{}", self.value),
            None => self.value().into(),
        }))
    }
}
