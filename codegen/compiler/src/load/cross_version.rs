//! The extensions by which one release carries an element of another.
//!
//! No package of core defines them: the URL names a release and an element, and the definition
//! follows from that element. One that needs a type which an extension cannot have here gets none.

use std::sync::Arc;

use super::{
    Binding, Context, ElementDefinition, Json, Origin, Strength, StructureDefinition,
    StructureKind, TypeRef, TypedValue,
};
use crate::Release;

const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

/// Each primitive that an earlier release lacks, and the one that stands for it there.
const STAND_INS: [(&str, &str); 4] = [
    ("canonical", "uri"),
    ("integer64", "string"),
    ("url", "uri"),
    ("uuid", "uri"),
];

/// The definition of the extension `url` for use in `release`, if it is one of these. `core`
/// gives the definition of a type in a release.
pub(super) fn define(
    core: impl Fn(Release, &str) -> Option<Arc<StructureDefinition>>,
    release: Release,
    url: &str,
) -> Option<StructureDefinition> {
    let (from, path) = split(url).filter(|(from, _)| *from != release)?;
    let owner = core(from, path.split_once('.')?.0).filter(|it| !it.is_constraint)?;
    let mut elements = owner.snapshot.iter();
    let element = elements.find(|it| it.path.trim_end_matches("[x]") == path)?;
    let extension = core(release, "Extension")?;
    let value = extension.snapshot.iter().find(|it| it.name() == "value[x]");

    let mut carrier = Carrier {
        owner: &owner,
        allowed: &value?.types,
        differential: vec![ElementDefinition {
            max: element.max,
            is_modifier: element.is_modifier,
            ..stated("Extension")
        }],
    };
    carrier.carry(element, "Extension", url)?;
    Some(StructureDefinition {
        origin: Origin {
            file: url.into(),
            is_built_in: true,
            ..Origin::default()
        },
        release,
        url: url.into(),
        version: None,
        id: format!("extension-{path}"),
        name: format!("{from}.{path}"),
        title: None,
        description: Some(format!("The element {path} of FHIR {from}.")),
        kind: StructureKind::ComplexType,
        is_abstract: false,
        type_name: "Extension".into(),
        base_definition: Some(format!("{CORE}Extension")),
        is_constraint: true,
        contexts: vec![Context::Element("Element".into())],
        context_invariants: Vec::new(),
        imposed_profiles: Vec::new(),
        inherited_obligations: Vec::new(),
        is_converted: false,
        differential: carrier.differential,
        snapshot: Vec::new(),
    })
}

/// The release and the path that a URL names. A choice is written with and without its `[x]`.
fn split(url: &str) -> Option<(Release, &str)> {
    let rest = url.strip_prefix("http://hl7.org/fhir/")?;
    let (version, path) = rest.split_once("/StructureDefinition/extension-")?;
    let release = Release::from_version(version).filter(|it| it.version()[..3] == *version)?;
    let stem = path.strip_suffix("[x]").or(path.strip_suffix("%5Bx%5D"));
    Some((release, stem.unwrap_or(path)))
}

struct Carrier<'a> {
    owner: &'a StructureDefinition,
    /// The types that an extension's value may have in the release that uses it.
    allowed: &'a [TypeRef],
    differential: Vec<ElementDefinition>,
}

impl Carrier<'_> {
    /// States the children of the extension `id`, which carries `element`.
    fn carry(&mut self, element: &ElementDefinition, id: &str, url: &str) -> Option<()> {
        let is_part = |it: &&ElementDefinition| {
            it.path.rsplit_once('.').map(|it| it.0) == Some(&element.path)
                && !matches!(it.name(), "id" | "extension" | "modifierExtension")
        };
        let parts = Vec::from_iter(self.owner.snapshot.iter().filter(is_part));
        for part in &parts {
            // A part cannot be a modifier, and its URL could be that of a choice in two spellings.
            let name = part.name();
            if part.is_modifier == Some(true) || name.ends_with("[x]") {
                return None;
            }
            let id = format!("{id}.extension:{name}");
            self.differential.push(ElementDefinition {
                slice_name: Some(name.into()),
                min: part.min,
                max: part.max,
                ..stated(&id)
            });
            self.carry(part, &id, name)?;
        }
        self.differential.push(ElementDefinition {
            fixed: Some(TypedValue {
                code: "uri".into(),
                value: Json::String(url.into()),
            }),
            ..stated(&format!("{id}.url"))
        });
        let mut value = stated(&format!("{id}.value[x]"));
        if parts.is_empty() {
            (value.min, value.types) = (Some(1), self.types(element)?);
            value.binding = self.binding(element);
        } else {
            value.max = Some(0);
        }
        self.differential.push(value);
        Some(())
    }

    /// The targets of a reference are left open, as resources change their names between releases.
    fn types(&self, element: &ElementDefinition) -> Option<Vec<TypeRef>> {
        let allowed = |code: &str| self.allowed.iter().find(|it| it.code == code);
        let mut types = Vec::new();
        for code in element.types.iter().map(TypeRef::fhir_code) {
            let stand_in = || allowed(STAND_INS.iter().find(|it| it.0 == code)?.1);
            let found = allowed(code).or_else(stand_in)?;
            if !types.contains(found) {
                types.push(found.clone());
            }
        }
        (!types.is_empty()).then_some(types)
    }

    /// The version keeps the value set of one release from being taken for that of another.
    fn binding(&self, element: &ElementDefinition) -> Option<Binding> {
        let binding = element.binding.as_ref();
        let binding = binding.filter(|it| it.strength == Some(Strength::Required))?;
        let url = super::without_version(binding.value_set.as_ref()?);
        Some(Binding {
            strength: binding.strength,
            value_set: Some(format!("{url}|{}", self.owner.release.version())),
            ..Binding::default()
        })
    }
}

fn stated(id: &str) -> ElementDefinition {
    let names = id.split('.').filter_map(|it| it.split(':').next());
    ElementDefinition {
        id: id.into(),
        path: Vec::from_iter(names).join("."),
        ..ElementDefinition::default()
    }
}
