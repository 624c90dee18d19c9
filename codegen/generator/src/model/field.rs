//! One element as a field: the Rust type of its items, and what its accessors promise.

use fhir_profilegen_runtime::tables::{Catalog, Element, Primitive, Strength, Type};

use super::demands::Demands;
use super::item::Item;
use super::position::Position;
use super::*;
use crate::Error;

impl Modeler<'_> {
    pub(super) fn field(
        &mut self,
        element: &'static Element,
        at: &Position,
        bases: &[Ty],
        demands: &Demands,
    ) -> Result<Field, Error> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-".contains(c);
        if !element.name.starts_with(char::is_alphabetic) || !element.name.chars().all(is_plain) {
            return Err(Error::new("an element's name must be letters and digits"));
        }
        let (key, members) = match element.is_choice {
            true => self.choice(element, at, bases, demands)?,
            false => {
                let members = self.sliced(element, at, bases, demands)?;
                (Key::Exact(element.name.into()), members)
            }
        };
        Ok(Field {
            element: element.name,
            ident: String::new(),
            is_list: !element.is_choice && (element.max > 1 || members.len() > 1),
            is_array: element.is_array,
            ty: members[0].rules.ty,
            key,
            members,
        })
    }

    /// The member for an item, as though nothing sliced it.
    pub(super) fn member(
        &mut self,
        item: Item,
        at: &Position,
        bases: &[Ty],
        demands: &Demands,
    ) -> Result<Member, Error> {
        let mut member = self.bare_member(item.element, item.slice, at, demands);
        let code = item.of_type.code;
        let ty = if let Some(primitive) = Primitive::from_code(code) {
            member.rules.targets = demands.targets.clone();
            let codes =
                self.bound_codes(item.element, &mut member.docs, primitive == Primitive::Code);
            codes.map_or(Ty::Primitive(primitive), Ty::Code)
        } else if matches!(code, "Resource" | "DomainResource")
            || self.schema.is_resource_type(code)
        {
            Ty::Resource
        } else {
            self.complex(item, at, bases, demands, &mut member)?
        };
        member.rules.ty = ty;
        let is_own_part = matches!(ty, Ty::Named(id) if self.narrowed.contains(&id));
        if !is_own_part || preset::is_seed(item.element, demands.pattern) {
            member.rules.preset = preset::of(item, demands.pattern, &self.model, ty);
        }
        self.decide_filling(&mut member, item, demands);
        manual::note_unproven(&mut member, item, is_own_part);
        Ok(member)
    }

    /// A member that has only its name, cardinality and docs.
    pub(super) fn bare_member(
        &self,
        element: &Element,
        slice: Option<&str>,
        at: &Position,
        demands: &Demands,
    ) -> Member {
        let min = element.min.max(demands.is_needed.into());
        let rules = MemberRules {
            name: slice.unwrap_or(element.name).into(),
            min,
            max: element.max,
            ty: Ty::Resource,
            route: Vec::new(),
            is_simple_extension: false,
            is_required: min > 0,
            is_guaranteed: min > 0,
            preset: None,
            is_filled: false,
            targets: Vec::new(),
        };
        let docs = MemberDocs {
            id: at.id.clone(),
            summary: self.summary(element),
            must_support: element.must_support,
            ..MemberDocs::default()
        };
        let methods = Methods::default();
        Member {
            rules,
            docs,
            methods,
        }
    }

    fn complex(
        &mut self,
        item: Item,
        at: &Position,
        bases: &[Ty],
        demands: &Demands,
        member: &mut Member,
    ) -> Result<Ty, Error> {
        let Item {
            element, of_type, ..
        } = item;
        if at.is_core && !element.children.is_empty() {
            return self.core_part(&at.id).map(Ty::Named);
        }
        let general = self.general_part(item)?;
        let targets = self.targets(of_type);
        let part = match element.fixed {
            Some(_) => general,
            None => self.narrowed_part(item, general, at, bases, demands, &targets)?,
        };
        let is_datatype = self.core_part(of_type.code).is_ok_and(|core| core == part);
        if is_datatype && of_type.code == "Reference" {
            member.rules.targets = targets;
        }
        let is_coded = is_datatype && matches!(of_type.code, "Coding" | "CodeableConcept");
        Ok(
            match self.bound_codes(element, &mut member.docs, is_coded) {
                Some(codes) => Ty::Coded { codes, whole: part },
                None => Ty::Named(part),
            },
        )
    }

    /// The part that an item has before its own children say more.
    fn general_part(
        &mut self,
        Item {
            element, of_type, ..
        }: Item,
    ) -> Result<TypeId, Error> {
        if let Some(link) = element.content_reference {
            let known = link
                .get()
                .and_then(|it| self.parts.get(&std::ptr::from_ref(it)));
            if let Some(&part) = known {
                return Ok(part);
            }
            // Core's part holds whatever a profile's can, and ends the recursion.
            let id = link.url.rsplit('#').next().unwrap_or_default();
            let path: Vec<&str> = id
                .split('.')
                .filter_map(|it| it.split(':').next())
                .collect();
            return self.core_part(&path.join("."));
        }
        if matches!(of_type.code, "BackboneElement" | "Element") && !element.base_path.is_empty() {
            return self
                .core_part(element.base_path)
                .or_else(|_| self.core_part(of_type.code));
        }
        if let [only] = of_type.profiles
            && let Some(profile) = self.schema.profile_for_types(only)
            && profile.type_name == of_type.code
            && let Some(part) = self.profile_part(profile)?
        {
            return Ok(part);
        }
        self.core_part(of_type.code)
    }

    fn narrowed_part(
        &mut self,
        item: Item,
        general: TypeId,
        at: &Position,
        bases: &[Ty],
        demands: &Demands,
        targets: &[&'static str],
    ) -> Result<TypeId, Error> {
        let Item {
            element,
            of_type,
            slice,
        } = item;
        let mut pattern = preset::of_each_item(element, demands.pattern);
        let mut children = element.children;
        let undefined = of_type
            .profiles
            .iter()
            .find(|profile| self.schema.profile_for_types(profile).is_none());
        if let (Some(profile), "Extension", []) = (undefined, of_type.code, children) {
            // An extension whose definition is not at hand still has its URL filled in.
            children = of_type
                .structure
                .get()
                .map_or(children, |it| it.root().children);
            pattern = Some(preset::extension_url(profile.url));
        } else if children.is_empty() {
            return Ok(general);
        }
        let mut bases: Vec<TypeId> = bases.iter().flat_map(|base| base.ids()).collect();
        bases.push(general);
        let mut demands = Demands {
            paths: demands.paths.clone(),
            ..Demands::default()
        };
        let mut part = self.part(children, of_type.code, at, &bases, &demands)?;
        if !part.is_backbone() {
            let is_general = self.model[general]
                .part()
                .is_some_and(|it| part.is_same_as(it));
            if is_general && !element.children.is_empty() {
                return Ok(general);
            }
            if pattern.is_some() || !targets.is_empty() {
                (demands.pattern, demands.targets) = (pattern, targets.into());
                part = self.part(children, of_type.code, at, &bases, &demands)?;
            }
        }
        part.slice = slice.map(String::from);
        let id = self.share(part, element, at, &bases);
        if id != general {
            self.narrowed.insert(id);
        }
        Ok(id)
    }

    /// None when any resource will do, or when the type of some target is not known.
    fn targets(&self, of_type: &Type) -> Vec<&'static str> {
        let mut names: Vec<&str> = of_type.targets.iter().map(|it| it.type_name).collect();
        names.sort_unstable();
        names.dedup();
        match names
            .iter()
            .all(|name| self.model.resource_types.iter().any(|it| it == name))
        {
            true => names,
            false => Vec::new(),
        }
    }

    /// The enum of a required binding if the type `can_enforce` one. Else the docs suggest its codes.
    fn bound_codes(
        &mut self,
        element: &Element,
        docs: &mut MemberDocs,
        can_enforce: bool,
    ) -> Option<TypeId> {
        let mut enforced = None;
        for binding in element.bindings {
            let codes = binding.value_set.get().and_then(|it| self.codes(it));
            let is_required = binding.strength == Strength::Required;
            if is_required && can_enforce && codes.is_some() && enforced.is_none() {
                enforced = codes;
                continue;
            }
            docs.suggested = docs.suggested.or(codes);
            if is_required {
                docs.unproven
                    .push(format!("the binding to {}", binding.value_set.url));
            }
        }
        enforced
    }

    /// Decides whether the builder fills the member in by itself, or the caller must set it.
    ///
    /// It is filled in when the profile says all that it needs, and either requires it or states its
    /// value. An optional slice is never filled in: the caller may want one of the other slices.
    fn decide_filling(&self, member: &mut Member, item: Item, demands: &Demands) {
        let rules = &mut member.rules;
        let part = self.model.part(rules.ty);
        let has_pattern = item.element.pattern.is_some() || demands.pattern.is_some();
        let (is_at_hand, is_stated) = match &rules.preset {
            Some(preset) => (preset.kind != PresetKind::Partial, true),
            None => (part.is_some_and(|part| part.is_complete), has_pattern),
        };
        rules.is_filled = is_at_hand && (rules.min > 0 || (is_stated && item.slice.is_none()));
        // Only the caller can complete a `meta` that has required members, and it holds the claim.
        let holds_claim = item.of_type.code == "Meta" && demands.pattern.is_some();
        rules.is_required = !rules.is_filled && (rules.min > 0 || holds_claim);
        rules.is_simple_extension = item.slice.is_some()
            && part
                .filter(|part| part.type_code == "Extension")
                .is_some_and(|part| {
                    let required: Vec<&str> =
                        part.required().map(|it| it.rules.name.as_str()).collect();
                    required == ["value"]
                        && part
                            .field("value")
                            .is_some_and(|it| it.members[0].rules.is_required)
                });
    }
}
