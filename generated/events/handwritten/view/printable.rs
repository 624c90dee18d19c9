//! Other people's text, made safe to print.

use fhir_profilegen_types::__private::Escaped;

/// Escapes what could move a terminal's cursor, start a line or reorder text.
pub(super) fn printable(text: &str) -> String {
    Escaped(text).to_string()
}
