//! Finds the parts that have the same rules for the same element, though neither narrows the other.
//!
//! Their names are a promise, so they stay separate types, and convert into each other.

use std::collections::HashMap;

use super::{Kind, MemberRules, Model, Module, Part, Placement, Ty, TypeId, Variant};

pub(super) fn link(model: &mut Model) {
    // For each type, the first that has its rules. A part is made after those that it holds.
    let mut firsts: Vec<TypeId> = (0..model.types.len()).map(TypeId).collect();
    let mut by_element: HashMap<&str, Vec<TypeId>> = HashMap::new();
    let mut links = Vec::new();
    for id in (0..model.types.len()).map(TypeId) {
        let home = &model[model[id].home];
        let is_root = home.source.as_ref().is_none_or(|it| it.root == id);
        if is_root || home.placement == Placement::Datatypes {
            continue;
        }
        let earlier = by_element.entry(&model[id].origin).or_default();
        let comparison = Comparison { firsts: &firsts };
        let is_same = |other: &&TypeId| comparison.kinds(&model[id].kind, &model[**other].kind);
        if let Some(other) = earlier.iter().find(is_same) {
            firsts[id.0] = firsts[other.0];
        }
        if home.emitted.contains(&id) && model[id].part().is_some() {
            let twins = earlier.iter().copied();
            let twins =
                twins.filter(|&it| firsts[it.0] == firsts[id.0] && can_name(model, home, it));
            links.push((id, twins.collect()));
        }
        earlier.push(id);
    }
    for (id, twins) in links {
        model.types[id.0].twins = twins;
    }
}

/// Whether the type is in this output, or in a parent from another that `module` takes types from.
fn can_name(model: &Model, module: &Module, id: TypeId) -> bool {
    let mut ancestors = (module.source.iter().flat_map(|it| &it.ancestors)).map(|&it| &model[it]);
    let parent = ancestors.find(|it| matches!(it.placement, Placement::Extern(_)));
    let lends = |parent: &Module| {
        let mut shared = parent
            .names
            .keys()
            .filter(|it| module.names.contains_key(it));
        shared.any(|&it| model[model[it].home].placement != Placement::Datatypes)
    };
    model[model[id].home].emitted.contains(&id)
        || parent.is_some_and(|it| it.names.contains_key(&id) && lends(it))
}

/// Compares rules, taking twins for one type.
struct Comparison<'a> {
    firsts: &'a [TypeId],
}

impl Comparison<'_> {
    fn kinds(&self, left: &Kind, right: &Kind) -> bool {
        match (left, right) {
            (Kind::Part(left), Kind::Part(right)) => self.parts(left, right),
            (Kind::Choice(left), Kind::Choice(right)) => {
                self.variants(left) == self.variants(right)
            }
            (Kind::Slices(left), Kind::Slices(right)) => {
                left.is_decidable == right.is_decidable
                    && self.variants(&left.variants) == self.variants(&right.variants)
            }
            _ => false,
        }
    }

    fn parts(&self, left: &Part, right: &Part) -> bool {
        let keys = |part: &Part| Vec::from_iter(part.fields.iter().map(|it| it.key.clone()));
        let [left_rules, right_rules] =
            [left, right].map(|part| part.members().map(|it| self.rules(&it.rules)));
        left.type_code == right.type_code && keys(left) == keys(right) && left_rules.eq(right_rules)
    }

    fn rules(&self, rules: &MemberRules) -> MemberRules {
        let route = rules.route.iter();
        MemberRules {
            ty: self.ty(rules.ty),
            route: route.map(|&(id, it)| (self.firsts[id.0], it)).collect(),
            ..rules.clone()
        }
    }

    fn variants<'v>(&self, variants: &'v [Variant]) -> Vec<(&'v Option<String>, Ty)> {
        (variants.iter().map(|it| (&it.tag, self.ty(it.ty)))).collect()
    }

    fn ty(&self, ty: Ty) -> Ty {
        match ty {
            Ty::Named(id) => Ty::Named(self.firsts[id.0]),
            other => other,
        }
    }
}
