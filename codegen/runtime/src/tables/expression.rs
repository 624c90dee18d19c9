//! Parsed FHIRPath as a table. The generator parses; the runtime only evaluates.

/// A FHIRPath expression and its source.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expression {
    pub source: &'static str,
    pub term: &'static Term,
    /// A child of the focus whose absence makes the expression true; empty when none is known.
    pub holds_without: &'static str,
    /// A child of the focus whose presence makes the expression true; empty when none is known.
    pub holds_with: &'static str,
}

impl Expression {
    pub const fn new(source: &'static str, term: &'static Term) -> Self {
        Expression {
            source,
            term,
            holds_without: "",
            holds_with: "",
        }
    }
}

setters!(Expression {
    holds_without: &'static str,
    holds_with: &'static str,
});

/// One node of an expression.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Term {
    Empty,
    Boolean(bool),
    Integer(i64),
    Decimal(&'static str),
    String(&'static str),
    /// A date, as FHIR's JSON spells it. So are the next two.
    Date(&'static str),
    DateTime(&'static str),
    Time(&'static str),
    /// A number, and a UCUM unit or a calendar word.
    Quantity(&'static str, &'static str),
    /// `$this`, which is also the input of a path that names none.
    This,
    Index,
    Total,
    Context,
    Resource,
    RootResource,
    /// Any other `%name`.
    Variable(&'static str),
    Child(&'static Term, &'static str),
    /// A capitalized name that starts a path: `$this`, if it is of that type.
    ThisOfType(&'static str),
    /// The argument of `is`, `as` or `ofType`, with its namespace if it was written.
    TypeName(&'static str),
    /// An input, a function and its arguments.
    Call(&'static Term, Function, &'static [Term]),
    Binary(&'static Term, Operator, &'static Term),
    /// A part of a loop that is the same on every turn, and so is evaluated once.
    Once(&'static Term),
    /// What does not parse or is not supported, and why. It is reported as not checked.
    Unchecked(&'static str),
}

/// FHIRPath's binary operators. `is`, `as`, the indexer and the sign are [`Function`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    Implies,
    Or,
    Xor,
    And,
    In,
    Contains,
    Equal,
    NotEqual,
    Equivalent,
    NotEquivalent,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Union,
    Add,
    Subtract,
    Concatenate,
    Multiply,
    Divide,
    Div,
    Mod,
}

/// The functions that the evaluator supports, by their names in FHIRPath.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Function {
    Empty,
    Exists,
    Not,
}
