//! Reads slicings, with the tests of their slices.

use super::expression::literal;
use super::reader::Reader;
use super::syntax::{Form, each, leak};
use crate::tables::{Discriminator, Slice, Slicing, SlicingRules, Step, Test};

impl Reader {
    pub fn slicing(&self, forms: &[Form]) -> Option<Slicing> {
        let [rules, order, slices @ ..] = forms else {
            return None;
        };
        let rules = match rules.text()? {
            "Open" => SlicingRules::Open,
            "OpenAtEnd" => SlicingRules::OpenAtEnd,
            "Closed" => SlicingRules::Closed,
            _ => return None,
        };
        let slices = each(slices, &|it| self.slice(it))?;
        Some(Slicing::new(rules, slices).is_ordered(order.text()? == "ordered"))
    }

    fn slice(&self, form: &Form) -> Option<Slice> {
        let (name, [element, discriminators @ ..]) = form.split()? else {
            return None;
        };
        let discriminators = each(discriminators, &|form| {
            let Form::List(forms) = form else { return None };
            let (test, path) = forms.split_first()?;
            Some(Discriminator::new(each(path, &step)?, self.test(test)?))
        })?;
        Some(Slice::new(
            name,
            self.labelled_element(element)?,
            discriminators,
        ))
    }

    fn test(&self, form: &Form) -> Option<Test> {
        Some(match form.split()? {
            ("Fixed", [value]) => Test::Fixed(leak(literal(value)?)),
            ("Pattern", [value]) => Test::Pattern(leak(literal(value)?)),
            ("Binding", [link]) => Test::Binding(self.value_set_link(link)?),
            ("Exists", [exists]) => Test::Exists(exists.text()? == "true"),
            ("Type", codes) => Test::Type(each(codes, &Form::text)?),
            ("Profile", links) => Test::Profile(self.structure_links(links)?),
            ("Position", [start, end]) => Test::Position {
                start: start.count()?,
                end: end.count()?,
            },
            ("Conforms", []) => Test::Conforms,
            ("Default", []) => Test::Default,
            ("Unknown", [reason]) => Test::Unknown(reason.text()?),
            _ => return None,
        })
    }
}

fn step(form: &Form) -> Option<Step> {
    match form.split()? {
        ("Child", [name]) => name.text().map(Step::Child),
        ("Extension", [url]) => url.text().map(Step::Extension),
        ("OfType", [code]) => code.text().map(Step::OfType),
        ("Resolve", []) => Some(Step::Resolve),
        _ => None,
    }
}
