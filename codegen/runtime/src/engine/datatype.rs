//! The rules that the specification states in prose for its complex types.

use super::format::is_absolute;
use super::walker::{Place, Walker, text_of};
use crate::IssueCode;
use crate::report::quote::Quoted;
use crate::tables::Type;

impl<'t> Walker<'t> {
    #[inline]
    pub fn datatype(&mut self, place: &Place<'_, 't>, of_type: &'static Type) {
        match place.type_name() {
            // Their targets differ from profile to profile.
            "Reference" => self.reference(place.node, &place.rule, of_type),
            "CodeableReference" => {
                if let Some(reference) = place.node.get("reference") {
                    self.reference(reference, &place.rule, of_type);
                }
            }
            _ if !self.pass.checks_core() => {}
            "Coding" => self.coding(place),
            "Identifier" => self.identifier(place),
            "Attachment" => self.attachment(place),
            "Quantity" | "Age" | "Count" | "Distance" | "Duration" => self.quantity(place),
            _ => {}
        }
    }

    fn identifier(&mut self, place: &Place<'_, 't>) {
        let Some((node, system)) = place
            .node
            .get("system")
            .and_then(|it| Some((it, it.as_str()?)))
        else {
            return;
        };
        // The reference validator is stricter here than on the system of a code.
        let is_system = ["http:", "https:", "urn:", "ldap:"]
            .iter()
            .any(|scheme| system.starts_with(scheme));
        if !is_system && !system.is_empty() {
            let found = Quoted(system);
            let message = format_args!(
                "an identifier's system must be an http, https, urn or ldap URI, found {found}"
            );
            self.error(IssueCode::Datatype, node, &place.rule, message);
        }
        if system == "urn:ietf:rfc:3986"
            && let Some(value) = place.node.get("value")
            && value.as_str().is_some_and(|value| !is_absolute(value))
        {
            let message = format_args!("with the system `{system}`, the value must be a whole URI");
            (self.error(IssueCode::Datatype, value, &place.rule, message))
                .hint("start a UUID with `urn:uuid:` and an OID with `urn:oid:`");
        }
    }

    fn attachment(&mut self, place: &Place<'_, 't>) {
        if place.node.get("data").is_some() && place.node.get("hash").is_some() {
            let message = format_args!("the hash was not compared with the data");
            self.not_checked(IssueCode::Datatype, place.node, &place.rule, message);
        }
        let Some(size) = place.node.get("size") else {
            return;
        };
        let Some(stated) = size.scalar().and_then(|it| it.parse::<i64>().ok()) else {
            return;
        };
        let is_digit = |byte: &u8| *byte != b'=' && !byte.is_ascii_whitespace();
        let actual =
            text_of(place.node, "data").map(|data| data.bytes().filter(is_digit).count() * 3 / 4);
        match actual {
            Some(actual) if actual as i64 != stated => {
                let message =
                    format_args!("the size is given as {stated}, but the data has {actual} bytes");
                self.error(IssueCode::Datatype, size, &place.rule, message);
            }
            None if stated < 0 => {
                let message = format_args!("a size cannot be negative");
                self.error(IssueCode::Datatype, size, &place.rule, message);
            }
            _ => {}
        }
    }
}
