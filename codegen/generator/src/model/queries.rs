//! What later stages ask of the model.

use std::ops::Index;

use fhir_profilegen_runtime::tables::Primitive;

use super::types::*;

impl Index<TypeId> for Model {
    type Output = TypeDef;

    fn index(&self, id: TypeId) -> &TypeDef {
        &self.types[id.0]
    }
}

impl Index<ModuleId> for Model {
    type Output = Module;

    fn index(&self, id: ModuleId) -> &Module {
        &self.modules[id.0]
    }
}

impl Model {
    pub fn part(&self, ty: Ty) -> Option<&Part> {
        match ty {
            Ty::Named(id) => self[id].part(),
            _ => None,
        }
    }

    /// The member that a simple extension's accessors stand for.
    pub fn extension_value(&self, member: &Member) -> Option<&Member> {
        let part = self.part(member.rules.ty);
        let part = part.filter(|_| member.rules.is_simple_extension)?;
        part.field("value")?.members.first()
    }

    /// The name of a type in the module that defines it.
    pub fn name(&self, id: TypeId) -> &str {
        &self[self[id].home].names[&id]
    }

    /// The modules that the output has.
    pub fn emitted_modules(&self) -> impl Iterator<Item = ModuleId> {
        self.module_ids().filter(|&id| !self[id].emitted.is_empty())
    }

    pub fn module_ids(&self) -> impl Iterator<Item = ModuleId> + use<> {
        (0..self.modules.len()).map(ModuleId)
    }
}

impl TypeDef {
    pub fn part(&self) -> Option<&Part> {
        match &self.kind {
            Kind::Part(part) => Some(part),
            _ => None,
        }
    }

    pub fn variants(&self) -> &[Variant] {
        match &self.kind {
            Kind::Slices(slices) => &slices.variants,
            Kind::Choice(variants) => variants,
            Kind::Part(_) | Kind::Codes(_) => &[],
        }
    }

    /// The types that its definition and its docs name.
    pub fn mentions(&self) -> Vec<TypeId> {
        let members = self.part().into_iter().flat_map(Part::members);
        let of_members = members.flat_map(|it| it.rules.ty.ids().chain(it.docs.suggested));
        let of_variants = self.variants().iter().flat_map(|it| it.ty.ids());
        of_members.chain(of_variants).collect()
    }
}

impl Variant {
    /// Whether its enum converts from its type. A type that several hold goes to the items in no
    /// slice, for `build()` to sort.
    pub fn is_told_by_type(&self, variants: &[Variant]) -> bool {
        self.tag.is_none()
            || variants
                .iter()
                .filter(|it| it.ty.is_same_in_rust(self.ty))
                .count()
                == 1
    }
}

impl Part {
    pub fn field(&self, element: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.element == element)
    }

    pub fn members(&self) -> impl Iterator<Item = &Member> {
        self.fields.iter().flat_map(|field| &field.members)
    }

    /// The members that the builder's type keeps track of.
    pub fn required(&self) -> impl Iterator<Item = &Member> {
        self.members().filter(|member| member.rules.is_required)
    }
}

impl Ty {
    pub fn ids(self) -> impl Iterator<Item = TypeId> {
        let ids = match self {
            Ty::Code(id) | Ty::Named(id) => [Some(id), None],
            Ty::Coded { codes, whole } => [Some(codes), Some(whole)],
            Ty::Primitive(_) | Ty::Resource => [None, None],
        };
        ids.into_iter().flatten()
    }

    /// The Rust type of a primitive's value.
    pub fn scalar(primitive: Primitive) -> &'static str {
        use Primitive::*;
        match primitive {
            Base64Binary => "Base64Binary",
            Boolean => "bool",
            Canonical | Oid | Uri | Url | Uuid => "Uri",
            Code | Id | Markdown | String | Xhtml => "Text",
            Date => "Date",
            DateTime => "DateTime",
            Decimal => "Decimal",
            Instant => "Instant",
            Integer => "i32",
            Integer64 => "i64",
            PositiveInt | UnsignedInt => "u32",
            Time => "Time",
        }
    }

    /// Whether the two are one type to the compiler.
    pub fn is_same_in_rust(self, other: Ty) -> bool {
        match (self, other) {
            (Ty::Primitive(left), Ty::Primitive(right)) => Ty::scalar(left) == Ty::scalar(right),
            _ => self == other,
        }
    }
}

impl MemberRules {
    pub fn repeats(&self) -> bool {
        self.max > 1
    }
}

impl ModuleSource {
    /// The hidden name under which an output's root has its type, whatever that is called.
    pub fn type_alias(&self) -> String {
        format!("{}_type", self.alias)
    }
}
