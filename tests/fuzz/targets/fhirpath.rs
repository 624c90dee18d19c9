//! Any text as a FHIRPath expression.

#![no_main]

use fhir_profilegen_compiler::fhirpath;

libfuzzer_sys::fuzz_target!(|source: &str| {
    fhirpath::problem(fhirpath::parse(source));
});
