//! Reads XML as far as a narrative needs it: well-formed, with no declarations of its own.

use crate::json::same;

pub(crate) enum Event<'x> {
    /// Its attributes follow it, and an empty element has an `End` too.
    Start(&'x str),
    /// A name and its value, with entities as they are written.
    Attribute(&'x str, &'x str),
    Text(&'x str),
    End,
}

type Fault = &'static str;

/// More than any element has, which bounds the search for a repeated one.
const ATTRIBUTES: usize = 64;

static IS_IN_NAME: [bool; 256] = {
    let (mut table, mut index) = ([false; 256], 0);
    while index < table.len() {
        let byte = index as u8;
        table[index] =
            byte.is_ascii_alphanumeric() || matches!(byte, b':' | b'_' | b'-' | b'.' | 0x80..);
        index += 1;
    }
    table
};

/// Gives `visit` the events of a text, up to the first fault.
pub(crate) fn read<'x>(text: &'x str, visit: &mut dyn FnMut(Event<'x>)) -> Result<(), Fault> {
    let mut reader = Reader {
        text,
        at: 0,
        open: Vec::with_capacity(16),
        attributes: Vec::new(),
        visit,
    };
    let mut has_root = false;
    loop {
        let is_inside = !reader.open.is_empty();
        if !is_inside {
            reader.skip_space();
        }
        match reader.rest() {
            [] if is_inside => return Err("an element is not closed"),
            [] if has_root => return Ok(()),
            [b'<', b'/', ..] => reader.end_tag()?,
            [b'<', b'!' | b'?', ..] => reader.other_markup(has_root)?,
            [b'<', ..] if is_inside || !has_root => {
                has_root = true;
                reader.start_tag()?;
            }
            _ if is_inside => {
                let (text, entities) = reader.text_before(b'<');
                entities?;
                (reader.visit)(Event::Text(text));
            }
            _ => return Err("everything must be inside one `div` element"),
        }
    }
}

struct Reader<'x, 'v> {
    text: &'x str,
    at: usize,
    open: Vec<&'x str>,
    /// The attributes so far, while a start tag is being read.
    attributes: Vec<&'x str>,
    visit: &'v mut dyn FnMut(Event<'x>),
}

impl<'x> Reader<'x, '_> {
    #[inline]
    fn rest(&self) -> &'x [u8] {
        self.text.as_bytes().get(self.at..).unwrap_or_default()
    }

    #[inline]
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline]
    fn eat(&mut self, prefix: &str) -> bool {
        let is_there = self.rest().starts_with(prefix.as_bytes());
        self.at += if is_there { prefix.len() } else { 0 };
        is_there
    }

    #[inline]
    fn skip_space(&mut self) {
        while self.peek().is_some_and(|it| it.is_ascii_whitespace()) {
            self.at += 1;
        }
    }

    fn until(&mut self, end: &str, otherwise: Fault) -> Result<&'x str, Fault> {
        let (before, _) = self.text[self.at..].split_once(end).ok_or(otherwise)?;
        self.at += before.len() + end.len();
        Ok(before)
    }

    /// Reads text up to the ASCII character `end` or else to the end, and checks its entities.
    #[inline(always)]
    fn text_before(&mut self, end: u8) -> (&'x str, Result<(), Fault>) {
        let (start, mut entities) = (self.at, Ok(()));
        loop {
            self.at += find_either(self.rest(), end, b'&');
            if self.peek() != Some(b'&') {
                return (&self.text[start..self.at], entities);
            }
            self.at += 1;
            entities = entities.and_then(|()| entity(self.rest()));
        }
    }

    #[inline(always)]
    fn name(&mut self) -> Result<&'x str, Fault> {
        let start = self.at;
        while self.peek().is_some_and(|it| IS_IN_NAME[usize::from(it)]) {
            self.at += 1;
        }
        match &self.text[start..self.at] {
            "" => Err("a tag is malformed; write a `<` in text as `&lt;`"),
            name => Ok(name),
        }
    }

    #[inline]
    fn start_tag(&mut self) -> Result<(), Fault> {
        self.at += 1;
        let name = self.name()?;
        (self.visit)(Event::Start(name));
        self.attributes.clear();
        loop {
            self.skip_space();
            if self.eat(">") {
                self.open.push(name);
                return Ok(());
            }
            if self.eat("/>") {
                (self.visit)(Event::End);
                return Ok(());
            }
            self.attribute()?;
        }
    }

    #[inline]
    fn attribute(&mut self) -> Result<(), Fault> {
        let name = self.name()?;
        if self.attributes.contains(&name) || self.attributes.len() == ATTRIBUTES {
            return Err("an element has an attribute twice, or has too many");
        }
        self.attributes.push(name);
        self.skip_space();
        let has_value = self.eat("=");
        self.skip_space();
        let (true, Some(quote @ (b'"' | b'\''))) = (has_value, self.peek()) else {
            return Err("an attribute must have a value in quotes");
        };
        self.at += 1;
        let (value, entities) = self.text_before(quote);
        self.peek().ok_or("an attribute's value is not closed")?;
        self.at += 1;
        entities.map(|()| (self.visit)(Event::Attribute(name, value)))
    }

    #[inline]
    fn end_tag(&mut self) -> Result<(), Fault> {
        self.at += 2;
        let open = self.open.pop().unwrap_or_default();
        match self.rest().split_at_checked(open.len()) {
            // An end tag nearly always has the right name and nothing else.
            Some((name @ [_, ..], [b'>', ..])) if same(name, open.as_bytes()) => {
                self.at += name.len() + 1
            }
            _ => self.unusual_end_tag(open)?,
        }
        (self.visit)(Event::End);
        Ok(())
    }

    #[cold]
    fn unusual_end_tag(&mut self, open: &str) -> Result<(), Fault> {
        let name = self.name()?;
        self.skip_space();
        let is_match = name == open && self.eat(">");
        is_match
            .then_some(())
            .ok_or("an end tag does not match its start tag")
    }

    #[cold]
    fn other_markup(&mut self, has_root: bool) -> Result<(), Fault> {
        if self.eat("<!--") {
            self.until("-->", "a comment is not closed")?;
        } else if !has_root && self.eat("<?xml") {
            self.until("?>", "the XML declaration is not closed")?;
        } else if !self.open.is_empty() && self.eat("<![CDATA[") {
            let text = self.until("]]>", "a CDATA section is not closed")?;
            (self.visit)(Event::Text(text));
        } else {
            return Err("a DOCTYPE or a processing instruction is not allowed");
        }
        Ok(())
    }
}

/// The position of the first `one` or `other`, or else the length. It looks at eight bytes at a time.
#[inline(always)]
fn find_either(bytes: &[u8], one: u8, other: u8) -> usize {
    const ONES: u64 = u64::MAX / 0xFF;
    let borrows = |word: u64, byte| (word ^ (ONES * u64::from(byte))).wrapping_sub(ONES);
    let (words, rest) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        let found = (borrows(word, one) | borrows(word, other)) & !word & (ONES * 0x80);
        if found != 0 {
            return index * 8 + found.trailing_zeros() as usize / 8;
        }
    }
    let is_neither = |it: &&u8| **it != one && **it != other;
    words.len() * 8 + rest.iter().take_while(is_neither).count()
}

/// Checks what follows an `&`.
fn entity(after: &[u8]) -> Result<(), Fault> {
    let is_character = |digits: &[u8], radix| {
        let digit = |byte: &u8| char::from(*byte).to_digit(radix);
        let (length, mut values) = (
            digits.iter().map_while(digit).count(),
            digits.iter().map_while(digit),
        );
        let number = values.try_fold(0_u32, |sum, it| sum.checked_mul(radix)?.checked_add(it));
        digits.get(length) == Some(&b';')
            && matches!(
                number,
                Some(9 | 10 | 13 | 0x20..=0xD7FF | 0xE000..=0xFFFD | 0x1_0000..=0x10_FFFF)
            )
    };
    let is_entity = match after {
        [b'#', b'x', digits @ ..] => is_character(digits, 16),
        [b'#', digits @ ..] => is_character(digits, 10),
        _ => [&b"quot;"[..], b"amp;", b"lt;", b"gt;", b"apos;"]
            .iter()
            .any(|it| after.starts_with(it)),
    };
    is_entity.then_some(()).ok_or(
        "an `&` must start one of XML's five entities or a character's number, such as `&#160;`",
    )
}
