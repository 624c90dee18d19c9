//! Choices: slicing `value[x]` by type, and the short spelling `valueQuantity` for such a slice.

use std::borrow::Cow;

use super::generator::{Generator, refusal};
use super::slices::{find, require_sole_slice, slicing_by, with_common_rules};
use super::tree::Node;
use super::types::codes;
use crate::load::{DiscriminatorKind, SlicingRules, TypeRef, choice_key};
use crate::{Error, Release};

/// The differential's children, with each `valueQuantity` made a slice of its `value[x]`.
pub(super) fn group<'a>(base: &[Node], stated: &'a [Node]) -> Result<Vec<Cow<'a, Node>>, Error> {
    let mut grouped: Vec<Cow<Node>> = Vec::with_capacity(stated.len());
    let (plain, renamed): (Vec<_>, Vec<_>) = stated
        .iter()
        .map(|it| (it, choice_for(base, it.name())))
        .partition(|(_, choice)| choice.is_none());
    grouped.extend(plain.into_iter().map(|(it, _)| Cow::Borrowed(it)));
    for (child, choice) in renamed
        .into_iter()
        .filter_map(|(child, choice)| Some((child, choice?)))
    {
        let name = choice.name();
        let Some(type_ref) = type_called(choice, child.name()) else {
            let cause = format!(
                "it names a type that {name} does not have in the base: {}",
                codes(&choice.element.types)
            );
            return Err(refusal(child, cause));
        };
        let index = grouped
            .iter()
            .position(|it| it.name() == name)
            .unwrap_or_else(|| {
                let mut implied = Node::named(&choice.element.path);
                implied.element.id =
                    format!("{}{name}", child.element.id.trim_end_matches(child.name()));
                grouped.push(Cow::Owned(implied));
                grouped.len() - 1
            });
        let narrowed = &grouped[index].element;
        let is_only_type = matches!(&narrowed.types[..], [only] if only.code == type_ref.code);
        let is_sliced = narrowed.slicing.is_some() || choice.element.slicing.is_some();
        if is_only_type && !is_sliced && child.position.is_none() && child.slices.is_empty() {
            // `valueQuantity.unit` after a `value[x]` of that type alone needs no slice.
            grouped[index]
                .to_mut()
                .children
                .extend(child.children.iter().cloned());
            continue;
        }
        let whole = Node {
            slices: Vec::new(),
            ..child.clone()
        };
        let has_own_rules = child.position.is_some() && child.element.slicing.is_none()
            || !child.children.is_empty();
        for mut slice in has_own_rules
            .then_some(whole)
            .into_iter()
            .chain(child.slices.iter().cloned())
        {
            slice
                .element
                .slice_name
                .get_or_insert_with(|| child.name().into());
            slice.element.slicing = None;
            if slice.element.types.is_empty() {
                slice.element.types = vec![type_ref.clone()];
            } else if slice
                .element
                .types
                .iter()
                .any(|it| it.code != type_ref.code)
            {
                return Err(refusal(
                    &slice,
                    format!("its type must be {}, as its name says", type_ref.code),
                ));
            }
            grouped[index].to_mut().slices.push(slice);
        }
    }
    Ok(grouped)
}

/// The choice among `children` for which `name` is a short spelling.
fn choice_for<'a>(children: &'a [Node], name: &str) -> Option<&'a Node> {
    let is_spelled = |child: &&Node| {
        let rest = child
            .name()
            .strip_suffix("[x]")
            .and_then(|stem| name.strip_prefix(stem));
        rest.is_some_and(|it| it.starts_with(|c: char| c.is_ascii_uppercase()))
    };
    let is_plain = children.iter().any(|it| it.name() == name);
    children
        .iter()
        .filter(is_spelled)
        .max_by_key(|it| it.name().len())
        .filter(|_| !is_plain)
}

fn type_called<'a>(choice: &'a Node, key: &str) -> Option<&'a TypeRef> {
    choice
        .element
        .types
        .iter()
        .find(|it| choice_key(choice.name(), &it.code) == key)
}

/// A choice may also be sliced like any other element, by its values.
pub(super) fn is_sliced_by_type(node: &Node, differential: &Node) -> bool {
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

impl Generator<'_> {
    pub fn slice_by_type(
        &mut self,
        node: &mut Node,
        template: &Node,
        differential: &Node,
    ) -> Result<(), Error> {
        let was_sliced = node.element.slicing.is_some();
        self.constrain(node, differential)?;
        if differential
            .element
            .slicing
            .as_ref()
            .is_some_and(|it| it.is_ordered == Some(true))
        {
            self.lapse(differential, "slices by type cannot be ordered");
        }
        let mut handled = Vec::new();
        for stated in &differential.slices {
            let stated =
                self.as_type_slice(with_common_rules(stated, differential), node, template)?;
            let slice = match find(node, stated.slice_name()) {
                Some(existing) => &mut node.slices[existing],
                None => self.add_slice(node, template, &stated, None)?,
            };
            self.constrain(slice, &stated)?;
            handled.push(stated.slice_name().to_owned());
        }
        node.slices.sort_by_key(|slice| {
            handled
                .iter()
                .position(|it| it == slice.slice_name())
                .unwrap_or(usize::MAX)
        });
        self.narrow_to_slices(node, differential)?;
        let has_slice = |it: &TypeRef| node.slices.iter().any(|slice| allows(slice, it));
        let is_closed = node.element.types.iter().all(has_slice)
            || node.element.max == Some(0)
            || was_sliced && !handled.is_empty();
        let rules = if is_closed {
            SlicingRules::Closed
        } else {
            SlicingRules::Open
        };
        node.element.slicing = Some(slicing_by(DiscriminatorKind::Type, "$this", rules));
        if !was_sliced {
            require_sole_slice(node, template, differential);
            if let ([slice], [stated]) = (&node.slices[..], &differential.slices[..])
                && slice.element.min > Some(0)
                && !is_closed
                && differential.element.slicing.is_some()
            {
                self.warn(stated, "it is as required as its element, which rules out the other types; give it a `min` of 0 to allow them");
            }
        }
        Ok(())
    }

    /// Gives a slice the type that its name implies, or the name that its type implies.
    fn as_type_slice(
        &mut self,
        mut slice: Node,
        choice: &Node,
        template: &Node,
    ) -> Result<Node, Error> {
        if slice.element.types.is_empty() && find(choice, slice.slice_name()).is_none() {
            let implied =
                type_called(template, slice.slice_name()).or(match &choice.element.types[..] {
                    [only] => Some(only),
                    _ => None,
                });
            let unknown = || {
                refusal(
                    &slice,
                    format!(
                        "a slice of {} needs one of its types: {}",
                        choice.name(),
                        codes(&choice.element.types)
                    ),
                )
            };
            slice.element.types = vec![implied.ok_or_else(unknown)?.clone()];
        }
        if let [only] = &slice.element.types[..] {
            let name = choice_key(choice.name(), &only.code);
            if name != slice.slice_name()
                && find(choice, slice.slice_name()).is_none()
                && !slice.slice_name().contains('/')
            {
                self.lapse(
                    &slice,
                    format!("the slice for the type {} must be named {name}", only.code),
                );
            }
        }
        Ok(slice)
    }

    /// Drops the types that the slices rule out.
    fn narrow_to_slices(&mut self, node: &mut Node, differential: &Node) -> Result<(), Error> {
        let stated = &differential.slices;
        if let Some(index) = stated.iter().position(|it| it.element.min > Some(0))
            && let Some(other) = stated[index + 1..].first()
        {
            let cause = format!(
                "it is required, so the slice {} of the same choice can never be used",
                other.slice_name()
            );
            match other.element.min > Some(0) {
                true => return Err(refusal(&stated[index], cause)),
                false => self.lapse(&stated[index], cause),
            }
        }
        let Node {
            element, slices, ..
        } = node;
        if let Some(required) = slices.iter().find(|it| it.element.min > Some(0)) {
            element.min = Some(1);
            element.types.retain(|it| allows(required, it));
        }
        // In STU3 the short spelling rules out the other types, and so it does for any extension's value.
        let is_short = differential.position.is_none() && !stated.is_empty();
        let is_extension_value = element
            .base
            .as_ref()
            .is_some_and(|it| it.path == "Extension.value[x]");
        let is_exclusive =
            is_short && (self.definition.release == Release::Stu3 || is_extension_value);
        let is_kept = |it: &TypeRef| {
            slices
                .iter()
                .find(|slice| allows(slice, it))
                .map_or(!is_exclusive, |slice| slice.element.max != Some(0))
        };
        if element.types.iter().any(is_kept) {
            element.types.retain(is_kept);
        }
        Ok(())
    }
}

fn allows(slice: &Node, type_ref: &TypeRef) -> bool {
    slice
        .element
        .types
        .iter()
        .any(|it| it.code == type_ref.code)
}

/// Older snapshots rename a choice after the type that is left: `valueQuantity` for `value[x]`.
pub(super) fn restore_names(parent: &mut Node) {
    for mut child in std::mem::take(&mut parent.children) {
        restore_names(&mut child);
        child.slices.iter_mut().for_each(restore_names);
        let Some(name) = original_name(&child) else {
            parent.children.push(child);
            continue;
        };
        let short = child.name().to_owned();
        let mut slices = std::mem::take(&mut child.slices);
        slices
            .iter_mut()
            .chain([&mut child])
            .for_each(|it| it.element.path.clone_from(&name));
        match parent.children.last_mut().filter(|it| it.name() == name) {
            Some(choice) => {
                child.element.slice_name.get_or_insert(short);
                choice.slices.push(child);
                choice.slices.append(&mut slices);
            }
            None => {
                child.element.slice_name.take_if(|it| *it == short);
                parent.children.push(Node { slices, ..child });
            }
        }
    }
}

fn original_name(node: &Node) -> Option<String> {
    let name = node.element.base.as_ref()?.path.rsplit('.').next()?;
    (name.ends_with("[x]") && name != node.name()).then(|| name.into())
}
