//! From generated types to minified JSON.

use std::fmt;
use std::hash::Hasher;

use super::{Fields, Rules};
use crate::json::{Kind, Recorder};
use crate::{Release, Text};

/// A type that is one JSON item.
pub trait Write {
    /// Appends its JSON. A primitive that has no value appends nothing.
    fn write(&self, out: &mut Writer);
}

/// A slice of any type that can be written.
trait List {
    fn item(&self, index: usize) -> &dyn Write;
}

impl<T: Write> List for &[T] {
    fn item(&self, index: usize) -> &dyn Write {
        &self[index]
    }
}

/// JSON being written, and the slices that its items were built as.
pub struct Writer {
    pub(super) json: Recorder,
    /// The offset of each item of a sliced element, with its slice: one entry for each depth.
    pub(super) slices: Vec<(usize, Option<&'static str>)>,
    /// Whether the JSON may read as other fields than wrote it: an item's slice can only be learnt
    /// from the engine, or a value was respelled.
    pub(super) needs_reading_back: bool,
    /// The `_field` object of the primitive just written.
    pub(super) sibling: Option<Text>,
    /// The release to spell values for, once it is known.
    pub(super) release: Option<Release>,
    /// Whether to check the format of each value, as nothing else will.
    pub(super) checks_values: bool,
    /// Whether a primitive holds JSON that is no value of its type.
    pub(super) has_unfit_value: bool,
}

/// The JSON that a part has already.
#[derive(Clone, Copy)]
pub(super) enum Written<'a> {
    No,
    Recorded(&'a Recorder),
    Verbatim(&'a str),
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
            self.array(key, items.len(), &items);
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

    /// A member that JSON holds as it is.
    #[inline]
    pub fn single<T: Write>(&mut self, key: &str, value: &Option<T>) {
        self.one(key, value.as_ref());
    }

    /// A member that JSON holds in an array, and that has at most one item.
    #[inline]
    pub fn wrapped<T: Write>(&mut self, key: &str, value: &Option<T>) {
        self.many(key, value.as_slice());
    }

    /// A choice, whose key starts with `_name`.
    #[inline]
    pub fn typed<T: Write>(&mut self, _name: &str, choice: &Option<T>) {
        self.choice(choice.as_ref());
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

    /// An item that was built as the slice `name`, or as none.
    pub fn slice(&mut self, name: Option<&'static str>, item: &dyn Write) {
        let entry = self.slices.len();
        self.slices.push((self.json.len(), name));
        if !self.wrote(item) {
            self.slices.truncate(entry);
            self.needs_reading_back = true;
        }
    }

    /// An item of an element whose slices the engine may be unable to tell apart.
    pub fn unplaced(&mut self, item: &dyn Write) {
        self.needs_reading_back = true;
        item.write(self);
    }

    /// As [`unplaced`](Self::unplaced), whichever slice the item was built as.
    #[inline]
    pub fn undecided(&mut self, _name: Option<&'static str>, item: &dyn Write) {
        self.unplaced(item);
    }

    fn new(json: Recorder, release: Option<Release>) -> Self {
        Writer {
            json,
            slices: Vec::new(),
            needs_reading_back: false,
            sibling: None,
            release,
            checks_values: false,
            has_unfit_value: false,
        }
    }

    /// A whole resource.
    pub(super) fn resource(rules: Rules, fields: &dyn Fields) -> Self {
        // Room for most audit events, so that nothing is moved as it grows.
        let mut out = Writer::new(
            Recorder::with_capacity(2560, 160),
            Some(rules.structure.release),
        );
        out.slices.reserve(16);
        out.json.open(Kind::Object);
        out.json.key("resourceType");
        out.json.string(rules.resource_type());
        fields.write(&mut out);
        out.json.close();
        out
    }

    /// An object on its own.
    fn of_object(fields: &dyn Fields) -> Self {
        let mut out = Writer::new(Recorder::with_capacity(0, 0), None);
        out.object(fields, Written::No);
        out
    }

    /// A value on its own.
    pub(super) fn of_value(value: &dyn Write, release: Option<Release>) -> Self {
        let mut out = Writer::new(Recorder::with_capacity(0, 0), release);
        value.write(&mut out);
        out
    }

    /// The JSON of a value, unless a primitive in it is not of its type.
    pub(super) fn checked(value: &dyn Write) -> Option<String> {
        let mut out = Writer::new(Recorder::with_capacity(0, 0), None);
        out.checks_values = true;
        value.write(&mut out);
        (!out.has_unfit_value).then(|| out.json.take_json())
    }

    /// An object that can be copied in place of writing it again. One that has slices cannot.
    #[cold]
    pub(super) fn repeatable(fields: &dyn Fields) -> Option<Recorder> {
        let out = Writer::of_object(fields);
        (out.slices.is_empty() && !out.needs_reading_back).then(|| out.json.into_constant())
    }

    pub(super) fn object(&mut self, fields: &dyn Fields, written: Written) {
        match written {
            Written::No => {
                self.json.open(Kind::Object);
                fields.write(self);
                self.json.close();
            }
            Written::Recorded(recorder) => self.json.repeat(recorder),
            Written::Verbatim(json) => {
                self.json.unfollowed().push_str(json);
                self.needs_reading_back = true;
            }
        }
    }

    fn array(&mut self, key: &str, count: usize, items: &dyn List) {
        let start = self.json.len();
        let mut has_values = false;
        let mut siblings = Vec::new();
        self.json.key(key);
        self.json.open(Kind::Array);
        for index in 0..count {
            self.json.item(index);
            match self.wrote(items.item(index)) {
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

pub(super) fn to_json(value: &dyn Write, release: Option<Release>) -> String {
    Writer::of_value(value, release).json.take_json()
}

fn object_json(fields: &dyn Fields) -> String {
    Writer::of_object(fields).json.take_json()
}

/// Equality for generated types: the same JSON, whatever order its keys were read in.
pub fn same_json(left: &dyn Fields, right: &dyn Fields) -> bool {
    object_json(left) == object_json(right)
}

/// `Hash` for generated types, which agrees with [`same_json`].
pub fn hash_json(fields: &dyn Fields, state: &mut dyn Hasher) {
    state.write(object_json(fields).as_bytes());
}

/// `Debug` for generated types. Their JSON is shorter than a list of mostly absent fields.
pub fn debug(name: &str, fields: &dyn Fields, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    write!(f, "{name} ")?;
    object_json(fields).chars().try_for_each(|c| match c {
        ' '..='~' => fmt::Write::write_char(f, c),
        _ => write!(f, "{}", c.escape_debug()),
    })
}
