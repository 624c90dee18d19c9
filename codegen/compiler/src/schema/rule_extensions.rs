//! The rules that HL7's extensions state on an ElementDefinition.
//!
//! Those that the loader reads into fields, such as `regex` and `minLength`, are not among them.

use fhir_profilegen_runtime::tables::{Expression, Restriction};

use super::element::Lowering;
use super::literal::typed_literal;
use super::{CORE, leak, leak_all};
use crate::load::{Json, TypeRef, TypedValue};

/// Those that state a rule which needs a server, a questionnaire or a graph to check.
const UNSUPPORTED: &[&str] = &[
    "elementdefinition-graphConstraint",
    "elementdefinition-selector",
    "questionnaire-constraint",
    "questionnaire-optionRestriction",
    "questionnaire-referenceFilter",
    "questionnaire-referenceProfile",
    "questionnaire-referenceResource",
    "questionnaire-signatureRequired",
    "questionnaire-usageMode",
    "targetConstraint",
];

/// Those that give an expression in place of a value.
const COMPUTED: &[&str] = &[
    "cqf-expression",
    "cqf-calculatedValue",
    "cqif-calculatedValue",
    "cqif-cqlExpression",
    "cqif-fhirPathExpression",
];

type Members = &'static [(String, Json)];

/// `members` are those of the element that no field stands for.
pub(super) fn of_element(lowering: Lowering, members: Members) -> Vec<Restriction> {
    let (mut rules, mut media_types) = (Vec::new(), Vec::new());
    let (mut units, mut alternatives) = (Vec::new(), Vec::new());
    for (name, extension) in extensions(members) {
        let text = value(extension).and_then(scalar);
        let is_read = match name {
            "mimeType" => text.map(|it| media_types.push(it)),
            "preferredValueAlternatives" => text.map(|it| alternatives.push(it)),
            "elementdefinition-allowedUnits"
            | "questionnaire-unitOption"
            | "questionnaire-unitValueSet" => match value_set(extension) {
                Some(url) => {
                    let link = lowering
                        .schema
                        .value_set_link(lowering.tree.definition(), url);
                    rules.push(Restriction::UnitsIn(link));
                    Some(())
                }
                None => value(extension)
                    .and_then(codings)
                    .map(|it| units.extend(it)),
            },
            "maxDecimalPlaces" => (text.and_then(|it| it.parse().ok()))
                .map(|it| rules.push(Restriction::MaxDecimalPlaces(it))),
            "maxSize" => (text.and_then(|it| it.parse::<f64>().ok()))
                .map(|it| rules.push(Restriction::MaxSize(it as u64))),
            "narrative-language-control" => {
                text.map(|it| rules.push(Restriction::NarrativeLanguage(it)))
            }
            "narrative-source-control" => text.map(|it| {
                let is_warning = !matches!(it, "error" | "fatal");
                rules.push(Restriction::NarrativeSource { is_warning });
            }),
            "minValue" | "maxValue" => bound(lowering, name, extension).map(|it| rules.push(it)),
            _ if UNSUPPORTED.contains(&name) => {
                rules.push(unsupported(name));
                Some(())
            }
            _ => Some(()),
        };
        if is_read.is_none() {
            rules.push(unchecked(format!(
                "the extension {name} has a value that is not supported"
            )));
        }
    }
    if !media_types.is_empty() {
        rules.push(Restriction::MediaTypes(leak_all(media_types)));
    }
    if !units.is_empty() {
        rules.push(Restriction::Units(leak_all(units)));
    }
    if !alternatives.is_empty() {
        rules.push(Restriction::PreferredValueAlternatives(leak_all(
            alternatives,
        )));
    }
    rules.extend(
        members
            .iter()
            .filter_map(|(key, it)| computed_member(lowering, key, it)),
    );
    for modifier in member(members, "modifierExtension").map_or(&[][..], Json::items) {
        let url = modifier.text("url").unwrap_or_default();
        rules.push(unchecked(format!(
            "the element's definition has the unknown modifier {url}"
        )));
    }
    rules
}

pub(super) fn of_type(allowed: &'static TypeRef) -> impl Iterator<Item = Restriction> {
    let targets = member(&allowed.other, "_targetProfile").map_or(&[][..], Json::items);
    let of_targets = targets.iter().flat_map(|it| extensions(it.members()));
    let all = extensions(&allowed.other).chain(of_targets);
    all.filter_map(|(name, extension)| match name {
        "structuredefinition-hierarchy" => {
            (value(extension) == Some(&Json::Bool(true))).then_some(Restriction::Hierarchy)
        }
        _ => UNSUPPORTED.contains(&name).then(|| unsupported(name)),
    })
}

/// The rule of a `_field` sibling that computes the field, as `_maxValueDate` may.
fn computed_member(lowering: Lowering, key: &str, sibling: &'static Json) -> Option<Restriction> {
    let field = key.strip_prefix('_')?;
    let is_rule = ["min", "max", "fixed", "pattern"]
        .iter()
        .any(|it| field.starts_with(it));
    is_rule.then(|| computed(lowering, field, sibling))?
}

fn computed(lowering: Lowering, field: &str, sibling: &'static Json) -> Option<Restriction> {
    let (name, extension) = extensions(sibling.members()).find(|it| COMPUTED.contains(&it.0))?;
    Some(match fhirpath(lowering, name, extension) {
        Some(it) if field.starts_with("minValue") => Restriction::ComputedMinValue(it),
        Some(it) if field.starts_with("maxValue") => Restriction::ComputedMaxValue(it),
        Some(_) => unchecked(format!(
            "`{field}` is given as an expression, which only a bound can be"
        )),
        None => unchecked(format!(
            "`{field}` is given as an expression that is not FHIRPath"
        )),
    })
}

fn fhirpath(
    lowering: Lowering,
    name: &str,
    extension: &'static Json,
) -> Option<&'static Expression> {
    let value = value(extension)?;
    let source = match name {
        "cqif-fhirPathExpression" => value.as_str(),
        _ => (value.text("expression")).filter(|_| value.text("language") == Some("text/fhirpath")),
    };
    Some(lowering.schema.expression(source?))
}

/// The extensions `minValue` and `maxValue`, which do what the fields of those names do.
fn bound(lowering: Lowering, name: &str, extension: &'static Json) -> Option<Restriction> {
    let mut members = extension.members().iter();
    if let Some((_, sibling)) = members.clone().find(|it| it.0.starts_with("_value"))
        && let Some(rule) = computed(lowering, name, sibling)
    {
        return Some(rule);
    }
    let (code, value) = members.find_map(|(key, it)| Some((key.strip_prefix("value")?, it)))?;
    let mut code = code.to_owned();
    if scalar(value).is_some() {
        code.get_mut(..1)?.make_ascii_lowercase();
    }
    let value = value.clone();
    let bound = typed_literal(leak(TypedValue { code, value }));
    Some(match name {
        "minValue" => Restriction::MinValue(bound),
        _ => Restriction::MaxValue(bound),
    })
}

/// The canonical in an extension's value, which STU3 spells as a reference.
fn value_set(extension: &'static Json) -> Option<&'static str> {
    let value = value(extension)?;
    value.as_str().or(value.text("reference"))
}

/// The systems and codes of a CodeableConcept or a Coding, if it has any.
fn codings(value: &'static Json) -> Option<Vec<(&'static str, &'static str)>> {
    let codings = value
        .get("coding")
        .map_or(std::slice::from_ref(value), Json::items);
    let unit = |it: &'static Json| Some((it.text("system").unwrap_or_default(), it.text("code")?));
    Some(Vec::from_iter(codings.iter().filter_map(unit))).filter(|it| !it.is_empty())
}

/// HL7's extensions among `members`, each with the last part of its URL.
fn extensions(members: Members) -> impl Iterator<Item = (&'static str, &'static Json)> {
    let all = member(members, "extension").map_or(&[][..], Json::items);
    all.iter()
        .filter_map(|it| Some((it.text("url")?.strip_prefix(CORE)?, it)))
}

fn member(members: Members, name: &str) -> Option<&'static Json> {
    members.iter().find(|it| it.0 == name).map(|it| &it.1)
}

fn value(extension: &'static Json) -> Option<&'static Json> {
    let mut members = extension.members().iter();
    members.find(|it| it.0.starts_with("value")).map(|it| &it.1)
}

fn scalar(value: &'static Json) -> Option<&'static str> {
    match value {
        Json::String(text) | Json::Number(text) => Some(text),
        _ => None,
    }
}

fn unsupported(name: &str) -> Restriction {
    unchecked(format!("the rule in the extension {name} is not supported"))
}

fn unchecked(reason: String) -> Restriction {
    Restriction::Unchecked(reason.leak())
}
