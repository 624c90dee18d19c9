//! An Attachment's size and hash, against its data.

use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use base64::{Engine, alphabet};
use sha1_smol::Sha1;

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::member::text_of;
use crate::engine::instance::occurrence::Occurrence;

/// The rule for `base64Binary` reports bad padding, which leaves the bytes clear.
const LENIENT: GeneralPurpose = GeneralPurpose::new(
    &alphabet::STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_allow_trailing_bits(true)
        .with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

pub(crate) fn check(findings: &mut Findings, this: &Occurrence) {
    check_hash(findings, this);
    check_size(findings, this);
}

/// With no data, the hash is of what the URL leads to, which is never fetched.
fn check_hash(findings: &mut Findings, this: &Occurrence) {
    let (Some(data), Some(hash)) = (text_of(this.node, "data"), this.node.get("hash")) else {
        return;
    };
    let Some((data, stated)) = decode(data).zip(hash.as_str().and_then(decode)) else {
        let message = format_args!("the hash was not compared with the data: one is not base64");
        findings.not_checked(IssueCode::Datatype, hash, &this.rule, message);
        return;
    };
    let actual = Sha1::from(data).digest().bytes();
    if stated != actual {
        let message = format_args!("the hash is not the SHA-1 of the data");
        findings
            .error(IssueCode::Datatype, hash, &this.rule, message)
            .hint(format_args!("that is `{}`", LENIENT.encode(actual)));
    }
}

fn decode(text: &str) -> Option<Vec<u8>> {
    let digits = Vec::from_iter(text.bytes().filter(|it| !it.is_ascii_whitespace()));
    LENIENT.decode(digits).ok()
}

fn check_size(findings: &mut Findings, this: &Occurrence) {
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
