//! The `to…()` functions. The parser spells `convertsTo…()` with them.

use super::evaluator::{Evaluator, Outcome};
use super::item::{Item, Items};
use super::quantity::Quantity;
use super::{Decimal, Moment};
use crate::tables::Function;

impl<'t> Evaluator<'_, 't> {
    pub(super) fn convert(
        &mut self,
        function: Function,
        input: &[Item<'t>],
        unit: &[Item<'t>],
    ) -> Outcome<Items<'t>> {
        let Some(value) = self.single_value(input)? else {
            return Ok(Items::Empty);
        };
        let converted = match function {
            Function::ToBoolean => to_boolean(&value).map(Item::Boolean),
            Function::ToInteger => to_integer(&value).map(Item::Integer),
            Function::ToDecimal => to_decimal(&value).map(Item::Decimal),
            Function::ToDate => to_date_time(&value).map(|it| Item::Moment(it.into_date())),
            Function::ToDateTime => to_date_time(&value).map(Item::Moment),
            Function::ToTime => to_time(&value).map(Item::Moment),
            Function::ToQuantity => match (to_quantity(&value), self.single_value(unit)?) {
                (Some(quantity), Some(Item::String(unit))) => {
                    let target = Quantity::new(Decimal::ONE, &unit);
                    self.order_quantities(&quantity, &target)?;
                    quantity
                        .value_in(&target)
                        .map(|it| target.with_value(it).into())
                }
                (quantity, _) => quantity.map(Item::from),
            },
            _ => self.spell(&input[0], value)?,
        };
        Ok(converted.into())
    }

    /// A primitive element keeps its spelling.
    fn spell(&mut self, item: &Item<'t>, value: Item<'t>) -> Outcome<Option<Item<'t>>> {
        let spelling = item.as_focus().and_then(|it| it.value?.scalar());
        let text = match (spelling, value) {
            (Some(text), _) => return Ok(Some(Item::borrowed(text))),
            (_, text @ Item::String(_)) => return Ok(Some(text)),
            (_, Item::Node(_)) => return Ok(None),
            (_, value) => value.to_string(),
        };
        self.spend_bytes(text.len())?;
        Ok(Some(Item::built(&text)))
    }
}

fn to_boolean(value: &Item<'_>) -> Option<bool> {
    let Item::String(text) = value else {
        let number = to_decimal(value)?;
        return [false, true]
            .into_iter()
            .find(|&it| number == i64::from(it).into());
    };
    match text.to_ascii_lowercase().as_str() {
        "true" | "t" | "yes" | "y" | "1" | "1.0" => Some(true),
        "false" | "f" | "no" | "n" | "0" | "0.0" => Some(false),
        _ => None,
    }
}

fn to_integer(value: &Item<'_>) -> Option<i64> {
    match value {
        Item::Integer(value) => Some(*value),
        Item::Boolean(value) => Some((*value).into()),
        Item::String(text) => text.parse().ok(),
        _ => None,
    }
}

fn to_decimal(value: &Item<'_>) -> Option<Decimal> {
    match value {
        Item::Boolean(value) => Some(i64::from(*value).into()),
        Item::String(text) => Decimal::parse(text),
        _ => value.as_decimal(),
    }
}

fn to_date_time(value: &Item<'_>) -> Option<Moment> {
    let moment = match value {
        Item::Moment(moment) if !moment.is_time() => Some(*moment),
        Item::String(text) => Moment::parse(text),
        _ => None,
    };
    moment.map(Moment::into_date_time)
}

fn to_time(value: &Item<'_>) -> Option<Moment> {
    match value {
        Item::Moment(moment) if moment.is_time() => Some(*moment),
        Item::String(text) => Moment::parse_time(text),
        _ => None,
    }
}

fn to_quantity(value: &Item<'_>) -> Option<Quantity> {
    match value {
        Item::Quantity(quantity) => Some(Quantity::clone(quantity)),
        Item::String(text) => Quantity::parse(text),
        _ => to_decimal(value).map(|number| Quantity::new(number, "1")),
    }
}
