//! A primitive value: its JSON kind, its format, and text that is legal but likely a mistake.

use super::{element_id, shape};
use crate::engine::fast_path::primitive::is_plain_text;
use crate::engine::findings::Findings;
use crate::engine::formats::primitive::check_format;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::json::{Kind, Node};
use crate::report::quote::Quoted;
use crate::tables::Primitive;
use crate::{IssueCode, Release};

/// Gives whether the primitive is well-formed enough for its other rules to mean something.
#[inline]
pub(crate) fn check(
    release: Release,
    findings: &mut Findings,
    this: &Occurrence,
    primitive: Primitive,
) -> bool {
    let rule = &this.rule;
    if let Some(sibling) = this.focus.sibling {
        // Beside a value, a sibling may have nothing but an `id`.
        let needs_no_children =
            this.focus.value.is_some() && sibling.kind() == Kind::Object && !sibling.is_empty();
        if !needs_no_children && !shape::check_filled_object(findings, sibling, rule) {
            return false;
        }
    }
    let Some(node) = this.focus.value else {
        return true;
    };
    let text = node.scalar().unwrap_or_default();
    if node.kind() != kind_of(primitive) || text.is_empty() {
        report_kind(release, findings, this, node, primitive);
        return false;
    }
    let primitive = match primitive {
        // Some of core's snapshots give an element's id the type `id`, though any string will do.
        _ if element_id::is_element_id(rule.element) => Primitive::String,
        // The rule for narratives reads it.
        Primitive::Xhtml => return true,
        _ => primitive,
    };
    if let Err(why) = check_format(primitive, release, text) {
        report_format(findings, node, rule, this.type_name(), why);
        return false;
    }
    match primitive {
        Primitive::String | Primitive::Markdown => {
            if is_plain_text(node) {
                debug_assert!(
                    text_fault(primitive, text).is_none(),
                    "a fast path disagrees with the full check: plain text"
                );
            } else if let Some(why) = text_fault(primitive, text) {
                findings.warning(IssueCode::Format, node, rule, format_args!("text {why}"));
            }
        }
        Primitive::Base64Binary if text.bytes().fold(false, |any, byte| any | (byte <= b' ')) => {
            let message = format_args!("base64 should have no white space");
            findings.warning(IssueCode::Format, node, rule, message);
        }
        _ => {}
    }
    true
}

#[cold]
pub(crate) fn report_format(
    findings: &mut Findings,
    node: Node,
    rule: &Rule,
    type_name: &str,
    why: &str,
) {
    // Base64 and free text may hold secrets, so a message never quotes them.
    let is_shown = !matches!(type_name, "base64Binary" | "string" | "markdown");
    let found = node.scalar().filter(|_| is_shown);
    let found = found.map_or("the value".to_owned(), |text| Quoted(text).to_string());
    let message = format_args!("{found} is not a valid {type_name}: {why}");
    findings.error(IssueCode::Format, node, rule, message);
}

#[cold]
fn report_kind(
    release: Release,
    findings: &mut Findings,
    this: &Occurrence,
    node: Node,
    primitive: Primitive,
) {
    let (rule, expected) = (&this.rule, kind_of(primitive));
    if node.is_null() {
        return shape::report_null(findings, node, rule);
    }
    if node.kind() == expected {
        let message = format_args!("a string must not be empty");
        return findings
            .error(IssueCode::Empty, node, rule, message)
            .hint("leave it out");
    }
    let fits = node
        .scalar()
        .is_some_and(|text| check_format(primitive, release, text).is_ok());
    let hint = match expected {
        Kind::String => "put it in quotes",
        _ => "remove the quotes",
    };
    let (found, expected, name) = (
        node.kind().described(),
        expected.described(),
        this.type_name(),
    );
    let message = format_args!("found {found}, expected {expected} for the type `{name}`");
    findings
        .error(IssueCode::Shape, node, rule, message)
        .hint_if(fits.then_some(hint));
}

fn text_fault(primitive: Primitive, text: &str) -> Option<&'static str> {
    let is_control = |byte: u8| byte < b' ' && !matches!(byte, b'\t' | b'\n' | b'\r');
    if text.trim().is_empty() {
        Some("should not be only white space")
    } else if text.bytes().any(is_control) {
        Some("should not have control characters, which XML cannot hold")
    } else if primitive == Primitive::String && text.trim() != text {
        Some("should not start or end with white space")
    } else {
        None
    }
}

fn kind_of(primitive: Primitive) -> Kind {
    match primitive {
        Primitive::Boolean => Kind::Bool,
        Primitive::Decimal
        | Primitive::Integer
        | Primitive::PositiveInt
        | Primitive::UnsignedInt => Kind::Number,
        _ => Kind::String,
    }
}
