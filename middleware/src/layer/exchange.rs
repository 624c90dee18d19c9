//! A request and its answer, whether they came over HTTP or as entries of Bundles, and what the two
//! say of the interaction.

use fhir_audit_events::interaction::{Interaction, Kind};
use fhir_profilegen_types::__json::{self as json, Node};

use super::compartment::ResourceType;
use super::patients::{Aliases, Patients, text};
use super::route::{Route, split_reference};

/// The status of a request whose client hung up, as nginx logs it.
pub(super) const HUNG_UP: u16 = 499;

/// Anyone can send a request that is turned down, so such a request cannot have an event for each
/// of the thousands of patients or entries that it may name.
const MOST_EVENTS_WHEN_TURNED_DOWN: usize = 100;

/// The events of one request are all in memory at once.
const MOST_EVENTS: usize = 25_000;

#[derive(Default)]
pub(super) struct Exchange<'a> {
    pub method: &'a str,
    pub url: &'a str,
    pub if_none_exist: Option<&'a str>,
    /// A body of parameters.
    pub form: Option<&'a [u8]>,
    pub request: Option<Node<'a>>,
    pub status: u16,
    pub location: Option<&'a str>,
    pub etag: Option<&'a str>,
    pub response: Option<Node<'a>>,
    /// The body of a failure.
    pub error: Option<&'a [u8]>,
}

/// What all exchanges of one request have in common.
pub(super) struct Scope<'a> {
    pub base: &'a str,
    pub aliases: Aliases<'a>,
    /// How many more events the request may have.
    pub room: usize,
}

impl<'a> Exchange<'a> {
    pub fn has_succeeded(&self) -> bool {
        self.status < 400
    }

    pub fn most_events(&self) -> usize {
        match self.status {
            400..HUNG_UP => MOST_EVENTS_WHEN_TURNED_DOWN,
            _ => MOST_EVENTS,
        }
    }

    /// What it turned out to be. `None` when it is no interaction of FHIR's.
    pub fn kind(&self, route: &Route) -> Option<Kind> {
        match (route.kind, self.status) {
            // The condition matched, so the client only learned of a resource that was there.
            (Some(Kind::Create), 200) if self.if_none_exist.is_some() => Some(Kind::Read),
            (Some(Kind::Update), 201) if route.instance.is_none() => Some(Kind::Create),
            (Some(kind), _) => Some(kind),
            (None, _) => {
                let mut types = [self.response, self.request].into_iter().flatten();
                let by_body = types.find_map(|it| match (bundle_type(it)?, self.method) {
                    ("batch" | "batch-response", "POST") => Some(Kind::Batch),
                    ("transaction" | "transaction-response", "POST") => Some(Kind::Transaction),
                    ("searchset", _) => Some(Kind::Search),
                    _ => None,
                });
                // Nothing else is posted to the base, although it may have been a transaction.
                by_body.or((route.is_base && self.method == "POST").then_some(Kind::Batch))
            }
        }
    }

    /// Adds the resource, the query, the patients and the error.
    pub fn describe(&self, route: &Route, scope: &mut Scope, start: Interaction) -> Interaction {
        let kind = self.kind(route);
        let resource = self.resource(route, kind);
        let mut patients = Patients::new(scope.base, &scope.aliases);
        if let Some(resource) = &resource {
            patients.add_literal(resource);
        }
        self.find_patients(route, kind, &mut patients);
        let is_cut_down = patients.has_silent_resource && self.asks_for_part(route);
        let mut patients = patients.into_parties();

        let is_unseen = patients.is_empty() && self.hides_patient(route, kind);
        let is_crowded = patients.len() > scope.room;
        patients.truncate(scope.room);
        scope.room = scope.room.saturating_sub(patients.len().max(1));
        let notes = [
            (kind.is_none(), "the request is not one of FHIR's"),
            (is_unseen, "neither request nor response shows the patient"),
            (
                is_cut_down,
                "the response leaves out elements, so patients may be missing",
            ),
            (
                is_crowded,
                "the request names more patients than are recorded",
            ),
        ];
        let notes = notes.into_iter().filter(|note| note.0);
        notes
            .fold(start, |it, note| it.note(note.1))
            .maybe(resource, Interaction::resource)
            .maybe(self.query(route, kind), Interaction::query)
            .maybe(self.error, Interaction::operation_outcome)
            .patients(patients)
    }

    /// `Type/id` if that is known, and else the type.
    fn resource(&self, route: &Route, kind: Option<Kind>) -> Option<String> {
        if !is_about_one_resource(kind) {
            return route.instance.clone();
        }
        let resource_type = route.resource_type.as_deref();
        let location = self.location.and_then(split_reference);
        let location = location.filter(|_| self.has_succeeded());
        let body = self
            .response
            .filter(|it| text(*it, "resourceType") == resource_type);
        let in_body = || Some(format!("{}/{}", resource_type?, text(body?, "id")?));
        let located = || Some(location?.0.to_owned());
        let Some(resource) = route.instance.clone().or_else(located).or_else(in_body) else {
            return resource_type.map(Into::into);
        };

        // BALP asks for the version that an update made.
        let is_update = matches!(kind, Some(Kind::Update | Kind::Patch)) && self.has_succeeded();
        let version = (location.and_then(|it| it.1))
            .or_else(|| text(body?.get("meta")?, "versionId"))
            .or_else(|| self.etag?.strip_prefix("W/\"")?.strip_suffix('"'));
        Some(match version.filter(|it| is_update && is_id(it)) {
            Some(version) if !resource.contains("/_history/") => {
                format!("{resource}/_history/{version}")
            }
            _ => resource,
        })
    }

    /// The request, unless the kind and the resource say all of it.
    fn query(&self, route: &Route, kind: Option<Kind>) -> Option<Vec<u8>> {
        let is_plain = route.parameters.is_empty() && self.if_none_exist.is_none();
        if is_plain && is_about_one_resource(kind) {
            return None;
        }
        // Outside FHIR's API, as at a login, any parameter may be a credential.
        let path = self.url.split_once('?').map_or(self.url, |it| it.0);
        let url = if kind.is_some() { self.url } else { path };
        let mut query = [self.method, " ", url].concat().into_bytes();
        if let Some(condition) = self.if_none_exist {
            query.extend([b"\nIf-None-Exist: ", condition.as_bytes()].concat());
        }
        if let Some(form) = self.form.filter(|_| kind == Some(Kind::Search)) {
            query.extend([b"\n\n", form].concat());
        }
        Some(query)
    }

    fn find_patients(&self, route: &Route, kind: Option<Kind>, patients: &mut Patients) {
        // The patients of a Bundle's entries are in those entries' events.
        if matches!(kind, Some(Kind::Batch | Kind::Transaction)) {
            return;
        }
        // The response is first, so that made-up names cannot crowd out what was disclosed.
        if let Some(resource) = self.response {
            patients.add_resource(resource);
        }
        if let Some(compartment) = &route.compartment {
            patients.add_literal(compartment);
        }
        let condition = self
            .if_none_exist
            .map(|it| it.rsplit('?').next().unwrap_or(it));
        let searches = [Some(route.parameters), condition].map(|it| it.map(str::as_bytes));
        for parameters in searches.into_iter().chain([self.form]).flatten() {
            patients.add_search(route.resource_type.as_deref(), parameters);
        }
        match self.request {
            Some(patch) if patch.kind() == json::Kind::Array => patients.add_patch(patch),
            // The path or the response says what the server calls it.
            Some(resource) if is_about_one_resource(kind) => {
                patients.add_unnamed_resource(resource);
            }
            Some(resource) => patients.add_resource(resource),
            None => {}
        }
    }

    /// Whether it touched a resource that may be a patient's, and no body shows that resource.
    fn hides_patient(&self, route: &Route, kind: Option<Kind>) -> bool {
        let name = route.resource_type.as_deref();
        let resource_type = name.and_then(ResourceType::named);
        let mut bodies = [self.request, self.response].into_iter().flatten();
        self.has_succeeded()
            && is_about_one_resource(kind)
            && resource_type.is_some_and(|it| !it.patient_paths().is_empty())
            && !bodies.any(|body| text(body, "resourceType") == name)
    }

    fn asks_for_part(&self, route: &Route) -> bool {
        let searches = [route.parameters.as_bytes(), self.form.unwrap_or_default()];
        let mut parameters = searches.into_iter().flat_map(form_urlencoded::parse);
        parameters.any(|(name, value)| {
            name.starts_with("_elements")
                || name == "_summary" && (value == "true" || value == "text")
        })
    }
}

fn is_about_one_resource(kind: Option<Kind>) -> bool {
    use Kind::{Create, Delete, Patch, Read, Update, Vread};
    matches!(kind, Some(Read | Vread | Create | Update | Patch | Delete))
}

fn is_id(text: &str) -> bool {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.');
    (1..=64).contains(&text.len()) && text.bytes().all(is_allowed)
}

pub(super) fn bundle_type(resource: Node<'_>) -> Option<&str> {
    text(resource, "type").filter(|_| text(resource, "resourceType") == Some("Bundle"))
}
