//! XML as people save it.

use fhir_profilegen_validator::mentions_resource;

use crate::{errors, json_of, patient, patient_json, r4};

const PLAIN: &str = r#"<Patient xmlns="http://hl7.org/fhir">
<text><status value="generated"/><div xmlns="http://www.w3.org/1999/xhtml">a
<p class="b">c</p><br/></div></text>
<name><text value="Zoë €"/></name><gender value="femal"/>
</Patient>"#;

fn declared(encoding: &str) -> String {
    format!("<?xml version='1.0' encoding='{encoding}'?>{PLAIN}")
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn windows_1252(text: &str) -> Vec<u8> {
    text.chars()
        .map(|it| if it == '€' { 0x80 } else { it as u8 })
        .collect()
}

fn variants() -> Vec<Vec<u8>> {
    let schema = r#"<Patient xsi:schemaLocation="http://hl7.org/fhir patient.xsd" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;
    let prefixed = r#"<f:Patient xmlns:f="http://hl7.org/fhir" xmlns:h="http://www.w3.org/1999/xhtml">
<f:text><f:status value="generated"/><h:div>a
<h:p class="b">c</h:p><h:br/></h:div></f:text>
<name xmlns="http://hl7.org/fhir"><text value="Zo&#xEB; &#8364;"></text></name><f:gender value = 'femal' />
</f:Patient >"#;
    vec![
        declared("utf-8").into(),
        format!("\u{feff}{PLAIN}").into(),
        format!("\u{feff}{}", declared("UTF-16")).into(),
        utf16(&format!("\u{feff}{}", declared("UTF-8")), u16::to_le_bytes),
        utf16(&format!("\u{feff}{PLAIN}"), u16::to_be_bytes),
        utf16(&declared("UTF-16"), u16::to_le_bytes),
        windows_1252(&declared("Windows-1252")),
        windows_1252(&declared("ISO-8859-1")),
        PLAIN.replace('\n', "\r\n").into(),
        format!("      {PLAIN}\n\n").into(),
        PLAIN.replace("<Patient", schema).into(),
        PLAIN
            .replace("<name>", "<name><![CDATA[ ]]><!-- <a> -->")
            .into(),
        format!(
            "<?xml-stylesheet href='a'?>{}<?end?>",
            PLAIN.replace("<br/>", "<?a b?><br/>")
        )
        .into(),
        prefixed.into(),
    ]
}

#[test]
fn every_variant_is_the_same_resource() {
    assert!(json_of(PLAIN).contains("Zoë €"));
    for variant in variants() {
        assert_eq!(
            json_of(&variant),
            json_of(PLAIN),
            "{}",
            variant.escape_ascii()
        );
    }
}

#[test]
fn every_variant_is_one_record_of_a_log_with_its_source() {
    let validator = r4();
    for variant in variants() {
        assert!(mentions_resource(&variant[..]).unwrap());
        let records: Vec<_> = validator.validate_log(&variant[..]).collect();
        let [record] = &records[..] else {
            panic!("{records:?}");
        };
        assert_eq!(*record.report(), validator.validate(&variant));
        let errors: Vec<_> = record.report().errors().collect();
        assert_eq!((errors.len(), errors[0].line()), (1, Some(4)), "{errors:?}");
        let source = str::from_utf8(&record.text()[errors[0].span().unwrap()]).unwrap();
        assert!(
            source.contains("gender") && source.ends_with("/>"),
            "{source}"
        );
    }
}

#[test]
fn an_encoding_is_never_guessed() {
    for (bytes, error, cause) in [
        (windows_1252(PLAIN), "4:22 syntax", "name its encoding"),
        (windows_1252(&declared("UTF-8")), "4:22 syntax", "0xEB"),
        (declared("UTF-16").into(), "1:1 syntax", "declare UTF-8"),
        (declared("Shift_JIS").into(), "1:1 syntax", "`Shift_JIS`"),
    ] {
        let record = r4().validate_log(&bytes[..]).next().unwrap();
        assert_eq!(errors(record.report()), [error]);
        assert!(record.report().to_string().contains(cause), "{record:?}");
    }
}

#[test]
fn a_raw_line_break_in_a_value_is_a_space_as_in_all_xml() {
    let xml = patient("<name><text value='a\r\nb\tc&#xA;d'/></name>");
    assert_eq!(
        json_of(xml),
        patient_json(r#""name":[{"text":"a b c\nd"}]"#)
    );
}

#[test]
fn only_xml_1_1_can_name_a_control_character() {
    let xml = patient("<name><text value='a&#x1D;b'/></name>");
    let is_valid = |version| {
        r4().validate(format!("<?xml version='{version}'?>{xml}"))
            .is_valid()
    };
    assert_eq!(["1.0", "1.1"].map(is_valid), [false, true]);
}

#[test]
fn other_xml_and_syslog_are_told_from_fhir_xml() {
    let other = br#"<testsuite><log>{"resourceType": "Patient"}</log></testsuite>"#;
    assert!(!mentions_resource(&other[..]).unwrap());
    let syslog = b"<134>1 started\n{\"resourceType\": \"Patient\"}\n";
    assert!(mentions_resource(&syslog[..]).unwrap());
    assert!(
        r4().validate_log(&syslog[..])
            .any(|it| it.report().is_valid())
    );
}
