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
    /// A part that depends only on its anchor, and so is evaluated once for each.
    Once(Anchor, &'static Term),
    /// What does not parse or is not supported, and why. It is reported as not checked.
    Unchecked(&'static str),
}

/// Declares an enum without fields whose variants can be found by their names.
macro_rules! named {
    ($(#[$attribute:meta])* pub enum $name:ident { $($variant:ident,)* }) => {
        $(#[$attribute])*
        pub enum $name { $($variant,)* }

        impl $name {
            pub(super) fn named(name: &str) -> Option<Self> {
                let position = stringify!($($variant)*).split_ascii_whitespace().position(|it| it == name);
                [$(Self::$variant),*].get(position?).copied()
            }
        }
    };
}

named! {
    /// The variables that stay the same during an evaluation. Knowing one fixes those listed before it.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    #[non_exhaustive]
    pub enum Anchor {
        RootResource,
        Resource,
        Context,
    }
}

named! {
    /// FHIRPath's binary operators. The indexer and the sign are [`Function`]s.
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
        Is,
        As,
        Add,
        Subtract,
        Concatenate,
        Multiply,
        Divide,
        Div,
        Mod,
    }
}

named! {
    /// The functions that the evaluator supports, by their names in FHIRPath.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum Function {
        // Evaluate an argument for each item, or only on demand.
        Aggregate,
        All,
        DefineVariable,
        Exists,
        Iif,
        Repeat,
        Select,
        Sort,
        Where,

        // Collections.
        AllFalse,
        AllTrue,
        AnyFalse,
        AnyTrue,
        Children,
        Combine,
        Count,
        Descendants,
        Distinct,
        Empty,
        Exclude,
        First,
        Index,
        Intersect,
        IsDistinct,
        Join,
        Last,
        Not,
        Single,
        Skip,
        SubsetOf,
        SupersetOf,
        Tail,
        Take,

        // Types.
        As,
        Is,
        OfType,
        Type,

        // FHIR's additions.
        ConformsTo,
        Extension,
        GetValue,
        HasExtension,
        HasValue,
        HtmlChecks,
        MemberOf,
        Resolve,
        Slice,

        // Conversions.
        ToBoolean,
        ToDate,
        ToDateTime,
        ToDecimal,
        ToInteger,
        ToQuantity,
        ToString,
        ToTime,

        // Strings.
        Contains,
        Decode,
        Encode,
        EndsWith,
        Escape,
        IndexOf,
        LastIndexOf,
        Length,
        Lower,
        Matches,
        MatchesFull,
        Replace,
        ReplaceMatches,
        Split,
        StartsWith,
        Substring,
        ToChars,
        Trim,
        Unescape,
        Upper,

        // Numbers, quantities and times.
        Abs,
        Ceiling,
        Comparable,
        Exp,
        Floor,
        HighBoundary,
        Ln,
        Log,
        LowBoundary,
        Negate,
        Now,
        Power,
        Precision,
        Round,
        Sqrt,
        TimeOfDay,
        Today,
        Truncate,
    }
}
