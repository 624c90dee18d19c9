//! Reads XML as far as a narrative needs it: well-formed, with no declarations of its own.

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

impl<'x> Reader<'x> {
    pub fn new(text: &'x str) -> Self {
        Reader {
            rest: text,
            open: Vec::new(),
            attributes: Vec::new(),
            is_in_tag: false,
            has_root: false,
        }
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let rest = self.rest.strip_prefix(prefix);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn until(&mut self, end: &str, otherwise: Fault) -> Result<&'x str, Fault> {
        let before;
        (before, self.rest) = self.rest.split_once(end).ok_or(otherwise)?;
        Ok(before)
    }

    /// Reads a name and the white space after it.
    fn name(&mut self) -> Result<&'x str, Fault> {
        let is_name = |byte: &u8| {
            byte.is_ascii_alphanumeric() || matches!(byte, b':' | b'_' | b'-' | b'.' | 0x80..)
        };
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

    fn in_tag(&mut self) -> Result<Option<Event<'x>>, Fault> {
        self.rest = self.rest.trim_ascii_start();
        self.is_in_tag = false;
        if self.eat(">") {
            return self.content();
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
        let quote = ["\"", "'"]
            .into_iter()
            .find(|quote| has_value && self.eat(quote));
        let quote = quote.ok_or("an attribute must have a value in quotes")?;
        let value = self.until(quote, "an attribute's value is not closed")?;
        entities(value).map(|()| Some(Event::Attribute(name, value)))
    }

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
                let text;
                (text, self.rest) = self
                    .rest
                    .split_at(self.rest.find('<').unwrap_or(self.rest.len()));
                entities(text).map(|()| Some(Event::Text(text)))
            }
        }
    }
}

impl<'x> Iterator for Reader<'x> {
    type Item = Result<Event<'x>, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        let event = if self.is_in_tag {
            self.in_tag()
        } else {
            self.content()
        };
        if event.is_err() {
            *self = Reader {
                has_root: true,
                ..Reader::new("")
            };
        }
        event.transpose()
    }
}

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
