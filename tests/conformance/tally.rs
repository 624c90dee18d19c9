//! Counts the cases of a suite that get their labelled verdict.

use fhir_profilegen_validator::{Error, Release, Report};
use serde_json::Value;

pub struct Tally<'a> {
    suite: &'a str,
    /// The cases that are known to get another verdict. `docs/conformance.md` says why.
    disagreements: &'a [&'a str],
    cases: usize,
    agreed: usize,
    surprises: Vec<String>,
}

impl<'a> Tally<'a> {
    pub fn new(suite: &'a str, disagreements: &'a [&'a str]) -> Self {
        Tally {
            suite,
            disagreements,
            cases: 0,
            agreed: 0,
            surprises: Vec::new(),
        }
    }

    /// `label` has `valid`, and the reason in `errors` or `why`.
    pub fn add(&mut self, name: &str, label: &Value, report: Result<Report, Error>) {
        let agrees = (report.as_ref()).is_ok_and(|it| label["valid"] == it.is_valid());
        self.cases += 1;
        self.agreed += usize::from(agrees);
        let text = report.map_or_else(|error| error.to_string(), |report| report.to_string());
        if std::env::var_os("SHOW_REPORTS").is_some() {
            println!("{name}: {text}");
        }
        if agrees == self.disagreements.contains(&name) {
            let (valid, why) = (
                &label["valid"],
                label.get("errors").unwrap_or(&label["why"]),
            );
            let surprise = format!("{name}: labelled valid = {valid}, because {why}\n{text}");
            self.surprises.push(surprise);
        }
    }

    /// Prints the figure, and fails if a case has changed sides.
    pub fn finish(self) {
        let (suite, agreed, cases) = (self.suite, self.agreed, self.cases);
        println!("{suite}: {agreed} of {cases} cases get their verdict");
        let surprises = self.surprises.join("\n\n");
        assert!(
            surprises.is_empty(),
            "cases that changed sides:\n{surprises}"
        );
        assert!(agreed > 0);
    }
}

/// The release in the `fhir` of a label.
pub fn release_of(label: &Value) -> Release {
    let is_named = |it: &&Release| label["fhir"] == it.to_string().to_lowercase();
    *Release::ALL.iter().find(is_named).unwrap()
}
