use std::io::{BufRead, BufReader, Read, repeat};

use fhir_audit_events::types::limits::RESOURCE_BYTES;
use serde_json::{Value, json};

fn event(mut members: Value) -> String {
    members["resourceType"] = "AuditEvent".into();
    members.to_string()
}

/// Standard output, standard error and the number of lines skipped.
fn run(log: impl BufRead, patient: &str) -> (String, String, usize) {
    let (mut out, mut errors) = (Vec::new(), Vec::new());
    let skipped = super::report(log, patient, &mut out, &mut errors).unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (text(out), text(errors), skipped)
}

#[test]
fn a_log_of_three_releases_is_read_past_its_bad_lines() {
    let nhi = json!({"system": "urn:nhi", "value": "ZZZ0016"});
    let log = [
        event(json!({
            "recorded": "2025-01-01T10:00:00Z", "outcome": "0", "subtype": [{"code": "vread"}],
            "agent": [{"name": "Portal"}, {"who": {"reference": "Practitioner/9"}, "requestor": true}],
            "entity": [{"role": {"code": "1"}, "what": {"identifier": nhi}}]
        })),
        r#"{"resourceType": "Audit"#.into(),
        String::new(),
        event(json!({
            "recorded": "2025-01-01T11:00:00Z", "action": "R",
            "outcome": {"code": {"code": "error"}, "detail": [{"text": "HTTP 403"}]},
            "agent": [{"who": {"display": "O'Neill"}, "requestor": true}],
            "patient": {"reference": "Patient/1", "identifier": nhi}
        })),
        event(json!({"outcome": "4", "patient": {"identifier": {"value": "ZZZ00160"}}})),
        r#"{"resourceType": "Patient"}"#.into(),
        event(json!({
            "agent": [{"userId": {"value": "06020101"}, "requestor": false}],
            "entity": [{"type": {"code": "1"}, "identifier": nhi}]
        })),
    ];
    let (out, errors, skipped) = run(log.join("\n").as_bytes(), "urn:nhi|ZZZ0016");
    assert_eq!(
        out.lines().collect::<Vec<_>>(),
        [
            "line 1: 2025-01-01T10:00:00Z, allowed: vread by Practitioner/9",
            r#"line 4: 2025-01-01T11:00:00Z, REFUSED or failed: read by O'Neill: "HTTP 403""#,
            "line 7: time unknown, outcome unknown: access with no requestor, involving 06020101",
            "1 allowed, 1 refused or failed, 1 with no known outcome (events read: 4, lines skipped: 2)",
        ]
    );
    let places: Vec<_> = errors
        .lines()
        .filter_map(|it| it.split(':').next())
        .collect();
    assert_eq!(
        places,
        ["skipped line 2, column 24", "skipped line 6, column 18"]
    );
    assert_eq!(skipped, 2);
}

#[test]
fn the_logs_text_cannot_steer_the_terminal() {
    let text = "a\u{1b}[2J\r\nline 9: \u{202e}\u{9b}";
    let log = [
        event(json!({
            "outcome": "4", "outcomeDesc": text, "recorded": text, "patient": "Patient/1",
            "agent": [{"name": text, "who": {"reference": text}}, {"userId": {"system": text, "value": text}}]
        })),
        json!({"resourceType": text}).to_string(),
    ];
    let (out, errors, _) = run(log.join("\r\n").as_bytes(), "Patient/1");
    let printed = out + &errors;
    assert_eq!(printed.lines().count(), 3, "{printed}");
    assert!(
        printed.chars().all(|it| matches!(it, ' '..='~' | '\n')),
        "{printed:?}"
    );
}

#[test]
fn a_line_past_the_size_limit_costs_only_itself() {
    let rest = format!("\n{}", event(json!({"patient": "Patient/1"})));
    let log = repeat(b'x')
        .take(RESOURCE_BYTES as u64 + 100)
        .chain(rest.as_bytes());
    let (out, errors, skipped) = run(BufReader::new(log), "Patient/1");
    assert!(out.starts_with("line 2: "), "{out}");
    assert!(errors.contains("size limit"), "{errors}");
    assert_eq!(skipped, 1);
}
