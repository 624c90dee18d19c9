//! Files as people have them.

use std::io::Write;

use fhir_profilegen_runtime::limits;
use flate2::{Compression, write::GzEncoder};
use serde_json::json;

use crate::sandbox::*;

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_to_save_a_file_gives_the_same_outcomes() {
    let events = json!([event(), event_with("action", "C"), event()]);
    let ndjson = lines(events.as_array().unwrap());
    for (text, error) in [(ndjson, "2:11"), (format!("{events:#}"), "23:15")] {
        let clean = validate("--format outcome", &text).exits(1);
        let error = format!("{error} AuditEvent.action");
        assert_eq!(clean.errors(), [vec![], vec![error], vec![]]);
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let (front, back) = text.split_at(100);
        for (name, bytes) in [
            ("a mark and CRLF", marked.clone().into_bytes()),
            ("no final newline", text.trim_end().into()),
            ("blank lines", format!("{text}\n \n").into()),
            ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 without a mark", utf16(&text, u16::to_le_bytes)),
            ("gzip", gzip(&text)),
            ("two gzip members", [gzip(front), gzip(back)].concat()),
            ("gzip of UTF-16", gzip(utf16(&marked, u16::to_le_bytes))),
        ] {
            assert_eq!(validate("--format outcome", bytes), clean, "{name}");
        }
    }
}

#[test]
fn a_bad_line_is_reported_with_its_number_and_the_rest_go_on() {
    let good = lines([&event()]);
    let latin1 = b"{\"id\":\"\xE9\"}\n";
    let text = [
        b"{\"resourceTy\n",
        good.as_bytes(),
        b"\n",
        latin1,
        b"7\n",
        good.as_bytes(),
    ];
    let errors = validate("--format outcome", text.concat())
        .exits(1)
        .errors();
    let line = |errors: &Vec<String>| errors.first().map(|it| it[..1].to_owned());
    let lines: Vec<_> = errors
        .iter()
        .map(|it| line(it).unwrap_or_default())
        .collect();
    assert_eq!(lines, ["1", "", "4", "5", ""]);
}

#[test]
fn what_is_no_fhir_json_is_invalid_and_named() {
    let pretty = format!("{:#}", event());
    let cases: [(Vec<u8>, &str); 9] = [
        ("".into(), "no resource"),
        ("[]".into(), "no resource"),
        (gzip("\n"), "no resource"),
        ("<?xml version=\"1.0\"?>\n<AuditEvent/>".into(), "namespace"),
        (format!("// an event\n{pretty}").into(), "comment"),
        (pretty.replace("\n}", ",\n}").into(), "trailing comma"),
        (pretty.replace("\"R\"", "🔗 \"R\"").into(), "link"),
        (b"{\n\"id\": \"caf\xE9\"\n}".into(), "code page"),
        (b"PK\x03\x04".into(), "zip"),
    ];
    for (bytes, cause) in cases {
        validate("", &bytes).exits(1).prints(cause);
        assert_eq!(validate("--format outcome", bytes).errors().len(), 1);
    }
}

#[test]
fn a_truncated_gzip_keeps_what_came_before() {
    let whole = gzip(lines([&event(), &event()]));
    let run = validate("", &whole[..whole.len() - 4]).exits(1);
    run.prints("truncated").prints("in:3:1").prints("2 valid");
}

#[test]
fn a_line_past_the_limit_is_refused_and_the_next_is_checked() {
    let good = lines([&event()]);
    let long = "x".repeat(limits::RESOURCE_BYTES + 1);
    let run = validate("", format!("{good}{long}\n{good}")).exits(1);
    run.prints("limit of 64 MiB")
        .prints("in:2:1")
        .prints("2 valid");
}

#[test]
fn a_folder_gives_its_json_in_order_of_name() {
    let sandbox = Sandbox::new();
    (sandbox.write("logs/b/deep.json", event_with("action", "?").to_string()))
        .write("logs/a.log.1.gz", gzip(lines([&event(), &event()])))
        .write("logs/README.md", format!("# Logs\n\n{}", event()))
        .write("logs/.cache/index.json", "{");
    let run = sandbox
        .run("validate --fhir r4 --format outcome logs")
        .exits(1);
    let counts: Vec<usize> = run.errors().iter().map(Vec::len).collect();
    assert_eq!(counts, [0, 0, 1]);
    run.complains("Skipped 1 file").complains("README.md");
}

#[test]
fn a_log_that_cannot_be_read_is_reported_in_a_folder_as_it_is_alone() {
    let stamped = format!("2024-05-01T10:00:00Z INFO {}\n", event());
    let cases: [(&str, Vec<u8>); 11] = [
        ("c.log.1.xz", b"\xFD7zXZ\0".into()),
        ("c.log.1.zst", b"\x28\xB5\x2F\xFD".into()),
        ("c.log.1.bz2", b"BZh9".into()),
        ("c.log.1.lz4", b"\x04\x22\x4D\x18".into()),
        ("c.zip", b"PK\x03\x04".into()),
        ("twice.gz", gzip(gzip(&stamped))),
        ("cut.gz", gzip(&stamped)[..12].into()),
        ("stamped.log", stamped.clone().into()),
        ("stamped.log.gz", gzip(&stamped)),
        ("late.log", ("starting\n".repeat(10_000) + &stamped).into()),
        ("wrapped.log", json!({"log": stamped}).to_string().into()),
    ];
    for (name, bytes) in cases {
        let (sandbox, path) = (Sandbox::new(), format!("logs/{name}"));
        (sandbox.write("logs/a.json", event().to_string())).write(&path, bytes);
        let named = sandbox.run(&format!("validate --fhir r4 logs/a.json {path}"));
        assert_eq!(
            sandbox.run("validate --fhir r4 logs"),
            named.exits(1),
            "{name}"
        );
    }
}

#[test]
fn a_dash_is_standard_input() {
    let sandbox = Sandbox::new();
    sandbox.write("in", gzip(lines([&event(), &event_with("action", "?")])));
    sandbox
        .run("validate --fhir r4 -")
        .exits(1)
        .prints("<stdin>:2:11");
}

#[test]
fn a_path_with_nothing_to_check_stops_the_run() {
    let sandbox = Sandbox::new();
    sandbox
        .write("in", event().to_string())
        .write("notes/a.txt", "a");
    for (path, cause) in [
        ("typo.json", "cannot read typo.json"),
        ("notes", "no JSON file"),
    ] {
        let run = sandbox.run(&format!("validate --fhir r4 in {path}"));
        assert_eq!(run.exits(2).complains(cause).stdout, "");
    }
}

#[test]
fn the_folder_of_a_spool_is_read_as_it_is() {
    let fixture = "/../../middleware/tests/fixtures/spool-1";
    let mut command = Sandbox::new().command("validate --format outcome");
    command.current_dir(env!("CARGO_MANIFEST_DIR").to_owned() + fixture);
    // Four events in its segments, and a refused one with its reason.
    let errors = Run::of(command.arg(".")).exits(0).errors();
    assert_eq!(errors, vec![Vec::<String>::new(); 6]);
}

#[test]
fn folders_that_agree_on_a_release_need_no_flag() {
    let sandbox = Sandbox::new();
    for (folder, version) in [("a", "4.0.1\n"), ("b", "4.0.1"), ("newer", "5.0.0\n")] {
        sandbox.write(&format!("{folder}/events.ndjson"), lines([&event()]));
        sandbox.write(&format!("{folder}/fhir-version"), version);
    }
    sandbox.run("validate a b").exits(0);
    sandbox.run("validate newer").exits(1);
    sandbox.run("validate --fhir r4 newer").exits(0);
    sandbox.run("validate a newer").exits(2).complains("--fhir");
}
