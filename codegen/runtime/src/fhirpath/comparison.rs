//! Equality, equivalence and order.

use std::cmp::Ordering;

use super::evaluator::{Evaluator, Outcome, error, not_checked};
use super::item::Item;
use super::quantity::Quantity;
use super::ucum::Relation;
use super::{Decimal, Moment};
use crate::Release;
use crate::json::{Kind, Node};
use crate::tables::Operator;

/// Looking up two units takes about as long as this many steps.
const STEPS_PER_CONVERSION: usize = 100;

impl<'t> Evaluator<'_, 't> {
    pub(super) fn compare(
        &mut self,
        left: &[Item<'t>],
        operator: Operator,
        right: &[Item<'t>],
    ) -> Outcome<Option<bool>> {
        let is_met = match operator {
            Operator::Is => return self.is(left, right, true),
            Operator::Equal => return self.all_equal(left, right),
            Operator::NotEqual if left.is_empty() || right.is_empty() => {
                // STU3's invariants were written when `!=` did not propagate the empty collection.
                return Ok((self.release() == Release::Stu3).then_some(true));
            }
            Operator::NotEqual => return Ok(self.all_equal(left, right)?.map(|it| !it)),
            Operator::Equivalent => return self.all_equivalent(left, right).map(Some),
            Operator::NotEquivalent => return Ok(Some(!self.all_equivalent(left, right)?)),
            Operator::Less => Ordering::is_lt,
            Operator::LessOrEqual => Ordering::is_le,
            Operator::Greater => Ordering::is_gt,
            _ => Ordering::is_ge,
        };
        match (left, right) {
            ([left], [right]) => Ok(self.order(left, right)?.map(is_met)),
            _ => Ok(None),
        }
    }

    fn all_equal(&mut self, left: &[Item<'t>], right: &[Item<'t>]) -> Outcome<Option<bool>> {
        if left.is_empty() || right.is_empty() {
            return Ok(None);
        } else if left.len() != right.len() {
            return Ok(Some(false));
        }
        let mut answer = Some(true);
        for (left, right) in left.iter().zip(right) {
            match self.equal(left, right)? {
                Some(true) => {}
                Some(false) => return Ok(Some(false)),
                None => answer = None,
            }
        }
        Ok(answer)
    }

    pub(super) fn equal(&mut self, left: &Item<'t>, right: &Item<'t>) -> Outcome<Option<bool>> {
        if let (Item::Boolean(left), Item::Boolean(right)) = (left, right) {
            return Ok(Some(left == right));
        } else if let Some((left, right)) = object(left).zip(object(right)) {
            return self.same_json(left, right, false).map(Some);
        }
        Ok(match (self.value(left)?, self.value(right)?) {
            (Item::Moment(a), Item::Moment(b)) if a.is_time() == b.is_time() => {
                a.order(&b).map(Ordering::is_eq)
            }
            (Item::Quantity(a), Item::Quantity(b)) => {
                self.order_quantities(&a, &b)?.map(Ordering::is_eq)
            }
            (Item::Moment(_), Item::Node(it)) | (Item::Node(it), Item::Moment(_))
                if it.value.is_none() =>
            {
                None
            }
            (Item::String(a), Item::String(b)) => Some(*a == *b),
            // HL7's validator compares a string with any other primitive by its text.
            (Item::String(_), _) | (_, Item::String(_)) => Some(
                object(left).or(object(right)).is_none() && left.to_string() == right.to_string(),
            ),
            (a, b) => Some(self.same(&a, &b)?),
        })
    }

    /// Equality as sets need it: transitive, and never unknown.
    pub(super) fn same(&mut self, left: &Item<'t>, right: &Item<'t>) -> Outcome<bool> {
        if let Some((left, right)) = object(left).zip(object(right)) {
            return self.same_json(left, right, false);
        }
        Ok(match (self.value(left)?, self.value(right)?) {
            (Item::String(a), Item::String(b)) => *a == *b,
            (Item::Boolean(a), Item::Boolean(b)) => a == b,
            (Item::Moment(a), Item::Moment(b)) => {
                a.is_time() == b.is_time() && a.order(&b) == Some(Ordering::Equal)
            }
            (Item::Quantity(a), Item::Quantity(b)) => {
                self.spend(STEPS_PER_CONVERSION)?;
                a.order(&b) == Some(Ordering::Equal)
            }
            (Item::Node(a), Item::Node(b)) => {
                match a.value.or(a.sibling).zip(b.value.or(b.sibling)) {
                    Some((a, b)) => self.same_json(a, b, false)?,
                    None => false,
                }
            }
            (a @ Item::Type { .. }, b @ Item::Type { .. }) => a.to_string() == b.to_string(),
            (a, b) => a.as_decimal().is_some() && a.as_decimal() == b.as_decimal(),
        })
    }

    /// Compares two trees whatever the order of their keys. `loosely` asks for equivalence.
    fn same_json(&mut self, left: Node<'t>, right: Node<'t>, loosely: bool) -> Outcome<bool> {
        if left == right {
            return Ok(true);
        } else if left.kind() != right.kind() || !loosely && left.len() != right.len() {
            return Ok(false);
        }
        if let Some((a, b)) = left.scalar().zip(right.scalar()) {
            self.spend_bytes(a.len() + b.len())?;
            let numbers = || Decimal::parse(left.number()?).zip(Decimal::parse(b));
            return Ok(match numbers() {
                Some((a, b)) => a == b || loosely && a.is_equivalent(b),
                None => a == b || loosely && equivalent_text(a, b),
            });
        }
        self.spend(1)?;
        if left.kind() == Kind::Array {
            for (a, b) in left.items().zip(right.items()) {
                if !self.same_json(a, b, loosely)? {
                    return Ok(false);
                }
            }
            return Ok(left.len() == right.len());
        }
        let counts = |member: &Node<'t>| !loosely || !member.has_key("id");
        for member in left.values().filter(counts) {
            self.spend_bytes(right.len() + member.key().len())?;
            match right.get(member.key()) {
                Some(other) if self.same_json(member, other, loosely)? => {}
                _ => return Ok(false),
            }
        }
        Ok(!loosely
            || left.values().filter(counts).count() == right.values().filter(counts).count())
    }

    fn all_equivalent(&mut self, left: &[Item<'t>], right: &[Item<'t>]) -> Outcome<bool> {
        if left.len() != right.len() {
            return Ok(false);
        }
        let mut unmatched: Vec<&Item<'t>> = right.iter().rev().collect();
        'items: for item in left {
            for index in (0..unmatched.len()).rev() {
                if self.equivalent(item, unmatched[index])? {
                    unmatched.remove(index);
                    continue 'items;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }

    fn equivalent(&mut self, left: &Item<'t>, right: &Item<'t>) -> Outcome<bool> {
        let (left, right) = (self.value(left)?, self.value(right)?);
        if let Some((a, b)) = object(&left).zip(object(&right)) {
            return match (left.type_name(), right.type_name()) {
                ("Coding", "Coding") => self.same_code(a, b),
                ("CodeableConcept", "CodeableConcept") => self.share_a_code(a, b),
                _ => self.same_json(a, b, true),
            };
        } else if let Some((a, b)) = left.as_decimal().zip(right.as_decimal()) {
            return Ok(a.is_equivalent(b));
        }
        match (&left, &right) {
            (Item::String(a), Item::String(b)) => Ok(equivalent_text(a, b)),
            (Item::Quantity(a), Item::Quantity(b)) => {
                self.order_quantities(a, b)?;
                Ok(a.is_equivalent(b))
            }
            _ => self.same(&left, &right),
        }
    }

    /// FHIR makes Codings equivalent by their system and code alone.
    fn same_code(&mut self, left: Node<'t>, right: Node<'t>) -> Outcome<bool> {
        self.spend_bytes(left.len() + right.len())?;
        for key in ["system", "code"] {
            match (left.get(key), right.get(key)) {
                (None, None) => {}
                (Some(a), Some(b)) if self.same_json(a, b, true)? => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Whether two CodeableConcepts have equivalent Codings. Without any, the rest decides.
    fn share_a_code(&mut self, left: Node<'t>, right: Node<'t>) -> Outcome<bool> {
        let Some((own, others)) = left.get("coding").zip(right.get("coding")) else {
            return self.same_json(left, right, true);
        };
        for coding in own.items() {
            for other in others.items() {
                if self.same_code(coding, other)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    pub(super) fn order(&mut self, left: &Item<'t>, right: &Item<'t>) -> Outcome<Option<Ordering>> {
        let (a, b) = (self.value(left)?, self.value(right)?);
        if let Some((a, b)) = a.as_decimal().zip(b.as_decimal()) {
            return Ok(Some(a.cmp(&b)));
        }
        // Without a table, only the other operand shows that a string is a date.
        let moment = |item: &Item<'t>, value: &Item<'t>| match (item, value) {
            (_, Item::Moment(moment)) => Some(*moment),
            (Item::Node(focus), Item::String(text)) if focus.structure.is_none() => {
                Moment::parse(text)
            }
            _ => None,
        };
        match (&a, &b) {
            (Item::String(a), Item::String(b)) => Ok(Some((**a).cmp(b))),
            (Item::Quantity(a), Item::Quantity(b)) => self.order_quantities(a, b),
            (Item::Node(_), _) | (_, Item::Node(_)) => Ok(None),
            _ => match moment(left, &a).zip(moment(right, &b)) {
                Some((a, b)) if a.is_time() == b.is_time() => Ok(a.order(&b)),
                _ => {
                    let (a, b) = (left.type_name(), right.type_name());
                    Err(error(format_args!("{a} and {b} cannot be compared")))
                }
            },
        }
    }

    /// Their order, or "not checked" if it depends on a unit that is not known here.
    pub(super) fn order_quantities(
        &mut self,
        left: &Quantity,
        right: &Quantity,
    ) -> Outcome<Option<Ordering>> {
        if left.unit != right.unit {
            self.spend(STEPS_PER_CONVERSION)?;
        }
        match left.units(right) {
            Relation::Unknown => {
                let (a, b) = (&left.unit, &right.unit);
                Err(not_checked(format_args!(
                    "no conversion between {a:?} and {b:?} is known"
                )))
            }
            _ => Ok(left.order(right)),
        }
    }
}

/// The JSON object of a complex element.
pub(super) fn object<'t>(item: &Item<'t>) -> Option<Node<'t>> {
    item.as_focus()?
        .value
        .filter(|it| it.kind() == Kind::Object)
}

fn equivalent_text(left: &str, right: &str) -> bool {
    let (left, right) = (left.to_lowercase(), right.to_lowercase());
    left.split_whitespace().eq(right.split_whitespace())
}
