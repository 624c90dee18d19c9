//! `allowedUnits` and its kin: the units that a quantity may have.

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::member::text_of;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::lookup::Lookup;
use crate::engine::matching::value_set::Coded;
use crate::engine::wording::one_of;
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::{CodeStatus, Link, Membership, ValueSet};

pub(crate) fn check_listed(findings: &mut Findings, this: &Occurrence, units: &[(&str, &str)]) {
    let membership = |quantity: Node| {
        let (system, code) = (text_of(quantity, "system"), text_of(quantity, "code"));
        let is_it =
            |it: &(&str, &str)| code == Some(it.1) && (it.0.is_empty() || system == Some(it.0));
        match units.iter().any(is_it) {
            true => Membership::Yes(CodeStatus::Active),
            false => Membership::No,
        }
    };
    let of_system = |&(system, code): &(&str, &str)| match system {
        "" => format!("`{code}`"),
        _ => format!("`{code}` of {system}"),
    };
    check(findings, this, &membership, &|| match units {
        [only] => of_system(only),
        _ => one_of(units.iter().map(|it| it.1)),
    });
}

pub(crate) fn check_value_set(
    lookup: Lookup,
    findings: &mut Findings,
    this: &Occurrence,
    value_set: &Link<ValueSet>,
) {
    let membership = |it: Node| Coded::Codings(it).membership(lookup, value_set).membership;
    let expected = || format!("one from the value set {}", value_set.url);
    check(findings, this, &membership, &expected);
}

fn check(
    findings: &mut Findings,
    this: &Occurrence,
    membership: &dyn Fn(Node) -> Membership,
    expected: &dyn Fn() -> String,
) {
    let (node, rule) = (this.node, &this.rule);
    let unchecked = |findings: &mut Findings, at: Node, why: &str| {
        let message = format_args!(
            "it cannot be told whether the unit is {}: {why}",
            expected()
        );
        findings.not_checked(IssueCode::Restriction, at, rule, message);
    };
    let quantities = match this.type_name() {
        _ if this.focus.structure.is_some_and(|it| it.is_a("Quantity")) => [Some(node), None],
        "Range" => [node.get("low"), node.get("high")],
        "Ratio" | "RatioRange" | "SampledData" | "Money" => {
            return unchecked(findings, node, "the value is not a Quantity or a Range");
        }
        // On a number, the extension only says what the number means.
        _ => return,
    };
    for quantity in quantities.into_iter().flatten() {
        match text_of(quantity, "code") {
            Some(code) => match membership(quantity) {
                Membership::Yes(_) => {}
                Membership::Unknown(why) => unchecked(findings, quantity, why),
                Membership::No => {
                    let message =
                        format_args!("found the unit {}, expected {}", Quoted(code), expected());
                    findings.error(IssueCode::Restriction, quantity, rule, message);
                }
            },
            None if quantity.get("unit").is_some() => {
                unchecked(findings, quantity, "it has a `unit` but no `code`")
            }
            None if quantity.get("value").is_some() => {
                let message = format_args!("found no unit, expected {}", expected());
                findings.error(IssueCode::Restriction, quantity, rule, message);
            }
            None => {}
        }
    }
}
