//! The functions whose arguments are values, and among them those on whole collections.

use super::Moment;
use super::evaluator::{Evaluator, Outcome, error, single};
use super::item::{Item, Items};
use super::logic::as_truth;
use crate::tables::Function;

impl<'t> Evaluator<'_, 't> {
    pub(super) fn apply(
        &mut self,
        function: Function,
        input: &[Item<'t>],
        arguments: &[Items<'t>],
    ) -> Outcome<Items<'t>> {
        use Function::*;
        let argument = arguments.first().map_or(&[][..], |it| it);
        match function {
            Not => Ok(as_truth(input)?.map(|it| !it).into()),
            Count => Ok(Items::One(Item::Integer(input.len() as i64))),
            AllTrue => Ok((!has_boolean(input, false)?).into()),
            AllFalse => Ok((!has_boolean(input, true)?).into()),
            AnyTrue => has_boolean(input, true).map(Items::from),
            AnyFalse => has_boolean(input, false).map(Items::from),
            Single => Ok(single(input)?.cloned().into()),
            First => Ok(input.first().cloned().into()),
            Last => Ok(input.last().cloned().into()),
            Tail => self.copy(input.get(1..).unwrap_or_default()),
            Index | Skip | Take => self.by_position(function, input, argument),
            Combine => {
                let mut both = self.copy(input)?;
                self.append(&mut both, argument).map(|()| both)
            }
            Distinct => self.distinct(input, &[]),
            IsDistinct => Ok((self.distinct(input, &[])?.len() == input.len()).into()),
            Intersect => {
                let shared = self.sift(input, argument, true)?;
                self.distinct(&shared, &[])
            }
            Exclude => self.sift(input, argument, false),
            SubsetOf => Ok(self.sift(input, argument, false)?.is_empty().into()),
            SupersetOf => Ok(self.sift(argument, input, false)?.is_empty().into()),
            Children | Descendants => self.descend(input, function == Descendants),
            Join => self.join(input, argument),
            Is => self.is(input, argument, false).map(Items::from),
            As => self.cast(input, argument, false),
            OfType => self.of_type(input, argument),
            Type => self.types_of(input),
            Now | Today | TimeOfDay => Ok(self.present(function)),
            ConformsTo | Extension | GetValue | HasExtension | HasValue | HtmlChecks | MemberOf
            | Resolve | Slice => self.apply_fhir(function, input, arguments),
            ToBoolean | ToDate | ToDateTime | ToDecimal | ToInteger | ToQuantity | ToString
            | ToTime => self.convert(function, input, argument),
            Contains | Decode | Encode | EndsWith | Escape | IndexOf | LastIndexOf | Length
            | Lower | Matches | MatchesFull | Replace | ReplaceMatches | Split | StartsWith
            | Substring | ToChars | Trim | Unescape | Upper => {
                self.apply_to_string(function, input, arguments)
            }
            _ => self.apply_to_number(function, input, arguments),
        }
    }

    /// An argument that must be an integer, if it is not empty.
    pub(super) fn integer(&mut self, argument: &[Item<'t>]) -> Outcome<Option<i64>> {
        match self.single_value(argument)? {
            None => Ok(None),
            Some(Item::Integer(value)) => Ok(Some(value)),
            Some(other) => Err(error(format_args!(
                "expected an integer, found {}",
                other.type_name()
            ))),
        }
    }

    fn by_position(
        &mut self,
        function: Function,
        input: &[Item<'t>],
        position: &[Item<'t>],
    ) -> Outcome<Items<'t>> {
        let Some(position) = self.integer(position)? else {
            return Ok(Items::Empty);
        };
        let (before, after) = input.split_at(position.clamp(0, input.len() as i64) as usize);
        match function {
            Function::Take => self.copy(before),
            Function::Skip => self.copy(after),
            _ => Ok(after.first().filter(|_| position >= 0).cloned().into()),
        }
    }

    /// The items that are in `other`, or with `wanted` false, those that are not.
    fn sift(&mut self, items: &[Item<'t>], other: &[Item<'t>], wanted: bool) -> Outcome<Items<'t>> {
        let other = self.copy(other)?;
        let other = self.index(other)?;
        let mut kept = Items::Empty;
        for item in items {
            if self.has(&other, item)? == wanted {
                self.push(&mut kept, item.clone())?;
            }
        }
        Ok(kept)
    }

    fn descend(&mut self, input: &[Item<'t>], to_the_leaves: bool) -> Outcome<Items<'t>> {
        let mut found = Items::Empty;
        for item in input {
            self.add_children(item, &mut found)?;
        }
        let mut next = 0;
        while to_the_leaves && let Some(item) = found.get(next).cloned() {
            self.add_children(&item, &mut found)?;
            next += 1;
        }
        Ok(found)
    }

    fn present(&self, function: Function) -> Items<'t> {
        let moment = Moment::of_clock(self.host.now()).map(|now| match function {
            Function::Today => now.into_date(),
            Function::TimeOfDay => now.into_time(),
            _ => now,
        });
        moment.map(Item::Moment).into()
    }
}

fn has_boolean(items: &[Item<'_>], wanted: bool) -> Outcome<bool> {
    let mut is_found = false;
    for item in items {
        let no_boolean = || {
            error(format_args!(
                "expected a boolean, found {}",
                item.type_name()
            ))
        };
        is_found |= item.as_bool().ok_or_else(no_boolean)? == wanted;
    }
    Ok(is_found)
}
