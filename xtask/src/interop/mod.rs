//! `cargo xtask interop`: compares our verdicts with those of HAPI FHIR's instance validator.
//!
//! It needs Java 17, Maven and the corpus in `../shared`. Any disagreement fails the run, unless
//! `tests/hapi/explained.toml` has the evidence on it.

mod comparison;
pub mod corpus;
mod explanation;
mod gateway;
pub mod hapi;
mod interactions;
pub mod mutation;
mod outcomes;
mod profilegen;
mod specification;
mod xml;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use comparison::{Judged, compare};
use corpus::{Case, Corpus};
use hapi::Hapi;

#[derive(clap::Args)]
pub struct Interop {
    /// The parts to run [default: all]
    parts: Vec<Part>,
    /// The seed of the mutations
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The number of mutations
    #[arg(long, default_value_t = 6000)]
    count: usize,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// The events that the builders make, which both validators must accept
    Built,
    /// The events that `Interaction` makes, which HAPI must accept, under BALP 1.1.4 too
    Interactions,
    /// The events that the builders make, written as XML, which HAPI must accept
    Xml,
    /// The guides' published examples
    Examples,
    /// Other publishers' events, judged by their own profiles
    Wild,
    /// Our OperationOutcomes in each release, which HAPI must accept
    Outcomes,
    /// The published examples, each with one thing dropped, repeated, moved, retyped or respelled
    Mutations,
    /// The events that `audit-gateway` delivers, between HAPI's client and HAPI's server
    Gateway,
    /// The examples that HL7 publishes with STU3 and R4, which npm fetches
    Specification,
}

/// What a validator said of a resource, each message as `CODE at PATH: TEXT`.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Verdict {
    errors: Vec<String>,
    warnings: Vec<String>,
}

impl Verdict {
    pub fn is_valid(&self) -> bool {
        self.errors.is_empty()
    }
}

impl Interop {
    pub fn run(self) -> Result<()> {
        let corpus = Corpus::open()?;
        let parts = if self.parts.is_empty() {
            Part::value_variants()
        } else {
            &self.parts
        };
        for part in parts {
            match part {
                Part::Built => built(&corpus)?,
                Part::Interactions => interactions::judge(&corpus)?,
                Part::Xml => xml::judge(&corpus)?,
                Part::Examples => examples(&corpus)?,
                Part::Wild => wild(&corpus)?,
                Part::Outcomes => outcomes::check(&corpus)?,
                Part::Mutations => mutations(&corpus, self.seed, self.count)?,
                Part::Gateway => all_valid("gateway", &corpus, &gateway::arrivals()?)?,
                Part::Specification => specification::judge()?,
            }
        }
        Ok(())
    }
}

fn built(corpus: &Corpus) -> Result<()> {
    all_valid("built", corpus, &corpus.built_events()?)
}

fn all_valid(part: &str, corpus: &Corpus, cases: &[Case]) -> Result<()> {
    let judged = judge(corpus, cases, &[])?;
    compare(part, &judged)?;
    for it in &judged {
        let errors = [&*it.profilegen.errors, &it.hapi.errors].concat();
        ensure!(errors.is_empty(), "{} is invalid: {errors:#?}", it.name);
    }
    Ok(())
}

fn examples(corpus: &Corpus) -> Result<()> {
    let mut cases = Vec::new();
    for guide in corpus.guides() {
        cases.extend(corpus.examples(&guide)?);
    }
    compare("examples", &judge(corpus, &cases, &[])?)
}

fn wild(corpus: &Corpus) -> Result<()> {
    let cases = corpus.wild_instances()?;
    compare("wild", &judge(corpus, &cases, &corpus.wild_definitions()?)?)
}

fn mutations(corpus: &Corpus, seed: u64, count: usize) -> Result<()> {
    let guides = corpus.guides();
    let examples = guides.iter().map(|guide| corpus.examples(guide));
    let cases = mutation::mutations(&examples.collect::<Result<Vec<_>>>()?, seed, count)?;
    compare("mutations", &judge(corpus, &cases, &[])?)
}

fn judge<'a>(
    corpus: &Corpus,
    cases: &'a [Case],
    definitions: &[PathBuf],
) -> Result<Vec<Judged<'a>>> {
    let theirs = Hapi::new(corpus, definitions).verdicts(cases)?;
    let ours = profilegen::verdicts(cases, definitions)?;
    let verdicts = cases.iter().zip(theirs).zip(ours);
    Ok(verdicts
        .map(|((case, hapi), profilegen)| Judged {
            name: &case.name,
            case,
            hapi,
            profilegen,
        })
        .collect())
}
