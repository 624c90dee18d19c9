//! Turns an ElementDefinition back into JSON, in a release's own spelling and order.

use super::*;
use crate::Release;

/// The members of an element and of its parts, in the specification's order. A choice goes by its stem.
const ELEMENT: &str = "id extension modifierExtension path representation sliceName sliceIsConstraining \
    label code slicing short definition comment requirements alias min max base contentReference type \
    defaultValue meaningWhenMissing orderMeaning fixed pattern example minValue maxValue maxLength \
    condition constraint mustHaveValue valueAlternatives mustSupport isModifier isModifierReason \
    isSummary binding mapping";
const SLICING: &str = "id extension discriminator description ordered rules";
const TYPE: &str = "id extension code profile targetProfile aggregation versioning";
const CONSTRAINT: &str =
    "id extension key requirements severity suppress human expression xpath source";
const BINDING: &str = "id extension strength description valueSet additional";

impl ElementDefinition {
    pub(crate) fn to_json(&self, release: Release) -> Json {
        let types = self.types.iter().flat_map(|it| type_refs(it, release));
        let mut object = Object(self.other.clone());
        object.text("id", Some(&self.id));
        object.text("path", Some(&self.path));
        object.texts("representation", &self.representation);
        object.text("sliceName", self.slice_name.as_deref());
        object.set("slicing", self.slicing.as_ref().map(slicing));
        object.text("short", self.short.as_deref());
        object.text("definition", self.definition.as_deref());
        object.set("min", self.min.map(number));
        object.text("max", self.max.map(max_text).as_deref());
        object.set("base", self.base.as_ref().map(base));
        object.text("contentReference", self.content_reference.as_deref());
        object.list("type", types);
        object.choice("fixed", &self.fixed);
        object.choice("pattern", &self.pattern);
        object.choice("minValue", &self.min_value);
        object.choice("maxValue", &self.max_value);
        object.set("maxLength", self.max_length.map(number));
        object.texts("condition", &self.conditions);
        object.list("constraint", self.constraints.iter().map(constraint));
        // Before R5 these are extensions, which `other` holds.
        if release >= Release::R5 {
            object.set("mustHaveValue", self.must_have_value.map(Json::Bool));
            object.texts("valueAlternatives", &self.value_alternatives);
        }
        object.set("mustSupport", self.must_support.map(Json::Bool));
        object.set("isModifier", self.is_modifier.map(Json::Bool));
        object.set("binding", self.binding.as_ref().map(binding));
        object.in_order(ELEMENT)
    }
}

fn number(value: u32) -> Json {
    Json::Number(value.to_string())
}

fn base(base: &Base) -> Json {
    let mut object = Object::default();
    object.text("path", Some(&base.path));
    object.set("min", Some(number(base.min)));
    object.text("max", Some(&max_text(base.max)));
    Json::Object(object.0)
}

fn slicing(slicing: &Slicing) -> Json {
    let discriminators = slicing.discriminators.iter().map(|discriminator| {
        let mut object = Object::default();
        object.text(
            "type",
            Some(code_of(discriminator.kind, DiscriminatorKind::CODES)),
        );
        object.text("path", Some(&discriminator.path));
        Json::Object(object.0)
    });
    let mut object = Object(slicing.other.clone());
    object.list("discriminator", discriminators);
    object.set("ordered", slicing.is_ordered.map(Json::Bool));
    object.text(
        "rules",
        slicing.rules.map(|rules| code_of(rules, Slicing::RULES)),
    );
    object.in_order(SLICING)
}

/// One object, or in STU3 one for each pair of a profile and a target.
fn type_refs(type_ref: &TypeRef, release: Release) -> Vec<Json> {
    let spell = |profile: Option<Json>, target: Option<Json>| {
        let mut object = Object(type_ref.other.clone());
        object.text("code", Some(&type_ref.code));
        object.set("profile", profile);
        object.set("targetProfile", target);
        object.texts("aggregation", &type_ref.aggregation);
        object.in_order(TYPE)
    };
    let values = |urls: Vec<Json>| match release {
        _ if urls.is_empty() => vec![None],
        Release::Stu3 => urls.into_iter().map(Some).collect(),
        _ => vec![Some(Json::Array(urls))],
    };
    let profiles = values(
        type_ref
            .profiles
            .iter()
            .map(|it| it.url.as_str().into())
            .collect(),
    );
    let targets = values(
        type_ref
            .target_profiles
            .iter()
            .map(|it| it.as_str().into())
            .collect(),
    );
    let pairs = profiles
        .iter()
        .flat_map(|profile| targets.iter().map(move |target| (profile, target)));
    pairs
        .map(|(profile, target)| spell(profile.clone(), target.clone()))
        .collect()
}

fn constraint(constraint: &Constraint) -> Json {
    let mut object = Object(constraint.other.clone());
    object.text("key", Some(&constraint.key));
    object.text(
        "severity",
        Some(if constraint.is_warning {
            "warning"
        } else {
            "error"
        }),
    );
    object.text("human", Some(&constraint.human));
    object.text("expression", constraint.expression.as_deref());
    object.text("source", constraint.source.as_deref());
    object.in_order(CONSTRAINT)
}

fn binding(binding: &Binding) -> Json {
    let mut object = Object(binding.other.clone());
    object.text(
        "strength",
        binding.strength.map(|it| code_of(it, Strength::CODES)),
    );
    object.in_order(BINDING)
}

/// An object that leaves out what is empty, as FHIR asks.
#[derive(Default)]
struct Object(Members);

impl Object {
    fn set(&mut self, key: &str, value: Option<Json>) {
        self.0.extend(value.map(|value| (key.into(), value)));
    }

    fn text(&mut self, key: &str, text: Option<&str>) {
        self.set(key, text.filter(|text| !text.is_empty()).map(Json::from));
    }

    fn list(&mut self, key: &str, items: impl Iterator<Item = Json>) {
        let items: Vec<Json> = items.collect();
        self.set(key, (!items.is_empty()).then_some(Json::Array(items)));
    }

    fn texts(&mut self, key: &str, texts: &[String]) {
        self.list(key, texts.iter().map(|text| text.as_str().into()));
    }

    fn choice(&mut self, name: &str, value: &Option<TypedValue>) {
        self.0
            .extend(value.iter().map(|it| (it.key(name), it.value.clone())));
    }

    fn in_order(mut self, order: &str) -> Json {
        self.0.sort_by_cached_key(|(key, _)| {
            let name = key.trim_start_matches('_');
            let stems = order
                .split(' ')
                .enumerate()
                .filter(|(_, stem)| name.starts_with(stem));
            let longest = stems.max_by_key(|(_, stem)| stem.len());
            (
                longest.map_or(usize::MAX, |(rank, _)| rank),
                key.starts_with('_'),
            )
        });
        Json::Object(self.0)
    }
}
