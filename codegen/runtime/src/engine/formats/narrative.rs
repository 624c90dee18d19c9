//! The XHTML that a narrative may have: basic formatting, and nothing active.

use super::xhtml::{Event, Reader};
use crate::report::quote::Quoted;

const NAMESPACE: &str = "http://www.w3.org/1999/xhtml";

/// The most faults that are reported of one narrative.
const FAULTS: usize = 20;

/// What an element may hold.
#[derive(Clone, Copy, PartialEq)]
enum Content {
    Anything,
    /// Text and its markup, but no blocks.
    Inline,
    Only(&'static [&'static str]),
}

/// `None` for an element that is not allowed.
fn content_of(element: &str) -> Option<Content> {
    Some(match element {
        "div" | "blockquote" | "li" | "td" | "th" | "dd" => Content::Anything,
        "p" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "pre" | "address" | "caption" | "dt"
        | "span" | "a" | "b" | "i" | "em" | "strong" | "small" | "big" | "tt" | "dfn" | "q"
        | "var" | "abbr" | "acronym" | "cite" | "bdo" | "kbd" | "sub" | "sup" | "code" | "samp" => {
            Content::Inline
        }
        "br" | "hr" | "img" | "area" | "col" => Content::Only(&[]),
        "table" => Content::Only(&[
            "caption", "colgroup", "col", "thead", "tfoot", "tbody", "tr",
        ]),
        "thead" | "tfoot" | "tbody" => Content::Only(&["tr"]),
        "tr" => Content::Only(&["td", "th"]),
        "colgroup" => Content::Only(&["col"]),
        "ul" | "ol" => Content::Only(&["li"]),
        "dl" => Content::Only(&["dt", "dd"]),
        "map" => Content::Only(&["area"]),
        _ => return None,
    })
}

/// Whether an element can only be in a parent that lists it.
fn is_part(element: &str) -> bool {
    matches!(
        element,
        "caption"
            | "colgroup"
            | "col"
            | "thead"
            | "tfoot"
            | "tbody"
            | "tr"
            | "td"
            | "th"
            | "li"
            | "dt"
            | "dd"
    )
}

fn allows(element: &str, attribute: &str) -> bool {
    match attribute {
        "id" | "idref" | "class" | "style" | "title" | "lang" | "xml:lang" | "xml:space"
        | "dir" | "accesskey" | "tabindex" | "span" | "width" | "align" | "valign" | "char"
        | "charoff" | "abbr" | "axis" | "headers" | "scope" | "rowspan" | "colspan" => true,
        "href" | "shape" | "coords" => matches!(element, "a" | "area"),
        "name" => matches!(element, "a" | "map"),
        "charset" | "type" | "hreflang" | "rel" | "rev" => element == "a",
        "src" | "longdesc" | "height" | "usemap" | "ismap" => element == "img",
        "alt" => matches!(element, "img" | "area"),
        "border" => matches!(element, "img" | "table"),
        "summary" | "frame" | "rules" | "cellspacing" | "cellpadding" => element == "table",
        "cite" => matches!(element, "blockquote" | "q"),
        "nohref" => element == "area",
        "nowrap" => element == "td",
        "space" => element == "pre",
        _ => attribute.starts_with("xmlns"),
    }
}

/// What a narrative turned out to have.
#[derive(Default)]
pub(crate) struct Reading<'x> {
    pub faults: Vec<String>,
    /// The ids that links may lead to.
    pub anchors: Vec<&'x str>,
    /// The ids after the `#` of links and images.
    pub fragments: Vec<&'x str>,
    open: Vec<(&'x str, Content)>,
    /// How many of the open elements take only inline content.
    inline: usize,
    has_namespace: bool,
    has_content: bool,
}

pub(crate) fn read_narrative(xhtml: &str) -> Reading<'_> {
    let mut reading = Reading::default();
    reading.open.reserve(8);
    for event in Reader::new(xhtml) {
        let fault = match event {
            Ok(Event::Start(name)) => reading.start(name),
            Ok(Event::Attribute(name, value)) => reading.attribute(name, value),
            Ok(Event::Text(text)) => reading.text(text),
            Ok(Event::End) => reading.end(),
            Err(why) => {
                reading.faults = vec![format!("the XHTML is not well-formed: {why}")];
                return reading;
            }
        };
        if let Some(fault) = fault.filter(|_| reading.faults.len() < FAULTS) {
            reading.faults.push(fault);
        }
    }
    if !reading.has_namespace {
        reading
            .faults
            .push(format!("the `div` must have xmlns=\"{NAMESPACE}\""));
    }
    if !reading.has_content {
        reading
            .faults
            .push("a narrative must have some text or an image".to_owned());
    }
    reading
}

impl<'x> Reading<'x> {
    fn start(&mut self, name: &'x str) -> Option<String> {
        let (content, parent, is_inline) =
            (content_of(name), self.open.last().copied(), self.inline > 0);
        self.open.push((name, content.unwrap_or(Content::Anything)));
        self.inline += usize::from(content == Some(Content::Inline));
        self.has_content |= name == "img";
        let found = Quoted(name);
        let Some((parent, takes)) = parent else {
            return (name != "div").then(|| format!("a narrative must be a `div`, found {found}"));
        };
        let is_block = matches!(name, "div" | "pre" | "table" | "ul" | "ol");
        let fits = match takes {
            _ if content.is_none() => {
                return Some(format!("the element {found} is not allowed in a narrative"));
            }
            Content::Only(children) => children.contains(&name),
            _ if parent == "p" && matches!(name, "p" | "blockquote") => false,
            _ => !(is_part(name) || (is_block && is_inline) || (name == "a" && parent == "a")),
        };
        (!fits).then(|| {
            format!(
                "the element {found} is not allowed inside {}",
                Quoted(parent)
            )
        })
    }

    fn end(&mut self) -> Option<String> {
        self.inline -= usize::from(self.open.pop()?.1 == Content::Inline);
        None
    }

    fn text(&mut self, text: &str) -> Option<String> {
        let is_blank = text.trim_ascii().is_empty();
        self.has_content |= !is_blank;
        let (parent, takes) = self.open.last()?;
        (!is_blank && matches!(takes, Content::Only(_)))
            .then(|| format!("text is not allowed directly inside `{parent}`"))
    }

    fn attribute(&mut self, name: &'x str, value: &'x str) -> Option<String> {
        let element = self.open.last()?.0;
        match (element, name) {
            _ if !allows(element, name) => {
                return Some(format!(
                    "the attribute {} is not allowed on {}",
                    Quoted(name),
                    Quoted(element)
                ));
            }
            (_, "xmlns") if self.open.len() == 1 => self.has_namespace = value == NAMESPACE,
            (_, "xmlns") if value != NAMESPACE => {
                return Some(format!(
                    "{} must be in the XHTML namespace",
                    Quoted(element)
                ));
            }
            (_, "id") | ("a", "name") => self.anchors.push(value),
            ("a", "href") if value.starts_with("urn:") || value.starts_with("cid:") => {
                return Some(format!(
                    "the link to {} cannot be followed: it is a name, not a location",
                    Quoted(value)
                ));
            }
            (_, "href" | "src") => {
                self.fragments
                    .extend(value.strip_prefix('#').filter(|it| !it.is_empty()));
                return url_fault(value).map(|why| format!("the `{name}` of `{element}` {why}"));
            }
            _ => {}
        }
        None
    }
}

fn url_fault(url: &str) -> Option<&'static str> {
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
