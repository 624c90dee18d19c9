//! Spells the words and lists of an `ElementText`, whose docs in the runtime have the format.

use std::collections::{HashMap, HashSet};
use std::fmt::{Debug, Write};

use fhir_profilegen_runtime::tables::MANY;

/// Where lines are broken between words.
const WIDTH: usize = 120;

/// Where a line is broken within a word.
const LONGEST_WORD: usize = 400;

/// One word or list, as the pieces between which a line may break.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Form(Vec<String>);

/// Any text, in backticks only if it needs them.
pub(super) fn word(text: &str) -> Form {
    let is_plain = |byte: u8| byte.is_ascii_graphic() && !b"()`\"\\".contains(&byte);
    match (1..=LONGEST_WORD).contains(&text.len()) && text.bytes().all(is_plain) {
        true => Form(vec![text.to_owned()]),
        false => quoted(text),
    }
}

/// Any text, in backticks. Nothing in it can end a raw string or steer a display.
pub(super) fn quoted(text: &str) -> Form {
    let (mut spelled, mut line) = (String::from("`"), 0);
    for character in text.chars() {
        if spelled.len() - line > LONGEST_WORD {
            spelled.push_str("\\\n");
            line = spelled.len();
        }
        if character.is_alphanumeric()
            || (matches!(character, ' '..='~') && !"`\"\\".contains(character))
        {
            spelled.push(character);
        } else {
            for byte in character.encode_utf8(&mut [0; 4]).bytes() {
                _ = write!(spelled, "\\{byte:02x}");
            }
        }
    }
    Form(vec![spelled + "`"])
}

pub(super) fn words<'a>(texts: &'a [&str]) -> impl Iterator<Item = Form> + 'a {
    texts.iter().map(|it| word(it))
}

/// A number, a boolean, or a variant without fields.
pub(super) fn value(value: impl Debug) -> Form {
    word(&format!("{value:?}"))
}

pub(super) fn count(count: u32) -> Form {
    if count == MANY {
        word("*")
    } else {
        value(count)
    }
}

/// `(head rest…)`, or `head` alone.
pub(super) fn list(head: &str, rest: impl IntoIterator<Item = Form>) -> Form {
    let (head, rest) = (word(head), Form::join(rest));
    if rest.0.is_empty() {
        head
    } else {
        group([head, rest])
    }
}

/// `(head rest…)`, or nothing at all.
pub(super) fn option(head: &str, rest: impl IntoIterator<Item = Form>) -> Form {
    let rest = Form::join(rest);
    if rest.0.is_empty() {
        rest
    } else {
        list(head, [rest])
    }
}

/// `name`, or nothing at all.
pub(super) fn flag(name: &str, is_set: bool) -> Form {
    if is_set { word(name) } else { Form::default() }
}

/// Some forms in parentheses.
pub(super) fn group(forms: impl IntoIterator<Item = Form>) -> Form {
    let mut pieces = Form::join(forms).0;
    pieces[0].insert(0, '(');
    if let Some(last) = pieces.last_mut() {
        last.push(')');
    }
    Form(pieces)
}

impl Form {
    fn join(forms: impl IntoIterator<Item = Form>) -> Form {
        Form(forms.into_iter().flat_map(|it| it.0).collect())
    }
}

/// The lists at the top of a text: their labels, and one list for all tables that are equal.
#[derive(Default)]
pub(super) struct Text {
    lines: String,
    taken: HashSet<String>,
    /// How many labels each name has been tried for.
    counts: HashMap<String, usize>,
    by_value: HashMap<(&'static str, String, Form), Form>,
}

impl Text {
    /// A label that nothing else has, from which the reader gets `name`.
    pub fn reserve(&mut self, name: &str) -> Form {
        let count = self.counts.entry(name.to_owned()).or_default();
        loop {
            *count += 1;
            let label = match *count {
                1 if !name.contains('~') => name.to_owned(),
                count => format!("{name}~{count}"),
            };
            if self.taken.insert(label.clone()) {
                return word(&label);
            }
        }
    }

    /// The label of the list that holds `forms`, which is added if it is the first of its value.
    pub fn share(&mut self, kind: &'static str, name: &str, forms: Vec<Form>) -> Form {
        let key = (kind, name.to_owned(), Form::join(forms));
        if let Some(label) = self.by_value.get(&key) {
            return label.clone();
        }
        let label = self.reserve(name);
        self.add(list(kind, [label.clone(), key.2.clone()]));
        self.by_value.insert(key, label.clone());
        label
    }

    pub fn add(&mut self, form: Form) {
        let mut line = self.lines.len();
        for (index, piece) in form.0.iter().enumerate() {
            if index == 0 {
                self.lines.push('\n');
            } else if self.lines.len() - line + piece.len() > WIDTH {
                line = self.lines.len();
                self.lines.push_str("\n  ");
            } else {
                self.lines.push(' ');
            }
            self.lines.push_str(piece);
        }
    }

    pub fn into_string(self) -> String {
        self.lines + "\n"
    }
}
