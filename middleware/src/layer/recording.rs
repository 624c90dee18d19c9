//! What is kept of a request while it is served, and how that becomes events in the spool.

use std::net::IpAddr;
use std::sync::Arc;

use bytes::Bytes;
use fhir_audit_events::interaction::{Interaction, Kind};
use http::header::{self, AsHeaderName};
use http::request::Parts;
use http::{HeaderMap, Method, Uri};

use super::content::{Content, Unread, decompressed, with_json};
use super::context::AuditContext;
use super::exchange::{Exchange, HUNG_UP, Scope};
use super::route::Route;
use super::settings::Settings;
use super::{bundle, client};
use crate::event_id::{EVENT_ID_SYSTEM, next_event_id};
use crate::spool::Append;

pub(super) const REQUEST_ID: &str = "x-request-id";

/// The request's headers that an event needs, or that hold what must stay out of one.
const KEPT_HEADERS: [&str; 8] = [
    "authorization",
    "content-encoding",
    "content-type",
    "cookie",
    "if-none-exist",
    "proxy-authorization",
    "x-api-key",
    REQUEST_ID,
];

/// A request that is being served. If it is dropped before it is finished, it records a hang-up.
pub(super) struct Recording {
    settings: Arc<Settings>,
    method: Method,
    uri: Uri,
    headers: HeaderMap,
    client: Option<IpAddr>,
    context: AuditContext,
    pub body: Content,
    is_finished: bool,
}

/// How a request ended.
pub(super) enum Ending<'a> {
    Answered(u16, &'a HeaderMap, Content),
    /// The status that stands for it, and what happened.
    Unanswered(u16, &'static str),
}

impl Recording {
    pub fn start(settings: Arc<Settings>, request: &mut Parts) -> Self {
        let kept = (request.headers.iter()).filter(|it| KEPT_HEADERS.contains(&it.0.as_str()));
        Self {
            method: request.method.clone(),
            uri: request.uri.clone(),
            headers: kept.map(|it| (it.0.clone(), it.1.clone())).collect(),
            client: client::address(request, &*settings.is_trusted_proxy),
            context: AuditContext::of(&mut request.extensions).clone(),
            body: Err(Unread::Broken),
            is_finished: false,
            settings,
        }
    }

    /// The write begins with this call.
    pub fn finish(&mut self, ending: Ending) -> Append {
        self.is_finished = true;
        self.settings.spool.append_tagged(&self.events(ending))
    }

    fn events(&self, ending: Ending) -> Vec<String> {
        let no_headers = HeaderMap::new();
        let (status, headers, response, cause) = match ending {
            Ending::Answered(status, headers, body) => (status, headers, body, None),
            Ending::Unanswered(status, cause) => {
                (status, &no_headers, Ok(Bytes::new()), Some(cause))
            }
        };
        let request = self.decoded(self.body.clone(), &self.headers);
        let response = self.decoded(response, headers);
        let mut exchange = Exchange {
            method: self.method.as_str(),
            url: self.uri.path_and_query().map_or("", |it| it.as_str()),
            if_none_exist: text(&self.headers, "if-none-exist"),
            status,
            location: text(headers, header::LOCATION).or(text(headers, header::CONTENT_LOCATION)),
            etag: text(headers, header::ETAG),
            ..Exchange::default()
        };

        // A form and an error are taken as they are. Any other body should be JSON.
        let empty = Ok(Bytes::new());
        let (mut asked, mut answered) = (&request, &response);
        let media_type = text(&self.headers, header::CONTENT_TYPE).unwrap_or_default();
        if let Ok(form) = &request
            && media_type
                .to_ascii_lowercase()
                .contains("x-www-form-urlencoded")
            && !form.trim_ascii_start().starts_with(b"{")
        {
            (exchange.form, asked) = (Some(&**form), &empty);
        }
        if let (false, Ok(error)) = (exchange.has_succeeded(), &response) {
            (exchange.error, answered) = (Some(&**error), &empty);
        }
        with_json(asked, |asked| {
            with_json(answered, |answered| {
                let notes = [
                    cause.map(String::from),
                    asked.err().map(|it| it.note("request")),
                    answered.err().map(|it| it.note("response")),
                ];
                let exchange = Exchange {
                    request: asked.ok().flatten(),
                    response: answered.ok().flatten(),
                    ..exchange
                };
                self.events_of(&exchange, headers, notes.into_iter().flatten())
            })
        })
    }

    fn decoded(&self, body: Content, headers: &HeaderMap) -> Content {
        let body = decompressed(body, headers, self.settings.body_limit)?;
        #[cfg(feature = "xml")]
        let body = super::content::xml_as_json(body, self.settings.guide.release());
        Ok(body)
    }

    fn events_of(
        &self,
        exchange: &Exchange,
        response_headers: &HeaderMap,
        notes: impl Iterator<Item = String>,
    ) -> Vec<String> {
        let settings = &*self.settings;
        let route = Route::of(exchange.method, exchange.url, &settings.base_url);
        let kind = exchange.kind(&route).unwrap_or(Kind::Operation);
        let request_id = self.headers.get(REQUEST_ID);
        let mut whole = Interaction::new(kind, &settings.server, exchange.status)
            .maybe(self.client, Interaction::client)
            .maybe(settings.observer.as_ref(), Interaction::observer)
            .maybe(
                request_id.or(response_headers.get(REQUEST_ID)),
                Interaction::request_id,
            );
        for (name, value) in &self.headers {
            whole = match name.as_str() {
                "authorization" => whole.authorization(value),
                "cookie" | "proxy-authorization" | "x-api-key" => whole.secret(value),
                _ => whole,
            };
        }
        let whole = notes.fold(whole, Interaction::note);

        let mut scope = Scope {
            base: &settings.base_url,
            aliases: Default::default(),
            room: exchange.most_events(),
        };
        let whole = (self.context).apply(exchange.describe(&route, &mut scope, whole));
        let write = |it: Interaction| {
            it.tag(EVENT_ID_SYSTEM, next_event_id())
                .to_json(settings.guide)
        };
        match kind {
            Kind::Batch | Kind::Transaction => bundle::events(exchange, whole, &mut scope, write),
            _ => write(whole),
        }
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        if !self.is_finished {
            let cause = "the client hung up or the request was cancelled, and it may still have taken effect";
            // The write goes on without anyone waiting, and the spool logs a failure.
            drop(self.finish(Ending::Unanswered(HUNG_UP, cause)));
        }
    }
}

fn text(headers: &HeaderMap, name: impl AsHeaderName) -> Option<&str> {
    str::from_utf8(headers.get(name)?.as_bytes()).ok()
}
