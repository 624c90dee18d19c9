//! Follows a discriminator's path into a fixed value or a pattern.

use fhir_profilegen_runtime::tables::{Discriminator, Step, Test};

use crate::load::Json;
use crate::schema::leak;
use crate::schema::literal::literal;
use crate::schema::tree::Node;

/// A test for each value that the node's fixed value or pattern has at `steps`.
pub(super) fn tests_from_fixed_or_pattern(
    node: &'static Node,
    steps: &[Step],
) -> Vec<Discriminator> {
    let (whole, test): (_, fn(_) -> _) = match (&node.definition.fixed, &node.definition.pattern) {
        (Some(fixed), _) => (fixed, Test::Fixed),
        (_, Some(pattern)) => (pattern, Test::Pattern),
        _ => return Vec::new(),
    };
    let mut values = vec![&whole.value];
    for step in steps {
        values = values
            .into_iter()
            .flat_map(|it| select(it, *step))
            .collect();
    }
    let test = |value| Discriminator::new(steps.to_vec().leak(), test(leak(literal(value))));
    values.into_iter().map(test).collect()
}

fn select(value: &'static Json, step: Step) -> Vec<&'static Json> {
    let members = |name: &'static str| {
        // `value` also selects `valueString` and the like, since a pattern may hold an extension.
        let is_named = move |key: &str| key == name || (name == "value" && key.starts_with(name));
        let members = value.members().iter().filter(move |(key, _)| is_named(key));
        members.flat_map(|(_, member)| match member {
            Json::Array(items) => items.as_slice(),
            single => std::slice::from_ref(single),
        })
    };
    match step {
        Step::Child(name) => members(name).collect(),
        Step::Extension(url) => members("extension")
            .filter(|it| it.text("url") == Some(url))
            .collect(),
        Step::OfType(_) => vec![value],
        Step::Resolve => Vec::new(),
    }
}
