//! `bench-reload FOLDER COUNT same|edited` builds validators one after another, as a server does on
//! each reload. Before each, it writes the example's profile to the folder, as it was or edited.

use std::path::Path;
use std::{env, fs};

use anyhow::{Result, bail, ensure};
use fhir_profilegen_validator::Validator;

const PROFILE: &str = include_str!("../../../../examples/ward-audit/fhir/ward-read.json");

/// Tables are compiled when a resource first reaches them, so each validator checks an event.
const EVENT: &str = include_str!("../event.json");

fn main() -> Result<()> {
    let [_, folder, count, mode] = &Vec::from_iter(env::args())[..] else {
        bail!("usage: bench-reload FOLDER COUNT same|edited");
    };
    let builder = Validator::builder().definitions(folder).profile("WardRead");
    for reload in 0..count.parse()? {
        let patch: u32 = if mode == "edited" { reload } else { 0 };
        let profile = PROFILE.replace("1.0.0", &format!("1.0.{patch}"));
        fs::write(Path::new(folder).join("ward-read.json"), profile)?;
        let report = builder.build()?.validate(EVENT);
        ensure!(report.is_valid(), "{report}");
    }
    Ok(())
}
