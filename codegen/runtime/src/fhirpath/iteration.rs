//! Function calls, and the functions that decide when and on what to evaluate their arguments.

use std::cmp::Ordering;

use super::evaluator::{Evaluator, Outcome, Scope, error, single};
use super::item::{Item, Items};
use super::memo::Set;
use crate::tables::{Function, Term};

impl<'t> Evaluator<'_, 't> {
    pub(super) fn call(
        &mut self,
        function: Function,
        input: Items<'t>,
        arguments: &'static [Term],
        scope: &Scope<'_, 't>,
    ) -> Outcome<Items<'t>> {
        match (function, arguments) {
            (Function::Empty, _) => Ok(input.is_empty().into()),
            (Function::Exists, []) => Ok((!input.is_empty()).into()),
            (Function::Exists, [test]) => self.any(&input, test, true, scope).map(Items::from),
            (Function::All, [test]) => self.any(&input, test, false, scope).map(|it| (!it).into()),
            (Function::Where, [test]) => self.filter(&input, test, scope),
            (Function::Select, [projection]) => self.project(&input, projection, scope),
            (Function::Repeat, [projection]) => self.repeat(&input, projection, scope),
            (Function::Aggregate, [step, start @ ..]) => self.aggregate(&input, step, start, scope),
            (Function::Iif, [test, branches @ ..]) => self.iif(&input, test, branches, scope),
            (Function::DefineVariable, [name, value @ ..]) => self
                .define_variable(&input, name, value, scope)
                .map(|()| input),
            (Function::Sort, keys) => self.sort(&input, keys, scope),
            _ => self.call_eagerly(function, &input, arguments, scope),
        }
    }

    fn call_eagerly(
        &mut self,
        function: Function,
        input: &[Item<'t>],
        arguments: &'static [Term],
        scope: &Scope<'_, 't>,
    ) -> Outcome<Items<'t>> {
        let mut values = [Items::Empty, Items::Empty];
        for (value, argument) in values.iter_mut().zip(arguments) {
            *value = self.evaluate(argument, scope)?;
        }
        self.apply(function, input, &values[..arguments.len().min(2)])
    }

    /// Whether any item meets the test, or with `wanted` false, whether any does not.
    fn any(
        &mut self,
        input: &[Item<'t>],
        test: &'static Term,
        wanted: bool,
        scope: &Scope<'_, 't>,
    ) -> Outcome<bool> {
        for (index, item) in input.iter().enumerate() {
            if (self.truth(test, &scope.at(index, item))? == Some(true)) == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn filter(
        &mut self,
        input: &[Item<'t>],
        test: &'static Term,
        scope: &Scope<'_, 't>,
    ) -> Outcome<Items<'t>> {
        let mut kept = Items::Empty;
        for (index, item) in input.iter().enumerate() {
            if self.truth(test, &scope.at(index, item))? == Some(true) {
                self.push(&mut kept, item.clone())?;
            }
        }
        Ok(kept)
    }

    fn project(
        &mut self,
        input: &[Item<'t>],
        projection: &'static Term,
        scope: &Scope<'_, 't>,
    ) -> Outcome<Items<'t>> {
        let mut all = Items::Empty;
        for (index, item) in input.iter().enumerate() {
            let items = self.evaluate(projection, &scope.at(index, item))?;
            self.append(&mut all, &items)?;
        }
        Ok(all)
    }

    fn repeat(
        &mut self,
        input: &[Item<'t>],
        projection: &'static Term,
        scope: &Scope<'_, 't>,
    ) -> Outcome<Items<'t>> {
        let mut seen = Set::default();
        let mut found = self.project(input, projection, scope)?;
        while !found.is_empty() {
            let known = seen.items.len();
            for item in found.iter() {
                self.insert(&mut seen, item)?;
            }
            found = self.project(&seen.items[known..], projection, scope)?;
        }
        Ok(seen.items)
    }

    fn aggregate(
        &mut self,
        input: &[Item<'t>],
        step: &'static Term,
        start: &'static [Term],
        scope: &Scope<'_, 't>,
    ) -> Outcome<Items<'t>> {
        let mut total = self.evaluate(start.first().unwrap_or(&Term::Empty), scope)?;
        for (index, item) in input.iter().enumerate() {
            let mut turn = scope.at(index, item);
            turn.total = &total;
            total = self.evaluate(step, &turn)?;
        }
        Ok(total)
    }

    fn iif(
        &mut self,
        input: &[Item<'t>],
        test: &'static Term,
        branches: &'static [Term],
        scope: &Scope<'_, 't>,
    ) -> Outcome<Items<'t>> {
        single(input)?;
        let scope = Scope {
            this: input,
            ..*scope
        };
        let branch = usize::from(self.truth(test, &scope)? != Some(true));
        self.evaluate(branches.get(branch).unwrap_or(&Term::Empty), &scope)
    }

    fn define_variable(
        &mut self,
        input: &[Item<'t>],
        name: &'static Term,
        value: &'static [Term],
        scope: &Scope<'_, 't>,
    ) -> Outcome<()> {
        let scope = Scope {
            this: input,
            ..*scope
        };
        let name = self.evaluate(name, &scope)?;
        let name = single(&name)?.and_then(Item::as_str).unwrap_or_default();
        if matches!(name, "" | "context" | "resource" | "rootResource")
            || self.variable(name)?.is_some()
        {
            return Err(error(format_args!(
                "the variable {name:?} cannot be defined again"
            )));
        }
        let value = self.evaluate(value.first().unwrap_or(&Term::This), &scope)?;
        self.variables.push((name.into(), value));
        Ok(())
    }

    /// Sorts by each key in turn, the last first. A key with a minus sign sorts downward, and an
    /// item without the key comes first either way.
    fn sort(
        &mut self,
        input: &[Item<'t>],
        keys: &'static [Term],
        scope: &Scope<'_, 't>,
    ) -> Outcome<Items<'t>> {
        let mut order: Vec<usize> = (0..input.len()).collect();
        for key in if keys.is_empty() { &[Term::This] } else { keys }
            .iter()
            .rev()
        {
            let (key, later) = match key {
                Term::Call(key, Function::Negate, _) => (*key, Ordering::Less),
                key => (key, Ordering::Greater),
            };
            let mut values = Vec::new();
            for (index, item) in input.iter().enumerate() {
                values.push(single(&self.evaluate(key, &scope.at(index, item))?)?.cloned());
            }
            order = self.merge_sort(&order, &values, later)?;
        }
        let mut sorted = Items::Empty;
        for index in order {
            self.push(&mut sorted, input[index].clone())?;
        }
        Ok(sorted)
    }

    /// The standard sorts may panic on an order that is only partial, as that of dates is.
    fn merge_sort(
        &mut self,
        indices: &[usize],
        keys: &[Option<Item<'t>>],
        later: Ordering,
    ) -> Outcome<Vec<usize>> {
        if indices.len() < 2 {
            return Ok(indices.to_vec());
        }
        let (left, right) = indices.split_at(indices.len() / 2);
        let left = self.merge_sort(left, keys, later)?;
        let right = self.merge_sort(right, keys, later)?;
        let (mut left, mut right, mut merged) = (&left[..], &right[..], Vec::new());
        while let ([a, ..], [b, ..]) = (left, right) {
            let swaps = match (&keys[*a], &keys[*b]) {
                (Some(a), Some(b)) => self.order(a, b)? == Some(later),
                (a, _) => a.is_some(),
            };
            merged.extend(if swaps { &mut right } else { &mut left }.split_off_first());
        }
        merged.extend_from_slice(left);
        merged.extend_from_slice(right);
        Ok(merged)
    }
}
