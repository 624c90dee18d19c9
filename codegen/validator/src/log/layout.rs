//! Tells from the start of a text how its resources are laid out.

use super::nesting::{Nesting, Stop};

pub const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// How many lines may be bad at the start of NDJSON before it is taken for something else. They
/// count from the first that opens an object, so any amount of plain text may come before.
const LINES_TRIED: usize = 32;

/// How a text holds its resources.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    /// NDJSON, or one resource on one line.
    Lines,
    Array,
    /// One resource over several lines, or several such, as `jq` prints them.
    Documents,
    /// Many lines of plain text, which end where a line opens an object.
    Prose,
    /// Not JSON at all, and what it is instead.
    Foreign(&'static str),
}

/// The layout of a text that starts with `head`, which starts with no white space. `None` asks for
/// more of it, and is never the answer when `head` is all that there is to see.
pub fn of(head: &[u8], is_all: bool) -> Option<Layout> {
    // Endless blank lines must not put the answer off, as each try starts from the top.
    let is_all = is_all || memchr::memchr_iter(b'\n', head).nth(4096).is_some();
    if let [b'[', rest @ ..] = head {
        match rest.trim_ascii_start().first() {
            Some(b'{' | b']') => return Some(Layout::Array),
            None if !is_all => return None,
            _ => {}
        }
    }
    let whole_lines = match memchr::memrchr(b'\n', head) {
        Some(last) if !is_all => &head[..last],
        None if !is_all => return None,
        _ => head,
    };
    let lines = whole_lines.split(|&byte| byte == b'\n');
    let lines = lines.filter(|line| !line.trim_ascii().is_empty());
    let lines = Vec::from_iter(lines.scan(0, |tried, line| {
        *tried += usize::from(*tried > 0 || line.trim_ascii_start().starts_with(b"{"));
        (*tried <= LINES_TRIED + 1).then_some(line)
    }));
    let opens_object = |line: &&[u8]| line.trim_ascii_start().starts_with(b"{");
    let prose = lines.iter().position(opens_object).unwrap_or(lines.len());
    let is_all = is_all || lines.len() > prose + LINES_TRIED;
    let opens_array = lines.first().is_some_and(|line| line.trim_ascii() == b"[");
    if head.get(257..262) == Some(b"ustar") && head.contains(&0) {
        return Some(Layout::Foreign(
            "the file is a tar archive; unpack it first",
        ));
    }
    for (index, line) in lines.iter().enumerate().take(prose + LINES_TRIED) {
        // Inside a larger value, a comma or a closing bracket would follow.
        let stands_alone = match lines.get(index + 1) {
            _ if index == 0 => true,
            Some(next) => !matches!(next.trim_ascii_start(), [b',' | b']' | b'}', ..]),
            None => is_all,
        };
        if stands_alone && !opens_array && is_object(line) {
            return Some(Layout::Lines);
        }
    }
    is_all.then_some(match head {
        _ if prose > LINES_TRIED && !opens_array => Layout::Prose,
        [b'[', ..] => Layout::Array,
        _ => Layout::Documents,
    })
}

fn is_object(line: &[u8]) -> bool {
    let line = line.trim_ascii_end();
    line.starts_with(b"{") && Nesting::new(0).walk(line) == Some((line.len(), Stop::Closed))
}
