//! JSON that a definition spells out: fixed values, patterns and bounds.

/// A JSON value in a table. Numbers keep their spelling.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Literal {
    Null,
    Bool(bool),
    Number(&'static str),
    String(&'static str),
    Array(&'static [Literal]),
    Object(&'static [(&'static str, Literal)]),
}

impl Literal {
    /// The member `name` of an object.
    pub fn get(&self, name: &str) -> Option<&'static Literal> {
        let Literal::Object(members) = *self else {
            return None;
        };
        let member = members.iter().find(|(key, _)| *key == name);
        member.map(|(_, value)| value)
    }
}

/// The value of a `fixed[x]`, `pattern[x]`, `minValue[x]` or `maxValue[x]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TypedLiteral {
    /// The type that `[x]` stands for, as a type code: `uri`, `CodeableConcept`.
    pub code: &'static str,
    pub value: Literal,
}

impl TypedLiteral {
    pub const fn new(code: &'static str, value: Literal) -> Self {
        TypedLiteral { code, value }
    }
}
