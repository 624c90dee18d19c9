//! Describes a batch or a transaction: the Bundle, and each entry by its own status.

use fhir_audit_events::interaction::{Interaction, Kind};
use fhir_profilegen_types::__json::Node;

use super::exchange::{Exchange, Scope, bundle_type};
use super::patients::{Patients, all, text};
use super::route::{Route, split_reference};

/// The events that `write` makes for the Bundle, and then for its entries.
pub(super) fn events<'a>(
    bundle: &Exchange<'a>,
    mut whole: Interaction,
    scope: &mut Scope<'a>,
    write: impl Fn(Interaction) -> Vec<String>,
) -> Vec<String> {
    let (requests, responses) = (entries(bundle.request), entries(bundle.response));
    let entries: Vec<_> = (requests.iter().take(scope.room).enumerate())
        .map(|(index, &request)| exchange(request, responses.get(index).copied(), bundle))
        .collect();
    for (request, entry) in requests.iter().zip(&entries) {
        let target = entry.location.and_then(split_reference);
        let target = target.or_else(|| split_reference(entry.url));
        scope
            .aliases
            .extend(text(*request, "fullUrl").zip(target.map(|it| it.0)));
    }

    // With no request to tell the kinds, the responses still tell whose data it was.
    let mut patients = Patients::new(scope.base, &scope.aliases);
    for response in responses.iter().skip(requests.len()) {
        all(*response, "resource").for_each(|it| patients.add_resource(it));
        let location = response.get("response").and_then(|it| text(it, "location"));
        patients.add_literal(location.unwrap_or_default());
    }
    whole = whole.patients(patients.into_parties());
    if bundle.request.and_then(bundle_type).is_none() {
        whole = whole.note("the entries are unknown");
    }

    let common = whole.entry(Kind::Batch, bundle.status);
    let (mut events, mut count) = (Vec::new(), 0);
    while let Some(entry) = entries.get(count).filter(|_| scope.room > 0) {
        let route = Route::of(entry.method, entry.url, scope.base);
        let kind = entry.kind(&route).unwrap_or(Kind::Operation);
        let mut start = common.entry(kind, entry.status);
        if bundle.has_succeeded() && responses.get(count).copied().and_then(status).is_none() {
            start = start.note("the entry's own status is unknown, so this is the Bundle's");
        }
        events.extend(write(entry.describe(&route, scope, start)));
        count += 1;
    }
    if count < requests.len() {
        whole = whole.note(format!(
            "only {count} of {} entries are recorded",
            requests.len()
        ));
    }
    events.splice(..0, write(whole));
    events
}

fn entries(bundle: Option<Node>) -> Vec<Node> {
    let bundle = bundle.filter(|it| bundle_type(*it).is_some());
    bundle.into_iter().flat_map(|it| all(it, "entry")).collect()
}

/// A Bundle that failed as a whole has no entries in its response, so each gets its status.
fn exchange<'a>(asked: Node<'a>, answered: Option<Node<'a>>, bundle: &Exchange) -> Exchange<'a> {
    let request = |key| text(asked.get("request")?, key);
    let response = answered.and_then(|it| it.get("response"));
    let resource = answered.and_then(|it| it.get("resource"));
    let mut entry = Exchange {
        method: request("method").unwrap_or_default(),
        url: request("url").unwrap_or_default(),
        if_none_exist: request("ifNoneExist"),
        request: asked.get("resource"),
        status: answered.and_then(status).unwrap_or(bundle.status),
        location: response.and_then(|it| text(it, "location")),
        etag: response.and_then(|it| text(it, "etag")),
        ..Exchange::default()
    };
    if entry.has_succeeded() {
        entry.response = resource;
    } else {
        let outcome = response.and_then(|it| it.get("outcome")).or(resource);
        let outcome = outcome.filter(|it| text(*it, "resourceType") == Some("OperationOutcome"));
        entry.error = outcome.map(|it| it.raw().as_bytes());
    }
    entry
}

/// The code at the start of a status such as `201 Created`.
fn status(entry: Node) -> Option<u16> {
    let status = entry.get("response")?.get("status")?.scalar()?;
    let code = status.trim_start().get(..3)?.parse().ok();
    code.filter(|code| (100..600).contains(code))
}
