//! What the engine has no code or no tables for, and so reports as not checked.

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::json::Node;

/// The rules that compare a resource with something outside it.
#[inline]
pub(crate) fn report(findings: &mut Findings, resource: &Occurrence) {
    let (key, what) = match resource.type_name() {
        "QuestionnaireResponse" => ("questionnaire", "the answers were not compared with it"),
        "Measure" => ("library", "its criteria were not compared with it"),
        "MeasureReport" => ("measure", "the report was not compared with it"),
        "Bundle" => ("signature", "it was not verified"),
        _ => return,
    };
    if let Some(node) = resource.node.get(key) {
        let message = format_args!("the resource has a {key}, but {what}");
        findings.not_checked(IssueCode::Resource, node, &resource.rule, message);
    }
}

/// A value whose type has no tables, as in generated code whose profiles do not reach that type.
pub(crate) fn report_undefined(findings: &mut Findings, node: Node, rule: &Rule, type_name: &str) {
    let message = format_args!("the definition of `{type_name}` is not at hand");
    findings.not_checked(IssueCode::UnknownResource, node, rule, message);
}
