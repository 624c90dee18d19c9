//! Functions on strings. Positions count characters.

use super::comparison::object;
use super::evaluator::{Evaluator, Outcome, error, single};
use super::item::{Item, Items};
use super::{encoding, regex};
use crate::tables::Function;

impl<'t> Evaluator<'_, 't> {
    pub(super) fn apply_to_string(
        &mut self,
        function: Function,
        input: &[Item<'t>],
        arguments: &[Items<'t>],
    ) -> Outcome<Items<'t>> {
        use Function::*;
        let is_test = matches!(
            function,
            Contains | EndsWith | Matches | MatchesFull | StartsWith
        );
        let item = match input {
            [] => return Ok(Items::Empty),
            _ if arguments.first().is_some_and(|it| it.is_empty()) => return Ok(Items::Empty),
            // HL7's validator answers these tests even for several items, and R5's core relies on
            // it.
            [first, _, ..] if function == StartsWith => first,
            [_, _, ..] if is_test => return Ok(false.into()),
            _ => single(input)?.unwrap_or(&input[0]),
        };
        let Some(text) = item.as_str() else {
            if object(item).is_some() {
                let name = item.type_name();
                return Err(error(format_args!("expected a string, found {name}")));
            }
            let has_no_value = item.as_focus().is_some_and(|it| it.value.is_none());
            return Ok((is_test && has_no_value).then_some(false).into());
        };
        self.spend_bytes(text.len())?;
        if function == Substring {
            return self.substring(text, arguments);
        }
        let mut texts = ["", ""];
        for (slot, argument) in texts.iter_mut().zip(arguments) {
            match single(argument)?.and_then(Item::as_str) {
                Some(text) => *slot = text,
                None => return Ok(Items::Empty),
            }
            self.spend_bytes(slot.len())?;
        }
        let [first, second] = texts;
        let position = |found: Option<usize>| {
            let position = found.map_or(-1, |it| text[..it].chars().count() as i64);
            Ok(Items::One(Item::Integer(position)))
        };
        let built = match function {
            StartsWith => return Ok(text.starts_with(first).into()),
            EndsWith => return Ok(text.ends_with(first).into()),
            Contains => return Ok(text.contains(first).into()),
            IndexOf => return position(text.find(first)),
            LastIndexOf => return position(text.rfind(first)),
            Length => return position(Some(text.len())),
            Split | ToChars => return self.split(text, first),
            Matches | MatchesFull => {
                let regex = regex::compile(self, first, function == MatchesFull)?;
                self.spend(regex.steps(text))?;
                return Ok(regex.is_match(text)?.into());
            }
            ReplaceMatches if first.is_empty() => Some(text.into()),
            ReplaceMatches => {
                let regex = regex::compile(self, first, false)?;
                Some(regex.replace_all(self, text, second)?)
            }
            Replace => {
                let count = text.matches(first).count();
                self.spend(count)?;
                self.spend_bytes(count.saturating_mul(second.len()))?;
                Some(text.replace(first, second))
            }
            Upper => Some(text.to_uppercase()),
            Lower => Some(text.to_lowercase()),
            Trim => Some(text.trim().into()),
            _ => {
                self.spend(text.len() / 2)?;
                encoding::apply(function, first, text)?
            }
        };
        self.spend_bytes(built.as_ref().map_or(0, String::len))?;
        Ok(built.as_deref().map(Item::built).into())
    }

    /// `&`, which takes the empty collection for an empty string.
    pub(super) fn concatenate(
        &mut self,
        left: &[Item<'t>],
        right: &[Item<'t>],
    ) -> Outcome<Items<'t>> {
        let mut text = String::new();
        for item in [single(left)?, single(right)?].into_iter().flatten() {
            self.add_text(&mut text, item)?;
        }
        Ok(Items::One(Item::built(&text)))
    }

    pub(super) fn join(
        &mut self,
        items: &[Item<'t>],
        separator: &[Item<'t>],
    ) -> Outcome<Items<'t>> {
        let mut text = String::new();
        for (index, item) in items.iter().enumerate() {
            if let Some(separator) = single(separator)?.filter(|_| index > 0) {
                self.add_text(&mut text, separator)?;
            }
            self.add_text(&mut text, item)?;
        }
        Ok(Items::One(Item::built(&text)))
    }

    fn add_text(&mut self, text: &mut String, item: &Item<'t>) -> Outcome<()> {
        if object(item).is_some() {
            return Err(error(format_args!(
                "expected a string, found {}",
                item.type_name()
            )));
        }
        let added = item.to_string();
        self.spend_bytes(added.len())?;
        text.push_str(&added);
        Ok(())
    }

    fn substring(&mut self, text: &str, arguments: &[Items<'t>]) -> Outcome<Items<'t>> {
        let mut bounds = [None, None];
        for (bound, argument) in bounds.iter_mut().zip(arguments) {
            *bound = self.integer(argument)?;
        }
        let offset = |text: &str, characters: i64| {
            let mut offsets = text.char_indices().map(|(offset, _)| offset);
            offsets.nth(usize::try_from(characters).ok()?)
        };
        let Some(start) = bounds[0].and_then(|it| offset(text, it)) else {
            return Ok(Items::Empty);
        };
        let rest = &text[start..];
        let end = bounds[1].and_then(|it| offset(rest, it.max(0)));
        Ok(Items::One(Item::built(&rest[..end.unwrap_or(rest.len())])))
    }

    /// An empty separator gives the characters.
    fn split(&mut self, text: &str, separator: &str) -> Outcome<Items<'t>> {
        let mut parts = Items::Empty;
        for part in text.split(separator) {
            if !part.is_empty() || !separator.is_empty() {
                self.spend(1)?;
                self.push(&mut parts, Item::built(part))?;
            }
        }
        Ok(parts)
    }
}
