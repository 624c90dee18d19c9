//! Fixed values and patterns. A fixed value allows nothing more than it has; a pattern does.

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::hints::difference::Difference;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::path::path_of;
use crate::engine::matching::pattern::matches_pattern;
use crate::engine::wording::quote_literal;
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::{Literal, TypedLiteral};

/// Checks a fixed value or a pattern, as `code` says.
pub(crate) fn check(
    findings: &mut Findings,
    this: &Occurrence,
    literal: &'static TypedLiteral,
    code: IssueCode,
) {
    let is_other_type = this.rule.element.is_choice
        && this
            .focus
            .structure
            .is_some_and(|it| !it.is_a(literal.code));
    let value = this
        .focus
        .value
        .filter(|it| !is_other_type && matches_pattern(*it, &literal.value));
    let Some(value) = value else {
        return report_difference(findings, this, literal, code, is_other_type);
    };
    if code == IssueCode::Fixed
        && let Some(extra) =
            surplus(value, &literal.value).or_else(|| this.focus.sibling?.get("extension"))
    {
        let message = format_args!(
            "this is not part of the fixed value {}",
            quote_literal(&literal.value)
        );
        let owner = extra
            .parent()
            .filter(|_| extra.index().is_none())
            .unwrap_or(extra);
        (findings
            .error(code, owner, &this.rule, message)
            .span(extra.key_span()))
        .hint(format_args!(
            "remove {}",
            match extra.key() {
                "" => "it, or put the items in the same order".to_owned(),
                key => Quoted(key).to_string(),
            }
        ));
    }
}

#[cold]
fn report_difference(
    findings: &mut Findings,
    this: &Occurrence,
    literal: &'static TypedLiteral,
    code: IssueCode,
    is_other_type: bool,
) {
    let what = if code == IssueCode::Fixed {
        "fixed value"
    } else {
        "pattern"
    };
    let value = this.focus.value.filter(|_| !is_other_type);
    let Some(difference) = value.and_then(|it| Difference::between(it, &literal.value)) else {
        let found = if is_other_type {
            this.type_name()
        } else {
            "no value"
        };
        let (name, expected) = (literal.code, quote_literal(&literal.value));
        let message =
            format_args!("found {found}, expected the {name} {expected} as in the {what}");
        findings.error(code, this.node, &this.rule, message);
        return;
    };
    let path = path_of(difference.node);
    let inner = path.get(path_of(this.node).len() + 1..);
    let inner = inner
        .map(|path| format!("at `{path}`: "))
        .unwrap_or_default();
    let message = format_args!("{inner}{difference} as in the {what}");
    let whole = (difference.count > 1)
        .then(|| format!("the whole {what} is {}", quote_literal(&literal.value)));
    (findings
        .error(code, this.node, &this.rule, message)
        .span(difference.node.span()))
    .hint_if(whole);
}

/// The first thing that `node` has beyond `fixed`, or has in another order. Ids do not count.
fn surplus<'t>(node: Node<'t>, fixed: &Literal) -> Option<Node<'t>> {
    match *fixed {
        Literal::Array(items) => {
            node.items()
                .enumerate()
                .find_map(|(index, it)| match items.get(index) {
                    Some(item) if matches_pattern(it, item) => surplus(it, item),
                    _ => Some(it),
                })
        }
        Literal::Object(_) => node.members().find_map(|(key, it)| match fixed.get(key) {
            Some(member) => surplus(it, member),
            None if key == "id" => None,
            None if key.starts_with('_') => it.one_or_many().find_map(|it| it.get("extension")),
            None => Some(it),
        }),
        _ => None,
    }
}
