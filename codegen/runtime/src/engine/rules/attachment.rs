//! An Attachment's size and hash, against its data.

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::member::text_of;
use crate::engine::instance::occurrence::Occurrence;

pub(crate) fn check(findings: &mut Findings, this: &Occurrence) {
    if this.node.get("data").is_some() && this.node.get("hash").is_some() {
        let message = format_args!("the hash was not compared with the data");
        findings.not_checked(IssueCode::Datatype, this.node, &this.rule, message);
    }
    let Some(size) = this.node.get("size") else {
        return;
    };
    let Some(stated) = size.scalar().and_then(|it| it.parse::<i64>().ok()) else {
        return;
    };
    let is_digit = |byte: &u8| *byte != b'=' && !byte.is_ascii_whitespace();
    let actual =
        text_of(this.node, "data").map(|data| data.bytes().filter(is_digit).count() * 3 / 4);
    match actual {
        Some(actual) if actual as i64 != stated => {
            let message =
                format_args!("the size is given as {stated}, but the data has {actual} bytes");
            findings.error(IssueCode::Datatype, size, &this.rule, message);
        }
        None if stated < 0 => {
            let message = format_args!("a size cannot be negative");
            findings.error(IssueCode::Datatype, size, &this.rule, message);
        }
        _ => {}
    }
}
