//! Which ancestors a profile's type converts to, and whether that can fail.

use fhir_profilegen_runtime::tables::{Element, Kind, Literal, SlicingRules, Type};

use super::{Conversion, Model, ModuleId, Placement};

pub(super) fn conversions(model: &Model, module: ModuleId) -> Vec<Conversion> {
    let source = model[module].source.as_ref();
    let Some(source) = source.filter(|it| it.structure.kind == Kind::Resource) else {
        return Vec::new();
    };
    let (mut conversions, mut aliases) = (Vec::new(), Vec::new());
    // An output tells where the base type of its profiles is, so the user need not.
    let mut nearest_output = None;
    for &ancestor in &source.ancestors {
        let Some(wider) = &model[ancestor].source else {
            continue;
        };
        let output = match (&model[ancestor].placement, &model[ancestor].mirror) {
            (Placement::Chosen, _) => None,
            (Placement::Extern(path), _) | (_, Some(path)) => Some(path),
            _ if wider.is_core && nearest_output.is_some() => nearest_output,
            _ => continue,
        };
        nearest_output = nearest_output.or(output);
        // One name in one output is one type, which can have only one conversion.
        if output.is_some() && aliases.contains(&(output, &wider.alias)) {
            continue;
        }
        aliases.push((output, &wider.alias));
        conversions.push(Conversion {
            ancestor,
            output: output.cloned(),
            is_infallible: content_narrows(
                source.structure.root(),
                wider.structure.root(),
                MAX_DEPTH,
            ),
        });
    }
    conversions
}

/// Type profiles may contain themselves, so the comparison stops this far down.
const MAX_DEPTH: usize = 24;

/// Whether the type made for `base` has a place for whatever `own` allows. A snapshot that we
/// generate always narrows its base, but one that is supplied need not.
fn narrows(own: &Element, base: &Element, depth: usize) -> bool {
    own.min >= base.min
        && own.max <= base.max
        && (own.max == 0 || content_narrows(own, base, depth))
}

fn content_narrows(own: &Element, base: &Element, depth: usize) -> bool {
    let Some(depth) = depth.checked_sub(1).filter(|_| !std::ptr::eq(own, base)) else {
        return true;
    };
    let stated = |element: &Element| element.fixed.or(element.pattern).map(|it| it.value);
    let keeps_value = stated(base).is_none_or(|base| stated(own).is_some_and(|it| has(&it, &base)));
    let keeps_child = |base: &&Element| {
        let child = children(own).iter().find(|it| it.name == base.name);
        child.is_some_and(|child| narrows(child, base, depth))
    };
    let keeps_type = |own: &Type| base.types.iter().any(|base| type_narrows(own, base, depth));
    keeps_value
        && own.types.iter().all(keeps_type)
        && base.children.iter().all(keeps_child)
        && keeps_slices(own, base, depth)
}

/// Its own children, or else those of what it refers to or of its only type.
fn children(element: &Element) -> &'static [&'static Element] {
    let elsewhere = match (element.content_reference, element.types) {
        (Some(link), _) => link.get(),
        (None, [only]) => {
            (only.profiles.first().unwrap_or(&only.structure).get()).map(|it| it.root())
        }
        _ => None,
    };
    match (element.children, elsewhere) {
        ([], Some(elsewhere)) => elsewhere.children,
        (own, _) => own,
    }
}

fn type_narrows(own: &Type, base: &Type, depth: usize) -> bool {
    // A resource is held as JSON, and a part is made only for a sole profile that is at hand.
    if base
        .structure
        .get()
        .is_some_and(|it| it.kind == Kind::Resource)
    {
        return true;
    }
    let wider = match base.profiles {
        [only] => only.get(),
        _ => None,
    };
    let keeps_profile = wider.is_none_or(|wider| {
        let mut profiles = own.profiles.iter().map(|it| it.get());
        !own.profiles.is_empty()
            && profiles
                .all(|it| it.is_some_and(|it| content_narrows(it.root(), wider.root(), depth)))
    });
    own.code == base.code && keeps_profile
}

fn keeps_slices(own: &Element, base: &Element, depth: usize) -> bool {
    let Some(slicing) = base.slicing.filter(|it| !it.slices.is_empty()) else {
        return true;
    };
    let own_slices = own.slicing.map_or(&[][..], |it| it.slices);
    let is_closed = |element: &Element| {
        element.is_choice || (element.slicing).is_some_and(|it| it.rules == SlicingRules::Closed)
    };
    (is_closed(own) || !is_closed(base))
        && slicing.slices.iter().all(|base| {
            match own_slices.iter().find(|it| it.name == base.name) {
                Some(slice) => narrows(slice.element, base.element, depth),
                // A choice loses the slices of the types that it no longer allows.
                None => own.is_choice,
            }
        })
}

/// Whether `value` has all that `pattern` has.
fn has(value: &Literal, pattern: &Literal) -> bool {
    match (value, pattern) {
        (_, Literal::Object(members)) => (members.iter())
            .all(|(key, wanted)| value.get(key).is_some_and(|member| has(member, wanted))),
        (Literal::Array(items), Literal::Array(wanted)) => {
            (wanted.iter()).all(|wanted| items.iter().any(|item| has(item, wanted)))
        }
        _ => value == pattern,
    }
}
