//! `GET`, with progress, and again when it fails in a way that may pass.

use std::io::{self, Read};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use ureq::Agent;
use ureq::http::{StatusCode, Uri, header};
use ureq::tls::{Certificate, RootCerts, TlsConfig};

use super::proxy;
use crate::terminal;

/// The pause before each further try.
const PAUSES: [Duration; 3] = [
    Duration::from_millis(250),
    Duration::from_secs(1),
    Duration::from_secs(3),
];
/// How long the server may be silent, and how long it may ask us to wait.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client(Agent);

enum Failure {
    Lasting(anyhow::Error),
    /// With the pause that the server asks for.
    Passing(anyhow::Error, Duration),
}

impl Client {
    pub fn new() -> Client {
        // The system's authorities, since a company's proxy signs with one of its own.
        let roots = rustls_native_certs::load_native_certs().certs;
        let roots = Vec::from_iter(roots.iter().map(|it| Certificate::from_der(it).to_owned()));
        #[allow(
            deprecated,
            reason = "it lacks post-quantum key exchange, but is light to build"
        )]
        let ring = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder()
            .unversioned_rustls_crypto_provider(ring)
            .root_certs(RootCerts::new_with_certs(&roots));
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(concat!("profilegen/", env!("CARGO_PKG_VERSION")))
            .http_status_as_error(false)
            .timeout_connect(Some(PATIENCE))
            .timeout_per_read(Some(PATIENCE));
        Client(config.build().into())
    }

    /// What `check` makes of the body at `url`. A body that it refuses may have been damaged on the
    /// way, and is asked for again. `label` stands beside the progress bar.
    pub fn get<T>(
        &self,
        url: &str,
        label: &str,
        limit: u64,
        check: impl Fn(Vec<u8>) -> Result<T>,
    ) -> Result<T> {
        let url = parse_url(url)?;
        let mut pauses = PAUSES.into_iter();
        loop {
            let body = self.try_once(&url, label, limit);
            let (error, pause) = match body.and_then(|it| check(it).map_err(passing)) {
                Ok(checked) => return Ok(checked),
                Err(Failure::Lasting(error)) => (error, None),
                Err(Failure::Passing(error, asked)) => {
                    (error, pauses.next().map(|it| it.max(asked)))
                }
            };
            let error = error.context(without_secrets(&url));
            let Some(pause) = pause else {
                return Err(error);
            };
            terminal::warning(format_args!("{error:#}; trying again"));
            std::thread::sleep(pause);
        }
    }

    fn try_once(&self, url: &Uri, label: &str, limit: u64) -> Result<Vec<u8>, Failure> {
        let proxy = proxy::for_url(url).map_err(Failure::Lasting)?;
        let request = self.0.get(url).config().proxy(proxy).build();
        let mut response = request.call().map_err(|error| match &error {
            // A certificate that is refused will be refused again.
            ureq::Error::Io(it) if it.kind() == io::ErrorKind::InvalidData => {
                Failure::Lasting(error.into())
            }
            ureq::Error::Rustls(_) | ureq::Error::TooManyRedirects => {
                Failure::Lasting(error.into())
            }
            _ => passing(error),
        })?;
        let status = response.status();
        if status != StatusCode::OK {
            let error = anyhow!("the server answers {status}");
            if !status.is_server_error() && !matches!(status.as_u16(), 408 | 429) {
                return Err(Failure::Lasting(error));
            }
            let asked = response.headers().get(header::RETRY_AFTER);
            let seconds = asked.and_then(|it| it.to_str().ok()?.parse().ok());
            let asked = Duration::from_secs(seconds.unwrap_or(0));
            return Err(Failure::Passing(error, asked.min(PATIENCE)));
        }
        let bar = progress(label, response.body().content_length());
        let mut body = bar
            .wrap_read(response.body_mut().as_reader())
            .take(limit + 1);
        let mut bytes = Vec::new();
        match body.read_to_end(&mut bytes).map_err(passing)? as u64 > limit {
            true => Err(Failure::Lasting(anyhow!(
                "it is past the size limit of {} MiB",
                limit >> 20
            ))),
            false => Ok(bytes),
        }
    }
}

fn passing(error: impl Into<anyhow::Error>) -> Failure {
    Failure::Passing(error.into(), Duration::ZERO)
}

pub fn parse_url(text: &str) -> Result<Uri> {
    match text.parse::<Uri>() {
        Ok(url) if matches!(url.scheme_str(), Some("http" | "https")) => Ok(url),
        _ if text.contains('@') => bail!("the address is no http or https URL"),
        _ => bail!("`{text}` is no http or https URL"),
    }
}

/// Without the user, the password and the query.
fn without_secrets(url: &Uri) -> String {
    let host = url
        .authority()
        .and_then(|it| it.as_str().rsplit('@').next());
    let [scheme, host] = [url.scheme_str(), host].map(Option::unwrap_or_default);
    format!("{scheme}://{host}{}", url.path())
}

/// A bar on standard error, if that is a terminal. It goes away when it is dropped.
fn progress(label: &str, size: Option<u64>) -> ProgressBar {
    let (bar, template) = match size {
        Some(size) => (
            ProgressBar::new(size),
            "{msg} {wide_bar} {binary_bytes} of {binary_total_bytes}",
        ),
        None => (ProgressBar::no_length(), "{msg} {spinner} {binary_bytes}"),
    };
    bar.with_style(ProgressStyle::with_template(template).expect("the templates are sound"))
        .with_message(label.to_owned())
        .with_finish(ProgressFinish::AndClear)
}
