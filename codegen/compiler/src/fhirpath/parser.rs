//! Builds terms from tokens, by precedence climbing.

use fhir_profilegen_runtime::tables::{Function, Operator, Term};

use super::lexer::{self, Token};
use super::{SyntaxError, analysis, functions, leak};

/// How deep terms may nest. Everything that walks a term recurses, the compiler included.
const DEPTH: usize = 64;

/// The operators, from the loosest to the tightest.
const PRECEDENCE: [&[(&str, Operator)]; 10] = {
    use Operator::*;
    [
        &[("implies", Implies)],
        &[("or", Or), ("xor", Xor)],
        &[("and", And)],
        &[("in", In), ("contains", Contains)],
        &[
            ("=", Equal),
            ("!=", NotEqual),
            ("~", Equivalent),
            ("!~", NotEquivalent),
        ],
        &[
            ("<", Less),
            ("<=", LessOrEqual),
            (">", Greater),
            (">=", GreaterOrEqual),
        ],
        &[("|", Union)],
        &[("is", Is), ("as", As)],
        &[("+", Add), ("-", Subtract), ("&", Concatenate)],
        &[("*", Multiply), ("/", Divide), ("div", Div), ("mod", Mod)],
    ]
};

const CALENDAR_UNITS: [&str; 8] = [
    "year",
    "month",
    "week",
    "day",
    "hour",
    "minute",
    "second",
    "millisecond",
];

type Parsed<T> = Result<T, SyntaxError>;

pub(super) fn parse(source: &'static str) -> Parsed<Term> {
    let mut parser = Parser {
        tokens: lexer::tokens(source)?,
        next: 0,
        nesting: 0,
    };
    let term = parser.expression(0)?;
    match parser.peek() {
        Token::End => Ok(term),
        _ => Err(parser.expected("an operator")),
    }
}

struct Parser {
    tokens: Vec<(usize, Token)>,
    next: usize,
    nesting: usize,
}

impl Parser {
    fn peek(&self) -> Token {
        self.tokens[self.next].1
    }

    fn error(&self, cause: String) -> SyntaxError {
        SyntaxError::new(self.tokens[self.next].0, cause)
    }

    fn expected(&self, what: &str) -> SyntaxError {
        self.error(format!("expected {what}"))
    }

    fn too_deep(&self) -> SyntaxError {
        self.error(format!("more than {DEPTH} levels of nesting"))
    }

    fn eat(&mut self, symbol: &'static str) -> bool {
        let is_there = self.peek() == Token::Symbol(symbol);
        self.next += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, symbol: &'static str) -> Parsed<()> {
        match self.eat(symbol) {
            true => Ok(()),
            false => Err(self.expected(&format!("`{symbol}`"))),
        }
    }

    fn within_depth(&self, term: Term) -> Parsed<Term> {
        match analysis::depth(&term) {
            ..=DEPTH => Ok(term),
            _ => Err(self.too_deep()),
        }
    }

    /// The operator that comes next, and its level in [`PRECEDENCE`].
    fn operator(&self) -> Option<(usize, Operator)> {
        let (Token::Word(text) | Token::Symbol(text)) = self.peek() else {
            return None;
        };
        PRECEDENCE
            .iter()
            .enumerate()
            .find_map(|(level, operators)| {
                let (_, operator) = operators.iter().find(|(own, _)| *own == text)?;
                Some((level, *operator))
            })
    }

    /// An expression whose operators are at the level `loosest` or above.
    fn expression(&mut self, loosest: usize) -> Parsed<Term> {
        self.nesting += 1;
        if self.nesting > DEPTH {
            return Err(self.too_deep());
        }
        let mut left = self.signed()?;
        while let Some((level, operator)) = self.operator().filter(|it| it.0 >= loosest) {
            let is_associative = matches!(operator, Operator::Or | Operator::And | Operator::Union);
            let mut operands = vec![left];
            while operands.len() == 1
                || is_associative && self.operator() == Some((level, operator))
            {
                self.next += 1;
                operands.push(match operator {
                    Operator::Is | Operator::As => self.type_name()?,
                    _ => self.expression(level + 1)?,
                });
            }
            left = self.within_depth(balanced(&operands, operator))?;
        }
        self.nesting -= 1;
        Ok(left)
    }

    fn signed(&mut self) -> Parsed<Term> {
        if self.eat("+") {
            self.expression(PRECEDENCE.len())
        } else if self.eat("-") {
            let operand = self.expression(PRECEDENCE.len())?;
            self.within_depth(Term::Call(leak(operand), Function::Negate, &[]))
        } else {
            self.path()
        }
    }

    fn path(&mut self) -> Parsed<Term> {
        let mut term = self.start()?;
        loop {
            term = self.within_depth(term)?;
            if self.eat(".") {
                term = self.invocation(Some(term))?;
            } else if self.eat("[") {
                let index = self.expression(0)?;
                self.expect("]")?;
                term = Term::Call(leak(term), Function::Index, leak([index]));
            } else {
                return Ok(term);
            }
        }
    }

    fn start(&mut self) -> Parsed<Term> {
        let term = match self.peek() {
            Token::Word("true") => Term::Boolean(true),
            Token::Word("false") => Term::Boolean(false),
            Token::Word(_) | Token::Name(_) => return self.invocation(None),
            Token::String(text) | Token::Quoted(text) => Term::String(text),
            Token::Moment(text) => match text.strip_prefix('T') {
                Some(time) => Term::Time(time),
                None if text.contains('T') => Term::DateTime(text.trim_end_matches('T')),
                None => Term::Date(text),
            },
            Token::Number(text) => return self.number(text),
            _ => return self.start_with_symbol(),
        };
        self.next += 1;
        Ok(term)
    }

    fn start_with_symbol(&mut self) -> Parsed<Term> {
        if self.eat("(") {
            let term = self.expression(0)?;
            self.expect(")").map(|()| term)
        } else if self.eat("{") {
            self.expect("}").map(|()| Term::Empty)
        } else if self.eat("$") {
            let term = match self.peek() {
                Token::Word("this") => Term::This,
                Token::Word("index") => Term::Index,
                Token::Word("total") => Term::Total,
                _ => return Err(self.expected("`this`, `index` or `total`")),
            };
            self.next += 1;
            Ok(term)
        } else if self.eat("%") {
            Ok(match self.name()? {
                "context" => Term::Context,
                "resource" => Term::Resource,
                "rootResource" => Term::RootResource,
                name => Term::Variable(name),
            })
        } else {
            Err(self.expected("an expression"))
        }
    }

    fn number(&mut self, text: &'static str) -> Parsed<Term> {
        self.next += 1;
        let is_calendar =
            |word: &str| CALENDAR_UNITS.contains(&word.strip_suffix('s').unwrap_or(word));
        let term = match (self.peek(), text.parse()) {
            (Token::String(unit), _) => Term::Quantity(text, unit),
            (Token::Word(unit), _) if is_calendar(unit) => Term::Quantity(text, unit),
            (Token::Word("L"), Ok(long)) => Term::Integer(long),
            (_, Ok(integer)) => return Ok(Term::Integer(integer)),
            (_, Err(_)) => return Ok(Term::Decimal(text)),
        };
        self.next += 1;
        Ok(term)
    }

    fn name(&mut self) -> Parsed<&'static str> {
        match self.peek() {
            Token::Word(name) | Token::Name(name) | Token::Quoted(name) | Token::String(name)
                if !name.is_empty() =>
            {
                self.next += 1;
                Ok(name)
            }
            _ => Err(self.expected("a name")),
        }
    }

    fn type_name(&mut self) -> Parsed<Term> {
        let name = self.name()?;
        Ok(match matches!(name, "FHIR" | "System") && self.eat(".") {
            true => functions::type_name(format!("{name}.{}", self.name()?).leak()),
            false => functions::type_name(name),
        })
    }

    /// A child or a function of `input`, or at the start of a path, of `$this`.
    fn invocation(&mut self, input: Option<Term>) -> Parsed<Term> {
        let offset = self.tokens[self.next].0;
        let name = self.name()?;
        if !self.eat("(") {
            return Ok(match input {
                None if name.starts_with(|c: char| c.is_ascii_uppercase()) => {
                    Term::ThisOfType(name)
                }
                input => Term::Child(leak(input.unwrap_or(Term::This)), name),
            });
        }
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() && !self.eat(",") {
                return Err(self.expected("`,` or `)`"));
            }
            arguments.push(match name {
                "is" | "as" | "ofType" => self.type_name()?,
                _ => self.expression(0)?,
            });
        }
        functions::call(leak(input.unwrap_or(Term::This)), name, arguments.leak())
            .map_err(|cause| SyntaxError::new(offset, cause))
    }
}

/// Joins operands in a tree of the least depth, so that a list of a thousand codes is no problem.
fn balanced(operands: &[Term], operator: Operator) -> Term {
    if let [only] = operands {
        return *only;
    }
    let (left, right) = operands.split_at(operands.len() / 2);
    Term::Binary(
        leak(balanced(left, operator)),
        operator,
        leak(balanced(right, operator)),
    )
}
