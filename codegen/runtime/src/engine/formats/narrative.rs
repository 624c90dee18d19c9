//! The XHTML that a narrative may have: basic formatting, and nothing active.

use std::fmt::Arguments;

use super::html_vocabulary::{Tag, allows};
use super::xhtml::{self, Event};
use crate::report::quote::Quoted;

const NAMESPACE: &str = "http://www.w3.org/1999/xhtml";

/// The most faults that are reported of one narrative's elements.
const FAULTS: usize = 20;

/// What a narrative turned out to have.
#[derive(Default)]
pub(crate) struct Reading<'x> {
    pub faults: Vec<String>,
    /// The ids that links may lead to.
    pub anchors: Vec<&'x str>,
    /// The ids after the `#` of links and images.
    pub fragments: Vec<&'x str>,
    open: Vec<(&'x str, Tag)>,
    has_namespace: bool,
    has_content: bool,
}

pub(crate) fn read_narrative(xhtml: &str) -> Reading<'_> {
    let mut reading = Reading::default();
    reading.open.reserve(16);
    let outcome = xhtml::read(xhtml, &mut |event| match event {
        Event::Start(name) => reading.start(name),
        Event::Attribute(name, value) => reading.attribute(name, value),
        Event::Text(text) => reading.text(text),
        Event::End => _ = reading.open.pop(),
    });
    let faults = &mut reading.faults;
    if let Err(why) = outcome {
        *faults = vec![format!("the XHTML is not well-formed: {why}")];
        return reading;
    }
    if !reading.has_namespace {
        faults.push(format!("the `div` must have xmlns=\"{NAMESPACE}\""));
    }
    if !reading.has_content {
        faults.push("a narrative must have some text or an image".to_owned());
    }
    reading
}

impl<'x> Reading<'x> {
    #[cold]
    fn fault(&mut self, message: Arguments) {
        if self.faults.len() < FAULTS {
            self.faults.push(message.to_string());
        }
    }

    #[inline(never)]
    fn start(&mut self, name: &'x str) {
        let (known, parent) = (Tag::of(name), self.open.last().copied());
        let tag = known.unwrap_or(Tag::UNKNOWN);
        self.open
            .push((name, parent.map_or(tag, |it| tag.within(it.1))));
        self.has_content |= name == "img";
        match parent {
            Some((_, parent)) if known.is_some() && parent.holds(tag) => {}
            None if name == "div" => {}
            _ => self.misplaced(name, parent.map(|it| it.0)),
        }
    }

    #[cold]
    fn misplaced(&mut self, name: &str, parent: Option<&str>) {
        let found = Quoted(name);
        match (parent.map(Quoted), Tag::of(name)) {
            (None, _) => self.fault(format_args!("a narrative must be a `div`, found {found}")),
            (_, None) => self.fault(format_args!(
                "the element {found} is not allowed in a narrative"
            )),
            (Some(parent), _) => self.fault(format_args!(
                "the element {found} is not allowed inside {parent}"
            )),
        }
    }

    #[inline(never)]
    fn text(&mut self, text: &str) {
        if text.bytes().all(|it| it.is_ascii_whitespace()) {
            return;
        }
        self.has_content = true;
        if let Some(&(parent, _)) = self.open.last().filter(|it| !it.1.holds_text()) {
            self.fault(format_args!(
                "text is not allowed directly inside `{parent}`"
            ));
        }
    }

    #[inline(never)]
    fn attribute(&mut self, name: &'x str, value: &'x str) {
        let Some(&(element, _)) = self.open.last() else {
            return;
        };
        match (element, name) {
            _ if !allows(element, name) => {
                let (name, element) = (Quoted(name), Quoted(element));
                self.fault(format_args!(
                    "the attribute {name} is not allowed on {element}"
                ));
            }
            (_, "xmlns") if self.open.len() == 1 => self.has_namespace = value == NAMESPACE,
            (_, "xmlns") if value != NAMESPACE => {
                self.fault(format_args!(
                    "{} must be in the XHTML namespace",
                    Quoted(element)
                ));
            }
            (_, "id") | ("a", "name") => self.anchors.push(value),
            ("a", "href") if value.starts_with("urn:") || value.starts_with("cid:") => {
                self.fault(format_args!(
                    "the link to {} cannot be followed: it is a name, not a location",
                    Quoted(value)
                ));
            }
            (_, "href" | "src") => {
                self.fragments
                    .extend(value.strip_prefix('#').filter(|it| !it.is_empty()));
                if let Some(why) = url_fault(value) {
                    self.fault(format_args!("the `{name}` of `{element}` {why}"));
                }
            }
            _ => {}
        }
    }
}

/// Whether it has only the commonest characters, and no scheme but HTTP's.
fn is_ordinary_url(url: &str) -> bool {
    let rest = (url.strip_prefix("http://").or(url.strip_prefix("https://"))).unwrap_or(url);
    let is_ordinary =
        |it: u8| it.is_ascii_alphabetic() | matches!(it, b'-'..=b'9') | (it == b'_') | (it == b'#');
    let are_ordinary = |block: &[u8; 16]| block.iter().fold(true, |all, &it| all & is_ordinary(it));
    match rest.as_bytes().last_chunk() {
        Some(last) => are_ordinary(last) && rest.as_bytes().as_chunks().0.iter().all(are_ordinary),
        None => !rest.is_empty() && rest.bytes().all(is_ordinary),
    }
}

fn url_fault(url: &str) -> Option<&'static str> {
    if is_ordinary_url(url) {
        return None;
    }
    // A browser resolves character references before it looks at the scheme.
    let (scheme, _) = url
        .split_once(':')
        .filter(|it| !it.0.contains(['/', '?']))
        .unwrap_or_default();
    let is_script = ["javascript", "vbscript"]
        .iter()
        .any(|it| scheme.eq_ignore_ascii_case(it));
    let is_forbidden = |c: char| {
        c.is_whitespace()
            || c.is_control()
            || matches!(c, '"' | '<' | '>' | '\\' | '^' | '`' | '{' | '}')
    };
    if is_script
        || url
            .split(['/', '?'])
            .next()
            .is_some_and(|start| start.contains("&#"))
    {
        Some("is a script, and a narrative must have no active content")
    } else if url.is_empty() {
        Some("is empty")
    } else if scheme == "data" {
        (!url.contains(";base64,")).then_some("must have its data in base64")
    } else {
        url.contains(is_forbidden)
            .then_some("has a character that a URL cannot have")
    }
}
