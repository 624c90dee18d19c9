//! Proves one value.

use super::prover::Prover;
use super::steps::{ComplexPlan, Datatype, Form, ValuePlan};
use crate::IssueCode;
use crate::engine::fast_path::primitive::is_ordinary;
use crate::engine::formats::primitive::check_format;
use crate::engine::instance::member::Member;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::engine::matching::pattern::matches_pattern;
use crate::engine::matching::value_set::{Coded, is_binding_met};
use crate::engine::rules::{fixed, primitive};
use crate::fhirpath::Focus;
use crate::json::Node;
use crate::tables::{Primitive, Strength};

impl ValuePlan {
    /// The value, for a rule that is probed with it.
    #[inline]
    pub(super) fn occurrence<'t>(&self, node: Node<'t>) -> Occurrence<'t, 't> {
        Occurrence {
            parent: None,
            node,
            focus: Member::of(node).focus(self.element, self.of_type),
            rule: Rule::linked("", self.element),
        }
    }
}

impl<'t> Prover<'_, 't> {
    /// Whether one item meets every rule of its element and its type.
    #[inline(always)]
    pub fn value(&mut self, plan: &ValuePlan, parent: &Focus<'t>, node: Node<'t>) -> bool {
        let is_sound = match *plan.form() {
            Form::Bare(kind) => is_ordinary(node, kind) || self.primitive(plan, kind, node),
            Form::Complex(ref complex) => self.complex(plan, complex, parent, node),
            Form::Exactly(text) => node.is_str(text),
            Form::Ruled(kind) => self.ruled_primitive(plan, kind, node),
            Form::Unplanned => false,
        };
        is_sound || self.progress.doubt(node)
    }

    #[inline(never)]
    fn primitive(&mut self, plan: &ValuePlan, kind: Primitive, node: Node<'t>) -> bool {
        use Primitive::{Canonical, Date, DateTime, Id, Instant, Uri, Url};
        let release = self.lookup.release;
        match (kind, node.as_str()) {
            // The walk keeps count of what refers to a contained resource.
            (_, Some(text)) if text.starts_with('#') => return false,
            (Canonical | Date | DateTime | Id | Instant | Uri | Url, Some(text)) => {
                return check_format(kind, release, text).is_ok();
            }
            _ => {}
        }
        let this = &plan.occurrence(node);
        (self.findings).probe(|findings| _ = primitive::check(release, findings, this, kind))
    }

    #[inline(never)]
    fn ruled_primitive(&mut self, plan: &ValuePlan, kind: Primitive, node: Node<'t>) -> bool {
        (is_ordinary(node, kind) || self.primitive(plan, kind, node))
            && self.value_rules(plan, node)
    }

    #[inline(always)]
    fn complex(
        &mut self,
        plan: &ValuePlan,
        complex: &ComplexPlan,
        parent: &Focus<'t>,
        node: Node<'t>,
    ) -> bool {
        match node.constant() {
            Some(number) => self.constant(plan, complex, parent, node, number.get().into()),
            None => self.variable(plan, complex, parent, node),
        }
    }

    /// Proves a constant once, unless it is sound only where it stands.
    #[inline(never)]
    fn constant(
        &mut self,
        plan: &ValuePlan,
        complex: &ComplexPlan,
        parent: &Focus<'t>,
        node: Node<'t>,
        number: u64,
    ) -> bool {
        let proved = self.lookup.identity.and_then(|catalog| {
            let (first, proved) = complex.constants.get_or_init(|| (catalog, Box::default()));
            (*first == catalog).then_some(proved)
        });
        if proved.is_some_and(|it| it.get(number).is_some()) {
            return true;
        }
        let outer = std::mem::take(&mut self.has_looked_around);
        let is_sound = self.variable(plan, complex, parent, node);
        if let Some(proved) = proved.filter(|_| is_sound && !self.has_looked_around) {
            proved.insert(number, 0);
        }
        self.has_looked_around |= outer;
        is_sound
    }

    #[inline(always)]
    fn variable(
        &mut self,
        plan: &ValuePlan,
        complex: &ComplexPlan,
        parent: &Focus<'t>,
        node: Node<'t>,
    ) -> bool {
        (complex.coding.as_ref()).is_some_and(|it| self.bare_coding(it, plan.element, node))
            || self.any_complex(plan, complex, parent, node)
    }

    #[inline(never)]
    fn any_complex(
        &mut self,
        plan: &ValuePlan,
        complex: &ComplexPlan,
        parent: &Focus<'t>,
        node: Node<'t>,
    ) -> bool {
        let content = match complex.datatype {
            Datatype::Extension => self.extension(plan, complex, parent, node),
            _ => Some(complex.content),
        };
        let this = Focus {
            value: Some(node),
            sibling: None,
            element: plan.element,
            structure: Some(complex.core),
        };
        let outer_bound_coding = self.bound_coding;
        let is_sound = (!complex.has_value_rules || self.value_rules(plan, node))
            && self.datatype(plan, complex.datatype, node)
            && content
                .is_some_and(|it| self.object(it, complex.invariants.as_deref(), &this, node));
        self.bound_coding = outer_bound_coding;
        is_sound
    }

    /// The element's fixed value, pattern and bindings.
    #[inline(never)]
    fn value_rules(&mut self, plan: &ValuePlan, node: Node<'t>) -> bool {
        let (element, this) = (plan.element, &plan.occurrence(node));
        let is_as_fixed = element.fixed.is_none_or(|it| {
            (self.findings).probe(|findings| fixed::check(findings, this, it, IssueCode::Fixed))
        });
        if !is_as_fixed || !(element.pattern).is_none_or(|it| matches_pattern(node, &it.value)) {
            return false;
        }
        let mut firm = (element.bindings.iter()).filter(|it| it.strength != Strength::Preferred);
        firm.all(|binding| {
            let Some(coded) = Coded::of(this.focus) else {
                return true;
            };
            let has_pins = binding.value_set.get().is_none_or(|it| !it.pins.is_empty());
            let is_part_of_coding = !matches!(coded, Coded::Bare(_)) || node.has_key("code");
            if matches!(coded, Coded::Nothing) || (has_pins && is_part_of_coding) {
                return false;
            }
            let best = coded.membership(*self.lookup, &binding.value_set);
            self.bound_coding = best.coding.or(self.bound_coding);
            is_binding_met(binding, element, best.membership)
        })
    }
}
