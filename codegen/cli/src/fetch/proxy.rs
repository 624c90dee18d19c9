//! The proxy that the environment names for a URL.
//!
//! ureq's own reading sends `http` to `HTTPS_PROXY`, and goes direct when it cannot parse a value.

use anyhow::{Result, anyhow};
use ureq::Proxy;
use ureq::http::Uri;

pub fn for_url(url: &Uri) -> Result<Option<Proxy>> {
    let of_scheme = format!("{}_proxy", url.scheme_str().unwrap_or_default());
    let Some((name, value)) = variable(&of_scheme).or_else(|| variable("all_proxy")) else {
        return Ok(None);
    };
    let host = url.host().unwrap_or_default();
    if variable("no_proxy").is_some_and(|(_, list)| is_exempt(host, &list)) {
        return Ok(None);
    }
    // The value may hold a password, so it is not quoted.
    let proxy = Proxy::new(&value).map_err(|_| anyhow!("{name} is no URL of a proxy"))?;
    Ok(Some(proxy))
}

/// The name and the value, of the variable in small letters or else in capitals.
fn variable(name: &str) -> Option<(String, String)> {
    [name.to_owned(), name.to_uppercase()]
        .into_iter()
        .find_map(|name| {
            let value = std::env::var(&name).ok().filter(|it| !it.is_empty())?;
            Some((name, value))
        })
}

/// An entry of the list stands for a host and for those below it.
fn is_exempt(host: &str, list: &str) -> bool {
    let host = host.trim_matches(['[', ']']).to_lowercase();
    list.to_lowercase().split([',', ' ']).any(|entry| {
        let domain = entry.trim_start_matches(['*', '.']);
        entry == "*" || host == domain || host.ends_with(&format!(".{domain}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_exemption_covers_a_domain_and_no_lookalike() {
        for (list, expected) in [
            ("*", true),
            ("localhost, Example.org", true),
            (".example.org", true),
            ("packages.example.org", true),
            ("ample.org", false),
            ("other.example.org,", false),
        ] {
            assert_eq!(is_exempt("packages.example.org", list), expected, "{list}");
        }
    }
}
