//! What can go wrong with definitions: the file, the element and the cause.

use std::fmt;
use std::path::{Path, PathBuf};

use fhir_profilegen_runtime::Escaped;

/// Why definitions could not be read, or code could not be generated from them.
///
/// `Debug` prints the same as `Display`, so that it reads well when `main` returns it.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Finding>);

/// Something amiss in a definition that does not stop the work.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Warning(Box<Finding>);

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Finding {
    file: Option<PathBuf>,
    position: Option<(usize, usize)>,
    element: Option<String>,
    cause: String,
}

macro_rules! finding {
    ($name:ident) => {
        impl $name {
            /// One with a cause, and no place yet.
            pub fn new(cause: impl fmt::Display) -> Self {
                $name(Box::new(Finding {
                    cause: cause.to_string(),
                    ..Finding::default()
                }))
            }

            /// Names the file, unless one is named already: the first to know is the closest.
            pub fn in_file(mut self, file: impl AsRef<Path>) -> Self {
                self.0.file.get_or_insert_with(|| file.as_ref().into());
                self
            }

            /// Names the element, unless one is named already.
            pub fn at(mut self, element_id: impl Into<String>) -> Self {
                self.0.element.get_or_insert_with(|| element_id.into());
                self
            }

            /// Goes on after the cause, with what follows from it or what to do.
            pub fn with_note(mut self, note: &str) -> Self {
                self.0.cause = format!("{}; {note}", self.0.cause);
                self
            }

            /// Names the line and column.
            pub fn on_line(mut self, line: usize, column: usize) -> Self {
                self.0.position = Some((line, column));
                self
            }

            /// The file at fault. A file in an archive is named below the archive's path, and a
            /// built-in definition by its package and URL.
            pub fn file(&self) -> Option<&Path> {
                self.0.file.as_deref()
            }

            /// The line and column in the file, counted from 1.
            pub fn position(&self) -> Option<(usize, usize)> {
                self.0.position
            }

            /// The id of the element at fault, such as `AuditEvent.agent:user`.
            pub fn element(&self) -> Option<&str> {
                self.0.element.as_deref()
            }

            /// What is wrong, without the place.
            pub fn cause(&self) -> &str {
                &self.0.cause
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(&self.0, f)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(&self.0, f)
            }
        }
    };
}

finding!(Error);
finding!(Warning);

/// Gives a promised crate's own `Error` or `Warning`, its accessors, `Display` and `Debug`. It must
/// be a tuple struct whose first field is this crate's type of the same name.
#[macro_export]
macro_rules! expose_finding {
    ($name:ident) => {
        impl $name {
            /// The file at fault. A file in an archive is named below the archive's path, and a
            /// built-in definition by its package and URL.
            pub fn file(&self) -> Option<&std::path::Path> {
                self.0.file()
            }

            /// The line and column in the file, counted from 1.
            pub fn position(&self) -> Option<(usize, usize)> {
                self.0.position()
            }

            /// The id of the element at fault, such as `AuditEvent.agent:user`.
            pub fn element(&self) -> Option<&str> {
                self.0.element()
            }

            /// What is wrong, without the place.
            pub fn cause(&self) -> &str {
                self.0.cause()
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(&self.0, f)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(&self.0, f)
            }
        }
    };
}

impl std::error::Error for Error {}

impl From<Error> for Warning {
    fn from(error: Error) -> Self {
        Warning(error.0)
    }
}

/// Findings quote definitions, whose text must not steer a terminal or add a line for Cargo to obey.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{}", Escaped(&file.to_string_lossy()))?;
            if let Some((line, column)) = self.position {
                write!(f, ":{line}:{column}")?;
            }
            f.write_str(": ")?;
        }
        if let Some(element) = &self.element {
            write!(f, "{}: ", Escaped(element))?;
        }
        write!(f, "{}", Escaped(&self.cause))
    }
}

/// Whether a terminal or an editor would act on `c` or hide it: whether [`Escaped`] escapes it.
pub fn steers_display(c: char) -> bool {
    let is_escaped = |text: &str| Escaped(text).to_string() != text;
    !matches!(c, ' '..='~') && is_escaped(c.encode_utf8(&mut [0; 4]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_reads_as_file_element_and_cause() {
        let error = Error::new("too many").at("Patient.name").in_file("a.json");
        assert_eq!(format!("{error:?}"), "a.json: Patient.name: too many");
        let error = error.on_line(3, 7).in_file("outer.json");
        assert_eq!(error.to_string(), "a.json:3:7: Patient.name: too many");
    }

    #[test]
    fn control_characters_are_escaped() {
        let warning = Warning::new("a\ncargo::error=\u{1b}[2J\u{202e}\u{200b}");
        assert_eq!(
            warning.to_string(),
            r"a\ncargo::error=\u{1b}[2J\u{202e}\u{200b}"
        );
    }
}
