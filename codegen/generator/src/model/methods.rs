//! Which accessors each member of a part has, and their names.

use super::ident::{self, Namespace};
use super::{Field, Key, Member, Methods, Model, Part, PresetKind};

/// The methods that every part or builder has, and those whose names promise a standard trait.
const RESERVED: &[&str] = &[
    "add",
    "also",
    "as_mut",
    "as_ref",
    "bitand",
    "bitor",
    "bitxor",
    "borrow",
    "build",
    "builder",
    "claim",
    "clone",
    "cmp",
    "default",
    "deref",
    "div",
    "drop",
    "eq",
    "from",
    "from_iter",
    "from_json",
    "from_str",
    "into",
    "into_builder",
    "into_iter",
    "len",
    "mul",
    "ne",
    "neg",
    "new",
    "next",
    "not",
    "rem",
    "shl",
    "shr",
    "sub",
    "to_json",
    "to_owned",
    "to_string",
    "unfilled_must_support",
    "validate_json",
];

/// Elements are named before slices, so that adding a slice renames nothing.
pub(super) fn name(part: &mut Part, model: &Model, is_resource: bool) {
    let mut idents = Namespace::default();
    let reserved = RESERVED.iter().copied();
    // Only a resource has `claim` and `report`, and FHIR has elements of both names.
    let reserved = reserved.filter(|name| is_resource || !["also", "claim"].contains(name));
    let mut names = Namespace::reserving(reserved.chain(is_resource.then_some("report")));
    for field in &mut part.fields {
        field.ident = idents.take(&[ident::snake(field.element)]);
        field.members[0].methods = methods(field, 0, model, is_resource, &mut names);
    }
    for field in &mut part.fields {
        for index in 1..field.members.len() {
            field.members[index].methods = methods(field, index, model, is_resource, &mut names);
        }
    }
}

fn methods(
    field: &Field,
    index: usize,
    model: &Model,
    is_resource: bool,
    names: &mut Namespace,
) -> Methods {
    let member = &field.members[index];
    let rules = &member.rules;
    let kind = rules.preset.as_ref().map(|preset| preset.kind);
    let is_at_hand = match kind {
        Some(kind) => kind != PresetKind::Partial,
        None => model.part(rules.ty).is_some_and(|part| part.is_complete),
    };
    let holds_needed = holds_needed(field, member);
    // One type of a choice is read by matching on the enum, unless the profile makes it a slice.
    let is_choice_type = field.key == Key::Choice && index > 0;
    let is_read = !is_choice_type || member.docs.id != field.members[0].docs.id;
    // Replacing the only item could take away a slice that a getter promises.
    let is_set = kind != Some(PresetKind::Exact) && (rules.repeats() || !holds_needed);
    let is_removed =
        rules.min == 0 && !holds_needed && !is_choice_type && (rules.is_filled || is_resource);

    let all = |name: &str| {
        let plural = ident::plural(name);
        let set_many = if plural == name {
            format!("all_{name}")
        } else {
            plural.clone()
        };
        Methods {
            get: is_read.then(|| if rules.repeats() { plural } else { name.into() }),
            set: is_set.then(|| name.into()),
            set_many: (is_set && rules.repeats()).then_some(set_many),
            with: (is_at_hand
                && (!rules.is_filled || rules.min > 1)
                && kind != Some(PresetKind::Seed))
            .then(|| format!("with_{name}")),
            without: is_removed.then(|| format!("without_{name}")),
        }
    };
    let own = ident::snake(&rules.name);
    let bare = own.trim_end_matches('_');
    let fallback = match index {
        0 => format!("{bare}_element"),
        _ => format!("{bare}_{}", ident::snake(field.element)),
    };
    all(&names.take_family(&[own.clone(), fallback], |name| {
        let Methods {
            get,
            set,
            set_many,
            with,
            without,
        } = all(name);
        [Some(name.into()), get, set, set_many, with, without]
            .into_iter()
            .flatten()
            .collect()
    }))
}

/// Whether some slice within `member` must have an item.
fn holds_needed(field: &Field, member: &Member) -> bool {
    let route = &member.rules.route;
    let mut within = field.members.iter().map(|other| &other.rules);
    within.any(|it| it.min > 0 && it.route.len() > route.len() && it.route.starts_with(route))
}
