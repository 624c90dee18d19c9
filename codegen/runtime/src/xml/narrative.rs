//! A narrative, which is elements in XML and one string in JSON.
//!
//! Its text is copied as it is spelled. Only what depends on the XML around it is changed: prefixes,
//! inherited namespaces and line ends. The engine then checks it as it does any narrative.

use std::ops::Range;

use super::escape::write_attribute;
use super::tree::{Attribute, Element, Namespace, Tree, XHTML, widen};

/// How a carriage return in JSON's string is written, since XML would read a raw one as a line
/// feed. No other tool spells it so, which lets it be turned back while all other references stay.
const CARRIAGE_RETURN: &str = "&#x00D;";

/// The element `div` as a text that stands alone.
pub(super) fn read(tree: &Tree, div: &Element) -> String {
    let mut copier = Copier {
        tree,
        out: String::with_capacity(div.span().len()),
        copied: div.span().start,
    };
    let mut open: Vec<&Element> = Vec::new();
    for element in std::iter::once(div).chain(tree.descendants(div)) {
        while let Some(ended) = open.pop_if(|it| it.outer.end <= element.outer.start) {
            copier.end_tag(ended);
        }
        copier.start_tag(
            element,
            open.last().map_or(Namespace::NONE, |it| it.namespace),
        );
        open.push(element);
    }
    open.into_iter().rev().for_each(|it| copier.end_tag(it));
    copier.out
}

struct Copier<'t, 's> {
    tree: &'t Tree<'s>,
    out: String,
    /// How far the source has been dealt with.
    copied: usize,
}

impl Copier<'_, '_> {
    fn start_tag(&mut self, element: &Element, inherited: Namespace) {
        self.text_up_to(element.span().start);
        self.copied = element.inner.start as usize;
        let (tree, attributes) = (self.tree, self.tree.attributes(element));
        let is_foreign = |it: &Attribute| {
            ![Namespace::NONE, Namespace::XML, Namespace::DECLARATION].contains(&it.namespace)
        };
        let has_namespace =
            element.namespace == inherited || attributes.iter().any(|it| it.name == "xmlns");
        if has_namespace && !element.has_prefix && !attributes.iter().any(is_foreign) {
            return self.copy(element.span().start..self.copied);
        }
        self.out.extend(["<", element.name]);
        if element.namespace != inherited {
            write_attribute(&mut self.out, "xmlns", tree.name_of(element.namespace));
        }
        let mut declared = Vec::new();
        for attribute in attributes
            .iter()
            .filter(|it| it.namespace != Namespace::DECLARATION)
        {
            let prefix = attribute.name.split(':').next();
            if is_foreign(attribute) && !declared.contains(&prefix) {
                declared.push(prefix);
                let name = format!("xmlns:{}", prefix.unwrap_or_default());
                write_attribute(&mut self.out, &name, tree.name_of(attribute.namespace));
            }
            self.out.push(' ');
            self.copy(widen(&attribute.span));
        }
        self.out
            .push_str(if has_end_tag(element) { ">" } else { "/>" });
    }

    fn end_tag(&mut self, element: &Element) {
        self.text_up_to(element.inner.end as usize);
        match element.has_prefix && has_end_tag(element) {
            true => self.out.extend(["</", element.name, ">"]),
            false => self.copy(self.copied..element.span().end),
        }
        self.copied = element.span().end;
    }

    /// Copies what lies between two tags, without processing instructions.
    fn text_up_to(&mut self, end: usize) {
        let instructions = &self.tree.instructions;
        let first = instructions.partition_point(|it| it.start < self.copied);
        for instruction in instructions[first..].iter().take_while(|it| it.start < end) {
            self.text(self.copied..instruction.start);
            self.copied = instruction.end;
        }
        self.text(self.copied..end);
        self.copied = end;
    }

    fn text(&mut self, span: Range<usize>) {
        let start = self.out.len();
        self.copy(span);
        if self.out[start..].contains(CARRIAGE_RETURN) {
            let text = self.out.split_off(start);
            replace_in_text(&mut self.out, &text, CARRIAGE_RETURN, "\r");
        }
    }

    /// Copies with every line end as a line feed, which is how XML reads them.
    fn copy(&mut self, span: Range<usize>) {
        let mut lines = self.tree.source[span].split('\r');
        self.out.extend(lines.next());
        lines.for_each(|it| self.out.extend(["\n", it.strip_prefix('\n').unwrap_or(it)]));
    }
}

fn has_end_tag(element: &Element) -> bool {
    element.inner.end < element.outer.end
}

/// Appends the element that `xhtml` holds, or says why it cannot be part of an XML text.
pub(super) fn write(out: &mut String, xhtml: &str) -> Result<(), String> {
    let refuse = |why: &str| format!("the XHTML is not well-formed: {why}");
    let tree = Tree::parse(xhtml.trim_ascii()).map_err(|it| refuse(it.message()))?;
    let div = tree.root();
    if div.name != "div" || div.namespace != Namespace::XHTML {
        return Err(format!(
            "a narrative must be a `div` with xmlns=\"{XHTML}\""
        ));
    }
    if !tree.instructions.is_empty() {
        return Err("a narrative must have no processing instruction".to_owned());
    }
    // Its own declaration may have allowed more than XML 1.0 does.
    let element = &tree.source[div.span()];
    if div.outer.start > 0 {
        Tree::parse(element).map_err(|it| refuse(it.message()))?;
    }
    if !element.contains('\r') {
        out.push_str(element);
        return Ok(());
    }
    let tags = (tree.elements.iter())
        .flat_map(|it| [it.outer.start..it.inner.start, it.inner.end..it.outer.end]);
    let mut tags: Vec<_> = tags.map(|it| widen(&it)).collect();
    tags.sort_by_key(|it| (it.start, it.end));
    let mut copied = div.span().start;
    for tag in tags {
        replace_in_text(out, &tree.source[copied..tag.start], "\r", CARRIAGE_RETURN);
        copied = tag.end;
        out.push_str(&tree.source[tag]);
    }
    Ok(())
}

/// Appends what lies between two tags, with `from` replaced outside comments and CDATA.
fn replace_in_text(out: &mut String, mut rest: &str, from: &str, to: &str) {
    while !rest.is_empty() {
        let (text, markup) = rest.split_at(rest.find('<').unwrap_or(rest.len()));
        let closer = if markup.starts_with("<!--") {
            "-->"
        } else {
            "]]>"
        };
        let length = markup
            .find(closer)
            .map_or(markup.len(), |it| it + closer.len());
        out.extend([&text.replace(from, to), &markup[..length]]);
        rest = &markup[length..];
    }
}
