//! `cargo xtask corpus`: shows that the generator is general.
//!
//! Each set of definitions becomes a module of one scratch crate under `target/corpus`. The crate
//! must pass clippy, its docs and doctests must pass, and its `runner` round-trips the instances.

mod cases;
mod scratch;

// Compiled in the scratch crate. Declared here so that rustfmt finds it.
#[cfg(any())]
mod runner;

use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Corpus {
    set: Set,
    /// For `core`: a folder that holds HL7's tarballs [default: fetch them with `npm pack`]
    #[arg(long, value_name = "DIR")]
    packages: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Set {
    /// BALP 1.1.4, other publishers' profiles, and the profiles of HL7's validator tests
    Shared,
    /// Every resource profile in FHIR R4 and R5
    Core,
    /// The Dutch zibs, whose differentials and examples are XML
    Xml,
}

impl Corpus {
    pub fn run(self) -> anyhow::Result<()> {
        let name = match self.set {
            Set::Shared => "shared",
            Set::Core => "core",
            Set::Xml => "xml",
        };
        let folder = crate::repository().join("target/corpus").join(name);
        let cases = match self.set {
            Set::Shared => cases::shared(&folder)?,
            Set::Xml => cases::xml(&folder)?,
            Set::Core => cases::core(&folder, self.packages.as_deref())?,
        };
        scratch::write(&folder, &cases)?;
        scratch::check(&folder)
    }
}
