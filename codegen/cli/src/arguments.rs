//! The command line, and the text of `--help`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use clap_complete::Shell;
use fhir_profilegen_compiler::load::PackageCache;
use fhir_profilegen_runtime::{Escaped, Release};

use crate::{Exit, terminal};

/// Validate FHIR resources against profiles, and generate Rust from profiles
///
/// FHIR core (STU3, R4, R5) and four AuditEvent guides (IHE BALP, NZ Hira, Zorgviewer, UZ Core) are
/// built in. Only `fetch` uses the network.
#[derive(Parser)]
#[command(name = "profilegen", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check resources against FHIR core and profiles
    #[command(after_help = VALIDATE_EXAMPLES)]
    Validate(Validate),
    /// Generate Rust builders and validators from profiles
    #[command(after_help = GENERATE_EXAMPLES)]
    Generate(Generate),
    /// Find mistakes in profiles
    #[command(after_help = LINT_EXAMPLES)]
    Lint(Lint),
    /// Print a StructureDefinition with a snapshot made from its differential
    #[command(after_help = SNAPSHOT_EXAMPLES)]
    Snapshot(Snapshot),
    /// Draw a profile as a tree
    #[command(after_help = SHOW_EXAMPLES)]
    Show(Show),
    /// Download packages, and those that they depend on
    #[command(after_help = FETCH_EXAMPLES)]
    Fetch(Fetch),
    /// Print a resource as JSON or as XML
    #[command(after_help = CONVERT_EXAMPLES)]
    Convert(Convert),
    /// Print a completion script for a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell that will read the script
        shell: Shell,
    },
}

const EXAMPLES: &str = "\
Examples:
  profilegen validate event.json
  profilegen show IHE.BasicAudit.PatientRead
  profilegen generate --definitions fhir --out src/fhir";

const VALIDATE_FHIR: &str =
    "The release of FHIR for --profile, --definitions, and resources whose meta.profile tells none";

const VALIDATE_EXAMPLES: &str = "\
Exit status:
  0  no errors
  1  a resource is invalid or malformed, or a file holds none
  2  it could not run, or could not check every resource

Examples:
  profilegen validate event.json
  profilegen validate --profile IHE.BasicAudit.PatientRead audit.ndjson.gz
  profilegen validate --definitions fsh-generated/resources --strict examples/
  tail -f audit.ndjson | profilegen validate --fhir r4 --format outcome -";

const GENERATE_EXAMPLES: &str = "\
It prints a line for each profile: its URL, a tab, and the path of its type.

Examples:
  profilegen generate --definitions fsh-generated/resources --out src/fhir
  profilegen generate --definitions ward.tgz --profile WardRead --out ward --crate ward-events";

const LINT_EXAMPLES: &str = "\
Exit status:
  0  no mistakes
  1  a profile has a mistake
  2  it could not run, or could not read every profile

Examples:
  profilegen lint --definitions fsh-generated/resources
  profilegen lint --profile IHE.IUA.71";

const SNAPSHOT_EXAMPLES: &str = "\
Examples:
  profilegen snapshot ward-read.json > ward-read.snapshot.json
  profilegen snapshot --definitions base.tgz --fhir r4 --sort ward-read.json";

const SHOW_EXAMPLES: &str = "\
Examples:
  profilegen show IHE.BasicAudit.PatientRead
  profilegen show --definitions fhir WardRead
  profilegen show --fhir r4 http://hl7.org/fhir/StructureDefinition/bp";

const FETCH_EXAMPLES: &str = "\
Versions and sums are recorded in DIR/profilegen-lock.json, so a second run gets the same bytes.
HTTPS_PROXY, HTTP_PROXY, ALL_PROXY and NO_PROXY are honoured.

Examples:
  profilegen fetch --into packages hl7.fhir.us.core#6.1.0
  profilegen validate --definitions packages patient.json";

const CONVERT_EXAMPLES: &str = "\
The resource need not be valid. Comments in XML are left out.

Exit status:
  0  it is converted
  1  it is malformed, or has something that the other form has no place for
  2  it could not run, or the result depends on a release that is not known

Examples:
  profilegen convert --to xml event.json > event.xml
  profilegen convert --fhir stu3 --to json patient.xml";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  profilegen completions bash > ~/.local/share/bash-completion/completions/profilegen
  profilegen completions fish > ~/.config/fish/completions/profilegen.fish";

/// What every subcommand that reads definitions takes.
// One `--definitions` takes several paths only where it cannot swallow a positional argument.
#[derive(Args)]
pub struct Definitions {
    /// Definitions of your own: a JSON or XML file, a folder, a .tgz, or name#version in the package cache
    #[arg(long = "definitions", id = "definitions", value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// The release of FHIR to find profiles in, and to read --definitions as
    #[arg(long, value_name = "RELEASE", ignore_case = true)]
    fhir: Option<Fhir>,
    /// Where to look for dependencies and name#version [default: ~/.fhir/packages]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    package_cache: Option<PathBuf>,
    /// Read no package cache, so that nothing depends on what is installed
    #[arg(long, conflicts_with = "package_cache")]
    no_package_cache: bool,
}

#[derive(Args)]
#[command(mut_arg("fhir", |it| it.help(VALIDATE_FHIR)))]
pub struct Validate {
    #[command(flatten)]
    pub definitions: Definitions,
    /// A profile to apply, by URL, name or id, besides those in meta.profile
    #[arg(long = "profile", value_name = "URL", value_hint = ValueHint::Other)]
    pub profiles: Vec<String>,
    /// How to print the results
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Fail on warnings and on rules that could not be checked
    #[arg(long)]
    pub strict: bool,
    /// List every rule and profile in the summary, and not only the commonest
    #[arg(long)]
    pub full_summary: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Files, folders, or - for standard input: JSON, NDJSON or XML, plain or gzipped
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

#[derive(Args)]
#[command(mut_arg("definitions", |it| it.num_args(1..).required_unless_present("profiles")))]
pub struct Generate {
    #[command(flatten)]
    pub definitions: Definitions,
    /// A profile, by URL, name or id [default: every resource profile in --definitions]
    #[arg(long = "profile", value_name = "URL", value_hint = ValueHint::Other)]
    pub profiles: Vec<String>,
    /// The folder to write to
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: PathBuf,
    /// Write a whole crate of this name
    #[arg(long = "crate", value_name = "NAME", value_hint = ValueHint::Other)]
    pub crate_name: Option<String>,
    /// Leave out each profile that cannot be generated, and those that need it, with a warning
    #[arg(long)]
    pub skip_broken: bool,
}

#[derive(Args)]
#[command(mut_arg("definitions", |it| it.num_args(1..)))]
pub struct Lint {
    #[command(flatten)]
    pub definitions: Definitions,
    /// A profile, by URL, name or id [default: all in --definitions, or else the built-in guides]
    #[arg(long = "profile", value_name = "URL", value_hint = ValueHint::Other)]
    pub profiles: Vec<String>,
}

#[derive(Args)]
pub struct Snapshot {
    #[command(flatten)]
    pub definitions: Definitions,
    /// First put the differential in the order of its base
    #[arg(long)]
    pub sort: bool,
    /// A StructureDefinition in JSON or XML
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
}

#[derive(Args)]
pub struct Show {
    #[command(flatten)]
    pub definitions: Definitions,
    /// The profile's URL, name or id
    #[arg(value_hint = ValueHint::Other)]
    pub profile: String,
}

#[derive(Args)]
pub struct Fetch {
    /// A registry that speaks the npm protocol
    #[arg(long, value_name = "URL", value_hint = ValueHint::Url, default_value = "https://packages.fhir.org")]
    pub registry: String,
    /// The folder to download to, which then serves as --definitions
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub into: PathBuf,
    /// Packages. A version is exact, a wildcard such as 1.0.x, or latest
    #[arg(required = true, value_name = "NAME#VERSION", value_hint = ValueHint::Other)]
    pub packages: Vec<String>,
}

#[derive(Args)]
pub struct Convert {
    /// The release of FHIR [default: the one that the resource tells, or any that it fits]
    #[arg(long, value_name = "RELEASE", ignore_case = true)]
    fhir: Option<Fhir>,
    /// The form to print
    #[arg(long, value_name = "FORM", ignore_case = true)]
    pub to: Form,
    /// One resource in JSON or XML, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Form {
    Json,
    Xml,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// Issues with their source lines, then a summary
    Text,
    /// One OperationOutcome a line for each resource, with the summary on standard error
    Outcome,
}

#[derive(Clone, Copy, ValueEnum)]
enum Fhir {
    Stu3,
    R4,
    R5,
}

impl Arguments {
    /// Exits after `--help`, `--version` or a mistake.
    pub fn from_command_line() -> Arguments {
        Arguments::try_parse().unwrap_or_else(|error| {
            // clap quotes arguments as they are, and a glob can make one of any file's name.
            let mut words = std::env::args_os().map(|word| word.to_string_lossy().into_owned());
            match words.find(|word| Escaped(word).to_string() != *word) {
                Some(word) if error.use_stderr() => {
                    terminal::error(format_args!("{} (near `{word}`)", error.kind()));
                    std::process::exit(Exit::CouldNotRun as i32)
                }
                _ => error.exit(),
            }
        })
    }
}

impl Definitions {
    pub fn package_cache(&self) -> PackageCache {
        match &self.package_cache {
            Some(folder) => PackageCache::Folder(folder.clone()),
            None if self.no_package_cache => PackageCache::Off,
            None => PackageCache::Home,
        }
    }

    pub fn release(&self) -> Option<Release> {
        self.fhir.map(Fhir::release)
    }
}

impl Convert {
    pub fn release(&self) -> Option<Release> {
        self.fhir.map(Fhir::release)
    }
}

impl Fhir {
    fn release(self) -> Release {
        match self {
            Fhir::Stu3 => Release::Stu3,
            Fhir::R4 => Release::R4,
            Fhir::R5 => Release::R5,
        }
    }
}
