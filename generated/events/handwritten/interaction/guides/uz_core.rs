//! UZ Core's one profile, on R5, whose codes are all from closed lists.

use fhir_profilegen_types::{CodeEnum, Profile, Release};

use super::{
    DICOM, Draft, GuideWriter, INCOMPLETE, INTERACTION, OBJECT_ROLE, Output, SECURITY_ROLE,
};
use crate::base::r5::AuditEvent;
use crate::interaction::activity::Outcome;
use crate::interaction::description::ACT_REASON;
use crate::interaction::facts::Facts;
use crate::interaction::json::Json;
use crate::interaction::party::AGENTS;
use crate::interaction::text::Term;
use crate::interaction::{Kind, Party};
use crate::uz_core::{AuditPurposeOfUse, SecurityRoleType, UzCoreAuditEvent};

/// What the profile lets an agent refer to.
const PEOPLE: &[&str] = &[
    "Patient",
    "Practitioner",
    "PractitionerRole",
    "RelatedPerson",
];

pub(in crate::interaction) struct UzCore;

impl GuideWriter for UzCore {
    type Plain = AuditEvent;

    fn adapt(facts: &mut Facts) {
        let mut unlisted = take_unlisted::<AuditPurposeOfUse>(&mut facts.purposes);
        // These are kinds of emergency treatment, which is listed.
        let is_emergency =
            |it: &Term| matches!(it.as_coding(), Some((ACT_REASON, "BTG" | "ERTREAT")));
        if unlisted.iter().any(is_emergency) {
            let (system, value) = (Some(ACT_REASON.into()), "ETREAT".into());
            facts.purposes.push(Term { system, value });
        }
        if let Some(user) = &mut facts.user {
            unlisted.extend(take_unlisted::<SecurityRoleType>(&mut user.roles));
        }
        for code in unlisted {
            facts.note(&format!(
                "the guide has no role or purpose {}",
                code.to_text()
            ));
        }
    }

    fn event<O: Output<AuditEvent>>(draft: Draft) -> Option<O> {
        match listed_kind(draft.facts.kind) {
            Some(_) => {
                O::checked::<UzCoreAuditEvent>(draft, write(draft, Some(UzCoreAuditEvent::URL)))
            }
            None => O::checked::<AuditEvent>(draft, write(draft, None)),
        }
    }
}

fn take_unlisted<List: CodeEnum>(codes: &mut Vec<Term>) -> Vec<Term> {
    let listed = |it: &Term| {
        it.as_coding()
            .and_then(|(system, code)| List::from_coding(system, code))
    };
    codes
        .extract_if(.., |code| listed(code).is_none())
        .collect()
}

/// The kind in the guide's list that this one is a form of.
fn listed_kind(kind: Kind) -> Option<Kind> {
    match kind {
        Kind::Read | Kind::Vread | Kind::History | Kind::Capabilities => Some(Kind::Read),
        Kind::Update | Kind::Patch => Some(Kind::Update),
        Kind::Search | Kind::Create | Kind::Delete => Some(kind),
        Kind::Operation | Kind::Batch | Kind::Transaction => None,
    }
}

fn write(draft: Draft, claim: Option<&str>) -> String {
    let (facts, kind) = (draft.facts, draft.facts.kind);
    let (query, patient_record, application_activity) = ("110112", "110110", "110100");
    let category = match draft.patients {
        _ if kind == Kind::Search => query,
        [] => application_activity,
        _ => patient_record,
    };
    let outcome = match facts.outcome {
        Outcome::Success => "success",
        Outcome::MinorFailure => "error",
        Outcome::SeriousFailure => "fatal",
    };
    let listed = listed_kind(kind).unwrap_or(kind);
    draft.resource(&[claim], |out| {
        draft.contained_outcome(out, Release::R5);
        out.array("category", |out| out.concept("", (DICOM, category)));
        out.object("code", |out| {
            out.codings("coding", &[(INTERACTION, listed.code())]);
            // HAPI refuses a second coding that is outside a required binding.
            out.text("text", (listed != kind).then(|| kind.code()));
        });
        // The guide records a search as a read.
        out.text(
            "action",
            if kind == Kind::Search {
                "R"
            } else {
                kind.action()
            },
        );
        out.text("occurredDateTime", facts.context.time.as_str());
        out.text("recorded", facts.context.time.as_str());
        out.object("outcome", |out| {
            out.coding("code", ("http://hl7.org/fhir/issue-severity", outcome));
            out.single("detail", |out| {
                out.text("text", &*format!("HTTP {}", facts.status))
            });
        });
        if let [patient] = draft.patients {
            out.reference("patient", patient, &["Patient"]);
        }
        out.array("agent", |out| agents(out, facts));
        out.object("source", |out| {
            out.reference("observer", facts.observer(), AGENTS)
        });
        out.array("entity", |out| entities(out, draft));
    })
}

fn agents(out: &mut Json, facts: &Facts) {
    if let Some(user) = &facts.user {
        out.item(|out| {
            out.concept("type", (SECURITY_ROLE, "humanuser"));
            listed_codes(out, "role", &user.roles);
            agent(out, user, Some(facts));
        });
    }
    out.item(|out| {
        out.concept("type", (DICOM, "110150"));
        agent(out, &facts.client, facts.user.is_none().then_some(facts));
    });
    if let Some(organization) = facts.organization {
        out.item(|out| agent(out, organization, None));
    }
}

/// `request` is given for the requestor.
fn agent(out: &mut Json, party: &Party, request: Option<&Facts>) {
    out.reference("who", party, PEOPLE);
    out.boolean("requestor", request.is_some());
    out.texts("policy", request.and_then(Facts::policy));
    out.text("networkString", party.address.as_deref());
    listed_codes(out, "authorization", request.map_or(&[], |it| &it.purposes));
}

/// These are never written as text, which a required binding would refuse.
fn listed_codes(out: &mut Json, key: &str, codes: &[Term]) {
    let codings = codes.iter().filter_map(Term::as_coding);
    out.array(key, |out| {
        codings.for_each(|coding| out.concept("", coding))
    });
}

fn entities(out: &mut Json, draft: Draft) {
    let facts = draft.facts;
    if facts.resource.is_some() || facts.query.is_some() {
        out.item(|out| {
            if let Some(resource) = &facts.resource {
                out.any_reference("what", resource);
            }
            out.concept("role", (OBJECT_ROLE, draft.data_role()));
            out.text("query", draft.query());
        });
    }
    detail_entity(out, "X-Request-Id", facts.request_id.as_deref());
    out.item(|out| draft.outcome_reference(out, "what"));
    detail_entity(out, INCOMPLETE, draft.notes().as_deref());
}

/// R5's entities have no type, name or description, so a detail says what the value is.
fn detail_entity(out: &mut Json, name: &str, value: Option<&str>) {
    let Some(value) = value else { return };
    out.item(|out| {
        out.single("detail", |out| {
            out.object("type", |out| out.text("text", name));
            out.text("valueString", value);
        });
    });
}
