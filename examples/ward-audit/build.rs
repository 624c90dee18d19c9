fn main() -> Result<(), fhir_profilegen::Error> {
    fhir_profilegen::Config::new()
        .definitions("fhir")
        .extern_path(
            "https://profiles.ihe.net/ITI/BALP/",
            "::fhir_audit_events::balp",
        )
        .generate()
}
