//! A fast path for the tags that nearly all of FHIR is made of, such as `<code value="a"/>`.
//!
//! It takes a tag only when nothing about it can be wrong, and leaves all else to quick-xml.

/// A start tag with no prefix, no reference, and at most one attribute, which declares nothing.
pub(super) struct PlainTag<'s> {
    pub name: &'s str,
    /// The attribute's name and value.
    pub attribute: Option<(&'s str, &'s str)>,
    pub is_empty: bool,
    pub end: usize,
}

const LETTER: u8 = 1;
const IN_NAME: u8 = 2;
const IN_VALUE: u8 = 4;

static CLASSES: [u8; 256] = {
    let (mut classes, mut index) = ([0; 256], 0);
    while index < classes.len() {
        classes[index] = match index as u8 {
            b'a'..=b'z' | b'A'..=b'Z' => LETTER | IN_NAME | IN_VALUE,
            b'0'..=b'9' => IN_NAME | IN_VALUE,
            b'"' | b'<' | b'&' | ..b' ' => 0,
            _ => IN_VALUE,
        };
        index += 1;
    }
    classes
};

#[inline(always)]
fn is_of(class: u8, byte: u8) -> bool {
    CLASSES[usize::from(byte)] & class != 0
}

/// Where the bytes of `class` that start at `at` end.
#[inline(always)]
fn run(bytes: &[u8], mut at: usize, class: u8) -> usize {
    let classes = |chunk: &[u8]| {
        chunk
            .iter()
            .fold(class, |all, &it| all & CLASSES[usize::from(it)])
    };
    while bytes.get(at..at + 4).is_some_and(|it| classes(it) != 0) {
        at += 4;
    }
    while bytes.get(at).is_some_and(|&it| is_of(class, it)) {
        at += 1;
    }
    at
}

#[inline(always)]
fn name(source: &str, start: usize) -> Option<&str> {
    let bytes = source.as_bytes();
    is_of(LETTER, *bytes.get(start)?).then_some(())?;
    source.get(start..run(bytes, start + 1, IN_NAME))
}

/// The start tag whose `<` is at `start`, if it is plain.
#[inline(always)]
pub(super) fn start_tag(source: &str, start: usize) -> Option<PlainTag<'_>> {
    let (bytes, tag) = (source.as_bytes(), name(source, start + 1)?);
    let (mut at, mut attribute) = (start + 1 + tag.len(), None);
    if *bytes.get(at)? == b' ' {
        let key = match bytes[at..].starts_with(b" value=") {
            true => source.get(at + 1..at + 6)?,
            false => name(source, at + 1).filter(|it| *it != "xmlns")?,
        };
        at += 1 + key.len();
        bytes[at..].starts_with(b"=\"").then_some(())?;
        let end = run(bytes, at + 2, IN_VALUE);
        (*bytes.get(end)? == b'"').then_some(())?;
        attribute = Some((key, source.get(at + 2..end)?));
        at = end + 1 + usize::from(bytes.get(end + 1) == Some(&b' '));
    }
    let (is_empty, end) = match bytes.get(at..)? {
        [b'/', b'>', ..] => (true, at + 2),
        [b'>', ..] => (false, at + 1),
        _ => return None,
    };
    Some(PlainTag {
        name: tag,
        attribute,
        is_empty,
        end,
    })
}

/// Where `</name>` ends, if that is what starts at `start`.
#[inline(always)]
pub(super) fn end_tag(source: &str, start: usize, name: &str) -> Option<usize> {
    let end = start + name.len() + "</>".len();
    match source.as_bytes().get(start..end)? {
        [b'<', b'/', found @ .., b'>'] if crate::json::same(found, name.as_bytes()) => Some(end),
        _ => None,
    }
}

/// Where the white space that starts at `at` ends.
#[inline(always)]
pub(super) fn after_space(bytes: &[u8], mut at: usize) -> usize {
    // No other byte below a space gets this far.
    while bytes.get(at).is_some_and(|&it| it <= b' ') {
        at += 1;
    }
    at
}
