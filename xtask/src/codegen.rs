//! Generates the `src` folders of `generated/`. It needs neither crate there to compile.

use anyhow::ensure;
use fhir_profilegen::{Config, Release};

use crate::repository;

/// BALP's names that say little in Rust, by the end of the profile's URL.
const BALP_NAMES: &[(&str, &str)] = &[
    ("IHE.BasicAudit.AuthZconsent", "AuthzConsent"),
    (
        "IHE.BasicAudit.OAUTHaccessTokenUse.Comprehensive",
        "OAuthComprehensive",
    ),
    ("IHE.BasicAudit.OAUTHaccessTokenUse.Minimal", "OAuthMinimal"),
    ("IHE.BasicAudit.OAUTHaccessTokenUse.Opaque", "OAuthOpaque"),
    (
        "IHE.BasicAudit.PrivacyDisclosure.Recipient",
        "PrivacyDisclosureRecipient",
    ),
    (
        "IHE.BasicAudit.PrivacyDisclosure.Source",
        "PrivacyDisclosureSource",
    ),
    (
        "IHE.BasicAudit.SAMLaccessTokenUse.Comprehensive",
        "SamlComprehensive",
    ),
    ("IHE.BasicAudit.SAMLaccessTokenUse.Minimal", "SamlMinimal"),
    ("IHE.IUA.71", "IuaGetAccessToken"),
];

/// The guides that have one profile: the module, the profile and its type.
const SINGLE_PROFILES: &[(&str, &str, &str)] = &[
    (
        "hira",
        "https://fhir-ig.digital.health.nz/auditevents/StructureDefinition/hira-audit-event",
        "HiraAuditEvent",
    ),
    (
        "uz_core",
        "https://dhp.uz/fhir/core/StructureDefinition/uz-core-auditevent",
        "UzCoreAuditEvent",
    ),
    (
        "zorgviewer",
        "http://hl7.nl/fhir/zorgviewer/StructureDefinition/AuditEvent",
        "ZorgviewerAuditEvent",
    ),
];

#[derive(Default, clap::Args)]
pub struct Codegen {
    /// Write nothing, and fail if `generated/` is out of date
    #[arg(long)]
    check: bool,
}

impl Codegen {
    pub fn run(self) -> anyhow::Result<()> {
        let mut changed = Vec::new();
        for config in datatypes().chain(guides()) {
            let config = if self.check { config.dry_run() } else { config };
            changed.extend_from_slice(config.generate_with_summary()?.changed());
        }
        if self.check {
            let stale: String = changed
                .iter()
                .map(|path| format!("\n  {}", path.display()))
                .collect();
            ensure!(
                changed.is_empty(),
                "run `cargo xtask codegen`, as these are out of date:{stale}"
            );
        }
        eprintln!("generated/ is up to date; {} files changed", changed.len());
        Ok(())
    }
}

fn datatypes() -> impl Iterator<Item = Config> {
    Release::ALL.iter().map(|&release| {
        Config::new()
            .datatypes()
            .release(release)
            .out_dir(repository().join("generated/types/src"))
            .module(release.to_string().to_lowercase())
    })
}

fn guides() -> impl Iterator<Item = Config> {
    let balp = guide("balp").definitions(repository().join("definitions/guides/balp"));
    let balp = BALP_NAMES.iter().fold(balp, |config, &(id, name)| {
        config.rename_type(
            format!("https://profiles.ihe.net/ITI/BALP/StructureDefinition/{id}"),
            name,
        )
    });
    let single = |&(module, url, name): &(&str, &str, &str)| {
        guide(module).profile(url).rename_type(url, name).flatten()
    };
    [balp].into_iter().chain(SINGLE_PROFILES.iter().map(single))
}

fn guide(module: &str) -> Config {
    Config::new()
        .out_dir(repository().join("generated/events/src"))
        .module(module)
        .public_path(format!("fhir_audit_events::{module}"))
}

#[test]
fn generated_code_is_up_to_date() -> anyhow::Result<()> {
    Codegen { check: true }.run()
}
