//! Finds what one slice asks for at the path of one discriminator.
//!
//! The answer may be on the element at the path, in a pattern on one of its ancestors, in a required
//! slice along the way, or in a type profile or target profile that the path enters. A slice that
//! asks for nothing there gives no tests.

mod cursor;
mod fixed;
mod path;

use std::cell::Cell;

use fhir_profilegen_runtime::tables::{Catalog, Discriminator, Literal, Step, Test};

use self::cursor::Cursor;
use self::fixed::tests_from_fixed_or_pattern;
use super::catalog::is_abstract_resource;
use super::element::Lowering;
use super::tree::Node;
use super::{Schema, leak, leak_all};
use crate::load::{DiscriminatorKind, Strength, TypeProfile, TypeRef};

/// How many nodes one search may visit, and how many it may be inside of. Profiles can name each
/// other in cycles.
const VISITS: u32 = 10_000;
const DEPTH: u32 = 96;

pub(super) fn resolve(
    lowering: Lowering,
    slice: &'static Node,
    kind: DiscriminatorKind,
    path: &'static str,
) -> Vec<Discriminator> {
    let Some(steps) = path::parse(path) else {
        return vec![unknown(format!(
            "the discriminator `{path}` is not supported"
        ))];
    };
    // A path may start with the type or the name of what is sliced.
    let steps = match steps.as_slice() {
        [Step::Child(name), rest @ ..] if names_itself(slice, name) => rest,
        steps => steps,
    };
    let search = Search {
        schema: lowering.schema,
        kind,
        visits: Cell::new(0),
        depth: Cell::new(0),
    };
    search.at(Cursor::new(lowering, slice), steps)
}

pub(super) fn unknown(reason: String) -> Discriminator {
    Discriminator::new(&[], Test::Unknown(reason.leak()))
}

fn names_itself(slice: &Node, name: &str) -> bool {
    slice
        .sole_type()
        .is_some_and(|it| it.code == name && name.starts_with(char::is_uppercase))
}

struct Search {
    schema: &'static Schema,
    kind: DiscriminatorKind,
    visits: Cell<u32>,
    depth: Cell<u32>,
}

impl Search {
    fn is_by_value(&self) -> bool {
        matches!(
            self.kind,
            DiscriminatorKind::Value | DiscriminatorKind::Pattern
        )
    }

    /// The tests on what `steps` select from a value at `cursor`.
    fn at(&self, cursor: Cursor, steps: &[Step]) -> Vec<Discriminator> {
        self.visits.update(|visits| visits + 1);
        if self.visits.get() > VISITS || self.depth.get() > DEPTH {
            return vec![unknown(
                "the discriminator leads through too many profiles".into(),
            )];
        }
        self.depth.update(|depth| depth + 1);
        let mut tests = Vec::new();
        if self.is_by_value() {
            tests = tests_from_fixed_or_pattern(cursor.node, steps);
        }
        if tests.is_empty() {
            tests = match steps {
                [] => self.at_end(cursor),
                [step, rest @ ..] => self.step(cursor, *step, rest),
            };
        }
        self.depth.update(|depth| depth - 1);
        tests
    }

    fn step(&self, cursor: Cursor, step: Step, rest: &[Step]) -> Vec<Discriminator> {
        let types = cursor.types();
        let tests = match step {
            Step::OfType(code) => {
                let is_root = cursor.node.definition.path == code;
                if !is_root && !types.iter().any(|it| it.fhir_code() == code) {
                    return Vec::new();
                }
                let of_type = Some(code);
                let cursor = Cursor { of_type, ..cursor };
                return after(
                    &[step],
                    self.at(cursor.type_slice().unwrap_or(cursor), rest),
                );
            }
            Step::Resolve => return after(&[step], self.in_targets(cursor, rest)),
            // The `reference` of a Reference is only the text that `resolve()` follows.
            Step::Child("reference")
                if rest.first() == Some(&Step::Resolve)
                    && types.iter().any(|it| !it.target_profiles.is_empty()) =>
            {
                let is_wrapped = types.iter().any(|it| it.code == "CodeableReference");
                let steps = [step, Step::Resolve];
                let steps = &steps[usize::from(!is_wrapped)..];
                return after(steps, self.in_targets(cursor, &rest[1..]));
            }
            Step::Child(name) => self.in_child(cursor, name, rest),
            Step::Extension(url) => {
                let slices = cursor
                    .node
                    .child("extension")
                    .into_iter()
                    .flat_map(|it| &it.slices);
                let mut slices = slices.map(|slice| cursor.to(slice));
                let slice = slices.find(|slice| slice.extension_url() == Some(url));
                after(
                    &[step],
                    slice.map(|it| self.enter(it, rest)).unwrap_or_default(),
                )
            }
        };
        let is_known = |tests: &[_]| !tests.is_empty();
        if is_known(&tests) && !is_only_bound(&tests) {
            return tests;
        }
        let in_profiles = self.in_profiles(cursor, &[&[step], rest].concat());
        match in_profiles.first().map(|it| it.test) {
            None => tests,
            Some(Test::Binding(_)) if is_known(&tests) => tests,
            Some(_) => in_profiles,
        }
    }

    fn in_child(&self, cursor: Cursor, name: &'static str, rest: &[Step]) -> Vec<Discriminator> {
        if name == "url"
            && rest.is_empty()
            && self.is_by_value()
            && let Some(url) = cursor.extension_url()
        {
            let test = Test::Fixed(leak(Literal::String(url)));
            return vec![Discriminator::new(&[Step::Child("url")], test)];
        }
        if let Some(child) = cursor.node.child(name) {
            return after(&[Step::Child(name)], self.enter(cursor.to(child), rest));
        }
        // STU3 writes `valueQuantity` for `value.ofType(Quantity)`.
        for choice in cursor.node.children.iter().filter(|it| it.is_choice()) {
            let suffix = name.strip_prefix(choice.name()).unwrap_or_default();
            let mut codes = choice.definition.types.iter().map(TypeRef::fhir_code);
            if let Some(code) = codes.find(|code| code.eq_ignore_ascii_case(suffix)) {
                let rest = [&[Step::OfType(code)], rest].concat();
                return self.in_child(cursor, choice.name(), &rest);
            }
        }
        Vec::new()
    }

    /// The tests at or below an element that the path steps into.
    fn enter(&self, cursor: Cursor, rest: &[Step]) -> Vec<Discriminator> {
        let is_by_existence = self.kind == DiscriminatorKind::Exists;
        if cursor.node.max() == 0 {
            let absent = Discriminator::new(rest.to_vec().leak(), Test::Exists(false));
            return Vec::from_iter((rest.is_empty() || is_by_existence).then_some(absent));
        }
        let is_picked = matches!(rest.first(), Some(Step::OfType(_)));
        let type_slice = cursor.type_slice().filter(|_| !is_picked);
        let tests = type_slice.map(|slice| self.at(slice, rest));
        let tests = tests.filter(|tests| !tests.is_empty());
        let tests = tests.unwrap_or_else(|| self.at(cursor, rest));
        if !tests.is_empty() && !is_only_bound(&tests) {
            return tests;
        }
        let required = cursor.node.slices.iter().filter(|slice| slice.min() > 0);
        let in_slices = required.flat_map(|slice| self.enter(cursor.to(slice), rest));
        // A slice that forbids the path speaks only for its own items; another item may have it.
        let in_slices: Vec<_> = in_slices
            .filter(|it| it.test != Test::Exists(false))
            .collect();
        if in_slices.is_empty() {
            tests
        } else {
            in_slices
        }
    }

    fn at_end(&self, cursor: Cursor) -> Vec<Discriminator> {
        let (schema, types) = (self.schema, cursor.types());
        let test = match self.kind {
            DiscriminatorKind::Value | DiscriminatorKind::Pattern => {
                let in_profiles = self.in_profiles(cursor, &[]);
                let binding = cursor.node.definition.binding.as_ref();
                let binding = binding.filter(|it| it.strength == Some(Strength::Required));
                match binding.and_then(|it| it.value_set.as_ref()) {
                    Some(value_set) if !in_profiles.iter().any(is_fixed_or_pattern) => {
                        let referrer = cursor.lowering.tree.definition();
                        Some(Test::Binding(schema.value_set_link(referrer, value_set)))
                    }
                    _ => return in_profiles,
                }
            }
            DiscriminatorKind::Exists => (cursor.node.min() > 0).then_some(Test::Exists(true)),
            DiscriminatorKind::Type => self.type_test(&types),
            DiscriminatorKind::Profile if types.iter().any(|it| !it.profiles.is_empty()) => {
                let links = types.iter().flat_map(|it| match it.profiles.as_slice() {
                    [] => vec![schema.type_link(it.fhir_code())],
                    profiles => profiles
                        .iter()
                        .map(|it| cursor.lowering.profile_link(it))
                        .collect(),
                });
                Some(Test::Profile(leak_all(links)))
            }
            DiscriminatorKind::Profile if types.iter().any(|it| !it.target_profiles.is_empty()) => {
                return after(&[Step::Resolve], self.in_targets(cursor, &[]));
            }
            DiscriminatorKind::Profile => {
                let is_resource = types.iter().all(|it| schema.is_resource_type(&it.code));
                self.type_test(&types)
                    .filter(|_| is_resource || cursor.node.is_choice())
            }
            DiscriminatorKind::Position => None,
        };
        Vec::from_iter(test.map(|test| Discriminator::new(&[], test)))
    }

    fn type_test(&self, types: &[&'static TypeRef]) -> Option<Test> {
        let mut codes = Vec::new();
        for allowed in types {
            if !is_abstract_resource(&allowed.code) || allowed.profiles.is_empty() {
                codes.push(allowed.fhir_code());
                continue;
            }
            for TypeProfile { url, .. } in &allowed.profiles {
                match self.schema.constrained_type(url) {
                    "" => return Some(not_at_hand(url).test),
                    code => codes.push(code),
                }
            }
        }
        (!codes.is_empty()).then(|| Test::Type(codes.leak()))
    }

    fn in_profiles(&self, cursor: Cursor, steps: &[Step]) -> Vec<Discriminator> {
        let types = cursor.types();
        if types.iter().any(|it| it.profiles.is_empty()) {
            return Vec::new();
        }
        let profiles = types.iter().flat_map(|it| &it.profiles);
        agreed(profiles.map(|profile| self.in_profile(cursor, profile, steps)))
    }

    fn in_profile(
        &self,
        cursor: Cursor,
        profile: &TypeProfile,
        steps: &[Step],
    ) -> Vec<Discriminator> {
        match cursor.in_profile(profile) {
            Some(cursor) => self.at(cursor, steps),
            None => vec![not_at_hand(&profile.url)],
        }
    }

    fn in_targets(&self, cursor: Cursor, rest: &[Step]) -> Vec<Discriminator> {
        let types = cursor.types();
        let mut targets: Vec<_> = types
            .iter()
            .flat_map(|it| self.schema.targets(it))
            .collect();
        if let Some(Step::OfType(code)) = rest.first() {
            targets.retain(|it| it.type_name == *code || it.type_name.is_empty());
        }
        let test = match (self.kind, rest) {
            _ if targets.is_empty() => return Vec::new(),
            (DiscriminatorKind::Profile, []) => Test::Profile(leak_all(
                targets.iter().map(|it| cursor.lowering.link(it.url)),
            )),
            (DiscriminatorKind::Type, []) => {
                match targets.iter().find(|it| it.type_name.is_empty()) {
                    Some(missing) => not_at_hand(missing.url).test,
                    None => Test::Type(leak_all(targets.iter().map(|it| it.type_name))),
                }
            }
            _ => {
                return agreed(targets.iter().map(|target| {
                    let (url, element) = (target.url.to_owned(), None);
                    self.in_profile(cursor, &TypeProfile { url, element }, rest)
                }));
            }
        };
        vec![Discriminator::new(&[], test)]
    }
}

fn not_at_hand(profile: &str) -> Discriminator {
    unknown(format!(
        "the discriminator is in {profile}, which is missing or has errors"
    ))
}

fn is_fixed_or_pattern(discriminator: &Discriminator) -> bool {
    matches!(discriminator.test, Test::Fixed(_) | Test::Pattern(_))
}

/// Whether the tests are all bindings. Slices often share one binding, so the search goes on for a
/// fixed value, which tells them apart better.
fn is_only_bound(tests: &[Discriminator]) -> bool {
    tests.iter().all(|it| matches!(it.test, Test::Binding(_)))
}

/// The tests of a value that conforms to any one of several profiles.
fn agreed(mut alternatives: impl Iterator<Item = Vec<Discriminator>>) -> Vec<Discriminator> {
    let first = alternatives.next().unwrap_or_default();
    match alternatives.all(|other| other == first) {
        true => first,
        false => vec![unknown(
            "the slice's profiles set its discriminator differently".into(),
        )],
    }
}

fn after(steps: &[Step], mut tests: Vec<Discriminator>) -> Vec<Discriminator> {
    for test in tests
        .iter_mut()
        .filter(|it| !matches!(it.test, Test::Unknown(_)))
    {
        test.path = [steps, test.path].concat().leak();
    }
    tests
}
