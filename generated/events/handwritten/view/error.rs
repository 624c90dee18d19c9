//! Why bytes are not an AuditEvent.

use std::fmt;

use fhir_profilegen_types::__json::{Kind, Node, SyntaxError};

use super::lenient::all;
use super::printable::printable;

/// The longest part of a `resourceType` that a message quotes, in characters.
const QUOTED: usize = 64;

/// The input is not JSON, or is not an AuditEvent.
///
/// It prints as `line 1, column 9: JSON does not allow a trailing comma; remove the comma`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ViewError {
    line: usize,
    column: usize,
    message: String,
}

impl ViewError {
    /// The line of the input, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The character in that line, from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The cause without the place. It is safe to print.
    pub fn message(&self) -> &str {
        &self.message
    }

    pub(super) fn malformed(error: SyntaxError) -> Self {
        let cause = error.cause();
        ViewError {
            line: error.line(),
            column: error.column(),
            message: match cause.hint() {
                Some(hint) => format!("{cause}; {hint}"),
                None => cause.to_string(),
            },
        }
    }

    pub(super) fn check_resource_type(root: Node) -> Result<(), Self> {
        let found = all(root, "resourceType").next();
        let message = match (found.and_then(Node::as_str), root.kind()) {
            (Some("AuditEvent"), _) => return Ok(()),
            (Some("Bundle"), _) => {
                "this is a Bundle, not an AuditEvent; read each entry's `resource`".into()
            }
            (Some(other), _) => {
                let other = printable(&other.chars().take(QUOTED).collect::<String>());
                format!("the `resourceType` is \"{other}\", not \"AuditEvent\"")
            }
            (None, Kind::Object) => "expected `\"resourceType\": \"AuditEvent\"`".into(),
            (None, kind) => format!("expected an AuditEvent, and found {}", kind.described()),
        };
        let place = found.unwrap_or(root);
        let position = place.positions().of(place.offset());
        Err(ViewError {
            line: position.line,
            column: position.column,
            message,
        })
    }
}

impl fmt::Display for ViewError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "line {}, column {}: {}",
            self.line, self.column, self.message
        )
    }
}

impl std::error::Error for ViewError {}
