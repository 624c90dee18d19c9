//! Rules of the specification that the engine does not implement, and so reports as not checked.

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::occurrence::Occurrence;

#[inline]
pub(crate) fn report(findings: &mut Findings, resource: &Occurrence) {
    let (key, what) = match resource.type_name() {
        "QuestionnaireResponse" => ("questionnaire", "the answers were not compared with it"),
        "MeasureReport" => ("measure", "the report was not compared with it"),
        "Bundle" => ("signature", "it was not verified"),
        _ => return,
    };
    if let Some(node) = resource.node.get(key) {
        let message = format_args!("the resource has a {key}, but {what}");
        findings.not_checked(IssueCode::Resource, node, &resource.rule, message);
    }
}
