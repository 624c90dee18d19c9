//! The rules that few elements have: lengths, regular expressions, and needing a value.

use std::cmp::Ordering;

use super::range;
use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::member::{items_of, text_of};
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::wording::one_of;
use crate::fhirpath::matches_whole;
use crate::json::Node;
use crate::tables::{Kind, Restriction};

pub(crate) fn check(findings: &mut Findings, this: &Occurrence) {
    let (node, rule) = (this.node, &this.rule);
    let text = this.focus.value.and_then(Node::scalar);
    let length = || text.map(|text| text.chars().count());
    let is_primitive = matches!(
        this.focus.structure.map(|it| it.kind),
        Some(Kind::Primitive(_))
    );
    let lacks_value = is_primitive && text.is_none();
    for restriction in rule.element.restrictions {
        match *restriction {
            Restriction::MinLength(least) => {
                if let Some(length) = length().filter(|&it| it < least as usize) {
                    let message =
                        format_args!("found {length} characters, expected at least {least}");
                    findings.error(IssueCode::Length, node, rule, message);
                }
            }
            Restriction::MaxLength(most) => {
                if let Some(length) = length().filter(|&it| it > most as usize) {
                    let message =
                        format_args!("found {length} characters, expected at most {most}");
                    findings.error(IssueCode::Length, node, rule, message);
                }
            }
            Restriction::MinValue(bound) => range::check(findings, this, &bound, Ordering::Less),
            Restriction::MaxValue(bound) => range::check(findings, this, &bound, Ordering::Greater),
            Restriction::Regex(regex) => check_regex(findings, this, regex),
            Restriction::MustHaveValue if lacks_value => {
                let message = format_args!("found only extensions, expected a value");
                findings.error(IssueCode::Restriction, node, rule, message);
            }
            Restriction::ValueAlternatives(urls) if lacks_value => {
                let mut found = items_of(node, "extension").filter_map(|it| text_of(it, "url"));
                if !found.any(|url| urls.iter().any(|it| it.split('|').next() == Some(url))) {
                    let expected = one_of(urls.iter().copied());
                    let message =
                        format_args!("without a value, it must have the extension {expected}");
                    findings.error(IssueCode::Restriction, node, rule, message);
                }
            }
            Restriction::MustHaveValue | Restriction::ValueAlternatives(_) => {}
            Restriction::Unchecked(why) => {
                findings.not_checked(IssueCode::Restriction, node, rule, format_args!("{why}"));
            }
        }
    }
}

fn check_regex(findings: &mut Findings, this: &Occurrence, regex: &str) {
    let Some(text) = this.focus.value.and_then(Node::scalar) else {
        return;
    };
    match matches_whole(regex, text) {
        Ok(true) => {}
        Ok(false) => {
            let message = format_args!("the value does not match the regular expression `{regex}`");
            findings.error(IssueCode::Restriction, this.node, &this.rule, message);
        }
        Err(why) => {
            let message = format_args!("the regular expression `{regex}` is not supported: {why}");
            findings.not_checked(IssueCode::Restriction, this.node, &this.rule, message);
        }
    }
}
