//! Generates from the folder that `PROFILES` names, and hands the time that took to the program.

use std::time::Instant;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-env-changed=PROFILES");
    let start = Instant::now();
    fhir_profilegen::Config::new()
        .definitions(std::env::var("PROFILES")?)
        .generate()?;
    println!(
        "cargo::rustc-env=GENERATION_SECONDS={}",
        start.elapsed().as_secs_f64()
    );
    Ok(())
}
