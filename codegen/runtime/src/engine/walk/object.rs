//! Visits the members of an object, each beside the element that its key stands for.

use super::walker::{DEPTH, Walker};
use crate::engine::instance::children::{Present, find_child};
use crate::engine::instance::member::Member;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::engine::plan::ObjectPlan;
use crate::engine::rules::{cardinality, keys, shape, slicing};
use crate::json::{self, Node};
use crate::limits;
use crate::tables::{Kind, Type};

impl<'t> Walker<'t> {
    /// Checks the members of an object against the children of `rule`'s element.
    pub(super) fn object(&mut self, this: &Occurrence<'_, 't>, rule: &Rule) -> Present {
        // A primitive has its children in its sibling.
        let object = match this.focus.structure.map(|it| it.kind) {
            Some(Kind::Primitive(_)) => this.focus.sibling,
            _ => this.focus.value,
        };
        let parent = rule.element;
        let mut present = Present { parent, bits: 0 };
        let plan = object.and_then(|it| self.plan(parent, it));
        if let Some(object) = object {
            if self.depth > DEPTH
                || object.len() > limits::OBJECT_KEYS
                || parent.children.len() > u128::BITS as usize
            {
                keys::report_limit(&mut self.findings, object, rule);
                return Present::UNKNOWN;
            }
            self.depth += 1;
            self.members(this, rule, plan, object, &mut present.bits);
            self.depth -= 1;
        }
        if plan.is_some_and(|it| it.has_all_required(present.bits as u64)) {
            return present;
        }
        for (index, child) in parent.children.iter().enumerate() {
            if present.bits >> index & 1 == 0 && (child.min > 0 || child.slicing.is_some()) {
                cardinality::check_absent(&mut self.findings, this, &rule.child(child), object);
            }
        }
        present
    }

    #[inline(always)]
    fn members(
        &mut self,
        this: &Occurrence<'_, 't>,
        rule: &Rule,
        plan: Option<&ObjectPlan>,
        object: Node<'t>,
        present: &mut u128,
    ) {
        let proved = plan.map_or(0, |it| self.progress.resume(object, it));
        for node in object.values() {
            if let Some(member) = plan.and_then(|it| it.member(node))
                && *present as u64 & member.bit == 0
                && (node.offset() < proved || self.planned_member(this, rule, member, node))
            {
                *present |= u128::from(member.bit);
            } else {
                self.any_member(this, rule, object, node, present);
            }
        }
    }

    #[inline(never)]
    fn any_member(
        &mut self,
        this: &Occurrence<'_, 't>,
        rule: &Rule,
        object: Node<'t>,
        node: Node<'t>,
        present: &mut u128,
    ) {
        let key = node.key();
        if key == "resourceType"
            && this
                .focus
                .structure
                .is_some_and(|it| it.kind == Kind::Resource)
        {
            keys::check_repeated(&mut self.findings, object, node, rule);
            return;
        }
        let Some(child) = find_child(rule.element, key.strip_prefix('_').unwrap_or(key)) else {
            if self.checks_core() {
                keys::report_unknown(&mut self.findings, object, node, rule);
            }
            return;
        };
        let (rule, bit) = (&rule.child(child.element), 1 << child.index);
        let Some(of_type) = child.of_type else {
            *present |= bit;
            return keys::report_wrong_choice(&mut self.findings, node, rule);
        };
        let member = match object.has_siblings() {
            true => keys::pair_with_sibling(&mut self.findings, object, node, rule, of_type),
            false => Some(Member::of(node)),
        };
        match member {
            Some(_) if *present & bit != 0 => {
                keys::report_second_value(&mut self.findings, object, node, rule)
            }
            Some(member) => {
                *present |= bit;
                self.member(this, rule, of_type, &member);
            }
            None => {}
        }
    }

    #[inline(always)]
    fn member(
        &mut self,
        parent: &Occurrence<'_, 't>,
        rule: &Rule,
        of_type: &'static Type,
        member: &Member<'t>,
    ) {
        let element = rule.element;
        let is_array = member.node.kind() == json::Kind::Array;
        let count = if is_array { member.node.len() } else { 1 };
        let is_well_shaped = is_array == element.is_array
            && (element.min.max(1)..=element.max).contains(&(count as u32));
        if (!is_well_shaped || member.sibling.is_some())
            && !shape::check_member(&mut self.findings, parent, rule, *member, count)
        {
            return;
        }
        match element.slicing {
            Some(slicing) => slicing::check(self, parent, rule, of_type, *member, slicing),
            None => {
                (member.items()).for_each(|item| self.value(Some(parent), rule, of_type, &item))
            }
        }
    }
}
