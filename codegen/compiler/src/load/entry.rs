//! A definition that has been found, and is parsed when it is first asked for.

use std::sync::{Arc, OnceLock};

use fhir_profilegen_definitions::{self as built_in, Kind, Package};
use fhir_profilegen_runtime::json::{Node, Tape};

use super::file::LazyFile;
use super::read::{self, Fault};
use super::text::{Text, is_same_content, syntax_error};
use super::{CodeSystem, Home, Json, Origin, StructureDefinition, ValueSet};
use crate::{Error, Release};

/// What identifies a definition, and the way to the rest of it.
pub(super) struct Entry {
    pub kind: Kind,
    pub url: String,
    pub version: Option<String>,
    pub id: String,
    pub name: String,
    pub base: Option<String>,
    pub origin: Origin,
    /// `None` for a value set or a code system that serves every release. A StructureDefinition
    /// that still has none once the library is loaded is unusable, and `defect` says why.
    pub release: Option<Release>,
    pub defect: Option<Error>,
    /// Whether the user named it, and did not just get it along with what they named.
    pub is_own: bool,
    /// Whether it is a file of the user's and not in a package. A fault in such a file stops the
    /// load, while one in a package is an error only once the definition is needed.
    pub is_loose: bool,
    /// Whether a later definition of the user's has the same URL and version.
    pub is_replaced: bool,
    pub body: Body,
    pub parsed: OnceLock<Result<Definition, Error>>,
}

pub(super) enum Body {
    /// A part of a file's text.
    Text(Arc<Text>, std::ops::Range<usize>),
    /// The whole of the file that is its origin.
    File(LazyFile),
    BuiltIn(built_in::Entry),
}

#[derive(Clone)]
pub(super) enum Definition {
    Structure(Arc<StructureDefinition>),
    ValueSet(Arc<ValueSet>),
    CodeSystem(Arc<CodeSystem>),
}

impl Entry {
    pub fn new(kind: Kind, url: &str, origin: Origin, body: Body) -> Entry {
        Entry {
            kind,
            url: url.into(),
            version: None,
            id: String::new(),
            name: String::new(),
            base: None,
            origin,
            release: None,
            defect: None,
            is_own: false,
            is_loose: false,
            is_replaced: false,
            body,
            parsed: OnceLock::new(),
        }
    }

    pub fn built_in(package: &Package, entry: built_in::Entry) -> Entry {
        let origin = Origin {
            file: format!("{}#{} ({})", package.name(), package.version(), entry.url).into(),
            package: Some(package.name().into()),
            is_built_in: true,
            home: Home::of_built_in(package),
        };
        Entry {
            version: Some(entry.version.to_owned()).filter(|it| !it.is_empty()),
            id: entry.id.into(),
            name: entry.name.into(),
            release: Release::from_version(package.fhir_version()),
            ..Entry::new(entry.kind, entry.url, origin, Body::BuiltIn(entry))
        }
    }

    pub fn version_text(&self) -> &str {
        self.version.as_deref().unwrap_or_default()
    }

    pub fn serves(&self, release: Release) -> bool {
        self.release.is_none_or(|own| own == release)
    }

    /// Whether this entry, which may have been parsed long ago, gives what `fresh` would.
    pub fn can_stand_for(&self, fresh: &Entry) -> bool {
        // Without `..`, so that a new field cannot be forgotten here.
        let Entry {
            kind,
            url,
            version,
            id,
            name,
            base,
            origin,
            release,
            defect,
            is_own,
            is_loose,
            is_replaced,
            body,
            parsed: _,
        } = fresh;
        (&self.kind, &self.url, &self.version) == (kind, url, version)
            && (&self.id, &self.name, &self.base) == (id, name, base)
            && (&self.origin, &self.is_replaced) == (origin, is_replaced)
            && (&self.release, &self.defect) == (release, defect)
            && (&self.is_own, &self.is_loose) == (is_own, is_loose)
            && match (&self.body, body) {
                (Body::Text(own, own_range), Body::Text(text, range)) => {
                    own_range == range && own.json[range.clone()] == text.json[range.clone()]
                }
                (Body::File(own), Body::File(_)) => !own.has_changed(),
                (Body::BuiltIn(_), Body::BuiltIn(_)) => true,
                _ => false,
            }
    }

    pub fn definition(&self) -> Result<Definition, Error> {
        let parse = || match &self.defect {
            Some(defect) => Err(defect.clone()),
            None => self.read(|node| self.parse(node)),
        };
        self.parsed.get_or_init(parse).clone()
    }

    /// Whether it only names a code system or a value set, and says nothing of its codes.
    pub fn is_placeholder(&self) -> bool {
        self.kind != Kind::StructureDefinition
            && match self.definition() {
                Ok(Definition::CodeSystem(it)) => it.concepts.is_empty(),
                Ok(Definition::ValueSet(it)) => {
                    it.includes.is_empty() && it.expansion.iter().all(|it| it.contains.is_empty())
                }
                _ => false,
            }
    }

    pub fn json(&self) -> Result<Json, Error> {
        self.read(|node| Ok(read::json(node)))
    }

    /// Whether both say the same, though one may be JSON and the other XML.
    pub fn has_content_of(&self, other: &Entry) -> bool {
        matches!((self.json(), other.json()), (Ok(own), Ok(other)) if is_same_content(&own, &other))
    }

    fn parse(&self, node: Node) -> Result<Definition, Fault> {
        let (origin, version) = (self.origin.clone(), self.version.clone());
        Ok(match (self.kind, self.release) {
            (Kind::ValueSet, _) => {
                Definition::ValueSet(read::value_set(node, origin, &self.url, version)?.into())
            }
            (Kind::CodeSystem, _) => {
                Definition::CodeSystem(read::code_system(node, origin, &self.url, version)?.into())
            }
            (_, Some(release)) => Definition::Structure(
                read::structure(node, origin, &self.url, version, release)?.into(),
            ),
            (_, None) => {
                let cause = "its FHIR release cannot be told: give it a `fhirVersion`, or name the release with \
                             `--fhir stu3|r4|r5` (in Rust, `.release(…)`)";
                return Err(Fault {
                    offset: 0,
                    element: None,
                    cause: cause.into(),
                });
            }
        })
    }

    pub fn read<T>(&self, read: impl Fn(Node) -> Result<T, Fault>) -> Result<T, Error> {
        let refuse = |error| syntax_error(&error).in_file(&self.origin.file);
        let whole;
        let (text, range) = match &self.body {
            Body::Text(text, range) => (&**text, Some(range.clone())),
            Body::BuiltIn(entry) => {
                whole = Text::of_json(entry.json().into());
                (&whole, None)
            }
            Body::File(file) => {
                let text = Text::of(&file.read()?, self.release);
                whole = text.map_err(|error| error.in_file(&self.origin.file))?;
                (&whole, None)
            }
        };
        let range = range.unwrap_or(0..text.json.len());
        let tape = Tape::parse(&text.json[range.clone()]).map_err(refuse)?;
        read(tape.root()).map_err(|fault| {
            let place = text.position(range.start + fault.offset);
            let error = Error::new(fault.cause).in_file(&self.origin.file);
            let error = error.on_line(place.line, place.column);
            fault.element.into_iter().fold(error, Error::at)
        })
    }
}

impl Definition {
    pub fn structure(self) -> Option<Arc<StructureDefinition>> {
        match self {
            Definition::Structure(structure) => Some(structure),
            _ => None,
        }
    }

    pub fn value_set(self) -> Option<Arc<ValueSet>> {
        match self {
            Definition::ValueSet(value_set) => Some(value_set),
            _ => None,
        }
    }

    pub fn code_system(self) -> Option<Arc<CodeSystem>> {
        match self {
            Definition::CodeSystem(code_system) => Some(code_system),
            _ => None,
        }
    }
}
