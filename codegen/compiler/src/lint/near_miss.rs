//! Guesses which code system an unknown URL was meant to name.

use fhir_profilegen_runtime::engine::is_one_letter_apart;

/// Systems that the specification names and that are too large, or not HL7's, to be at hand.
const EXTERNAL_SYSTEMS: &[&str] = &[
    "http://dicom.nema.org/resources/ontology/DCM",
    "http://hl7.org/fhir/sid/cvx",
    "http://hl7.org/fhir/sid/icd-10",
    "http://hl7.org/fhir/sid/icd-10-cm",
    "http://hl7.org/fhir/sid/ndc",
    "http://loinc.org",
    "http://snomed.info/sct",
    "http://unitsofmeasure.org",
    "http://www.ama-assn.org/go/cpt",
    "http://www.nlm.nih.gov/research/umls/rxnorm",
    "http://www.whocc.no/atc",
    "urn:ietf:bcp:13",
    "urn:ietf:bcp:47",
    "urn:iso:std:iso:11073:10101",
    "urn:iso:std:iso:3166",
    "urn:iso:std:iso:4217",
];

/// HL7 has kept one code system, and the value set of its codes, under each of these in turn.
const HL7_PREFIXES: &[&str] = &[
    "terminology.hl7.org/codesystem/",
    "terminology.hl7.org/valueset/",
    "hl7.org/fhir/codesystem/",
    "hl7.org/fhir/valueset/",
    "hl7.org/fhir/",
];

/// The known system that `system` just misses; none when it is itself known.
///
/// A slip of one letter might as well be another system of the same publisher, so it counts only in
/// HL7's own URLs, or where `has_code` confirms the guess.
pub(super) fn intended_system<'a>(
    system: &str,
    at_hand: &[&'a str],
    has_code: impl Fn(&str) -> bool,
) -> Option<&'a str> {
    let known = || at_hand.iter().chain(EXTERNAL_SYSTEMS).copied();
    if known().any(|url| url == system) {
        return None;
    }
    let plain = plain_spelling(system);
    let name = hl7_name(&plain);
    let is_slip_for = |url: &str| {
        is_one_letter_apart(&plain, &plain_spelling(url))
            && (name.is_some() || EXTERNAL_SYSTEMS.contains(&url) || has_code(url))
    };
    known()
        .find(|url| plain_spelling(url) == plain)
        .or_else(|| known().find(|url| name.is_some() && hl7_name(&plain_spelling(url)) == name))
        .or_else(|| known().find(|url| is_slip_for(url)))
}

/// A URL without what a browser would forgive, and without a version.
fn plain_spelling(url: &str) -> String {
    let url = url.split('|').next().unwrap_or(url).trim().to_lowercase();
    let rest = url.split_once("://").map_or(&*url, |(_, rest)| rest);
    let rest = rest.trim_start_matches("www.").trim_end_matches(".html");
    rest.trim_end_matches(['/', '#']).to_owned()
}

/// What is left of one of HL7's URLs in any release: STU3's `v3/RoleClass` is R4's `v3-RoleClass`.
fn hl7_name(plain: &str) -> Option<String> {
    let name = HL7_PREFIXES.iter().find_map(|it| plain.strip_prefix(it))?;
    Some(name.replace('/', "-"))
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROLE: &str = "http://terminology.hl7.org/CodeSystem/v3-RoleClass";
    const TABLE: &str = "http://terminology.hl7.org/CodeSystem/v2-0203";
    const WARDS: &str = "https://example.org/wards";

    #[test]
    fn names_the_system_that_was_meant() {
        for (written, meant) in [
            (
                "https://terminology.hl7.org/CodeSystem/v3-RoleClass",
                Some(ROLE),
            ),
            (
                "http://terminology.hl7.org/CodeSystem/v3-roleclass/",
                Some(ROLE),
            ),
            (
                "http://terminology.hl7.org/CodeSystem/v3-RoleClass|2.0",
                Some(ROLE),
            ),
            (
                "http://terminology.hl7.org/CodeSystem/v3-RoelClass",
                Some(ROLE),
            ),
            ("http://terminology.hl7.org/ValueSet/v2-0203", Some(TABLE)),
            ("http://hl7.org/fhir/v3/RoleClass", Some(ROLE)),
            ("https://www.loinc.org ", Some("http://loinc.org")),
            (
                "http://unitsofmeasures.org",
                Some("http://unitsofmeasure.org"),
            ),
            (ROLE, None),
            ("http://loinc.org", None),
            ("http://terminology.hl7.org/CodeSystem/v2-0204", None),
            ("urn:iso:std:iso:3166:-2", None),
            ("https://example.org/words", None),
            ("", None),
        ] {
            let found = intended_system(written, &[ROLE, TABLE, WARDS], |_| false);
            assert_eq!(found, meant, "{written}");
        }
    }

    #[test]
    fn a_slip_in_another_publishers_url_needs_the_code_as_evidence() {
        let found = intended_system("https://example.org/words", &[WARDS], |_| true);
        assert_eq!(found, Some(WARDS));
    }
}
