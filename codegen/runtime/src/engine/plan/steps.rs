//! Plans, and how they are made. Each part is made when an instance first reaches it, so that no
//! more of the tables is loaded than the walk would load.

use std::num::NonZeroUsize;
use std::sync::OnceLock;

use super::invariants::Invariants;
use super::keys::KeyTable;
use super::known_codes::KnownCodes;
use super::remembered::Remembered;
use crate::engine::formats::primitive::is_graphic;
use crate::engine::instance::children::keys_of;
use crate::engine::matching::value_set::is_binding_met;
use crate::engine::rules::element_id::is_element_id;
use crate::engine::rules::slicing::is_default;
use crate::json::Node;
use crate::tables::{
    Element, Kind, Literal, Primitive, Slicing, Step, Strength, Structure, Test, Type, TypedLiteral,
};

/// The most slices that a plan has. The walk takes an element with more.
pub(super) const SLICES: usize = 32;

/// For an object whose members are the children of one element.
pub(crate) struct ObjectPlan {
    /// What has no plan is left out, and so to the walk.
    members: KeyTable<MemberPlan>,
    /// A bit for each child that must be there, by its position.
    required: u64,
    pub(super) invariants: Option<Box<Invariants>>,
}

/// For one key of an object.
pub(crate) struct MemberPlan {
    /// The element's bit among its siblings.
    pub bit: u64,
    pub(super) is_array: bool,
    /// For an item that is in no slice.
    pub value: ValuePlan,
    pub(super) slicing: Option<Box<SlicingPlan>>,
}

pub(super) struct SlicingPlan {
    pub table: &'static Slicing,
    /// `None` for a slice that does not allow the member's type, or that has reslices.
    pub slices: Vec<Option<ValuePlan>>,
    /// The children of an item that tell its slice, if they do so by their own JSON alone.
    pub telling: Telling,
    /// The place of an item, by the constants that it has there.
    pub places: Remembered,
}

pub(super) enum Telling {
    Children(Vec<&'static str>),
    WholeItem,
    /// Its position tells too, or something outside it.
    More,
}

/// For one value of an element.
pub(crate) struct ValuePlan {
    pub element: &'static Element,
    pub of_type: &'static Type,
    pub(super) is_slice: bool,
    form: OnceLock<Form>,
}

/// What a sound value looks like.
pub(super) enum Form {
    /// It has a rule that only the walk checks.
    Unplanned,
    /// A primitive with no rules but those of its type.
    Bare(Primitive),
    /// This string, which is proved to meet every rule.
    Exactly(&'static str),
    /// A primitive with a fixed value, a pattern or a binding.
    Ruled(Primitive),
    Complex(Box<ComplexPlan>),
}

pub(super) struct ComplexPlan {
    pub core: &'static Structure,
    pub datatype: Datatype,
    /// The profile that the element's type names.
    pub profile: Option<&'static Structure>,
    pub content: &'static ObjectPlan,
    /// Those that apply besides the invariants of `content`.
    pub invariants: Option<Box<Invariants>>,
    pub has_value_rules: bool,
    pub coding: Option<CodingPlan>,
    /// The constants that are proved sound, and the one catalog that they were proved with.
    pub constants: OnceLock<(NonZeroUsize, Box<Remembered>)>,
}

/// The types that the specification gives rules in prose.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Datatype {
    Attachment,
    Coding,
    Extension,
    Identifier,
    Quantity,
    Reference,
    Other,
}

/// For a Coding or a CodeableConcept whose rules are all about its code.
pub(super) struct CodingPlan {
    pub is_concept: bool,
    /// The Coding in its pattern or fixed value.
    pub pattern: Option<&'static Literal>,
    pub is_fixed: bool,
    pub known: Vec<KnownCodes>,
}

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

impl ValuePlan {
    fn new(element: &'static Element, of_type: &'static Type, is_slice: bool) -> Self {
        ValuePlan {
            element,
            of_type,
            is_slice,
            form: OnceLock::new(),
        }
    }

    #[inline(always)]
    pub(super) fn form(&self) -> &Form {
        (self.form).get_or_init(|| self.make_form().unwrap_or(Form::Unplanned))
    }

    #[cold]
    fn make_form(&self) -> Option<Form> {
        let core = self.of_type.structure.get()?;
        let is_other_type = |it: &TypedLiteral| self.element.is_choice && !core.is_a(it.code);
        if !self.element.restrictions.is_empty() || self.literal().is_some_and(is_other_type) {
            return None;
        }
        match core.kind {
            Kind::Primitive(primitive) => self.primitive(primitive),
            Kind::Complex => self.complex(core).map(|it| Form::Complex(Box::new(it))),
            Kind::Resource => None,
        }
    }

    fn literal(&self) -> Option<&'static TypedLiteral> {
        self.element.fixed.or(self.element.pattern)
    }

    fn primitive(&self, primitive: Primitive) -> Option<Form> {
        let (element, of_type) = (self.element, self.of_type);
        // The rule for profiles follows a claim.
        let has_targets = !(of_type.targets.is_empty() && of_type.aggregation.is_empty())
            && element.base_path != "Meta.profile";
        let others = element.children.len() + element.invariants.len() + of_type.profiles.len();
        if has_targets || others > 0 || primitive == Primitive::Xhtml || is_element_id(element) {
            return None;
        }
        Some(match self.proved_string(primitive) {
            Some(text) => Form::Exactly(text),
            None if has_value_rules(element) => Form::Ruled(primitive),
            None => Form::Bare(primitive),
        })
    }

    /// The string that the element prescribes, if that meets its other rules.
    fn proved_string(&self, primitive: Primitive) -> Option<&'static str> {
        let element = self.element;
        let Literal::String(text) = self.literal()?.value else {
            return None;
        };
        let is_well_formed = match primitive {
            Primitive::Code | Primitive::String => (1..=256).contains(&text.len()),
            Primitive::Uri => text.starts_with("http") || is_name(text),
            _ => false,
        };
        let meets_bindings = element.bindings.iter().all(|binding| {
            let value_set = || binding.value_set.get().filter(|it| it.pins.is_empty());
            binding.strength == Strength::Preferred
                || value_set()
                    .is_some_and(|it| is_binding_met(binding, element, it.contains_code(text)))
        });
        let is_only_literal = element.fixed.is_none() || element.pattern.is_none();
        (is_well_formed && is_graphic(text.as_bytes()) && meets_bindings && is_only_literal)
            .then_some(text)
    }

    fn complex(&self, core: &'static Structure) -> Option<ComplexPlan> {
        let element = self.element;
        let profile = match self.of_type.profiles {
            [] => None,
            [link] => Some(link.get().filter(|it| is_plannable_as(it, core))?),
            _ => return None,
        };
        let (content, other) = match (element.children, element.content_reference, profile) {
            ([], None, _) => (profile.unwrap_or(core).root(), element),
            (_, _, Some(_)) => return None,
            ([], Some(link), None) if core.root().invariants.is_empty() => (link.get()?, element),
            ([], Some(_), None) => return None,
            _ => (element, core.root()),
        };
        let datatype = match core.type_name {
            "Attachment" => Datatype::Attachment,
            "CodeableReference" => return None,
            "Coding" => Datatype::Coding,
            "Extension" => Datatype::Extension,
            "Identifier" => Datatype::Identifier,
            "Quantity" | "Age" | "Count" | "Distance" | "Duration" => Datatype::Quantity,
            "Reference" if self.of_type.aggregation.is_empty() => Datatype::Reference,
            "Reference" => return None,
            _ => Datatype::Other,
        };
        is_plannable_as(core, core).then_some(())?;
        Some(ComplexPlan {
            core,
            datatype,
            profile,
            content: ObjectPlan::of(content)?,
            invariants: Invariants::of(other, content),
            has_value_rules: has_value_rules(element),
            coding: self.coding(core),
            constants: OnceLock::new(),
        })
    }

    fn coding(&self, core: &Structure) -> Option<CodingPlan> {
        let element = self.element;
        let is_concept = match core.type_name {
            "Coding" => false,
            "CodeableConcept" => true,
            _ => return None,
        };
        let others = element.children.len() + element.invariants.len();
        if others + self.of_type.profiles.len() > 0
            || element.content_reference.is_some()
            || element.fixed.and(element.pattern).is_some()
        {
            return None;
        }
        let pattern = match self.literal().map(|it| &it.value) {
            Some(Literal::Object([("coding", Literal::Array([only]))])) if is_concept => Some(only),
            Some(_) if is_concept => return None,
            pattern => pattern,
        };
        Some(CodingPlan {
            is_concept,
            pattern,
            is_fixed: element.fixed.is_some(),
            known: KnownCodes::of(element, pattern),
        })
    }
}

/// Whether `structure` is of the type `core`, and its root has no rules but children and invariants.
pub(super) fn is_plannable_as(structure: &Structure, core: &Structure) -> bool {
    let root = structure.root();
    structure.type_name == core.type_name
        && structure.imposed.is_empty()
        && root.restrictions.is_empty()
        && !has_value_rules(root)
}

fn has_value_rules(element: &Element) -> bool {
    let is_firm = element
        .bindings
        .iter()
        .any(|it| it.strength != Strength::Preferred);
    is_firm || element.fixed.or(element.pattern).is_some()
}

/// Whether it is a relative URI such as the parts of an extension have.
fn is_name(text: &str) -> bool {
    !text.is_empty()
        && text
            .bytes()
            .all(|it| it.is_ascii_alphanumeric() || it == b'-')
}
