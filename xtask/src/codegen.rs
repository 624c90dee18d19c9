//! Generates the `src` folders of `generated/`, and the middleware's table of the Patient
//! compartment. It needs none of those crates to compile.

use anyhow::ensure;
use fhir_profilegen::{Config, Release};

use crate::repository;

/// BALP's names that say little in Rust, by the end of the definition's URL.
const BALP_NAMES: &[(&str, &str)] = &[
    (
        "StructureDefinition/IHE.BasicAudit.AuthZconsent",
        "AuthzConsent",
    ),
    (
        "StructureDefinition/IHE.BasicAudit.OAUTHaccessTokenUse.Comprehensive",
        "OAuthComprehensive",
    ),
    (
        "StructureDefinition/IHE.BasicAudit.OAUTHaccessTokenUse.Minimal",
        "OAuthMinimal",
    ),
    (
        "StructureDefinition/IHE.BasicAudit.OAUTHaccessTokenUse.Opaque",
        "OAuthOpaque",
    ),
    (
        "StructureDefinition/IHE.BasicAudit.PrivacyDisclosure.Recipient",
        "PrivacyDisclosureRecipient",
    ),
    (
        "StructureDefinition/IHE.BasicAudit.PrivacyDisclosure.Source",
        "PrivacyDisclosureSource",
    ),
    (
        "StructureDefinition/IHE.BasicAudit.SAMLaccessTokenUse.Comprehensive",
        "SamlComprehensive",
    ),
    (
        "StructureDefinition/IHE.BasicAudit.SAMLaccessTokenUse.Minimal",
        "SamlMinimal",
    ),
    ("StructureDefinition/IHE.IUA.71", "IuaGetAccessToken"),
    ("ValueSet/AllReadVS", "ReadInteraction"),
    ("ValueSet/AllSearchVS", "SearchInteraction"),
    ("ValueSet/AllUpdateVS", "UpdateInteraction"),
    ("ValueSet/AuthZsubTypeVS", "AuthzSubtype"),
    ("ValueSet/DataSources", "DataSourceType"),
    ("ValueSet/RestObjectRoles", "RestObjectRole"),
];

/// Core's definition, from which `base` has a type for each release.
const AUDIT_EVENT: &str = "http://hl7.org/fhir/StructureDefinition/AuditEvent";

/// Whether a guide's types for core's parts are those of `base`, or copies that convert to them.
#[derive(Clone, Copy)]
enum Base {
    Shared(Release),
    /// Hira's and BALP's were released as different types, so they cannot both be those of `base`.
    Copied(Release),
}

/// Rust names by URL.
type Names = &'static [(&'static str, &'static str)];

/// The guides that have one profile: the module, its base, and its names, the profile's first.
const SINGLE_PROFILES: &[(&str, Base, Names)] = &[
    (
        "hira",
        Base::Copied(Release::R4),
        &[
            (
                "https://fhir-ig.digital.health.nz/auditevents/StructureDefinition/hira-audit-event",
                "HiraAuditEvent",
            ),
            (
                "https://fhir-ig.digital.health.nz/auditevents/StructureDefinition/agent-additional-details-extension",
                "AgentDetails",
            ),
        ],
    ),
    (
        "uz_core",
        Base::Shared(Release::R5),
        &[(
            "https://dhp.uz/fhir/core/StructureDefinition/uz-core-auditevent",
            "UzCoreAuditEvent",
        )],
    ),
    (
        "zorgviewer",
        Base::Shared(Release::Stu3),
        &[(
            "http://hl7.nl/fhir/zorgviewer/StructureDefinition/AuditEvent",
            "ZorgviewerAuditEvent",
        )],
    ),
    (
        "zorgviewer_1_24",
        Base::Shared(Release::Stu3),
        &[(
            "http://fhir.hl7.nl/zorgviewer/StructureDefinition/AuditEvent",
            "ZorgviewerAuditEvent",
        )],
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
        for config in datatypes().chain(bases()).chain(guides()) {
            let config = if self.check { config.dry_run() } else { config };
            changed.extend_from_slice(config.generate_with_summary()?.changed());
        }
        changed.extend(crate::compartment_table::write(self.check)?);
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
            .module(module_of(release))
    })
}

fn module_of(release: Release) -> String {
    release.to_string().to_lowercase()
}

fn bases() -> impl Iterator<Item = Config> {
    Release::ALL.iter().map(|&release| {
        Config::new()
            .profile(AUDIT_EVENT)
            .release(release)
            .flatten()
            .out_dir(repository().join("generated/events/src/base"))
            .module(module_of(release))
            .public_path(format!("fhir_audit_events::base::{}", module_of(release)))
    })
}

fn guides() -> impl Iterator<Item = Config> {
    let balp = guide("balp", Base::Shared(Release::R4))
        .definitions(repository().join("definitions/guides/balp"));
    let balp = BALP_NAMES.iter().fold(balp, |config, &(id, name)| {
        config.rename_type(format!("https://profiles.ihe.net/ITI/BALP/{id}"), name)
    });
    let single = |&(module, base, names): &(&str, Base, Names)| {
        let config = guide(module, base).profile(names[0].0).flatten();
        (names.iter()).fold(config, |config, &(url, name)| config.rename_type(url, name))
    };
    [balp].into_iter().chain(SINGLE_PROFILES.iter().map(single))
}

fn guide(module: &str, base: Base) -> Config {
    let config = Config::new()
        .out_dir(repository().join("generated/events/src"))
        .module(module)
        .public_path(format!("fhir_audit_events::{module}"));
    let path = |release| format!("crate::base::{}", module_of(release));
    match base {
        Base::Shared(release) => config.extern_path(AUDIT_EVENT, path(release)),
        Base::Copied(release) => config.mirror_path(AUDIT_EVENT, path(release)),
    }
}

#[test]
fn generated_code_is_up_to_date() -> anyhow::Result<()> {
    Codegen { check: true }.run()
}
