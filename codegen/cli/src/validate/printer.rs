//! Writes each batch's verdicts as they come, and keeps the summary.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use super::check::Checked;
use super::diagnostic;
use super::progress::Progress;
use super::summary::{Detail, Summary};
use crate::arguments::{self, Format};
use crate::{Exit, terminal};

pub struct Printer {
    format: Format,
    progress: Progress,
    summary: Summary,
    /// How the last issue was printed.
    last: Option<Detail>,
}

impl Printer {
    pub fn new(arguments: &arguments::Validate, progress: Progress) -> Printer {
        Printer {
            format: arguments.format,
            progress,
            summary: Summary::new(arguments.strict),
            last: None,
        }
    }

    pub fn print(&mut self, checked: &Checked) -> io::Result<()> {
        let batch = &checked.batch;
        let mut text = String::new();
        for (record, verdict) in batch.records.iter().zip(&checked.verdicts) {
            self.summary.add_verdict(&batch.file, verdict);
            for issue in verdict.report.issues() {
                let detail = self.summary.add_issue(&batch.file, issue);
                if detail == Detail::Count || self.format == Format::Outcome {
                    continue;
                }
                // A blank line sets off each excerpt, and each run of single lines.
                if self
                    .last
                    .is_some_and(|last| [last, detail].contains(&Detail::Source))
                {
                    text.push('\n');
                }
                self.last = Some(detail);
                text += &match detail {
                    Detail::Source => {
                        diagnostic::with_source(&batch.file, batch.text(record), issue)
                    }
                    _ => diagnostic::line(&batch.file, issue),
                };
            }
        }
        self.progress.update(self.summary.resources());
        io::stdout().write_all(checked.outcomes.as_bytes())?;
        if !text.is_empty() {
            let print = || terminal::styled(io::stdout()).write_all(text.as_bytes());
            self.progress.aside(print)?;
        }
        Ok(())
    }

    pub fn exit(&self) -> Exit {
        self.summary.exit()
    }

    /// Ends with the summary. `skipped` are the files in folders that were not read.
    pub fn finish(&self, skipped: &[PathBuf]) -> io::Result<()> {
        self.progress.clear();
        let stream: Box<dyn Write> = match self.format {
            Format::Text => Box::new(terminal::styled(io::stdout())),
            Format::Outcome => Box::new(terminal::styled(io::stderr())),
        };
        let mut out = BufWriter::new(stream);
        if self.last.is_some() {
            writeln!(out)?;
        }
        self.summary.write(&mut out, skipped, self.format)?;
        out.flush()?;
        if let Some(reason) = self.summary.first_obstacle() {
            terminal::error(reason);
        }
        Ok(())
    }
}
