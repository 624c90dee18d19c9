//! Makes the plan for an element's children: their keys, their counts and their slices.

use super::invariants::Invariants;
use super::keys::KeyTable;
use super::remembered::Remembered;
use super::steps::{MemberPlan, ObjectPlan, SLICES, SlicingPlan, Telling, ValuePlan};
use crate::engine::instance::children::keys_of;
use crate::engine::rules::slicing::is_default;
use crate::json::Node;
use crate::tables::{Element, Slicing, Step, Test, Type};

impl ObjectPlan {
    /// `None` for an element with more children than a plan has bits for.
    #[inline]
    pub fn of(element: &'static Element) -> Option<&'static ObjectPlan> {
        let plan = element.plan.get_or_init(|| ObjectPlan::make(element));
        plan?.as_ref()
    }

    #[inline(always)]
    pub fn member(&self, member: Node) -> Option<&MemberPlan> {
        self.members.find(member)
    }

    #[inline(always)]
    pub fn has_all_required(&self, present: u64) -> bool {
        self.required & !present == 0
    }

    #[cold]
    fn make(element: &'static Element) -> Option<ObjectPlan> {
        if element.children.len() > u64::BITS as usize {
            return None;
        }
        let (mut members, mut required) = (Vec::<(String, _)>::new(), 0);
        for (position, &child) in element.children.iter().enumerate() {
            let bit = 1 << position;
            required |= if is_required(child) { bit } else { 0 };
            for (key, of_type) in keys_of(child).into_iter().zip(child.types) {
                // The walk has its own order of preference among elements that share a key.
                let is_shared = members.iter().any(|it| it.0 == key);
                if is_shared {
                    return None;
                }
                members.extend(MemberPlan::make(child, of_type, bit).map(|plan| (key, plan)));
            }
        }
        Some(ObjectPlan {
            members: KeyTable::new(members),
            required,
            invariants: Invariants::of(element, element),
        })
    }
}

fn is_required(element: &Element) -> bool {
    let mut slices = element.slicing.iter().flat_map(|it| it.slices);
    element.min > 0 || slices.any(|it| is_required(it.element))
}

impl MemberPlan {
    fn make(element: &'static Element, of_type: &'static Type, bit: u64) -> Option<MemberPlan> {
        let slicing = match element.slicing {
            Some(slicing) => Some(Box::new(SlicingPlan::make(slicing, element, of_type)?)),
            None => None,
        };
        // A resource has this key besides its elements.
        let is_planned = element.name != "resourceType"
            && (element.is_array || (element.min <= 1 && element.max >= 1));
        is_planned.then(|| MemberPlan {
            bit,
            is_array: element.is_array,
            value: ValuePlan::new(element, of_type, false),
            slicing,
        })
    }

    pub fn slicing(&self) -> Option<&'static Slicing> {
        self.slicing.as_ref().map(|it| it.table)
    }
}

impl SlicingPlan {
    fn make(table: &'static Slicing, sliced: &Element, of_type: &Type) -> Option<SlicingPlan> {
        if table.slices.len() > SLICES {
            return None;
        }
        let mut slices = Vec::new();
        for slice in table.slices {
            let element = slice.element;
            let mut reslices = element.slicing.iter().flat_map(|it| it.slices);
            if is_default(slice) || reslices.any(|it| is_required(it.element)) {
                return None;
            }
            let own =
                (element.types.iter()).find(|it| !element.is_choice || it.code == of_type.code);
            let own = own.filter(|_| element.slicing.is_none());
            slices.push(own.map(|own| ValuePlan::new(element, own, true)));
        }
        Some(SlicingPlan {
            table,
            slices,
            telling: Telling::of(table, sliced, of_type),
            places: Remembered::default(),
        })
    }
}

impl Telling {
    fn of(slicing: &Slicing, sliced: &Element, of_type: &Type) -> Telling {
        let (mut keys, mut is_whole) = (Vec::new(), false);
        for discriminator in slicing.slices.iter().flat_map(|it| it.discriminators) {
            let is_by_json = matches!(
                discriminator.test,
                Test::Fixed(_) | Test::Pattern(_) | Test::Binding(_) | Test::Exists(_)
            );
            match discriminator.path {
                path if !is_by_json || path.contains(&Step::Resolve) => return Telling::More,
                [Step::Child(name), ..] if keys.contains(name) => {}
                [Step::Child(name), ..] if is_plain_child(sliced, of_type, name) => {
                    keys.push(*name)
                }
                _ => is_whole = true,
            }
        }
        match is_whole {
            true => Telling::WholeItem,
            false => Telling::Children(keys),
        }
    }
}

/// Whether `name` is a child of `parent` that has that name as its key.
fn is_plain_child(parent: &Element, of_type: &Type, name: &str) -> bool {
    let children = match parent.children {
        [] => of_type
            .structure
            .get()
            .map_or(&[][..], |it| it.root().children),
        children => children,
    };
    children.iter().any(|it| it.name == name && !it.is_choice)
}
