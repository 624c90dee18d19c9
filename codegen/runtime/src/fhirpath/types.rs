//! The types of items: `is`, `as`, `ofType` and `type`.

use super::Focus;
use super::evaluator::{CORE, Evaluator, Outcome, not_checked, single};
use super::item::{Item, Items};
use crate::Release;
use crate::json::{self, Node};
use crate::tables::{Kind, Structure};

/// How the name of a type is matched.
#[derive(Clone, Copy)]
struct Matching {
    /// HL7's validator ignores case in the operators, and R4's core relies on it: `answer is
    /// Boolean`.
    ignores_case: bool,
    /// A `code` is a `string`, but `ofType(string)` does not select it.
    widens_primitives: bool,
}

impl<'t> Focus<'t> {
    /// The name of its type; empty when that is not known.
    pub(super) fn type_name(&self) -> &'t str {
        let stated = || self.value?.get("resourceType")?.as_str();
        let defined = self.structure.map(|it| it.type_name);
        defined.or_else(stated).unwrap_or_default()
    }
}

impl<'t> Evaluator<'_, 't> {
    /// The datatype that the end of a choice's key names.
    pub(super) fn datatype(&self, suffix: &str) -> Option<&'static Structure> {
        let (initial, rest) = suffix.split_at_checked(1)?;
        let find = |initial: &str| {
            self.host
                .catalog()
                .structure(&[CORE, initial, rest].concat())
        };
        let structure = find(&initial.to_ascii_lowercase()).or_else(|| find(initial));
        structure
            .filter(|it| it.kind != Kind::Resource && it.type_name.eq_ignore_ascii_case(suffix))
    }

    pub(super) fn is(
        &mut self,
        items: &[Item<'t>],
        name: &[Item<'t>],
        is_operator: bool,
    ) -> Outcome<Option<bool>> {
        let matching = Matching {
            ignores_case: is_operator,
            widens_primitives: true,
        };
        match items {
            [] => Ok(None),
            [item] => self.has_type(item, type_argument(name), matching).map(Some),
            _ => Ok(is_operator.then_some(false)),
        }
    }

    /// `as`. Before R5, core uses it on collections, and the operator ignores case.
    pub(super) fn cast(
        &mut self,
        items: &[Item<'t>],
        name: &[Item<'t>],
        is_operator: bool,
    ) -> Outcome<Items<'t>> {
        let is_strict = self.release() >= Release::R5;
        if is_strict {
            single(items)?;
        }
        self.filter_by_type(items, type_argument(name), is_operator && !is_strict, false)
    }

    pub(super) fn of_type(&mut self, items: &[Item<'t>], name: &[Item<'t>]) -> Outcome<Items<'t>> {
        self.filter_by_type(items, type_argument(name), false, false)
    }

    pub(super) fn this_of_type(&mut self, this: &[Item<'t>], name: &str) -> Outcome<Items<'t>> {
        self.filter_by_type(this, name, false, true)
    }

    pub(super) fn types_of(&mut self, items: &[Item<'t>]) -> Outcome<Items<'t>> {
        let mut types = Items::Empty;
        for item in items {
            let namespace = item.as_focus().map_or("System", |_| "FHIR");
            match item.type_name() {
                "" => {
                    return Err(not_checked(format_args!(
                        "an element's type is not at hand"
                    )));
                }
                name => self.push(&mut types, Item::Type { namespace, name })?,
            }
        }
        Ok(types)
    }

    fn filter_by_type(
        &mut self,
        items: &[Item<'t>],
        name: &str,
        ignores_case: bool,
        widens_primitives: bool,
    ) -> Outcome<Items<'t>> {
        let matching = Matching {
            ignores_case,
            widens_primitives,
        };
        let mut kept = Items::Empty;
        for item in items {
            if self.has_type(item, name, matching)? {
                self.push(&mut kept, item.clone())?;
            }
        }
        Ok(kept)
    }

    fn has_type(&mut self, item: &Item<'t>, name: &str, matching: Matching) -> Outcome<bool> {
        let is_named = |own: &str, name: &str| match matching.ignores_case {
            true => own.eq_ignore_ascii_case(name),
            false => own == name,
        };
        let Item::Node(focus) = item else {
            let name = name.strip_prefix("System.").unwrap_or(name);
            return Ok(is_named(item.type_name(), name));
        };
        let name = name.strip_prefix("FHIR.").unwrap_or(name);
        let Some(structure) = focus.structure else {
            self.spend_bytes(focus.member_count())?;
            return may_have_type(focus, name);
        };
        let widens = matching.widens_primitives || !matches!(structure.kind, Kind::Primitive(_));
        let mut ancestors = structure.ancestors.iter();
        Ok(is_named(structure.type_name, name) || widens && ancestors.any(|it| is_named(it, name)))
    }
}

fn type_argument<'a>(name: &'a [Item<'_>]) -> &'a str {
    name.first().and_then(Item::as_str).unwrap_or_default()
}

/// The type test for an element that has no table. A primitive may be of any type that JSON spells
/// that way, so that a contained resource without a table can still refer to another.
fn may_have_type(focus: &Focus<'_>, name: &str) -> Outcome<bool> {
    let is_primitive = name.starts_with(|c: char| c.is_ascii_lowercase());
    let spelled_as = match name {
        "boolean" => json::Kind::Bool,
        "decimal" | "integer" | "positiveInt" | "unsignedInt" => json::Kind::Number,
        _ if is_primitive => json::Kind::String,
        _ => json::Kind::Object,
    };
    match (focus.type_name(), name) {
        ("", _) if focus.value.map(Node::kind) != Some(spelled_as) => Ok(false),
        ("", _) if is_primitive => Ok(true),
        ("", _) => Err(not_checked(format_args!(
            "whether an element is a {name} depends on a definition that is not at hand"
        ))),
        ("Binary" | "Bundle" | "Parameters", "DomainResource") => Ok(false),
        (own, _) => Ok(own == name || matches!(name, "Resource" | "DomainResource")),
    }
}
