//! Says who opened a patient's record, and who was refused, from an NDJSON log of any guides.
//!
//! ```text
//! cargo run -p fhir-audit-events --example who_opened -- Patient/1 audit.ndjson
//! ```
//!
//! The patient is a reference, an identifier as `system|value`, or an identifier's value. With no
//! file, the log is read from standard input. The exit code is 1 if a line had to be skipped, and 2
//! if the log could not be read.

mod access;
mod log;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::process::ExitCode;

use access::Access;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let (Some(patient), 1..=2) = (
        arguments.first().and_then(|it| it.to_str()),
        arguments.len(),
    ) else {
        eprintln!("usage: who_opened PATIENT [LOG.ndjson]");
        return ExitCode::from(2);
    };
    let run = |log: &mut dyn BufRead| report(log, patient, &mut io::stdout(), &mut io::stderr());
    let skipped = match arguments.get(1) {
        Some(path) => File::open(path).and_then(|file| run(&mut BufReader::new(file))),
        None => run(&mut io::stdin().lock()),
    };
    match skipped {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        // A reader such as `head` has seen enough.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            let log = arguments
                .get(1)
                .map_or("standard input".into(), |it| format!("{it:?}"));
            eprintln!("{log}: {error}");
            ExitCode::from(2)
        }
    }
}

/// Prints each access as it is read, and then the totals. Returns the number of lines skipped.
fn report(
    log: impl BufRead,
    patient: &str,
    out: &mut impl Write,
    errors: &mut impl Write,
) -> io::Result<usize> {
    let (mut events, mut skipped) = (0, 0);
    let (mut allowed, mut refused, mut unknown) = (0, 0, 0);
    for line in log::lines(log) {
        let (number, view) = line?;
        let view = match view {
            Ok(view) => view,
            Err(error) => {
                skipped += 1;
                let (column, cause) = (error.column(), error.message());
                writeln!(errors, "skipped line {number}, column {column}: {cause}")?;
                continue;
            }
        };
        events += 1;
        if let Some(access) = Access::to(patient, &view) {
            match view.succeeded() {
                Some(true) => allowed += 1,
                Some(false) => refused += 1,
                None => unknown += 1,
            }
            writeln!(out, "line {number}: {access}")?;
        }
    }
    writeln!(
        out,
        "{allowed} allowed, {refused} refused or failed, {unknown} with no known outcome \
         (events read: {events}, lines skipped: {skipped})"
    )?;
    Ok(skipped)
}
