//! Each form from the other: what is kept, and what is refused.

use fhir_profilegen_runtime::{Release, json_to_xml};

use crate::{XHTML, errors, json_of, patient, patient_json};

#[track_caller]
fn xml_of(json: &str) -> String {
    json_to_xml(json.as_bytes(), Release::R4).unwrap()
}

#[test]
fn each_form_gives_exactly_the_other() {
    for (xml, json) in [
        (
            r#"<id value="1"/><active value="true"/>"#,
            r#""id":"1","active":true"#,
        ),
        (
            r#"<name id="n"><text value="true"/><given value="1"/></name>"#,
            r#""name":[{"id":"n","text":"true","given":["1"]}]"#,
        ),
        (
            r#"<gender id="g" value="male"/>"#,
            r#""gender":"male","_gender":{"id":"g"}"#,
        ),
        (
            r#"<gender><extension url="urn:a"><valueDecimal value="1.50"/></extension></gender>"#,
            r#""_gender":{"extension":[{"url":"urn:a","valueDecimal":1.50}]}"#,
        ),
        (
            r#"<name><given id="a"/><given value="B"/></name>"#,
            r#""name":[{"given":[null,"B"],"_given":[{"id":"a"},null]}]"#,
        ),
        (
            r#"<name><text value="a&#13;&#10;&#9;&lt;&amp;&gt;&quot;'é&#8238;"/></name>"#,
            "\"name\":[{\"text\":\"a\\r\\n\\t<&>\\\"'é\u{202e}\"}]",
        ),
        (
            r#"<contained><Basic><id value="b"/></Basic></contained>"#,
            r#""contained":[{"resourceType":"Basic","id":"b"}]"#,
        ),
        (
            &format!(
                "<text><div {XHTML}> a&#x00D;\n&#160;<br /><!-- b --><![CDATA[<]]></div></text>"
            ),
            r#""text":{"div":"<div xmlns=\"http://www.w3.org/1999/xhtml\"> a\r\n&#160;<br /><!-- b --><![CDATA[<]]></div>"}"#,
        ),
        // Neither of these is valid.
        (
            r#"<active value="yes"/><name/><gender/>"#,
            r#""active":"yes","name":[{}],"_gender":{}"#,
        ),
        (
            r#"<deceasedBoolean value="true"/><deceasedDateTime value=""/>"#,
            r#""deceasedBoolean":true,"deceasedDateTime":"""#,
        ),
    ] {
        let (xml, json) = (patient(xml).replacen('\n', "", 1), patient_json(json));
        assert_eq!(json_of(&xml), json);
        assert_eq!(xml_of(&json), xml);
    }
}

#[test]
fn elements_are_put_in_order_either_way() {
    let xml = xml_of(
        r#"{"gender": "male", "_active": {"id": "a"}, "id": "1", "resourceType": "Patient"}"#,
    );
    assert!(
        xml.contains(r#"<id value="1"/><active id="a"/><gender value="male"/>"#),
        "{xml}"
    );
    let apart = patient("<name><given value='A'/><family value='F'/><given value='B'/></name>");
    assert_eq!(
        json_of(apart),
        patient_json(r#""name":[{"family":"F","given":["A","B"]}]"#)
    );
}

#[test]
fn an_integer_may_have_a_plus_sign_in_xml() {
    let xml = patient("<multipleBirthInteger value='+2'/>");
    assert_eq!(json_of(xml), patient_json(r#""multipleBirthInteger":2"#));
}

#[test]
fn json_that_would_not_come_back_the_same_is_refused_in_its_place() {
    for (members, error) in [
        (r#""colour":"red""#, "1:27 unknown-element Patient"),
        (r#""id":"a","id":"b""#, "1:36 repeated-key Patient"),
        (r#""resourceType":"Group""#, "1:27 unknown-element Patient"),
        (r#""_name":[{"id":"a"}]"#, "1:27 unknown-element Patient"),
        (
            r#""extension":[{"_url":{"id":"a"}}]"#,
            "1:41 unknown-element Patient.extension[0]",
        ),
        (r#""active":"true""#, "1:36 shape Patient.active"),
        (r#""gender":1"#, "1:36 shape Patient.gender"),
        (r#""gender":{}"#, "1:36 shape Patient.gender"),
        (r#""gender":["male"]"#, "1:36 shape Patient.gender"),
        (r#""gender":null"#, "1:36 shape Patient.gender"),
        (r#""name":{"text":"a"}"#, "1:34 shape Patient.name"),
        (r#""name":[]"#, "1:34 shape Patient.name"),
        (r#""name":["a"]"#, "1:35 shape Patient.name[0]"),
        (
            r#""name":[{"given":[null]}]"#,
            "1:45 shape Patient.name[0].given[0]",
        ),
        (
            r#""name":[{"given":["a"],"_given":[null,{"id":"a"}]}]"#,
            "1:44 shape Patient.name[0].given",
        ),
        (
            r#""name":[{"text":"\u0007"}]"#,
            "1:43 format Patient.name[0].text",
        ),
        (
            r#""contained":[{"id":"a"}]"#,
            "1:40 resource-type Patient.contained[0]",
        ),
        (
            r#""text":{"div":"<div>a</div>"}"#,
            "1:41 narrative Patient.text.div",
        ),
        (
            r#""text":{"div":"<div xmlns='http://www.w3.org/1999/xhtml'>&nbsp;</div>"}"#,
            "1:41 narrative Patient.text.div",
        ),
        (
            r#""text":{"div":"<div xmlns='http://www.w3.org/1999/xhtml'/><active value='true'/>"}"#,
            "1:41 narrative Patient.text.div",
        ),
    ] {
        let refusal = json_to_xml(patient_json(members).as_bytes(), Release::R4);
        assert_eq!(errors(&refusal.unwrap_err()), [error], "{members}");
    }
}
