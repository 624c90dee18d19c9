//! The functions and types that an expression may name.

use std::ops::RangeInclusive;

use fhir_profilegen_runtime::tables::{Function, Operator, Term};

use super::leak;

/// The functions by how many arguments they take. Each is named as its variant is, in camel case.
const FUNCTIONS: [(RangeInclusive<usize>, &[Function]); 7] = {
    use Function::*;
    [
        (
            0..=0,
            &[
                Abs,
                AllFalse,
                AllTrue,
                AnyFalse,
                AnyTrue,
                Ceiling,
                Children,
                Count,
                Descendants,
                Distinct,
                Empty,
                Exp,
                First,
                Floor,
                GetValue,
                HasValue,
                HtmlChecks,
                IsDistinct,
                Last,
                Length,
                Ln,
                Lower,
                Not,
                Now,
                Precision,
                Resolve,
                Single,
                Sqrt,
                Tail,
                TimeOfDay,
                ToBoolean,
                ToChars,
                ToDate,
                ToDateTime,
                ToDecimal,
                ToInteger,
                ToString,
                ToTime,
                Today,
                Trim,
                Truncate,
                Type,
                Upper,
            ],
        ),
        (
            0..=1,
            &[Exists, HighBoundary, Join, LowBoundary, Round, ToQuantity],
        ),
        (
            1..=1,
            &[
                All,
                As,
                Combine,
                Comparable,
                ConformsTo,
                Contains,
                Decode,
                Encode,
                EndsWith,
                Escape,
                Exclude,
                Extension,
                HasExtension,
                IndexOf,
                Intersect,
                Is,
                LastIndexOf,
                Log,
                Matches,
                MatchesFull,
                MemberOf,
                OfType,
                Power,
                Repeat,
                Select,
                Skip,
                Split,
                StartsWith,
                SubsetOf,
                SupersetOf,
                Take,
                Unescape,
                Where,
            ],
        ),
        (1..=2, &[Aggregate, DefineVariable, Substring]),
        (2..=2, &[Replace, ReplaceMatches, Slice]),
        (2..=3, &[Iif]),
        (0..=usize::MAX, &[Sort]),
    ]
};

const PRIMITIVES: &str = "base64Binary boolean canonical code date dateTime decimal id instant \
    integer integer64 markdown oid positiveInt string time unsignedInt uri url uuid xhtml";

/// The call of the function `name`. An error says that the arguments do not fit.
pub(super) fn call(
    input: &'static Term,
    name: &str,
    arguments: &'static [Term],
) -> Result<Term, String> {
    match (name, arguments) {
        // An invariant has nowhere to log to.
        ("trace", [_] | [_, _]) => return Ok(*input),
        ("union", [other]) => return Ok(Term::Binary(input, Operator::Union, other)),
        ("all", []) => return Ok(Term::Call(input, Function::AllTrue, &[])),
        ("htmlchecks", _) => return call(input, "htmlChecks", arguments),
        ("toLong", _) => return call(input, "toInteger", arguments),
        _ => {}
    }
    if let Some(target) = name.strip_prefix("convertsTo") {
        let conversion = call(&Term::This, &format!("to{target}"), arguments)?;
        let converts = Term::Call(leak(conversion), Function::Exists, &[]);
        let only = leak(Term::Call(input, Function::Single, &[]));
        return Ok(Term::Call(only, Function::Select, leak([converts])));
    }
    for (counts, functions) in FUNCTIONS {
        if let Some(&function) = functions.iter().find(|it| is_named(**it, name)) {
            return match counts.contains(&arguments.len()) {
                true => Ok(Term::Call(input, function, arguments)),
                false => Err(format!("the wrong number of arguments for {name}()")),
            };
        }
    }
    let reason = format!("the function {}() is not supported", name.escape_debug());
    Ok(Term::Unchecked(reason.leak()))
}

fn is_named(function: Function, name: &str) -> bool {
    let mut own = format!("{function:?}");
    own[..1].make_ascii_lowercase();
    own == name
}

/// The argument of a type test. Only the primitives are the same few in every release.
pub(super) fn type_name(name: &'static str) -> Term {
    let bare = name.strip_prefix("FHIR.").unwrap_or(name);
    let is_primitive = || {
        PRIMITIVES
            .split(' ')
            .any(|it| it.eq_ignore_ascii_case(bare))
    };
    if bare.starts_with(char::is_lowercase) && !is_primitive() {
        return Term::Unchecked(format!("there is no type {name:?}").leak());
    }
    Term::TypeName(name)
}
