//! A Coding's display must be one of its code's. A wrong one often means that the code is wrong,
//! but it may be a translation that is not at hand, so it is a warning.

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::occurrence::Occurrence;
use crate::report::quote::Quoted;
use crate::tables::CodeSystem;

pub(super) fn check(findings: &mut Findings, this: &Occurrence, system: &CodeSystem, code: &str) {
    if let Some(displays) = system.displays
        && let Some(node) = this.node.get("display")
        && let Some(display) = node.as_str().filter(|it| !it.is_empty())
        && let Some(own) = displays.correction(code, display)
    {
        let (found, code, url) = (Quoted(display), Quoted(code), system.url);
        let message = format_args!("{found} is not a display of the code {code} of {url}");
        findings
            .warning(IssueCode::Display, node, &this.rule, message)
            .hint(format_args!("its display is {}", Quoted(own)));
    }
}
