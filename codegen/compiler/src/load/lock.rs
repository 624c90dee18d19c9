//! The record that `profilegen fetch` keeps beside the packages that it downloads.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;

use fhir_profilegen_runtime::json::{self, Node, Positions, Tape};

use super::Json;
use super::file::read_file;
use super::text::syntax_error;
use crate::Error;

pub const FILE_NAME: &str = "profilegen-lock.json";

/// Raised whenever an earlier reader would misread the file.
const FORMAT: &str = "1";

/// The packages in a folder.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lock(pub BTreeMap<PackageId, Locked>);

/// A name and a version that are safe in a URL and in the name of a file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PackageId {
    name: String,
    version: String,
}

/// What is recorded of one package.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Locked {
    /// The sum that registries list.
    pub sha1: String,
    pub sha256: String,
    /// Whether the user asked for it, and not only another package.
    pub is_named: bool,
    /// The inexact versions that it was chosen for, such as `1.0.x`.
    pub chosen_for: BTreeSet<String>,
}

impl PackageId {
    pub fn new(name: &str, version: &str) -> Result<PackageId, Error> {
        let is_plain = |text: &str, marks: &str| {
            (1..=100).contains(&text.len())
                && text.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '*')
                && (text.chars()).all(|c| c.is_ascii_alphanumeric() || marks.contains(c))
        };
        if !is_plain(name, ".-_") || !is_plain(version, ".-_+*") {
            return Err(Error::new(format!(
                "`{name}#{version}` is no name and version of a package: each starts with a letter \
                 or a digit, and has at most 100 letters, digits, `.`, `-` and `_`"
            )));
        }
        Ok(PackageId {
            name: name.into(),
            version: version.replace('*', "x"),
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn version(&self) -> &str {
        &self.version
    }

    pub fn file_name(&self) -> String {
        format!("{self}.tgz")
    }
}

impl fmt::Display for PackageId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}#{}", self.name, self.version)
    }
}

impl Lock {
    /// An empty one when the folder has none.
    pub fn in_folder(folder: &Path) -> Result<Lock, Error> {
        let file = folder.join(FILE_NAME);
        match file.is_file() {
            true => Lock::parse(&read_file(&file)?).map_err(|error| error.in_file(&file)),
            false => Ok(Lock::default()),
        }
    }

    fn parse(bytes: &[u8]) -> Result<Lock, Error> {
        let text = json::decode(bytes).map_err(|error| syntax_error(&error))?;
        let tape = Tape::parse(&text).map_err(|error| syntax_error(&error))?;
        let format = tape.root().get("format").and_then(Node::number);
        if let Some(other) = format.filter(|it| *it != FORMAT) {
            return Err(Error::new(format!(
                "it is of format {other}, and this version of profilegen reads format {FORMAT}"
            )));
        }
        let (Some(_), Some(packages)) = (format, tape.root().get("packages")) else {
            return Err(Error::new("it lacks its `format` or its `packages`"));
        };
        let read = |package: Node| {
            let place = || Positions::new(&text).of(package.offset());
            read_package(package).map_err(|it| it.on_line(place().line, place().column))
        };
        packages
            .items()
            .map(read)
            .collect::<Result<_, _>>()
            .map(Lock)
    }
}

fn read_package(package: Node) -> Result<(PackageId, Locked), Error> {
    let text = |key| {
        let text = package.get(key).and_then(Node::as_str);
        text.ok_or_else(|| Error::new(format!("the package has no `{key}`")))
    };
    let chosen_for = package.get("chosenFor").into_iter().flat_map(Node::items);
    let locked = Locked {
        sha1: text("sha1")?.into(),
        sha256: text("sha256")?.into(),
        is_named: package.get("named").and_then(Node::as_bool) == Some(true),
        chosen_for: chosen_for
            .filter_map(Node::as_str)
            .map(String::from)
            .collect(),
    };
    Ok((PackageId::new(text("name")?, text("version")?)?, locked))
}

/// The content of the file. It names no registry, so that any mirror can serve it.
impl fmt::Display for Lock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let packages = self.0.iter().map(|(id, locked)| {
            let chosen_for = locked.chosen_for.iter().map(|it| it.as_str().into());
            object([
                ("name", id.name().into()),
                ("version", id.version().into()),
                ("named", Json::Bool(locked.is_named)),
                ("chosenFor", Json::Array(chosen_for.collect())),
                ("sha1", locked.sha1.as_str().into()),
                ("sha256", locked.sha256.as_str().into()),
            ])
        });
        let lock = object([
            ("format", Json::Number(FORMAT.into())),
            ("packages", Json::Array(packages.collect())),
        ]);
        writeln!(f, "{lock:#}")
    }
}

fn object<const N: usize>(members: [(&str, Json); N]) -> Json {
    Json::Object(members.map(|(key, value)| (key.into(), value)).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    const FORMAT_1: &str = include_str!("tests/lock-format-1.json");

    #[test]
    fn the_first_format_is_read_and_written_unchanged() {
        let lock = Lock::parse(FORMAT_1.as_bytes()).unwrap();
        let base = &lock.0[&PackageId::new("example.base", "1.0.1").unwrap()];
        assert!(!base.is_named && base.chosen_for.contains("1.0.x"));
        assert_eq!(lock.to_string(), FORMAT_1.replace("\r\n", "\n"));
    }

    #[test]
    fn a_later_format_and_damage_are_refused() {
        for (from, to, cause) in [
            ("\"format\": 1", "\"format\": 2", "format 2"),
            ("\"packages\"", "\"other\"", "`packages`"),
            ("\"sha256\"", "\"md5\"", "`sha256`"),
            ("example.base", "../base", "no name and version"),
        ] {
            let error = Lock::parse(FORMAT_1.replace(from, to).as_bytes()).unwrap_err();
            assert!(error.cause().contains(cause), "{error}");
        }
    }
}
