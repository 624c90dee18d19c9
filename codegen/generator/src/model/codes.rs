//! A value set as an enum.

use fhir_profilegen_runtime::tables::ValueSet;

use super::ident::Namespace;
use super::*;
use crate::schema::Concept;

/// Past this an enum costs more to compile and to read than it helps. The validator still has every code.
const MAX_VARIANTS: usize = 400;
const MAX_WORDS: usize = 8;

impl Modeler<'_> {
    /// `None` when its codes cannot be listed, or are too many.
    pub(super) fn codes(&mut self, value_set: &'static ValueSet) -> Option<TypeId> {
        let concepts = self.schema.codes(value_set)?;
        if concepts.is_empty() || concepts.len() > MAX_VARIANTS {
            return None;
        }
        let kind = Kind::Codes(variants(concepts));
        let mut known = self.enums.get(value_set.url).into_iter().flatten();
        if let Some(&id) = known.find(|&&id| self.model[id].kind == kind) {
            return Some(id);
        }
        let definition = self.schema.value_set_definition(value_set);
        let candidates = match self.renamed_type(value_set.url) {
            Some(name) => vec![name],
            None => type_names(&definition.name, value_set.url),
        };
        let id = TypeId(self.model.types.len());
        self.model.types.push(TypeDef {
            home: self.codes_module,
            origin: value_set.url.into(),
            candidates,
            summary: definition.title.clone().unwrap_or_default(),
            kind,
            twins: Vec::new(),
        });
        self.enums.entry(value_set.url).or_default().push(id);
        Some(id)
    }
}

fn type_names(name: &str, url: &str) -> Vec<String> {
    let tail = url.rsplit(['/', ':']).next().unwrap_or(url);
    let name = ident::pascal(if ident::words(name).is_empty() {
        tail
    } else {
        name
    });
    let mut bare = ["ValueSet", "Vs"]
        .iter()
        .filter_map(|it| name.strip_suffix(it));
    let name = bare.find(|bare| !bare.is_empty()).unwrap_or(&name);
    vec![name.into(), format!("{name}Code")]
}

/// Of codes that would share a name, those of a later system add that system's name, and those of
/// one system all add their code. So no name depends on the order of a system's codes.
fn variants(concepts: Vec<Concept>) -> Vec<Code> {
    let preferred: Vec<(String, String)> = (concepts.iter())
        .map(|concept| (variant_name(concept), concept.system.clone()))
        .collect();
    let mut names = Namespace::reserving(["Self"]);
    let name_of = |(concept, own): (Concept, &(String, String))| {
        let rivals: Vec<_> = preferred.iter().filter(|other| other.0 == own.0).collect();
        let mut name = own.0.clone();
        if rivals[0] != own {
            let system = concept.system.rsplit(['/', ':']).next().unwrap_or_default();
            name = ident::joined(&name, &ident::words(system));
        }
        let code = ident::words(&concept.code);
        if rivals.iter().filter(|&&other| other == own).count() > 1 && code != own.0 {
            name = ident::joined(&name, &code);
        }
        Code {
            name: names.take(&[name.clone(), format!("{name}Code")]),
            display: if concept.display.is_empty() {
                concept.code.clone()
            } else {
                concept.display
            },
            system: concept.system,
            code: concept.code,
        }
    };
    concepts.into_iter().zip(&preferred).map(name_of).collect()
}

/// A code that is a word names its variant. For a number, a symbol or a mnemonic such as `R`, the
/// display does, up to its first alternative or aside: `Read/View/Print` gives `Read`.
fn variant_name(concept: &Concept) -> String {
    let code = &concept.code;
    let is_word = code.starts_with(char::is_alphabetic) && code.contains(char::is_lowercase);
    let phrase = concept.display.split(['/', '(']).next().unwrap_or_default();
    let phrase: Vec<&str> = phrase.split_whitespace().take(MAX_WORDS).collect();
    match ident::words(&phrase.join(" ")) {
        words if is_word || words.is_empty() => ident::pascal(code),
        words => ident::joined("", &words),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(concepts: &[(&str, &str, &str)]) -> Vec<String> {
        let concept = |&(system, code, display): &(&str, &str, &str)| Concept {
            system: system.into(),
            code: code.into(),
            display: display.into(),
        };
        let codes = variants(concepts.iter().map(concept).collect());
        codes.into_iter().map(|code| code.name).collect()
    }

    #[test]
    fn numbers_symbols_and_mnemonics_are_named_after_their_displays() {
        let concepts = [
            ("s", "search-type", "Search by type"),
            ("s", "0", "Success"),
            ("s", "R", "Read/View/Print"),
            ("s", "<=", "Less or Equal to"),
            ("s", "12", ""),
        ];
        assert_eq!(
            names(&concepts),
            ["SearchType", "Success", "Read", "LessOrEqualTo", "V12"]
        );
    }

    #[test]
    fn codes_that_would_share_a_name_are_all_told_apart() {
        let concepts = [
            ("http://x/a", "1", "Patient"),
            ("http://x/a", "PAT", "Patient"),
            ("http://x/a", "read", ""),
            ("http://x/b", "read", ""),
        ];
        assert_eq!(
            names(&concepts),
            ["Patient1", "PatientPat", "Read", "ReadB"]
        );
    }
}
