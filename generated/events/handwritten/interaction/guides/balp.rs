//! IHE BALP's RESTful profiles and token profiles. The events also meet version 1.1.4.

use fhir_profilegen_types::{Profile, Release};

use super::{
    DICOM, Draft, ENTITY_TYPE, GuideWriter, INTERACTION, OBJECT_ROLE, Output, REST, network_address,
};
use crate::balp;
use crate::base::r4::AuditEvent;
use crate::interaction::activity::Outcome;
use crate::interaction::facts::Facts;
use crate::interaction::json::Json;
use crate::interaction::party::AGENTS;
use crate::interaction::{Claims, Kind, Party};

const PARTICIPATION: &str = "http://terminology.hl7.org/CodeSystem/v3-ParticipationType";
const RESOURCE_TYPES: &str = "http://hl7.org/fhir/resource-types";

type Code = (&'static str, &'static str);

const APPLICATION: Code = (DICOM, "110150");
const DESTINATION: Code = (DICOM, "110152");
const SOURCE: Code = (DICOM, "110153");
const AUTHOR: Code = (PARTICIPATION, "AUT");
const RECIPIENT: Code = (PARTICIPATION, "IRCP");
const CUSTODIAN: Code = (
    "http://terminology.hl7.org/CodeSystem/provenance-participant-type",
    "custodian",
);
const PROVIDER: Code = ("http://terminology.hl7.org/CodeSystem/v3-RoleClass", "PROV");
const REQUEST_ID: Code = (
    "https://profiles.ihe.net/ITI/BALP/CodeSystem/BasicAuditEntityType",
    "XrequestId",
);
const OAUTH_USER: Code = (
    "https://profiles.ihe.net/ITI/BALP/CodeSystem/UserAgentTypes",
    "UserOauthAgent",
);

pub(in crate::interaction) struct Balp;

impl GuideWriter for Balp {
    type Plain = AuditEvent;

    fn event<O: Output<AuditEvent>>(draft: Draft) -> Option<O> {
        let (facts, has_patient) = (draft.facts, !draft.patients.is_empty());
        let kind = (facts.outcome == Outcome::Success).then_some(facts.kind);
        let restful = match (kind, has_patient) {
            (Some(Kind::Read | Kind::Vread), false) => restful::<balp::Read, O>,
            (Some(Kind::Read | Kind::Vread), true) => restful::<balp::PatientRead, O>,
            (Some(Kind::Search), _) if facts.query.is_none() => unclaimed,
            (Some(Kind::Search), false) => restful::<balp::Query, O>,
            (Some(Kind::Search), true) => restful::<balp::PatientQuery, O>,
            (Some(Kind::Create), false) => restful::<balp::Create, O>,
            (Some(Kind::Create), true) => restful::<balp::PatientCreate, O>,
            (Some(Kind::Update | Kind::Patch), false) => restful::<balp::Update, O>,
            (Some(Kind::Update | Kind::Patch), true) => restful::<balp::PatientUpdate, O>,
            (Some(Kind::Delete), false) => restful::<balp::Delete, O>,
            (Some(Kind::Delete), true) => restful::<balp::PatientDelete, O>,
            _ => unclaimed,
        };
        restful(draft)
    }
}

fn restful<P: Profile + Into<AuditEvent>, O: Output<AuditEvent>>(draft: Draft) -> Option<O> {
    O::checked::<P>(draft, write(draft, Some(P::URL)))
}

/// An event with no RESTful profile. It may still claim a token's.
fn unclaimed<O: Output<AuditEvent>>(draft: Draft) -> Option<O> {
    let json = write(draft, None);
    match TokenProfile::of(draft.facts) {
        Some(TokenProfile::Opaque) => O::checked::<balp::OAuthOpaque>(draft, json),
        Some(TokenProfile::Minimal) => O::checked::<balp::OAuthMinimal>(draft, json),
        Some(TokenProfile::Comprehensive) => O::checked::<balp::OAuthComprehensive>(draft, json),
        None => O::checked::<AuditEvent>(draft, json),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum TokenProfile {
    Opaque,
    Minimal,
    Comprehensive,
}

impl TokenProfile {
    fn of(facts: &Facts) -> Option<Self> {
        match facts
            .context
            .claims
            .as_ref()
            .filter(|_| facts.token_id.is_some())
        {
            Some(it) if it.subject.is_some() && it.client_id.is_some() => Some(Self::Comprehensive),
            Some(_) => Some(Self::Minimal),
            None => facts.token_end.is_some().then_some(Self::Opaque),
        }
    }

    fn url(self) -> &'static str {
        match self {
            Self::Opaque => balp::OAuthOpaque::URL,
            Self::Minimal => balp::OAuthMinimal::URL,
            Self::Comprehensive => balp::OAuthComprehensive::URL,
        }
    }
}

fn write(draft: Draft, restful: Option<&str>) -> String {
    let (facts, token) = (draft.facts, TokenProfile::of(draft.facts));
    draft.resource(&[restful, token.map(TokenProfile::url)], |out| {
        draft.contained_outcome(out, Release::R4);
        out.coding("type", REST);
        out.codings("subtype", &[(INTERACTION, facts.kind.code())]);
        draft.action_and_outcome(out);
        out.concepts("purposeOfEvent", &facts.purposes);
        out.array("agent", |out| agents(out, facts, token));
        out.object("source", |out| {
            out.reference("observer", facts.observer(), AGENTS)
        });
        out.array("entity", |out| entities(out, draft));
    })
}

fn agents(out: &mut Json, facts: &Facts, token: Option<TokenProfile>) {
    // Source and destination follow the data.
    let (client_type, server_type, user_type) = match facts.kind {
        Kind::Read | Kind::Vread | Kind::History | Kind::Capabilities => {
            (DESTINATION, SOURCE, RECIPIENT)
        }
        Kind::Search | Kind::Operation => (SOURCE, DESTINATION, RECIPIENT),
        Kind::Create | Kind::Update | Kind::Patch => (SOURCE, DESTINATION, AUTHOR),
        Kind::Batch | Kind::Transaction => (SOURCE, DESTINATION, AUTHOR),
        Kind::Delete => (APPLICATION, CUSTODIAN, AUTHOR),
    };
    system(out, client_type, &facts.client, facts.user.is_none());
    system(out, server_type, &facts.context.server, false);

    let (token_user_type, policy) = match token {
        Some(TokenProfile::Comprehensive) => (Some(RECIPIENT), facts.token_id.clone()),
        Some(TokenProfile::Minimal) => {
            let urn = |id| format!("urn:ietf:params:oauth:jti:{id}");
            (Some(OAUTH_USER), facts.token_id.as_ref().map(urn))
        }
        Some(TokenProfile::Opaque) => (Some(OAUTH_USER), facts.token_end.clone()),
        None => (None, None),
    };
    // Each profile allows one agent of a type, so where two want the same, one agent serves both.
    if facts.user.is_some() && token_user_type != Some(user_type) {
        user(out, user_type, facts, None);
    }
    if let Some(user_type) = token_user_type {
        user(out, user_type, facts, policy.as_deref());
    }
    if token == Some(TokenProfile::Comprehensive) && client_type != APPLICATION {
        system(out, APPLICATION, &facts.client, false);
    }
    if let Some(organization) = facts.organization {
        out.item(|out| {
            out.concept("type", PROVIDER);
            out.reference("who", organization, AGENTS);
            out.boolean("requestor", false);
        });
    }
}

fn system(out: &mut Json, agent_type: Code, party: &Party, is_requestor: bool) {
    out.item(|out| {
        out.concept("type", agent_type);
        out.reference("who", party, AGENTS);
        out.text("altId", party.alt_id.as_deref());
        out.boolean("requestor", is_requestor);
        out.object("network", |out| match &party.address {
            Some(address) => network_address(out, address),
            None => out.unknown(),
        });
    });
}

fn user(out: &mut Json, agent_type: Code, facts: &Facts, policy: Option<&str>) {
    out.item(|out| {
        if let Some(claims) = &facts.context.claims {
            out.array("extension", |out| {
                other_id(out, "NPI", claims.national_provider_id.as_deref());
                other_id(out, "PRN", claims.person_id.as_deref());
            });
        }
        out.concept("type", agent_type);
        if let Some(user) = &facts.user {
            out.concepts("role", &user.roles);
            out.reference("who", user, AGENTS);
            out.text("altId", user.alt_id.as_deref());
        }
        out.boolean("requestor", true);
        out.texts("policy", policy);
        out.concepts("purposeOfUse", &facts.purposes);
    });
}

fn other_id(out: &mut Json, id_type: &str, id: Option<&str>) {
    let Some(id) = id else { return };
    out.item(|out| {
        out.text(
            "url",
            "https://profiles.ihe.net/ITI/BALP/StructureDefinition/ihe-otherId",
        );
        out.object("valueIdentifier", |out| {
            out.concept(
                "type",
                ("http://terminology.hl7.org/CodeSystem/v2-0203", id_type),
            );
            out.text("value", id);
        });
    });
}

fn entities(out: &mut Json, draft: Draft) {
    let facts = draft.facts;
    out.item(|out| {
        let resource = facts.resource.as_ref();
        match resource {
            // A query has no `what`.
            Some(resource) if !facts.is_query() => out.any_reference("what", resource),
            None if facts.kind.is_about_one_resource() => out.object("what", Json::unknown),
            _ => {}
        }
        out.coding("type", (ENTITY_TYPE, "2"));
        out.coding("role", (OBJECT_ROLE, draft.data_role()));
        out.text(
            "description",
            resource.filter(|_| facts.is_query()).and_then(Party::label),
        );
        out.text("query", draft.query());
    });
    for patient in draft.patients {
        out.item(|out| {
            out.reference("what", patient, &["Patient"]);
            out.coding("type", (ENTITY_TYPE, "1"));
            out.coding("role", (OBJECT_ROLE, "1"));
        });
    }
    if let Some(id) = facts.request_id.as_deref() {
        out.item(|out| {
            out.object("what", |out| {
                out.object("identifier", |out| out.text("value", id))
            });
            out.coding("type", REQUEST_ID);
        });
    }
    if let Some(claims) = &facts.context.claims {
        consent(out, claims);
    }
    if facts.error_body.is_some() {
        out.item(|out| {
            draft.outcome_reference(out, "what");
            out.coding("type", (RESOURCE_TYPES, "OperationOutcome"));
        });
    }
    draft.notes_entity(out, ENTITY_TYPE);
}

fn consent(out: &mut Json, claims: &Claims) {
    if claims.consent_id.is_none() && claims.consent_policy.is_none() {
        return;
    }
    let assigner = |out: &mut Json| {
        out.object("identifier", |out| {
            out.text("value", claims.home_community_id.as_deref())
        });
    };
    out.item(|out| {
        out.object("what", |out| {
            out.object("identifier", |out| {
                out.text("value", claims.consent_id.as_deref());
                out.object("assigner", assigner);
            });
        });
        out.coding("type", (RESOURCE_TYPES, "Consent"));
        if let Some(policy) = claims.consent_policy.as_deref() {
            out.single("detail", |out| {
                out.text("type", "urn:ihe:iti:xua:2012:acp");
                out.text("valueString", policy);
            });
        }
    });
}
