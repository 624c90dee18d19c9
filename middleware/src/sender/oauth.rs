//! OAuth 2.0's client credentials grant (RFC 6749, 4.4).

use std::fmt;
use std::time::{Duration, Instant};

use base64::prelude::{BASE64_STANDARD, Engine};
use fhir_profilegen_types::__json::{Node, Tape};
use http::header::{ACCEPT, AUTHORIZATION, CONTENT_TYPE};
use http::{HeaderMap, HeaderValue, Uri};

use super::client::{Answer, Client, Setback};
use super::endpoint::Endpoint;
use super::error::SenderError;

/// The errors of RFC 6749, 5.2. Any other text from the server stays out of the log.
const ERROR_CODES: [&str; 6] = [
    "invalid_request",
    "invalid_client",
    "invalid_grant",
    "unauthorized_client",
    "unsupported_grant_type",
    "invalid_scope",
];

/// What a sender needs to get its own access tokens from an OAuth 2.0 server.
#[derive(Clone)]
#[must_use]
pub struct ClientCredentials {
    token_url: String,
    client_id: String,
    client_secret: String,
    parameters: Vec<(String, String)>,
    is_in_body: bool,
}

impl ClientCredentials {
    /// The id and the secret go to `token_url` by HTTP Basic authentication.
    pub fn new(
        token_url: impl Into<String>,
        client_id: impl Into<String>,
        client_secret: impl Into<String>,
    ) -> Self {
        Self {
            token_url: token_url.into(),
            client_id: client_id.into(),
            client_secret: client_secret.into(),
            parameters: Vec::new(),
            is_in_body: false,
        }
    }

    /// The scopes to ask for, with spaces between them, such as `system/AuditEvent.c`.
    pub fn scope(self, scope: impl Into<String>) -> Self {
        self.parameter("scope", scope)
    }

    /// Adds a parameter to the request for a token, such as `resource` or `audience`.
    pub fn parameter(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.parameters.push((name.into(), value.into()));
        self
    }

    /// Sends the id and the secret as parameters, for a server that wants `client_secret_post`.
    pub fn in_body(mut self) -> Self {
        self.is_in_body = true;
        self
    }
}

impl fmt::Debug for ClientCredentials {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClientCredentials")
            .field("client_id", &self.client_id)
            .finish_non_exhaustive()
    }
}

/// Gets tokens, and keeps the current one.
pub(super) struct Tokens {
    pub endpoint: Endpoint,
    credentials: ClientCredentials,
    current: Option<Token>,
}

struct Token {
    header: HeaderValue,
    renew_at: Option<Instant>,
}

impl Tokens {
    pub fn new(credentials: ClientCredentials) -> Result<Self, SenderError> {
        let endpoint = Endpoint::parse(&credentials.token_url, "the token URL")?;
        endpoint.require_privacy()?;
        Ok(Self {
            endpoint,
            credentials,
            current: None,
        })
    }

    /// The value of `Authorization`.
    pub async fn header(&mut self, client: &Client) -> Result<HeaderValue, Setback> {
        let is_fresh = |token: &Token| token.renew_at.is_none_or(|time| Instant::now() < time);
        let token = match self.current.take().filter(is_fresh) {
            Some(token) => token,
            None => self.fetch(client).await.map_err(|setback| Setback {
                retry_after: setback.retry_after,
                ..Setback::new(format!("no access token: {}", setback.cause))
            })?,
        };
        Ok(self.current.insert(token).header.clone())
    }

    pub fn forget(&mut self) {
        self.current = None;
    }

    async fn fetch(&self, client: &Client) -> Result<Token, Setback> {
        let asked_at = Instant::now();
        let (uri, headers, form) = self.request();
        let Answer {
            status,
            retry_after,
            body,
        } = client.post(uri, headers, form.into()).await?;
        let body = body.unwrap_or_default();
        let tape = str::from_utf8(&body)
            .ok()
            .and_then(|text| Tape::parse(text).ok());
        let member = |key| tape.as_ref()?.root().get(key).and_then(Node::scalar);
        if !(200..300).contains(&status) {
            let code = member("error").filter(|code| ERROR_CODES.contains(code));
            let cause = format!("HTTP {status} {}", code.unwrap_or_default());
            return Err(Setback {
                retry_after,
                ..Setback::new(cause.trim_end())
            });
        }
        let is_bearer = member("token_type").is_none_or(|it| it.eq_ignore_ascii_case("bearer"));
        let header = member("access_token")
            .filter(|token| is_bearer && !token.is_empty())
            .and_then(|token| sensitive(&format!("Bearer {token}")))
            .ok_or_else(|| Setback::new("the answer holds no bearer token"))?;
        // Renewed when nine tenths of its life are over.
        let life = member("expires_in")
            .and_then(|it| it.parse().ok())
            .map(Duration::from_secs);
        Ok(Token {
            header,
            renew_at: life.and_then(|life| asked_at.checked_add(life / 10 * 9)),
        })
    }

    fn request(&self) -> (Uri, HeaderMap, String) {
        let ClientCredentials {
            client_id,
            client_secret,
            parameters,
            is_in_body,
            ..
        } = &self.credentials;
        let mut headers = HeaderMap::new();
        headers.insert(
            CONTENT_TYPE,
            HeaderValue::from_static("application/x-www-form-urlencoded"),
        );
        headers.insert(ACCEPT, HeaderValue::from_static("application/json"));
        let mut form = form_urlencoded::Serializer::new(String::new());
        form.append_pair("grant_type", "client_credentials")
            .extend_pairs(parameters);
        if *is_in_body {
            form.append_pair("client_id", client_id)
                .append_pair("client_secret", client_secret);
        } else {
            // RFC 6749, 2.3.1: each is form-encoded first.
            let encoded =
                |text: &str| String::from_iter(form_urlencoded::byte_serialize(text.as_bytes()));
            let pair = BASE64_STANDARD.encode(format!(
                "{}:{}",
                encoded(client_id),
                encoded(client_secret)
            ));
            headers.extend(sensitive(&format!("Basic {pair}")).map(|value| (AUTHORIZATION, value)));
        }
        (self.endpoint.uri.clone(), headers, form.finish())
    }
}

/// A header's value that `Debug` does not show.
pub(super) fn sensitive(text: &str) -> Option<HeaderValue> {
    let mut value = HeaderValue::from_str(text).ok()?;
    value.set_sensitive(true);
    Some(value)
}
