//! Why a text is not JSON, in terms of the mistakes that people make.

use std::fmt;
use std::ops::Range;

use super::{Position, Positions};
use crate::limits;

/// Why bytes could not be read as JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    Empty,
    Xml,
    /// The first byte that is not UTF-8.
    LegacyCodePage(u8),
    BrokenUtf16,
    Utf32,
    Comment,
    TrailingComma,
    SingleQuote,
    CurlyQuote,
    LinkEmoji,
    UnusualSpace(char),
    Truncated,
    TrailingContent,
    ControlCharacter,
    Escape,
    LoneSurrogate,
    Number,
    ExpectedValue,
    ExpectedKey,
    ExpectedColon,
    /// A comma, or this closing bracket.
    ExpectedComma(char),
    TooLarge,
    TooManyValues,
    TooDeep,
}

impl Cause {
    /// Whether the input is past one of the [`limits`], and may be sound otherwise.
    pub fn is_limit(self) -> bool {
        matches!(
            self,
            Cause::TooLarge | Cause::TooManyValues | Cause::TooDeep
        )
    }

    /// What to do about it.
    pub fn hint(self) -> Option<&'static str> {
        Some(match self {
            Cause::Xml => "ask the server for `application/fhir+json`, or use `profilegen convert`",
            Cause::LegacyCodePage(_) | Cause::BrokenUtf16 | Cause::Utf32 => {
                "save the file as UTF-8"
            }
            Cause::Comment => "remove the comment",
            Cause::TrailingComma => "remove the comma",
            Cause::SingleQuote | Cause::CurlyQuote => "use straight double quotes (\")",
            Cause::LinkEmoji => "remove the emoji, or download the guide's raw JSON",
            Cause::UnusualSpace(_) => "replace it with a plain space",
            Cause::ControlCharacter => "close the string, or write the character as an escape",
            Cause::Escape => "write a backslash as \\\\",
            _ => return None,
        })
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match *self {
            Cause::Empty => "the input is empty: it holds no resource",
            Cause::Xml => "this is XML, where JSON is expected",
            Cause::LegacyCodePage(byte) => &format!(
                "byte 0x{byte:02X} is not UTF-8: the text seems to be in a legacy code page, such as Windows-1252"
            ),
            Cause::BrokenUtf16 => "the text starts as UTF-16 but is not valid UTF-16",
            Cause::Utf32 => "the text is UTF-32, and FHIR asks for UTF-8",
            Cause::Comment => "JSON does not allow a comment",
            Cause::TrailingComma => "JSON does not allow a trailing comma",
            Cause::SingleQuote => "JSON does not allow single quotes",
            Cause::CurlyQuote => {
                "JSON does not allow curly quotes, as a word processor writes them"
            }
            Cause::LinkEmoji => {
                "a link emoji (U+1F517) is not JSON: it comes with text copied from a guide's page"
            }
            Cause::UnusualSpace(space) => &format!(
                "JSON does not allow the invisible character U+{:04X} between values",
                u32::from(space)
            ),
            Cause::Truncated => "the JSON is truncated: the input ends before the value does",
            Cause::TrailingContent => "there is trailing content after the JSON value",
            Cause::ControlCharacter => "a string holds a raw line break or control character",
            Cause::Escape => "this is not one of JSON's escapes",
            Cause::LoneSurrogate => {
                "this escape is half of a surrogate pair, so it is no character"
            }
            Cause::Number => "this is not a JSON number",
            Cause::ExpectedValue => "expected a JSON value",
            Cause::ExpectedKey => "expected a key in double quotes",
            Cause::ExpectedColon => "expected `:` after the key",
            Cause::ExpectedComma(closer) => &format!("expected `,` or `{closer}`"),
            Cause::TooLarge => &format!(
                "the resource is larger than the size limit of {} MiB",
                limits::RESOURCE_BYTES >> 20
            ),
            Cause::TooManyValues => &format!(
                "the resource has more than the limit of {} JSON values",
                limits::RESOURCE_VALUES
            ),
            Cause::TooDeep => &format!(
                "the JSON is deeper than the nesting limit of {} levels",
                limits::NESTING
            ),
        };
        f.write_str(text)
    }
}

/// A cause and its place. It never quotes the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    cause: Cause,
    span: Range<usize>,
    position: Position,
}

impl SyntaxError {
    pub(super) fn new(cause: Cause, source: &str, offset: usize) -> Self {
        let width = source[offset..].chars().next().map_or(0, char::len_utf8);
        SyntaxError {
            cause,
            span: offset..offset + width,
            position: Positions::new(source).of(offset),
        }
    }

    /// Looks where the parser stopped for a common mistake, which says more than "expected this".
    #[cold]
    pub(super) fn diagnose(cause: Cause, source: &str, offset: usize) -> Self {
        let (before, rest) = source.split_at(offset);
        let before = before.trim_ascii_end();
        let is_between_values = matches!(
            cause,
            Cause::ExpectedValue
                | Cause::ExpectedKey
                | Cause::ExpectedColon
                | Cause::ExpectedComma(_)
                | Cause::TrailingContent
        );
        let cause = match rest.chars().next() {
            None if before.is_empty() => Cause::Empty,
            None => Cause::Truncated,
            Some(_) if !is_between_values => cause,
            Some('<') if before.is_empty() => Cause::Xml,
            Some(']' | '}') if before.ends_with(',') => {
                return SyntaxError::new(Cause::TrailingComma, source, before.len() - 1);
            }
            Some('/') if rest.starts_with("//") || rest.starts_with("/*") => Cause::Comment,
            Some('#') => Cause::Comment,
            Some('\'') => Cause::SingleQuote,
            Some('\u{2018}'..='\u{201F}') => Cause::CurlyQuote,
            Some('\u{1F517}') => Cause::LinkEmoji,
            Some(c) if c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}') => {
                Cause::UnusualSpace(c)
            }
            Some(_) => cause,
        };
        SyntaxError::new(cause, source, offset)
    }

    pub fn cause(&self) -> Cause {
        self.cause
    }

    /// The offending character in the decoded text; empty at its end and for a fault of encoding.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    pub fn line(&self) -> usize {
        self.position.line
    }

    pub fn column(&self) -> usize {
        self.position.column
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Position { line, column } = self.position;
        write!(f, "line {line}, column {column}: {}", self.cause)?;
        self.cause
            .hint()
            .map_or(Ok(()), |hint| write!(f, "; {hint}"))
    }
}

impl std::error::Error for SyntaxError {}
