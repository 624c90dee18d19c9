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
        ("Zorgviewer", "zorgviewer"),
        ("Hira", "hira"),
        ("UZ Core", "uz-core"),
        ("BALP", "balp"),
        ("all four guides", "balp,hira,uz-core,zorgviewer"),
    ];
    for (name, features) in builds {
        let ours = clean_build(CONSUMER, features)?;
        report.compare(
            &format!("clean debug build, {name}, processor time"),
            Seconds(ours.processor_seconds),
            against,
            Seconds(theirs.processor_seconds),
            Target::AtMost(0.15),
        );
        report.compare(
            &format!("clean debug build, {name}, peak memory"),
            Bytes(ours.peak_bytes),
            against,
            Bytes(theirs.peak_bytes),
            Target::AtMost(0.3),
        );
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
    let size = |profile, features| -> Result<f64> {
        let target = [
            MANIFEST,
            "--profile",
            profile,
            "-p",
            CONSUMER,
            "--features",
            features,
        ];
        Ok(fs::metadata(build_program(&target)?)?.len() as f64)
    };
    let (none, one, two) = (
        size("release", "")?,
        size("release", "hira")?,
        size("release", "hira,balp")?,
    );
    let what = "Added to a stripped release binary by";
    for (profile, bytes, limit) in [
        ("the first profile (Hira)", one - none, 1.2e6),
        ("a second profile (BALP PatientRead)", two - one, 250e3),
    ] {
        let what = format!("{what} {profile}");
        report.compare(
            &what,
            Bytes(bytes),
            "the limit",
            Bytes(limit),
            Target::AtMost(1.0),
        );
    }
    report.figure(
        "Added by the first profile with `lto`, `opt-level = \"s\"` and `panic = \"abort\"`",
        Bytes(size("small", "hira")? - size("small", "")?),
    );
    Ok(())
}
