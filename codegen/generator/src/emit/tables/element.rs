//! Spells elements, with their types, values and invariants.

use fhir_profilegen_runtime::tables::{
    Binding, Element, Invariant, Restriction, Target, Type, TypedLiteral,
};

use super::Writer;
use super::expression::{expression, literal};
use super::text::{Form, count, flag, group, list, option, value, word, words};
use crate::schema::{CORE, address};

impl Writer {
    /// Adds it to the text unless it is there, and gives its label.
    pub(super) fn element(&mut self, element: &'static Element) -> Form {
        if let Some(label) = self.written.get(&address(element)) {
            return label.clone();
        }
        let rules = self.rules(element);
        let label = match self.referenced.get(&address(element)) {
            Some(label) => {
                self.text
                    .add(list("element", [label.clone()].into_iter().chain(rules)));
                label.clone()
            }
            None => self.text.share("element", element.name, rules),
        };
        self.written.insert(address(element), label.clone());
        label
    }

    fn rules(&mut self, element: &'static Element) -> Vec<Form> {
        let like = element.content_reference.map(|link| {
            let target = link.get().and_then(|it| self.referenced.get(&address(it)));
            list("like", [word(link.url)].into_iter().chain(target.cloned()))
        });
        vec![
            count(element.min),
            count(element.max),
            word(element.base_path),
            flag("array", element.is_array),
            flag("choice", element.is_choice),
            flag("attribute", element.is_attribute),
            flag("modifier", element.is_modifier),
            flag("must-support", element.must_support),
            option("types", self.types(element.types)),
            option(
                "children",
                element.children.iter().map(|it| self.element(it)),
            ),
            like.unwrap_or_default(),
            element
                .slicing
                .map(|it| self.slicing(it))
                .unwrap_or_default(),
            option("fixed", element.fixed.into_iter().flat_map(typed_literal)),
            option(
                "pattern",
                element.pattern.into_iter().flat_map(typed_literal),
            ),
            option(
                "bindings",
                element.bindings.iter().map(|it| self.binding(it)),
            ),
            option(
                "invariants",
                element.invariants.iter().map(|it| self.invariant(it)),
            ),
            option(
                "restrictions",
                element.restrictions.iter().map(|it| self.restriction(it)),
            ),
        ]
    }

    fn types(&mut self, types: &[Type]) -> Option<Form> {
        let name = match types {
            [] => return None,
            [sole] => format!("of-{}", sole.code),
            _ => "choice".to_owned(),
        };
        let types = types.iter().map(|it| self.allowed_type(it)).collect();
        Some(self.text.share("types", &name, types))
    }

    fn allowed_type(&self, allowed: &Type) -> Form {
        let is_core = |url: &str, name| url.strip_prefix(CORE) == Some(name);
        let target = |&Target { url, type_name, .. }: &Target| match is_core(url, type_name) {
            true => word(type_name),
            false => list(url, [word(type_name)]),
        };
        let link = self.structure_link(&allowed.structure);
        let is_implied = link == word(&[CORE, allowed.code].concat());
        let options = [
            option("structure", (!is_implied).then_some(link)),
            option(
                "profiles",
                allowed.profiles.iter().map(|it| self.structure_link(it)),
            ),
            option("targets", allowed.targets.iter().map(target)),
            option("aggregation", words(allowed.aggregation)),
        ];
        list(allowed.code, options)
    }

    fn binding(&mut self, binding: &Binding) -> Form {
        group([
            value(binding.strength),
            self.value_set_link(&binding.value_set),
            flag("or-none", binding.allows_no_code),
        ])
    }

    fn invariant(&mut self, invariant: &Invariant) -> Form {
        let forms = vec![
            word(invariant.human),
            expression(invariant.expression),
            flag("warning", invariant.is_warning),
            option("uncorrected", invariant.uncorrected.map(expression)),
        ];
        self.text.share("invariant", invariant.key, forms)
    }

    fn restriction(&mut self, restriction: &Restriction) -> Form {
        use Restriction::*;
        match *restriction {
            MinLength(length) => list("MinLength", [count(length)]),
            MaxLength(length) => list("MaxLength", [count(length)]),
            MinValue(bound) => list("MinValue", typed_literal(&bound)),
            MaxValue(bound) => list("MaxValue", typed_literal(&bound)),
            Regex(regex) => list("Regex", [word(regex)]),
            MustHaveValue => word("MustHaveValue"),
            ValueAlternatives(urls) => list("ValueAlternatives", words(urls)),
            PreferredValueAlternatives(urls) => list("PreferredValueAlternatives", words(urls)),
            ComputedMinValue(bound) => list("ComputedMinValue", [expression(bound)]),
            ComputedMaxValue(bound) => list("ComputedMaxValue", [expression(bound)]),
            MaxDecimalPlaces(places) => list("MaxDecimalPlaces", [count(places)]),
            MaxSize(bytes) => list("MaxSize", [value(bytes)]),
            MediaTypes(types) => list("MediaTypes", words(types)),
            Units(units) => list("Units", units.iter().map(|it| list(it.0, [word(it.1)]))),
            UnitsIn(value_set) => list("UnitsIn", [self.value_set_link(&value_set)]),
            NarrativeLanguage(code) => list("NarrativeLanguage", [word(code)]),
            NarrativeSource { is_warning } => {
                list("NarrativeSource", [flag("warning", is_warning)])
            }
            Hierarchy => word("Hierarchy"),
            Unchecked(reason) => list("Unchecked", [word(reason)]),
        }
    }
}

fn typed_literal(typed: &TypedLiteral) -> [Form; 2] {
    [word(typed.code), literal(&typed.value)]
}
