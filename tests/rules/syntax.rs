//! Input that is not JSON, or not as FHIR wants it saved.

use std::collections::BTreeMap;

use fhir_profilegen_runtime::json::{self, Cause, Tape};
use fhir_profilegen_runtime::{IssueCode, engine};

use crate::fixture::r4;

#[test]
fn a_syntax_error_names_its_cause_and_place() {
    let cases: &[(&[u8], Cause, usize, usize)] = &[
        (b" \n", Cause::Empty, 2, 1),
        (b"<Patient xmlns='http://hl7.org/fhir'/>", Cause::Xml, 1, 1),
        (b"{\"a\":\n \"Jos\xE9\"}", Cause::LegacyCodePage(0xE9), 2, 6),
        (b"{\r\n  // note\r\n}", Cause::Comment, 2, 3),
        (b"{\"a\": 1 /* note */}", Cause::Comment, 1, 9),
        (b"{\"a\": [1,\n]}", Cause::TrailingComma, 1, 9),
        (b"{\"a\": 1, }", Cause::TrailingComma, 1, 8),
        (b"{'a': 1}", Cause::SingleQuote, 1, 2),
        ("{\"é\": “b”}".as_bytes(), Cause::CurlyQuote, 1, 7),
        ("[\n  🔗 \"http://a\"]".as_bytes(), Cause::LinkEmoji, 2, 3),
        ("[\u{a0}1]".as_bytes(), Cause::UnusualSpace('\u{a0}'), 1, 2),
        (b"{\"a\": \"b", Cause::Truncated, 1, 9),
        (b"{\"a\": tr", Cause::Truncated, 1, 9),
        (b"{} {}", Cause::TrailingContent, 1, 4),
        (b"[\"a\nb\"]", Cause::ControlCharacter, 1, 4),
        (br#"["C:\dir"]"#, Cause::Escape, 1, 5),
        (br#"["\ud800"]"#, Cause::LoneSurrogate, 1, 3),
        (b"[01]", Cause::Number, 1, 2),
        (b"[NaN]", Cause::ExpectedValue, 1, 2),
        (b"{a: 1}", Cause::ExpectedKey, 1, 2),
        (b"[1 2]", Cause::ExpectedComma(']'), 1, 4),
        (b"\xFF\xFE{\0}", Cause::BrokenUtf16, 1, 2),
    ];
    for &(bytes, cause, line, column) in cases {
        let error = json::decode(bytes)
            .and_then(|text| Tape::parse(&text).map(drop))
            .unwrap_err();
        assert_eq!(
            (error.cause(), error.line(), error.column()),
            (cause, line, column)
        );

        let report = engine::validate_bytes(bytes, r4().schema, &[]);
        let found = Vec::from_iter(
            report
                .errors()
                .map(|it| (it.code(), it.line(), it.column())),
        );
        assert_eq!(found, [(IssueCode::Syntax, Some(line), Some(column))]);
    }
}

#[test]
fn a_file_as_people_save_it_gives_the_same_report() {
    let text = "{\"resourceType\": \"Patient\",\r\n \"gender\": \"ü😀\"}";
    let utf16 = |mark: &str, unit: fn(u16) -> [u8; 2]| {
        Vec::from_iter([mark, text].concat().encode_utf16().flat_map(unit))
    };
    let expected = r4().gives(text, &["error[binding] Patient.gender @ Patient.gender"]);
    for bytes in [
        ["\u{feff}", text].concat().into_bytes(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
    ] {
        assert_eq!(engine::validate_bytes(&bytes, r4().schema, &[]), expected);
    }
}

#[test]
fn the_tape_keeps_spelling_order_and_repeated_keys() {
    let text = r#" {"b": [1.50, {}], "\u005fa": "x\n\ud83d\ude00", "b": null} "#;
    let tape = Tape::parse(text).unwrap();
    let root = tape.root();
    assert_eq!(
        Vec::from_iter(root.members().map(|it| it.0)),
        ["b", "_a", "b"]
    );
    assert_eq!(root.get("_a").unwrap().as_str(), Some("x\n😀"));
    assert!(root.has_siblings());
    let items = Vec::from_iter(root.get("b").unwrap().items());
    assert_eq!(
        (items[0].number(), items[1].index(), items[1].raw()),
        (Some("1.50"), Some(1), "{}")
    );

    let mut written = String::new();
    json::write_node(&mut written, root);
    assert_eq!(
        written,
        r#"{"b":[1.50,{}],"_a":"x\n\ud83d\ude00","b":null}"#
    );
}

#[test]
fn it_reads_what_serde_json_reads_whatever_the_lengths_and_the_spaces() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut verdicts = [0, 0];
    for _ in 0..20_000 {
        let mut text = String::from("{");
        for member in 0..random.usize(1..5) {
            text += if member == 0 { "" } else { "," };
            for end in [":", ""] {
                let space = |random: &mut fastrand::Rng| {
                    ["", "", " ", "  ", "\n   ", "\t"][random.usize(..6)]
                };
                let odd = ["", "", "_", "é", "\\\"", "\\u005f", "!", "\\n", "\n", "\""]
                    [random.usize(..10)];
                let mut content = "k".repeat(random.usize(..20));
                content.insert_str(random.usize(..=content.len()), odd);
                text += &format!(
                    "{}\"{content}\"{}{end}",
                    space(&mut random),
                    space(&mut random)
                );
            }
        }
        text += "}";
        let expected = serde_json::from_str::<BTreeMap<String, String>>(&text).ok();
        let found = Tape::parse(&text).ok().map(|tape| {
            let root = tape.root();
            let has_siblings = root.members().any(|it| it.0.starts_with('_'));
            assert_eq!(root.has_siblings(), has_siblings, "{text}");
            let members = root.members();
            BTreeMap::from_iter(members.map(|(key, it)| (key.into(), it.as_str().unwrap().into())))
        });
        assert_eq!(found, expected, "{text}");
        verdicts[usize::from(found.is_some())] += 1;
    }
    assert!(verdicts.iter().all(|&it| it > 5000), "{verdicts:?}");
}
