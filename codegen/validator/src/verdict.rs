//! What became of one resource, whether or not the engine could be run on it.

use fhir_profilegen_runtime::json::Position;
use fhir_profilegen_runtime::{Issue, Release, Report};

pub const FILE_START: Position = Position { line: 1, column: 1 };

#[derive(Clone)]
pub struct Verdict {
    pub report: Report,
    /// The profile of each check of a Bundle's entry.
    pub entry_profiles: Vec<&'static str>,
    /// False when the validator lacks something that it needs, which the report's last error names.
    pub was_checked: bool,
}

impl Verdict {
    pub fn invalid(release: Release, error: Issue) -> Verdict {
        Report::new(release, Vec::new(), vec![error]).into()
    }

    pub fn unchecked(release: Release, error: Issue) -> Verdict {
        Verdict {
            was_checked: false,
            ..Verdict::invalid(release, error)
        }
    }

    /// Turns lines and columns in the resource, which starts at `start`, into the file's. An issue
    /// that has no place gets the resource's start.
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
}

impl From<Report> for Verdict {
    fn from(report: Report) -> Verdict {
        Verdict {
            report,
            entry_profiles: Vec::new(),
            was_checked: true,
        }
    }
}
