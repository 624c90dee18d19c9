//! The rules that the specification states in prose for an Identifier.

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::formats::primitive::is_absolute;
use crate::engine::instance::occurrence::Occurrence;
use crate::report::quote::Quoted;

pub(crate) fn check(findings: &mut Findings, this: &Occurrence) {
    let Some((node, system)) = this
        .node
        .get("system")
        .and_then(|it| Some((it, it.as_str()?)))
    else {
        return;
    };
    // HL7's validator is stricter here than on the system of a code.
    let is_system = ["http:", "https:", "urn:", "ldap:"]
        .iter()
        .any(|scheme| system.starts_with(scheme));
    if !is_system && !system.is_empty() {
        let found = Quoted(system);
        let message = format_args!(
            "an identifier's system must be an http, https, urn or ldap URI, found {found}"
        );
        findings.error(IssueCode::Datatype, node, &this.rule, message);
    }
    if system == "urn:ietf:rfc:3986"
        && let Some(value) = this.node.get("value")
        && value.as_str().is_some_and(|value| !is_absolute(value))
    {
        let message = format_args!("with the system `{system}`, the value must be a whole URI");
        (findings.error(IssueCode::Datatype, value, &this.rule, message))
            .hint("start a UUID with `urn:uuid:` and an OID with `urn:oid:`");
    }
}
