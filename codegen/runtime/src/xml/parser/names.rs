//! The inside of a start tag: its name, its attributes, and the namespaces that they declare and use.

use std::borrow::Cow;

use quick_xml::events::attributes::Attributes;

use super::{Open, Parser};
use crate::report::quote::Quoted;
use crate::xml::escape;
use crate::xml::fault::fatal;
use crate::xml::tree::{Attribute, Namespace};
use crate::{Issue, IssueCode};

/// The most attributes on one element, and prefixes in scope. It bounds the searches among them.
pub(super) const NAMES: usize = 128;

impl<'s> Parser<'s> {
    pub(super) fn attributes(
        &mut self,
        content: &'s str,
        open: &mut Open<'s>,
    ) -> Result<(), Issue> {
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
    pub(super) fn split_name(&self, name: &'s str) -> Result<(Option<&'s str>, &'s str), Issue> {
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

    pub(super) fn bound_to(&self, prefix: &'s str) -> Result<Namespace, Issue> {
        match self.prefixes.iter().rfind(|it| it.0 == prefix) {
            _ if prefix == "xml" => Ok(Namespace::XML),
            Some(&(_, namespace)) if namespace != Namespace::NONE => Ok(namespace),
            _ => {
                let message = format!("the prefix {} is not declared", Quoted(prefix));
                Err(self.malformed(self.offset_of(prefix), &message))
            }
        }
    }
}

/// Whether it is a name without a prefix. Any character beyond ASCII passes: FHIR has no such name,
/// so it is reported later as unknown.
#[inline]
pub(super) fn is_name(name: &str) -> bool {
    let is_part = |it: u8| it.is_ascii_alphanumeric() || matches!(it, b'_' | b'-' | b'.' | 0x80..);
    !matches!(name.as_bytes(), [] | [b'0'..=b'9' | b'-' | b'.', ..]) && name.bytes().all(is_part)
}
