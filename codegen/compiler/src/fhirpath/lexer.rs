//! Splits FHIRPath into tokens.

use super::SyntaxError;

/// Longer symbols come before those that they start with.
const SYMBOLS: [&str; 24] = [
    "!=", "!~", "<=", ">=", "<", ">", "=", "~", "|", "&", "+", "-", "*", "/", "(", ")", "[", "]",
    "{", "}", ".", ",", "%", "$",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token {
    /// A name or a keyword.
    Word(&'static str),
    /// A name in backticks.
    Name(&'static str),
    String(&'static str),
    /// Text in double quotes: a name in STU3, and by mistake a string in later definitions.
    Quoted(&'static str),
    Number(&'static str),
    /// A date or a time, without its `@`.
    Moment(&'static str),
    Symbol(&'static str),
    End,
}

/// The tokens and their offsets. The last is [`Token::End`].
pub(super) fn tokens(source: &'static str) -> Result<Vec<(usize, Token)>, SyntaxError> {
    let mut tokens = Vec::new();
    let mut rest = source.trim_start();
    while !rest.is_empty() {
        let offset = source.len() - rest.len();
        let length = if rest.starts_with("//") {
            rest.find(['\n', '\r']).unwrap_or(rest.len())
        } else if let Some(comment) = rest.strip_prefix("/*") {
            let unclosed = || SyntaxError::new(offset, "an unclosed comment");
            comment.find("*/").ok_or_else(unclosed)? + "/**/".len()
        } else {
            let (token, length) = token(rest).map_err(|cause| SyntaxError::new(offset, cause))?;
            tokens.push((offset, token));
            length
        };
        rest = rest[length..].trim_start();
    }
    tokens.push((source.len(), Token::End));
    Ok(tokens)
}

/// The token that `text` starts with, and its length.
fn token(text: &'static str) -> Result<(Token, usize), String> {
    let span = |kind: fn(&'static str) -> Token, length| Ok((kind(&text[..length]), length));
    match text.chars().next().unwrap_or_default() {
        '\'' => quoted(text, Token::String),
        '`' => quoted(text, Token::Name),
        '"' => quoted(text, Token::Quoted),
        '@' => {
            let length = moment_length(&text[1..]).ok_or("a malformed date or time")?;
            Ok((Token::Moment(&text[1..=length]), length + 1))
        }
        '0'..='9' => span(Token::Number, with_fraction(text, digits(text))),
        'a'..='z' | 'A'..='Z' | '_' => {
            let end = text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
            span(Token::Word, end.unwrap_or(text.len()))
        }
        other => match SYMBOLS.iter().find(|it| text.starts_with(**it)) {
            Some(symbol) => span(Token::Symbol, symbol.len()),
            None => Err(format!("an unexpected {other:?}")),
        },
    }
}

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// Extends a number that ends at `end` over its fraction, if it has one.
fn with_fraction(text: &str, end: usize) -> usize {
    match text[end..].strip_prefix('.').map(digits) {
        Some(count @ 1..) => end + 1 + count,
        _ => end,
    }
}

fn moment_length(text: &str) -> Option<usize> {
    let mut end = 0;
    // In a shape, `0` stands for any digit.
    let mut take = |shape: &str| {
        let fits =
            |(wanted, found): (u8, u8)| wanted == found || wanted == b'0' && found.is_ascii_digit();
        let rest = &text[end..];
        let is_there = rest.len() >= shape.len() && shape.bytes().zip(rest.bytes()).all(fits);
        end += if is_there { shape.len() } else { 0 };
        is_there
    };
    let has_date = take("0000");
    if has_date && take("-00") {
        take("-00");
    }
    if !(take("T") && take("00")) {
        return has_date.then_some(end);
    }
    if take(":00") && take(":00") && take(".0") {
        while take("0") {}
    }
    let has_zone = take("Z") || take("+00:00") || take("-00:00");
    (has_date || !has_zone).then_some(end)
}

fn quoted(text: &str, kind: fn(&'static str) -> Token) -> Result<(Token, usize), String> {
    let mut characters = text.chars();
    let quote = characters.next();
    // UTF-16, because a character may be escaped as two surrogates.
    let mut units: Vec<u16> = Vec::new();
    while let Some(mut character) = characters.next() {
        if Some(character) == quote {
            let content =
                String::from_utf16(&units).map_err(|_| "half a surrogate pair in a string")?;
            return Ok((kind(content.leak()), text.len() - characters.as_str().len()));
        }
        if character == '\\' {
            character = match characters.next() {
                Some('u') => {
                    let hex: String = characters.by_ref().take(4).collect();
                    let unit = u16::from_str_radix(&hex, 16)
                        .ok()
                        .filter(|_| !hex.starts_with('+'));
                    units.push(unit.ok_or("a malformed \\u escape in a string")?);
                    continue;
                }
                Some('t') => '\t',
                Some('n') => '\n',
                Some('r') => '\r',
                Some('f') => '\u{c}',
                Some(plain @ ('\'' | '"' | '`' | '\\' | '/')) => plain,
                // Authors forget to double the backslashes of a regex.
                Some(other) => {
                    units.push(b'\\'.into());
                    other
                }
                None => break,
            };
        }
        units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
    }
    Err("an unclosed quote".into())
}
