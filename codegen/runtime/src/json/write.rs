//! Writes strings and nodes as minified JSON.

use super::scan::{is_plain, plain_run};
use super::{Kind, Node};

/// Appends `text` in quotes, with the escapes that JSON needs.
#[inline]
pub fn write_string(out: &mut String, text: &str) {
    out.push('"');
    match is_plain(text.as_bytes()) {
        true => out.push_str(text),
        false => write_escaped(out, text),
    }
    out.push('"');
}

#[cold]
fn write_escaped(out: &mut String, text: &str) {
    let mut at = 0;
    loop {
        let end = plain_run(text.as_bytes(), at);
        out.push_str(&text[at..end]);
        match text.as_bytes().get(end) {
            None => break,
            Some(b'"') => out.push_str("\\\""),
            Some(b'\\') => out.push_str("\\\\"),
            Some(b'\n') => out.push_str("\\n"),
            Some(b'\r') => out.push_str("\\r"),
            Some(b'\t') => out.push_str("\\t"),
            Some(control) => out.push_str(&format!("\\u{control:04x}")),
        }
        at = end + 1;
    }
}

/// Appends `node` without white space. Numbers and strings keep their spelling.
pub fn write_node(out: &mut String, node: Node) {
    let (open, children, close) = match node.kind() {
        Kind::Array => ('[', node.items(), ']'),
        Kind::Object => ('{', node.values(), '}'),
        _ => return out.push_str(node.raw()),
    };
    out.push(open);
    for (index, child) in children.enumerate() {
        if index > 0 {
            out.push(',');
        }
        if node.kind() == Kind::Object {
            write_string(out, child.key());
            out.push(':');
        }
        write_node(out, child);
    }
    out.push(close);
}
