//! The notation that generated rustdoc and `profilegen show` share.

use super::MANY;

/// `0..1` or `1..*`.
pub fn cardinality(min: u32, max: u32) -> String {
    match max {
        MANY => format!("{min}..*"),
        max => format!("{min}..{max}"),
    }
}

/// A type with the names of its profiles and targets: `Reference(Patient | Group)`.
pub fn narrowed_type(code: &str, names: &[&str]) -> String {
    match names {
        [] => code.into(),
        _ => format!("{code}({})", names.join(" | ")),
    }
}
