//! Where in a structure the modeler is, and what a type made there may be called.

use fhir_profilegen_runtime::tables::{Element, Kind, Structure};

use super::{ModuleId, ident};

#[derive(Clone)]
pub(super) struct Position {
    pub module: ModuleId,
    pub structure: &'static Structure,
    /// The element's id.
    pub id: String,
    /// Whether it is in a type's definition, and not in a profile.
    pub is_core: bool,
    /// Whether it stands for the items of a sliced element that are in no slice.
    is_other: bool,
    root_name: String,
    /// The names of the slices that it lies in, joined.
    slices: String,
    /// The names of the elements since the last slice, joined.
    elements: String,
    /// The name of the element that the last slice is of.
    sliced: String,
}

impl Position {
    pub fn root(module: ModuleId, structure: &'static Structure, root_name: &str) -> Self {
        Position {
            module,
            structure,
            id: structure.type_name.into(),
            is_core: false,
            is_other: false,
            root_name: root_name.into(),
            slices: String::new(),
            elements: String::new(),
            sliced: String::new(),
        }
    }

    pub fn in_core(
        module: ModuleId,
        structure: &'static Structure,
        root: &str,
        path: &str,
    ) -> Self {
        Position {
            id: path.into(),
            is_core: true,
            elements: path.split('.').skip(1).map(ident::words).collect(),
            ..Position::root(module, structure, root)
        }
    }

    pub fn child(&self, child: &Element) -> Self {
        let choice = if child.is_choice { "[x]" } else { "" };
        Position {
            id: format!("{}.{}{choice}", self.id, child.name),
            is_other: false,
            elements: format!("{}{}", self.elements, ident::words(child.name)),
            ..self.clone()
        }
    }

    /// The slice `slice_name` of this element, which Rust calls `name`.
    pub fn slice(&self, slice_name: &str, name: &str) -> Self {
        Position {
            id: format!("{}:{slice_name}", self.id),
            slices: format!("{}{}", self.slices, ident::words(name)),
            elements: String::new(),
            sliced: self.elements.clone(),
            ..self.clone()
        }
    }

    /// One type of this choice element.
    pub fn of_type(&self, suffix: &str, slice_name: Option<&str>) -> Self {
        Position {
            id: slice_name.map_or(self.id.clone(), |name| format!("{}:{name}", self.id)),
            elements: format!("{}{suffix}", self.elements),
            ..self.clone()
        }
    }

    pub fn other(&self) -> Self {
        Position {
            is_other: true,
            ..self.clone()
        }
    }

    /// `Agent`, `Client`, `ClientWho`: the slices that it lies in, then the elements since the last.
    /// The later names are for when an earlier one is taken.
    pub fn type_names(&self) -> Vec<String> {
        let other = if self.is_other { "Other" } else { "" };
        let Position {
            slices,
            elements,
            sliced,
            ..
        } = self;
        let short = format!("{slices}{elements}");
        let mut names = Vec::new();
        let is_resource = self.structure.kind == Kind::Resource;
        if is_resource || !slices.is_empty() {
            names.push(short.clone());
        }
        if !slices.is_empty() {
            names.push(format!("{slices}{sliced}{elements}"));
        }
        let owner = match is_resource {
            true => &ident::words(self.structure.type_name),
            false => &self.root_name,
        };
        names.push(format!("{owner}{short}"));
        (names.iter().map(|name| ident::joined(other, name))).collect()
    }
}
