//! Other people's text, made safe to print.

/// Escapes what could move a terminal's cursor, start a line or reorder text.
pub(super) fn printable(text: &str) -> String {
    let escaped = text.escape_debug().to_string();
    escaped.replace("\\'", "'").replace("\\\"", "\"")
}
