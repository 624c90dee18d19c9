//! Slicing an element, and constraining the slices and reslices that it has.

use super::generator::Generator;
use super::merge::{add_new, merge_other, replace};
use super::tree::{Node, refusal};
use crate::Error;
use crate::load::{
    Discriminator, DiscriminatorKind, ElementDefinition, MANY, Slicing, SlicingRules,
};

impl Generator<'_> {
    /// Applies what `differential` says of one element, its children and its slices.
    pub fn constrain_with_slices(
        &mut self,
        node: &mut Node,
        differential: &Node,
    ) -> Result<(), Error> {
        let is_choice = node.name().ends_with("[x]");
        let restates_type_slicing =
            is_choice && node.element.slicing.is_some() && differential.position.is_some();
        if differential.slices.is_empty()
            && differential.element.slicing.is_none()
            && !restates_type_slicing
        {
            return self.constrain(node, differential);
        }
        // A new slice starts from the element as the base has it.
        let mut template = Node {
            element: node.element.clone(),
            children: node.children.clone(),
            ..Node::default()
        };
        let base_rules = template.element.slicing.take().map(|it| it.rules);
        template.element.slice_name = None;
        if is_choice && is_sliced_by_type(node, differential) {
            return self.slice_by_type(node, &template, differential);
        }
        self.constrain(node, differential)?;
        self.merge_slicing(&mut node.element, differential)?;
        if node.element.slicing.is_none() && !self.imply_slicing(node, differential)? {
            return Ok(());
        }
        if base_rules.is_none() && !differential.slices.is_empty() && node.children.is_empty() {
            self.list_referenced_children(node, differential)?;
        }
        let existing: Vec<Option<&str>> = differential
            .slices
            .iter()
            .map(|it| find(node, it.slice_name()).map(|_| it.slice_name()))
            .collect();
        for (index, stated) in differential.slices.iter().enumerate() {
            let stated = with_common_rules(stated, differential);
            self.count(&stated, &stated)?;
            let name = stated.slice_name();
            let slice = match find(node, name) {
                Some(found) => &mut node.slices[found],
                None if node.slice_name() == name => &mut *node,
                None if base_rules == Some(Some(SlicingRules::Closed)) && !name.contains('/') => {
                    return Err(refusal(
                        &stated,
                        "the base's slicing is closed, so no slice can be added",
                    ));
                }
                None => self.add_slice(
                    node,
                    &template,
                    &stated,
                    existing[index..].iter().find_map(|it| *it),
                )?,
            };
            if base_rules.is_some() && !stated.children.is_empty() && slice.children.is_empty() {
                self.list_referenced_children(slice, &stated)?;
            }
            let is_in_slice = base_rules.is_none() || existing[index].is_some();
            let outer = std::mem::replace(&mut self.is_in_slice, is_in_slice);
            self.constrain(slice, &stated)?;
            self.is_in_slice = outer;
            if !is_in_slice && stated.element.min.is_none() {
                self.require_as_profile_does(&mut slice.element);
            }
            self.merge_slicing(&mut slice.element, &stated)?;
        }
        if base_rules.is_none() && is_closed(&node.element) {
            require_sole_slice(node, &template, differential);
        }
        reconcile_cardinalities(node);
        Ok(())
    }

    /// Around a slicing, the reference implementation lists what a contentReference names and keeps it too.
    fn list_referenced_children(&mut self, node: &mut Node, at: &Node) -> Result<(), Error> {
        if node.element.content_reference.is_some() {
            let element = node.element.clone();
            self.walk_into(node, at)?;
            node.element = element;
        }
        Ok(())
    }

    /// Deals with slices of an element that nothing slices, and says whether they are still to be applied.
    fn imply_slicing(&mut self, node: &mut Node, differential: &Node) -> Result<bool, Error> {
        let Some(first) = differential.slices.first() else {
            return Ok(false);
        };
        if matches!(node.name(), "extension" | "modifierExtension") {
            node.element.slicing = Some(slicing_by(
                DiscriminatorKind::Value,
                "url",
                SlicingRules::Open,
            ));
        } else if first.element.slicing.is_some() {
            node.element.slicing = first.element.slicing.clone();
        } else if self.is_in_missing_profile {
            self.warn(first, "its slicing must be in a type profile that is not at hand, so its slices are not checked");
            return Ok(false);
        } else if differential.slices.len() == 1 && differential.position.is_none() {
            // A single slice of an element that has no slicing only gives that element a name.
            node.element.slice_name = first.element.slice_name.clone();
            self.constrain(node, first)?;
            return Ok(false);
        } else {
            let cause = format!(
                "it is a slice, but neither the base nor {} has a `slicing`",
                differential.element.id
            );
            return Err(refusal(first, cause));
        }
        Ok(true)
    }

    /// `pending` is the next slice of the base that the differential comes to.
    pub fn add_slice<'n>(
        &mut self,
        node: &'n mut Node,
        template: &Node,
        stated: &Node,
        pending: Option<&str>,
    ) -> Result<&'n mut Node, Error> {
        let name = stated.slice_name();
        let mut place = node.slices.len();
        let mut slice = match name
            .rsplit_once('/')
            .and_then(|(parent, _)| find(node, parent))
        {
            None => template.clone(),
            Some(parent) => {
                // It goes last, unless the differential has yet to come to slices of the base.
                let pending = pending.and_then(|it| find(node, it));
                place = pending.filter(|it| *it > parent).unwrap_or(place);
                node.slices[parent].clone()
            }
        };
        self.count(&slice, stated)?;
        slice.visit(&mut |it| it.position = None);
        slice.element.slicing = None;
        slice.element.slice_name = Some(name.into());
        slice.element.min = Some(0);
        node.slices.insert(place, slice);
        Ok(&mut node.slices[place])
    }

    pub fn merge_slicing(
        &mut self,
        element: &mut ElementDefinition,
        at: &Node,
    ) -> Result<(), Error> {
        let Some(stated) = &at.element.slicing else {
            return Ok(());
        };
        let Some(slicing) = &mut element.slicing else {
            let repeats = element.base.as_ref().map_or(MANY, |it| it.max) > 1;
            if !repeats && at.element.max != Some(1) && !element.path.ends_with("[x]") {
                self.lapse(
                    at,
                    "it is sliced, but does not repeat; give it a `max` of 1 if that is meant",
                );
            }
            let rules = stated.rules.or(Some(SlicingRules::Open));
            element.slicing = Some(Slicing {
                rules,
                ..stated.clone()
            });
            return Ok(());
        };
        if slicing.rules == Some(SlicingRules::Closed)
            && stated.rules.is_some_and(|it| it != SlicingRules::Closed)
        {
            return Err(refusal(
                at,
                "the base's slicing is closed, and cannot be opened",
            ));
        }
        if (slicing.is_ordered, stated.is_ordered) == (Some(true), Some(false)) {
            return Err(refusal(
                at,
                "the base's slicing is ordered, and cannot become unordered",
            ));
        }
        if !stated.discriminators.is_empty()
            && !slicing
                .discriminators
                .iter()
                .all(|it| stated.discriminators.contains(it))
        {
            self.lapse(at, "its discriminators must include all of the base's");
        }
        // `value` and `pattern` compare the same thing, so a path is not discriminated by both.
        let is_new = |new: &&Discriminator| {
            !slicing
                .discriminators
                .iter()
                .any(|it| it.path == new.path && is_by_value(it) && is_by_value(new))
        };
        let new: Vec<_> = stated
            .discriminators
            .iter()
            .filter(is_new)
            .cloned()
            .collect();
        add_new(&mut slicing.discriminators, &new);
        replace(&mut slicing.is_ordered, &stated.is_ordered);
        replace(&mut slicing.rules, &stated.rules);
        merge_other(&mut slicing.other, &stated.other);
        Ok(())
    }
}

/// As in the reference implementation, a sole slice that states no `min` keeps its element's.
pub(super) fn require_sole_slice(node: &mut Node, template: &Node, differential: &Node) {
    if let ([slice], [stated]) = (&mut node.slices[..], &differential.slices[..])
        && stated.element.min.is_none()
    {
        slice.element.min = template.element.min.min(slice.element.max);
    }
}

/// An element that the differential only implies needs as many items as its slices do, and no
/// slice has room for more than its element.
fn reconcile_cardinalities(node: &mut Node) {
    let slices = node
        .slices
        .iter()
        .filter(|it| !it.slice_name().contains('/'));
    let needed = slices.fold(0u32, |sum, it| {
        sum.saturating_add(it.element.min.unwrap_or(0))
    });
    let max = node.element.max;
    if node.position.is_none() && Some(needed) <= max {
        node.element.min = node.element.min.max(Some(needed));
    }
    for slice in node
        .slices
        .iter_mut()
        .filter(|it| it.position.is_some() && it.element.min <= max)
    {
        slice.element.max = slice.element.max.min(max);
    }
}

pub(super) fn slicing_by(kind: DiscriminatorKind, path: &str, rules: SlicingRules) -> Slicing {
    Slicing {
        discriminators: vec![Discriminator {
            kind,
            path: path.into(),
        }],
        is_ordered: Some(false),
        rules: Some(rules),
        other: Vec::new(),
    }
}

pub(super) fn find(node: &Node, slice_name: &str) -> Option<usize> {
    node.slices
        .iter()
        .position(|it| it.slice_name() == slice_name)
}

fn is_closed(element: &ElementDefinition) -> bool {
    element
        .slicing
        .as_ref()
        .is_some_and(|it| it.rules == Some(SlicingRules::Closed))
}

fn is_by_value(discriminator: &Discriminator) -> bool {
    matches!(
        discriminator.kind,
        DiscriminatorKind::Value | DiscriminatorKind::Pattern
    )
}

/// What a differential says below the element that it slices holds in each of the slices too.
pub(super) fn with_common_rules(slice: &Node, sliced: &Node) -> Node {
    let mut slice = slice.clone();
    if sliced.element.slicing.is_some() {
        inherit(&mut slice.children, &sliced.children, Node::name);
    }
    slice
}

fn inherit(own: &mut Vec<Node>, common: &[Node], key: fn(&Node) -> &str) {
    let mut place = 0;
    for common in common {
        match own.iter().position(|it| key(it) == key(common)) {
            Some(index) => {
                fill(&mut own[index].element, &common.element);
                inherit(&mut own[index].children, &common.children, Node::name);
                inherit(&mut own[index].slices, &common.slices, Node::slice_name);
                place = index + 1;
            }
            None => {
                own.insert(place, common.clone());
                own[place].visit(&mut |it| it.position = None);
                place += 1;
            }
        }
    }
}

/// Takes from `common` what `own` does not say.
fn fill(own: &mut ElementDefinition, common: &ElementDefinition) {
    macro_rules! fill {
        ($($field:ident)*) => { $(own.$field = own.$field.take().or_else(|| common.$field.clone());)* };
    }
    fill!(slicing short definition min max fixed pattern min_value max_value min_length max_length regex);
    fill!(must_have_value must_support is_modifier binding);
    if own.types.is_empty() {
        own.types = common.types.clone();
    }
    add_new(&mut own.constraints, &common.constraints);
    add_new(&mut own.value_alternatives, &common.value_alternatives);
}

/// A choice may also be sliced like any other element, by its values.
fn is_sliced_by_type(node: &Node, differential: &Node) -> bool {
    let slicing = differential
        .element
        .slicing
        .as_ref()
        .or(node.element.slicing.as_ref());
    slicing
        .into_iter()
        .flat_map(|it| &it.discriminators)
        .all(|it| it.kind == DiscriminatorKind::Type && it.path == "$this")
}
