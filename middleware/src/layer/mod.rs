//! The tower layer. `service` serves a request while a `recording` keeps what the events need. At
//! the end, `route`, `patients` and `bundle` tell what the `exchange` was, as `Interaction`s.

mod body;
mod bundle;
mod client;
mod compartment;
mod content;
mod context;
mod exchange;
mod patients;
mod recording;
mod route;
mod service;
mod settings;

use std::fmt;
use std::net::IpAddr;
use std::sync::Arc;

use fhir_audit_events::interaction::{Guide, Party};
use tower_layer::Layer;

pub use self::body::AuditBody;
pub use self::context::AuditContext;
pub use self::service::AuditService;
use self::settings::Settings;
use crate::spool::Spool;

/// Records each request to a FHIR server in a [`Spool`], before its response leaves.
///
/// ```no_run
/// use std::net::SocketAddr;
///
/// use fhir_audit_tower::{AuditLayer, Spool};
///
/// # async fn serve(app: axum::Router) -> Result<(), Box<dyn std::error::Error>> {
/// let spool = Spool::open("/var/spool/audit")?;
/// let app = app.layer(AuditLayer::new(spool, "https://fhir.hospital.test/r4"));
///
/// let listener = tokio::net::TcpListener::bind("127.0.0.1:8080").await?;
/// axum::serve(listener, app.into_make_service_with_connect_info::<SocketAddr>()).await?;
/// # Ok(()) }
/// ```
///
/// Add it after your authentication, so that it wraps that and sees each 401. Name the user through
/// the request's [`AuditContext`].
///
/// It looks for patients in the path, the parameters and both bodies. A body in XML is read only
/// with the feature `xml`.
///
/// The client's address is axum's `ConnectInfo<SocketAddr>`. With hyper alone, put the peer's
/// `SocketAddr` in the request's extensions.
///
/// | When | The event's status | The client gets |
/// | --- | --- | --- |
/// | The service answers | The response's | That response, unchanged |
/// | It panics or gives an error | 500 | What it would get without the layer |
/// | The client hangs up | 499 | |
/// | The spool fails | | 503, unless [`fail_open`](Self::fail_open) |
#[derive(Clone)]
#[must_use]
pub struct AuditLayer(Arc<Settings>);

impl AuditLayer {
    /// Audits the server that clients know by `base_url`.
    ///
    /// The paths that the layer sees need not start with that URL's path.
    pub fn new(spool: Spool, base_url: impl AsRef<str>) -> Self {
        let base_url = base_url.as_ref().trim_end_matches('/');
        Self(Arc::new(Settings {
            spool,
            base_url: base_url.into(),
            server: Party::default().with_address(base_url),
            observer: None,
            guide: Guide::Balp,
            body_limit: 4 << 20,
            is_trusted_proxy: Arc::new(|_| false),
            fails_open: false,
            is_spool_failing: Arc::default(),
        }))
    }

    /// The guide whose events are written. The default is BALP.
    pub fn guide(self, guide: Guide) -> Self {
        self.with(|it| it.guide = guide)
    }

    /// The system that writes the events, such as a gateway, when it is not the server itself.
    pub fn observer(self, observer: impl Into<Party>) -> Self {
        self.with(|it| it.observer = Some(observer.into()))
    }

    /// The most bytes of one body that are buffered, before and after gzip. The default is 4 MiB.
    ///
    /// A larger body passes, and the event says that patients may be missing.
    pub fn body_limit(self, bytes: usize) -> Self {
        self.with(|it| it.body_limit = bytes)
    }

    /// Says which peers are your proxies, whose `X-Forwarded-For` is believed. By default none is.
    pub fn trust_proxies(
        self,
        is_trusted: impl Fn(IpAddr) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.with(|it| it.is_trusted_proxy = Arc::new(is_trusted))
    }

    /// Lets a response leave even when its events cannot be stored. They are then lost, and the
    /// failure is logged through `tracing`.
    pub fn fail_open(self) -> Self {
        self.with(|it| (it.fails_open, it.is_spool_failing) = (true, Arc::default()))
    }

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }
}

impl<S> Layer<S> for AuditLayer {
    type Service = AuditService<S>;

    fn layer(&self, inner: S) -> AuditService<S> {
        self.0.spool.note_release(self.0.guide.release());
        AuditService {
            inner,
            settings: Arc::clone(&self.0),
        }
    }
}

impl fmt::Debug for AuditLayer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AuditLayer")
            .field("spool", &self.0.spool)
            .field("server", &self.0.server)
            .field("guide", &self.0.guide)
            .finish_non_exhaustive()
    }
}
