//! The functions that FHIR adds to FHIRPath. Most of them ask the host.

use super::Focus;
use super::comparison::object;
use super::evaluator::{Evaluator, Outcome, not_checked, single};
use super::item::{Item, Items};
use crate::json::Node;
use crate::tables::{Element, Function, Slice, Structure};

impl<'t> Evaluator<'_, 't> {
    pub(super) fn apply_fhir(
        &mut self,
        function: Function,
        input: &[Item<'t>],
        arguments: &[Items<'t>],
    ) -> Outcome<Items<'t>> {
        let mut texts = ["", ""];
        for (slot, argument) in texts.iter_mut().zip(arguments) {
            match single(argument)?.and_then(Item::as_str) {
                Some(text) => *slot = text,
                None => return Ok(Items::Empty),
            }
        }
        let [url, name] = texts;
        match (function, input) {
            (Function::Extension, _) => self.extensions(input, url),
            (Function::HasExtension, _) => Ok((!self.extensions(input, url)?.is_empty()).into()),
            (Function::Resolve, _) => self.resolve(input),
            (Function::Slice, _) => self.slice(input, url, name),
            (Function::HasValue, _) => Ok(matches!(input, [item] if has_value(item)).into()),
            (Function::GetValue, [item]) if has_value(item) => self.value(item).map(Items::One),
            (Function::MemberOf, [item]) => self.member_of(item, url).map(Items::from),
            (Function::ConformsTo, [Item::Node(focus)]) => {
                let profile = self.profile(url)?;
                self.spend_on(focus)?;
                answer(self.host.conforms_to(*focus, profile)).map(Items::from)
            }
            (Function::HtmlChecks, [item]) => {
                self.spend_bytes(item.size())?;
                Ok(item.as_str().map(|it| self.host.html_checks(it)).into())
            }
            _ => Ok(Items::Empty),
        }
    }

    fn profile(&self, url: &str) -> Outcome<&'static Structure> {
        let profile = self.host.catalog().structure(url);
        profile.ok_or_else(|| not_checked(format_args!("the profile {url:?} is not at hand")))
    }

    /// Charges the step budget for the host's walk through an element.
    fn spend_on(&mut self, focus: &Focus<'t>) -> Outcome<()> {
        self.spend(focus.value.map_or(1, |it| it.span().len() / 4))
    }

    fn extensions(&mut self, input: &[Item<'t>], url: &str) -> Outcome<Items<'t>> {
        let mut found = Items::Empty;
        for name in ["extension", "modifierExtension"] {
            for extension in self.child(input, name)?.iter() {
                let Some(node) = object(extension) else {
                    continue;
                };
                self.spend_bytes(node.len() + url.len())?;
                if node.get("url").is_some_and(|it| it.is_str(url)) {
                    self.push(&mut found, extension.clone())?;
                }
            }
        }
        Ok(found)
    }

    pub(super) fn resolve(&mut self, input: &[Item<'t>]) -> Outcome<Items<'t>> {
        let mut resources = Items::Empty;
        for item in input {
            let written = || object(item)?.get("reference")?.as_str();
            let Some(reference) = item.as_str().or_else(written) else {
                continue;
            };
            self.spend(1 + reference.len() / 4)?;
            let from = item.as_focus().unwrap_or(self.context);
            if let Some(resource) = self.host.resolve(reference, from) {
                self.push(&mut resources, Item::Node(resource))?;
            } else if !reference.starts_with('#') {
                self.unresolved = Some(item.clone());
            }
        }
        Ok(resources)
    }

    /// For a code, a Coding, or a CodeableConcept, of which one coding in the value set is enough.
    fn member_of(&mut self, item: &Item<'t>, value_set: &str) -> Outcome<Option<bool>> {
        self.spend_bytes(item.size() + value_set.len())?;
        if let Some(code) = item.as_str() {
            return answer(self.host.member_of(None, code, value_set)).map(Some);
        }
        let Some(node) = object(item) else {
            return Ok(None);
        };
        self.spend(node.span().len() / 4)?;
        let mut result = Ok(false);
        for coding in node
            .get("coding")
            .into_iter()
            .flat_map(Node::items)
            .chain([node])
        {
            let text = |key| coding.get(key).and_then(Node::as_str);
            let Some(code) = text("code") else { continue };
            let system = text("system").unwrap_or_default();
            match (self.host).coding_member_of(system, text("version"), code, value_set) {
                Ok(true) => return Ok(Some(true)),
                Ok(false) => {}
                unknown => result = unknown,
            }
        }
        answer(result).map(Some)
    }

    fn slice(&mut self, input: &[Item<'t>], profile: &str, name: &str) -> Outcome<Items<'t>> {
        let root = self.profile(profile)?.root();
        let mut kept = Items::Empty;
        for focus in input.iter().filter_map(Item::as_focus) {
            let Some(slice) = self.find_slice(root, focus.element.name, name)? else {
                return Err(not_checked(format_args!(
                    "{profile} has no slice {name:?} here"
                )));
            };
            self.spend_on(&focus)?;
            if answer(self.host.in_slice(focus, slice))? {
                self.push(&mut kept, Item::Node(focus))?;
            }
        }
        Ok(kept)
    }

    /// The slice `name` of an element `sliced`, at or below `element`.
    fn find_slice(
        &mut self,
        element: &'static Element,
        sliced: &str,
        name: &str,
    ) -> Outcome<Option<&'static Slice>> {
        self.spend(1)?;
        let slices = element.slicing.map_or(&[][..], |it| it.slices);
        let own = slices
            .iter()
            .find(|it| it.name == name && element.name == sliced);
        let mut below = element
            .children
            .iter()
            .copied()
            .chain(slices.iter().map(|it| it.element));
        let mut found = own;
        while found.is_none()
            && let Some(next) = below.next()
        {
            found = self.find_slice(next, sliced, name)?;
        }
        Ok(found)
    }
}

fn has_value(item: &Item<'_>) -> bool {
    let focus = item.as_focus();
    focus.is_none_or(|it| it.value.and_then(Node::scalar).is_some())
}

fn answer(from_host: Result<bool, String>) -> Outcome<bool> {
    from_host.map_err(|reason| not_checked(format_args!("{reason}")))
}
