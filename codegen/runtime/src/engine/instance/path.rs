//! The path of a value in the instance, such as `AuditEvent.agent[1].role`.

use std::fmt::Write;

use super::member::text_of;
use crate::json::{Kind, Node};

/// The path from the outermost resource on the node's tape.
pub(crate) fn path_of(node: Node) -> String {
    let mut path = String::new();
    write_path(&mut path, root_name(node), node);
    path
}

/// The type of the outermost resource around `node`, or nothing when that is not a plain name.
pub(crate) fn root_name(node: Node<'_>) -> &str {
    let root = std::iter::successors(Some(node), |it| holder(*it)).last();
    let is_name = |name: &&str| name.len() <= 64 && name.bytes().all(|b| b.is_ascii_alphanumeric());
    let name = root.and_then(|it| text_of(it, "resourceType"));
    name.filter(is_name).unwrap_or_default()
}

pub(crate) fn write_path(out: &mut String, root_name: &str, node: Node) {
    let Some(parent) = holder(node) else {
        return out.push_str(root_name);
    };
    write_path(out, root_name, parent);
    match node.index() {
        Some(index @ ..10) => out.push_str(&"[0][1][2][3][4][5][6][7][8][9]"[3 * index..][..3]),
        Some(index) => _ = write!(out, "[{index}]"),
        None => {
            if !out.is_empty() {
                out.push('.');
            }
            let key = node.key();
            out.push_str(key.strip_prefix('_').unwrap_or(key));
        }
    }
}

/// The parent of a node, unless that is an outermost array, which is only a list of resources.
fn holder(node: Node<'_>) -> Option<Node<'_>> {
    node.parent()
        .filter(|it| it.kind() == Kind::Object || it.parent().is_some())
}
