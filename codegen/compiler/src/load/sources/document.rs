//! Finds the definitions in one file: itself, a Bundle's entries, and what those contain.

use std::path::Path;
use std::sync::Arc;

use fhir_profilegen_definitions::Kind;
use fhir_profilegen_runtime::json::{self, Node, Positions, Tape};

use super::{Found, Setting};
use crate::load::entry::{Body, Entry, syntax_error};
use crate::load::{Origin, release};
use crate::{Error, Release, Warning};

const KINDS: [(&str, Kind); 3] = [
    ("StructureDefinition", Kind::StructureDefinition),
    ("ValueSet", Kind::ValueSet),
    ("CodeSystem", Kind::CodeSystem),
];

/// The kind of definition that a resource is, or that an index says it is.
pub(super) fn kind_of(resource: Node) -> Option<Kind> {
    let name = resource.get("resourceType")?;
    KINDS
        .iter()
        .find(|(it, _)| name.is_str(it))
        .map(|(_, kind)| *kind)
}

impl Found {
    /// Reads a file that came with a folder or an archive, and so may be anything.
    pub(super) fn member(
        &mut self,
        file: &Path,
        bytes: &[u8],
        setting: Setting,
    ) -> Result<(), Error> {
        match self.document(file, bytes, setting) {
            Err(_) if !resembles_definition(file, bytes) => {}
            Err(error) if !setting.is_own => self.warnings.push(error.into()),
            outcome => return outcome,
        }
        Ok(())
    }

    pub(super) fn document(
        &mut self,
        file: &Path,
        bytes: &[u8],
        setting: Setting,
    ) -> Result<(), Error> {
        let refuse = |error| syntax_error(&error).in_file(file);
        let text: Arc<str> = json::decode(bytes).map_err(refuse)?.into();
        let tape = Tape::parse(&text).map_err(refuse)?;
        let mut pending = vec![(tape.root(), setting)];
        while let Some((resource, setting)) = pending.pop() {
            if let Some(kind) = kind_of(resource) {
                self.definition(kind, resource, file, &text, setting);
            } else if resource
                .get("resourceType")
                .is_some_and(|it| it.is_str("Bundle"))
            {
                // A package's Bundles are examples, or copies of its other files.
                let is_own = setting.is_own && setting.package.is_none();
                let entries = resource.get("entry").into_iter().flat_map(Node::items);
                let resources: Vec<Node> = entries.filter_map(|it| it.get("resource")).collect();
                pending.extend(
                    resources
                        .into_iter()
                        .rev()
                        .map(|it| (it, Setting { is_own, ..setting })),
                );
            } else {
                pending.extend(resource.items().map(|it| (it, setting)));
            }
        }
        Ok(())
    }

    fn definition(
        &mut self,
        kind: Kind,
        resource: Node,
        file: &Path,
        text: &Arc<str>,
        setting: Setting,
    ) {
        let body = |node: Node| Body::Text(text.clone(), node.span());
        let mut entry = self.entry(kind, resource, file, body(resource), setting);
        if entry.url.is_empty() && kind != Kind::StructureDefinition {
            if entry.is_loose {
                let warning = Warning::new("it has no `url`, so nothing can refer to it");
                self.warnings.push(warning.in_file(file));
            }
            return;
        }
        if kind == Kind::StructureDefinition
            && let Some(stated) = resource.get("fhirVersion")
        {
            self.apply_stated_release(&mut entry, stated);
        }
        let aside = Setting {
            is_own: false,
            ..setting
        };
        for contained in resource.get("contained").into_iter().flat_map(Node::items) {
            let Some(kind) = kind_of(contained) else {
                continue;
            };
            let mut inner = self.entry(kind, contained, file, body(contained), aside);
            if kind == Kind::StructureDefinition {
                inner.release = entry.release;
            }
            // A coding names a code system by its own URL, wherever it is kept.
            if kind != Kind::CodeSystem || inner.url.is_empty() {
                inner.url = format!("{}#{}", entry.url, inner.id);
            }
            self.entries.push(inner);
        }
        self.entries.push(entry);
    }

    /// `header` is the resource, or its line in a package's index.
    pub(super) fn entry(
        &self,
        kind: Kind,
        header: Node,
        file: &Path,
        body: Body,
        setting: Setting,
    ) -> Entry {
        let text = |key| header.get(key).and_then(Node::scalar).map(String::from);
        let origin = Origin {
            file: file.into(),
            package: setting.package.and_then(|it| it.name.clone()),
            is_built_in: false,
            home: setting.package.map(|it| it.home).unwrap_or_default(),
        };
        let package_version = setting.package.and_then(|it| it.version.clone());
        let mut entry = Entry {
            version: text("version").or(package_version),
            id: text("id").unwrap_or_default(),
            name: text("name").unwrap_or_default(),
            base: text("baseDefinition"),
            is_own: setting.is_own,
            is_loose: setting.is_own && setting.package.is_none(),
            ..Entry::new(kind, &text("url").unwrap_or_default(), origin, body)
        };
        // Guides depend on terminology packages of any release, whose spelling is the same.
        if kind == Kind::StructureDefinition || setting.is_own {
            match (
                self.release,
                setting.package.map_or(Ok(None), |it| it.release()),
            ) {
                (Some(named), _) => entry.release = Some(named),
                (None, Ok(release)) => entry.release = release,
                (None, Err(defect)) => entry.defect = Some(defect),
            }
        }
        entry
    }

    fn apply_stated_release(&mut self, entry: &mut Entry, stated: Node) {
        let version = stated.scalar().unwrap_or_default();
        match (self.release, Release::from_version(version)) {
            (Some(named), stated) if stated != Some(named) && entry.is_own => {
                let cause =
                    format!("it is for FHIR {version}, and is read as {named} as was asked");
                self.warnings
                    .push(Warning::new(cause).in_file(&entry.origin.file));
            }
            (Some(_), _) => {}
            (None, Some(release)) => (entry.release, entry.defect) = (Some(release), None),
            (None, None) => {
                let place = Positions::new(stated.source()).of(stated.offset());
                let error = release::unsupported(version).in_file(&entry.origin.file);
                entry.defect = Some(error.on_line(place.line, place.column));
            }
        }
    }
}

/// Whether a file that does not parse was meant to hold a definition.
pub(super) fn resembles_definition(file: &Path, bytes: &[u8]) -> bool {
    // Only letters and `<` are compared, which sees through encodings, quotes and spacing.
    let letters = bytes
        .iter()
        .filter(|byte| byte.is_ascii_alphabetic() || **byte == b'<');
    let letters: String = letters.map(|&byte| char::from(byte)).collect();
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let is_xml = letters.starts_with('<');
    KINDS.iter().any(|(kind, _)| match is_xml {
        true => letters.contains(&format!("<{kind}")),
        false => {
            name.starts_with(&format!("{kind}-"))
                || letters.contains(&format!("resourceType{kind}"))
        }
    }) || letters.contains("baseDefinitionhttp")
}
