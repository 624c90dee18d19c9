//! Turns a request and its results into BALP events, and writes them one a line.

use std::error::Error;
use std::io::Write;
use std::net::{IpAddr, SocketAddr};
use std::sync::{Arc, Mutex};

use axum::extract::{ConnectInfo, FromRequestParts};
use axum::http::{StatusCode, header, request::Parts};
use fhir_audit_events::Profile;
use fhir_audit_events::balp::oauth_opaque::OUser;
use fhir_audit_events::balp::read::{AgentNetwork, AuditEventAgentNetworkType};
use fhir_audit_events::balp::{self, per_patient};

use crate::observations::Observation;

/// What the log needs to know of a request. It holds only the end of the token.
pub struct Access {
    user: OUser,
    address: IpAddr,
    request_id: Option<String>,
    request_line: String,
}

impl<S: Sync> FromRequestParts<S> for Access {
    type Rejection = StatusCode;

    async fn from_request_parts(request: &mut Parts, _: &S) -> Result<Self, StatusCode> {
        let authorization = request.headers.get(header::AUTHORIZATION);
        let user = authorization.and_then(|header| OUser::from_authorization(header).ok());
        let peer = request.extensions.get::<ConnectInfo<SocketAddr>>();
        let request_id = request.headers.get("X-Request-Id");
        let request_id = request_id.and_then(|id| id.to_str().ok());
        Ok(Access {
            user: user.ok_or(StatusCode::UNAUTHORIZED)?,
            address: peer.ok_or(StatusCode::INTERNAL_SERVER_ERROR)?.ip(),
            request_id: request_id.filter(|id| !id.is_empty()).map(String::from),
            request_line: format!("{} {}", request.method, request.uri),
        })
    }
}

#[derive(Clone)]
pub struct Log {
    address: IpAddr,
    out: Arc<Mutex<dyn Write + Send>>,
}

/// Fills what every event has. Each interaction has its own `Client`, `Server` and `Transaction`,
/// so this uses those that are in scope.
macro_rules! describe {
    ($builder:expr, $log:expr, $access:expr) => {{
        let client = Client::builder()
            .who(Reference::from_display("OAuth client"))
            .network(network($access.address))
            .requestor(false);
        let server = Server::builder()
            .who(Reference::device(SERVER))
            .network(network($log.address))
            .requestor(false);
        $builder
            .recorded(Instant::now())
            .client(client)
            .server(server)
            .also($access.user.clone())
            .source(Source::builder().observer(Reference::device(SERVER)))
            .entities(
                $access
                    .request_id
                    .as_ref()
                    .map(Transaction::from_request_id),
            )
    }};
}

const SERVER: &str = "audited-server";

impl Log {
    pub fn new(address: SocketAddr, out: impl Write + Send + 'static) -> Self {
        let (address, out) = (address.ip(), Arc::new(Mutex::new(out)));
        Log { address, out }
    }

    pub fn read(&self, access: &Access, observation: &Observation) -> Result<(), Box<dyn Error>> {
        use balp::patient_read::*;

        let event = describe!(PatientRead::builder(), self, access)
            .any_read(ReadInteraction::Read)
            .data(Data::builder().what(Reference::observation(observation.id)))
            .patient(Patient::builder().what(Reference::patient(observation.patient)))
            .build()?;
        self.append(&[event])
    }

    /// Logs an event for each patient in the results, or one without a patient when there are none.
    pub fn search(&self, access: &Access, found: &[&Observation]) -> Result<(), Box<dyn Error>> {
        use balp::patient_query::*;

        let query = QueryEntity::from_raw_search(&access.request_line);
        if found.is_empty() {
            let event = describe!(balp::Query::builder(), self, access);
            return self.append(&[event
                .any_search(SearchInteraction::SearchType)
                .query(query)
                .build()?]);
        }
        let event = describe!(PatientQuery::builder(), self, access)
            .any_search(SearchInteraction::SearchType)
            .query(query);
        let patients = found.iter().map(|it| Reference::patient(it.patient));
        let events = per_patient(patients, |patient| event.clone().patient(patient).build())?;
        self.append(&events)
    }

    fn append(&self, events: &[impl Profile]) -> Result<(), Box<dyn Error>> {
        let lines: String = events.iter().map(|event| event.to_json() + "\n").collect();
        let mut out = self.out.lock().map_err(|_| "an earlier write panicked")?;
        out.write_all(lines.as_bytes())?;
        Ok(out.flush()?)
    }
}

fn network(address: IpAddr) -> AgentNetwork {
    AgentNetwork::builder()
        .address(address)
        .r#type(AuditEventAgentNetworkType::IpAddress)
        .build()
}
