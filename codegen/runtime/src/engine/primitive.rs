//! A primitive value: its JSON kind, its format, and text that is legal but likely a mistake.

use super::format::check_format;
use super::walker::{Place, Rule, Walker};
use crate::IssueCode;
use crate::json::{Kind, Node};
use crate::report::quote::Quoted;
use crate::tables::Primitive;

impl<'t> Walker<'t> {
    /// Whether the primitive is sound enough for its other rules to mean something.
    #[inline]
    pub fn primitive(&mut self, place: &Place<'_, 't>, mut primitive: Primitive) -> bool {
        let rule = &place.rule;
        if let Some(sibling) = place.focus.sibling {
            let may_be_bare = place.focus.value.is_some()
                && sibling.kind() == Kind::Object
                && !sibling.is_empty();
            if !may_be_bare && !self.is_filled_object(sibling, rule) {
                return false;
            }
        }
        let Some(node) = place.focus.value else {
            return true;
        };
        let text = node.scalar().unwrap_or_default();
        if node.kind() != kind_of(primitive) || text.is_empty() {
            self.wrong_kind(place, node, primitive);
            return false;
        }
        if rule.element.is_attribute && rule.element.name == "id" {
            // Some of core's snapshots type an element's id as `id`, which only a resource's is.
            primitive = Primitive::String;
            self.note_element_id(place);
        }
        if primitive == Primitive::Xhtml {
            if self.pass.checks_core() {
                self.narrative(place, text);
            }
            return true;
        }
        if let Err(why) = check_format(primitive, self.release, text) {
            self.misformatted(node, rule, place.type_name(), why);
            return false;
        }
        match primitive {
            Primitive::String | Primitive::Markdown => {
                let is_plain = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
                let bytes = text.as_bytes();
                // Control characters can only be written as escapes.
                if !is_plain(bytes.first())
                    || !is_plain(bytes.last())
                    || node.content_range().is_none()
                {
                    self.unusual_text(node, rule, primitive, text);
                }
            }
            Primitive::Uri | Primitive::Url | Primitive::Canonical => {
                self.note_reference(node, text)
            }
            Primitive::Base64Binary
                if text.bytes().fold(false, |any, byte| any | (byte <= b' ')) =>
            {
                let message = format_args!("base64 should have no white space");
                self.warning(IssueCode::Format, node, rule, message);
            }
            _ => {}
        }
        true
    }

    #[cold]
    pub fn misformatted(&mut self, node: Node<'t>, rule: &Rule, type_name: &str, why: &str) {
        // Encoded and free text is where secrets are.
        let is_shown = !matches!(type_name, "base64Binary" | "string" | "markdown");
        let found = node.scalar().filter(|_| is_shown);
        let found = found.map_or("the value".to_owned(), |text| Quoted(text).to_string());
        let message = format_args!("{found} is not a valid {type_name}: {why}");
        self.error(IssueCode::Format, node, rule, message);
    }

    #[cold]
    fn wrong_kind(&mut self, place: &Place<'_, 't>, node: Node<'t>, primitive: Primitive) {
        let (rule, expected) = (&place.rule, kind_of(primitive));
        if node.is_null() {
            return self.null(node, rule);
        }
        if node.kind() == expected {
            let message = format_args!("a string must not be empty");
            return self
                .error(IssueCode::Empty, node, rule, message)
                .hint("leave it out");
        }
        let fits = node
            .scalar()
            .is_some_and(|text| check_format(primitive, self.release, text).is_ok());
        let hint = match expected {
            Kind::String => "put it in quotes",
            _ => "remove the quotes",
        };
        let (found, expected, name) = (
            node.kind().described(),
            expected.described(),
            place.type_name(),
        );
        let message = format_args!("found {found}, expected {expected} for the type `{name}`");
        self.error(IssueCode::Shape, node, rule, message)
            .hint_if(fits.then_some(hint));
    }

    fn unusual_text(&mut self, node: Node<'t>, rule: &Rule, primitive: Primitive, text: &str) {
        let is_control = |byte: u8| byte < b' ' && !matches!(byte, b'\t' | b'\n' | b'\r');
        let why = if text.trim().is_empty() {
            "should not be only white space"
        } else if text.bytes().any(is_control) {
            "should not have control characters, which XML cannot hold"
        } else if primitive == Primitive::String && text.trim() != text {
            "should not start or end with white space"
        } else {
            return;
        };
        self.warning(IssueCode::Format, node, rule, format_args!("text {why}"));
    }
}

fn kind_of(primitive: Primitive) -> Kind {
    match primitive {
        Primitive::Boolean => Kind::Bool,
        Primitive::Decimal
        | Primitive::Integer
        | Primitive::PositiveInt
        | Primitive::UnsignedInt => Kind::Number,
        _ => Kind::String,
    }
}
