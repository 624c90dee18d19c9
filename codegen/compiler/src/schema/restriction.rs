//! Gathers the rules that few elements have, and those that cannot be checked.

use fhir_profilegen_runtime::tables::Restriction;

use super::element::{Lowering, why_unchecked};
use super::leak_all;
use super::literal::typed_literal;
use super::rule_extensions;
use super::tree::Node;
use crate::load::{TypeRef, TypedValue};

impl Lowering {
    pub fn restrictions(self, node: &'static Node) -> &'static [Restriction] {
        let definition = &node.definition;
        let mut all = Vec::new();
        let mut add = |restriction| {
            if !all.contains(&restriction) {
                all.push(restriction);
            }
        };
        let bound = |bound: &'static Option<TypedValue>| bound.as_ref().map(typed_literal);
        let alternatives = leak_all(definition.value_alternatives.iter().map(String::as_str));
        let of_type = node.sole_type().and_then(|it| it.regex.as_deref());
        let stated = [
            definition.min_length.map(Restriction::MinLength),
            definition.max_length.map(Restriction::MaxLength),
            bound(&definition.min_value).map(Restriction::MinValue),
            bound(&definition.max_value).map(Restriction::MaxValue),
            (definition.regex.as_deref().or(of_type)).map(Restriction::Regex),
            (definition.must_have_value == Some(true)).then_some(Restriction::MustHaveValue),
            (!alternatives.is_empty()).then_some(Restriction::ValueAlternatives(alternatives)),
        ];
        stated.into_iter().flatten().for_each(&mut add);

        let members = [&definition.other].into_iter().chain(&node.adopted);
        let of_element = members.flat_map(|it| rule_extensions::of_element(self, it));
        let of_types = definition.types.iter().flat_map(rule_extensions::of_type);
        of_element.chain(of_types).for_each(&mut add);

        let additional = definition.binding.iter().flat_map(|it| &it.additional);
        let unchecked = (additional.filter_map(|it| Some(&*why_unchecked(it, node)?.leak())))
            .chain(definition.types.iter().find_map(unchecked_versioning))
            .chain(node.unchecked.iter().map(String::as_str));
        unchecked.map(Restriction::Unchecked).for_each(add);
        leak_all(all)
    }
}

fn unchecked_versioning(allowed: &TypeRef) -> Option<&'static str> {
    let (_, rule) = allowed.other.iter().find(|(key, _)| key == "versioning")?;
    matches!(rule.as_str()?, "specific" | "independent")
        .then_some("a rule on whether a reference names a version is not supported")
}
