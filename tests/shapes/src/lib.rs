//! The generated code of the profiles in `fhir`. Its examples run as doctests.

fhir_profilegen_types::include_profiles!();

#[cfg(test)]
mod derived {
    fhir_profilegen_types::include_profiles!("derived");
}

#[cfg(test)]
mod renamed {
    fhir_profilegen_types::include_profiles!("renamed");
}

#[cfg(test)]
mod tests;
