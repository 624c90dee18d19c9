//! Reads a unit, such as `mg/(kg.d)`, as a product of powers. It takes one pass and no recursion.

use super::table::{self, Row};

/// Why a code is no unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault<'a> {
    /// This symbol is no atom, with or without a prefix.
    Unknown(&'a str),
    Syntax(&'static str),
}

/// One factor of a unit.
pub(super) struct Power<'a> {
    /// A whole number, or the value of the atom's prefix.
    pub number: &'a str,
    pub atom: Option<&'static Row>,
    /// It applies to both, and is negative in a divisor.
    pub exponent: i32,
}

pub(crate) fn check(unit: &str) -> Result<(), Fault<'_>> {
    read(unit, &mut |_| {})
}

pub(super) fn read<'a>(unit: &'a str, each: &mut dyn FnMut(Power<'a>)) -> Result<(), Fault<'a>> {
    // `.` and `/` bind equally and from the left, so only parentheses carry a sign onward.
    let mut open: Vec<i32> = Vec::new();
    let (mut sign, mut rest) = unit.strip_prefix('/').map_or((1, unit), |rest| (-1, rest));
    loop {
        while let Some(inside) = rest.strip_prefix('(') {
            open.push(sign);
            rest = inside;
        }
        let symbol;
        (symbol, rest) = rest.split_at(symbol_length(rest));
        if !symbol.is_empty() {
            each(power(symbol, sign)?);
        } else if !rest.starts_with('{') {
            return Err(Fault::Syntax("a unit must follow each `.`, `/` and `(`"));
        }
        rest = after_annotation(rest)?;
        while let Some(outside) = rest.strip_prefix(')') {
            open.pop().ok_or(Fault::Syntax("a `)` closes nothing"))?;
            rest = after_annotation(outside)?;
        }
        let enclosing = open.last().copied().unwrap_or(1);
        (sign, rest) = match rest.split_at_checked(1) {
            Some((".", rest)) => (enclosing, rest),
            Some(("/", rest)) => (-enclosing, rest),
            _ if !rest.is_empty() => return Err(Fault::Syntax("units are joined by `.` or `/`")),
            _ if !open.is_empty() => return Err(Fault::Syntax("a `(` is not closed")),
            _ => return Ok(()),
        };
    }
}

/// Inside square brackets, as in `B[10.nV]`, operators are part of the symbol.
fn symbol_length(text: &str) -> usize {
    let mut is_in_brackets = false;
    let end = text.bytes().position(|byte| {
        is_in_brackets = byte == b'[' || is_in_brackets && byte != b']';
        !is_in_brackets && b"./(){".contains(&byte)
    });
    end.unwrap_or(text.len())
}

fn power(symbol: &str, sign: i32) -> Result<Power<'_>, Fault<'_>> {
    let name = symbol.trim_end_matches(|it: char| it.is_ascii_digit());
    if name.is_empty() {
        return Ok(Power {
            number: symbol,
            atom: None,
            exponent: sign,
        });
    }
    let (name, exponent) = if name.len() == symbol.len() {
        (name, 1)
    } else {
        let name = name.strip_suffix(['+', '-']).unwrap_or(name);
        // An exponent too large to read is still well-formed, and too large to convert.
        (name, symbol[name.len()..].parse().unwrap_or(i16::MAX))
    };
    let (atom, number) = table::find(name).ok_or(Fault::Unknown(symbol))?;
    Ok(Power {
        number,
        atom: Some(atom),
        exponent: sign * i32::from(exponent),
    })
}

/// UCUM allows no space in an annotation, but HL7's validator does and published data has them.
fn after_annotation(text: &str) -> Result<&str, Fault<'_>> {
    let Some(inside) = text.strip_prefix('{') else {
        return Ok(text);
    };
    let is_allowed = |byte| matches!(byte, b' '..=b'~') && byte != b'{';
    match inside.split_once('}') {
        Some((annotation, rest)) if annotation.bytes().all(is_allowed) => Ok(rest),
        Some(_) => Err(Fault::Syntax(
            "an annotation holds only printable ASCII, and no braces",
        )),
        None => Err(Fault::Syntax("a `{` is not closed")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accepts_every_form_of_the_grammar() {
        let units = "kg /min 10*-3 10^+2/dam 24.h mg/(kg.(8.h)) {cells}/uL 1{x} (m/s){a/b} \
            B[10.nV] [m/s2/Hz^(1/2)] cal_[15]2 m[IU]/mL KiBy % '' s99999999999";
        for unit in units.split(' ') {
            assert_eq!(check(unit), Ok(()), "{unit}");
        }
    }

    #[test]
    fn names_the_symbol_that_is_unknown() {
        for (unit, symbol) in [
            ("mmol/Liter", "Liter"),
            ("k[lb_av]", "k[lb_av]"),
            ("g/24h", "24h"),
            ("µg", "µg"),
            ("mg /dL", "mg "),
            ("m-", "m-"),
            ("[in_i/s", "[in_i/s"),
            ("k", "k"),
        ] {
            assert_eq!(check(unit), Err(Fault::Unknown(symbol)));
        }
    }

    #[test]
    fn refuses_what_is_malformed() {
        for unit in "|/|g/|g..m|()|(g|g)|(g)2|g(h)|{a|{a}g|{é}|{a{b}|{a}é".split('|') {
            assert!(matches!(check(unit), Err(Fault::Syntax(_))), "{unit}");
        }
    }

    #[test]
    fn nesting_takes_no_stack() {
        let unit = "(".repeat(200_000) + "g" + &")".repeat(200_000);
        assert_eq!(check(&unit), Ok(()));
    }
}
