//! No damage to an event makes a view panic, and only damage to `resourceType` makes it fail.

use fastrand::Rng;
use fhir_audit_events::EventView;
use fhir_audit_events_tests::built;
use serde_json::{Value, json};

#[test]
fn a_mutated_event_is_read_while_it_is_an_audit_event() {
    let rng = &mut Rng::with_seed(9);
    let (mut read, mut refused) = (0, 0);
    for event in built::all().unwrap() {
        let original = crate::parse(&event.json());
        for _ in 0..200 {
            let mut json = original.clone();
            (0..rng.usize(1..=6)).for_each(|_| mutate(&mut json, rng));
            match json.to_string().parse() {
                Ok(view) => {
                    assert_prints_safely(&view);
                    read += 1;
                }
                Err(_) => {
                    assert_ne!(json["resourceType"], "AuditEvent", "{json}");
                    refused += 1;
                }
            }
        }
    }
    assert!(
        read > 2000 && refused > 100,
        "{read} read, {refused} refused"
    );
}

#[test]
fn damaged_bytes_are_refused_or_read() {
    let rng = &mut Rng::with_seed(9);
    for event in built::all().unwrap() {
        for _ in 0..100 {
            let mut bytes = event.json().into_bytes();
            let at = rng.usize(..bytes.len());
            assert!(EventView::from_json(&bytes[..at]).is_err());
            bytes[at] = rng.u8(..);
            EventView::from_json(&bytes)
                .iter()
                .for_each(assert_prints_safely);
        }
    }
}

#[test]
fn any_text_can_be_a_reference() {
    let rng = &mut Rng::with_seed(9);
    for _ in 0..5000 {
        let reference = odd_text(rng);
        let view = super::view(json!({"patient": {"reference": reference}}));
        assert_prints_safely(&view);
        assert!(
            view.patients().all(|it| it.matches(&reference)),
            "{reference:?}"
        );
    }
}

fn odd_text(rng: &mut Rng) -> String {
    let pieces = [
        "Patient",
        "/",
        "/",
        "?identifier=",
        "/_history/",
        "#",
        "%",
        "7",
        "|",
        "é",
        "\u{1b}",
        "=",
        "http://",
    ];
    (0..rng.usize(..8))
        .map(|_| pieces[rng.usize(..pieces.len())])
        .collect()
}

/// Walks down at random, and replaces the value where it stops.
fn mutate(json: &mut Value, rng: &mut Rng) {
    let children: Vec<&mut Value> = match json {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(members) => members.values_mut().collect(),
        _ => Vec::new(),
    };
    let Some(child) = rng.choice(children) else {
        return;
    };
    if (child.is_array() || child.is_object()) && rng.u8(..4) > 0 {
        return mutate(child, rng);
    }
    *child = match rng.u8(..8) {
        0 => json!(null),
        1 => json!(rng.bool()),
        2 => json!(rng.i8(..)),
        3 => json!([child, child]),
        4 => json!({"code": child, "coding": child, "reference": child}),
        5 => child.get(0).cloned().unwrap_or_default(),
        _ => json!(odd_text(rng)),
    };
}

fn assert_prints_safely(view: &EventView) {
    let printed = [
        super::printed(view.agents()),
        super::printed(view.entities()),
        super::printed(view.patients()),
        super::printed(view.codes().chain(view.outcome())),
        vec![format!(
            "{view:?} {:?}",
            (view.succeeded(), view.kind(), view.query())
        )],
    ];
    assert!(
        !printed.concat().concat().contains(char::is_control),
        "{view:?}"
    );
}
