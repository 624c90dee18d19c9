//! The least that a builder needs, as calls for rustdoc and as the JSON that they make.
//!
//! The engine judges that JSON, so an example that an invariant defeats is known before it is run.

use fhir_profilegen_runtime::__private::merge_pattern;
use fhir_profilegen_runtime::engine;
use fhir_profilegen_runtime::tables::{Kind as StructureKind, Primitive};

use super::*;
use crate::schema::Schema;

/// Bounds on an example, whatever minimums and recursion a profile has.
const MAX_ITEMS: u32 = 8;
const MAX_DEPTH: usize = 12;
const MAX_CALLS: usize = 500;

pub(super) fn of(model: &Model, module: ModuleId, schema: &'static Schema) -> Example {
    let Some(source) = &model[module].source else {
        let sample = Sample::Source("()");
        return Example {
            sample,
            is_valid: false,
        };
    };
    let structure = source.structure;
    let (sample, json) = Sampler { model, calls: 0 }.part(source.root, 0);
    let is_valid = structure.kind != StructureKind::Resource || {
        let json = merge_pattern(
            &json,
            &format!(r#"{{"resourceType":"{}"}}"#, structure.type_name),
        );
        engine::validate_bytes(json.as_bytes(), schema, &[structure]).is_valid()
    };
    Example { sample, is_valid }
}

struct Sampler<'a> {
    model: &'a Model,
    calls: usize,
}

/// A builder being called.
#[derive(Default)]
struct Draft {
    calls: Vec<(String, Option<Sample>)>,
    /// The index of the field, the item's key and its JSON.
    items: Vec<(usize, String, String)>,
}

impl Sampler<'_> {
    fn part(&mut self, id: TypeId, depth: usize) -> (Sample, String) {
        let fields = self.model[id].part().map_or(&[][..], |part| &part.fields);
        let mut draft = Draft::default();
        for (index, field) in fields.iter().enumerate() {
            self.field(index, field, &mut draft, depth);
        }
        if draft.items.is_empty() {
            // FHIR has no empty objects.
            let rank = |field: &Field| {
                ["display", "text", "value"]
                    .iter()
                    .position(|it| *it == field.element)
            };
            let is_own =
                |field: &Field| !["id", "extension", "modifierExtension"].contains(&field.element);
            let own = fields.iter().enumerate().filter(|(_, field)| is_own(field));
            if let Some((index, field)) = own.min_by_key(|(_, it)| rank(it).unwrap_or(usize::MAX)) {
                self.add(index, field, &field.members[0], &mut draft, depth);
            }
        }
        let member = |items: &[(usize, String, String)]| {
            let (index, key, _) = &items[0];
            let values: Vec<&str> = items.iter().map(|item| item.2.as_str()).collect();
            match fields[*index].is_array {
                true => format!(r#""{key}":[{}]"#, values.join(",")),
                false => format!(r#""{key}":{}"#, values[0]),
            }
        };
        let members: Vec<String> = draft
            .items
            .chunk_by(|a, b| a.0 == b.0)
            .map(member)
            .collect();
        (
            Sample::Builder(id, draft.calls),
            format!("{{{}}}", members.join(",")),
        )
    }

    fn field(&mut self, index: usize, field: &Field, draft: &mut Draft, depth: usize) {
        let mut counts = vec![0; field.members.len()];
        // Reslices come after their slice and count toward it, so the deepest are settled first.
        for (place, member) in field.members.iter().enumerate().rev() {
            let rules = &member.rules;
            if rules.is_filled {
                let items = match &rules.preset {
                    Some(preset) => preset.items.clone(),
                    None => rules
                        .ty
                        .ids()
                        .map(|id| self.part(id, depth + 1).1)
                        .collect(),
                };
                counts[place] += items.len() as u32;
                draft.items.extend(
                    items
                        .into_iter()
                        .map(|json| (index, self.key(field, member), json)),
                );
            }
            let within = field
                .members
                .iter()
                .zip(&counts)
                .filter(|it| it.0.rules.route.starts_with(&rules.route));
            let count: u32 = within.map(|it| it.1).sum();
            for _ in count..rules.min.max(rules.is_required.into()).min(MAX_ITEMS) {
                self.add(index, field, member, draft, depth);
                counts[place] += 1;
            }
        }
        let own = draft.items.iter().filter(|item| item.0 == index).count();
        let first = draft.calls.len().saturating_sub(own);
        let order = |call: &(String, _)| {
            let has =
                |it: &Member| [&it.methods.set, &it.methods.with].contains(&&Some(call.0.clone()));
            field
                .members
                .iter()
                .position(has)
                .map(|place| if place == 0 { usize::MAX } else { place })
        };
        draft.calls[first..].sort_by_key(order);
    }

    /// Calls a setter of `member`, or of what it holds when it is an enum.
    fn add(
        &mut self,
        index: usize,
        field: &Field,
        member: &Member,
        draft: &mut Draft,
        depth: usize,
    ) {
        self.calls += 1;
        if depth > MAX_DEPTH || self.calls > MAX_CALLS {
            return;
        }
        let route = &member.rules.route;
        let variants = member
            .rules
            .ty
            .ids()
            .next()
            .map_or(&[][..], |id| self.model[id].variants());
        let other = variants.iter().find(|variant| variant.tag.is_none());
        let other = other.filter(|it| member.methods.set.is_some() && it.is_told_by_type(variants));
        if !variants.is_empty() && other.is_none() {
            let within = field
                .members
                .iter()
                .filter(|it| it.rules.route.len() > route.len());
            let within = within.filter(|it| it.rules.route.starts_with(route));
            let is_called = |it: &Member| {
                draft
                    .calls
                    .iter()
                    .any(|call| Some(&call.0) == it.methods.set.as_ref())
            };
            let is_full = |it: &&Member| !it.rules.repeats() && (it.rules.min > 0 || is_called(it));
            if let Some(inner) = within.min_by_key(is_full) {
                self.add(index, field, inner, draft, depth);
            }
            return;
        }
        let key = self.key(field, member);
        if let (Some(with), Some(preset)) = (&member.methods.with, &member.rules.preset) {
            draft.calls.push((with.clone(), None));
            return draft.items.push((index, key, preset.items[0].clone()));
        }
        let Some(setter) = &member.methods.set else {
            return;
        };
        let ty = other.map_or_else(|| self.suggested_type(member), |it| it.ty);
        let (mut sample, mut json) = self.value(ty, depth + 1);
        if let Some(preset) = member
            .rules
            .preset
            .as_ref()
            .filter(|it| it.kind != PresetKind::Seed)
        {
            json = merge_pattern(&json, &preset.items[0]);
        }
        if let (Some(value), Sample::Builder(_, calls)) =
            (self.model.extension_value(member), &mut sample)
            && let Some((called, Some(argument))) = calls.pop()
        {
            sample = match Some(&called) == value.methods.set.as_ref() {
                true => argument,
                false => Sample::Choice(value.rules.ty, Box::new(argument)),
            };
        }
        draft.calls.push((setter.clone(), Some(sample)));
        draft.items.push((index, key, json));
    }

    /// A code of the value set that the member should use makes a better example than any text.
    fn suggested_type(&self, member: &Member) -> Ty {
        match (member.rules.ty, member.docs.suggested, &member.rules.preset) {
            (Ty::Named(whole), Some(codes), None)
                if matches!(self.model.name(whole), "Coding" | "CodeableConcept") =>
            {
                Ty::Coded { codes, whole }
            }
            (ty, ..) => ty,
        }
    }

    fn key(&self, field: &Field, member: &Member) -> String {
        match (&field.key, member.rules.route.first()) {
            (Key::Exact(key), _) => key.clone(),
            (Key::Choice, Some(&(id, variant))) => self.model[id].variants()[variant]
                .tag
                .clone()
                .unwrap_or_default(),
            (Key::Choice, None) => field.element.into(),
        }
    }

    fn value(&mut self, ty: Ty, depth: usize) -> (Sample, String) {
        let first_code = |id: TypeId| match &self.model[id].kind {
            Kind::Codes(codes) => codes
                .first()
                .map(|it| (quoted(&it.system), quoted(&it.code))),
            _ => None,
        };
        match ty {
            Ty::Primitive(primitive) => {
                let (source, json) = primitive_sample(primitive);
                (Sample::Source(source), json.into())
            }
            Ty::Code(id) => (Sample::Code(id), first_code(id).unwrap_or_default().1),
            Ty::Coded { codes, whole } => {
                let (system, code) = first_code(codes).unwrap_or_default();
                let coding = format!(r#"{{"system":{system},"code":{code}}}"#);
                let json = match self.model.name(whole) {
                    "Coding" => coding,
                    _ => format!(r#"{{"coding":[{coding}]}}"#),
                };
                (Sample::Code(codes), json)
            }
            Ty::Named(id) => self.part(id, depth),
            Ty::Resource => (
                Sample::Source(r##"AnyResource::from_json(br#"{"resourceType":"Parameters"}"#)?"##),
                r#"{"resourceType":"Parameters"}"#.into(),
            ),
        }
    }
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A setter's argument and its JSON, or JSON of the same format.
fn primitive_sample(primitive: Primitive) -> (&'static str, &'static str) {
    use Primitive::*;
    let same = |text| (text, text);
    match primitive {
        Base64Binary => (r#"b"example""#, r#""ZXhhbXBsZQ==""#),
        Boolean => same("true"),
        Canonical | Uri | Url | Uuid => same(r#""urn:uuid:6f1c0a52-93d4-4b7e-8c15-2e9a7d40b3c8""#),
        Code | Id | Markdown | String => same(r#""example""#),
        Date => (r#""2025-01-31".parse::<Date>()?"#, r#""2025-01-31""#),
        DateTime => ("DateTime::now()", r#""2025-01-31T12:00:00Z""#),
        Decimal | Integer | PositiveInt | UnsignedInt => same("1"),
        Instant => ("Instant::now()", r#""2025-01-31T12:00:00Z""#),
        Integer64 => ("1", r#""1""#),
        Oid => same(r#""urn:oid:2.999.1""#),
        Time => (r#""12:00:00".parse::<Time>()?"#, r#""12:00:00""#),
        Xhtml => same(r#""<div xmlns='http://www.w3.org/1999/xhtml'>example</div>""#),
    }
}
