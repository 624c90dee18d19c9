//! The built events as `to_xml()` writes them, before HAPI's validator.

use anyhow::{Context, Result, ensure};

use super::corpus::{Case, Corpus};
use super::hapi::Hapi;
use crate::process::{cargo, output_of};

pub fn judge(corpus: &Corpus) -> Result<()> {
    let run = "run --quiet -p fhir-audit-events-tests --bin built-events -- xml";
    let lines = output_of(cargo().args(run.split(' ')))?;
    // The events in JSON come in the same order, and tell the profiles.
    let mut cases = corpus.built_events()?;
    ensure!(lines.lines().count() == cases.len(), "an event has no XML");
    for (case, line) in cases.iter_mut().zip(lines.lines()) {
        case.resource = line.to_owned();
    }
    let count = cases.len();
    cases.push(out_of_order(cases.first().context("no event is built")?));

    let verdicts = Hapi::new(corpus, &[]).verdicts(&cases)?;
    let mut accepted = 0;
    for (case, verdict) in cases.iter().zip(&verdicts).take(count) {
        match verdict.errors.first() {
            Some(error) => println!("  {}: {}", case.name, error.escape_debug()),
            None => accepted += 1,
        }
    }
    println!("xml: HAPI accepts {accepted} of {count} events");
    ensure!(accepted == count, "xml: HAPI rejects an event");
    ensure!(
        !verdicts[count].is_valid(),
        "xml: HAPI does not check the order of elements"
    );
    Ok(())
}

/// A fault that only XML can have, to show that HAPI is judging that form.
fn out_of_order(case: &Case) -> Case {
    let end = "</AuditEvent>";
    Case {
        resource: (case.resource).replace(end, &format!("<language value=\"en\"/>{end}")),
        ..case.clone()
    }
}
