//! What a table holds and what it links to.

use fhir_profilegen_runtime::tables::{Element, Link, Structure, Test};

/// `root` and every element and slice below it, in the order of a snapshot. No link is followed.
pub fn elements(root: &'static Element) -> Vec<&'static Element> {
    let mut elements = Vec::new();
    let mut pending = vec![root];
    while let Some(element) = pending.pop() {
        elements.push(element);
        let slices = element.slicing.iter().flat_map(|slicing| slicing.slices);
        pending.extend(slices.rev().map(|slice| slice.element));
        pending.extend(element.children.iter().rev());
    }
    elements
}

/// The profiles that the engine needs to check an element: those of its types, and those that tell
/// its slices apart.
pub fn profile_links(element: &Element) -> impl Iterator<Item = &'static Link<Structure>> + use<> {
    let slices = element
        .slicing
        .into_iter()
        .flat_map(|slicing| slicing.slices);
    let tested = slices
        .flat_map(|slice| slice.discriminators)
        .flat_map(|it| match it.test {
            Test::Profile(profiles) => profiles,
            _ => &[],
        });
    element
        .types
        .iter()
        .flat_map(|it| it.profiles)
        .chain(tested)
}
