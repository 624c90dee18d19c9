//! A report as an OperationOutcome of its release.

use super::quote::Escaped;
use super::{Issue, Report, Severity};
use crate::Release;
use crate::json::write_string;

const EXTENSIONS: &str = "http://hl7.org/fhir/StructureDefinition/operationoutcome";

pub(super) fn write(report: &Report) -> String {
    let mut out = String::from(r#"{"resourceType":"OperationOutcome","issue":["#);
    for issue in report.issues() {
        write_issue(&mut out, issue, report.release());
        out.push(',');
    }
    // An OperationOutcome must have an issue, and a success should say what it is a success at.
    if report.is_valid() {
        out.push_str(r#"{"severity":"information","code":"informational","details":{"text":"#);
        let profiles = report.checked_against().join(", ");
        let text = format!("no errors against {}", Escaped(&profiles));
        write_string(&mut out, &text);
        out.push_str("}},");
    }
    out.pop();
    out + "]}"
}

fn write_issue(out: &mut String, issue: &Issue, release: Release) {
    out.push('{');
    if let (Some(line), Some(column)) = (issue.line(), issue.column()) {
        // The extension pack defines the line as an integer. Its first version, which came with R5
        // and is the one that HAPI has, defines it as a string.
        let line = match release {
            Release::R5 => format!(r#""valueString":"{line}""#),
            _ => format!(r#""valueInteger":{line}"#),
        };
        out.push_str(&format!(
            r#""extension":[{{"url":"{EXTENSIONS}-issue-line",{line}}},{{"url":"{EXTENSIONS}-issue-col","valueString":"{column}"}}],"#
        ));
    }
    let (severity, code, lead) = match issue.severity() {
        Severity::Error => ("error", issue.code().issue_type(), ""),
        Severity::Warning => ("warning", issue.code().issue_type(), ""),
        Severity::NotChecked => ("warning", "not-supported", "not checked: "),
    };
    out.push_str(&format!(
        r#""severity":"{severity}","code":"{code}","details":{{"text":"#
    ));
    let hint = issue.hint().map(|hint| format!("; hint: {hint}"));
    let text = [lead, issue.message(), &hint.unwrap_or_default()].concat();
    write_string(out, &text);

    out.push_str(r#"},"diagnostics":"#);
    let mut rule = issue.code().to_string();
    if let (Some(profile), Some(id)) = (issue.profile(), issue.element_id()) {
        rule += &format!(" at {}#{id}", Escaped(profile));
    }
    write_string(out, &rule);
    if !issue.path().is_empty() {
        out.push_str(r#","expression":["#);
        write_string(out, issue.path());
        out.push(']');
    }
    out.push('}');
}
