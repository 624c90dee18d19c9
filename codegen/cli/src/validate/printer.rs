//! Writes each batch's verdicts as they come, and keeps the summary.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use super::check::Checked;
use super::diagnostic;
use super::progress::Progress;
use super::summary::{Detail, Summary};
use crate::arguments::{self, Format};
use crate::terminal;

pub struct Printer {
    format: Format,
    progress: Progress,
    summary: Summary,
}

impl Printer {
    pub fn new(arguments: &arguments::Validate, progress: Progress) -> Printer {
        Printer {
            format: arguments.format,
            progress,
            summary: Summary::new(arguments.strict),
        }
    }

    pub fn print(&mut self, checked: &Checked) -> io::Result<()> {
        let batch = &checked.batch;
        let mut text = String::new();
        for (record, verdict) in batch.records.iter().zip(&checked.verdicts) {
            self.summary.add_verdict(&batch.file, verdict);
            for issue in verdict.report.issues() {
                match (self.summary.add_issue(&batch.file, issue), self.format) {
                    (Detail::Count, _) | (_, Format::Outcome) => {}
                    (Detail::Line, _) => text += &diagnostic::line(&batch.file, issue),
                    (Detail::Source, _) => {
                        text += &diagnostic::with_source(&batch.file, batch.text(record), issue);
                    }
                }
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

    pub fn finish(self) -> Summary {
        self.progress.clear();
        self.summary
    }
}

pub fn print_summary(summary: &Summary, skipped: &[PathBuf], format: Format) -> io::Result<()> {
    let stream: Box<dyn Write> = match format {
        Format::Text => Box::new(terminal::styled(io::stdout())),
        Format::Outcome => Box::new(terminal::styled(io::stderr())),
    };
    let mut out = BufWriter::new(stream);
    summary.write(&mut out, skipped, format)?;
    out.flush()?;
    if let Some(reason) = summary.first_obstacle() {
        terminal::error(reason);
    }
    Ok(())
}
