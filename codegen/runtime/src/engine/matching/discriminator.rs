//! Whether an item meets the discriminators of a slice.

use super::pattern::matches_pattern;
use super::value_set::Coded;
use crate::engine::instance::children::find_child;
use crate::engine::instance::member::{Member, text_of};
use crate::engine::instance::resolve::restful;
use crate::engine::lookup::{Lookup, Unresolved};
use crate::engine::reentry::{Conformance, Trials};
use crate::fhirpath::Focus;
use crate::json::Node;
use crate::tables::{Discriminator, Element, Kind, Membership, Slice, Step, Test};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Match {
    Yes,
    No,
    Unknown(&'static str),
}

impl Match {
    pub fn of(holds: bool) -> Match {
        if holds { Match::Yes } else { Match::No }
    }

    /// The worst of some answers, asked until one is no.
    #[inline(always)]
    pub fn all(answers: impl Iterator<Item = Match>) -> Match {
        let mut worst = Match::Yes;
        for answer in answers {
            match answer {
                Match::No => return answer,
                Match::Yes => {}
                Match::Unknown(_) => worst = answer,
            }
        }
        worst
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

type Visit<'v, 't> = dyn FnMut(Focus<'t>) -> Match + 'v;

/// `position` is the item's index among those that are sliced.
pub(crate) fn meets_discriminator<'t>(
    trials: &mut dyn Trials<'t>,
    item: Focus<'t>,
    position: u32,
    slice: &'static Slice,
    discriminator: &Discriminator,
) -> Match {
    let (lookup, path) = (trials.lookup(), discriminator.path);
    match discriminator.test {
        Test::Unknown(why) => Match::Unknown(why),
        // It takes what the other slices leave.
        Test::Default => Match::No,
        Test::Position { start, end } => Match::of((start..end).contains(&position)),
        Test::Conforms => trials.conforms_to_element(item, slice.element).into(),
        Test::Exists(wanted) => match any_at(lookup, item, path, &mut |_| Match::Yes) {
            unknown @ Match::Unknown(_) => unknown,
            exists => Match::of((exists == Match::Yes) == wanted),
        },
        // As in HL7's validator, a fixed value picks the slice as a pattern would. Whether the
        // item has more than the fixed value is checked afterwards.
        Test::Fixed(literal) | Test::Pattern(literal) => any_at(lookup, item, path, &mut |focus| {
            Match::of(focus.value.is_some_and(|it| matches_pattern(it, literal)))
        }),
        Test::Binding(value_set) => {
            any_at(lookup, item, path, &mut |focus| match Coded::of(focus) {
                None | Some(Coded::Nothing) => Match::No,
                Some(coded) => match coded.membership(lookup, &value_set).membership {
                    Membership::Yes(_) => Match::Yes,
                    Membership::No => Match::No,
                    Membership::Unknown(why) => Match::Unknown(why),
                },
            })
        }
        Test::Type(codes) => match path {
            // A reference says what it points at even when that is elsewhere.
            [path @ .., Step::Resolve] => any_at(
                lookup,
                item,
                path,
                &mut |focus| match target_type(lookup, focus) {
                    Ok(name) => Match::of(codes.iter().any(|code| lookup.is_kind_of(name, code))),
                    Err(answer) => answer,
                },
            ),
            _ => any_at(lookup, item, path, &mut |focus| {
                Match::of(codes.iter().any(|code| is_of_type(lookup, focus, code)))
            }),
        },
        Test::Profile(profiles) => any_at(lookup, item, path, &mut |focus| {
            Match::any(profiles.iter().map(|link| match link.get() {
                Some(profile) => trials.conforms(focus, profile).into(),
                None => Match::Unknown("its profile is not at hand"),
            }))
        }),
    }
}

/// Visits the values at `path` below `focus` until one gives a yes.
pub(crate) fn any_at<'t>(
    lookup: Lookup<'t>,
    focus: Focus<'t>,
    path: &[Step],
    visit: &mut Visit<'_, 't>,
) -> Match {
    let focus = match (focus.value, focus.structure) {
        (Some(node), Some(it)) if it.kind == Kind::Resource && it.is_abstract => {
            lookup.resource_focus(node)
        }
        _ => focus,
    };
    let Some((step, rest)) = path.split_first() else {
        return visit(focus);
    };
    match *step {
        Step::Child(name) => {
            any_child(focus, name, &mut |child| any_at(lookup, child, rest, visit))
        }
        Step::Extension(url) => any_child(focus, "extension", &mut |child| match child
            .value
            .and_then(|it| text_of(it, "url"))
            == Some(url)
        {
            true => any_at(lookup, child, rest, visit),
            false => Match::No,
        }),
        Step::OfType(code) if is_of_type(lookup, focus, code) => any_at(lookup, focus, rest, visit),
        Step::OfType(_) => Match::No,
        Step::Resolve => match target_of(lookup, focus) {
            Ok(target) => any_at(lookup, lookup.resource_focus(target), rest, visit),
            Err(answer) => answer,
        },
    }
}

fn any_child<'t>(focus: Focus<'t>, name: &str, visit: &mut Visit<'_, 't>) -> Match {
    let Some(structure) = focus.structure else {
        return Match::Unknown("the definition of a type on its path is not at hand");
    };
    let object = match structure.kind {
        Kind::Primitive(_) if name == "value" => return visit(focus),
        Kind::Primitive(_) => focus.sibling,
        _ => focus.value,
    };
    let parent = element_with_children(focus).unwrap_or(structure.root());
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
            return Match::any(items.map(|item| visit(item.focus(child.element, of_type))));
        }
    }
    Match::No
}

fn is_of_type(lookup: Lookup, focus: Focus, code: &str) -> bool {
    match focus.structure {
        Some(structure) if structure.kind != Kind::Resource => {
            // Each type of a choice is its own, though `code` specializes `string`.
            structure.type_name == code || (!focus.element.is_choice && structure.is_a(code))
        }
        _ => (focus.value.and_then(|it| text_of(it, "resourceType")))
            .is_some_and(|name| lookup.is_kind_of(name, code)),
    }
}

/// The resource that a reference names, or else the answer for any test on it.
fn target_of<'t>(lookup: Lookup<'t>, focus: Focus<'t>) -> Result<Node<'t>, Match> {
    let (node, text) = literal_reference(focus).ok_or(Match::No)?;
    lookup
        .resolve_or_fetch(text, node)
        .map_err(|why| match why {
            Unresolved::Absent => Match::No,
            Unresolved::NotAtHand => {
                Match::Unknown("the resource that it refers to is not at hand")
            }
        })
}

fn target_type<'t>(lookup: Lookup<'t>, focus: Focus<'t>) -> Result<&'t str, Match> {
    match target_of(lookup, focus) {
        Ok(target) => text_of(target, "resourceType").ok_or(Match::No),
        Err(Match::No) => Err(Match::No),
        Err(unknown) => {
            let named = literal_reference(focus).and_then(|(_, text)| restful(text));
            let name = named.map(|it| it.type_name);
            name.filter(|name| lookup.catalog.is_resource_type(name))
                .ok_or(unknown)
        }
    }
}

/// The text of a reference, and its node.
fn literal_reference(focus: Focus<'_>) -> Option<(Node<'_>, &str)> {
    // A CodeableReference has it one level further down.
    let mut nodes = std::iter::successors(focus.value, |it| it.get("reference"));
    nodes.find_map(|node| Some((node, node.as_str()?)))
}

/// The element that lists all of a value's children. `None` when the value's type lists them.
fn element_with_children(focus: Focus) -> Option<&'static Element> {
    let element = focus.element;
    let is_resource = focus.structure.is_some_and(|it| it.kind == Kind::Resource);
    match element.children {
        [] => element.content_reference?.get(),
        _ => (!is_resource).then_some(element),
    }
}
