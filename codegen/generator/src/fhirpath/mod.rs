//! Parses FHIRPath into the runtime's tables.

use fhir_profilegen_runtime::tables::{Expression, Term};

/// Parses `source`. What does not parse or is not supported evaluates to "not checked", and
/// [`problem`] says why.
pub fn parse(source: &str) -> &'static Expression {
    let term = &Term::Unchecked("there is no FHIRPath parser");
    Box::leak(Box::new(Expression::new(source.to_owned().leak(), term)))
}

/// Why all or part of an expression cannot be evaluated.
pub fn problem(expression: &Expression) -> Option<&'static str> {
    match expression.term {
        Term::Unchecked(reason) => Some(reason),
        _ => None,
    }
}
