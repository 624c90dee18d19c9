//! What `validate` prints, and where.

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::sandbox::*;

#[test]
fn an_issue_shows_its_source_its_rule_and_the_nearest_fix() {
    validate("", format!("{:#}", event_with("action", "C")))
        .exits(1)
        .prints("error[fixed]")
        .prints("--> in:2:13\n  |\n2 |   \"action\": \"C\",\n  |             ^^^ AuditEvent.action")
        .prints(&format!("rule: AuditEvent.action in {WARD_READ}"));
    let misspelled = event_with("outcomeDesk", "ok").to_string();
    validate("", misspelled)
        .exits(1)
        .prints("help:")
        .prints("outcomeDesc");
}

#[test]
fn a_long_line_is_shown_as_a_window_with_its_true_column() {
    let mut event = event_with("outcomeDesc", "é".repeat(50_000));
    event["recorded"] = "2024-05-01T10:00:00".into();
    let text = event.to_string();
    let column = text[..text.find("\"2024").unwrap()].chars().count() + 1;
    let run = validate("", text)
        .exits(1)
        .prints(&format!("in:1:{column}"));
    assert!(run.prints("zone").stdout.len() < 1000);
}

#[test]
fn results_keep_input_order_on_any_number_of_threads() {
    let is_bad = |index: usize| index % 97 == 3;
    let action = |index| if is_bad(index) { "C" } else { "R" };
    let events: Vec<Value> = (0..3000)
        .map(|it| event_with("action", action(it)))
        .collect();
    let text = lines(&events);
    let errors = validate("--format outcome --jobs 4", &text).errors();
    assert_eq!(errors.len(), events.len());
    for (index, errors) in errors.iter().enumerate() {
        let error = is_bad(index).then(|| format!("{}:11 AuditEvent.action", index + 1));
        assert_eq!(errors, error.as_slice());
    }
    assert_eq!(validate("--jobs 4", &text), validate("--jobs 1", &text));
}

#[test]
fn one_mistake_made_many_times_reads_as_one() {
    let text = lines([&event()]) + &lines([&event_with("action", "C")]).repeat(2500);
    let run = (validate("", text).exits(1))
        .prints(&format!(
            "2,500  error[fixed] AuditEvent.action in {WARD_READ}"
        ))
        .prints("first at in:2:11")
        .prints("2,501 resources: 1 valid, 2,500 invalid");
    assert_eq!(run.stdout.matches("-->").count(), 1);
    assert!(run.stdout.lines().count() < 120);
}

#[test]
fn the_summary_lists_the_commonest_rules_and_counts_the_rest() {
    let rule = |index| json!({"key": format!("w-{index}"), "expression": "outcomeDesc.empty()"});
    let mut profile = profile();
    let root = json!({"path": "AuditEvent", "constraint": Vec::from_iter((0..700).map(rule))});
    (profile["differential"]["element"].as_array_mut().unwrap()).insert(0, root);
    let (described, creation) = (event_with("outcomeDesc", "ok"), event_with("action", "C"));
    let sandbox = Sandbox::new();
    sandbox
        .write("fhir/ward-read.json", profile.to_string())
        .write("in", lines([&described, &creation, &creation]));
    let words = "validate --definitions fhir --profile WardRead in";
    let run = (sandbox.run(words).exits(1))
        .prints("Issues by rule\n  2  error[fixed] AuditEvent.action")
        .prints("691 more issues of 691 other rules; `--full-summary` lists them.");
    assert_eq!(run.stdout.matches("first at").count(), 10);
    assert_eq!(run.stdout.matches("-->").count(), 500);
    let full = sandbox
        .run(&format!("{words} --full-summary"))
        .omits("other rules");
    assert_eq!(full.stdout.matches("first at").count(), 701);
}

#[test]
fn resources_of_another_release_are_told_which() {
    let r5 = json!({
        "resourceType": "AuditEvent", "code": {"text": "read"}, "recorded": "2024-05-01T10:00:00Z",
        "agent": [{"who": {"display": "Zoë"}}], "source": {"observer": {"display": "ward"}},
    });
    let bundle =
        json!({"resourceType": "Bundle", "type": "collection", "entry": [{"resource": r5}]});
    let new_type = json!({"resourceType": "Permission", "status": "active"});
    let mut stu3 = event_with("source", json!({"identifier": {"value": "ward"}}));
    stu3["agent"][0]["userId"] = json!({"value": "zoe"});
    let misspelt = event_with("outcomeDesk", "ok");
    let sandbox = Sandbox::new();
    sandbox.write(
        "in",
        lines([&r5, &bundle, &new_type, &stu3, &misspelt, &event()]),
    );
    (sandbox.run("validate --fhir r4 in").exits(1))
        .prints("help: the resource is read as FHIR R4, and its elements would fit R5")
        .prints("3 resources read as FHIR R4 would fit R5 (`--fhir r5`)")
        .prints("1 resource read as FHIR R4 would fit STU3 (`--fhir stu3`)")
        .prints("did you mean `outcomeDesc`?");
}

#[test]
fn strict_fails_on_a_warning() {
    let extension = json!([{"url": "http://example.net/unknown", "valueString": "a"}]);
    let text = event_with("extension", extension).to_string();
    validate("", &text).exits(0).prints("unknown-extension");
    validate("--strict", &text).exits(1).prints("--strict");
    validate("--strict", event().to_string()).exits(0);
}

#[test]
#[cfg(unix)]
fn control_characters_and_colour_stay_out_of_the_output() {
    let steering = "\u{1b}]0;x\u{7}\u{9b}2J\u{202e}\u{7f}";
    let name = format!("a{steering}.json");
    let text = lines([&event_with(steering, steering)]) + steering;
    let sandbox = Sandbox::new();
    sandbox.write(&name, text);
    for words in [
        name.clone(),
        format!("--format outcome {name}"),
        format!("x{name}"),
        format!("--{name}"),
    ] {
        let mut command = sandbox.command(&format!("validate --fhir r4 {words}"));
        let run = Run::of(command.env("CLICOLOR_FORCE", "1"));
        let output = run.stdout + &run.stderr;
        assert!(output.contains(r"a\u{1b}]0;x"), "{output}");
        let is_raw = |c: char| (c.is_control() && c != '\n') || c == '\u{202e}';
        assert!(!output.contains(is_raw), "{output:?}");
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly_and_is_no_success() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("validate --fhir r4 --format outcome -");
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    drop(child.stdout.take());
    let (mut input, line) = (child.stdin.take().unwrap(), lines([&event()]));
    let is_cut_off = (0..1_000_000).any(|_| input.write_all(line.as_bytes()).is_err());
    drop(input);
    let output = child.wait_with_output().unwrap();
    assert!(is_cut_off);
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(141), &b""[..])
    );
}
