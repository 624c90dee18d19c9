//! Walks structures, each after its base, and holds the model while it grows.
//!
//! The parts of a profile are made bottom-up, so that each can be compared with those that it narrows.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use fhir_profilegen_runtime::tables::{Element, Kind as StructureKind, Structure};

use super::position::Position;
use super::*;
use crate::Error;
use crate::schema::Schema;

/// The types that every resource can hold. With all that they reach, they are the shared datatypes.
const DATATYPE_ROOTS: &[&str] = &["Extension", "Meta", "Narrative"];

/// What the configuration says about types.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// By the URL of a structure or a value set.
    pub type_names: BTreeMap<String, String>,
    /// By the profile's URL and the slice's element id.
    pub slice_names: BTreeMap<(String, String), String>,
    /// The start of profiles' URLs, and the path of the module that has their types.
    pub extern_paths: Vec<(String, String)>,
    /// By a resource's URL, the path of another module that has its types too.
    pub mirror_paths: BTreeMap<String, String>,
}

pub(crate) struct Modeler<'a> {
    pub(super) schema: &'static Schema,
    pub(super) options: &'a Options,
    pub(super) model: Model,
    /// Where the modules that are made now go.
    placement: Placement,
    /// By canonical. `None` while a profile is being modelled.
    structures: HashMap<String, Option<ModuleId>>,
    /// The parts of core definitions, by path.
    pub(super) declared: HashMap<String, TypeId>,
    pub(super) unfilled: BTreeMap<TypeId, &'static Element>,
    /// The part of each element of a profile, for the content references that name it.
    pub(super) parts: HashMap<*const Element, TypeId>,
    /// The parts that narrow an element's type. Their builders fill in the element's pattern.
    pub(super) narrowed: BTreeSet<TypeId>,
    pub(super) codes_module: ModuleId,
    /// The enums made so far, by their value set's URL.
    pub(super) enums: HashMap<&'static str, Vec<TypeId>>,
    /// The keys of `options` that named something.
    pub(super) used_names: BTreeSet<String>,
}

impl<'a> Modeler<'a> {
    /// Starts with the shared datatypes. `core` has no user's definitions, so that they come out as
    /// `fhir-profilegen-types` has them.
    pub fn new(core: &'static Schema) -> Result<Self, Error> {
        static NO_OPTIONS: Options = Options {
            type_names: BTreeMap::new(),
            slice_names: BTreeMap::new(),
            extern_paths: Vec::new(),
            mirror_paths: BTreeMap::new(),
        };
        let (modules, types) = (Vec::new(), Vec::new());
        let mut modeler = Modeler {
            schema: core,
            options: &NO_OPTIONS,
            model: Model {
                release: core.release(),
                resource_types: core
                    .resource_types()
                    .iter()
                    .map(|code| code.0.into())
                    .collect(),
                modules,
                types,
            },
            placement: Placement::Datatypes,
            structures: HashMap::new(),
            declared: HashMap::new(),
            unfilled: BTreeMap::new(),
            parts: HashMap::new(),
            narrowed: BTreeSet::new(),
            codes_module: ModuleId(0),
            enums: HashMap::new(),
            used_names: BTreeSet::new(),
        };
        modeler.codes_module = modeler.add_module(None);
        for code in DATATYPE_ROOTS {
            modeler.core_part(code)?;
        }
        modeler.fill_all()?;
        Ok(modeler)
    }

    /// The model of `fhir-profilegen-types`.
    pub fn into_datatypes(mut self) -> Model {
        naming::name_and_emit_datatypes(&mut self.model);
        self.model
    }

    /// The model of `chosen`. `used_names` gains the renames that applied.
    pub fn into_profiles(
        mut self,
        schema: &'static Schema,
        options: &'a Options,
        chosen: &[&'static Structure],
        names: &mut Names,
        used_names: &mut BTreeSet<String>,
    ) -> Result<Model, Error> {
        (self.schema, self.options, self.placement) = (schema, options, Placement::Supporting);
        self.codes_module = self.add_module(None);
        let mut modules = Vec::new();
        for &structure in chosen {
            let module = self.structure(structure)?;
            modules.extend(module.map(|module| (module, structure)));
        }
        self.fill_all()?;
        for &(module, structure) in &modules {
            if self.model[module].placement == Placement::Datatypes {
                let cause = "it is a core datatype, whose type `fhir-profilegen-types` has already";
                return Err(self.error(structure, cause));
            }
            self.model.modules[module.0].placement = Placement::Chosen;
        }
        naming::name_profiles(&mut self.model, names);
        naming::check_renames(&self.model, options.type_names.values())?;
        twins::link(&mut self.model);
        for (module, structure) in modules {
            let conversions = ancestry::conversions(&self.model, module);
            let example = example::of(&self.model, module, schema);
            let rows = manual::rows(structure);
            if let Some(source) = &mut self.model.modules[module.0].source {
                source.manual = Some(Manual { rows, example });
                source.conversions = conversions;
            }
        }
        used_names.append(&mut self.used_names);
        Ok(self.model)
    }

    /// The module of a structure; `None` for a profile that is being modelled and contains itself.
    pub(super) fn structure(
        &mut self,
        structure: &'static Structure,
    ) -> Result<Option<ModuleId>, Error> {
        let definition = self.schema.definition(structure);
        let key = match definition.is_constraint {
            true => definition.canonical(),
            false => definition.url.clone(),
        };
        if let Some(&known) = self.structures.get(&key) {
            return Ok(known);
        }
        if matches!(structure.kind, StructureKind::Primitive(_)) {
            return Err(self.error(structure, "a profile of a primitive type gets no Rust type"));
        }
        self.structures.insert(key.clone(), None);
        let ancestors = match definition.is_constraint {
            true => self.ancestors(structure)?,
            false => Vec::new(),
        };
        let module = self.add_module(Some(ModuleSource {
            structure,
            canonical: self.canonical(structure),
            root: TypeId(0),
            ancestors,
            title: definition.title.clone().unwrap_or(definition.name.clone()),
            alias: format!(
                "__{}",
                ident::snake(
                    definition
                        .canonical()
                        .rsplit('/')
                        .next()
                        .unwrap_or_default()
                )
            ),
            description: definition.description.clone().unwrap_or_default(),
            manual: None,
            is_core: !definition.is_constraint,
            conversions: Vec::new(),
        }));
        let root_names = self.root_names(structure, &definition.name, &definition.id);
        let position = Position::root(module, structure, &root_names[0]);
        let root = match definition.is_constraint {
            true => self.profile_root(structure, &position),
            false => Ok(self.declare(structure.root(), structure.type_name, &position)),
        };
        let root = root.map_err(|error| error.in_file(&definition.origin.file))?;
        self.model.types[root.0].candidates = root_names;
        if let Some(source) = &mut self.model.modules[module.0].source {
            source.root = root;
        }
        self.structures.insert(key, Some(module));
        Ok(Some(module))
    }

    /// A base that is not at hand is passed over: the profile has its snapshot, or it would have no table.
    fn ancestors(&mut self, of: &'static Structure) -> Result<Vec<ModuleId>, Error> {
        let base = self.schema.base_tables(of).next();
        let parent = match base.filter(|base| base.type_name == of.type_name) {
            Some(base) => self.structure(base)?,
            None => None,
        };
        let parent = match parent {
            Some(parent) => parent,
            None => self.core_part(of.type_name).map(|id| self.model[id].home)?,
        };
        let further = self.model[parent]
            .source
            .iter()
            .flat_map(|it| &it.ancestors);
        Ok([parent].into_iter().chain(further.copied()).collect())
    }

    fn root_names(&mut self, structure: &Structure, name: &str, id: &str) -> Vec<String> {
        let canonical = self.canonical(structure);
        let pinned = format!("{}|{}", structure.url, structure.version);
        if let Some(name) = self
            .renamed_type(&pinned)
            .or_else(|| self.renamed_type(&canonical))
        {
            return vec![name];
        }
        let tail = structure.url.rsplit(['/', ':']).next().unwrap_or_default();
        let texts = [name, id, tail]
            .into_iter()
            .filter(|it| !ident::words(it).is_empty());
        let mut names: Vec<String> = texts.map(ident::pascal).collect();
        let first = names
            .first()
            .cloned()
            .unwrap_or(ident::pascal(structure.type_name));
        names.push(format!("{first}Profile"));
        if canonical != structure.url {
            let version = ident::words(structure.version);
            names
                .iter_mut()
                .for_each(|name| *name += &format!("V{version}"));
        }
        names
    }

    /// The URL, with the version where the URL alone names another.
    pub(super) fn canonical(&self, structure: &Structure) -> String {
        let definition = self.schema.definition(structure);
        match self
            .schema
            .library()
            .structure(structure.release, structure.url)
        {
            Ok(Some(preferred)) if preferred.canonical() == definition.canonical() => {
                structure.url.into()
            }
            _ => definition.canonical(),
        }
    }

    pub(super) fn renamed_type(&mut self, url: &str) -> Option<String> {
        let name = self.options.type_names.get(url)?;
        self.used_names.insert(url.into());
        Some(name.clone())
    }

    /// The part for a type profile; `None` when it contains itself.
    pub(super) fn profile_part(
        &mut self,
        profile: &'static Structure,
    ) -> Result<Option<TypeId>, Error> {
        let Some(module) = self.structure(profile)? else {
            return Ok(None);
        };
        Ok(self.model[module].source.as_ref().map(|source| source.root))
    }

    fn add_module(&mut self, source: Option<ModuleSource>) -> ModuleId {
        let resource = source.as_ref().map(|source| source.structure);
        let resource = resource.filter(|it| it.kind == StructureKind::Resource);
        let mut paths = self.options.extern_paths.iter();
        let path = resource.and_then(|it| paths.find(|(prefix, _)| it.url.starts_with(prefix)));
        let mirror = resource.and_then(|it| self.options.mirror_paths.get(it.url));
        let exact = path.filter(|(prefix, _)| resource.is_some_and(|it| it.url == prefix));
        self.model.modules.push(Module {
            name: String::new(),
            placement: path.map_or(self.placement.clone(), |(_, path)| {
                Placement::Extern(path.clone())
            }),
            source,
            names: BTreeMap::new(),
            emitted: Vec::new(),
            mirror: mirror.cloned(),
            base_output: mirror.or(exact.map(|(_, path)| path)).cloned(),
        });
        ModuleId(self.model.modules.len() - 1)
    }

    pub(super) fn add_type(&mut self, at: &Position, element: &Element, kind: Kind) -> TypeId {
        self.model.types.push(TypeDef {
            home: at.module,
            origin: at.id.clone(),
            candidates: at.type_names(),
            summary: self.summary(element),
            kind,
            twins: Vec::new(),
        });
        TypeId(self.model.types.len() - 1)
    }

    pub(super) fn summary(&self, element: &Element) -> String {
        let definition = self.schema.element_definition(element);
        let prose = definition.short.as_ref().or(definition.definition.as_ref());
        prose.cloned().unwrap_or_default()
    }

    fn error(&self, structure: &Structure, cause: &str) -> Error {
        let file = &self.schema.definition(structure).origin.file;
        Error::new(format!("{}: {cause}", structure.url)).in_file(file)
    }
}
