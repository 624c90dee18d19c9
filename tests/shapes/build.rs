//! Generates every profile in `fhir`, and two of them again, each alone.

use fhir_profilegen::{Config, Error};

const INPATIENT: &str = "https://example.org/fhir/StructureDefinition/inpatient";

fn main() -> Result<(), Error> {
    // Some profiles lack a definition on purpose, so their warnings are left unsaid.
    println!("cargo::rerun-if-changed=fhir");
    let config = Config::new().definitions("fhir");
    let all = config.clone().public_path("profilegen_shapes");
    all.generate_with_summary()?;
    let derived = config.clone().profile("Countersigned").module("derived");
    derived.generate_with_summary()?;
    config
        .profile(INPATIENT)
        .include("Organization")
        .module("renamed")
        .flatten()
        .rename_type(INPATIENT, "Guest")
        .rename_slice(INPATIENT, "Patient.identifier:mrn", "record-number")
        .generate_with_summary()?;
    Ok(())
}
