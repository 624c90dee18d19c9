//! Turns PEM into rustls's configuration.

use std::sync::Arc;

use rustls::crypto::CryptoProvider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ClientConfig, RootCertStore};

use super::error::SenderError;

const ROOTS: &str = "the root certificates";
const IDENTITY: &str = "the client's identity";

/// Certificates and keys, in PEM.
#[derive(Clone, Default)]
pub(super) struct Tls {
    pub roots: Vec<Vec<u8>>,
    /// The chain, and its key.
    pub identity: Option<(Vec<u8>, Vec<u8>)>,
}

impl Tls {
    /// The system's roots are loaded only if `is_used`, so plain HTTP works where it has none.
    pub fn config(&self, is_used: bool) -> Result<ClientConfig, SenderError> {
        let mut roots = RootCertStore::empty();
        for pem in &self.roots {
            for certificate in certificates(pem, ROOTS)? {
                roots
                    .add(certificate)
                    .map_err(|error| SenderError::invalid(ROOTS, error))?;
            }
        }
        if is_used && roots.is_empty() {
            roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
            if roots.is_empty() {
                return Err(SenderError::invalid(
                    ROOTS,
                    "the system has none, and none were given",
                ));
            }
        }

        let builder = ClientConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()
            .map_err(|error| SenderError::invalid("TLS", error))?
            .with_root_certificates(roots);
        let Some((chain, key)) = &self.identity else {
            return Ok(builder.with_no_client_auth());
        };
        // The parser's own errors may quote the key.
        let key = PrivateKeyDer::from_pem_slice(key).map_err(|_| {
            SenderError::invalid(IDENTITY, "it has no unencrypted private key in PEM")
        })?;
        (builder.with_client_auth_cert(certificates(chain, IDENTITY)?, key))
            .map_err(|error| SenderError::invalid(IDENTITY, error))
    }
}

/// The one that the application has installed, or else ring.
fn provider() -> Arc<CryptoProvider> {
    #[allow(
        deprecated,
        reason = "it lacks post-quantum key exchange, but is light to build"
    )]
    let ring = || Arc::new(rustls::crypto::ring::default_provider());
    CryptoProvider::get_default().cloned().unwrap_or_else(ring)
}

fn certificates(
    pem: &[u8],
    option: &'static str,
) -> Result<Vec<CertificateDer<'static>>, SenderError> {
    let certificates: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(pem).collect();
    (certificates.ok().filter(|it| !it.is_empty()))
        .ok_or_else(|| SenderError::invalid(option, "expected certificates in PEM"))
}
