//! What an element's surroundings ask of it, beyond its own rules.

use fhir_profilegen_runtime::tables::{Element, Literal, Step};

#[derive(Clone, Default)]
pub(super) struct Demands {
    /// Paths below it that must have a value, for a discriminator to find.
    pub paths: Vec<&'static [Step]>,
    /// Whether it must be there itself.
    pub is_needed: bool,
    /// Its share of an ancestor's pattern.
    pub pattern: Option<Literal>,
    /// The resource types that the reference it belongs to may point at.
    pub targets: Vec<&'static str>,
}

impl Demands {
    pub fn on_child(&self, child: &Element) -> Demands {
        let mut paths = Vec::new();
        for &path in &self.paths {
            let start = path
                .iter()
                .take_while(|step| matches!(step, Step::OfType(_)));
            if let [Step::Child(name), rest @ ..] = &path[start.count()..]
                && *name == child.name
            {
                paths.push(rest);
            }
        }
        let pattern = self.pattern.and_then(|pattern| pattern.get(child.name));
        let is_needed = !paths.is_empty() || pattern.is_some();
        // A discriminator needs its value in one of several items, not in each.
        paths.retain(|_| child.max == 1);
        Demands {
            paths,
            is_needed,
            pattern: pattern.copied(),
            targets: match child.name {
                "reference" => self.targets.clone(),
                _ => Vec::new(),
            },
        }
    }
}
