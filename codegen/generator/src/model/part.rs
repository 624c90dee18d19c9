//! An element with children as a struct, shared with the part that it narrows when they agree.
//!
//! The parts that an element narrows are its *bases*: the same element in each ancestor profile, the
//! unsliced element beside a slice, and its datatype. They are handed down the tree with it.

use fhir_profilegen_runtime::tables::{Element, Kind as StructureKind, Structure};

use super::demands::Demands;
use super::position::Position;
use super::*;
use crate::Error;

impl Modeler<'_> {
    /// The root of a profile is always a type of its own. A resource's claims the profile.
    pub(super) fn profile_root(
        &mut self,
        structure: &'static Structure,
        at: &Position,
    ) -> Result<TypeId, Error> {
        let ancestors = self.model[at.module]
            .source
            .iter()
            .flat_map(|it| &it.ancestors);
        let sources = ancestors.filter_map(|&module| self.model[module].source.as_ref());
        let bases: Vec<TypeId> = sources.map(|source| source.root).collect();
        let root = structure.root();
        let pattern = match structure.kind {
            StructureKind::Resource => Some(preset::claim(&self.canonical(structure))),
            _ => root.fixed.or(root.pattern).map(|literal| literal.value),
        };
        let demands = Demands {
            pattern,
            ..Demands::default()
        };
        let part = self.part(root.children, structure.type_name, at, &bases, &demands)?;
        Ok(self.add_type(at, root, Kind::Part(part)))
    }

    pub(super) fn part(
        &mut self,
        children: &'static [&'static Element],
        type_code: &'static str,
        at: &Position,
        bases: &[TypeId],
        demands: &Demands,
    ) -> Result<Part, Error> {
        bases.iter().try_for_each(|&base| self.fill(base))?;
        let is_root = at.id == at.structure.type_name;
        let is_resource = is_root && at.structure.kind == StructureKind::Resource;
        // ext-1: an extension has a value or else extensions.
        let needs_value = type_code == "Extension"
            && (children.iter()).any(|child| child.name == "extension" && child.max == 0);
        let mut fields = Vec::new();
        for &child in children.iter().filter(|child| can_occur(child)) {
            let base_parts = bases.iter().filter_map(|&base| self.model[base].part());
            let base_fields = base_parts.filter_map(|part| part.field(child.name));
            let base_types: Vec<Ty> = base_fields.map(|field| field.ty).collect();
            let mut demands = demands.on_child(child);
            demands.is_needed |= needs_value && child.name == "value";
            // A valid resource need not claim its profile.
            demands.is_needed &= !is_resource;
            let at = at.child(child);
            let field = self.field(child, &at, &base_types, &demands);
            fields.push(field.map_err(|error| error.at(&at.id))?);
        }
        let mut part = Part {
            type_code,
            slice: None,
            fields,
            is_complete: false,
        };
        part.is_complete = preset::is_complete_part(&part);
        methods::name(&mut part, &self.model, is_resource);
        Ok(part)
    }

    /// The first of `bases` that has the same rules as `part`, or else a new type.
    pub(super) fn share(
        &mut self,
        part: Part,
        element: &Element,
        at: &Position,
        bases: &[TypeId],
    ) -> TypeId {
        let is_same = |&id: &TypeId| {
            self.model[id]
                .part()
                .is_some_and(|base| part.is_same_as(base))
        };
        let id = bases.iter().copied().find(is_same);
        let id = id.unwrap_or_else(|| self.add_type(at, element, Kind::Part(part)));
        self.parts.insert(element, id);
        id
    }

    /// The enum in `bases` that is `kind`, or else a new type.
    pub(super) fn share_enum(
        &mut self,
        kind: Kind,
        element: &Element,
        at: &Position,
        bases: &[Ty],
    ) -> TypeId {
        let mut ids = bases.iter().flat_map(|base| base.ids());
        let id = ids.find(|&id| self.model[id].kind == kind);
        id.unwrap_or_else(|| self.add_type(at, element, kind))
    }
}

fn can_occur(element: &'static Element) -> bool {
    element.max > 0 && !(element.is_choice && choice::allowed_types(element).is_empty())
}

impl Part {
    pub(super) fn is_backbone(&self) -> bool {
        matches!(self.type_code, "BackboneElement" | "Element")
    }

    /// Marks that only docs show make a backbone element a new type, but not a datatype: a caller
    /// gains more from using one `Coding` everywhere.
    pub(super) fn is_same_as(&self, base: &Part) -> bool {
        let is_same_member = |(own, base): (&Member, &Member)| {
            let marks = |it: &Member| (it.docs.must_support, it.docs.suggested);
            own.rules == base.rules && (!self.is_backbone() || marks(own) == marks(base))
        };
        let is_same_field = |(own, base): (&Field, &Field)| {
            (own.element, own.ty, own.members.len()) == (base.element, base.ty, base.members.len())
                && own.members.iter().zip(&base.members).all(is_same_member)
        };
        (self.type_code, &self.slice, self.fields.len())
            == (base.type_code, &base.slice, base.fields.len())
            && self.fields.iter().zip(&base.fields).all(is_same_field)
    }
}
