//! Pieces of messages that several rules share.

use crate::json;
use crate::tables::Literal;

/// Prints the first few of some names, in backticks: "`a`, `b` or `c`".
pub(crate) fn one_of<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    listed(&mut names.into_iter())
}

fn listed(names: &mut dyn Iterator<Item = &str>) -> String {
    const SHOWN: usize = 12;
    let mut names: Vec<_> = names.map(|name| format!("`{name}`")).collect();
    names.dedup();
    if names.len() > SHOWN {
        let others = format!("{} others", names.len() - (SHOWN - 2));
        names.splice(SHOWN - 2.., [others]);
    }
    match names.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, rest)) => format!("{} or {last}", rest.join(", ")),
        None => "nothing".to_owned(),
    }
}

/// A fixed value or a pattern as a message shows it, in backticks.
pub(crate) fn quote_literal(literal: &Literal) -> String {
    match literal {
        Literal::String(text) => ["`", text, "`"].concat(),
        other => format!("`{}`", as_json(other)),
    }
}

fn as_json(literal: &Literal) -> String {
    match *literal {
        Literal::Null => "null".to_owned(),
        Literal::Bool(value) => value.to_string(),
        Literal::Number(text) => text.to_owned(),
        Literal::String(text) => {
            let mut out = String::new();
            json::write_string(&mut out, text);
            out
        }
        Literal::Array(items) => {
            format!("[{}]", Vec::from_iter(items.iter().map(as_json)).join(","))
        }
        Literal::Object(members) => {
            let members = members
                .iter()
                .map(|(key, it)| format!("\"{key}\":{}", as_json(it)));
            format!("{{{}}}", Vec::from_iter(members).join(","))
        }
    }
}
