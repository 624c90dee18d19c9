//! Slicing a choice by type.

use super::choice::{codes, type_called};
use super::generator::Generator;
use super::slices::{find, require_sole_slice, slicing_by, with_common_rules};
use super::tree::{Node, refusal};
use crate::load::{DiscriminatorKind, SlicingRules, TypeRef, choice_key};
use crate::{Error, Release};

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
        let is_passed_through = |it: &Node| it.position.is_none();
        let keeps_slicing = was_sliced
            && is_passed_through(differential)
            && differential.slices.iter().all(is_passed_through);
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
        if keeps_slicing {
            return Ok(());
        }
        node.slices.sort_by_key(|slice| {
            handled
                .iter()
                .position(|it| it == slice.slice_name())
                .unwrap_or(usize::MAX)
        });
        // The conditions for closing a type slicing follow the reference implementation.
        let is_lone = matches!(&differential.slices[..], [only] if only.name() == node.name());
        let is_unannounced = is_lone && !was_sliced && differential.position.is_none();
        if !is_unannounced {
            self.narrow_to_slices(node, differential, was_sliced)?;
        }
        let has_slice = |it: &TypeRef| node.slices.iter().any(|slice| allows(slice, it));
        let is_closed = node.element.types.iter().all(has_slice)
            || node.element.max == Some(0)
            || was_sliced
            || is_unannounced;
        let rules = if is_closed {
            SlicingRules::Closed
        } else {
            SlicingRules::Open
        };
        node.element.slicing = Some(slicing_by(DiscriminatorKind::Type, "$this", rules));
        if !was_sliced && !is_unannounced {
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
    fn narrow_to_slices(
        &mut self,
        node: &mut Node,
        differential: &Node,
        was_sliced: bool,
    ) -> Result<(), Error> {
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
            element.min = element.min.max(Some(u32::from(!was_sliced)));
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
