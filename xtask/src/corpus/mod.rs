//! `cargo xtask corpus`: shows that the generator is general.
//!
//! Each set of definitions becomes a module of one scratch crate under `target/corpus`. The crate
//! must pass clippy, its docs and doctests must pass, and its `runner` round-trips the instances.

mod cases;
mod packages;
mod scratch;

// Compiled in the scratch crate. Declared here so that rustfmt finds it.
#[cfg(any())]
mod runner;

use std::path::{Path, PathBuf};

use cases::Case;

#[derive(clap::Args)]
pub struct Corpus {
    set: Set,
    /// For `core`: a folder that holds HL7's tarballs [default: fetch them with `npm pack`]
    #[arg(long, value_name = "DIR")]
    packages: Option<PathBuf>,
    /// For `packages`: only the guides whose file names have this text
    #[arg(long, value_name = "TEXT", default_value = "")]
    only: String,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Set {
    /// BALP 1.1.4, other publishers' profiles, and the profiles of HL7's validator tests
    Shared,
    /// Every resource profile in FHIR R4 and R5
    Core,
    /// The Dutch zibs, whose differentials and examples are XML
    Xml,
    /// Every resource profile of the published guides in the corpus, a crate for each guide
    Packages,
}

impl Corpus {
    pub fn run(self) -> anyhow::Result<()> {
        let folder = |name: &str| crate::repository().join("target/corpus").join(name);
        match self.set {
            Set::Shared => check(&folder("shared"), cases::shared),
            Set::Xml => check(&folder("xml"), cases::xml),
            Set::Core => check(&folder("core"), |it| {
                cases::core(it, self.packages.as_deref())
            }),
            Set::Packages => packages::guides(&self.only)?.iter().try_for_each(|guide| {
                println!("{}", guide.file);
                check(&folder(&guide.module()), |it| Ok(vec![guide.case(it)?]))
            }),
        }
    }
}

fn check(
    folder: &Path,
    cases: impl FnOnce(&Path) -> anyhow::Result<Vec<Case>>,
) -> anyhow::Result<()> {
    scratch::write(folder, &cases(folder)?)?;
    scratch::check(folder)
}
