//! The piece of a record that a diagnostic shows: a few short lines that are safe to print.

use std::ops::Range;

use fhir_profilegen_runtime::Escaped;

/// The bytes shown of a line before the mark, of the mark, and after it.
const BEFORE: usize = 24;
const MARKED: usize = 48;
const AFTER: usize = 18;
/// A line up to this long is shown whole.
const WHOLE: usize = 120;
/// A lone `{` tells little, so a value over several lines has some more of them shown.
const MORE_LINES: usize = 2;

#[derive(Debug)]
pub struct Excerpt {
    pub text: String,
    /// What to underline, on the first line of `text`.
    pub mark: Range<usize>,
}

impl Excerpt {
    pub fn of(record: &[u8], span: Range<usize>) -> Excerpt {
        let (before, rest) = record.split_at(span.start.min(record.len()));
        let before = &before[memchr::memrchr(b'\n', before).map_or(0, |at| at + 1)..];
        let line = rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())].trim_ascii_end();
        let (marked, after) = line.split_at(span.len().min(line.len()));

        let (mut text, marked, after) = match before.len() + line.len() {
            0..=WHOLE => (printable(before), printable(marked), printable(after)),
            _ if marked.len() > MARKED => (tail(before, BEFORE), head(marked, MARKED), "".into()),
            _ => (tail(before, BEFORE), printable(marked), head(after, AFTER)),
        };
        let mark = text.len()..text.len() + marked.len();
        text.extend([marked, after]);
        let value = &rest[..span.len().min(rest.len())];
        for line in value.split(|&byte| byte == b'\n').skip(1).take(MORE_LINES) {
            text.push('\n');
            text += &head(line.trim_ascii_end(), WHOLE);
        }
        Excerpt { text, mark }
    }
}

fn head(text: &[u8], length: usize) -> String {
    match text.len() > length {
        true => printable(&text[..boundary(text, length)]) + "…",
        false => printable(text),
    }
}

fn tail(text: &[u8], length: usize) -> String {
    match text.len() > length {
        true => format!(
            "…{}",
            printable(&text[boundary(text, text.len() - length)..])
        ),
        false => printable(text),
    }
}

/// The start of the character that the byte at `index` is in.
fn boundary(text: &[u8], index: usize) -> usize {
    let mut candidates = (index.saturating_sub(3)..=index).rev();
    candidates
        .find(|&at| text[at] & 0xC0 != 0x80)
        .unwrap_or(index)
}

fn printable(text: &[u8]) -> String {
    Escaped(&String::from_utf8_lossy(text).replace('\t', "  ")).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(record: &[u8], span: Range<usize>) -> String {
        let Excerpt { mut text, mark } = Excerpt::of(record, span);
        text.insert(mark.end, '»');
        text.insert(mark.start, '«');
        text
    }

    #[test]
    fn a_long_line_is_a_window_of_whole_characters() {
        let record = format!("{0}bad{0}", "€".repeat(1000));
        let expected = format!("…{}«bad»{}…", "€".repeat(8), "€".repeat(6));
        assert_eq!(marked(record.as_bytes(), 3000..3003), expected);
    }

    #[test]
    fn a_value_over_several_lines_shows_its_start() {
        assert_eq!(marked(b"1\r\na: {\r\nb\r\nc\r\nd}", 6..17), "a: «{»\nb\nc");
    }

    #[test]
    fn the_mark_follows_what_escaping_adds() {
        assert_eq!(marked(b"\x1b[2J\xE9x", 4..5), "\\u{1b}[2J«\u{fffd}»x");
        assert_eq!(marked(b"ab", 7..9), "ab«»");
    }
}
