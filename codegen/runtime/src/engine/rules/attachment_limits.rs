//! `maxSize` and `mimeType`: what a profile allows of an attachment.

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::member::text_of;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::wording::one_of;
use crate::json::Node;
use crate::report::quote::Quoted;

pub(crate) fn check_size(findings: &mut Findings, this: &Occurrence, most: u64) {
    let (node, rule) = (this.node, &this.rule);
    let size = match this.type_name() {
        "base64Binary" => node.as_str().map(decoded_length),
        "Attachment" => {
            let stated = || node.get("size").and_then(Node::scalar)?.parse().ok();
            text_of(node, "data").map(decoded_length).or_else(stated)
        }
        _ => return,
    };
    match size {
        Some(size) if size > most => {
            let message = format_args!("found {size} bytes, expected at most {most}");
            findings.error(IssueCode::Restriction, node, rule, message);
        }
        None if node.get("url").is_some() => {
            let message = format_args!(
                "it cannot be told whether the attachment has at most {most} bytes: it has neither `data` nor `size`"
            );
            findings.not_checked(IssueCode::Restriction, node, rule, message);
        }
        _ => {}
    }
}

fn decoded_length(base64: &str) -> u64 {
    let is_digit = |byte: &u8| *byte != b'=' && !byte.is_ascii_whitespace();
    base64.bytes().filter(is_digit).count() as u64 * 3 / 4
}

pub(crate) fn check_media_type(findings: &mut Findings, this: &Occurrence, allowed: &[&str]) {
    let node = match this.type_name() {
        "code" => this.focus.value,
        "Attachment" => this.node.get("contentType"),
        _ => return,
    };
    let expected = || one_of(allowed.iter().copied());
    match node.and_then(|node| Some((node, node.as_str()?))) {
        Some((node, found)) if !allowed.iter().any(|it| is_of_type(found, it)) => {
            let message = format_args!(
                "found the media type {}, expected {}",
                Quoted(found),
                expected()
            );
            findings.error(IssueCode::Restriction, node, &this.rule, message);
        }
        None if this.node.get("url").is_some() => {
            let message = format_args!(
                "it cannot be told whether the attachment is {}: it has no `contentType`",
                expected()
            );
            findings.not_checked(IssueCode::Restriction, this.node, &this.rule, message);
        }
        _ => {}
    }
}

/// Whether `found` is of the type `allowed`, which may end in `/*`, and has its parameters.
fn is_of_type(found: &str, allowed: &str) -> bool {
    let (found, allowed) = (parts(found), parts(allowed));
    let has_type = match allowed[0].strip_suffix('*') {
        Some(start) => start == "*/" || found[0].starts_with(start),
        None => found[0] == allowed[0],
    };
    has_type && allowed[1..].iter().all(|it| found[1..].contains(it))
}

/// The type and then its parameters, without what does not tell two apart: case, spaces and quotes.
fn parts(media_type: &str) -> Vec<String> {
    let plain = |part: &str| part.replace([' ', '\t', '"'], "").to_ascii_lowercase();
    media_type.split(';').map(plain).collect()
}
