//! `maxDecimalPlaces`, on a decimal or on the quantities of a value.

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::occurrence::Occurrence;
use crate::json::Node;

/// The children of a Range, a Ratio or a RatioRange that are quantities.
const QUANTITIES: [&str; 6] = [
    "low",
    "high",
    "numerator",
    "denominator",
    "lowNumerator",
    "highNumerator",
];

pub(crate) fn check(findings: &mut Findings, this: &Occurrence, most: u32) {
    let parts = QUANTITIES.iter().filter_map(|name| this.node.get(name));
    for holder in parts.chain([this.node]) {
        let node: Node = holder.get("value").unwrap_or(holder);
        if let Some(found) = node.number().map(places).filter(|&it| it > i64::from(most)) {
            let message = format_args!("found {found} decimal places, expected at most {most}");
            findings.error(IssueCode::Restriction, node, &this.rule, message);
        }
    }
}

/// The digits after the point, once the number is written without an exponent.
fn places(number: &str) -> i64 {
    let (digits, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let written = digits.split_once('.').map_or(0, |it| it.1.len());
    let beyond = if exponent.starts_with('-') {
        i64::MIN
    } else {
        i64::MAX
    };
    (written as i64).saturating_sub(exponent.parse().unwrap_or(beyond))
}
