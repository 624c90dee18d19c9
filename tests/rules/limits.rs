//! Input at and past the limits, cycles, and input that has been mangled.

use fhir_profilegen_runtime::json::{self, Tape};
use fhir_profilegen_runtime::{IssueCode, Release, Report, engine, limits};
use serde_json::{Value, json};

use crate::fixture::*;
use crate::references::collection;

/// Runs on a thread with the stack that Rust gives by default.
fn on_a_small_stack(run: impl FnOnce() -> Report + Send) -> Report {
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    std::thread::scope(|scope| thread.spawn_scoped(scope, run).unwrap().join().unwrap())
}

#[test]
fn past_a_limit_the_error_names_it() {
    let keys = Vec::from_iter((0..limits::OBJECT_KEYS).map(|n| format!(r#""k{n}":0"#))).join(",");
    for (text, limit) in [
        (
            "[".repeat(limits::NESTING + 1),
            "nesting limit of 128".to_owned(),
        ),
        (
            " ".repeat(limits::RESOURCE_BYTES + 1),
            "size limit of 64 MiB".to_owned(),
        ),
        (
            format!("[{}0]", "0,".repeat(limits::RESOURCE_VALUES)),
            format!("limit of {} JSON values", limits::RESOURCE_VALUES),
        ),
        (
            format!(r#"{{"resourceType":"Patient",{keys}}}"#),
            "limit of 1000 keys".to_owned(),
        ),
        (
            format!(
                r#"{{"resourceType":"Patient","name":[{}0]}}"#,
                "0,".repeat(limits::ISSUES)
            ),
            format!("limit of {} issues", limits::ISSUES),
        ),
    ] {
        let report = r4().report(text);
        let refusal = report.errors().find(|it| it.code() == IssueCode::Limit);
        assert!(
            refusal.is_some_and(|it| it.message().contains(&limit)),
            "{limit}"
        );
    }
}

#[test]
fn the_deepest_resource_fits_a_small_stack() {
    let levels = (limits::NESTING - 2) / 2;
    let nest =
        |open: &str, core: &str, close: &str| open.repeat(levels) + core + &close.repeat(levels);
    let identifiers = nest(r#"{"identifier":{"assigner":"#, r#"{"display":"a"}"#, "}}");
    let extensions = nest(
        r#""extension":[{"url":"http://example.org/e","#,
        r#""valueCode":"a""#,
        "}]",
    );
    for members in [
        format!(r#""managingOrganization":{identifiers}"#),
        extensions,
    ] {
        let report =
            on_a_small_stack(|| r4().report(format!(r#"{{"resourceType":"Patient",{members}}}"#)));
        assert!(
            report.is_valid() && report.not_checked().count() == 0,
            "{report}"
        );
    }
}

#[test]
fn a_recursive_extension_is_not_walked_once_for_each_way_to_it() {
    let rules = Rules::with(
        Release::R4,
        &[and(
            profile(
                "e",
                "Extension",
                json!([{"id": "Extension.extension", "type": [{"code": "Extension", "profile": [url("absent"), url("e")]}]}]),
            ),
            json!({"context": [{"type": "element", "expression": "Element"}]}),
        )],
    );
    let nested = (0..50).fold(
        json!({"valueCode": "a"}),
        |inner, _| json!({"extension": [and(inner, json!({"url": url("e")}))]}),
    );
    let report = on_a_small_stack(|| rules.report(patient(nested)));
    assert!(report.issues().is_empty(), "{report}");
}

#[test]
fn cycles_and_long_chains_of_references_end() {
    let targets = json!([{"code": "Reference", "targetProfile": [url("p")]}]);
    let conforms = json!({"key": "k-1", "severity": "error", "human": "Words", "expression": format!("other.resolve().all(conformsTo('{}'))", url("p"))});
    for rule in [
        json!({"id": "Patient.link.other", "type": targets}),
        json!({"id": "Patient.link", "constraint": [conforms]}),
    ] {
        let rules = Rules::with(Release::R4, &[profile("p", "Patient", json!([rule]))]);
        for count in [3, 400] {
            // Each refers to the next two, so there are exponentially many paths.
            let link = |to: usize| json!({"type": "seealso", "other": {"reference": format!("Patient/{}", to % count)}});
            let patients = (0..count).map(|n| patient(json!({"id": n.to_string(), "meta": {"profile": [url("p")]}, "link": [link(n + 1), link(n + 2)]})));
            let bundle = collection(patients);
            let report = on_a_small_stack(|| rules.report(bundle));
            assert!(report.is_valid(), "{report}");
            assert_eq!(report.issues().is_empty(), count == 3);
        }
    }
}

#[test]
fn an_invariant_past_its_limit_is_refused_once() {
    let expression = "text.repeat($this + 'a').count() > 0";
    let costly =
        json!({"key": "k-1", "severity": "warning", "human": "Words", "expression": expression});
    let rules = Rules::of(&[profile(
        "p",
        "Patient",
        json!([{"id": "Patient.name", "constraint": [costly]}]),
    )]);
    let issue = rules.finds(
        patient(json!({"name": vec![json!({"text": "a"}); 50]})),
        "error[limit] Patient.name[0]",
    );
    assert!(
        issue
            .message()
            .contains(&limits::INVARIANT_STEPS.to_string()),
        "{issue}"
    );
}

#[test]
fn the_evaluations_of_a_resource_share_one_limit() {
    // Each evaluation reads a text of a megabyte, which is a small part of the limit.
    let reads = json!({"key": "k-1", "severity": "error", "human": "Words", "expression": "%resource.maritalStatus.text.contains(text).not()"});
    let rules = Rules::of(&[profile(
        "p",
        "Patient",
        json!([{"id": "Patient.name", "constraint": [reads]}]),
    )]);
    let codes = |names| {
        let members = json!({"maritalStatus": {"text": "a".repeat(1_000_000)}, "name": vec![json!({"text": "b"}); names]});
        Vec::from_iter(
            rules
                .report(patient(members))
                .errors()
                .map(|it| it.code().as_str()),
        )
    };
    assert_eq!(codes(10), [""; 0]);
    assert_eq!(codes(1000), ["limit"]);
}

fn event() -> Value {
    let coding = |system: &str, code: &str| json!({"system": format!("http://terminology.hl7.org/CodeSystem/{system}"), "code": code});
    let dicom = |code| json!({"coding": [{"system": "http://dicom.nema.org/resources/ontology/DCM", "code": code}]});
    let machine = |code| json!({"type": dicom(code), "who": {"reference": "#d"}, "requestor": false, "network": {"address": "é", "type": "1"}});
    json!({
        "resourceType": "AuditEvent", "id": "a",
        "meta": {"profile": ["https://profiles.ihe.net/ITI/BALP/StructureDefinition/IHE.BasicAudit.Read"]},
        "text": {"status": "generated", "div": "<div xmlns=\"http://www.w3.org/1999/xhtml\"><a href=\"#d\">é &amp;</a></div>"},
        "contained": [{"resourceType": "Device", "id": "d"}],
        "type": coding("audit-event-type", "rest"),
        "subtype": [{"system": "http://hl7.org/fhir/restful-interaction", "code": "read"}],
        "action": "R", "outcome": "0", "recorded": "2024-01-01T10:00:00.5+01:00",
        "_recorded": {"extension": [{"url": url("e"), "valueDecimal": 1.5}]},
        "period": {"start": "2023", "end": "2024-02"},
        "agent": [machine("110152"), machine("110153")],
        "source": {"observer": {"identifier": {"system": "urn:oid:1.2.3.4", "value": "1"}}},
        "entity": [{"what": {"reference": "List/1"}, "type": coding("audit-entity-type", "2"), "query": "YQ=="}],
    })
}

#[test]
fn ten_thousand_entities_each_get_their_issue() {
    let mut event = event();
    let entities = event["entity"].as_array_mut().unwrap();
    entities.extend(
        (0..10_000)
            .map(|n| json!({"id": n.to_string(), "what": {"reference": "#d"}, "query": "?"})),
    );
    let report = r4().report(format!("{event:#}"));
    let last = report.errors().last().unwrap();
    assert_eq!(
        (report.errors().count(), last.path()),
        (10_000, "AuditEvent.entity[10000].query")
    );
}

/// Replaces one value of `event` with another of its values, with a bare one, or with nothing.
fn mangled(event: &str, random: &mut fastrand::Rng) -> String {
    let tape = Tape::parse(event).unwrap();
    let nodes = Vec::from_iter(tape.root().descendants());
    let (target, other) = (
        random.choice(&nodes).unwrap(),
        random.choice(&nodes).unwrap(),
    );
    let bare = [
        "null",
        "[]",
        "{}",
        "[null]",
        "\"\"",
        "\"#\"",
        "\"é\\u0000\"",
        "-1e999",
        "true",
    ];
    let (span, text) = match random.u8(..5) {
        0 => (target.span(), other.raw().to_owned()),
        1 => (target.span(), format!("[{0},{0}]", target.raw())),
        2 if target.index().is_none() => (
            target.key_span(),
            format!("\"{}{}\"", random.choice(["", "_"]).unwrap(), other.key()),
        ),
        _ => (target.span(), random.choice(bare).unwrap().to_owned()),
    };
    [&event[..span.start], &text, &event[span.end..]].concat()
}

#[test]
fn mangled_input_never_panics_and_is_read_as_serde_json_reads_it() {
    let (rules, event) = (r4(), event().to_string());
    assert!(rules.report(&event).is_valid(), "{}", rules.report(&event));
    let mut invalid = 0;
    for seed in 0..3_000 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let text = (0..random.u8(1..4)).fold(event.clone(), |text, _| mangled(&text, random));
        let mut bytes = text.into_bytes();
        if random.bool() {
            let at = random.usize(..bytes.len());
            bytes.splice(
                at..at + random.usize(..2),
                random.choice(*b"\"\\{}[],:0-.e <&#/|\xC3"),
            );
        }
        let report = engine::validate_bytes(&bytes, rules.schema, &[]);
        invalid += usize::from(!report.is_valid());
        serde_json::from_str::<Value>(&report.to_operation_outcome()).unwrap();

        let ours = json::decode(&bytes)
            .and_then(|text| Tape::parse(&text).map(|tape| rewritten(tape.root())));
        match serde_json::from_slice::<Value>(&bytes) {
            Ok(theirs) => assert_eq!(ours, Ok(theirs), "seed {seed}"),
            Err(error) => assert!(
                ours.is_err() || error.to_string().contains("out of range"),
                "seed {seed}"
            ),
        }
    }
    assert!(invalid > 2_000, "{invalid}");
}

fn rewritten(node: json::Node) -> Value {
    match node.kind() {
        json::Kind::Object => {
            Value::from_iter(node.members().map(|(key, it)| (key, rewritten(it))))
        }
        json::Kind::Array => Value::from_iter(node.items().map(rewritten)),
        json::Kind::String => json!(node.as_str()),
        _ => serde_json::from_str(node.raw()).unwrap_or_default(),
    }
}
