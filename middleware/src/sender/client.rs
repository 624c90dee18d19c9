//! One POST, within a time and a size. It follows no redirect, so credentials reach no other host.

use std::error::Error;
use std::time::{Duration, SystemTime};

use bytes::Bytes;
use http::header::{DATE, RETRY_AFTER};
use http::{HeaderMap, Method, Request, Uri};
use http_body_util::{BodyExt, Full, Limited};
use hyper_rustls::{HttpsConnector, HttpsConnectorBuilder};
use hyper_util::client::legacy::{self, connect::HttpConnector};
use hyper_util::rt::{TokioExecutor, TokioTimer};
use tokio::time::timeout;

const MAX_ANSWER_BYTES: usize = 8 << 20;

pub(super) struct Client {
    pool: legacy::Client<HttpsConnector<HttpConnector>, Full<Bytes>>,
    timeout: Duration,
}

pub(super) struct Answer {
    pub status: u16,
    pub retry_after: Option<Duration>,
    /// `None` if it was cut short, too late or too long.
    pub body: Option<Bytes>,
}

/// Why an attempt settled nothing. It is logged, so it holds nothing that a server wrote.
pub(super) struct Setback {
    pub cause: String,
    pub retry_after: Option<Duration>,
    /// Whether the cause may lie in what was posted, and not only in the server or the network.
    pub may_be_the_content: bool,
}

impl Setback {
    pub fn new(cause: impl ToString) -> Self {
        Self {
            cause: cause.to_string(),
            retry_after: None,
            may_be_the_content: false,
        }
    }
}

impl Client {
    pub fn new(tls: rustls::ClientConfig, timeout: Duration) -> Self {
        let mut tcp = HttpConnector::new();
        tcp.enforce_http(false);
        tcp.set_nodelay(true);
        let connector = HttpsConnectorBuilder::new()
            .with_tls_config(tls)
            .https_or_http();
        let pool = legacy::Client::builder(TokioExecutor::new())
            .pool_timer(TokioTimer::new())
            .build(connector.enable_http1().wrap_connector(tcp));
        Self { pool, timeout }
    }

    pub async fn post(&self, uri: Uri, headers: HeaderMap, body: Bytes) -> Result<Answer, Setback> {
        let mut request = Request::new(Full::new(body));
        (
            *request.method_mut(),
            *request.uri_mut(),
            *request.headers_mut(),
        ) = (Method::POST, uri, headers);
        let Ok(response) = timeout(self.timeout, self.pool.request(request)).await else {
            let setback = Setback::new(format!("no answer within {:?}", self.timeout));
            return Err(Setback {
                may_be_the_content: true,
                ..setback
            });
        };
        let (head, body) = response
            .map_err(|error| Setback {
                // A server may hang up on a request that is too large.
                may_be_the_content: !error.is_connect(),
                ..Setback::new(with_causes(&error))
            })?
            .into_parts();
        let body = timeout(self.timeout, Limited::new(body, MAX_ANSWER_BYTES).collect()).await;
        Ok(Answer {
            status: head.status.as_u16(),
            retry_after: retry_after(&head.headers),
            body: body.ok().and_then(Result::ok).map(|body| body.to_bytes()),
        })
    }
}

fn with_causes(error: &(dyn Error + 'static)) -> String {
    let chain = std::iter::successors(Some(error), |&error| error.source());
    Vec::from_iter(chain.map(ToString::to_string)).join(": ")
}

/// A date is read by the server's own clock where it tells it, since ours may differ.
fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let text = |name| headers.get(name)?.to_str().ok();
    let date = |name| httpdate::parse_http_date(text(name)?).ok();
    if let Ok(seconds) = text(RETRY_AFTER)?.parse() {
        return Some(Duration::from_secs(seconds));
    }
    date(RETRY_AFTER)?
        .duration_since(date(DATE).unwrap_or_else(SystemTime::now))
        .ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        for (value, seconds) in [
            ("120", Some(120)),
            ("Sun, 06 Nov 1994 08:50:07 GMT", Some(30)),
            ("Sunday, 06-Nov-94 08:50:07 GMT", Some(30)),
            ("Sun, 06 Nov 1994 08:00:00 GMT", None),
            ("-1", None),
            ("soon", None),
        ] {
            let headers = [
                (DATE, "Sun, 06 Nov 1994 08:49:37 GMT"),
                (RETRY_AFTER, value),
            ];
            let headers =
                HeaderMap::from_iter(headers.map(|(name, it)| (name, it.parse().unwrap())));
            assert_eq!(
                retry_after(&headers),
                seconds.map(Duration::from_secs),
                "{value}"
            );
        }
    }
}
