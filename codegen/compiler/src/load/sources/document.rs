//! Finds the definitions in one file: itself, a Bundle's entries, and what those contain.

use std::path::Path;
use std::sync::Arc;

use fhir_profilegen_definitions::Kind;
use fhir_profilegen_runtime::json::{self, Node, Tape};
use fhir_profilegen_runtime::xml::Root;

use super::{Found, Setting};
use crate::load::entry::{Body, Entry};
use crate::load::text::{Loss, Text, syntax_error};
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
        if json::is_xml(bytes) && !resembles_definition(file, bytes) {
            return Ok(());
        }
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
        let of_package = || setting.package?.release().ok()?;
        let text = Text::of(bytes, self.release.or_else(of_package));
        let text = Arc::new(text.map_err(|error| error.in_file(file))?);
        let tape = Tape::parse(&text.json).map_err(|error| syntax_error(&error).in_file(file))?;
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
        text: &Arc<Text>,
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
            self.apply_stated_release(&mut entry, stated, text);
        }
        self.note_losses(&mut entry, text.losses(resource.span()));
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

    /// One warning stands for all that is unknown in a definition.
    fn note_losses(&mut self, entry: &mut Entry, losses: impl Iterator<Item = Loss>) {
        let (file, mut is_warned) = (&entry.origin.file, !entry.is_own);
        for loss in losses {
            match loss {
                Loss::Malformed(error) => _ = entry.defect.get_or_insert(error.in_file(file)),
                Loss::Unknown(_) if is_warned => {}
                Loss::Unknown(error) => {
                    self.warnings.push(error.in_file(file).into());
                    is_warned = true;
                }
            }
        }
    }

    fn apply_stated_release(&mut self, entry: &mut Entry, stated: Node, text: &Text) {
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
                let place = text.position(stated.offset());
                let error = release::unsupported(version).in_file(&entry.origin.file);
                entry.defect = Some(error.on_line(place.line, place.column));
            }
        }
    }
}

/// Whether a file, which may not parse, was meant to hold a definition.
fn resembles_definition(file: &Path, bytes: &[u8]) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let is_named_so = (KINDS.iter()).any(|(kind, _)| name.starts_with(&format!("{kind}-")));
    let only = |is_kept: fn(&&u8) -> bool| -> String {
        bytes
            .iter()
            .filter(is_kept)
            .map(|&it| char::from(it))
            .collect()
    };
    if !json::is_xml(bytes) {
        // Only letters are compared, which sees through encodings, quotes and spacing.
        let letters = only(|it| it.is_ascii_alphabetic());
        return is_named_so
            || letters.contains("baseDefinitionhttp")
            || (KINDS.iter()).any(|(kind, _)| letters.contains(&format!("resourceType{kind}")));
    }
    match Root::of(bytes) {
        None => is_named_so,
        Some(root) if !root.is_fhir() && !root.namespace.is_empty() => false,
        Some(root) if root.name == "Bundle" => {
            let text = only(|it| it.is_ascii_graphic());
            let has_tag = |kind| {
                ['<', ':']
                    .iter()
                    .any(|it| text.contains(&format!("{it}{kind}")))
            };
            KINDS.iter().any(|(kind, _)| has_tag(kind))
        }
        Some(root) => KINDS.iter().any(|(kind, _)| root.name == *kind),
    }
}
