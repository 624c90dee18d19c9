//! The parts of core definitions. They are declared first and filled later, because datatypes refer
//! to each other in cycles.

use fhir_profilegen_runtime::tables::Element;

use super::position::Position;
use super::{Kind, Modeler, Part, TypeId};
use crate::Error;

impl Modeler<'_> {
    /// The part at `path` in a core definition: `Coding`, `AuditEvent.agent`.
    pub(super) fn core_part(&mut self, path: &str) -> Result<TypeId, Error> {
        let code = path.split('.').next().unwrap_or(path);
        if !self.declared.contains_key(code) {
            let library = self.schema.library();
            if let Some(definition) = library.type_definition(self.model.release, code)? {
                self.structure(self.schema.compile(&definition.canonical())?)?;
            }
        }
        let part = self.declared.get(path).copied();
        part.ok_or_else(|| {
            Error::new(format!(
                "{} has no type or element `{path}`",
                self.model.release
            ))
        })
    }

    pub(super) fn declare(
        &mut self,
        element: &'static Element,
        code: &'static str,
        at: &Position,
    ) -> TypeId {
        let part = Part {
            type_code: code,
            ..Part::default()
        };
        let id = self.add_type(at, element, Kind::Part(part));
        self.declared.insert(at.id.clone(), id);
        self.unfilled.insert(id, element);
        for &child in element.children {
            if let ([first, ..], [_, ..]) = (child.types, child.children) {
                self.declare(child, first.code, &at.child(child));
            }
        }
        id
    }

    /// Gives a declared part its fields, unless it has them.
    pub(super) fn fill(&mut self, id: TypeId) -> Result<(), Error> {
        let Some(element) = self.unfilled.remove(&id) else {
            return Ok(());
        };
        let def = &self.model[id];
        let (Some(source), Some(declared)) = (&self.model[def.home].source, def.part()) else {
            return Ok(());
        };
        let (structure, code) = (source.structure, declared.type_code);
        let root_name = &self.model[source.root].candidates[0];
        let position = Position::in_core(def.home, structure, root_name, &def.origin);
        let part = self.part(element.children, code, &position, &[], &Default::default());
        let file = &self.schema.definition(structure).origin.file;
        self.model.types[id.0].kind = Kind::Part(part.map_err(|error| error.in_file(file))?);
        Ok(())
    }

    pub(super) fn fill_all(&mut self) -> Result<(), Error> {
        while let Some((&id, _)) = self.unfilled.first_key_value() {
            self.fill(id)?;
        }
        Ok(())
    }
}
