//! The generated profiles, exported so that the compiler leaves none of them out.

fhir_profilegen_types::include_profiles!();
