//! The code systems that have a grammar instead of a list: units, media types and languages.

use std::fmt;

use super::{language, media_type};
use crate::fhirpath::ucum;
use crate::report::quote::Quoted;
use crate::tables::Membership;

/// Why a code is not one of its system's. It is displayed as a clause.
#[derive(Clone, Copy)]
pub(crate) enum Fault<'a> {
    Unit(ucum::Fault<'a>),
    Form(&'static str),
}

/// Whether the engine can tell the codes of this system without a table.
pub fn has_grammar(system: &str) -> bool {
    matches!(system, ucum::SYSTEM | media_type::SYSTEM | language::SYSTEM)
}

/// `None` when the system has no grammar, or its grammar cannot tell.
pub(crate) fn check<'a>(system: &str, code: &'a str) -> Option<Result<(), Fault<'a>>> {
    Some(match system {
        ucum::SYSTEM => ucum::check(code).map_err(Fault::Unit),
        media_type::SYSTEM => media_type::check(code).map_err(Fault::Form),
        language::SYSTEM => match language::membership(code)? {
            Membership::No => Err(Fault::Form("write a language tag, as in `nl` or `en-NZ`")),
            _ => Ok(()),
        },
        _ => return None,
    })
}

impl fmt::Display for Fault<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbol = match *self {
            Fault::Form(why) | Fault::Unit(ucum::Fault::Syntax(why)) => return f.write_str(why),
            Fault::Unit(ucum::Fault::Unknown(symbol)) => symbol,
        };
        write!(f, "UCUM has no unit {}", Quoted(symbol))?;
        match respelled(symbol) {
            Some(unit) => write!(f, "; did you mean {}?", Quoted(&unit)),
            None => f.write_str("; if it only says what is counted, put it in braces: `{tablet}`"),
        }
    }
}

/// The unit that a common slip stands for. A prefix keeps its case, which tells milli from mega.
fn respelled(symbol: &str) -> Option<String> {
    let (first, rest) = symbol.split_at(symbol.chars().next()?.len_utf8());
    let name = symbol.trim_start_matches(|it: char| it.is_ascii_digit());
    let candidates = [
        symbol.replacen("mc", "u", 1).replace(['µ', 'μ'], "u"),
        format!("{}.{name}", &symbol[..symbol.len() - name.len()]),
        format!("[{symbol}]"),
        format!("[{symbol}_av]"),
        format!("[{symbol}_i]"),
        format!("{first}[{rest}]"),
        symbol.replace("Hg", "[Hg]"),
        symbol.replace("Eq", "eq"),
    ];
    candidates.into_iter().find(|it| ucum::check(it).is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_slips_are_respelled() {
        for (slip, unit) in [
            ("mcg", Some("ug")),
            ("µmol", Some("umol")),
            ("24h", Some("24.h")),
            ("IU", Some("[IU]")),
            ("mIU", Some("m[IU]")),
            ("lb", Some("[lb_av]")),
            ("mmHg", Some("mm[Hg]")),
            ("mEq", Some("meq")),
            ("TAB", None),
        ] {
            assert_eq!(respelled(slip).as_deref(), unit);
        }
    }
}
