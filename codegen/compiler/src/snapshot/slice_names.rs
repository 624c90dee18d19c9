//! Finds the slices that a differential's ids may name.
//!
//! A differential may be sparse, so `extension:a.extension:b.value[x]` can be all that it says of
//! the slice `b`. But an id can also be stale, so only the name of a slice that exists is believed.

use std::collections::HashSet;

use super::generator::Generator;
use super::tree::Node;
use crate::Warning;
use crate::load::ElementDefinition;

impl Generator<'_> {
    /// The names of the slices that the differential, its base, its choices and the profiles of its
    /// types define.
    pub fn known_slices(&self, base: &[ElementDefinition]) -> HashSet<String> {
        let differential = &self.definition.differential;
        let elements = || differential.iter().chain(base);
        let mut known: HashSet<String> =
            elements().filter_map(|it| it.slice_name.clone()).collect();
        let mut asked = HashSet::new();
        for element in differential {
            for (parent, name, label) in labels(&element.id) {
                if known.contains(label) || !asked.insert((parent, label)) {
                    continue;
                }
                let above = elements().filter(|it| is_within(parent, &it.id));
                if is_type_slice(name, label) || self.may_be_in_profiles(above, label) {
                    known.insert(label.to_owned());
                }
            }
        }
        known
    }

    /// Whether the profiles of these elements' types, or those that they use in turn, have the slice
    /// or are not at hand to tell.
    fn may_be_in_profiles<'e>(
        &self,
        elements: impl Iterator<Item = &'e ElementDefinition>,
        slice: &str,
    ) -> bool {
        let mut pending: Vec<String> = elements.flat_map(profiles).collect();
        let (mut seen, direct) = (HashSet::new(), pending.clone());
        while let Some(url) = pending.pop() {
            let lineage = self.lineage(self.named(&url));
            if lineage.is_empty() && direct.contains(&url) {
                return true;
            }
            for definition in lineage
                .iter()
                .filter(|it| it.is_constraint && seen.insert(it.url.clone()))
            {
                for element in definition.differential.iter().chain(&definition.snapshot) {
                    if element.slice_name.as_deref() == Some(slice) {
                        return true;
                    }
                    pending.extend(profiles(element));
                }
            }
        }
        false
    }

    /// A warning for each rule that lands on every item, though its id names a slice.
    pub fn stray_labels(&self, differential: &Node, warnings: &mut Vec<Warning>) {
        for node in differential.children.iter().chain(&differential.slices) {
            let stated = node.position.map(|it| &self.definition.differential[it].id);
            let is_lost = |(parent, name, _): &(&str, &str, &str)| {
                let depth = parent.split('.').count();
                node.element.id.split('.').nth(depth) == Some(name)
            };
            if let Some(id) = stated
                && let Some((_, name, label)) = labels(id).find(is_lost)
            {
                let cause = format!(
                    "its id names the slice `{label}`, which nothing defines, so it applies to every `{name}`"
                );
                warnings.push(
                    Warning::new(cause)
                        .in_file(&self.definition.origin.file)
                        .at(id),
                );
                return;
            }
            self.stray_labels(node, warnings);
        }
    }
}

/// The slices that an id passes through, each as its parent's id, its element's name and its own.
fn labels(id: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    id.match_indices('.').filter_map(|(end, _)| {
        let (parent, step) = id[..end].rsplit_once('.')?;
        let (name, label) = step.split_once(':')?;
        Some((parent, name, label))
    })
}

fn is_within(id: &str, ancestor: &str) -> bool {
    (id.strip_prefix(ancestor)).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', ':']))
}

/// `value[x]` has the slice `valueQuantity` without anyone saying so.
fn is_type_slice(name: &str, label: &str) -> bool {
    let code = name
        .strip_suffix("[x]")
        .and_then(|stem| label.strip_prefix(stem));
    code.is_some_and(|it| it.starts_with(|c: char| c.is_ascii_uppercase()))
}

fn profiles(element: &ElementDefinition) -> impl Iterator<Item = String> {
    let profiles = element.types.iter().flat_map(|it| &it.profiles);
    profiles.map(|it| it.url.clone())
}
