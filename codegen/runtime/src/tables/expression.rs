//! Parsed FHIRPath as a table.

/// A FHIRPath expression and its source.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expression {
    pub source: &'static str,
}
