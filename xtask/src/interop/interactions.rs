//! HAPI must accept every event that `Interaction` makes.

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use super::corpus::{Case, Corpus};
use super::hapi::Hapi;
use crate::process::{cargo, output_of};

/// How many rejections are printed.
const PRINTED: usize = 20;

pub fn judge(corpus: &Corpus) -> Result<()> {
    let run = "run --quiet -p fhir-audit-events-tests --bin interaction-events";
    let (mut all, mut balp) = (Vec::new(), Vec::new());
    for line in output_of(cargo().args(run.split(' ')))?.lines() {
        let (name, event) = line.split_once('\t').context("a line has no name")?;
        let case = case(name, event)?;
        if name.starts_with("Balp") {
            balp.push(case.clone());
        }
        all.push(case);
    }
    expect_valid("interactions", &Hapi::new(corpus, &[]), &all)?;

    let folder = tempfile::tempdir()?;
    let newer = Hapi::knowing_only(vec![("r4", corpus.unpack_newer_balp(folder.path())?)]);
    // One run of the judge gives both verdicts, and the second is then read from the cache.
    let control = without_other_id_type(&balp)?;
    let verdicts = newer.verdicts(&[&[control], &*balp].concat())?;
    ensure!(
        !verdicts[0].is_valid(),
        "HAPI does not apply the rules of BALP 1.1.4"
    );
    expect_valid("interactions under BALP 1.1.4", &newer, &balp)
}

/// `name` starts with the guide.
fn case(name: &str, event: &str) -> Result<Case> {
    let release = match name.split(' ').next() {
        Some("Balp" | "Hira") => "r4",
        Some("UzCore") => "r5",
        Some("Zorgviewer" | "Zorgviewer1_7") => "stu3",
        _ => bail!("{name} is of no known guide"),
    };
    // HAPI only warns of a claim that it does not know, but refuses such a profile when asked for it.
    let claims = serde_json::from_str::<Value>(event)?["meta"]["profile"].take();
    Ok(Case {
        name: name.into(),
        release,
        profiles: serde_json::from_value::<Option<_>>(claims)?.unwrap_or_default(),
        resource: event.into(),
    })
}

/// An event that breaks a rule that is new in 1.1.4.
fn without_other_id_type(cases: &[Case]) -> Result<Case> {
    let case = cases.iter().find(|it| it.resource.contains("ihe-otherId"));
    let mut case = case.context("no event has an `otherId`")?.clone();
    let mut event: Value = serde_json::from_str(&case.resource)?;
    for agent in event["agent"].as_array_mut().into_iter().flatten() {
        if let Some(Value::Object(id)) = agent.pointer_mut("/extension/0/valueIdentifier") {
            id.remove("type");
        }
    }
    case.resource = event.to_string();
    Ok(case)
}

fn expect_valid(part: &str, hapi: &Hapi, cases: &[Case]) -> Result<()> {
    ensure!(!cases.is_empty(), "{part}: there is nothing to judge");
    let judged = cases.iter().zip(hapi.verdicts(cases)?);
    let rejected: Vec<_> = judged.filter(|(_, verdict)| !verdict.is_valid()).collect();
    let valid = cases.len() - rejected.len();
    println!(
        "{part}: {} events, {valid} of them valid for HAPI",
        cases.len()
    );
    for (case, verdict) in rejected.iter().take(PRINTED) {
        println!("  {}\n    {}", case.name, verdict.errors[0].escape_debug());
    }
    ensure!(
        rejected.is_empty(),
        "{part}: HAPI rejects {} events",
        rejected.len()
    );
    Ok(())
}
