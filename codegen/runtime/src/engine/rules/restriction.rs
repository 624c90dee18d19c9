//! The rules that few elements have. Those that take more than a few lines have files of their own.

use std::cmp::Ordering::{Greater, Less};

use super::{
    allowed_units, attachment_limits, computed_bound, decimal_places, hierarchy, narrative_control,
    range,
};
use crate::engine::findings::Findings;
use crate::engine::instance::member::{items_of, text_of};
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::matching::expression::Evaluating;
use crate::engine::wording::one_of;
use crate::fhirpath::matches_whole;
use crate::json::Node;
use crate::tables::{Kind, Restriction};
use crate::{IssueCode, Severity};

pub(crate) fn check<'t>(walk: &mut impl Evaluating<'t>, this: &Occurrence<'_, 't>) {
    let (node, rule, lookup) = (this.node, &this.rule, walk.lookup());
    let text = this.focus.value.and_then(Node::scalar);
    let length = || text.map(|text| text.chars().count());
    let is_primitive = matches!(
        this.focus.structure.map(|it| it.kind),
        Some(Kind::Primitive(_))
    );
    let lacks_value = is_primitive && text.is_none();
    for restriction in rule.element.restrictions {
        let findings = walk.findings();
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
            Restriction::MinValue(bound) => range::check(lookup, findings, this, &bound, Less),
            Restriction::MaxValue(bound) => range::check(lookup, findings, this, &bound, Greater),
            Restriction::ComputedMinValue(bound) => computed_bound::check(walk, this, bound, Less),
            Restriction::ComputedMaxValue(bound) => {
                computed_bound::check(walk, this, bound, Greater)
            }
            Restriction::Regex(regex) => check_regex(findings, this, regex),
            Restriction::MustHaveValue if lacks_value => {
                let message = format_args!("found only extensions, expected a value");
                findings.error(IssueCode::Restriction, node, rule, message);
            }
            Restriction::ValueAlternatives(urls) if lacks_value => {
                check_alternatives(findings, this, urls, Severity::Error)
            }
            Restriction::PreferredValueAlternatives(urls) if lacks_value => {
                check_alternatives(findings, this, urls, Severity::Warning)
            }
            Restriction::MustHaveValue
            | Restriction::ValueAlternatives(_)
            | Restriction::PreferredValueAlternatives(_) => {}
            Restriction::MaxDecimalPlaces(most) => decimal_places::check(findings, this, most),
            Restriction::MaxSize(most) => attachment_limits::check_size(findings, this, most),
            Restriction::MediaTypes(allowed) => {
                attachment_limits::check_media_type(findings, this, allowed)
            }
            Restriction::Units(units) => allowed_units::check_listed(findings, this, units),
            Restriction::UnitsIn(value_set) => {
                allowed_units::check_value_set(lookup, findings, this, &value_set)
            }
            Restriction::NarrativeLanguage(code) => {
                narrative_control::check_language(findings, this, code)
            }
            Restriction::NarrativeSource { is_warning } => {
                narrative_control::check_source(findings, this, is_warning)
            }
            Restriction::Hierarchy => hierarchy::check(lookup, findings, this),
            Restriction::Unchecked(why) => {
                findings.not_checked(IssueCode::Restriction, node, rule, format_args!("{why}"));
            }
        }
    }
}

fn check_alternatives(
    findings: &mut Findings,
    this: &Occurrence,
    urls: &[&str],
    severity: Severity,
) {
    let mut found = items_of(this.node, "extension").filter_map(|it| text_of(it, "url"));
    if !found.any(|url| urls.iter().any(|it| it.split('|').next() == Some(url))) {
        let must = if severity == Severity::Error {
            "must"
        } else {
            "should"
        };
        let expected = one_of(urls.iter().copied());
        let message = format_args!("without a value, it {must} have the extension {expected}");
        findings.file(
            severity,
            IssueCode::Restriction,
            this.node,
            &this.rule,
            message,
        );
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
