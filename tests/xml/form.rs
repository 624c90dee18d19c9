//! The rules of the XML form, and the places of all issues.

use fhir_profilegen_runtime::{limits, xml_to_json};
use fhir_profilegen_validator::{Release, Validator};

use crate::{XHTML, errors, patient, r4};

#[test]
fn each_fault_of_the_form_is_one_error_in_its_place() {
    for (content, error, wording, is_converted) in [
        (
            r#"<gender value="male"/><active value="true"/>"#,
            "2:23 element-order Patient.active",
            "before `gender`",
            true,
        ),
        (
            r#"<active value="yes"/>"#,
            "2:1 format Patient.active",
            "`true` or `false`",
            true,
        ),
        (
            r#"<multipleBirthInteger value="02"/>"#,
            "2:1 format Patient.multipleBirthInteger",
            "not a valid integer",
            true,
        ),
        (
            r#"<active/>"#,
            "2:1 empty Patient.active",
            "must have a value",
            true,
        ),
        (
            r#"<name/>"#,
            "2:1 empty Patient.name[0]",
            "must have a value",
            true,
        ),
        (
            r#"<gender value=""/>"#,
            "2:1 empty Patient.gender",
            "empty",
            true,
        ),
        (
            r#"<actve value="true"/>"#,
            "2:1 unknown-element Patient",
            "did you mean `active`",
            false,
        ),
        (
            r#"<deceasedString value="x"/>"#,
            "2:1 type Patient.deceasedString",
            "`deceasedBoolean`",
            false,
        ),
        (
            r#"<_gender id="a"/>"#,
            "2:1 unknown-element Patient",
            "`_gender`",
            false,
        ),
        (
            r#"<resourceType value="Group"/>"#,
            "2:1 unknown-element Patient",
            "`resourceType`",
            false,
        ),
        (
            r#"<active value="true" colour="red"/>"#,
            "2:22 unknown-element Patient.active",
            "not an attribute",
            false,
        ),
        (
            r#"<name text="a"><text value="a"/></name>"#,
            "2:7 unknown-element Patient.name[0]",
            "as a child element",
            false,
        ),
        (
            r#"<name><id value="a"/><text value="a"/></name>"#,
            "2:7 unknown-element Patient.name[0]",
            "as an attribute",
            false,
        ),
        (
            r#"<active xmlns="urn:other" value="true"/>"#,
            "2:1 unknown-element Patient",
            "namespace `urn:other`",
            false,
        ),
        (
            r#"<active value="true">yes</active>"#,
            "2:22 shape Patient.active",
            "attribute `value`",
            false,
        ),
        (
            "\n  <![CDATA[x]]>",
            "3:3 shape Patient",
            "text is not allowed",
            false,
        ),
        (
            "\u{feff}",
            "2:1 shape Patient",
            "text is not allowed",
            false,
        ),
        ("\u{a0}", "2:1 shape Patient", "text is not allowed", false),
        (
            r#"<active value="true"/><active value="true"/>"#,
            "2:23 too-many Patient.active",
            "only once",
            false,
        ),
    ] {
        let xml = patient(content);
        let report = r4().validate(&xml);
        assert_eq!(errors(&report), [error], "{report}");
        assert!(report.to_string().contains(wording), "{report}");
        let json = xml_to_json(xml.as_bytes(), Release::R4);
        assert_eq!(json.is_ok(), is_converted, "{content}");
    }
}

#[test]
fn a_resource_inside_another_is_the_one_child_of_its_element() {
    for (content, error) in [
        ("", "2:12 resource-type Parameters.parameter[0].resource"),
        (
            "<Basik/>",
            "2:22 resource-type Parameters.parameter[0].resource",
        ),
        (
            "<Patient/><Patient/>",
            "2:32 too-many Parameters.parameter[0].resource",
        ),
    ] {
        let xml = format!(
            "<Parameters xmlns='http://hl7.org/fhir'><parameter>\n{:11}<resource>{content}</resource></parameter></Parameters>",
            ""
        );
        let xml = xml.replace("<parameter>", "<parameter><name value='a'/>");
        assert_eq!(errors(&r4().validate(&xml)), [error]);
        assert!(xml_to_json(xml.as_bytes(), Release::R4).is_err());
    }
}

#[test]
fn the_engines_issues_point_into_the_xml() {
    let xml = patient(
        r#"<extension url="no url"><valueCode value="a"/></extension>
<name>
  <given value="Zoë"/><given value=""/>
</name>
<gender value="femal"/>
<link><type value="refer"/></link>"#,
    );
    let report = r4().validate(&xml);
    let mut found = errors(&report);
    found.dedup_by_key(|it| it[..4].to_owned());
    assert!(found[0].starts_with("2:12 "), "{report}");
    assert_eq!(
        found[1..],
        [
            "4:23 empty Patient.name[0].given[1]",
            "6:1 binding Patient.gender",
            "7:1 required Patient.link[0]"
        ]
    );
    let gender = report.errors().find(|it| it.path() == "Patient.gender");
    assert_eq!(
        &xml[gender.unwrap().span().unwrap()],
        r#"<gender value="femal"/>"#
    );
}

#[test]
fn a_narrative_is_checked_as_in_json() {
    for (div, is_valid) in [
        (format!("<div {XHTML}>a</div>"), true),
        (format!("<div {XHTML}><script>a</script></div>"), false),
        (format!("<div {XHTML}>a<p xmlns='urn:other'/></div>"), false),
        (
            format!("<div {XHTML}>a<o:p xmlns:o='urn:other'/></div>"),
            false,
        ),
        (format!("<div {XHTML}/>"), false),
        ("<div>a</div>".to_owned(), false),
    ] {
        let report = r4().validate(patient(&format!(
            "<text><status value='generated'/>\n{div}</text>"
        )));
        let expected = Vec::from_iter((!is_valid).then_some("3:1 narrative Patient.text.div"));
        assert_eq!(errors(&report), expected, "{div}");
    }
}

#[test]
fn what_is_not_well_formed_is_refused_with_its_cause() {
    for (content, column, cause) in [
        (
            "<name></nam>",
            7,
            "does not match the element `name` on line 2",
        ),
        ("<id value=a/>", 5, "in straight quotes"),
        ("<id value='a' value='b'/>", 15, "twice"),
        ("<id value='a'id='b'/>", 14, "a space"),
        ("<id value='a<b'/>", 13, "&lt;"),
        ("<id value='a&b'/>", 13, "&amp;"),
        ("<id value='&nbsp;'/>", 12, "five entities"),
        ("<id value='&#1;'/>", 12, "no character"),
        ("<id value='&#xD800;'/>", 12, "no character"),
        ("<id value='\u{1b}'/>", 12, "U+001B"),
        ("<f:id value='a'/>", 2, "prefix `f`"),
        ("< id value='a'/>", 2, "malformed"),
        ("<!-- a -- b -->", 1, "`--`"),
        ("]]>", 1, "]]&gt;"),
        ("<?xml version='1.0'?>", 1, "very start"),
        ("</Patient><Patient>", 11, "second root"),
        ("</Patient>a", 11, "outside the root"),
        ("<!-- ", 1, "truncated"),
    ] {
        let report = r4().validate(patient(content));
        assert_eq!(
            errors(&report),
            [format!("2:{column} syntax")],
            "{content}: {report}"
        );
        assert!(report.to_string().contains(cause), "{report}");
    }
}

#[test]
fn no_start_of_a_resource_passes_for_all_of_it() {
    let xml = patient("<!-- é --><name><given value='Zo&#235;'/></name>");
    let validator = r4();
    assert!(validator.validate(&xml).is_valid());
    for length in 0..xml.len() {
        assert!(
            !validator.validate(&xml.as_bytes()[..length]).is_valid(),
            "{length}"
        );
    }
}

#[test]
fn a_doctype_is_refused_and_its_entities_stay_unread() {
    let body = patient("<id value='&a;'/>");
    for doctype in ["", " [<!ENTITY a 'hidden'>]", " SYSTEM 'absent.dtd'"] {
        let report = r4().validate(format!("<!DOCTYPE Patient{doctype}>{body}"));
        assert_eq!(errors(&report), ["1:1 syntax"]);
        assert!(report.to_string().contains("DOCTYPE"), "{report}");
    }
}

#[test]
fn xml_that_is_not_fhir_is_no_resource() {
    for xml in ["<Patient/>", "<html xmlns='http://www.w3.org/1999/xhtml'/>"] {
        assert_eq!(errors(&r4().validate(xml)), ["1:1 resource-type"]);
    }
}

#[test]
fn the_limits_are_those_of_json() {
    let nested = |depth: usize| {
        let (open, close) = (
            "<extension url='urn:a'>".repeat(depth),
            "</extension>".repeat(depth),
        );
        xml_to_json(
            patient(&format!("{open}<valueCode value='a'/>{close}")).as_bytes(),
            Release::R4,
        )
    };
    // In JSON, each extension is an array and an object.
    assert!(nested(limits::NESTING / 2 - 1).is_ok());
    for depth in [limits::NESTING / 2, 2 * limits::NESTING - 2, 100_000] {
        let report = nested(depth).unwrap_err().to_string();
        assert!(
            report.contains("error[limit]") && report.contains("nesting limit of 128"),
            "{report}"
        );
    }
    let large = patient(&" ".repeat(limits::RESOURCE_BYTES));
    assert_eq!(errors(&r4().validate(large)), ["1:1 limit"]);
    let attributes: String = (0..1000).map(|it| format!(" a{it}=''")).collect();
    let report = r4().validate(patient(&format!("<id{attributes}/>")));
    assert!(report.to_string().contains("error[limit]"), "{report}");
}

#[test]
fn the_release_is_told_as_for_json() {
    let untold = Validator::builder().build().unwrap();
    let report = untold.validate(patient(
        "<animal><species><text value='cat'/></species></animal>",
    ));
    assert_eq!(errors(&report), ["1:1 unknown-resource Patient"]);

    // Only an entry tells that this Bundle is STU3, where `Patient.animal` exists.
    let bundle = "<Bundle xmlns='http://hl7.org/fhir'><type value='collection'/><entry>
        <fullUrl value='urn:uuid:0f3d28ae-4c27-49eb-987d-c35d536b40f8'/><resource><Patient>
        <animal><species><text value='cat'/></species></animal></Patient></resource></entry><entry>
        <resource><AuditEvent><meta><profile value='CLAIM'/></meta></AuditEvent></resource></entry></Bundle>";
    let claim = "http://fhir.hl7.nl/zorgviewer/StructureDefinition/AuditEvent";
    let report = untold.validate(bundle.replace("CLAIM", claim));
    assert_eq!(report.release(), Release::Stu3);
    assert!(
        report
            .errors()
            .all(|it| it.path().starts_with("Bundle.entry[1]")),
        "{report}"
    );
}
