//! A sliced element as an enum, with a member for each slice and reslice.

use fhir_profilegen_runtime::tables::{
    Discriminator, Element, Slice, Slicing, SlicingRules, Step, Test,
};

use super::demands::Demands;
use super::ident::Namespace;
use super::item::Item;
use super::position::Position;
use super::*;
use crate::Error;

/// An element or a slice, either of which may have slices.
struct Sliced<'a> {
    element: &'static Element,
    /// What Rust calls the slice that it is.
    slice: Option<&'a str>,
    at: &'a Position,
    /// The position of the element that all these slices are of.
    element_at: &'a Position,
    depth: usize,
    /// Whether the engine can tell what is in it.
    is_decidable: bool,
}

impl Modeler<'_> {
    /// The members of an element that is no choice: its own, then those of any slices.
    pub(super) fn sliced(
        &mut self,
        element: &'static Element,
        at: &Position,
        bases: &[Ty],
        demands: &Demands,
    ) -> Result<Vec<Member>, Error> {
        let sliced = Sliced {
            element,
            slice: None,
            at,
            element_at: at,
            depth: 0,
            is_decidable: true,
        };
        self.members(&sliced, bases, demands)
    }

    fn members(
        &mut self,
        sliced: &Sliced,
        bases: &[Ty],
        demands: &Demands,
    ) -> Result<Vec<Member>, Error> {
        let &Sliced {
            element, slice, at, ..
        } = sliced;
        let of_type = element.types.first();
        let of_type = of_type.ok_or_else(|| Error::new("the element has no type").at(&at.id))?;
        let item = Item {
            element,
            of_type,
            slice,
        };
        let slices = element.slicing.map_or(&[][..], |slicing| slicing.slices);
        let unsliced_bases = self.variants_of(bases, None);
        if slices.iter().all(|slice| slice.element.max == 0) {
            let mut member = self.member(item, at, &unsliced_bases, demands)?;
            member.rules.is_guaranteed &= sliced.is_decidable;
            return Ok(vec![member]);
        }

        let mut own = self.member(item, &at.other(), &unsliced_bases, demands)?;
        let is_decidable = sliced.is_decidable && self.can_decide(slices);
        let mut names = Namespace::reserving(["Other", "Self"]);
        let (mut variants, mut members) = (Vec::new(), Vec::new());
        for slice in slices.iter().filter(|slice| slice.element.max > 0) {
            let name = self.slice_name(sliced.element_at, slice);
            let mut slice_bases = self.variants_of(bases, Some(slice.name));
            slice_bases.extend([own.rules.ty].iter().chain(&unsliced_bases));
            let mut paths = demands.paths.clone();
            paths.extend(slice.discriminators.iter().filter_map(needed_path));
            paths.retain(|_| is_decidable);
            let inner = Sliced {
                element: slice.element,
                slice: Some(&name),
                at: &sliced.element_at.slice(slice.name, &name),
                depth: sliced.depth + 1,
                is_decidable,
                ..*sliced
            };
            let demands = Demands {
                paths,
                ..Demands::default()
            };
            let of_slice = self.members(&inner, &slice_bases, &demands)?;
            let variant = ident::pascal(&name);
            variants.push(Variant {
                name: names.take(&[variant.clone(), format!("{variant}Slice")]),
                tag: Some(slice.name.into()),
                ty: of_slice[0].rules.ty,
            });
            members.push(of_slice);
        }
        let has_rules = |rules| element.slicing.is_some_and(|it| it.rules == rules);
        let has_other = !has_rules(SlicingRules::Closed) || !is_decidable;
        if has_other {
            let (name, ty) = ("Other".into(), own.rules.ty);
            variants.push(Variant {
                name,
                tag: None,
                ty,
            });
        }
        let depth = sliced.depth;
        let kind = Kind::Slices(Slices {
            variants,
            depth,
            is_decidable,
            is_ordered: element.slicing.is_some_and(is_ordered),
            is_open_at_end: has_rules(SlicingRules::OpenAtEnd),
        });
        let id = self.share_enum(kind, element, at, bases);

        let has_needed_slice = members.iter().any(|of_slice| of_slice[0].rules.min > 0);
        let rules = &mut own.rules;
        // Items that an ancestor's pattern asks for start in no slice; `build()` sorts them.
        let is_seed = |preset: &Preset| preset.kind == PresetKind::Seed;
        rules
            .preset
            .take_if(|it| !is_seed(it) || has_needed_slice || !has_other);
        rules.is_filled = rules.preset.is_some();
        rules.is_required = rules.min > 0 && !has_needed_slice && !rules.is_filled;
        rules.is_guaranteed &= sliced.is_decidable;
        (rules.ty, rules.is_simple_extension) = (Ty::Named(id), false);
        rules.targets.clear();

        let routed = members
            .into_iter()
            .enumerate()
            .flat_map(|(variant, of_slice)| {
                of_slice.into_iter().map(move |mut member| {
                    member.rules.route.insert(0, (id, variant));
                    member
                })
            });
        Ok([own].into_iter().chain(routed).collect())
    }

    /// What `bases` have for the slice `tag`, or for the items in no slice.
    pub(super) fn variants_of(&self, bases: &[Ty], tag: Option<&str>) -> Vec<Ty> {
        let mut types = Vec::new();
        for &base in bases {
            let variants = match base {
                Ty::Named(id) => self.model[id].variants(),
                _ => &[],
            };
            let found = match variants {
                [] => tag.is_none().then_some(base),
                _ => (variants.iter().find(|it| it.tag.as_deref() == tag)).map(|it| it.ty),
            };
            types.extend(found.filter(|found| !types.contains(found)));
        }
        types
    }

    /// The configuration's name for a slice, here or in an ancestor; else the last part of its own.
    fn slice_name(&mut self, element_at: &Position, slice: &Slice) -> String {
        let id = format!("{}:{}", element_at.id, slice.name);
        let ancestors = self.model[element_at.module]
            .source
            .iter()
            .flat_map(|it| &it.ancestors);
        let sources = ancestors.filter_map(|&module| self.model[module].source.as_ref());
        for structure in [element_at.structure]
            .into_iter()
            .chain(sources.map(|it| it.structure))
        {
            if let Some(name) = self
                .options
                .slice_names
                .get(&(structure.url.into(), id.clone()))
            {
                self.used_names.insert(format!("{}#{id}", structure.url));
                return name.clone();
            }
        }
        slice.name.rsplit('/').next().unwrap_or(slice.name).into()
    }

    fn can_decide(&self, slices: &[Slice]) -> bool {
        let mut discriminators = slices.iter().flat_map(|slice| slice.discriminators);
        discriminators.all(|discriminator| {
            !discriminator.path.contains(&Step::Resolve)
                && match discriminator.test {
                    Test::Unknown(_) => false,
                    Test::Binding(link) => {
                        link.get().is_some_and(|it| self.schema.codes(it).is_some())
                    }
                    Test::Profile(links) => {
                        (links.iter()).all(|it| self.schema.profile_for_types(it).is_some())
                    }
                    _ => true,
                }
        })
    }
}

fn is_ordered(slicing: &Slicing) -> bool {
    let mut discriminators = slicing.slices.iter().flat_map(|it| it.discriminators);
    slicing.is_ordered || discriminators.any(|it| matches!(it.test, Test::Position { .. }))
}

/// The path that must have a value for an item to be in the slice.
fn needed_path(discriminator: &Discriminator) -> Option<&'static [Step]> {
    (discriminator.test != Test::Exists(false)).then_some(discriminator.path)
}
