//! Evaluates terms, within a budget of steps.

use std::fmt::Arguments;

use super::item::{Item, Items};
use super::quantity::Quantity;
use super::ucum::SYSTEM as UCUM;
use super::{Decimal, Environment, Focus, Host, Moment, Verdict};
use crate::Release;
use crate::limits::INVARIANT_STEPS;
use crate::tables::{Operator, Term};

/// A step stands for this many bytes of text read or built, so that the budget bounds memory too.
const BYTES_PER_STEP: usize = 16;
const STEPS_PER_ITEM: usize = 2;

pub(super) const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

const CONSTANTS: [(&str, &str); 4] = [
    ("ucum", UCUM),
    ("sct", "http://snomed.info/sct"),
    ("loinc", "http://loinc.org"),
    ("us-zip", "[0-9]{5}(-[0-9]{4}){0,1}"),
];

const CONSTANT_PREFIXES: [(&str, &str); 3] = [
    ("vs-", "http://hl7.org/fhir/ValueSet/"),
    ("cs-", "http://hl7.org/fhir/"),
    ("ext-", CORE),
];

/// A value, or the verdict that ends the evaluation early.
pub(super) type Outcome<T> = Result<T, Box<Verdict>>;

#[cold]
pub(super) fn error(cause: Arguments<'_>) -> Box<Verdict> {
    Box::new(Verdict::Error(cause.to_string()))
}

#[cold]
pub(super) fn not_checked(reason: Arguments<'_>) -> Box<Verdict> {
    Box::new(Verdict::NotChecked(reason.to_string()))
}

/// The item of a collection that may have one at most.
pub(super) fn single<'a, 't>(items: &'a [Item<'t>]) -> Outcome<Option<&'a Item<'t>>> {
    match items.len() {
        0 | 1 => Ok(items.first()),
        count => Err(error(format_args!("expected one item, found {count}"))),
    }
}

pub(super) struct Evaluator<'a, 't> {
    pub context: Focus<'t>,
    pub environment: &'a Environment<'t>,
    pub host: &'a mut dyn Host<'t>,
    /// What `defineVariable` has named so far on the paths being evaluated.
    pub variables: Vec<(String, Items<'t>)>,
    /// The latest reference to another resource that the host did not find.
    pub unresolved: Option<Item<'t>>,
    /// False only to compare the fast paths with the full evaluation.
    pub takes_fast_paths: bool,
    steps_given: u64,
    steps_left: u64,
}

/// Charges the steps to the budget that the resource's evaluations share.
impl Drop for Evaluator<'_, '_> {
    fn drop(&mut self) {
        let shared = &mut self.host.memo().steps_left;
        *shared = shared.saturating_sub(self.steps_given - self.steps_left);
    }
}

/// `$this`, `$index` and `$total`.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a, 't> {
    pub this: &'a [Item<'t>],
    pub index: usize,
    pub total: &'a [Item<'t>],
}

impl<'a, 't> Scope<'a, 't> {
    pub fn new(this: &'a [Item<'t>]) -> Self {
        Scope {
            this,
            index: 0,
            total: &[],
        }
    }

    /// The scope of a loop's turn.
    pub fn at(&self, index: usize, item: &'a Item<'t>) -> Self {
        Scope {
            this: std::slice::from_ref(item),
            index,
            total: self.total,
        }
    }
}

impl<'a, 't> Evaluator<'a, 't> {
    pub fn new(
        context: Focus<'t>,
        environment: &'a Environment<'t>,
        host: &'a mut dyn Host<'t>,
    ) -> Self {
        let steps = host.memo().steps_left.min(INVARIANT_STEPS);
        Evaluator {
            context,
            environment,
            host,
            variables: Vec::new(),
            unresolved: None,
            takes_fast_paths: true,
            steps_given: steps,
            steps_left: steps,
        }
    }

    pub fn release(&self) -> Release {
        self.host.catalog().release()
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Outcome<()> {
        match self.steps_left.checked_sub(steps as u64) {
            Some(left) => self.steps_left = left,
            None => return Err(Box::new(Verdict::PastLimit)),
        }
        Ok(())
    }

    #[inline]
    pub fn spend_bytes(&mut self, bytes: usize) -> Outcome<()> {
        self.spend(1 + bytes / BYTES_PER_STEP)
    }

    pub fn push(&mut self, items: &mut Items<'t>, item: Item<'t>) -> Outcome<()> {
        self.spend(STEPS_PER_ITEM)?;
        items.push(item);
        Ok(())
    }

    pub fn append(&mut self, items: &mut Items<'t>, more: &[Item<'t>]) -> Outcome<()> {
        for item in more {
            self.push(items, item.clone())?;
        }
        Ok(())
    }

    pub fn copy(&mut self, items: &[Item<'t>]) -> Outcome<Items<'t>> {
        let mut copy = Items::Empty;
        self.append(&mut copy, items)?;
        Ok(copy)
    }

    /// [`Item::value`], charged to the step budget.
    pub fn value(&mut self, item: &Item<'t>) -> Outcome<Item<'t>> {
        let value = item.value();
        self.spend_bytes(match (&value, item.as_focus().and_then(|it| it.value)) {
            (Item::Quantity(_), Some(node)) => node.span().len(),
            (Item::Quantity(quantity), None) => quantity.unit.len(),
            (_, node) => item.size() + node.map_or(0, |it| it.len()),
        })?;
        Ok(value)
    }

    /// The value of a collection that may have one item at most.
    pub fn single_value(&mut self, items: &[Item<'t>]) -> Outcome<Option<Item<'t>>> {
        single(items)?.map(|item| self.value(item)).transpose()
    }

    /// Evaluates a whole path. The variables that it defines end with it.
    #[inline]
    pub fn evaluate(&mut self, term: &'static Term, scope: &Scope<'_, 't>) -> Outcome<Items<'t>> {
        let defined = self.variables.len();
        let items = self.evaluate_step(term, scope);
        if self.variables.len() > defined {
            self.variables.truncate(defined);
        }
        items
    }

    pub fn evaluate_step(
        &mut self,
        term: &'static Term,
        scope: &Scope<'_, 't>,
    ) -> Outcome<Items<'t>> {
        self.spend(1)?;
        match *term {
            Term::Child(Term::This, name) => self.child(scope.this, name),
            Term::Child(input, name) => {
                let input = self.evaluate_step(input, scope)?;
                self.child(&input, name)
            }
            Term::Call(input, function, arguments) => {
                let input = self.evaluate_step(input, scope)?;
                self.call(function, input, arguments, scope)
            }
            Term::Binary(left, operator, right) => self.binary(term, left, operator, right, scope),
            Term::Once(anchor, inner) => {
                let known = self.once(anchor, inner, scope)?;
                self.copy(&known.items)
            }
            Term::Resource => Ok(Items::One(Item::Node(self.environment.resource))),
            _ => self.leaf(term, scope),
        }
    }

    fn binary(
        &mut self,
        whole: &'static Term,
        left: &'static Term,
        operator: Operator,
        right: &'static Term,
        scope: &Scope<'_, 't>,
    ) -> Outcome<Items<'t>> {
        use Operator::*;
        if !matches!(
            operator,
            Union | As | Add | Subtract | Concatenate | Multiply | Divide | Div | Mod
        ) {
            return self.truth(whole, scope).map(Items::from);
        }
        let (left, right) = (self.evaluate(left, scope)?, self.evaluate(right, scope)?);
        match operator {
            Union => self.distinct(&left, &right),
            As => self.cast(&left, &right, true),
            Concatenate => self.concatenate(&left, &right),
            _ => self.calculate(&left, operator, &right),
        }
    }

    fn leaf(&mut self, term: &'static Term, scope: &Scope<'_, 't>) -> Outcome<Items<'t>> {
        let item = match *term {
            Term::This => return self.copy(scope.this),
            Term::Total => return self.copy(scope.total),
            Term::ThisOfType(name) => return self.this_of_type(scope.this, name),
            Term::Variable(name) => {
                let unknown = || not_checked(format_args!("the variable %{name} is not defined"));
                return self.variable(name)?.ok_or_else(unknown);
            }
            Term::Unchecked(reason) => return Err(not_checked(format_args!("{reason}"))),
            Term::Index => Some(Item::Integer(scope.index as i64)),
            Term::Context => Some(Item::Node(self.context)),
            Term::RootResource => Some(Item::Node(self.environment.root_resource)),
            Term::Boolean(value) => Some(Item::Boolean(value)),
            Term::Integer(value) => Some(Item::Integer(value)),
            Term::String(text) | Term::TypeName(text) => Some(Item::borrowed(text)),
            Term::Decimal(text) => Decimal::parse(text).map(Item::Decimal),
            Term::Date(text) => Moment::parse(text).map(Item::Moment),
            Term::DateTime(text) => Moment::parse(text).map(|it| Item::Moment(it.into_date_time())),
            Term::Time(text) => Moment::parse_time(text).map(Item::Moment),
            Term::Quantity(number, unit) => {
                self.spend_bytes(unit.len())?;
                Decimal::parse(number).map(|value| Quantity::new(value, unit).into())
            }
            _ => return Ok(Items::Empty),
        };
        let out_of_range = || error(format_args!("the literal {term:?} is out of range"));
        item.map(Items::One).ok_or_else(out_of_range)
    }

    pub fn variable(&mut self, name: &str) -> Outcome<Option<Items<'t>>> {
        self.spend(self.variables.len())?;
        if let Some((_, items)) = self.variables.iter().find(|(own, _)| own == name) {
            let items = items.clone();
            self.spend(items.len() * STEPS_PER_ITEM)?;
            return Ok(Some(items));
        }
        let profile = self.environment.profile;
        let item = match name {
            "extension" => self.environment.extension.map(Item::Node),
            "profile" => (!profile.is_empty()).then(|| Item::borrowed(profile)),
            _ => match CONSTANTS.iter().find(|(own, _)| *own == name) {
                Some((_, text)) => Some(Item::borrowed(text)),
                None => CONSTANT_PREFIXES.iter().find_map(|(prefix, base)| {
                    Some(Item::built(&[base, name.strip_prefix(prefix)?].concat()))
                }),
            },
        };
        self.spend_bytes(name.len())?;
        Ok(item.map(Items::One))
    }
}
