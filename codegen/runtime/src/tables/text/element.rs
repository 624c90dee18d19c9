//! Reads an element's rules.

use super::expression::{expression, literal};
use super::reader::{Labelled, Reader};
use super::syntax::{Form, each, leak};
use crate::tables::{Binding, Element, Link, Restriction, Strength, TypedLiteral};

impl Reader {
    pub fn element(&self, name: &'static str, forms: &[Form]) -> Option<Element> {
        let [min, max, base_path, rules @ ..] = forms else {
            return None;
        };
        let mut element = Element::new(name, min.count()?, max.count()?);
        element.base_path = base_path.text()?;
        let invariant = |label: &Form| match self.labelled(label)? {
            Labelled::Invariant(invariant) => Some(invariant),
            _ => None,
        };
        let mut children = &[][..];
        for rule in rules {
            match rule.split()? {
                ("array", []) => element.is_array = true,
                ("choice", []) => element.is_choice = true,
                ("attribute", []) => element.is_attribute = true,
                ("modifier", []) => element.is_modifier = true,
                ("must-support", []) => element.must_support = true,
                ("types", [label]) => match self.labelled(label)? {
                    Labelled::Types(types) => element.types = types,
                    _ => return None,
                },
                ("children", labels) => children = each(labels, &|it| self.labelled_element(it))?,
                ("like", [url]) => element.content_reference = Some(Link::missing(url.text()?)),
                ("like", [url, label]) => {
                    element.content_reference = Some(self.element_link(url.text()?, label.text()?));
                }
                ("slicing", forms) => element.slicing = Some(leak(self.slicing(forms)?)),
                ("fixed", forms) => element.fixed = Some(leak(typed_literal(forms)?)),
                ("pattern", forms) => element.pattern = Some(leak(typed_literal(forms)?)),
                ("bindings", forms) => element.bindings = each(forms, &|it| self.binding(it))?,
                ("invariants", labels) => element.invariants = each(labels, &invariant)?,
                ("restrictions", forms) => {
                    element.restrictions = each(forms, &|it| self.restriction(it))?;
                }
                _ => return None,
            }
        }
        Some(element.children(children))
    }

    fn binding(&self, form: &Form) -> Option<Binding> {
        let (strength, [link, or_none @ ..]) = form.split()? else {
            return None;
        };
        let strength = match strength {
            "Required" => Strength::Required,
            "Extensible" => Strength::Extensible,
            "Preferred" => Strength::Preferred,
            _ => return None,
        };
        Some(Binding::new(strength, self.value_set_link(link)?).allows_no_code(!or_none.is_empty()))
    }

    fn restriction(&self, form: &Form) -> Option<Restriction> {
        use Restriction::*;
        let (name, forms) = form.split()?;
        let (first, texts) = (forms.first(), || each(forms, &Form::text));
        let unit = |form: &Form| match form.split()? {
            (system, [code]) => Some((system, code.text()?)),
            _ => None,
        };
        Some(match name {
            "MinLength" => MinLength(first?.count()?),
            "MaxLength" => MaxLength(first?.count()?),
            "MinValue" => MinValue(typed_literal(forms)?),
            "MaxValue" => MaxValue(typed_literal(forms)?),
            "Regex" => Regex(first?.text()?),
            "MustHaveValue" => MustHaveValue,
            "ValueAlternatives" => ValueAlternatives(texts()?),
            "PreferredValueAlternatives" => PreferredValueAlternatives(texts()?),
            "ComputedMinValue" => ComputedMinValue(expression(first?)?),
            "ComputedMaxValue" => ComputedMaxValue(expression(first?)?),
            "MaxDecimalPlaces" => MaxDecimalPlaces(first?.count()?),
            "MaxSize" => MaxSize(first?.text()?.parse().ok()?),
            "MediaTypes" => MediaTypes(texts()?),
            "Units" => Units(each(forms, &unit)?),
            "UnitsIn" => UnitsIn(self.value_set_link(first?)?),
            "NarrativeLanguage" => NarrativeLanguage(first?.text()?),
            "NarrativeSource" => NarrativeSource {
                is_warning: first.is_some(),
            },
            "Hierarchy" => Hierarchy,
            "Unchecked" => Unchecked(first?.text()?),
            _ => return None,
        })
    }
}

fn typed_literal(forms: &[Form]) -> Option<TypedLiteral> {
    let [code, value] = forms else { return None };
    Some(TypedLiteral::new(code.text()?, literal(value)?))
}
