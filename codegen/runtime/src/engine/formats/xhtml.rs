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

/// Gives the events of a text, or one fault and then nothing.
pub(crate) struct Reader<'x> {
    rest: &'x str,
    open: Vec<&'x str>,
    /// The attributes so far, while a start tag is being read.
    attributes: Vec<&'x str>,
    is_in_tag: bool,
    has_root: bool,
}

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

impl<'x> Reader<'x> {
    pub fn new(text: &'x str) -> Self {
        Reader {
            rest: text,
            open: Vec::with_capacity(8),
            attributes: Vec::new(),
            is_in_tag: false,
            has_root: false,
        }
    }

    #[inline(always)]
    fn eat(&mut self, prefix: &str) -> bool {
        let rest = self.rest.strip_prefix(prefix);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    #[cold]
    fn until(&mut self, end: &str, otherwise: Fault) -> Result<&'x str, Fault> {
        let before;
        (before, self.rest) = self.rest.split_once(end).ok_or(otherwise)?;
        Ok(before)
    }

    /// Reads text up to the ASCII character `end` or else to the end, and checks its entities.
    #[inline(always)]
    fn text_before(&mut self, end: u8) -> (&'x str, Result<(), Fault>) {
        let bytes = self.rest.as_bytes();
        let mut length = find_either(bytes, end, b'&');
        let has_entity = bytes.get(length) == Some(&b'&');
        if has_entity {
            length += find_either(&bytes[length..], end, end);
        }
        let text;
        (text, self.rest) = self.rest.split_at(length);
        (text, if has_entity { entities(text) } else { Ok(()) })
    }

    /// Reads a name and the white space after it.
    #[inline(always)]
    fn name(&mut self) -> Result<&'x str, Fault> {
        let is_name = |byte: &u8| IS_IN_NAME[usize::from(*byte)];
        let (name, rest) = self
            .rest
            .split_at(self.rest.bytes().take_while(is_name).count());
        self.rest = rest.trim_ascii_start();
        if name.is_empty() {
            Err("a tag is malformed; write a `<` in text as `&lt;`")
        } else {
            Ok(name)
        }
    }

    /// `None` at the end of the start tag.
    #[inline(always)]
    fn in_tag(&mut self) -> Result<Option<Event<'x>>, Fault> {
        self.rest = self.rest.trim_ascii_start();
        self.is_in_tag = false;
        if self.eat(">") {
            return Ok(None);
        }
        if self.eat("/>") {
            self.open.pop();
            return Ok(Some(Event::End));
        }
        self.is_in_tag = true;
        let name = self.name()?;
        if self.attributes.contains(&name) || self.attributes.len() == ATTRIBUTES {
            return Err("an element has an attribute twice, or has too many");
        }
        self.attributes.push(name);
        let has_value = self.eat("=");
        self.rest = self.rest.trim_ascii_start();
        let (true, [quote @ (b'"' | b'\''), ..]) = (has_value, self.rest.as_bytes()) else {
            return Err("an attribute must have a value in quotes");
        };
        self.rest = &self.rest[1..];
        let (value, entities) = self.text_before(*quote);
        self.rest = self
            .rest
            .get(1..)
            .ok_or("an attribute's value is not closed")?;
        entities.map(|()| Some(Event::Attribute(name, value)))
    }

    #[inline(always)]
    fn content(&mut self) -> Result<Option<Event<'x>>, Fault> {
        loop {
            if self.open.is_empty() {
                self.rest = self.rest.trim_ascii_start();
            }
            if self.eat("<!--") {
                self.until("-->", "a comment is not closed")?;
            } else if !self.has_root && self.eat("<?xml") {
                self.until("?>", "the XML declaration is not closed")?;
            } else {
                break;
            }
        }
        match self.rest.as_bytes() {
            [] if !self.open.is_empty() => Err("an element is not closed"),
            [] if self.has_root => Ok(None),
            [b'<', b'!', b'[', ..] if !self.open.is_empty() && self.eat("<![CDATA[") => Ok(Some(
                Event::Text(self.until("]]>", "a CDATA section is not closed")?),
            )),
            [b'<', b'!' | b'?', ..] => Err("a DOCTYPE or a processing instruction is not allowed"),
            [b'<', b'/', ..] => {
                // An end tag nearly always has the right name and nothing else.
                let rest = self
                    .open
                    .last()
                    .and_then(|name| after_name(&self.rest[2..], name));
                if let Some(rest) = rest {
                    self.rest = rest;
                    self.open.pop();
                    return Ok(Some(Event::End));
                }
                self.eat("</");
                let is_match = Some(self.name()?) == self.open.pop() && self.eat(">");
                is_match
                    .then_some(Some(Event::End))
                    .ok_or("an end tag does not match its start tag")
            }
            [b'<', ..] if !self.has_root || !self.open.is_empty() => {
                self.eat("<");
                let name = self.name()?;
                self.open.push(name);
                self.attributes.clear();
                (self.is_in_tag, self.has_root) = (true, true);
                Ok(Some(Event::Start(name)))
            }
            _ if self.open.is_empty() => Err("everything must be inside one `div` element"),
            _ => {
                let (text, entities) = self.text_before(b'<');
                entities.map(|()| Some(Event::Text(text)))
            }
        }
    }
}

impl<'x> Iterator for Reader<'x> {
    type Item = Result<Event<'x>, Fault>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let mut event = if self.is_in_tag {
            self.in_tag()
        } else {
            Ok(None)
        };
        if let Ok(None) = event {
            event = self.content();
        }
        if event.is_err() {
            *self = Reader {
                has_root: true,
                ..Reader::new("")
            };
        }
        event.transpose()
    }
}

/// What follows `name>` at the start of `text`.
#[inline(always)]
fn after_name<'x>(text: &'x str, name: &str) -> Option<&'x str> {
    let (start, rest) = text.split_at_checked(name.len())?;
    rest.strip_prefix('>')
        .filter(|_| same(start.as_bytes(), name.as_bytes()))
}

/// The position of the first `one` or `other`, or else the length. It looks at eight bytes at a time.
#[inline(always)]
fn find_either(bytes: &[u8], one: u8, other: u8) -> usize {
    const ONES: u64 = u64::MAX / 0xFF;
    let zeros = |word: u64| word.wrapping_sub(ONES) & !word & (ONES * 0x80);
    let (words, rest) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        let found = zeros(word ^ (ONES * u64::from(one))) | zeros(word ^ (ONES * u64::from(other)));
        if found != 0 {
            return index * 8 + found.trailing_zeros() as usize / 8;
        }
    }
    words.len() * 8
        + rest
            .iter()
            .take_while(|&&it| it != one && it != other)
            .count()
}

#[inline(never)]
fn entities(text: &str) -> Result<(), Fault> {
    let is_entity = |after: &str| {
        let Some((name, _)) = after.split_once(';') else {
            return false;
        };
        let number = match name.as_bytes() {
            [b'#', b'x', ..] => u32::from_str_radix(&name[2..], 16),
            [b'#', ..] => name[1..].parse(),
            _ => return matches!(name, "amp" | "lt" | "gt" | "quot" | "apos"),
        };
        let is_xml =
            |it| matches!(it, 9 | 10 | 13 | 0x20..=0xD7FF | 0xE000..=0xFFFD | 0x1_0000..=0x10_FFFF);
        !name.contains('+') && number.is_ok_and(is_xml)
    };
    match text.split('&').skip(1).all(is_entity) {
        true => Ok(()),
        false => Err(
            "an `&` must start one of XML's five entities or a character's number, such as `&#160;`",
        ),
    }
}
