//! Parses FHIRPath into the runtime's tables.
//!
//! Tables live as long as the process, so terms are leaked as they are built.

mod analysis;
mod functions;
mod lexer;
mod parser;

use fhir_profilegen_runtime::tables::{Expression, Term};

/// Parses `source`. What does not parse or is not supported evaluates to "not checked", and
/// [`problem`] says why.
pub fn parse(source: &str) -> &'static Expression {
    let source: &'static str = source.to_owned().leak();
    let term = parser::parse(source).unwrap_or_else(|error| {
        let position = source[..error.offset].chars().count() + 1;
        let reason = format!("it does not parse: {} at character {position}", error.cause);
        Term::Unchecked(reason.leak())
    });
    let expression = Expression::new(source, leak(analysis::hoist(&term)))
        .holds_without(analysis::holds_when(&term, false))
        .holds_with(analysis::holds_when(&term, true));
    leak(expression)
}

/// Why all or part of an expression cannot be evaluated.
pub fn problem(expression: &Expression) -> Option<&'static str> {
    fn find(term: &Term) -> Option<&'static str> {
        match term {
            Term::Unchecked(reason) => Some(reason),
            _ => analysis::operands(term).find_map(find),
        }
    }
    find(expression.term)
}

/// What is wrong with the source, and the byte where it is.
struct SyntaxError {
    offset: usize,
    cause: String,
}

impl SyntaxError {
    fn new(offset: usize, cause: impl Into<String>) -> Self {
        let cause = cause.into();
        SyntaxError { offset, cause }
    }
}

fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}
