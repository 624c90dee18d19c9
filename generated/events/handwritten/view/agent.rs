//! Those who took part in an event.

use fhir_profilegen_types::__json::Node;

use super::CodingView;
use super::identity::{Contained, Identity, has_identity};
use super::lenient::{all, as_text, text};

/// A person, an organisation or a system that took part in an event.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AgentView {
    identity: Identity,
    is_requestor: bool,
    roles: Vec<CodingView>,
    alt_id: Option<String>,
    address: Option<String>,
}

has_identity!(AgentView);

impl AgentView {
    /// The type of the resource that it refers to, such as `Practitioner` or `Device`.
    pub fn resource_type(&self) -> Option<&str> {
        self.identity.resource_type.as_deref()
    }

    /// Whether the event says that this agent asked.
    pub fn is_requestor(&self) -> bool {
        self.is_requestor
    }

    /// The codes of its `type` and then of its `role`. STU3 has only the second.
    pub fn roles(&self) -> impl Iterator<Item = &CodingView> + Clone {
        self.roles.iter()
    }

    /// The id that it logged in with, in STU3 and R4.
    pub fn alt_id(&self) -> Option<&str> {
        self.alt_id.as_deref()
    }

    /// Where it was on the network: an IP address, a host, a URL or a reference to an Endpoint.
    pub fn address(&self) -> Option<&str> {
        self.address.as_deref()
    }

    pub(super) fn read(agent: Node, contained: &Contained) -> Self {
        let is_true = |flag: &str| flag.trim().eq_ignore_ascii_case("true") || flag == "1";
        AgentView {
            identity: Identity::of_part(agent, "who", "userId", contained),
            is_requestor: text(agent, "requestor").is_some_and(is_true),
            roles: CodingView::read_all(agent, &["type", "role"]),
            alt_id: text(agent, "altId").map(String::from),
            address: address(agent).map(String::from),
        }
    }
}

fn address(agent: Node<'_>) -> Option<&str> {
    let keys = ["network", "networkString", "networkUri", "networkReference"];
    let mut networks = keys.into_iter().flat_map(|key| all(agent, key));
    networks.find_map(|network| {
        let mut inner = ["address", "reference", "display"].into_iter();
        as_text(network).or_else(|| inner.find_map(|key| text(network, key)))
    })
}
