//! Spells parsed FHIRPath, and JSON values.

use fhir_profilegen_runtime::tables::{Expression, Literal, Term};

use super::text::{Form, group, list, option, quoted, value, word};

pub(super) fn expression(expression: &Expression) -> Form {
    let child = |name: &str| (!name.is_empty()).then(|| word(name));
    group([
        word(expression.source),
        term(expression.term),
        option("without", child(expression.holds_without)),
        option("with", child(expression.holds_with)),
    ])
}

fn term(node: &Term) -> Form {
    match *node {
        Term::Boolean(truth) => list("Boolean", [value(truth)]),
        Term::Integer(number) => list("Integer", [value(number)]),
        Term::Decimal(text) => list("Decimal", [word(text)]),
        Term::String(text) => list("String", [word(text)]),
        Term::Date(text) => list("Date", [word(text)]),
        Term::DateTime(text) => list("DateTime", [word(text)]),
        Term::Time(text) => list("Time", [word(text)]),
        Term::Quantity(number, unit) => list("Quantity", [word(number), word(unit)]),
        Term::Variable(name) => list("Variable", [word(name)]),
        Term::ThisOfType(name) => list("ThisOfType", [word(name)]),
        Term::TypeName(name) => list("TypeName", [word(name)]),
        Term::Unchecked(reason) => list("Unchecked", [word(reason)]),
        Term::Child(input, name) => list("Child", [term(input), word(name)]),
        Term::Call(input, function, arguments) => {
            let call = [term(input), value(function)].into_iter();
            list("Call", call.chain(arguments.iter().map(term)))
        }
        Term::Binary(left, operator, right) => {
            list("Binary", [term(left), value(operator), term(right)])
        }
        Term::Once(anchor, inner) => list("Once", [value(anchor), term(inner)]),
        fieldless => value(fieldless),
    }
}

pub(super) fn literal(json: &Literal) -> Form {
    let (head, rest): (_, Vec<Form>) = match *json {
        Literal::Null => return word("null"),
        Literal::Bool(truth) => return value(truth),
        // One that is too long for a line would be in backticks, and so be read as a string. The
        // engine compares the two alike.
        Literal::Number(spelling) => return word(spelling),
        Literal::String(text) => return quoted(text),
        Literal::Array(items) => ("array", items.iter().map(literal).collect()),
        Literal::Object(members) => {
            let members = members
                .iter()
                .flat_map(|(key, it)| [word(key), literal(it)]);
            ("object", members.collect())
        }
    };
    group([word(head)].into_iter().chain(rest))
}
