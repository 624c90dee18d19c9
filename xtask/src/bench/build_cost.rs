//! What depending on `fhir-audit-events` costs: build time, build memory and binary size.

use std::fs;

use anyhow::Result;

use super::report::Quantity::{Bytes, Seconds};
use super::report::{Report, Target};
use super::usage::{self, Usage};
use super::{MANIFEST, scratch_folder};
use crate::process::{build_program, cargo, output_of};

const CONSUMER: &str = "consumer-of-events";

pub fn clean_builds(report: &mut Report) -> Result<()> {
    output_of(cargo().args(["fetch", "--quiet", MANIFEST]))?;
    let theirs = clean_build("consumer-of-fhirbolt", "")?;
    let against = "a consumer of fhirbolt with `r4`";
    let builds = [
        ("Zorgviewer", "zorgviewer", 0.15, Some(0.3)),
        ("Hira", "hira", 0.15, Some(0.3)),
        ("UZ Core", "uz-core", 0.15, Some(0.3)),
        ("BALP", "balp", 0.15, Some(0.3)),
        (
            "all four guides",
            "balp,hira,uz-core,zorgviewer",
            0.35,
            None,
        ),
    ];
    for (name, features, most_time, most_memory) in builds {
        let ours = clean_build(CONSUMER, features)?;
        report.compare(
            &format!("clean debug build, {name}, processor time"),
            Seconds(ours.processor_seconds),
            against,
            Seconds(theirs.processor_seconds),
            Target::AtMost(most_time),
        );
        if let Some(most) = most_memory {
            let what = format!("clean debug build, {name}, peak memory");
            report.compare(
                &what,
                Bytes(ours.peak_bytes),
                against,
                Bytes(theirs.peak_bytes),
                Target::AtMost(most),
            );
        }
    }
    Ok(())
}

fn clean_build(package: &str, features: &str) -> Result<Usage> {
    let target = scratch_folder()?;
    let build = [
        "build",
        "--quiet",
        "--offline",
        MANIFEST,
        "-p",
        package,
        "--features",
        features,
    ];
    usage::measure(cargo().args(build).arg("--target-dir").arg(target.path()))
}

pub fn binary_size(report: &mut Report) -> Result<()> {
    let size = |features| -> Result<f64> {
        let program = build_program(&[
            MANIFEST,
            "--release",
            "-p",
            CONSUMER,
            "--features",
            features,
        ])?;
        Ok(fs::metadata(program)?.len() as f64)
    };
    let (none, one, two) = (size("")?, size("hira")?, size("hira,balp")?);
    let what = "Added to a stripped release binary by";
    report.figure(
        &format!("{what} the first profile (Hira, with the engine and R4's datatypes)"),
        Bytes(one - none),
    );
    report.figure(
        &format!("{what} a second profile (BALP PatientRead)"),
        Bytes(two - one),
    );
    Ok(())
}
