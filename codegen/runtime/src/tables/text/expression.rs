//! Reads invariants, FHIRPath and JSON values.

use super::syntax::{Form, each, leak};
use crate::tables::{Anchor, Expression, Function, Invariant, Literal, Operator, Term};

pub(super) fn invariant(key: &'static str, forms: &[Form]) -> Option<Invariant> {
    let [human, rule, options @ ..] = forms else {
        return None;
    };
    let mut invariant = Invariant::new(key, human.text()?, expression(rule)?);
    for option in options {
        match option.split()? {
            ("warning", []) => invariant.is_warning = true,
            ("uncorrected", [faulty]) => invariant.uncorrected = Some(expression(faulty)?),
            _ => return None,
        }
    }
    Some(invariant)
}

pub(super) fn expression(form: &Form) -> Option<&'static Expression> {
    let (source, [root, options @ ..]) = form.split()? else {
        return None;
    };
    let mut expression = Expression::new(source, operand(root)?);
    for option in options {
        match option.split()? {
            ("without", [child]) => expression.holds_without = child.text()?,
            ("with", [child]) => expression.holds_with = child.text()?,
            _ => return None,
        }
    }
    Some(leak(expression))
}

fn operand(form: &Form) -> Option<&'static Term> {
    term(form).map(leak)
}

fn term(form: &Form) -> Option<Term> {
    let (name, forms) = form.split()?;
    let first = forms.first().and_then(Form::text);
    Some(match (name, forms) {
        ("Child", [input, name]) => Term::Child(operand(input)?, name.text()?),
        ("Call", [input, function, arguments @ ..]) => {
            let function = Function::named(function.text()?)?;
            Term::Call(operand(input)?, function, each(arguments, &term)?)
        }
        ("Binary", [left, operator, right]) => {
            let operator = Operator::named(operator.text()?)?;
            Term::Binary(operand(left)?, operator, operand(right)?)
        }
        ("Once", [_, inner]) => Term::Once(Anchor::named(first?)?, operand(inner)?),
        ("Quantity", [_, unit]) => Term::Quantity(first?, unit.text()?),
        ("Integer", [number]) => Term::Integer(number.number()?),
        ("Boolean", _) => Term::Boolean(first? == "true"),
        ("Decimal", _) => Term::Decimal(first?),
        ("String", _) => Term::String(first?),
        ("Date", _) => Term::Date(first?),
        ("DateTime", _) => Term::DateTime(first?),
        ("Time", _) => Term::Time(first?),
        ("Variable", _) => Term::Variable(first?),
        ("ThisOfType", _) => Term::ThisOfType(first?),
        ("TypeName", _) => Term::TypeName(first?),
        ("Unchecked", _) => Term::Unchecked(first?),
        ("Empty", _) => Term::Empty,
        ("This", _) => Term::This,
        ("Index", _) => Term::Index,
        ("Total", _) => Term::Total,
        ("Context", _) => Term::Context,
        ("Resource", _) => Term::Resource,
        ("RootResource", _) => Term::RootResource,
        _ => return None,
    })
}

pub(super) fn literal(form: &Form) -> Option<Literal> {
    Some(match (form, form.split()?) {
        (Form::Quoted(text), _) => Literal::String(text),
        (Form::Word("null"), _) => Literal::Null,
        (Form::Word(word @ ("true" | "false")), _) => Literal::Bool(*word == "true"),
        (Form::Word(number), _) => Literal::Number(number),
        (_, ("array", items)) => Literal::Array(each(items, &literal)?),
        (_, ("object", forms)) => {
            let mut members = Vec::with_capacity(forms.len() / 2);
            for [key, value] in forms.as_chunks().0 {
                members.push((key.text()?, literal(value)?));
            }
            Literal::Object(members.leak())
        }
        _ => return None,
    })
}
