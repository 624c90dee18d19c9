//! Finds patients in resources and in search parameters.

use std::collections::{HashMap, HashSet};

use fhir_audit_events::interaction::Party;
use fhir_profilegen_types::__json::Node;

use super::compartment::ResourceType;
use super::route::split_reference;

/// The `Type/id` that a Bundle's response gave to the entry with each `fullUrl`.
pub(super) type Aliases<'a> = HashMap<&'a str, &'a str>;

/// The patients of one interaction, in the order in which they were found.
pub(super) struct Patients<'a> {
    base: &'a str,
    aliases: &'a Aliases<'a>,
    found: Vec<Party>,
    /// Identifiers that were asked for. The answer names the same people by reference, so these
    /// count only when nobody else was found.
    asked_for: Vec<Party>,
    /// Whether a resource that could have named a patient named none.
    pub has_silent_resource: bool,
}

impl<'a> Patients<'a> {
    pub fn new(base: &'a str, aliases: &'a Aliases<'a>) -> Self {
        Self {
            base,
            aliases,
            found: Vec::new(),
            asked_for: Vec::new(),
            has_silent_resource: false,
        }
    }

    pub fn into_parties(self) -> Vec<Party> {
        let mut parties = match self.found.is_empty() {
            true => self.asked_for,
            false => self.found,
        };
        if parties.len() > 1 {
            let mut seen = HashSet::new();
            parties.retain(|party| seen.insert(party.clone()));
        }
        parties
    }

    /// A resource, with the resources inside it.
    pub fn add_resource(&mut self, resource: Node) {
        self.add_resource_with_id(resource, text(resource, "id"));
    }

    /// A resource whose `id` is not the one that the server knows it by.
    pub fn add_unnamed_resource(&mut self, resource: Node) {
        self.add_resource_with_id(resource, None);
    }

    fn add_resource_with_id(&mut self, resource: Node, id: Option<&str>) {
        let name = text(resource, "resourceType").unwrap_or_default();
        match (name, id) {
            ("Patient", Some(id)) => self.found.push(format!("Patient/{id}").into()),
            ("Patient", None) => self.asked_for.extend(first_identifier(resource)),
            ("Bundle", _) => all(resource, "entry").for_each(|it| self.add_entry(it)),
            ("Parameters", _) => all(resource, "parameter").for_each(|it| self.add_parameter(it)),
            _ => {}
        }
        let paths = ResourceType::named(name).map_or(&[][..], ResourceType::patient_paths);
        let before = self.found.len();
        for path in paths {
            self.add_path(resource, path);
        }
        // What is contained has no id outside its container.
        for contained in all(resource, "contained") {
            if text(contained, "resourceType") == Some("Patient") {
                self.found.extend(first_identifier(contained));
            }
            self.add_unnamed_resource(contained);
        }
        self.has_silent_resource |=
            name != "Patient" && !paths.is_empty() && self.found.len() == before;
    }

    fn add_entry(&mut self, entry: Node) {
        match entry.get("resource") {
            Some(resource) => self.add_resource(resource),
            // A history has no resource for a delete.
            None => {
                let url = entry.get("request").and_then(|it| text(it, "url"));
                self.add_literal(url.unwrap_or_default());
            }
        }
    }

    fn add_parameter(&mut self, parameter: Node) {
        all(parameter, "resource").for_each(|it| self.add_resource(it));
        all(parameter, "valueReference").for_each(|it| self.add_reference(it, false));
        all(parameter, "valueString").for_each(|it| self.add_literal(it.as_str().unwrap_or("")));
        all(parameter, "part").for_each(|it| self.add_parameter(it));
    }

    /// A JSON Patch, which does not say what type of resource it changes.
    pub fn add_patch(&mut self, operations: Node) {
        let values = operations.descendants();
        let references = values.filter(|it| it.has_key("reference") || it.has_key("value"));
        for reference in references.filter_map(Node::as_str) {
            self.add_literal(reference);
        }
    }

    fn add_path(&mut self, parent: Node, path: &str) {
        if let Some((name, rest)) = path.split_once('.') {
            return all(parent, name).for_each(|child| self.add_path(child, rest));
        }
        // A choice element has its type after its name.
        let is_named = |it: &Node| matches!(it.key().strip_prefix(path), Some("" | "Reference"));
        for element in parent.values().filter(is_named).flat_map(Node::one_or_many) {
            // R5 has CodeableReference in some places.
            let inner = element.get("reference").filter(|it| it.as_str().is_none());
            self.add_reference(inner.unwrap_or(element), path == "patient");
        }
    }

    fn add_reference(&mut self, reference: Node, is_of_patient: bool) {
        let before = self.found.len();
        let url = text(reference, "reference").unwrap_or_default();
        if let Some(condition) = url.strip_prefix("Patient?") {
            self.add_search(Some("Patient"), condition.as_bytes());
        } else {
            self.add_literal(url);
        }
        let is_of_patient = is_of_patient || text(reference, "type") == Some("Patient");
        if is_of_patient && self.found.len() == before {
            self.found
                .extend(reference.get("identifier").and_then(identified));
        }
    }

    /// Ignores a reference to anything but a patient.
    pub fn add_literal(&mut self, url: &str) {
        let url = self.aliases.get(url).copied().unwrap_or(url);
        if split_reference(url).is_some_and(|(local, _)| local.starts_with("Patient/")) {
            let local = (url.strip_prefix(self.base)).and_then(|it| it.strip_prefix('/'));
            self.found.push(local.unwrap_or(url).into());
        }
    }

    /// The parameters of a search, a condition or an operation on this type.
    pub fn add_search(&mut self, resource_type: Option<&str>, parameters: &[u8]) {
        let is_about_patients = resource_type == Some("Patient");
        let resource_type = resource_type.and_then(ResourceType::named);
        for (name, values) in form_urlencoded::parse(parameters) {
            let (head, rest) = name.split_at(name.find([':', '.']).unwrap_or(name.len()));
            let (is_of_patient, rest) = match rest.strip_prefix(":Patient") {
                Some(rest) => (true, rest),
                None => {
                    let is_listed = resource_type.is_some_and(|it| it.has_patient_parameter(head));
                    (is_listed || head == "patient", rest)
                }
            };
            for value in values.split(',').filter(|it| !it.is_empty()) {
                match (head, rest) {
                    (_, "") if value.contains('/') && head != "identifier" => {
                        self.add_literal(value);
                    }
                    ("_id", "") if is_about_patients => self.add_id(value),
                    ("identifier", "") if is_about_patients => self.add_token(value),
                    (_, "" | "._id") if is_of_patient => self.add_id(value),
                    (_, ":identifier" | ".identifier") if is_of_patient => self.add_token(value),
                    _ => {}
                }
            }
        }
    }

    fn add_id(&mut self, id: &str) {
        self.found.push(format!("Patient/{id}").into());
    }

    /// `system|value`, or the value alone.
    fn add_token(&mut self, token: &str) {
        let (system, value) = token.split_once('|').unwrap_or(("", token));
        if !value.is_empty() {
            self.asked_for.push(Party::from_identifier(system, value));
        }
    }
}

fn first_identifier(patient: Node) -> Option<Party> {
    all(patient, "identifier").find_map(identified)
}

fn identified(identifier: Node) -> Option<Party> {
    let system = text(identifier, "system").unwrap_or_default();
    Some(Party::from_identifier(system, text(identifier, "value")?))
}

pub(super) fn text<'t>(object: Node<'t>, key: &str) -> Option<&'t str> {
    object.get(key)?.as_str()
}

pub(super) fn all<'t>(object: Node<'t>, key: &str) -> impl Iterator<Item = Node<'t>> + use<'t> {
    object.get(key).into_iter().flat_map(Node::one_or_many)
}
