//! Which parts that constrain `Reference` can be made from core's.

use fhir_profilegen_runtime::json::write_string;

use super::{Key, Model, Part, Placement, Ty, TypeId};

/// The functions that such a part gains.
const SHORTCUTS: &[&str] = &["from_display", "from_identifier", "from_url"];

impl Model {
    /// For a part that constrains `Reference`: JSON with a `null` for each value that its getters
    /// promise. `None` for other parts, and where no JSON alone can stand in, as for a required slice.
    pub fn reference_stand_ins(&self, id: TypeId) -> Option<String> {
        let part = self[id].part().filter(|it| it.type_code == "Reference")?;
        let mut getters = part.members().filter_map(|it| it.methods.get.as_deref());
        let is_free = !getters.any(|name| SHORTCUTS.contains(&name));
        (is_free && self[self[id].home].placement != Placement::Datatypes).then_some(())?;
        self.stand_ins(part)
    }

    fn stand_ins(&self, part: &Part) -> Option<String> {
        let mut members = Vec::new();
        for field in &part.fields {
            let mut rules = field.members.iter().map(|it| &it.rules);
            if !rules.any(|it| it.is_guaranteed && !it.repeats()) {
                continue;
            }
            let (Key::Exact(key), [_]) = (&field.key, &field.members[..]) else {
                return None;
            };
            let value = match field.ty {
                Ty::Primitive(_) | Ty::Code(_) => "null".into(),
                Ty::Coded { whole: id, .. } | Ty::Named(id) => self.stand_ins(self[id].part()?)?,
                Ty::Resource => return None,
            };
            let mut member = String::new();
            write_string(&mut member, key);
            members.push(format!("{member}:{value}"));
        }
        Some(format!("{{{}}}", members.join(",")))
    }
}
