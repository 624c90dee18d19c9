//! Folds the lines that prettyplease cannot: a long string, such as a list of codes, or a long doc
//! comment. Editors, diffs and review tools choke on them.

use proc_macro2::Literal;

/// A line of up to this many bytes is left as it is.
const LONGEST: usize = 1000;

/// Where a folded line is broken.
const WIDTH: usize = 100;

/// Appends one line of formatted source, on several lines if need be. What it means stays the same.
pub(super) fn push_folded(text: &mut String, line: &str) {
    let code = line.trim_start();
    let indent = &line[..line.len() - code.len()];
    if line.len() <= LONGEST {
        text.push_str(line);
    } else if let Some(doc) = code.strip_prefix("///") {
        // A comment cannot be continued, and a row of a table must be one line of Markdown.
        let attribute = format!("{indent}#[doc = {}]", Literal::string(doc));
        fold_strings(text, &attribute, indent);
    } else if code.starts_with("//") || code.contains("r#\"") {
        text.push_str(line);
    } else {
        fold_strings(text, line, indent);
    }
}

/// Breaks string literals with a backslash, which drops the line break and the indentation after it.
fn fold_strings(text: &mut String, line: &str, indent: &str) {
    let (mut start, mut is_in_string) = (text.len(), false);
    let mut characters = line.chars();
    while let Some(character) = characters.next() {
        // A space after the break would be dropped with the indentation.
        let may_break = is_in_string && !character.is_whitespace() && character != '"';
        // A list of codes reads best when it breaks between them.
        let slack = if text.ends_with("\\n") || text.ends_with(' ') {
            0
        } else {
            WIDTH
        };
        if may_break && text.len() - start >= WIDTH + slack {
            text.push_str("\\\n");
            start = text.len();
            text.push_str(indent);
        }
        text.push(character);
        match character {
            '"' => is_in_string = !is_in_string,
            '\\' => push_rest_of_escape(text, &mut characters),
            _ => {}
        }
    }
}

fn push_rest_of_escape(text: &mut String, characters: &mut std::str::Chars) {
    let rest = characters.as_str();
    let length = match rest.chars().next() {
        Some('u') => rest.find('}').map_or(1, |end| end + 1),
        Some('x') => 3,
        _ => 1,
    };
    text.extend(characters.take(length));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folded(line: &str) -> String {
        let mut text = String::new();
        push_folded(&mut text, line);
        assert!(
            text.lines().count() > 1 && text.lines().all(|it| it.len() <= LONGEST),
            "{text}"
        );
        text
    }

    const PIECES: [&str; 6] = ["CODE\n", "a  b ", "\"\\", "\u{1}\0\t", "zoë🩺", "\\n"];

    #[test]
    fn a_folded_string_has_the_same_value() {
        for piece in PIECES {
            let value = piece.repeat(600);
            let text = folded(&format!("    {}", Literal::string(&value)));
            assert_eq!(syn::parse_str::<syn::LitStr>(&text).unwrap().value(), value);
        }
    }

    #[test]
    fn a_folded_comment_is_the_same_doc() {
        let doc = " | `a` | \"b\" \\| c".repeat(100);
        let text = folded(&format!("///{doc}"));
        let literal = text
            .strip_prefix("#[doc = ")
            .and_then(|it| it.strip_suffix(']'));
        assert_eq!(
            syn::parse_str::<syn::LitStr>(literal.unwrap())
                .unwrap()
                .value(),
            doc
        );
    }
}
