//! Fills a tree from quick-xml's events, in one loop without recursion.
//!
//! It adds the checks of well-formedness that quick-xml leaves to its caller. A DOCTYPE is refused,
//! so there is never an entity to fetch or to expand.

use std::borrow::Cow;
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::errors::{Error, IllFormedError, SyntaxError};
use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesDecl, Event};

use super::escape::{self, Version};
use super::fault::{fatal, malformed, past_limit};
use super::tree::{Attribute, Element, Namespace, Tree};
use crate::json::{Cause, Positions};
use crate::report::quote::Quoted;
use crate::{Issue, IssueCode, limits};

/// The most attributes on one element, and prefixes in scope. It bounds the searches among them.
const NAMES: usize = 128;

/// XML takes two levels for a resource inside another, where JSON may take one. The limit on the
/// JSON itself is applied when the tree is read.
const DEPTH: usize = 2 * limits::NESTING;

const TRUNCATED: &str = "the XML is truncated: the input ends before its markup does";

impl<'s> Tree<'s> {
    /// Reads a text that holds one XML element.
    pub fn parse(source: &'s str) -> Result<Self, Issue> {
        if source.len() > limits::RESOURCE_BYTES {
            return Err(past_limit(Cause::TooLarge, "", 0));
        }
        match source.trim_ascii_start().as_bytes() {
            [b'<', ..] => {}
            [] => return Err(malformed(source, 0, &Cause::Empty.to_string())),
            [b'{' | b'[', ..] => return Err(malformed(source, 0, "this is JSON, and not XML")),
            _ => {
                return Err(malformed(
                    source,
                    0,
                    "this is not XML: it starts with no `<`",
                ));
            }
        }
        if let Some((offset, character)) = escape::find_forbidden(source) {
            let message = format!("XML cannot hold the character U+{:04X}", character as u32);
            return Err(malformed(source, offset, &message));
        }
        // FHIR without white space has about one element in 35 bytes.
        let expected = (source.len() / 24 + 4).min(1 << 14);
        let mut parser = Parser {
            tree: Tree {
                source,
                elements: Vec::with_capacity(expected),
                attributes: Vec::with_capacity(expected),
                namespaces: Vec::new(),
                instructions: Vec::new(),
            },
            open: Vec::with_capacity(16),
            prefixes: Vec::new(),
            version: Version::V1_0,
        };
        parser.run()?;
        Ok(parser.tree)
    }
}

struct Parser<'s> {
    tree: Tree<'s>,
    open: Vec<Open<'s>>,
    /// The declarations in scope, the innermost last.
    prefixes: Vec<(&'s str, Namespace)>,
    version: Version,
}

/// An element whose end tag is yet to come.
struct Open<'s> {
    index: usize,
    tag: &'s str,
    default_namespace: Namespace,
    outer_prefixes: usize,
}

impl<'s> Parser<'s> {
    fn run(&mut self) -> Result<(), Issue> {
        let source = self.tree.source;
        let mut reader = Reader::from_str(source);
        let config = reader.config_mut();
        // `end` compares the names, and can say where the start tag is.
        (config.check_end_names, config.allow_unmatched_ends) = (false, true);
        config.check_comments = true;
        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event();
            let span = start..reader.buffer_position() as usize;
            match event {
                Ok(Event::Start(tag)) => self.start(span, tag.len(), tag.name().0.len())?,
                Ok(Event::Empty(tag)) => {
                    self.start(span.clone(), tag.len(), tag.name().0.len())?;
                    self.close(span.end..span.end);
                }
                Ok(Event::End(tag)) => self.end(span, tag.name().0)?,
                Ok(Event::Text(text)) if text.trim_ascii_start().is_empty() => {}
                Ok(Event::Text(text)) => {
                    if let Some(at) = text.find("]]>") {
                        return Err(self.malformed(start + at, "`]]>` must be written as `]]&gt;`"));
                    }
                    let first = span.end - text.trim_ascii_start().len();
                    self.text(first..first + text.trim_ascii().len(), false)?;
                }
                Ok(Event::CData(text)) => self.text(span, text.trim_ascii().is_empty())?,
                Ok(Event::GeneralRef(name)) => match escape::resolve(&name, self.version) {
                    Ok(character) => self.text(span, character.is_ascii_whitespace())?,
                    Err(why) => return Err(self.malformed(start, why)),
                },
                Ok(Event::Comment(_)) => {}
                Ok(Event::PI(it))
                    if !is_name(it.target()) || it.target().eq_ignore_ascii_case("xml") =>
                {
                    return Err(self.malformed(start, "the processing instruction is malformed"));
                }
                Ok(Event::PI(_)) => self.tree.instructions.push(span),
                Ok(Event::Decl(declaration)) => self.declaration(start, &declaration)?,
                Ok(Event::DocType(_)) => return Err(self.doctype(start)),
                Ok(Event::Eof) => return self.finish(),
                Err(error) => return Err(self.explain(start, &error)),
            }
        }
    }

    fn declaration(&mut self, start: usize, declaration: &BytesDecl) -> Result<(), Issue> {
        if start > 0 {
            let issue = self.malformed(start, "an XML declaration must be at the very start");
            return Err(issue.with_hint("remove what is before it; a file holds one resource"));
        }
        let is_sound = Attributes::new(declaration, "xml".len()).all(|it| it.is_ok());
        self.version = match declaration.version().as_deref() {
            Ok("1.0") if is_sound => Version::V1_0,
            Ok("1.1") if is_sound => Version::V1_1,
            _ => {
                let issue = self.malformed(start, "the XML declaration is malformed");
                return Err(issue.with_hint(r#"write `<?xml version="1.0" encoding="UTF-8"?>`"#));
            }
        };
        Ok(())
    }

    /// A start tag, with the lengths of all between its brackets and of its name.
    fn start(&mut self, span: Range<usize>, length: usize, name: usize) -> Result<(), Issue> {
        let content = &self.tree.source[span.start + 1..][..length];
        let (tag, index) = (&content[..name], self.tree.elements.len());
        if self.open.is_empty() && index > 0 {
            let issue = self.malformed(span.start, "there is a second root element");
            return Err(issue.with_hint("a file holds one resource; put several in a Bundle"));
        }
        if self.open.len() == DEPTH || index == limits::RESOURCE_VALUES {
            return Err(self.past_limit(span.start));
        }
        let mut open = Open {
            index,
            tag,
            default_namespace: (self.open.last())
                .map_or(Namespace::NONE, |it| it.default_namespace),
            outer_prefixes: self.prefixes.len(),
        };
        let (prefix, name) = self.split_name(tag)?;
        let first_attribute = self.tree.attributes.len();
        if length > tag.len() {
            self.attributes(content, &mut open)?;
        }
        let (start, end) = (span.start as u32, span.end as u32);
        self.tree.elements.push(Element {
            name,
            has_prefix: prefix.is_some(),
            namespace: prefix.map_or(Ok(open.default_namespace), |it| self.bound_to(it))?,
            index: index as u32,
            descendants: 0,
            attributes: first_attribute as u32..self.tree.attributes.len() as u32,
            outer: start..end,
            inner: end..end,
            text: 0..0,
        });
        self.open.push(open);
        Ok(())
    }

    fn attributes(&mut self, content: &'s str, open: &mut Open<'s>) -> Result<(), Issue> {
        let (source, first) = (self.tree.source, self.tree.attributes.len());
        let (mut end, mut has_prefixes) = (self.offset_of(content) + open.tag.len(), false);
        for attribute in Attributes::new(content, open.tag.len()).with_checks(false) {
            let Ok((name, Cow::Borrowed(raw))) = attribute.map(|it| (it.key.0, it.value)) else {
                let at = source.len() - source[end..].trim_ascii_start().len();
                let message = r#"an attribute must be written as name="value", in straight quotes"#;
                return Err(self.malformed(at, message));
            };
            let (start, earlier) = (self.offset_of(name), &self.tree.attributes[first..]);
            if start == end {
                return Err(self.malformed(start, "there must be a space between attributes"));
            }
            if earlier.iter().any(|it| it.name == name) {
                let message = format!("the attribute {} is given twice", Quoted(name));
                return Err(self.malformed(start, &message));
            }
            if earlier.len() == NAMES || self.prefixes.len() > NAMES {
                let message =
                    format!("it has more than the limit of {NAMES} attributes or prefixes");
                return Err(fatal(IssueCode::Limit, source, start, &message));
            }
            let value = escape::attribute_value(raw, self.version)
                .map_err(|(at, why)| self.malformed(self.offset_of(raw) + at, why))?;
            let namespace = match self.split_name(name)? {
                (None, "xmlns") => {
                    open.default_namespace = self.namespace(value.clone());
                    Namespace::DECLARATION
                }
                (Some("xmlns"), prefix) => {
                    let namespace = self.namespace(value.clone());
                    self.prefixes.push((prefix, namespace));
                    Namespace::DECLARATION
                }
                (prefix, _) => {
                    has_prefixes |= prefix.is_some();
                    Namespace::NONE
                }
            };
            end = self.offset_of(raw) + raw.len() + 1;
            self.tree.attributes.push(Attribute {
                name,
                namespace,
                value,
                span: start as u32..end as u32,
            });
        }
        // A prefix may be declared after its use in the same tag.
        for index in (first..self.tree.attributes.len()).filter(|_| has_prefixes) {
            let name = self.tree.attributes[index].name;
            if let Some((prefix, _)) = name.split_once(':').filter(|it| it.0 != "xmlns") {
                self.tree.attributes[index].namespace = self.bound_to(prefix)?;
            }
        }
        Ok(())
    }

    /// The prefix and the rest of a name.
    #[inline]
    fn split_name(&self, name: &'s str) -> Result<(Option<&'s str>, &'s str), Issue> {
        if is_name(name) {
            return Ok((None, name));
        }
        match name.split_once(':') {
            Some((prefix, rest)) if is_name(prefix) && is_name(rest) => Ok((Some(prefix), rest)),
            _ => Err(self.malformed(
                self.offset_of(name),
                "the tag is malformed; write a `<` in text as `&lt;`, and a `\"` in a value as `&quot;`",
            )),
        }
    }

    fn namespace(&mut self, name: Cow<'s, str>) -> Namespace {
        let known = Namespace::KNOWN.iter().position(|it| *it == name);
        let index = known.unwrap_or_else(|| {
            self.tree.namespaces.push(name);
            Namespace::KNOWN.len() + self.tree.namespaces.len() - 1
        });
        Namespace(index as u32)
    }

    fn bound_to(&self, prefix: &'s str) -> Result<Namespace, Issue> {
        match self.prefixes.iter().rfind(|it| it.0 == prefix) {
            _ if prefix == "xml" => Ok(Namespace::XML),
            Some(&(_, namespace)) if namespace != Namespace::NONE => Ok(namespace),
            _ => {
                let message = format!("the prefix {} is not declared", Quoted(prefix));
                Err(self.malformed(self.offset_of(prefix), &message))
            }
        }
    }

    fn end(&mut self, span: Range<usize>, tag: &str) -> Result<(), Issue> {
        let why = match self.open.last() {
            Some(open) if open.tag == tag => {
                self.close(span);
                return Ok(());
            }
            Some(open) => format!("does not match {}", self.described(open)),
            None => "has no start tag".to_owned(),
        };
        Err(self.malformed(span.start, &format!("the end tag {} {why}", Quoted(tag))))
    }

    fn close(&mut self, end_tag: Range<usize>) {
        if let Some(open) = self.open.pop() {
            self.prefixes.truncate(open.outer_prefixes);
            let descendants = self.tree.elements.len() - open.index - 1;
            let element = &mut self.tree.elements[open.index];
            element.descendants = descendants as u32;
            (element.inner.end, element.outer.end) = (end_tag.start as u32, end_tag.end as u32);
        }
    }

    fn text(&mut self, span: Range<usize>, is_blank: bool) -> Result<(), Issue> {
        let Some(open) = self.open.last() else {
            return Err(self.malformed(span.start, "there is text outside the root element"));
        };
        let element = &mut self.tree.elements[open.index];
        if element.text.is_empty() && !is_blank {
            element.text = span.start as u32..span.end as u32;
        }
        Ok(())
    }

    fn finish(&self) -> Result<(), Issue> {
        let message = match self.open.last() {
            Some(open) => format!(
                "the XML is truncated: {} is not closed",
                self.described(open)
            ),
            None if self.tree.elements.is_empty() => "the XML has no element".to_owned(),
            None => return Ok(()),
        };
        Err(self.malformed(self.tree.source.trim_ascii_end().len(), &message))
    }

    #[cold]
    fn explain(&self, start: usize, error: &Error) -> Issue {
        let message = match error {
            Error::Syntax(SyntaxError::UnclosedDoctype)
            | Error::IllFormed(IllFormedError::MissingDoctypeName) => return self.doctype(start),
            Error::Syntax(SyntaxError::InvalidBangMarkup) => "`<!` must start a comment or CDATA",
            Error::Syntax(
                SyntaxError::UnclosedSingleQuotedAttributeValue
                | SyntaxError::UnclosedDoubleQuotedAttributeValue,
            ) => "a value in this tag is not closed: a quote is missing, or the XML is truncated",
            Error::Syntax(_) => TRUNCATED,
            Error::IllFormed(IllFormedError::DoubleHyphenInComment) => {
                "a comment must not have `--` inside it"
            }
            Error::IllFormed(IllFormedError::UnclosedReference) => escape::LONE_AMPERSAND,
            _ => "the XML is not well-formed",
        };
        self.malformed(start, message)
    }

    #[cold]
    fn doctype(&self, start: usize) -> Issue {
        let message = "a DOCTYPE is not allowed in FHIR, and its entities are never read";
        self.malformed(start, message).with_hint("remove it")
    }

    #[cold]
    fn past_limit(&self, start: usize) -> Issue {
        let cause = match self.open.len() {
            DEPTH => Cause::TooDeep,
            _ => Cause::TooManyValues,
        };
        past_limit(cause, self.tree.source, start)
    }

    #[cold]
    fn described(&self, open: &Open) -> String {
        let place = Positions::new(self.tree.source).of(self.offset_of(open.tag));
        format!("the element {} on line {}", Quoted(open.tag), place.line)
    }

    #[cold]
    fn malformed(&self, offset: usize, message: &str) -> Issue {
        malformed(self.tree.source, offset, message)
    }

    /// Where a part of the source starts.
    fn offset_of(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.tree.source.as_ptr().addr()
    }
}

/// Whether it is a name without a prefix. Any character beyond ASCII passes: FHIR has no such name,
/// so it is reported later as unknown.
#[inline]
fn is_name(name: &str) -> bool {
    let is_part = |it: u8| it.is_ascii_alphanumeric() || matches!(it, b'_' | b'-' | b'.' | 0x80..);
    !matches!(name.as_bytes(), [] | [b'0'..=b'9' | b'-' | b'.', ..]) && name.bytes().all(is_part)
}
