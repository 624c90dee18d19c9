//! Names modules, and the types in each, and picks the types that the output needs.
//!
//! A module names every type that its root leads to, whether it defines the type or re-exports it.
//! The names depend on its definition and its bases, not on which other profiles are generated.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::ident::{self, Namespace};
use super::{Model, ModuleId, Placement, Ty, TypeId};
use crate::Error;

/// What generated code takes from the prelude and from the runtime.
const RESERVED_TYPES: &[&str] = &[
    "AnyResource",
    "Base64Binary",
    "Box",
    "Clone",
    "Coded",
    "Copy",
    "Date",
    "DateTime",
    "Debug",
    "Decimal",
    "Default",
    "Eq",
    "Err",
    "From",
    "Hash",
    "Instant",
    "Into",
    "IntoIterator",
    "Iterator",
    "None",
    "Ok",
    "Option",
    "PartialEq",
    "Primitive",
    "Profile",
    "ProfileResource",
    "ProfileSlice",
    "RefersTo",
    "Report",
    "Result",
    "Self",
    "Set",
    "Some",
    "String",
    "Text",
    "Time",
    "Unset",
    "Uri",
    "Vec",
];

/// Besides keywords: what Cargo, generated code and Windows give a meaning.
const RESERVED_MODULES: &[&str] = &[
    "aux",
    "bounds",
    "con",
    "core",
    "fhir_profilegen_types",
    "lib",
    "main",
    "nul",
    "prn",
    "rt",
    "std",
    "target",
    "types",
];

/// The datatypes that a chosen module re-exports even when no member is of that type.
const EVERYDAY_DATATYPES: &[&str] = &["CodeableConcept", "Coding", "Identifier", "Reference"];

/// The names in one output, which the models of several releases share.
#[derive(Clone)]
pub(crate) struct Names {
    modules: Namespace,
    roots: Namespace,
}

impl Default for Names {
    fn default() -> Self {
        let modules = Namespace::reserving(RESERVED_MODULES.iter().copied());
        Names {
            modules,
            roots: Namespace::default(),
        }
    }
}

impl Names {
    pub fn module(&mut self, name: &str) -> String {
        let fallback = format!("{}_profile", name.trim_end_matches('_'));
        let candidates = [name.into(), fallback];
        self.modules
            .take(&candidates[usize::from(ident::is_keyword(name))..])
    }
}

/// A type's name brings those of its builder and of its fields' struct.
fn family(name: &str) -> Vec<String> {
    ["", "Builder", "Fields"]
        .map(|suffix| format!("{name}{suffix}"))
        .into()
}

/// Names the shared datatypes, for the output that defines them.
pub(super) fn name_and_emit_datatypes(model: &mut Model) {
    name_datatypes(model);
    for module in model.module_ids() {
        let own = model[module]
            .names
            .keys()
            .copied()
            .filter(|&id| model[id].home == module);
        model.modules[module.0].emitted = own.collect();
    }
}

/// The shared datatypes have one namespace. It is returned, since every module leaves it alone.
fn name_datatypes(model: &mut Model) -> Namespace {
    let mut names = Names::default();
    let mut taken = Namespace::reserving(RESERVED_TYPES.iter().copied());
    let modules: Vec<ModuleId> = model
        .module_ids()
        .filter(|&it| model[it].placement == Placement::Datatypes)
        .collect();
    let roots: Vec<TypeId> = modules.iter().filter_map(|&it| root(model, it)).collect();
    let mut all = BTreeMap::new();
    for id in reachable(model, &roots, |_| true) {
        all.insert(id, taken.take_family(&model[id].candidates, family));
    }
    for module in modules {
        let name = root(model, module).map_or("codes".into(), |root| ident::module_of(&all[&root]));
        let module = &mut model.modules[module.0];
        (module.name, module.names) = (names.module(&name), all.clone());
    }
    taken
}

pub(super) fn name_profiles(model: &mut Model, names: &mut Names) {
    let reserved = name_datatypes(model);
    let placed = |placement: &Placement| {
        model
            .module_ids()
            .filter(|&it| model[it].placement == *placement)
            .collect()
    };
    let (chosen, supporting): (Vec<ModuleId>, Vec<ModuleId>) =
        (placed(&Placement::Chosen), placed(&Placement::Supporting));
    let roots: Vec<TypeId> = chosen.iter().filter_map(|&it| root(model, it)).collect();

    // Two profiles of one name both give it up, so that neither's depends on their order.
    let wanted: Vec<String> = roots
        .iter()
        .map(|&id| model[id].candidates[0].clone())
        .collect();
    let top_level = &mut names.roots;
    top_level.extend(&reserved);
    for (&id, name) in roots.iter().zip(&wanted) {
        let candidates = &mut model.types[id.0].candidates;
        let is_contested = wanted.iter().filter(|other| *other == name).count() > 1;
        if is_contested && candidates.iter().any(|other| other != name) {
            candidates.retain(|other| other != name);
        }
        let name = top_level.take_family(candidates, family);
        candidates.insert(0, name);
    }
    for module in model.module_ids() {
        if model[module].placement != Placement::Datatypes {
            model.modules[module.0].names = local_names(model, module, reserved.clone());
        }
    }

    let elsewhere = |id: TypeId| {
        let mut modules = model.modules.iter();
        modules.any(|it| matches!(it.placement, Placement::Extern(_)) && it.names.contains_key(&id))
    };
    let is_local =
        |id: TypeId| model[model[id].home].placement != Placement::Datatypes && !elsewhere(id);
    let mut needed = reachable(model, &roots, is_local);
    needed.retain(|&id| is_local(id));
    for module in chosen.into_iter().chain(supporting) {
        let emitted: Vec<TypeId> = needed
            .iter()
            .copied()
            .filter(|&id| model[id].home == module)
            .collect();
        if !emitted.is_empty() {
            let name =
                root(model, module).map_or("codes".into(), |it| ident::module_of(model.name(it)));
            let module = &mut model.modules[module.0];
            (module.name, module.emitted) = (names.module(&name), emitted);
        }
    }
}

/// A name from the configuration is a type's only candidate, so it is given or else numbered.
pub(super) fn check_renames<'a>(
    model: &Model,
    mut renames: impl Iterator<Item = &'a String>,
) -> Result<(), Error> {
    let is_refused = |wanted: &&String| {
        let chosen = model
            .modules
            .iter()
            .filter(|it| it.placement == Placement::Chosen);
        let mut names = chosen.flat_map(|module| &module.names);
        names.any(|(&id, name)| {
            name != *wanted
                && model[id].candidates.last() == Some(wanted)
                && name.starts_with(*wanted)
        })
    };
    match renames.find(is_refused) {
        Some(name) => Err(Error::new(format!(
            "`{name}` cannot be a type's name: it is taken"
        ))),
        None => Ok(()),
    }
}

fn local_names(model: &Model, module: ModuleId, mut taken: Namespace) -> BTreeMap<TypeId, String> {
    let is_datatype = |id: TypeId| model[model[id].home].placement == Placement::Datatypes;
    let mut ids = match root(model, module) {
        Some(root) => reachable(model, &[root], |id| !is_datatype(id)),
        None => (0..model.types.len())
            .map(TypeId)
            .filter(|&id| model[id].home == module)
            .collect(),
    };
    let datatypes = model
        .module_ids()
        .filter_map(|it| root(model, it))
        .filter(|&id| is_datatype(id));
    ids.extend(datatypes.filter(|&id| EVERYDAY_DATATYPES.contains(&model.name(id))));

    // What is in no slice is `Other` to its enum, wherever it is defined.
    let mut others = BTreeMap::new();
    for def in ids.iter().map(|&id| &model[id]) {
        if let Some(Ty::Named(other)) = def
            .variants()
            .iter()
            .find(|it| it.tag.is_none())
            .map(|it| it.ty)
        {
            others
                .entry(other)
                .or_insert(format!("Other{}", def.candidates[0]));
        }
    }
    // The root comes first, then elements, slices and value sets: the order in which they can change.
    let rank = |&id: &TypeId| {
        let def = &model[id];
        let is_codes = model[def.home].source.is_none();
        (
            Some(id) != root(model, module),
            is_codes,
            def.origin.contains(':'),
            others.contains_key(&id),
        )
    };
    ids.sort_by_key(rank);

    let ancestors = model[module]
        .source
        .as_ref()
        .map_or(&[][..], |it| &it.ancestors);
    let mut name_of = |id: TypeId| {
        let def = &model[id];
        if is_datatype(id) {
            return model.name(id).into();
        }
        let as_other = others
            .get(&id)
            .filter(|_| root(model, def.home) != Some(id));
        let inherited = model[def.home]
            .names
            .get(&id)
            .filter(|_| ancestors.contains(&def.home));
        let candidates = as_other.into_iter().chain(inherited).chain(&def.candidates);
        taken.take_family(&candidates.cloned().collect::<Vec<_>>(), family)
    };
    let mut names = BTreeMap::new();
    for id in ids {
        names.entry(id).or_insert_with(|| name_of(id));
    }
    names
}

fn root(model: &Model, module: ModuleId) -> Option<TypeId> {
    model[module].source.as_ref().map(|source| source.root)
}

/// `roots` and what they lead to, nearest first, going on only through the types that `enters`.
fn reachable(model: &Model, roots: &[TypeId], enters: impl Fn(TypeId) -> bool) -> Vec<TypeId> {
    let (mut order, mut seen) = (Vec::new(), BTreeSet::new());
    let mut queue: VecDeque<TypeId> = roots.iter().copied().collect();
    while let Some(id) = queue.pop_front() {
        if seen.insert(id) {
            order.push(id);
            queue.extend(
                enters(id)
                    .then(|| model[id].mentions())
                    .into_iter()
                    .flatten(),
            );
        }
    }
    order
}
