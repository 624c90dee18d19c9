//! Who or what an agent, an entity or a patient is.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use fhir_profilegen_types::__json::Node;

use super::IdentifierView;
use super::lenient::{all, as_text, text};
use super::literal::{Literal, Selector};
use super::printable::printable;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    pub reference: Option<String>,
    pub identifier: Option<IdentifierView>,
    pub name: Option<String>,
    pub resource_type: Option<Arc<str>>,
}

/// The type and the identifier of an event's contained resources, by id.
pub(super) struct Contained<'t>(HashMap<&'t str, (Arc<str>, Option<IdentifierView>)>);

impl<'t> Contained<'t> {
    pub fn read(event: Node<'t>) -> Self {
        let resources = all(event, "contained").filter_map(|it| {
            let resource_type = text(it, "resourceType")?.into();
            Some((
                text(it, "id")?,
                (resource_type, IdentifierView::read(it, "identifier")),
            ))
        });
        Contained(resources.collect())
    }
}

impl Identity {
    /// Reads a `Reference`, or a string in its place.
    pub fn of_reference(value: Node, contained: &Contained) -> Self {
        let reference = as_text(value).or_else(|| text(value, "reference"));
        let literal = reference.and_then(Literal::parse);
        let resource = reference.and_then(|it| contained.0.get(it.strip_prefix('#')?));
        let declared = text(value, "type")
            .map(|it| it.trim_start_matches("http://hl7.org/fhir/StructureDefinition/"));
        let implied_identifier = || match literal.map(|it| it.selector) {
            Some(Selector::Condition(query)) => IdentifierView::searched_by(query),
            _ => resource?.1.clone(),
        };
        // What a reference leads to outweighs what it is said to lead to.
        let resource_type = resource.map(|it| it.0.clone());
        let spelled = literal.map(|it| it.resource_type).or(declared);
        Identity {
            reference: reference.map(String::from),
            identifier: IdentifierView::read(value, "identifier").or_else(implied_identifier),
            name: text(value, "display").map(String::from),
            resource_type: resource_type.or_else(|| spelled.map(Arc::from)),
        }
    }

    /// Reads an agent or an entity. Since R4 all is under `key`. STU3 has a `reference`, and an
    /// identifier beside it under `identifier_key`.
    pub fn of_part(part: Node, key: &str, identifier_key: &str, contained: &Contained) -> Self {
        let target = all(part, key).chain(all(part, "reference")).next();
        let target = target
            .map(|it| Self::of_reference(it, contained))
            .unwrap_or_default();
        Identity {
            identifier: IdentifierView::read(part, identifier_key).or(target.identifier),
            name: text(part, "name").map(String::from).or(target.name),
            ..target
        }
    }

    pub fn literal(&self) -> Option<Literal<'_>> {
        Literal::parse(self.reference.as_deref()?)
    }

    pub fn is_a(&self, resource_type: &str) -> bool {
        self.resource_type.as_deref() == Some(resource_type)
    }

    pub fn matches(&self, wanted: &str) -> bool {
        let literals = self.literal().zip(Literal::parse(wanted));
        literals.is_some_and(|(own, wanted)| own.matches(wanted))
            || self.reference.as_deref() == Some(wanted)
            || self
                .identifier
                .as_ref()
                .is_some_and(|it| it.matches(wanted))
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let identifier = || self.identifier.as_ref().map(ToString::to_string);
        let key = self.reference.as_deref().map(printable).or_else(identifier);
        f.pad(&match (self.name.as_deref().map(printable), key) {
            (Some(name), Some(key)) => format!("{name} ({key})"),
            (Some(only), None) | (None, Some(only)) => only,
            (None, None) => "unidentified".into(),
        })
    }
}

/// Gives a type with an `identity` field the getters for it, and `Display`.
macro_rules! has_identity {
    ($view:ident) => {
        impl $view {
            /// The reference as the event spells it, such as `Patient/1`.
            pub fn reference(&self) -> Option<&str> {
                self.identity.reference.as_deref()
            }

            /// The identifier. Failing one of its own, it is the first of a contained resource, or
            /// the one that a conditional reference searches by.
            pub fn identifier(&self) -> Option<&super::IdentifierView> {
                self.identity.identifier.as_ref()
            }

            /// The name, or else the reference's `display`.
            pub fn name(&self) -> Option<&str> {
                self.identity.name.as_deref()
            }

            /// Whether it is the one that a reference or an identifier names.
            ///
            /// | `wanted` | Matches |
            /// | --- | --- |
            /// | `Patient/1` | Any version of it, on any server |
            /// | `https://a.test/fhir/Patient/1` | Any version of it, with that base |
            /// | `system\|value` | That identifier |
            /// | Other text | An identifier with that value, or a reference spelled so |
            pub fn matches(&self, wanted: &str) -> bool {
                self.identity.matches(wanted)
            }
        }

        /// The name, and the reference or else the identifier, with control characters escaped.
        impl std::fmt::Display for $view {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(&self.identity, f)
            }
        }
    };
}

pub(super) use has_identity;
