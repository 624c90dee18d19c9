//! Lowers a tree to the table of a structure, and links to such tables.

use std::sync::Arc;

use fhir_profilegen_definitions::corrections;
use fhir_profilegen_runtime::tables::{Context, Element, Kind, Link, Primitive, Structure};

use super::element::Lowering;
use super::tree::{Node, Tree};
use super::{Schema, address, leak, leak_all, type_url, without_version};
use crate::Error;
use crate::load::{self, StructureDefinition, TypeProfile};

impl Schema {
    pub(super) fn structure_of(&self, tree: &'static Tree) -> Result<&'static Structure, Error> {
        let definition = tree.definition();
        self.structures
            .get_or_make(definition.canonical().as_str(), || {
                let structure = self.lower(tree);
                let structure =
                    structure.map_err(|error| error.in_file(&definition.origin.file))?;
                Ok(self.register(structure, tree))
            })
    }

    fn register(&self, structure: Structure, tree: &'static Tree) -> &'static Structure {
        let structure = leak(structure);
        self.structure_sources.insert(address(structure), tree);
        structure
    }

    fn lower(&self, tree: &'static Tree) -> Result<Structure, Error> {
        let definition = tree.definition();
        let type_name = definition.type_name.as_str();
        // A profile's own `kind` is often wrong, and its type cannot be.
        let ancestors = self.ancestors(type_name);
        let kind = match Primitive::from_code(type_name) {
            Some(primitive) => Kind::Primitive(primitive),
            None if type_name == "Resource" || ancestors.contains(&"Resource") => Kind::Resource,
            None => Kind::Complex,
        };
        let lowering = Lowering {
            schema: self.this(),
            tree,
        };
        let root = lowering.element(&tree.root, None)?;
        let contexts = definition.contexts.iter().map(|context| match context {
            load::Context::Element(id) => Context::Element(id),
            load::Context::Extension(url) => Context::Extension(url),
            load::Context::FhirPath(source) => Context::FhirPath(self.expression(source)),
        });
        let missing = corrections::missing_context(&definition.url, self.release.version());
        let contexts = contexts.chain(missing.map(Context::Element));
        let context_invariants = definition.context_invariants.iter();
        let imposed = self.imposed_profiles(definition);
        Ok(
            Structure::new(&definition.url, self.release, kind, type_name, root)
                .version(definition.version.as_deref().unwrap_or_default())
                .ancestors(ancestors)
                .is_abstract(definition.is_abstract)
                .contexts(leak_all(contexts))
                .context_invariants(leak_all(context_invariants.map(|it| self.expression(it))))
                .imposed(leak_all(
                    imposed.into_iter().map(|url| lowering.link(url.leak())),
                )),
        )
    }

    fn ancestors(&self, type_name: &str) -> &'static [&'static str] {
        let bases = self.bases(&type_url(type_name));
        let names = bases.iter().map(|base| base.type_name.clone());
        leak_all(
            names
                .filter(|name| name != type_name)
                .map(|name| &*name.leak()),
        )
    }

    /// What a profile imposes, and what its bases do.
    fn imposed_profiles(&self, definition: &StructureDefinition) -> Vec<String> {
        let mut imposed = definition.imposed_profiles.clone();
        for base in self.with_bases(self.base_of(definition)) {
            for url in &base.imposed_profiles {
                if !imposed.contains(url) && without_version(url) != definition.url {
                    imposed.push(url.clone());
                }
            }
        }
        imposed
    }

    /// The definition that `canonical` names and then its bases, as far as they are at hand.
    fn bases(&self, canonical: &str) -> Vec<Arc<StructureDefinition>> {
        self.with_bases(
            self.library()
                .structure(self.release, canonical)
                .ok()
                .flatten(),
        )
    }

    pub(super) fn base_of(
        &self,
        definition: &StructureDefinition,
    ) -> Option<Arc<StructureDefinition>> {
        let base = definition.base_definition.as_ref()?;
        self.library().structure_for(definition, base).ok()?
    }

    fn with_bases(
        &self,
        mut next: Option<Arc<StructureDefinition>>,
    ) -> Vec<Arc<StructureDefinition>> {
        let mut bases: Vec<Arc<StructureDefinition>> = Vec::new();
        while let Some(base) = next
            && !bases
                .iter()
                .any(|seen| seen.canonical() == base.canonical())
        {
            next = self.base_of(&base);
            bases.push(base);
        }
        bases
    }

    /// The URL in `canonical` and then those of its bases.
    pub(super) fn lineage(&self, canonical: &str) -> Vec<String> {
        let bases = self.bases(canonical);
        let bases = bases.iter().filter_map(|it| it.base_definition.as_deref());
        let canonicals = [canonical].into_iter().chain(bases);
        canonicals
            .map(|it| without_version(it).to_owned())
            .collect()
    }

    /// A link to the core definition of a type.
    pub(super) fn type_link(&self, code: &str) -> Link<Structure> {
        self.links.get_or_make(code, || {
            let (schema, url) = (self.this(), &*type_url(code).leak());
            Link::deferred(url, move || schema.compile(url).ok())
        })
    }

    /// One element of a profile as a structure of its own, for a type that names it as its profile.
    fn part_of_profile(
        &self,
        tree: &'static Tree,
        node: &'static Node,
    ) -> Option<&'static Structure> {
        self.parts.get_or_make(&address(node), || {
            let root = self.element_of(tree, node)?;
            let url = format!("{}#{}", tree.definition().url, node.definition.id);
            let code = root.types.first().map_or("Element", |it| it.code);
            let kind = Primitive::from_code(code).map_or(Kind::Complex, Kind::Primitive);
            let part = Structure::new(url.leak(), self.release, kind, code, root);
            Some(self.register(part.ancestors(self.ancestors(code)), tree))
        })
    }

    /// The table of a node, within that of its tree.
    pub(super) fn element_of(&self, tree: &'static Tree, node: &Node) -> Option<&'static Element> {
        let mut elements = super::elements(self.structure_of(tree).ok()?.root()).into_iter();
        elements.find(|element| std::ptr::eq(self.element_definition(element), &node.definition))
    }
}

impl Lowering {
    /// A link to a profile that this tree names.
    pub fn link(self, canonical: &'static str) -> Link<Structure> {
        let Lowering { schema, tree } = self;
        Link::deferred(canonical, move || {
            schema
                .structure_of(schema.tree_for(tree, canonical).ok()?)
                .ok()
        })
    }

    pub fn profile_link(self, profile: &'static TypeProfile) -> Link<Structure> {
        let Some(id) = &profile.element else {
            return self.link(&profile.url);
        };
        Link::deferred(format!("{}#{id}", profile.url).leak(), move || {
            let (tree, node) = self.profile_node(profile)?;
            self.schema.part_of_profile(tree, node)
        })
    }

    /// The node that holds the rules of a type's profile.
    pub fn profile_node(self, profile: &TypeProfile) -> Option<(&'static Tree, &'static Node)> {
        let tree = self.schema.tree_for(self.tree, &profile.url).ok()?;
        match &profile.element {
            Some(id) => Some((tree, tree.root.find(id)?)),
            None => Some((tree, &tree.root)),
        }
    }
}
