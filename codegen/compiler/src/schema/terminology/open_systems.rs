//! Finds the systems with a grammar of which a value set has every code, such as all of UCUM.
//!
//! It errs on the side of finding none, which leaves a well-formed code not checked.

use std::sync::Arc;

use fhir_profilegen_runtime::engine::has_grammar;
use fhir_profilegen_runtime::tables::{Include, OpenSystem};

use crate::load::{ConceptSet, ValueSet};
use crate::schema::{Schema, leak};

/// How many included value sets are looked into, which also ends a cycle.
const MOST_NESTED: usize = 32;

pub(super) fn find(
    schema: &Schema,
    value_set: &'static ValueSet,
    includes: &[Include],
) -> Vec<OpenSystem> {
    let open = includes.iter().filter_map(|include| match *include {
        Include::Unknown {
            system,
            among: None,
            ..
        } if has_grammar(system) => {
            let filters = unit_filters(schema, value_set, system, &mut { MOST_NESTED })?;
            Some(OpenSystem::new(system).converts_to(filters.first()?))
        }
        _ => None,
    });
    open.collect()
}

/// For each open-ended part in `system`, the unit that its codes must convert to, or `""` for all
/// codes. `None` when a part is selected in some other way.
fn unit_filters(
    schema: &Schema,
    value_set: &'static ValueSet,
    system: &str,
    budget: &mut usize,
) -> Option<Vec<&'static str>> {
    // Listed codes need no grammar: the table has them as members or as exceptions.
    let is_open = |set: &&ConceptSet| {
        set.system.as_deref().is_none_or(|it| it == system)
            && (set.concepts.is_empty() || !set.value_sets.is_empty())
    };
    if value_set.includes.is_empty() || value_set.excludes.iter().any(|it| is_open(&it)) {
        return None;
    }
    let mut filters = Vec::new();
    for set in value_set.includes.iter().filter(is_open) {
        match (&set.concepts[..], &set.filters[..], &set.value_sets[..]) {
            ([], [], []) if set.system.is_some() => filters.push(""),
            ([], [filter], []) if filter.property == "canonical" && filter.op == "=" => {
                filters.push(&filter.value)
            }
            ([], [], [nested]) => {
                *budget = budget.checked_sub(1)?;
                let nested = leak::<Arc<_>>(schema.find_value_set(nested).ok()??);
                filters.extend(unit_filters(schema, nested, system, budget)?);
            }
            _ => return None,
        }
    }
    // The table's exceptions are those of the parts together, so they fit only parts that are alike.
    filters.dedup();
    (filters.len() <= 1).then_some(filters)
}
