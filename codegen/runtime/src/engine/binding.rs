//! Bindings. Outside a required one is an error, and outside an extensible one a warning.

use super::answers::Answers;
use super::coding::system_and_code;
use super::finding::one_of;
use super::language;
use super::spelling::did_you_mean;
use super::walker::{Place, Walker, text_of};
use crate::fhirpath::Focus;
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::{
    CodeAnswer, CodeQuestion, CodeStatus, Element, Include, Kind, Link, Literal, Membership,
    Primitive, Strength, ValueSet,
};
use crate::{IssueCode, Severity};

/// The codes that a value has.
#[derive(Clone, Copy)]
pub(super) enum Coded<'t> {
    Bare(&'t str),
    /// One Coding or Quantity, or an array of Codings.
    Codings(Node<'t>),
    Nothing,
}

impl<'t> Coded<'t> {
    /// `None` when bindings do not apply to the value.
    #[inline(always)]
    pub fn of(focus: Focus<'t>) -> Option<Self> {
        let (structure, value) = (focus.structure?, focus.value);
        let codings = |concept: Node<'t>| {
            concept
                .get_inline("coding")
                .map_or(Coded::Nothing, Coded::Codings)
        };
        match (structure.kind, structure.type_name) {
            (Kind::Primitive(primitive), _) => {
                use Primitive::{Canonical, Code, String, Uri, Url};
                let bare = value
                    .and_then(Node::as_str)
                    .map_or(Coded::Nothing, Coded::Bare);
                matches!(primitive, Code | String | Uri | Url | Canonical).then_some(bare)
            }
            (_, "Coding") => value.map(Coded::Codings),
            (_, "CodeableConcept") => value.map(codings),
            (_, "CodeableReference") => value?.get("concept").map(codings),
            _ if structure.is_a("Quantity") => value
                .filter(|it| system_and_code(*it) != (None, None))
                .map(Coded::Codings),
            _ => None,
        }
    }

    /// The best answer for any of the codes, and the coding that got it.
    pub fn membership(self, value_set: &ValueSet) -> (Membership, Option<Node<'t>>) {
        let mut best = (Membership::No, None);
        match self {
            Coded::Nothing => {}
            Coded::Bare(code) => best.0 = value_set.contains_code(code),
            Coded::Codings(codings) => {
                for coding in codings.one_or_many() {
                    if let (Some(system), Some(code)) = texts(coding) {
                        match value_set.contains(system, code) {
                            Membership::No => {}
                            yes @ Membership::Yes(_) => return (yes, Some(coding)),
                            unknown => best = (unknown, Some(coding)),
                        }
                    }
                }
            }
        }
        best
    }

    /// Asks the hook about the codes that left the membership unknown. `None` when it cannot tell
    /// either.
    #[inline]
    pub fn ask(
        self,
        known: Membership,
        value_set: &Link<ValueSet>,
        answers: Option<&Answers>,
    ) -> Option<(Membership, Option<Node<'t>>)> {
        let answers = answers.filter(|_| matches!(known, Membership::Unknown(_)))?;
        let yes = Membership::Yes(CodeStatus::Active);
        let ask = |system, version, code| {
            let value_set = Some(value_set.url);
            answers.code(&CodeQuestion {
                system,
                version,
                code,
                value_set,
            })
        };
        let mut is_decided = true;
        match self {
            Coded::Nothing => {}
            Coded::Bare(code) => match ask(None, None, code) {
                CodeAnswer::Valid => return Some((yes, None)),
                answer => is_decided = answer == CodeAnswer::Invalid,
            },
            Coded::Codings(codings) => {
                for coding in codings.one_or_many() {
                    if let (Some(system), Some(code)) = texts(coding)
                        && value_set
                            .get()
                            .is_none_or(|it| it.contains(system, code) != Membership::No)
                    {
                        match ask(Some(system), text_of(coding, "version"), code) {
                            CodeAnswer::Valid => return Some((yes, Some(coding))),
                            answer => is_decided &= answer == CodeAnswer::Invalid,
                        }
                    }
                }
            }
        }
        is_decided.then_some((Membership::No, None))
    }

    /// The first code, and its system.
    fn first(self) -> Option<(Option<&'t str>, &'t str)> {
        match self {
            Coded::Nothing => None,
            Coded::Bare(code) => Some((None, code)),
            Coded::Codings(codings) => {
                (codings.one_or_many().map(texts)).find_map(|(system, code)| Some((system, code?)))
            }
        }
    }
}

#[inline(always)]
fn texts(coding: Node<'_>) -> (Option<&str>, Option<&str>) {
    let (system, code) = system_and_code(coding);
    (system.and_then(Node::as_str), code.and_then(Node::as_str))
}

impl<'t> Walker<'t> {
    pub fn bindings(&mut self, place: &Place<'_, 't>) {
        let Some(coded) = Coded::of(place.focus) else {
            return;
        };
        for binding in place.rule.element.bindings {
            let (severity, strength) = match binding.strength {
                Strength::Required => (Severity::Error, "required"),
                Strength::Extensible => (Severity::Warning, "extensible"),
                Strength::Preferred => continue,
            };
            let url = binding.value_set.url;
            let value_set = binding.value_set.get();
            let (known, coding) = match (value_set, coded) {
                (_, Coded::Nothing) if binding.allows_no_code => continue,
                // With no code, there is no need to know the value set.
                (_, Coded::Nothing) => {
                    self.outside(place, coded, url, None, severity, strength);
                    continue;
                }
                (None, _) => (Membership::Unknown(""), None),
                (Some(value_set), _) => {
                    let (membership, coding) = coded.membership(value_set);
                    (refined(membership, coded, value_set), coding)
                }
            };
            let asked = coded.ask(known, &binding.value_set, self.answers);
            let (membership, coding) = asked.unwrap_or((known, coding));
            self.bound = coding.or(self.bound);
            let why = match membership {
                Membership::Yes(_) => continue,
                // The profile itself has extended the value set.
                Membership::No
                    if severity == Severity::Warning && prescribes_code(place.rule.element) =>
                {
                    continue;
                }
                Membership::No => {
                    let url = value_set.map_or(url, |it| it.url);
                    // The listed codes make a good hint only when they are all that there is.
                    let listed = value_set.filter(|_| asked.is_none());
                    self.outside(place, coded, url, listed, severity, strength);
                    continue;
                }
                Membership::Unknown(_) if value_set.is_none() => &self.why_missing(url),
                Membership::Unknown(why) => why,
            };
            let message = format_args!("the {strength} binding to {url} was not checked: {why}");
            self.not_checked(IssueCode::Binding, place.node, &place.rule, message);
        }
    }

    fn outside(
        &mut self,
        place: &Place<'_, 't>,
        coded: Coded<'t>,
        url: &str,
        listed: Option<&ValueSet>,
        severity: Severity,
        strength: &str,
    ) {
        let (node, rule) = (place.node, &place.rule);
        let Some((system, code)) = coded.first() else {
            let message =
                format_args!("found no code, expected one from the {strength} value set {url}");
            self.file(severity, IssueCode::Binding, node, rule, message);
            return;
        };
        let found = Quoted(code);
        let message = match (system, coded) {
            (Some(system), _) => format_args!(
                "{found} of {} is not in the {strength} value set {url}",
                Quoted(system)
            ),
            (None, Coded::Bare(_)) => {
                format_args!("{found} is not in the {strength} value set {url}")
            }
            (None, _) => format_args!(
                "{found} has no system, so it is not in the {strength} value set {url}"
            ),
        };
        let filed = self.file(severity, IssueCode::Binding, node, rule, message);
        let Some(value_set) = listed else {
            return;
        };
        // A code of another system is how an extensible binding is meant to be extended.
        let is_extended = severity == Severity::Warning
            && system.is_some_and(|system| !listed_systems(value_set).any(|it| it == system))
            && value_set.contains_code(code) == Membership::No;
        if !is_extended {
            filed.hint_if(nearest_fix(value_set, code));
        }
    }
}

/// Whether a fixed value or a pattern leaves an instance no choice of code.
fn prescribes_code(element: &Element) -> bool {
    fn has_code(literal: &Literal) -> bool {
        match literal {
            Literal::String(_) => true,
            Literal::Array(codings) => codings.iter().any(has_code),
            _ => (literal.get("code").or(literal.get("coding"))).is_some_and(has_code),
        }
    }
    (element.fixed.or(element.pattern)).is_some_and(|it| has_code(&it.value))
}

fn listed_systems(value_set: &ValueSet) -> impl Iterator<Item = &'static str> {
    value_set
        .includes
        .iter()
        .filter_map(|include| match include {
            Include::Listed { system, .. } => Some(*system),
            Include::Unknown { .. } => None,
        })
}

#[cold]
fn nearest_fix(value_set: &ValueSet, code: &str) -> Option<String> {
    const FEW: usize = 12;
    let systems = listed_systems(value_set);
    if let Some(system) =
        { systems }.find(|it| matches!(value_set.contains(it, code), Membership::Yes(_)))
    {
        return Some(format!(
            "the value set has this code in the system `{system}`"
        ));
    }
    let codes = || value_set.codes().map(|(_, code)| code);
    did_you_mean(code, &mut codes()).or_else(|| {
        let is_few = (1..=FEW).contains(&codes().take(FEW + 1).count());
        is_few.then(|| format!("use {}", one_of(codes())))
    })
}

/// Tries a language tag that a value set of all languages could not answer for.
#[inline]
fn refined(membership: Membership, coded: Coded, value_set: &ValueSet) -> Membership {
    match (membership, value_set.includes) {
        (
            Membership::Unknown(_),
            [
                Include::Unknown {
                    system: language::SYSTEM,
                    among: None,
                    except: None,
                    ..
                },
            ],
        ) => {
            let tag = match coded {
                Coded::Codings(codings) if codings.one_or_many().count() > 1 => None,
                _ => coded.first(),
            };
            tag.and_then(|(_, tag)| language::membership(tag))
                .unwrap_or(membership)
        }
        _ => membership,
    }
}
