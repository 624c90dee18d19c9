//! Fills a tree from quick-xml's events, in one loop without recursion.
//!
//! It adds the checks of well-formedness that quick-xml leaves to its caller. A DOCTYPE is refused,
//! so there is never an entity to fetch or to expand. Plain tags go by a fast path, which debug builds
//! compare with quick-xml.

mod names;
mod plain_tag;

use std::borrow::Cow;
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::errors::{Error, IllFormedError, SyntaxError};
use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesDecl, Event};

use crate::json::{Cause, Positions};
use crate::report::quote::Quoted;
use crate::xml::escape::{self, Version};
use crate::xml::fault::{malformed, past_limit};
use crate::xml::tree::{Attribute, Element, Namespace, Tree};
use crate::{Issue, limits};
use names::{NAMES, is_name};
use plain_tag::PlainTag;

/// XML takes two levels for a resource inside another, where JSON may take one. The limit on the
/// JSON itself is applied when the tree is read.
const DEPTH: usize = 2 * limits::NESTING;

/// Larger texts are not parsed twice, since build scripts run with debug assertions too.
const COMPARED_BYTES: usize = 16 << 10;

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
        let tree = Parser::new(source).run(true);
        debug_assert!(
            source.len() > COMPARED_BYTES || tree == Parser::new(source).run(false),
            "a fast path disagrees with the full check: plain tags"
        );
        tree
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
    fn new(source: &'s str) -> Self {
        // FHIR without white space has about one element in 35 bytes.
        let expected = (source.len() / 24 + 4).min(1 << 14);
        Parser {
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
        }
    }

    fn run(mut self, takes_fast_path: bool) -> Result<Tree<'s>, Issue> {
        let bytes = self.tree.source.as_bytes();
        let mut at = plain_tag::after_space(bytes, 0);
        while at < bytes.len() {
            let plain = (takes_fast_path && bytes[at] == b'<').then(|| self.plain_tag(at));
            let end = plain.flatten().map_or_else(|| self.event(at), Ok)?;
            at = plain_tag::after_space(bytes, end);
        }
        self.finish().map(|()| self.tree)
    }

    /// Takes the tag at `start` if it is plain and inside the root, and gives its end.
    #[inline(always)]
    fn plain_tag(&mut self, start: usize) -> Option<usize> {
        let (source, parent) = (self.tree.source, self.open.last()?);
        let (namespace, index) = (parent.default_namespace, self.tree.elements.len());
        let Some(PlainTag {
            name,
            attribute,
            is_empty,
            end,
        }) = plain_tag::start_tag(source, start)
        else {
            let end = plain_tag::end_tag(source, start, parent.tag)?;
            self.close(start..end);
            return Some(end);
        };
        if self.open.len() == DEPTH
            || index == limits::RESOURCE_VALUES
            || self.prefixes.len() > NAMES
        {
            return None;
        }
        let first_attribute = self.tree.attributes.len() as u32;
        if let Some((name, value)) = attribute {
            let span =
                self.offset_of(name) as u32..(self.offset_of(value) + value.len() + 1) as u32;
            self.tree.attributes.push(Attribute {
                name,
                namespace: Namespace::NONE,
                value: Cow::Borrowed(value),
                span,
            });
        }
        let attributes = first_attribute..self.tree.attributes.len() as u32;
        let element = Element::new(name, namespace, index, attributes, start..end);
        self.tree.elements.push(element);
        if !is_empty {
            self.open.push(Open {
                index,
                tag: name,
                default_namespace: namespace,
                outer_prefixes: self.prefixes.len(),
            });
        }
        Some(end)
    }

    /// Takes whatever is at `start` through quick-xml, and gives its end.
    #[inline(never)]
    fn event(&mut self, start: usize) -> Result<usize, Issue> {
        let rest = &self.tree.source[start..];
        // quick-xml would skip this as a byte-order mark, and here it is text.
        if rest.starts_with('\u{FEFF}') {
            let end = start + '\u{FEFF}'.len_utf8();
            return self.text(start..end, false).map(|()| end);
        }
        let mut reader = Reader::from_str(rest);
        let config = reader.config_mut();
        // `end` compares the names, and can say where the start tag is.
        (config.check_end_names, config.allow_unmatched_ends) = (false, true);
        config.check_comments = true;
        let event = reader.read_event();
        let end = start + reader.buffer_position() as usize;
        let span = start..end;
        match event {
            Ok(Event::Start(tag)) => self.start(span, tag.len(), tag.name().0.len())?,
            Ok(Event::Empty(tag)) => {
                self.start(span.clone(), tag.len(), tag.name().0.len())?;
                self.close(span.end..span.end);
            }
            Ok(Event::End(tag)) => self.end(span, tag.name().0)?,
            Ok(Event::Text(text)) => {
                if let Some(at) = text.find("]]>") {
                    return Err(self.malformed(start + at, "`]]>` must be written as `]]&gt;`"));
                }
                self.text(start..start + text.trim_ascii_end().len(), false)?;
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
            Ok(Event::Eof) => return Err(self.malformed(start, TRUNCATED)),
            Err(error) => return Err(self.explain(start, &error)),
        }
        Ok(end)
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
        let namespace = prefix.map_or(Ok(open.default_namespace), |it| self.bound_to(it))?;
        let attributes = first_attribute as u32..self.tree.attributes.len() as u32;
        self.tree.elements.push(Element {
            has_prefix: prefix.is_some(),
            ..Element::new(name, namespace, index, attributes, span)
        });
        self.open.push(open);
        Ok(())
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

    #[inline]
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
