//! What one run of a program costs.

use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use wait4::Wait4;

pub struct Usage {
    pub seconds: f64,
    /// User and system time, of the program and all that it started.
    pub processor_seconds: f64,
    /// The peak resident memory of the largest single process.
    pub peak_bytes: f64,
}

/// Runs a command that must succeed, and discards its standard output.
pub fn measure(command: &mut Command) -> Result<Usage> {
    let start = Instant::now();
    let used = command.stdout(Stdio::null()).spawn()?.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    ensure!(
        used.status.success(),
        "{command:?} failed ({})",
        used.status
    );
    Ok(Usage {
        seconds,
        processor_seconds: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
        peak_bytes: used.rusage.maxrss as f64,
    })
}
