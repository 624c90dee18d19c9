//! Fixed systems and codes, against the code systems and value sets at hand.

use fhir_profilegen_runtime::tables::{
    Catalog, Element, Literal, Membership, Strength, TypedLiteral, ValueSet,
};

use super::near_miss::intended_system;
use super::{Kind, Lint, child};

/// What a profile fixes of a Coding or a Quantity.
#[derive(Clone, Copy)]
struct Coding {
    system: &'static str,
    version: Option<&'static str>,
    code: Option<&'static str>,
}

impl Coding {
    fn from_members(member: impl Fn(&str) -> Option<&'static Literal>) -> Option<Coding> {
        let text = |name| match member(name)? {
            Literal::String(text) => Some(*text),
            _ => None,
        };
        Some(Coding {
            system: text("system")?,
            version: text("version"),
            code: text("code"),
        })
    }
}

pub(super) fn check(lint: &mut Lint, element: &'static Element) {
    let value = prescribed(element).map(|it| &it.value);
    let from_children =
        Coding::from_members(|name| Some(&prescribed(child(element, name)?)?.value));
    let mut codings = Vec::from_iter(from_children);
    if let Some(value) = value {
        collect_codings(value, &mut codings);
    }
    let mut are_known = true;
    for coding in codings {
        are_known &= check_coding(lint, element, coding);
    }
    if are_known {
        check_bindings(lint, element, from_children);
    }
}

fn prescribed(element: &Element) -> Option<&'static TypedLiteral> {
    element.fixed.or(element.pattern)
}

fn collect_codings(value: &Literal, codings: &mut Vec<Coding>) {
    codings.extend(Coding::from_members(|name| value.get(name)));
    match *value {
        Literal::Array(items) => items.iter().for_each(|it| collect_codings(it, codings)),
        Literal::Object(members) => members
            .iter()
            .for_each(|it| collect_codings(&it.1, codings)),
        _ => {}
    }
}

/// Reports what is wrong with a coding, and returns whether nothing was.
fn check_coding(lint: &mut Lint, element: &'static Element, coding: Coding) -> bool {
    let schema = lint.schema;
    // `None` unless the code is fixed and the system is at hand in full.
    let has_code = |url: &str| {
        let system = schema.code_system(url).filter(|it| !it.is_fragment)?;
        let is_same_version = coding.version.is_none_or(|it| it == system.version);
        is_same_version.then_some(system.codes.find(coding.code?).is_some())
    };
    let intended = intended_system(coding.system, schema.code_system_urls(), |url| {
        has_code(url) == Some(true)
    });
    if let Some(intended) = intended {
        let written = coding.system;
        let message = format!("`{written}` is no known code system; did you mean `{intended}`?");
        lint.report(Kind::NearMissSystem, element, message);
    }

    let system = intended.unwrap_or(coding.system);
    let (Some(code), Some(false)) = (coding.code, has_code(system)) else {
        return intended.is_none();
    };
    let hint = intended_code(lint, system, code).map(|it| format!("; did you mean `{it}`?"));
    let message = format!(
        "`{system}` has no code `{code}`{}",
        hint.unwrap_or_default()
    );
    lint.report(Kind::UnknownCode, element, message);
    false
}

/// The code that differs from `written` only in case, or else the one that is displayed so.
fn intended_code(lint: &Lint, system: &str, written: &str) -> Option<String> {
    let library = lint.schema.library();
    let system = library.code_system(lint.structure.release, system).ok()??;
    let mut concepts = Vec::from_iter(&system.concepts);
    let mut next = 0;
    while let Some(&concept) = concepts.get(next) {
        concepts.extend(&concept.children);
        next += 1;
    }
    let is_meant = |text: &str| text.eq_ignore_ascii_case(written.trim());
    let by_code = concepts.iter().find(|it| is_meant(&it.code));
    let by_display = concepts
        .iter()
        .find(|it| it.display.as_deref().is_some_and(is_meant));
    Some(by_code.or(by_display)?.code.clone())
}

fn check_bindings(lint: &mut Lint, element: &'static Element, from_children: Option<Coding>) {
    let required = element
        .bindings
        .iter()
        .filter(|it| it.strength == Strength::Required);
    for value_set in required.filter_map(|binding| binding.value_set.get()) {
        let membership = match (prescribed(element), from_children) {
            (Some(prescribed), _) => is_member(&prescribed.value, value_set),
            (None, Some(coding)) => has_coding(value_set, coding),
            (None, None) => None,
        };
        if membership == Some(false) {
            let url = value_set.url;
            let message =
                format!("the code that it fixes is not in its required value set `{url}`");
            lint.report(Kind::CodeOutsideBinding, element, message);
        }
    }
}

/// Whether a fixed code, Coding, Quantity or CodeableConcept is in a value set, if that can be told.
pub(super) fn is_member(value: &Literal, value_set: &ValueSet) -> Option<bool> {
    match (value, value.get("coding")) {
        (Literal::String(code), _) => decided(value_set.contains_code(code)),
        (_, Some(Literal::Array(codings))) => {
            // As in the engine, one member is enough, whatever is unknown of the others.
            let verdicts = Vec::from_iter(codings.iter().map(|it| is_member(it, value_set)));
            let best = [Some(true), None]
                .into_iter()
                .find(|it| verdicts.contains(it));
            best.unwrap_or(Some(false))
        }
        _ => has_coding(value_set, Coding::from_members(|name| value.get(name))?),
    }
}

fn has_coding(value_set: &ValueSet, coding: Coding) -> Option<bool> {
    decided(value_set.contains(coding.system, coding.code?))
}

fn decided(membership: Membership) -> Option<bool> {
    match membership {
        Membership::Yes(_) => Some(true),
        Membership::No => Some(false),
        Membership::Unknown(_) => None,
    }
}
