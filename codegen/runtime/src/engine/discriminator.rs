//! Whether an item meets the discriminators of a slice.

use super::binding::Coded;
use super::conformance::Conformance;
use super::fixed::matches;
use super::member::Member;
use super::object::find_child;
use super::resolve::restful;
use super::walker::{Walker, text_of};
use crate::fhirpath::Focus;
use crate::json::Node;
use crate::tables::{Discriminator, Element, Kind, Literal, Membership, Slice, Step, Test};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Match {
    Yes,
    No,
    Unknown(&'static str),
}

impl Match {
    fn of(holds: bool) -> Match {
        if holds { Match::Yes } else { Match::No }
    }

    /// The best of some answers, asked until one is yes.
    fn any(answers: impl Iterator<Item = Match>) -> Match {
        let mut best = Match::No;
        for answer in answers {
            match answer {
                Match::Yes => return answer,
                Match::No => {}
                Match::Unknown(_) => best = answer,
            }
        }
        best
    }
}

impl From<Conformance> for Match {
    fn from(conformance: Conformance) -> Match {
        match conformance {
            Conformance::Yes { .. } => Match::Yes,
            Conformance::No { .. } => Match::No,
            Conformance::Unknown(why) => Match::Unknown(why),
        }
    }
}

pub(super) type Visit<'v, 't> = dyn FnMut(&mut Walker<'t>, Focus<'t>) -> Match + 'v;

impl<'t> Walker<'t> {
    #[inline]
    pub fn is_in_slice(&mut self, item: Focus<'t>, position: u32, slice: &'static Slice) -> Match {
        let mut all = Match::Yes;
        for discriminator in slice.discriminators {
            let quick = match (&discriminator.test, item.value) {
                (Test::Fixed(literal) | Test::Pattern(literal), Some(node)) => {
                    matches_at(node, discriminator.path, literal)
                }
                _ => None,
            };
            match quick.map_or_else(
                || self.meets(item, position, slice, discriminator),
                Match::of,
            ) {
                Match::No => return Match::No,
                Match::Yes => {}
                unknown => all = unknown,
            }
        }
        all
    }

    pub fn meets(
        &mut self,
        item: Focus<'t>,
        position: u32,
        slice: &'static Slice,
        discriminator: &Discriminator,
    ) -> Match {
        let path = discriminator.path;
        match discriminator.test {
            Test::Unknown(why) => Match::Unknown(why),
            // It takes what the other slices leave.
            Test::Default => Match::No,
            Test::Position { start, end } => Match::of((start..end).contains(&position)),
            Test::Conforms => self.conforms_to_element(item, slice.element).into(),
            Test::Exists(wanted) => match self.any_at(item, path, &mut |_, _| Match::Yes) {
                unknown @ Match::Unknown(_) => unknown,
                exists => Match::of((exists == Match::Yes) == wanted),
            },
            // As in the reference, a fixed value selects like a pattern, and is then enforced.
            Test::Fixed(literal) | Test::Pattern(literal) => {
                self.any_at(item, path, &mut |_, focus| {
                    Match::of(focus.value.is_some_and(|it| matches(it, literal)))
                })
            }
            Test::Binding(value_set) => self.any_at(item, path, &mut |walker, focus| {
                let coded = Coded::of(focus).unwrap_or(Coded::Nothing);
                let known = match (coded, value_set.get()) {
                    (Coded::Nothing, _) => Membership::No,
                    (_, None) => Membership::Unknown("its value set is not at hand"),
                    (_, Some(value_set)) => coded.membership(value_set).0,
                };
                let asked = coded.ask(known, &value_set, walker.answers);
                match asked.map_or(known, |it| it.0) {
                    Membership::Yes(_) => Match::Yes,
                    Membership::No => Match::No,
                    Membership::Unknown(why) => Match::Unknown(why),
                }
            }),
            Test::Type(codes) => match path {
                // A reference says what it points at even when that is elsewhere.
                [path @ .., Step::Resolve] => {
                    self.any_at(
                        item,
                        path,
                        &mut |walker, focus| match walker.target_type(focus) {
                            Ok(name) => {
                                Match::of(codes.iter().any(|code| walker.is_kind_of(name, code)))
                            }
                            Err(answer) => answer,
                        },
                    )
                }
                _ => self.any_at(item, path, &mut |walker, focus| {
                    Match::of(codes.iter().any(|code| walker.is_of_type(focus, code)))
                }),
            },
            Test::Profile(profiles) => self.any_at(item, path, &mut |walker, focus| {
                Match::any(profiles.iter().map(|link| match link.get() {
                    Some(profile) => walker.conforms(focus, profile).into(),
                    None => Match::Unknown("its profile is not at hand"),
                }))
            }),
        }
    }

    /// Visits the values at `path` below `focus` until one gives a yes.
    pub fn any_at(&mut self, focus: Focus<'t>, path: &[Step], visit: &mut Visit<'_, 't>) -> Match {
        let focus = match (focus.value, focus.structure) {
            (Some(node), Some(it)) if it.kind == Kind::Resource && it.is_abstract => {
                self.resource_focus(node)
            }
            _ => focus,
        };
        let Some((step, rest)) = path.split_first() else {
            return visit(self, focus);
        };
        match *step {
            Step::Child(name) => self.any_child(focus, name, &mut |walker, child| {
                walker.any_at(child, rest, visit)
            }),
            Step::Extension(url) => {
                self.any_child(focus, "extension", &mut |walker, child| match child
                    .value
                    .and_then(|it| text_of(it, "url"))
                    == Some(url)
                {
                    true => walker.any_at(child, rest, visit),
                    false => Match::No,
                })
            }
            Step::OfType(code) if self.is_of_type(focus, code) => self.any_at(focus, rest, visit),
            Step::OfType(_) => Match::No,
            Step::Resolve => match self.target_of(focus) {
                Ok(target) => self.any_at(self.resource_focus(target), rest, visit),
                Err(answer) => answer,
            },
        }
    }

    fn any_child(&mut self, focus: Focus<'t>, name: &str, visit: &mut Visit<'_, 't>) -> Match {
        let Some(structure) = focus.structure else {
            return Match::Unknown("the definition of a type on its path is not at hand");
        };
        let object = match structure.kind {
            Kind::Primitive(_) if name == "value" => return visit(self, focus),
            Kind::Primitive(_) => focus.sibling,
            _ => focus.value,
        };
        let parent = lister_of_children(focus).unwrap_or(structure.root);
        for node in object.into_iter().flat_map(Node::values) {
            let key = node.key().strip_prefix('_').unwrap_or(node.key());
            if key.starts_with(name)
                && let Some(child) =
                    find_child(parent, key).filter(|it| it.element.name == name || key == name)
                && let (Some(of_type), Some(object)) = (child.of_type, object)
            {
                let (value, sibling) = match object.has_siblings() {
                    true => (object.get(key), object.sibling_of(key)),
                    false => (Some(node), None),
                };
                let items = Member {
                    node,
                    value,
                    sibling,
                }
                .items();
                return Match::any(
                    items.map(|item| visit(self, item.focus(child.element, of_type))),
                );
            }
        }
        Match::No
    }

    fn is_of_type(&self, focus: Focus<'t>, code: &str) -> bool {
        match focus.structure {
            Some(structure) if structure.kind != Kind::Resource => {
                // Each type of a choice is its own, though `code` specializes `string`.
                structure.type_name == code || (!focus.element.is_choice && structure.is_a(code))
            }
            _ => (focus.value.and_then(|it| text_of(it, "resourceType")))
                .is_some_and(|name| self.is_kind_of(name, code)),
        }
    }

    /// The resource that a reference names, or else the answer for any test on it.
    fn target_of(&self, focus: Focus<'t>) -> Result<Node<'t>, Match> {
        let (node, text) = literal_reference(focus).ok_or(Match::No)?;
        self.resolve_or_fetch(text, node)
            .map_err(|may_exist| match may_exist {
                false => Match::No,
                true => Match::Unknown("the resource that it refers to is not at hand"),
            })
    }

    fn target_type(&self, focus: Focus<'t>) -> Result<&'t str, Match> {
        match self.target_of(focus) {
            Ok(target) => text_of(target, "resourceType").ok_or(Match::No),
            Err(Match::No) => Err(Match::No),
            Err(unknown) => {
                let named = literal_reference(focus).and_then(|(_, text)| restful(text));
                let name = named.map(|it| it.type_name);
                name.filter(|name| self.catalog.is_resource_type(name))
                    .ok_or(unknown)
            }
        }
    }
}

/// The text of a reference, and its node.
fn literal_reference(focus: Focus<'_>) -> Option<(Node<'_>, &str)> {
    // A CodeableReference has it one level further down.
    let mut nodes = std::iter::successors(focus.value, |it| it.get("reference"));
    nodes.find_map(|node| Some((node, node.as_str()?)))
}

/// The element that lists all of a value's children, unless that is left to its type.
fn lister_of_children(focus: Focus) -> Option<&'static Element> {
    let element = focus.element;
    let is_resource = focus.structure.is_some_and(|it| it.kind == Kind::Resource);
    match element.children {
        [] => element.content_reference?.get(),
        _ => (!is_resource).then_some(element),
    }
}

/// Follows plain keys without the tables. Gives `None` where it takes them to tell.
#[inline]
fn matches_at(node: Node, path: &[Step], literal: &Literal) -> Option<bool> {
    match path {
        [] => Some(matches(node, literal)),
        [Step::Child(name), rest @ ..] => matches_below(node, name, rest, literal),
        _ => None,
    }
}

fn matches_below(node: Node, name: &str, rest: &[Step], literal: &Literal) -> Option<bool> {
    let Some(child) = node.get_inline(name) else {
        let may_be_choice = node.values().any(|it| it.key().starts_with(name));
        return (!may_be_choice && !node.has_siblings() && !node.is_empty()).then_some(false);
    };
    for item in child.one_or_many() {
        if matches_at(item, rest, literal)? {
            return Some(true);
        }
    }
    Some(false)
}
