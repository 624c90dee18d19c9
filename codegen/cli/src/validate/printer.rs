//! Writes each batch's reports as they come, and keeps the summary.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use fhir_profilegen_validator::Batch;

use super::diagnostic;
use super::progress::Progress;
use super::rules::Detail;
use super::summary::Summary;
use crate::arguments::{self, Format};
use crate::{Exit, terminal};

/// A batch, with the part of its output that can be made on any thread.
pub struct Printable {
    batch: Batch,
    /// With `--format outcome`, a line for each record.
    outcomes: String,
}

impl Printable {
    pub fn new(batch: Batch, format: Format) -> Printable {
        let mut outcomes = String::new();
        if format == Format::Outcome {
            for record in batch.records() {
                outcomes += &record.report().to_operation_outcome();
                outcomes.push('\n');
            }
        }
        Printable { batch, outcomes }
    }
}

pub struct Printer {
    format: Format,
    /// The name of each log, in order.
    files: Vec<String>,
    progress: Progress,
    summary: Summary,
    /// How the last issue was printed.
    last: Option<Detail>,
}

impl Printer {
    pub fn new(arguments: &arguments::Validate, files: Vec<String>, progress: Progress) -> Printer {
        Printer {
            format: arguments.format,
            files,
            progress,
            summary: Summary::new(arguments),
            last: None,
        }
    }

    pub fn print(&mut self, Printable { batch, outcomes }: &Printable) -> io::Result<()> {
        let file = &self.files[batch.log_index()];
        let mut text = String::new();
        for record in batch.records() {
            self.summary.add_record(file, record);
            for issue in record.report().issues() {
                let detail = self.summary.add_issue(file, issue);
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
                    Detail::Source => diagnostic::with_source(file, record.text(), issue),
                    _ => diagnostic::line(file, issue),
                };
            }
        }
        self.progress.update(self.summary.resources());
        io::stdout().write_all(outcomes.as_bytes())?;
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
