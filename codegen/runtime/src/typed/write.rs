//! From generated types to minified JSON.

use std::fmt;
use std::ops::Range;

use super::Fields;
use crate::json::Recorder;
use crate::{Primitive, Text};

/// A type that is one JSON item.
pub trait Write {
    /// Appends its JSON. A primitive that has no value appends nothing.
    fn write(&self, out: &mut Writer);
}

/// JSON being written, and the slices that its items were built as.
#[derive(Default)]
pub struct Writer {
    pub(super) json: String,
    pub(super) recorder: Recorder,
    /// The offset of each item of a sliced element, with its slice: one entry for each depth.
    pub(super) slices: Vec<(usize, Option<&'static str>)>,
    /// Whether an item's slice can only be learnt from the engine.
    pub(super) has_unplaced_item: bool,
    /// The `_field` object of the primitive just written.
    sibling: Option<Text>,
}

impl Writer {
    /// A member that JSON holds as it is.
    #[inline]
    pub fn one<T: Write>(&mut self, key: &str, value: Option<&T>) {
        if let Some(value) = value {
            self.member(key, value);
        }
    }

    /// A member that JSON holds in an array.
    #[inline]
    pub fn many<T: Write>(&mut self, key: &str, items: &[T]) {
        if !items.is_empty() {
            self.array(key, items.len(), &|index| &items[index]);
        }
    }

    /// A member that JSON holds as it is and Rust in a list. The engine reports a second item.
    #[inline]
    pub fn sole<T: Write>(&mut self, key: &str, items: &[T]) {
        match items {
            [item] => self.member(key, item),
            _ => self.many(key, items),
        }
    }

    /// A choice, which writes its own key.
    #[inline]
    pub fn choice<T: Write>(&mut self, choice: Option<&T>) {
        if let Some(choice) = choice {
            choice.write(self);
        }
    }

    /// A member and its `_field` sibling.
    pub fn member(&mut self, key: &str, value: &dyn Write) {
        let start = self.json.len();
        let key_range = self.key("\"", key);
        self.recorder.begin(&self.json, Some(key_range));
        let has_value = self.wrote(value);
        self.recorder.end(&self.json);
        if !has_value {
            self.json.truncate(start);
        }
        if let Some(sibling) = self.sibling.take() {
            self.key("\"_", key);
            self.json.push_str(&sibling);
        }
    }

    /// An object.
    pub fn object(&mut self, fields: &dyn Fields) {
        self.json.push('{');
        fields.write(self);
        self.json.push('}');
    }

    /// A whole resource, with its tape.
    pub(super) fn resource(resource_type: &'static str, fields: &dyn Fields) -> Self {
        // Room for most audit events, so that nothing is moved as it grows.
        let mut out = Writer {
            json: String::with_capacity(2560),
            recorder: Recorder::expecting(160),
            ..Writer::default()
        };
        out.recorder.begin("", None);
        out.json.push('{');
        out.member(
            "resourceType",
            &Primitive::<Text>::from(Text::from_static(resource_type)),
        );
        fields.write(&mut out);
        out.json.push('}');
        out.recorder.end(&out.json);
        out
    }

    /// An item that was built as the slice `name`, or as none.
    pub fn slice(&mut self, name: Option<&'static str>, item: &dyn Write) {
        let entry = self.slices.len();
        self.slices.push((self.json.len(), name));
        if !self.wrote(item) {
            self.slices.truncate(entry);
            self.has_unplaced_item = true;
        }
    }

    /// An item of an element whose slices the engine may be unable to tell apart.
    pub fn unplaced(&mut self, item: &dyn Write) {
        self.has_unplaced_item = true;
        item.write(self);
    }

    #[inline]
    pub(crate) fn json(&mut self) -> &mut String {
        &mut self.json
    }

    pub(crate) fn sibling(&mut self, json: Option<Text>) {
        self.recorder.give_up();
        self.sibling = json;
    }

    fn array<'a>(&mut self, key: &str, count: usize, item: &dyn Fn(usize) -> &'a dyn Write) {
        let start = self.json.len();
        let mut has_values = false;
        let mut siblings = Vec::new();
        let key_range = self.key("\"", key);
        self.recorder.begin(&self.json, Some(key_range));
        for index in 0..count {
            self.json.push(if index == 0 { '[' } else { ',' });
            self.recorder.begin(&self.json, None);
            match self.wrote(item(index)) {
                true => has_values = true,
                false => self.json.push_str("null"),
            }
            self.recorder.end(&self.json);
            if let Some(sibling) = self.sibling.take() {
                siblings.resize(count, None);
                siblings[index] = Some(sibling);
            }
        }
        self.json.push(']');
        self.recorder.end(&self.json);
        if !has_values {
            self.json.truncate(start);
        }
        if !siblings.is_empty() {
            self.key("\"_", key);
            for (index, sibling) in siblings.iter().enumerate() {
                self.json.push(if index == 0 { '[' } else { ',' });
                self.json.push_str(sibling.as_deref().unwrap_or("null"));
            }
            self.json.push(']');
        }
    }

    #[inline]
    fn wrote(&mut self, value: &dyn Write) -> bool {
        let start = self.json.len();
        value.write(self);
        self.json.len() > start
    }

    /// The generator admits only keys that need no escapes.
    #[inline]
    fn key(&mut self, opening: &str, key: &str) -> Range<usize> {
        if self.json.as_bytes().last() != Some(&b'{') {
            self.json.push(',');
        }
        self.json.push_str(opening);
        let start = self.json.len();
        self.json.push_str(key);
        self.json.push_str("\":");
        start..start + key.len()
    }
}

pub(crate) fn to_json(value: &dyn Write) -> String {
    let mut out = Writer::default();
    value.write(&mut out);
    out.json
}

fn object_json(fields: &dyn Fields) -> String {
    let mut out = Writer::default();
    out.object(fields);
    out.json
}

/// Equality for generated types: the same JSON, whatever order its keys were read in.
pub fn same_json(left: &dyn Fields, right: &dyn Fields) -> bool {
    object_json(left) == object_json(right)
}

/// `Debug` for generated types. Their JSON is shorter than a list of mostly absent fields.
pub fn debug(name: &str, fields: &dyn Fields, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    write!(f, "{name} ")?;
    object_json(fields).chars().try_for_each(|c| match c {
        ' '..='~' => fmt::Write::write_char(f, c),
        _ => write!(f, "{}", c.escape_debug()),
    })
}
