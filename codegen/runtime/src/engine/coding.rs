//! A code and its system, whatever the element is bound to.

use super::format::is_absolute;
use super::spelling::did_you_mean;
use super::walker::{Place, Walker, text_of};
use crate::IssueCode;
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::{CodeAnswer, CodeQuestion, CodeStatus, CodeSystem, Membership};

/// The `system` and `code` members of a Coding or a Quantity.
#[inline(always)]
pub(super) fn system_and_code(object: Node) -> (Option<Node>, Option<Node>) {
    let (mut system, mut code) = (None, None);
    for node in object.values() {
        match node.key_bytes() {
            b"system" => system = Some(node),
            b"code" => code = Some(node),
            _ => continue,
        }
        if system.is_some() && code.is_some() {
            break;
        }
    }
    (system, code)
}

impl<'t> Walker<'t> {
    pub fn coding(&mut self, place: &Place<'_, 't>) {
        match system_and_code(place.node) {
            (Some(system), code) => self.code_in_system(place, system, code),
            (None, Some(_)) => {
                let message = format_args!("a code without a system has no defined meaning");
                self.warning(IssueCode::Datatype, place.node, &place.rule, message)
                    .hint("add `system`");
            }
            (None, None) => {}
        }
    }

    /// A unit without a system is left to `qty-3`.
    pub fn quantity(&mut self, place: &Place<'_, 't>) {
        if let (Some(system), code) = system_and_code(place.node) {
            self.code_in_system(place, system, code);
        }
    }

    fn code_in_system(&mut self, place: &Place<'_, 't>, system: Node<'t>, code: Option<Node<'t>>) {
        let Some(url) = system.as_str().filter(|url| !url.is_empty()) else {
            return;
        };
        let code = code.and_then(|node| Some((node, node.as_str().filter(|it| !it.is_empty())?)));
        let Some(code_system) = self.catalog.code_system(url) else {
            return self.unknown_system(place, system, url, code);
        };
        if let Some((node, code)) = code {
            match code_system.codes.find(code) {
                Some(CodeStatus::Active) => {}
                None if code_system.is_fragment => {
                    if !self.hook_decides(place, node, url)
                        && !self.is_answered_for(place, url, code)
                    {
                        let found = Quoted(code);
                        let message =
                            format_args!("{found} is not in the part of {url} that is at hand");
                        self.not_checked(IssueCode::UnknownCode, place.node, &place.rule, message);
                    }
                }
                status => self.unusable_code(place, node, code_system, status),
            }
        }
    }

    fn unknown_system(
        &mut self,
        place: &Place<'_, 't>,
        node: Node<'t>,
        url: &str,
        code: Option<(Node<'t>, &str)>,
    ) {
        let (rule, found) = (&place.rule, Quoted(url));
        if !is_absolute(url) {
            let message = format_args!("a code's system must be an absolute URI, found {found}");
            self.error(IssueCode::Datatype, node, rule, message);
        } else if url.contains("/ValueSet/") && self.catalog.value_set(url).is_some() {
            let message = format_args!("{found} is a value set, not a code system");
            self.error(IssueCode::Datatype, node, rule, message);
        } else if code.is_some_and(|(node, code)| {
            !self.hook_decides(place, node, url) && !self.is_answered_for(place, url, code)
        }) {
            let plain = url
                .strip_prefix("https:")
                .map(|rest| format!("http:{rest}"));
            let known = plain.filter(|url| self.catalog.code_system(url).is_some());
            let message = format_args!("the codes of the system {found} are not at hand");
            (self.not_checked(IssueCode::UnknownCode, place.node, rule, message))
                .hint_if(known.map(|url| format!("did you mean `{url}`?")));
        }
    }

    /// Asks the hook about a code, and reports one that is invalid. Gives whether the hook knew.
    fn hook_decides(&mut self, place: &Place<'_, 't>, node: Node<'t>, system: &str) -> bool {
        let Some(answers) = self.answers else {
            return false;
        };
        let code = node.as_str().unwrap_or_default();
        let answer = answers.code(&CodeQuestion {
            system: Some(system),
            version: text_of(place.node, "version"),
            code,
            value_set: None,
        });
        if answer == CodeAnswer::Invalid {
            let message = format_args!("{} is not a code of {}", Quoted(code), Quoted(system));
            self.error(IssueCode::UnknownCode, node, &place.rule, message);
        }
        answer != CodeAnswer::Unknown
    }

    /// Whether a binding, around the coding or on its `code`, lists the code or says that it cannot.
    fn is_answered_for(&self, place: &Place<'_, 't>, system: &str, code: &str) -> bool {
        let children = place
            .rule
            .element
            .children
            .iter()
            .filter(|it| it.name == "code");
        let mut value_sets = children
            .flat_map(|it| it.bindings)
            .filter_map(|it| it.value_set.get());
        self.bound == Some(place.node)
            || value_sets.any(|it| matches!(it.contains(system, code), Membership::Yes(_)))
    }

    #[cold]
    fn unusable_code(
        &mut self,
        place: &Place<'_, 't>,
        node: Node<'t>,
        system: &CodeSystem,
        status: Option<CodeStatus>,
    ) {
        let code = node.as_str().unwrap_or_default();
        let (rule, found, url) = (&place.rule, Quoted(code), system.url);
        match (status, text_of(place.node, "version")) {
            (Some(CodeStatus::Abstract), _) => {
                let message = format_args!("{found} only groups other codes of {url}");
                self.warning(IssueCode::UnknownCode, node, rule, message);
            }
            (Some(_), _) => {
                let message = format_args!("{found} is no longer in use in {url}");
                self.warning(IssueCode::UnknownCode, node, rule, message);
            }
            (None, Some(version)) if version != system.version => {
                if self.hook_decides(place, node, url) {
                    return;
                }
                let message = format_args!(
                    "version {} of the code system {url} is not at hand",
                    Quoted(version)
                );
                self.not_checked(IssueCode::UnknownCode, node, rule, message);
            }
            (None, _) => {
                let hint = did_you_mean(code, &mut system.codes.iter().map(|it| it.0));
                let message = format_args!("{found} is not a code of {url}");
                self.error(IssueCode::UnknownCode, node, rule, message)
                    .hint_if(hint);
            }
        }
    }
}
