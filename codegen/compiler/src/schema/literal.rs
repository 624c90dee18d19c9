//! Lowers the JSON of fixed values, patterns and bounds.

use fhir_profilegen_runtime::tables::{Literal, TypedLiteral};

use super::leak_all;
use crate::load::{Json, TypedValue};

pub(super) fn typed_literal(value: &'static TypedValue) -> TypedLiteral {
    TypedLiteral::new(&value.code, literal(&value.value))
}

pub(super) fn literal(json: &'static Json) -> Literal {
    match json {
        Json::Null => Literal::Null,
        Json::Bool(value) => Literal::Bool(*value),
        Json::Number(spelling) => Literal::Number(spelling),
        Json::String(text) => Literal::String(text),
        Json::Array(items) => Literal::Array(leak_all(items.iter().map(literal))),
        Json::Object(members) => {
            let members = members.iter().map(|(key, it)| (key.as_str(), literal(it)));
            Literal::Object(leak_all(members))
        }
    }
}

impl From<&Literal> for Json {
    fn from(literal: &Literal) -> Json {
        match *literal {
            Literal::Bool(value) => Json::Bool(value),
            Literal::Number(spelling) => Json::Number(spelling.into()),
            Literal::String(text) => text.into(),
            Literal::Array(items) => Json::Array(items.iter().map(Json::from).collect()),
            Literal::Object(members) => {
                let members = members.iter().map(|(key, it)| ((*key).into(), it.into()));
                Json::Object(members.collect())
            }
            Literal::Null => Json::Null,
        }
    }
}
