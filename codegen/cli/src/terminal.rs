//! What is written for people: colour, numbers, and messages on standard error.
//!
//! Text is always styled, and the stream takes the styles out when it is no terminal.

use std::fmt::{self, Display};
use std::io::{self, Write};

use anstream::stream::RawStream;
use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use fhir_profilegen_runtime::Escaped;

pub const ERROR: Style = AnsiColor::BrightRed.on_default().bold();
pub const WARNING: Style = AnsiColor::Yellow.on_default().bold();
pub const NOTE: Style = AnsiColor::BrightBlue.on_default().bold();
pub const SUCCESS: Style = AnsiColor::BrightGreen.on_default().bold();
pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();

/// `stream`, with colour only if it is a terminal and the environment has nothing against it.
pub fn styled<S: RawStream>(stream: S) -> AutoStream<S> {
    match stream.is_terminal() {
        true => AutoStream::auto(stream),
        false => AutoStream::new(stream, ColorChoice::Never),
    }
}

pub fn error(message: impl Display) {
    announce(ERROR, "error", &message.to_string());
}

pub fn warning(message: impl Display) {
    announce(WARNING, "warning", &message.to_string());
}

fn announce(style: Style, label: &str, message: &str) {
    let message = Escaped(message);
    // There is nowhere to report that standard error is closed.
    let _ = writeln!(styled(io::stderr()), "{style}{label}{style:#}: {message}");
}

pub fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

/// Prints with commas between thousands.
pub struct Count(pub u64);

impl Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&indicatif::HumanCount(self.0).to_string())
    }
}

/// `1 file`, `2 files`.
pub fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{} {}", Count(count), if count == 1 { one } else { many })
}
