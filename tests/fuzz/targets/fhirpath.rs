//! Any text as a FHIRPath expression.

#![no_main]

use fhir_profilegen::fhirpath;

libfuzzer_sys::fuzz_target!(|source: &str| {
    fhirpath::problem(fhirpath::parse(source));
});
