//! Mistakes in core's rules, most of which HL7's reference validator also corrects.
//!
//! The digest holds the rules as published, and so does every snapshot that was made from them, a
//! user's included. So a correction is looked up when a rule is compiled, wherever it came from.

/// The expression to evaluate in place of a published invariant's; most are their own.
pub fn invariant(published: &str) -> &str {
    let mut corrections = INVARIANTS.iter().chain(FAULTY_IN_HAPI);
    let correction = corrections.find(|(faulty, _)| *faulty == published);
    correction.map_or(published, |(_, corrected)| corrected)
}

/// What HAPI makes of a published expression, where that rejects what its correction accepts.
pub fn invariant_in_hapi<'a>(published: &'a str, fhir_version: &str) -> Option<&'a str> {
    // HAPI corrects tim-9 only in R4, and otherwise fails it whenever `when` repeats.
    if published == TIM_9 && fhir_version.starts_with('3') {
        return Some("offset.empty() or when.count() = 1");
    }
    let is_faulty = FAULTY_IN_HAPI
        .iter()
        .any(|(faulty, _)| *faulty == published);
    is_faulty.then_some(published)
}

/// A type that an earlier version of a core extension gave its value, and that is still in use.
pub fn earlier_value_type(extension_url: &str) -> Option<&'static str> {
    // The extension pack that came with R5 is the one that HAPI has.
    (extension_url == "http://hl7.org/fhir/StructureDefinition/operationoutcome-issue-line")
        .then_some("string")
}

/// Whether a binding names a standard's address and no value set, as STU3's of media types does.
/// HL7's validator cannot enforce it, so a code that breaks the standard is only a warning.
pub fn is_address_of_standard(value_set: &str) -> bool {
    matches!(
        value_set,
        "http://www.rfc-editor.org/bcp/bcp13.txt" | "http://tools.ietf.org/html/bcp47"
    )
}

/// The type that an element has, whatever a snapshot says, given its `base.path`.
pub fn element_type(base_path: &str) -> Option<&'static str> {
    match base_path {
        // R4's snapshots say `string`, which would allow any text as a resource's id.
        "Resource.id" => Some("id"),
        // R5's say `id` in the datatypes, which would refuse an ElementDefinition's own id.
        "Element.id" => Some("string"),
        _ => None,
    }
}

/// An element on which a core extension may be used in that version of FHIR, although its
/// definition does not say so.
pub fn missing_context(extension_url: &str, fhir_version: &str) -> Option<&'static str> {
    let is_before_r5 = fhir_version.starts_with(['3', '4']);
    match extension_url.strip_prefix("http://hl7.org/fhir/StructureDefinition/")? {
        // Core's own definitions use them there.
        "regex" | "structuredefinition-fhir-type" => Some("ElementDefinition.type"),
        "structuredefinition-normative-version" => Some("Element"),
        "capabilitystatement-expectation" | "capabilitystatement-prohibited" if is_before_r5 => {
            Some("Element")
        }
        // STU3 wrote their two contexts as one, `Element,Resource`.
        "cqif-cqlExpression" | "cqif-fhirPathExpression" => Some("Element"),
        _ => None,
    }
}

/// Whether HL7 Terminology's edition of a code system lacks codes that this version of FHIR was
/// published with.
pub fn has_dropped_codes(code_system_url: &str, fhir_version: &str) -> bool {
    let name = code_system_url.strip_prefix("http://terminology.hl7.org/CodeSystem/");
    fhir_version.starts_with('4')
        && matches!(
            name.unwrap_or_default(),
            "adverse-event-category"
                | "adverse-event-causality-assess"
                | "adverse-event-causality-method"
                | "adverse-event-seriousness"
                | "ex-diagnosis-on-admission"
                | "ex-revenue-center"
                | "immunization-evaluation-dose-status-reason"
                | "immunization-subpotent-reason"
                | "study-type"
        )
}

const TIM_9: &str =
    "offset.empty() or (when.exists() and ((when in ('C' | 'CM' | 'CD' | 'CV')).not()))";

const LOCAL_REFERENCE: &str = "reference.exists() implies (reference.startsWith('#').not() or reference = '#' or (reference.substring(1) in %rootResource.contained.id))";

/// Published and corrected. An invariant fails when it evaluates to nothing, which most of these do
/// when an optional element is absent.
const INVARIANTS: &[(&str, &str)] = &[
    // ref-1, STU3 and R4. It also refused `#`, by which a contained resource names its container,
    // and STU3 looked for a contained resource's siblings inside that resource.
    (
        "reference.startsWith('#').not() or (reference.substring(1).trace('url') in %resource.contained.id.trace('ids'))",
        LOCAL_REFERENCE,
    ),
    (
        "reference.startsWith('#').not() or (reference.substring(1).trace('url') in %rootResource.contained.id.trace('ids'))",
        LOCAL_REFERENCE,
    ),
    // eld-12, STU3: a binding may have no value set.
    (
        "valueSet.is(uri).not() or valueSet.as(uri).startsWith('http:') or valueSet.as(uri).startsWith('https') or valueSet.as(uri).startsWith('urn:')",
        "valueSet.exists() implies (valueSet.is(uri).not() or valueSet.as(uri).startsWith('http:') or valueSet.as(uri).startsWith('https') or valueSet.as(uri).startsWith('urn:'))",
    ),
    // bdl-8, STU3 and R4.
    (
        "fullUrl.contains('/_history/').not()",
        "fullUrl.exists() implies fullUrl.contains('/_history/').not()",
    ),
    // ras-2, STU3 and R4.
    (
        "probability is decimal implies probability.as(decimal) <= 100",
        "probability.ofType(decimal).all($this <= 100)",
    ),
    (
        "probability is decimal implies (probability as decimal) <= 100",
        "probability.ofType(decimal).all($this <= 100)",
    ),
    // con-4, STU3: an abatement that is no boolean.
    (
        "abatement.empty() or (abatement as boolean).not()  or clinicalStatus='resolved' or clinicalStatus='remission' or clinicalStatus='inactive'",
        "abatement.ofType(boolean).where($this).exists() implies clinicalStatus.exists($this in ('resolved' | 'remission' | 'inactive'))",
    ),
    // opd-2, sdf-3, age-1, cnt-3, dis-1 and mny-1, STU3: an element stands where a boolean is meant.
    (
        "searchType implies type = 'string'",
        "searchType.exists() implies type = 'string'",
    ),
    (
        "element.all(definition and min and max)",
        "element.all(definition.exists() and min.exists() and max.exists())",
    ),
    (
        "(code or value.empty()) and (system.empty() or system = %ucum) and (value.empty() or value > 0)",
        "(code.exists() or value.empty()) and (system.empty() or system = %ucum) and (value.empty() or value > 0)",
    ),
    (
        "(code or value.empty()) and (system.empty() or system = %ucum) and (code.empty() or code = '1') and (value.empty() or value.toString().contains('.').not())",
        "(code.exists() or value.empty()) and (system.empty() or system = %ucum) and (code.empty() or code = '1') and (value.empty() or value.toString().contains('.').not())",
    ),
    (
        "(code or value.empty()) and (system.empty() or system = %ucum)",
        "(code.exists() or value.empty()) and (system.empty() or system = %ucum)",
    ),
    (
        "(code or value.empty()) and (system.empty() or system = 'urn:iso:std:iso:4217')",
        "(code.exists() or value.empty()) and (system.empty() or system = 'urn:iso:std:iso:4217')",
    ),
    // sdf-0 and its kin, eld-19 and eld-20, R4: the patterns are meant for the whole text.
    (
        "name.matches('[A-Z]([A-Za-z0-9_]){0,254}')",
        "name.exists() implies name.matches('^[A-Z]([A-Za-z0-9_]){0,254}$')",
    ),
    (
        r#"path.matches('[^\\s\\.,:;\\\'"\\/|?!@#$%&*()\\[\\]{}]{1,64}(\\.[^\\s\\.,:;\\\'"\\/|?!@#$%&*()\\[\\]{}]{1,64}(\\[x\\])?(\\:[^\\s\\.]+)?)*')"#,
        r#"path.matches('^[^\\s\\.,:;\\\'"\\/|?!@#$%&*()\\[\\]{}]{1,64}(\\.[^\\s\\.,:;\\\'"\\/|?!@#$%&*()\\[\\]{}]{1,64}(\\[x\\])?(\\:[^\\s\\.]+)?)*$')"#,
    ),
    (
        r"path.matches('[A-Za-z][A-Za-z0-9]*(\\.[a-z][A-Za-z0-9]*(\\[x])?)*')",
        r"path.matches('^[A-Za-z][A-Za-z0-9]*(\\.[a-z][A-Za-z0-9]*(\\[x])?)*$')",
    ),
    // que-12, R4: two conditions already need a way to combine them.
    (
        "enableWhen.count() > 2 implies enableBehavior.exists()",
        "enableWhen.count() > 1 implies enableBehavior.exists()",
    ),
    // con-3, R4: it compared a CodeableConcept with a string.
    (
        "clinicalStatus.exists() or verificationStatus.coding.where(system='http://terminology.hl7.org/CodeSystem/condition-ver-status' and code = 'entered-in-error').exists() or category.select($this='problem-list-item').empty()",
        "clinicalStatus.exists() or verificationStatus.coding.where(system='http://terminology.hl7.org/CodeSystem/condition-ver-status' and code = 'entered-in-error').exists() or category.coding.where(system='http://terminology.hl7.org/CodeSystem/condition-category' and code = 'problem-list-item').empty()",
    ),
    // opd-3, R4 and R5: a parameter that is a resource, even an abstract one, may name profiles too.
    (
        "targetProfile.exists() implies (type = 'Reference' or type = 'canonical')",
        "targetProfile.exists() implies (type = 'Reference' or type = 'canonical' or type.memberOf('http://hl7.org/fhir/ValueSet/resource-types'))",
    ),
    (
        "targetProfile.exists() implies (type = 'Reference' or type = 'canonical' or type.memberOf('http://hl7.org/fhir/ValueSet/resource-types'))",
        "targetProfile.exists() implies (type = 'Reference' or type = 'canonical' or type.memberOf('http://hl7.org/fhir/ValueSet/all-resource-types'))",
    ),
    // tim-9, STU3 and R4: `in` takes one item, and `when` repeats.
    (
        TIM_9,
        "offset.empty() or (when.exists() and when.where($this in ('C' | 'CM' | 'CD' | 'CV')).empty())",
    ),
    // csd-1, STU3: `|` drops the very repeats that it looks for.
    (
        "(concept.code | descendants().concept.code).isDistinct()",
        "concept.code.combine($this.descendants().concept.code).isDistinct()",
    ),
];

/// The same, for those by which HAPI rejects a resource that keeps the rule as its prose states it.
const FAULTY_IN_HAPI: &[(&str, &str)] = &[
    // vs-1, every release: it is about a dateTime, and gave nothing for a Period or a missing value.
    (
        "($this as dateTime).toString().length() >= 8",
        "$this.ofType(dateTime).where(hasValue()).all(toString().length() >= 8)",
    ),
    // app-4, R4, and que-10, R5: a code is misspelled.
    (
        "Appointment.cancelationReason.exists() implies (Appointment.status='no-show' or Appointment.status='cancelled')",
        "cancelationReason.exists() implies (status='noshow' or status='cancelled')",
    ),
    (
        "(type in ('boolean' | 'decimal' | 'integer' | 'string' | 'text' | 'url')) or answerConstraint='optionOrString' or maxLength.empty()",
        "(type in ('boolean' | 'decimal' | 'integer' | 'string' | 'text' | 'url')) or answerConstraint='optionsOrString' or maxLength.empty()",
    ),
    // per-1, STU3, and rng-2, STU3 and R4: an end may have no value.
    (
        "start.empty() or end.empty() or (start <= end)",
        "start.hasValue().not() or end.hasValue().not() or (start <= end)",
    ),
    (
        "low.empty() or high.empty() or (low <= high)",
        "low.value.hasValue().not() or high.value.hasValue().not() or (low <= high)",
    ),
    // nsd-1, STU3: it asks for what its prose forbids.
    (
        "kind != 'root' or uniqueId.type = 'uuid'",
        "kind != 'root' or uniqueId.all(type != 'uuid')",
    ),
    // inv-1 of allergyintolerance-substanceExposureRisk, STU3 and R4: it is written for the resource
    // and stated on the extension, where it never holds.
    (
        "substanceExposureRisk.exists() and code.empty()",
        "%resource.code.empty()",
    ),
];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Kind, packages};

    #[test]
    fn each_correction_is_of_an_expression_that_core_has() {
        let quoted = |expression| serde_json::to_string(expression).unwrap();
        let corrections = INVARIANTS.iter().chain(FAULTY_IN_HAPI);
        let mut unseen: Vec<String> = corrections.map(|(it, _)| quoted(it)).collect();
        let cores = packages().iter().filter(|package| package.is_core());
        for entry in cores.flat_map(|core| core.entries()) {
            if entry.kind == Kind::StructureDefinition && !unseen.is_empty() {
                let json = entry.json();
                unseen.retain(|expression| !json.contains(expression));
            }
        }
        assert_eq!(unseen, [""; 0]);
    }

    #[test]
    fn a_context_is_added_only_where_core_lacks_it() {
        let url = "http://hl7.org/fhir/StructureDefinition/capabilitystatement-expectation";
        assert_eq!(missing_context(url, "4.0.1"), Some("Element"));
        assert_eq!(missing_context(url, "5.0.0"), None);
        assert_eq!(missing_context("http://example.org/regex", "4.0.1"), None);
    }

    #[test]
    fn only_a_faulty_expression_changes() {
        assert_eq!(invariant("name.exists()"), "name.exists()");
        let bdl_8 = "fullUrl.contains('/_history/').not()";
        assert_eq!(
            invariant(bdl_8),
            format!("fullUrl.exists() implies {bdl_8}")
        );
    }
}
