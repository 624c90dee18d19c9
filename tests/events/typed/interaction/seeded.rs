//! What holds for every request, however odd.

use std::collections::BTreeSet;

use fhir_audit_events::interaction::{Guide, Interaction};
use fhir_audit_events::{Profile, base};
use fhir_audit_events_tests::PROFILES;
use fhir_audit_events_tests::built::interactions::{GUIDES, SECRET, odd, ordinary, slightly_odd};
use serde_json::Value;

use super::{decoded, items};

const SEEDS: u64 = 180;

#[test]
fn every_event_is_valid_meets_its_claims_and_has_no_credential() {
    let odd = (0..SEEDS).map(|seed| (format!("seed {seed}"), odd(seed)));
    let mut claimed = BTreeSet::new();
    for (name, interaction) in ordinary().into_iter().chain(odd) {
        assert!(!format!("{interaction:#?}").contains(SECRET), "{name}");
        for guide in GUIDES {
            let events = interaction.to_json(guide);
            assert!(!events.is_empty(), "{name}");
            assert_eq!(typed(&interaction, guide), events, "{name}");
            for json in events {
                let event = crate::parse(&json);
                for url in items(&event["meta"]["profile"]) {
                    let profile = PROFILES.iter().find(|it| url == it.url).unwrap();
                    let report = (profile.validate_json)(json.as_bytes());
                    assert!(report.is_valid(), "{name}: {report}");
                    claimed.insert(profile.url);
                }
                let report = match guide {
                    Guide::Balp | Guide::Hira => base::r4::AuditEvent::validate_json,
                    Guide::UzCore => base::r5::AuditEvent::validate_json,
                    _ => base::stu3::AuditEvent::validate_json,
                }(json.as_bytes());
                assert!(report.is_valid(), "{name}: {report}");
                assert!(
                    !json.contains("the full event was not valid"),
                    "{name}: {json}"
                );
                let text = (json + &encoded_text("", &event)).to_lowercase();
                assert!(!text.contains(SECRET), "{name}: {text}");
            }
        }
    }
    // Ten RESTful profiles, three for tokens, and four national ones.
    assert_eq!(claimed.len(), 17);
}

/// The typed methods always validate, and write another event if the first was not valid.
#[test]
fn an_event_that_is_not_validated_would_have_passed() {
    for (seed, guide) in (0..1000).zip(GUIDES.into_iter().cycle()) {
        let interaction = slightly_odd(seed);
        assert_eq!(
            interaction.to_json(guide),
            typed(&interaction, guide),
            "seed {seed}"
        );
    }
}

fn typed(interaction: &Interaction, guide: Guide) -> Vec<String> {
    fn json(events: Vec<impl Profile>) -> Vec<String> {
        events.iter().map(Profile::to_json).collect()
    }
    match guide {
        Guide::Balp => json(interaction.to_balp()),
        Guide::Hira => json(interaction.to_hira()),
        Guide::UzCore => json(interaction.to_uz_core()),
        Guide::Zorgviewer => json(interaction.to_zorgviewer()),
        _ => json(interaction.to_zorgviewer_1_7()),
    }
}

/// All that is in base64 below `value`, decoded.
fn encoded_text(key: &str, value: &Value) -> String {
    match value {
        Value::String(_) if matches!(key, "query" | "valueBase64Binary") => decoded(value),
        Value::Object(detail) if detail.get("type").is_some_and(|it| it == "X-Request-Id") => {
            decoded(&detail["value"])
        }
        Value::Object(members) => members
            .iter()
            .map(|(key, it)| encoded_text(key, it))
            .collect(),
        _ => items(value).map(|item| encoded_text(key, item)).collect(),
    }
}
