//! JSON that can be edited, for the rare paths: patterns, extensions on primitives, added profiles.

use std::fmt;

use crate::json::{self, Kind, Node, Tape};

#[derive(Clone, PartialEq)]
pub(super) enum Tree {
    /// JSON that is written as it is.
    Verbatim(String),
    Array(Vec<Tree>),
    Object(Vec<(String, Tree)>),
}

impl Tree {
    /// Text that does not parse stays whole, for validation to report.
    pub(super) fn parse(json: &str) -> Tree {
        match Tape::parse(json) {
            Ok(tape) => Tree::from_node(tape.root()),
            Err(_) => Tree::Verbatim(json.into()),
        }
    }

    pub(super) fn string(text: &str) -> Tree {
        let mut json = String::new();
        json::write_string(&mut json, text);
        Tree::Verbatim(json)
    }

    fn from_node(node: Node) -> Tree {
        let member = |(key, value): (&str, Node)| (key.into(), Tree::from_node(value));
        match (node.kind(), node.as_str()) {
            (Kind::Array, _) => Tree::Array(node.items().map(Tree::from_node).collect()),
            (Kind::Object, _) => Tree::Object(node.members().map(member).collect()),
            // Respelled, so that equal strings compare equal.
            (_, Some(text)) => Tree::string(text),
            (_, None) => Tree::Verbatim(node.raw().into()),
        }
    }

    /// The member `key` of an object, which is `default` if it was not there.
    pub(super) fn member(&mut self, key: &str, default: Tree) -> Option<&mut Tree> {
        let Tree::Object(members) = self else {
            return None;
        };
        let index = members.iter().position(|member| member.0 == key);
        let index = index.unwrap_or_else(|| {
            members.push((key.into(), default));
            members.len() - 1
        });
        Some(&mut members[index].1)
    }

    /// Adds an item to the array `key` of an object.
    pub(super) fn append(&mut self, key: &str, item: Tree) {
        if let Some(Tree::Array(items)) = self.member(key, Tree::Array(Vec::new())) {
            items.push(item);
        }
    }

    /// The same JSON with the members of every object in the order of their keys.
    pub(super) fn sorted(self) -> Tree {
        match self {
            Tree::Verbatim(_) => self,
            Tree::Array(items) => Tree::Array(items.into_iter().map(Tree::sorted).collect()),
            Tree::Object(members) => {
                let members = members.into_iter().map(|(key, it)| (key, it.sorted()));
                let mut members: Vec<_> = members.collect();
                members.sort_by(|left, right| left.0.cmp(&right.0));
                Tree::Object(members)
            }
        }
    }

    /// Adds what `pattern` has and this lacks. Where the two differ, this stays as it is.
    pub(super) fn complete(&mut self, pattern: &Tree) {
        match (self, pattern) {
            (object @ Tree::Object(_), Tree::Object(wanted)) => {
                for (key, wanted) in wanted {
                    if let Some(member) = object.member(key, wanted.clone()) {
                        member.complete(wanted);
                    }
                }
            }
            (Tree::Array(items), Tree::Array(wanted)) => {
                for (place, wanted) in wanted.iter().enumerate() {
                    let exact = items.iter().position(|item| item.contains(wanted));
                    match exact.or_else(|| items.iter().position(|item| item.admits(wanted))) {
                        Some(index) => items[index].complete(wanted),
                        None => items.insert(place.min(items.len()), wanted.clone()),
                    }
                }
            }
            _ => {}
        }
    }

    fn contains(&self, pattern: &Tree) -> bool {
        let mut completed = self.clone();
        completed.complete(pattern);
        completed == *self && self.admits(pattern)
    }

    /// Whether nothing in it contradicts `pattern`.
    fn admits(&self, pattern: &Tree) -> bool {
        match (self, pattern) {
            (Tree::Object(members), Tree::Object(wanted)) => wanted.iter().all(|(key, wanted)| {
                let mut same_key = members.iter().filter(|member| member.0 == *key);
                same_key.all(|member| member.1.admits(wanted))
            }),
            (Tree::Array(_), Tree::Array(_)) => true,
            _ => self == pattern,
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |index: usize| if index == 0 { "" } else { "," };
        match self {
            Tree::Verbatim(json) => f.write_str(json),
            Tree::Array(items) => {
                f.write_str("[")?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", comma(index))?;
                }
                f.write_str("]")
            }
            Tree::Object(members) => {
                f.write_str("{")?;
                for (index, (key, value)) in members.iter().enumerate() {
                    write!(f, "{}{}:{value}", comma(index), Tree::string(key))?;
                }
                f.write_str("}")
            }
        }
    }
}
