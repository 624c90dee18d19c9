//! What became of one record, whether or not the engine could be run on it.

use fhir_profilegen_runtime::json::{Node, Position};
use fhir_profilegen_runtime::{Issue, IssueCode, Release, Report, Severity, limits};

use super::claims;
use crate::input::Fault;

/// The release of reports on input that is no resource in any release.
pub const ANY_RELEASE: Release = Release::R4;

/// The result for one record. Lines and columns are the file's, and spans are the record's.
pub struct Verdict {
    pub report: Report,
    /// The profile of each check of a Bundle's entry.
    pub entry_profiles: Vec<&'static str>,
    /// False when the run lacks something that it needs, which the report's error names.
    pub could_check: bool,
}

impl Verdict {
    pub fn of_fault(fault: &Fault) -> Verdict {
        let error = |code, message: &str| Issue::new(Severity::Error, code, "", message);
        match fault {
            Fault::TooLarge => {
                let limit = limits::RESOURCE_BYTES >> 20;
                let message = format!("the resource is past the size limit of {limit} MiB");
                Verdict::of_error(error(IssueCode::Limit, &message), true)
            }
            Fault::Malformed(cause) => Verdict::of_error(error(IssueCode::Syntax, cause), true),
            Fault::Unreadable(cause) => Verdict::of_error(error(IssueCode::Syntax, cause), false),
        }
    }

    pub fn unknown_release(resource: Node, type_name: &str) -> Verdict {
        let why = match claims::profiles(resource).next() {
            Some(_) => "no profile in meta.profile tells it",
            None => "there is no meta.profile",
        };
        let message = format!("the release of FHIR is not known: {why}");
        let issue = Issue::new(
            Severity::Error,
            IssueCode::UnknownResource,
            type_name,
            &message,
        );
        Verdict::of_error(
            issue.with_hint("give --fhir stu3, r4 or r5, or a --profile"),
            false,
        )
    }

    /// Turns places in the record, which starts at `start`, into places in the file.
    pub fn move_to(&mut self, start: Position) {
        for issue in self.report.issues_mut() {
            let (line, column) = (issue.line().unwrap_or(1), issue.column().unwrap_or(1));
            let position = Position {
                line: start.line + line - 1,
                column: if line == 1 {
                    start.column + column - 1
                } else {
                    column
                },
            };
            issue.place(issue.span().unwrap_or_default(), position);
        }
    }

    fn of_error(issue: Issue, could_check: bool) -> Verdict {
        Verdict {
            could_check,
            ..Report::new(ANY_RELEASE, Vec::new(), vec![issue]).into()
        }
    }
}

impl From<Report> for Verdict {
    fn from(report: Report) -> Verdict {
        Verdict {
            report,
            entry_profiles: Vec::new(),
            could_check: true,
        }
    }
}
