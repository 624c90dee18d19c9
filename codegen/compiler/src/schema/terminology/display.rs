//! The displays that a code may be given: its own and its designations, in any language.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use fhir_profilegen_runtime::tables::Displays;

use super::concepts::Concepts;
use crate::load::Concept;
use crate::schema::{Schema, leak};

pub(super) struct SystemDisplays {
    schema: &'static Schema,
    concepts: &'static Concepts,
    /// What the system's other editions and its supplements say of each code. They are read when a
    /// display first differs.
    elsewhere: OnceLock<HashMap<&'static str, Vec<&'static Concept>>>,
}

impl SystemDisplays {
    pub fn new(schema: &'static Schema, concepts: &'static Concepts) -> Self {
        SystemDisplays {
            schema,
            concepts,
            elsewhere: OnceLock::new(),
        }
    }

    fn elsewhere(&self, code: &str) -> &[&'static Concept] {
        let by_code = self.elsewhere.get_or_init(|| {
            let (library, url) = (self.schema.library(), &self.concepts.definition.url);
            let systems = library.editions_and_supplements(self.schema.release(), url);
            let roots = (systems.into_iter()).flat_map(|it| &leak::<Arc<_>>(it).concepts);
            let (mut pending, mut by_code) = (Vec::from_iter(roots), HashMap::<_, Vec<_>>::new());
            while let Some(concept) = pending.pop() {
                by_code.entry(&*concept.code).or_default().push(concept);
                pending.extend(&concept.children);
            }
            by_code
        });
        by_code.get(code).map_or(&[], Vec::as_slice)
    }
}

impl Displays for SystemDisplays {
    fn correction(&self, code: &str, display: &str) -> Option<&'static str> {
        let concept = self.concepts.all[self.concepts.place(code)?];
        let own = concept.display.as_deref()?;
        let has_it = |concept: &&Concept| {
            let mut known = concept.display.iter().chain(&concept.designations);
            known.any(|it| reads_the_same(it, display))
        };
        (!has_it(&concept) && !self.elsewhere(code).iter().any(has_it)).then_some(own)
    }
}

impl fmt::Debug for SystemDisplays {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the displays of {}", self.concepts.definition.url)
    }
}

/// Neither case nor spacing changes what a reader understands.
fn reads_the_same(left: &str, right: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = char> {
        (text.chars().filter(|it| !it.is_whitespace())).flat_map(char::to_lowercase)
    }
    left == right || letters(left).eq(letters(right))
}
