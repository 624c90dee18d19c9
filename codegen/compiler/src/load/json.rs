//! JSON that outlives its source text, with its key order and the spelling of its numbers.

use std::fmt::{self, Write};

/// A JSON value. `{}` prints it on one line and `{:#}` indented.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Json {
    #[default]
    Null,
    Bool(bool),
    Number(String),
    String(String),
    Array(Vec<Json>),
    Object(Members),
}

/// The members of an object, in order.
pub type Members = Vec<(String, Json)>;

impl Json {
    /// The member `name` of an object.
    pub fn get(&self, name: &str) -> Option<&Json> {
        let member = self.members().iter().find(|(key, _)| key == name);
        member.map(|(_, value)| value)
    }

    /// The member `name` of an object, if it is a string.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.get(name)?.as_str()
    }

    pub fn as_str(&self) -> Option<&str> {
        match self {
            Json::String(text) => Some(text),
            _ => None,
        }
    }

    /// The items of an array; none for any other value.
    pub fn items(&self) -> &[Json] {
        match self {
            Json::Array(items) => items,
            _ => &[],
        }
    }

    /// The members of an object; none for any other value.
    pub fn members(&self) -> &[(String, Json)] {
        match self {
            Json::Object(members) => members,
            _ => &[],
        }
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, depth: usize) -> fmt::Result {
        match self {
            Json::Null => f.write_str("null"),
            Json::Bool(value) => write!(f, "{value}"),
            Json::Number(spelling) => f.write_str(spelling),
            Json::String(text) => write_string(f, text),
            Json::Array(items) => write_list(f, ['[', ']'], items, depth, |f, item| {
                item.write(f, depth + 1)
            }),
            Json::Object(members) => {
                write_list(f, ['{', '}'], members, depth, |f, (key, value)| {
                    write_string(f, key)?;
                    f.write_str(if f.alternate() { ": " } else { ":" })?;
                    value.write(f, depth + 1)
                })
            }
        }
    }
}

impl From<&str> for Json {
    fn from(text: &str) -> Self {
        Json::String(text.into())
    }
}

impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, 0)
    }
}

fn write_list<T>(
    f: &mut fmt::Formatter<'_>,
    [open, close]: [char; 2],
    items: &[T],
    depth: usize,
    write_item: impl Fn(&mut fmt::Formatter<'_>, &T) -> fmt::Result,
) -> fmt::Result {
    f.write_char(open)?;
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            f.write_char(',')?;
        }
        write_indent(f, depth + 1)?;
        write_item(f, item)?;
    }
    if !items.is_empty() {
        write_indent(f, depth)?;
    }
    f.write_char(close)
}

fn write_indent(f: &mut fmt::Formatter<'_>, depth: usize) -> fmt::Result {
    if f.alternate() {
        write!(f, "\n{:1$}", "", depth * 2)?;
    }
    Ok(())
}

/// Escapes more than JSON asks for, so that no control character reaches a terminal.
fn write_string(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('"')?;
    for c in text.chars() {
        match c {
            '"' | '\\' | '\n' | '\r' | '\t' => write!(f, "{}", c.escape_default())?,
            _ if crate::error::steers_display(c) => {
                for unit in c.encode_utf16(&mut [0; 2]) {
                    write!(f, "\\u{unit:04x}")?;
                }
            }
            _ => f.write_char(c)?,
        }
    }
    f.write_char('"')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hidden_characters_are_written_as_escapes_that_read_back() {
        let text = "é\u{1b}\u{200b}\u{e0041}";
        let written = Json::from(text).to_string();
        assert_eq!(written, r#""é\u001b\u200b\udb40\udc41""#);
        assert_eq!(serde_json::from_str::<String>(&written).unwrap(), text);
    }
}
