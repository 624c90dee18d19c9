//! Checks the URLs that the sender posts to.

use std::net::IpAddr;

use http::Uri;

use super::error::SenderError;

/// An absolute `http` or `https` URL without credentials.
pub(super) struct Endpoint {
    pub uri: Uri,
    option: &'static str,
}

impl Endpoint {
    pub fn parse(url: &str, option: &'static str) -> Result<Self, SenderError> {
        let invalid = |reason| Err(SenderError::invalid(option, reason));
        let uri: Uri = url
            .parse()
            .map_err(|error| SenderError::invalid(option, error))?;
        let (Some("http" | "https"), Some(authority)) = (uri.scheme_str(), uri.authority()) else {
            return invalid("it must start with `https://` or `http://`");
        };
        if authority.as_str().contains('@') {
            return invalid("it must not hold a user or a password");
        }
        let has_port = authority.as_str() != authority.host();
        if authority.host().is_empty() || (has_port && authority.port().is_none()) {
            return invalid("its host or port is malformed");
        }
        Ok(Self { uri, option })
    }

    pub fn is_https(&self) -> bool {
        self.uri.scheme_str() == Some("https")
    }

    /// Fails if a credential that is sent there would cross a network in the clear.
    pub fn require_privacy(&self) -> Result<(), SenderError> {
        let host = self.uri.host().unwrap_or_default().trim_matches(['[', ']']);
        let is_loopback =
            host == "localhost" || host.parse().is_ok_and(|it: IpAddr| it.is_loopback());
        if self.is_https() || is_loopback {
            return Ok(());
        }
        Err(SenderError::invalid(
            self.option,
            "credentials need `https`, except on loopback",
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn credentials_go_in_the_clear_only_to_loopback() {
        for (url, is_private) in [
            ("https://audit.hospital.test", true),
            ("http://localhost:8080", true),
            ("http://127.0.0.2/fhir", true),
            ("http://[::1]:8080", true),
            ("http://audit.hospital.test", false),
            ("http://localhost.hospital.test", false),
            ("http://192.0.2.1", false),
        ] {
            let endpoint = Endpoint::parse(url, "a URL").unwrap();
            assert_eq!(endpoint.require_privacy().is_ok(), is_private, "{url}");
        }
    }
}
