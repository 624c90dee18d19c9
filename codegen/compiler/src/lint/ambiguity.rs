//! Slices that the discriminators cannot tell apart. An item that matches two slices is an error.
//!
//! Two slices are apart when, at some path, they ask for different things. An item could carry both
//! of two codings, but that is the instance's mistake and not the profile's.

use fhir_profilegen_runtime::tables::{Literal, Membership, Slice, Slicing, Step, Test};

use super::codes::is_member;
use super::{Kind, Lint};
use crate::pattern;

pub(super) fn check(lint: &mut Lint, slicing: &Slicing) {
    let allowed = slicing.slices.iter().filter(|it| it.element.max > 0);
    for slice in allowed.clone() {
        // The other reasons for an unknown test are limits of the toolkit or missing definitions.
        if let [only] = slice.discriminators
            && let Test::Unknown(reason) = only.test
            && reason.contains(" sets nothing at ")
        {
            let message = format!("{reason}, so no discriminator tells its items from others");
            lint.report(Kind::AmbiguousSlices, slice.element, message);
        }
    }
    let slices: Vec<&Slice> = allowed.filter(|it| is_comparable(it)).collect();
    for (index, slice) in slices.iter().enumerate() {
        let Some(rival) = slices[..index].iter().find(|it| !are_apart(slice, it)) else {
            continue;
        };
        let mut paths = slice.discriminators.iter().map(|it| it.path);
        let reason = match paths.any(|path| !tests_at(rival, path).is_empty()) {
            true => "one value meets the discriminators of both",
            false => "each leaves open the discriminator that the other sets",
        };
        let message = format!(
            "an item can match both this slice and `{}`: {reason}",
            rival.name
        );
        lint.report(Kind::AmbiguousSlices, slice.element, message);
    }
}

fn is_comparable(slice: &Slice) -> bool {
    let mut tests = slice.discriminators.iter().map(|it| it.test);
    !tests.any(|test| {
        matches!(
            test,
            Test::Unknown(_) | Test::Conforms | Test::Default | Test::Position { .. }
        )
    })
}

fn are_apart(a: &Slice, b: &Slice) -> bool {
    let has_own = |tests: &[Test], others: &[Test]| {
        let is_shared = |test: &Test| others.iter().any(|other| overlap(*test, *other));
        !tests.iter().all(is_shared)
    };
    a.discriminators.iter().any(|discriminator| {
        let (a, b) = (
            tests_at(a, discriminator.path),
            tests_at(b, discriminator.path),
        );
        has_own(&a, &b) && has_own(&b, &a)
    })
}

fn tests_at(slice: &Slice, path: &[Step]) -> Vec<Test> {
    let at_path = slice.discriminators.iter().filter(|it| it.path == path);
    at_path.map(|discriminator| discriminator.test).collect()
}

/// Whether a value that one of the tests asks for is known to pass the other too.
fn overlap(a: Test, b: Test) -> bool {
    let passes = |a: Test, b: Test| match (a, b) {
        (Test::Fixed(value) | Test::Pattern(value), Test::Pattern(pattern)) => has(value, pattern),
        (Test::Fixed(a), Test::Fixed(b)) => has(a, b) && has(b, a),
        (Test::Fixed(value) | Test::Pattern(value), Test::Binding(link)) => {
            link.get().and_then(|it| is_member(value, it)) == Some(true)
        }
        (Test::Binding(a), Test::Binding(b)) => a.get().zip(b.get()).is_some_and(|(a, b)| {
            let mut codes = a.codes();
            codes.any(|(system, code)| matches!(b.contains(system, code), Membership::Yes(_)))
        }),
        (Test::Type(a), Test::Type(b)) => a.iter().any(|code| b.contains(code)),
        (Test::Profile(a), Test::Profile(b)) => a.iter().any(|link| b.contains(link)),
        _ => false,
    };
    a == b || passes(a, b) || passes(b, a)
}

/// Whether `value` has all that `pattern` has.
fn has(value: &Literal, pattern: &Literal) -> bool {
    pattern::implies(&value.into(), &pattern.into())
}
