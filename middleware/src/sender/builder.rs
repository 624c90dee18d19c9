//! The sender's options, and the checks that they pass before it starts.

use std::fmt;
use std::time::Duration;

use http::{HeaderMap, HeaderName};

use super::backoff::Backoff;
use super::client::Client;
use super::endpoint::Endpoint;
use super::error::SenderError;
use super::format::Format;
use super::handle::Sender;
use super::oauth::{ClientCredentials, Tokens, sensitive};
use super::repository::Repository;
use super::tls::Tls;
use crate::spool::Spool;

const URL: &str = "the repository's URL";

/// The options of a [`Sender`].
#[derive(Clone)]
#[must_use]
pub struct SenderBuilder {
    url: String,
    batch_size: usize,
    timeout: Duration,
    backoff: Backoff,
    is_conditional: bool,
    format: Format,
    tls: Tls,
    credentials: Option<ClientCredentials>,
    headers: Vec<(String, String)>,
}

impl Sender {
    /// Starts to deliver the spool's events to the FHIR base `url`, with the default options.
    ///
    /// # Errors
    ///
    /// As [`SenderBuilder::start`].
    pub fn start(url: impl Into<String>, spool: &Spool) -> Result<Self, SenderError> {
        Self::builder(url).start(spool)
    }

    /// Starts on the options of a sender to the FHIR base `url`, such as `https://audit.hospital.test/fhir`.
    pub fn builder(url: impl Into<String>) -> SenderBuilder {
        SenderBuilder {
            url: url.into(),
            batch_size: 100,
            timeout: Duration::from_secs(30),
            backoff: Backoff::new(Duration::from_millis(250), Duration::from_secs(30)),
            is_conditional: false,
            format: Format::Json,
            tls: Tls::default(),
            credentials: None,
            headers: Vec::new(),
        }
    }
}

impl SenderBuilder {
    /// The most events in one `batch` Bundle. The default is 100, and with 1 each is posted singly.
    ///
    /// The sender never waits for a batch to fill, and posts a lone event singly.
    pub fn batch_size(mut self, events: usize) -> Self {
        self.batch_size = events.max(1);
        self
    }

    /// How long to wait for an answer's head, and then for its body. The default is 30 seconds.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    /// The wait after a failure, which doubles from `first` to `longest`, less up to half at random.
    /// The defaults are 250 ms and 30 seconds.
    pub fn backoff(mut self, first: Duration, longest: Duration) -> Self {
        self.backoff = Backoff::new(first, longest);
        self
    }

    /// Asks the repository to skip an event whose [id](crate::EVENT_ID_SYSTEM) it has already, by
    /// `If-None-Exist` on `_tag`. It is off by default, because a repository need not support it.
    pub fn conditional_create(mut self, is_on: bool) -> Self {
        self.is_conditional = is_on;
        self
    }

    /// Posts XML in place of JSON. `release` is that of the events, which fixes the order of their
    /// elements. An event that has no XML form in it is refused.
    #[cfg(feature = "xml")]
    pub fn xml(mut self, release: fhir_audit_events::types::Release) -> Self {
        self.format = Format::Xml(release);
        self
    }

    /// Trusts these authorities in place of the system's, for the token URL too. Calls add up.
    pub fn root_certificates(mut self, pem: impl AsRef<[u8]>) -> Self {
        self.tls.roots.push(pem.as_ref().to_vec());
        self
    }

    /// Proves who the sender is by mutual TLS. The chain starts with the sender's own certificate.
    pub fn client_identity(
        mut self,
        chain_pem: impl AsRef<[u8]>,
        key_pem: impl AsRef<[u8]>,
    ) -> Self {
        self.tls.identity = Some((chain_pem.as_ref().to_vec(), key_pem.as_ref().to_vec()));
        self
    }

    /// Sends a bearer token, and renews it before it expires and when the repository answers 401.
    pub fn oauth(mut self, credentials: ClientCredentials) -> Self {
        self.credentials = Some(credentials);
        self
    }

    /// Adds a header to each request to the repository, such as an API key. Its value is kept out of
    /// logs and files.
    pub fn header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.headers.push((name.into(), value.into()));
        self
    }

    /// Starts delivery, on a thread of its own. The repository need not be up.
    ///
    /// # Errors
    ///
    /// When an option is malformed, OAuth would cross a network without TLS, the spool has a
    /// sender already, or the system gives no thread.
    pub fn start(self, spool: &Spool) -> Result<Sender, SenderError> {
        let (batch_size, backoff) = (self.batch_size, self.backoff);
        Sender::spawn(self.repository(spool)?, batch_size, backoff)
    }

    fn repository(self, spool: &Spool) -> Result<Repository, SenderError> {
        let endpoint = Endpoint::parse(&self.url, URL)?;
        if self.url.contains(['?', '#']) {
            return Err(SenderError::invalid(
                URL,
                "a FHIR base has no query and no fragment",
            ));
        }
        let tokens = self.credentials.map(Tokens::new).transpose()?;
        if tokens.is_some() {
            endpoint.require_privacy()?;
        }
        let uses_tls =
            endpoint.is_https() || tokens.as_ref().is_some_and(|it| it.endpoint.is_https());
        if !uses_tls && (self.tls.identity.is_some() || !self.tls.roots.is_empty()) {
            return Err(SenderError::invalid(
                URL,
                "certificates were given, but it is not `https`",
            ));
        }
        let mut headers = HeaderMap::new();
        for (name, value) in &self.headers {
            let invalid = |part| {
                SenderError::invalid(
                    "a header",
                    format!("its {part} has a character that HTTP forbids"),
                )
            };
            let name: HeaderName = name.parse().map_err(|_| invalid("name"))?;
            headers.append(name, sensitive(value).ok_or_else(|| invalid("value"))?);
        }
        Ok(Repository {
            base: self.url.trim_end_matches('/').to_owned(),
            client: Client::new(self.tls.config(uses_tls)?, self.timeout),
            headers,
            tokens,
            is_conditional: self.is_conditional,
            format: self.format,
            spool: spool.clone(),
        })
    }
}

/// Leaves out the URL too, which is not checked for a password until the start.
impl fmt::Debug for SenderBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SenderBuilder")
            .field("batch_size", &self.batch_size)
            .field("timeout", &self.timeout)
            .field("conditional_create", &self.is_conditional)
            .field("format", &self.format)
            .field("oauth", &self.credentials)
            .finish_non_exhaustive()
    }
}
