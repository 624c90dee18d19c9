//! Passes a request to the FHIR server, and its answer back.

use anyhow::{Result, bail};
use axum::http::{HeaderMap, StatusCode, Uri, Version, header};
use axum::response::{IntoResponse, Response};
use axum::{body::Body, extract::Request};
use hyper_rustls::HttpsConnector;
use hyper_util::client::legacy::{Client, connect::HttpConnector};
use hyper_util::rt::TokioExecutor;
use rustls_native_certs::load_native_certs;

/// The headers that describe one connection, and end with it (RFC 9110, 7.6.1).
const HOP_BY_HOP: &str = "connection,keep-alive,proxy-authorization,te,transfer-encoding,upgrade";

#[derive(Clone)]
pub struct Upstream {
    base: Uri,
    client: Client<HttpsConnector<HttpConnector>, Body>,
}

impl Upstream {
    #[allow(deprecated, reason = "ring lacks post-quantum key exchange")]
    pub fn new(base: Uri) -> Result<Self> {
        let mut roots = rustls::RootCertStore::empty();
        match base.scheme_str() {
            _ if base.to_string().contains(['@', '?']) => bail!("--upstream has a user or a query"),
            Some("https") => _ = roots.add_parsable_certificates(load_native_certs().certs),
            Some("http") => {}
            _ => bail!("--upstream must start with http:// or https://"),
        }
        let tls = rustls::ClientConfig::builder().with_root_certificates(roots);
        let mut tcp = HttpConnector::new();
        tcp.enforce_http(false);
        tcp.set_nodelay(true);
        let connector = HttpsConnector::from((tcp, tls.with_no_client_auth()));
        let client = Client::builder(TokioExecutor::new()).build(connector);
        Ok(Self { base, client })
    }

    pub async fn forward(&self, mut request: Request) -> Response {
        let Some(uri) = self.locate(request.uri()) else {
            return StatusCode::BAD_REQUEST.into_response();
        };
        // A server that is given our name links to us. One behind TLS answers only to its own.
        if uri.scheme_str() == Some("https") {
            request.headers_mut().remove(header::HOST);
        }
        (*request.uri_mut(), *request.version_mut()) = (uri, Version::HTTP_11);
        remove_hop_by_hop(request.headers_mut());
        let response = self.client.request(request).await;
        let Ok(mut response) = response.inspect_err(|error| tracing::warn!(?error)) else {
            return StatusCode::BAD_GATEWAY.into_response();
        };
        remove_hop_by_hop(response.headers_mut());
        response.map(Body::new)
    }

    fn locate(&self, uri: &Uri) -> Option<Uri> {
        // With `..` a request could leave the base, or be recorded as another than it is.
        let path = uri.path().to_lowercase().replace("%2e", ".");
        if !path.starts_with('/') || path.split(['/', '\\', ';', '%']).any(|it| it == "..") {
            return None;
        }
        // A path may start with the base's own, as the links in the server's answers do.
        let base = self.base.path().trim_end_matches('/');
        let is_under_base = format!("{}/", uri.path()).starts_with(&format!("{base}/"));
        let prefix = if is_under_base { "" } else { base };
        let mut parts = self.base.clone().into_parts();
        parts.path_and_query = Some(format!("{prefix}{}", uri.path_and_query()?).parse().ok()?);
        Uri::from_parts(parts).ok()
    }
}

fn remove_hop_by_hop(headers: &mut HeaderMap) {
    let listed = Vec::from_iter(headers.get_all(header::CONNECTION).iter().cloned());
    let listed = listed.iter().filter_map(|it| it.to_str().ok());
    for name in listed.chain([HOP_BY_HOP]).flat_map(|it| it.split(',')) {
        headers.remove(name.trim());
    }
}
