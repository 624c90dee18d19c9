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

#[cfg(test)]
mod tests {
    use fhir_profilegen_runtime::tables::Anchor;

    use super::*;

    #[test]
    fn says_what_is_wrong_and_where() {
        for (source, ending) in [
            ("", "expected an expression at character 1"),
            ("'é' = ", "expected an expression at character 7"),
            ("a b", "expected an operator at character 3"),
            ("a.where(b", "expected `,` or `)` at character 10"),
            ("a = 'b", "an unclosed quote at character 5"),
            ("a # b", "an unexpected '#' at character 3"),
            ("@T10:00Z", "a malformed date or time at character 1"),
            (
                "a.first(1)",
                "the wrong number of arguments for first() at character 3",
            ),
            ("a or b.weight()", "the function weight() is not supported"),
            ("a is strng", "there is no type \"strng\""),
        ] {
            let problem = problem(parse(source)).unwrap_or_default();
            assert!(problem.ends_with(ending), "{source}: {problem}");
        }
    }

    #[test]
    fn limits_nesting_but_not_the_length_of_a_list() {
        for part in ["(", "-", "a.", "1+", "a[", "where(", "a implies "] {
            let problem = problem(parse(&(part.repeat(10_000) + "a"))).unwrap_or_default();
            assert!(problem.contains("levels of nesting"), "{part}: {problem}");
        }
        for part in ["'a' | ", "a or ", "a and "] {
            assert_eq!(problem(parse(&(part.repeat(2_000) + "a"))), None);
        }
    }

    #[test]
    fn finds_the_child_that_settles_an_invariant() {
        for (source, without, with) in [
            ("a.b.empty() and a.c.empty()", "a", ""),
            ("a.where(b).trace('t').empty()", "a", ""),
            ("a.exists() implies b", "a", ""),
            ("a.exists() or b.exists()", "", "a"),
            ("a.empty() and b.empty()", "", ""),
            ("a.exists(b) or c", "", ""),
            ("a.startsWith('#').not()", "", ""),
        ] {
            let expression = parse(source);
            let found = (expression.holds_without, expression.holds_with);
            assert_eq!(found, (without, with), "{source}");
        }
    }

    #[test]
    fn evaluates_once_only_what_the_focus_cannot_change() {
        fn anchor(term: &Term) -> Option<Anchor> {
            match term {
                Term::Once(anchor, _) => Some(*anchor),
                _ => analysis::operands(term).find_map(anchor),
            }
        }
        for (source, expected) in [
            ("a in %rootResource.b.where(c)", Some(Anchor::RootResource)),
            ("a.all(b = %resource.c)", Some(Anchor::Resource)),
            (
                "a in %resource.b.where(c = %context)",
                Some(Anchor::Context),
            ),
            ("a in %resource.combine(b)", None),
            ("a in %resource.select(%v)", None),
            ("a = %resource.b", None),
        ] {
            assert_eq!(anchor(parse(source).term), expected, "{source}");
        }
    }
}
