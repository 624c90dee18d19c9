//! Fixed values and patterns, which builders fill in.

use std::sync::{Arc, OnceLock};

use super::read::read_unsliced;
use super::{Read, Tree, Write, to_json};
use crate::values::Source;

/// A value that a profile spells out, read from its JSON on first use.
pub struct Preset<T> {
    json: &'static str,
    value: OnceLock<Option<T>>,
}

impl<T: Read + Write + Clone> Preset<T> {
    /// A preset of one item.
    pub const fn new(json: &'static str) -> Self {
        let value = OnceLock::new();
        Preset { json, value }
    }

    /// The value; `None` if the profile's JSON is not of the element's type.
    pub fn get(&self) -> Option<T> {
        let read = || read_unsliced(Source::Static(self.json), T::read);
        self.value.get_or_init(read).clone()
    }

    /// Adds the caller's value, completed. The first takes the place of the one that was filled in.
    pub fn push(&self, items: &mut Vec<T>, value: T) {
        let json = |item: &T| to_json(item, None);
        if matches!(&items[..], [only] if Some(json(only)) == self.get().as_ref().map(json)) {
            items.clear();
        }
        items.push(self.complete(value));
    }

    /// The caller's value, with what the pattern has and it lacks.
    pub fn complete(&self, value: T) -> T {
        let json = Arc::new(merge_pattern(&to_json(&value, None), self.json));
        let read_whole =
            |item: &super::Item| T::read(item).filter(|_| item.reader().lost().is_none());
        read_unsliced(Source::Shared(&json), read_whole).unwrap_or(value)
    }
}

/// Adds to `json` what `pattern` has and it lacks. A contradiction stays, for `build()` to report.
pub fn merge_pattern(json: &str, pattern: &str) -> String {
    let mut tree = Tree::parse(json);
    tree.complete(&Tree::parse(pattern));
    tree.to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_is_added_to_what_the_caller_gave() {
        let pattern = r#"{"coding":[{"system":"s","code":"a"}]}"#;
        for (given, merged) in [
            (r#"{}"#, pattern),
            (
                r#"{"text":"t"}"#,
                r#"{"text":"t","coding":[{"system":"s","code":"a"}]}"#,
            ),
            (
                r#"{"coding":[{"display":"A"}]}"#,
                r#"{"coding":[{"display":"A","system":"s","code":"a"}]}"#,
            ),
            (
                r#"{"coding":[{"system":"s","code":"b"}]}"#,
                r#"{"coding":[{"system":"s","code":"a"},{"system":"s","code":"b"}]}"#,
            ),
            (
                r#"{"coding":[{"display":"B"},{"code":"a","system":"s"}]}"#,
                r#"{"coding":[{"display":"B"},{"code":"a","system":"s"}]}"#,
            ),
        ] {
            assert_eq!(merge_pattern(given, pattern), merged);
        }
    }

    #[test]
    fn a_contradiction_is_kept() {
        let merged = merge_pattern(r#"{"system":"mine"}"#, r#"{"system":"theirs"}"#);
        assert_eq!(merged, r#"{"system":"mine"}"#);
    }
}
