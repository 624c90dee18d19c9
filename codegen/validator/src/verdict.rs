//! What became of one resource, whether or not the engine could be run on it.

use fhir_profilegen_runtime::json::Position;
use fhir_profilegen_runtime::{Issue, Release, Report};

use crate::applied::Profile;

pub const FILE_START: Position = Position { line: 1, column: 1 };

#[derive(Clone)]
pub struct Verdict {
    pub report: Report,
    /// Empty when it was checked against core alone.
    pub profiles: Vec<&'static Profile>,
    /// The profile of each check of a Bundle's entry.
    pub entry_profiles: Vec<&'static Profile>,
    /// The release that has the resource's elements, when the report's does not.
    pub fitting_release: Option<Release>,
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

    /// Adds the faults of the profiles to the report. They are about no place in the resource, so
    /// they come first.
    pub fn report_faulty_profiles(&mut self) {
        let all = self.profiles.iter().chain(&self.entry_profiles);
        let mut faults: Vec<&Issue> = Vec::new();
        for fault in all.flat_map(|it| &it.faults) {
            if !faults.iter().any(|it| it.message() == fault.message()) {
                faults.push(fault);
                self.report.push(fault.clone());
            }
        }
        self.report.issues_mut().rotate_right(faults.len());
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
            profiles: Vec::new(),
            entry_profiles: Vec::new(),
            fitting_release: None,
            was_checked: true,
        }
    }
}
