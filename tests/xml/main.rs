//! FHIR's XML form: reading, writing, validating, and definitions that are written in it.

mod conversion;
mod definitions;
mod files;
mod form;
mod layouts;
mod random;

use fhir_profilegen_runtime::xml_to_json;
use fhir_profilegen_validator::{Issue, Release, Report, Validator};

const XHTML: &str = r#"xmlns="http://www.w3.org/1999/xhtml""#;

/// A Patient whose content starts on line 2.
fn patient(content: &str) -> String {
    format!("<Patient xmlns=\"http://hl7.org/fhir\">\n{content}</Patient>")
}

/// A Patient in JSON on one line, with these members.
fn patient_json(members: &str) -> String {
    format!(r#"{{"resourceType":"Patient",{members}}}"#)
}

fn r4() -> Validator {
    Validator::builder().release(Release::R4).build().unwrap()
}

#[track_caller]
fn json_of(xml: impl AsRef<[u8]>) -> String {
    xml_to_json(xml.as_ref(), Release::R4).unwrap()
}

/// Each error as `line:column code path`.
fn errors(report: &Report) -> Vec<String> {
    let describe = |it: &Issue| {
        let (line, column) = (it.line().unwrap(), it.column().unwrap());
        format!("{line}:{column} {} {}", it.code(), it.path())
            .trim_end()
            .to_owned()
    };
    report.errors().map(describe).collect()
}
