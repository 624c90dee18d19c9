//! Works out what a sound value of an element looks like.

use std::sync::OnceLock;

use super::invariants::Invariants;
use super::known_codes::KnownCodes;
use super::steps::{CodingPlan, ComplexPlan, Datatype, Form, ObjectPlan, ValuePlan};
use crate::engine::formats::primitive::is_graphic;
use crate::engine::matching::value_set::is_binding_met;
use crate::tables::{Element, Kind, Literal, Primitive, Strength, Structure, Type, TypedLiteral};

impl ValuePlan {
    pub(super) fn new(element: &'static Element, of_type: &'static Type, is_slice: bool) -> Self {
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
        // The walk keeps count of ids, and knows that one alone leaves an element empty.
        let is_id = element.name == "id" && element.base_path != "Resource.id";
        if has_targets || others > 0 || primitive == Primitive::Xhtml || is_id {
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
