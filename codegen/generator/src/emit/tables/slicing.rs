//! Spells slicings, with the tests of their slices.

use fhir_profilegen_runtime::tables::{Discriminator, Slicing, Step, Test};

use super::Writer;
use super::expression::literal;
use super::text::{Form, count, group, list, value, word, words};

impl Writer {
    pub(super) fn slicing(&mut self, slicing: &Slicing) -> Form {
        let order = if slicing.is_ordered {
            "ordered"
        } else {
            "unordered"
        };
        let mut forms = vec![value(slicing.rules), word(order)];
        for slice in slicing.slices {
            let mut parts = vec![self.element(slice.element)];
            parts.extend(slice.discriminators.iter().map(|it| self.discriminator(it)));
            forms.push(list(slice.name, parts));
        }
        list("slicing", forms)
    }

    fn discriminator(&mut self, discriminator: &Discriminator) -> Form {
        let path = discriminator.path.iter().map(|step| match *step {
            Step::Child(name) => list("Child", [word(name)]),
            Step::Extension(url) => list("Extension", [word(url)]),
            Step::OfType(code) => list("OfType", [word(code)]),
            Step::Resolve => word("Resolve"),
        });
        group([self.test(&discriminator.test)].into_iter().chain(path))
    }

    fn test(&mut self, test: &Test) -> Form {
        match *test {
            Test::Fixed(json) => list("Fixed", [literal(json)]),
            Test::Pattern(json) => list("Pattern", [literal(json)]),
            Test::Binding(value_set) => list("Binding", [self.value_set_link(&value_set)]),
            Test::Exists(exists) => list("Exists", [value(exists)]),
            Test::Type(codes) => list("Type", words(codes)),
            Test::Profile(links) => list("Profile", links.iter().map(|it| self.structure_link(it))),
            Test::Position { start, end } => list("Position", [count(start), count(end)]),
            Test::Conforms => word("Conforms"),
            Test::Default => word("Default"),
            Test::Unknown(reason) => list("Unknown", [word(reason)]),
        }
    }
}
