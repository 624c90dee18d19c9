//! From generated types to minified JSON.

use std::fmt;

use super::{Fields, Object};
use crate::Text;
use crate::json::{Kind, Recorder};

/// A type that is one JSON item.
pub trait Write {
    /// Appends its JSON. A primitive that has no value appends nothing.
    fn write(&self, out: &mut Writer);
}

/// JSON being written, and the slices that its items were built as.
pub struct Writer {
    pub(crate) json: Recorder,
    /// The offset of each item of a sliced element, with its slice: one entry for each depth.
    pub(super) slices: Vec<(usize, Option<&'static str>)>,
    /// Whether an item's slice can only be learnt from the engine.
    pub(super) has_unplaced_item: bool,
    /// The `_field` object of the primitive just written.
    pub(crate) sibling: Option<Text>,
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
        self.json.key(key);
        if !self.wrote(value) {
            self.json.unfollowed().truncate(start);
        }
        if self.sibling.is_some() {
            self.write_sibling(key);
        }
    }

    /// A part.
    #[inline]
    pub fn part<F: Fields>(&mut self, part: &Object<F>) {
        self.object(&**part, part.written());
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

    fn new(json: Recorder) -> Self {
        Writer {
            json,
            slices: Vec::new(),
            has_unplaced_item: false,
            sibling: None,
        }
    }

    /// A whole resource.
    pub(super) fn resource(resource_type: &str, fields: &dyn Fields) -> Self {
        // Room for most audit events, so that nothing is moved as it grows.
        let mut out = Writer::new(Recorder::with_capacity(2560, 160));
        out.slices.reserve(16);
        out.json.open(Kind::Object);
        out.json.key("resourceType");
        out.json.string(resource_type);
        fields.write(&mut out);
        out.json.close();
        out
    }

    /// An object on its own.
    fn of_object(fields: &dyn Fields) -> Self {
        let mut out = Writer::new(Recorder::with_capacity(0, 0));
        out.object(fields, None);
        out
    }

    /// An object that can be copied in place of writing it again. One that has slices cannot.
    pub(super) fn repeatable(fields: &dyn Fields) -> Option<Recorder> {
        let out = Writer::of_object(fields);
        (out.slices.is_empty() && !out.has_unplaced_item).then_some(out.json)
    }

    fn object(&mut self, fields: &dyn Fields, written: Option<&Recorder>) {
        if let Some(written) = written {
            return self.json.repeat(written);
        }
        self.json.open(Kind::Object);
        fields.write(self);
        self.json.close();
    }

    fn array<'a>(&mut self, key: &str, count: usize, item: &dyn Fn(usize) -> &'a dyn Write) {
        let start = self.json.len();
        let mut has_values = false;
        let mut siblings = Vec::new();
        self.json.key(key);
        self.json.open(Kind::Array);
        for index in 0..count {
            self.json.item(index);
            match self.wrote(item(index)) {
                true => has_values = true,
                false => self.json.unfollowed().push_str("null"),
            }
            if let Some(sibling) = self.sibling.take() {
                siblings.resize(count, Text::from_static("null"));
                siblings[index] = sibling;
            }
        }
        self.json.close();
        if !has_values {
            self.json.unfollowed().truncate(start);
        }
        if !siblings.is_empty() {
            let items: Vec<&str> = siblings.iter().map(Text::as_str).collect();
            self.sibling = Some(format!("[{}]", items.join(",")).into());
            self.write_sibling(key);
        }
    }

    #[cold]
    fn write_sibling(&mut self, key: &str) {
        if let Some(sibling) = self.sibling.take() {
            self.json.key(&format!("_{key}"));
            self.json.unfollowed().push_str(&sibling);
        }
    }

    #[inline]
    fn wrote(&mut self, value: &dyn Write) -> bool {
        let start = self.json.len();
        value.write(self);
        self.json.len() > start
    }
}

pub(crate) fn to_json(value: &dyn Write) -> String {
    let mut out = Writer::new(Recorder::with_capacity(0, 0));
    value.write(&mut out);
    out.json.take_json()
}

fn object_json(fields: &dyn Fields) -> String {
    Writer::of_object(fields).json.take_json()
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
