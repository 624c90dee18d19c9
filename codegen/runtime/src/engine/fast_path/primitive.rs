//! Accepts the commonest primitives by a look at their bytes: plain strings, codes, URLs and
//! booleans.

use crate::engine::formats::primitive::{STRING_LENGTH, is_graphic};
use crate::json::{Kind, Node};
use crate::tables::Primitive;

/// Whether `node` is certainly a valid value of `primitive`, with nothing to warn about.
#[inline(always)]
pub(crate) fn is_ordinary(node: Node, primitive: Primitive) -> bool {
    match (primitive, node.verbatim()) {
        (Primitive::String, Some(text)) => is_plain_text(node) && text.len() <= STRING_LENGTH,
        (Primitive::Code, Some(text @ [_, ..])) | (Primitive::Uri, Some(text @ [b'h', ..])) => {
            is_graphic(text)
        }
        (Primitive::Boolean, _) => node.kind() == Kind::Bool,
        _ => false,
    }
}

/// Whether a string certainly has no control characters, and no white space at either end.
#[inline(always)]
pub(crate) fn is_plain_text(node: Node) -> bool {
    let is_visible = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    // JSON can hold a control character only as an escape.
    node.verbatim()
        .is_some_and(|text| is_visible(text.first()) && is_visible(text.last()))
}
