//! Real handshakes, with certificates that are made for each test.

use std::sync::Arc;
use std::time::Duration;

use fhir_audit_tower::SenderBuilder;
use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::pki_types::PrivateKeyDer;
use rustls::server::WebPkiClientVerifier;
use rustls::{RootCertStore, ServerConfig};
use tokio_rustls::TlsAcceptor;

use crate::oauth::{credentials, token};
use crate::server::{Request, Server};
use crate::{Events, log, sender, until};

struct Authority(CertifiedIssuer<'static, KeyPair>);

impl Authority {
    fn new(name: &str) -> Self {
        let mut parameters = CertificateParams::default();
        parameters.distinguished_name.push(DnType::CommonName, name);
        parameters.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        Self(CertifiedIssuer::self_signed(parameters, KeyPair::generate().unwrap()).unwrap())
    }

    fn issue(&self, name: &str) -> (rcgen::Certificate, KeyPair) {
        let key = KeyPair::generate().unwrap();
        let parameters = CertificateParams::new([name.to_owned()]).unwrap();
        (parameters.signed_by(&key, &self.0).unwrap(), key)
    }

    /// A server's TLS, which demands a certificate from `clients` if that is given.
    fn acceptor(&self, name: &str, clients: Option<&Self>) -> Option<TlsAcceptor> {
        #[allow(deprecated, reason = "the sender uses ring too")]
        let ring = Arc::new(rustls::crypto::ring::default_provider());
        let verifier = clients.map_or_else(WebPkiClientVerifier::no_client_auth, |clients| {
            let mut roots = RootCertStore::empty();
            roots.add(clients.0.der().clone()).unwrap();
            WebPkiClientVerifier::builder_with_provider(roots.into(), ring.clone())
                .build()
                .unwrap()
        });
        let (certificate, key) = self.issue(name);
        let config = ServerConfig::builder_with_provider(ring)
            .with_safe_default_protocol_versions()
            .unwrap()
            .with_client_cert_verifier(verifier)
            .with_single_cert(
                vec![certificate.into()],
                PrivateKeyDer::Pkcs8(key.serialize_der().into()),
            );
        Some(Arc::new(config.unwrap()).into())
    }

    fn trusting(&self, server: &Server) -> SenderBuilder {
        sender(&server.url).root_certificates(self.0.pem())
    }

    fn identify(&self, sender: SenderBuilder) -> SenderBuilder {
        let (certificate, key) = self.issue("sender.hospital.test");
        sender.client_identity(certificate.pem(), key.serialize_pem())
    }
}

/// The size of the backlog, which no other test has, picks this sender's lines out of the log.
async fn assert_held_back(server: &Server, sender: SenderBuilder, count: u32, cause: &str) {
    log();
    let events = Events::new(0..count).await;
    let running = sender.start(&events.spool).unwrap();
    let is_report =
        |line: &str| line.contains(&format!("backlog={count} ")) && line.contains(cause);
    until(|| log().lines().any(is_report)).await;
    running.shutdown(Duration::ZERO).await;
    assert!(events.spool.backlog().events >= count.into());
    assert_eq!((server.posts().len(), events.refused().len()), (0, 0));
}

#[tokio::test]
async fn the_repository_must_prove_its_name() {
    let (ours, other) = (Authority::new("ours"), Authority::new("other"));
    let server = Server::start_with(ours.acceptor("127.0.0.1", None), Request::accept).await;
    assert_held_back(&server, other.trusting(&server), 51, "UnknownIssuer").await;
    let misnamed = Server::start_with(ours.acceptor("other.test", None), Request::accept).await;
    assert_held_back(
        &misnamed,
        ours.trusting(&misnamed),
        52,
        "not valid for name",
    )
    .await;

    Events::new(0..2).await.drain(ours.trusting(&server)).await;
    assert_eq!(server.posts(), [[0, 1]]);
}

#[tokio::test]
async fn mutual_tls_takes_the_right_certificate_for_tokens_too() {
    let (servers, clients) = (Authority::new("servers"), Authority::new("clients"));
    let acceptor = servers.acceptor("127.0.0.1", Some(&clients));
    let server = Server::start_with(acceptor.clone(), Request::accept).await;
    assert_held_back(&server, servers.trusting(&server), 53, "not delivered").await;
    assert_held_back(
        &server,
        servers.identify(servers.trusting(&server)),
        54,
        "not delivered",
    )
    .await;

    let authority = Server::start_with(acceptor, |it| token(it, 60.into())).await;
    let sender = clients
        .identify(servers.trusting(&server))
        .oauth(credentials(&authority));
    assert!(!format!("{sender:?}").contains("PRIVATE"));
    Events::new(0..2).await.drain(sender).await;
    assert_eq!(server.posts(), [[0, 1]]);
    assert_eq!(
        server.requests()[0].header("authorization"),
        "Bearer s3cret-token-0"
    );
}

#[tokio::test]
async fn a_key_that_does_not_fit_stops_the_start() {
    let (authority, events) = (Authority::new("ours"), Events::new(0..0).await);
    let server = Server::start_with(authority.acceptor("127.0.0.1", None), Request::accept).await;
    let (certificate, _) = authority.issue("sender.hospital.test");
    for key in [
        KeyPair::generate().unwrap().serialize_pem(),
        "-----BEGIN s3cret".into(),
    ] {
        let sender = authority
            .trusting(&server)
            .client_identity(certificate.pem(), key);
        let error = sender.start(&events.spool).unwrap_err().to_string();
        assert!(
            error.contains("the client's identity") && !error.contains("s3cret"),
            "{error}"
        );
    }
}
