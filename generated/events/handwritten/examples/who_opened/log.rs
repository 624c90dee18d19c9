//! Reads an NDJSON log one line at a time.

use std::io::{self, BufRead, Read};

use fhir_audit_events::types::limits::RESOURCE_BYTES;
use fhir_audit_events::view::{EventView, ViewError};

/// A line's number, from 1, and what it holds.
pub type Line = (usize, Result<EventView, ViewError>);

/// The lines that are not blank.
pub fn lines(mut log: impl BufRead) -> impl Iterator<Item = io::Result<Line>> {
    let (mut line, mut number) = (Vec::new(), 0);
    let mut next = move || {
        while read_line(&mut log, &mut line)? {
            number += 1;
            if line.len() > RESOURCE_BYTES || !line.trim_ascii().is_empty() {
                let json = line.strip_suffix(b"\n").unwrap_or(&line);
                return Ok(Some((number, EventView::from_json(json))));
            }
        }
        Ok(None)
    };
    std::iter::from_fn(move || next().transpose())
}

/// Of an endless line it keeps only enough for `from_json` to refuse it. False at the end.
fn read_line(log: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<bool> {
    line.clear();
    log.by_ref()
        .take(RESOURCE_BYTES as u64 + 8)
        .read_until(b'\n', line)?;
    if line.len() > RESOURCE_BYTES && !line.ends_with(b"\n") {
        log.skip_until(b'\n')?;
    }
    Ok(!line.is_empty())
}
