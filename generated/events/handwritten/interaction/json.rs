//! Writes FHIR's JSON, in which nothing is empty: an empty text, object or array is left out.
//!
//! Events are written as JSON and then validated, and not made with the builders. So a success and a
//! failure share one shape across ten profiles, and each event is checked at most once.

use fhir_profilegen_types::__json::write_string;

use super::Party;
use super::text::Term;

pub(super) struct Json {
    text: String,
    /// Whether the caller's codes and identifiers are written with their systems, or as text.
    keeps_systems: bool,
}

impl Json {
    /// An object with the members that `write` gives it.
    pub fn document(keeps_systems: bool, write: impl FnOnce(&mut Self)) -> String {
        let mut out = Self {
            text: String::with_capacity(2048),
            keeps_systems,
        };
        out.item(write);
        out.text
    }

    pub fn text<'a>(&mut self, key: &str, text: impl Into<Option<&'a str>>) {
        if let Some(text) = text.into().filter(|text| !text.is_empty()) {
            self.start(key);
            write_string(&mut self.text, text);
        }
    }

    pub fn texts<'a>(&mut self, key: &str, texts: impl IntoIterator<Item = &'a str>) {
        self.array(key, |out| {
            texts.into_iter().for_each(|text| out.text("", text))
        });
    }

    pub fn boolean(&mut self, key: &str, value: bool) {
        self.start(key);
        self.text.push_str(if value { "true" } else { "false" });
    }

    pub fn object(&mut self, key: &str, write: impl FnOnce(&mut Self)) {
        let marks = self.open(key, '{');
        write(self);
        self.close(marks, '}');
    }

    pub fn array(&mut self, key: &str, write: impl FnOnce(&mut Self)) {
        let marks = self.open(key, '[');
        write(self);
        self.close(marks, ']');
    }

    /// An object in an array.
    pub fn item(&mut self, write: impl FnOnce(&mut Self)) {
        self.object("", write);
    }

    /// An array of one object.
    pub fn single(&mut self, key: &str, write: impl FnOnce(&mut Self)) {
        self.array(key, |out| out.item(write));
    }

    /// An item of an array has the key `""`.
    #[inline]
    fn start(&mut self, key: &str) {
        if !matches!(self.text.as_bytes().last(), None | Some(b'{' | b'[')) {
            self.text.push(',');
        }
        if !key.is_empty() {
            self.text.push('"');
            self.text.push_str(key);
            self.text.push_str("\":");
        }
    }

    /// Gives the lengths before the key and after the bracket.
    fn open(&mut self, key: &str, bracket: char) -> (usize, usize) {
        let before = self.text.len();
        self.start(key);
        self.text.push(bracket);
        (before, self.text.len())
    }

    fn close(&mut self, (before, after): (usize, usize), bracket: char) {
        match self.text.len() == after {
            true => self.text.truncate(before),
            false => self.text.push(bracket),
        }
    }
}

/// Datatypes.
impl Json {
    pub fn coding(&mut self, key: &str, (system, code): (&str, &str)) {
        self.start(key);
        self.text.push_str(r#"{"system":"#);
        write_string(&mut self.text, system);
        self.text.push_str(r#","code":"#);
        write_string(&mut self.text, code);
        self.text.push('}');
    }

    pub fn codings(&mut self, key: &str, codings: &[(&str, &str)]) {
        self.array(key, |out| {
            codings.iter().for_each(|&coding| out.coding("", coding))
        });
    }

    pub fn concept(&mut self, key: &str, coding: (&str, &str)) {
        self.object(key, |out| out.codings("coding", &[coding]));
    }

    /// The caller's codes, as CodeableConcepts.
    pub fn concepts(&mut self, key: &str, terms: &[Term]) {
        self.array(key, |out| {
            for term in terms {
                match out.as_coding(term) {
                    Some(coding) => out.concept("", coding),
                    None => out.item(|out| out.text("text", &*term.to_text())),
                }
            }
        });
    }

    pub fn as_coding<'a>(&self, term: &'a Term) -> Option<(&'a str, &'a str)> {
        term.as_coding().filter(|_| self.keeps_systems)
    }

    /// A system that cannot be one names the assigner instead.
    pub fn identifier(&mut self, key: &str, identifier: Option<&Term>) {
        let Some(identifier) = identifier else { return };
        let system = identifier.sound_system().filter(|_| self.keeps_systems);
        let assigner = identifier.system.as_deref().filter(|_| system.is_none());
        self.object(key, |out| {
            out.text("system", system);
            out.text("value", &*identifier.value);
            out.object("assigner", |out| out.text("display", assigner));
        });
    }

    /// A Reference that may point at `targets`.
    pub fn reference(&mut self, key: &str, party: &Party, targets: &[&str]) {
        let (reference, display) = party.reference_and_display(targets);
        self.object(key, |out| {
            if party.label().is_none() {
                out.unknown();
            }
            out.text("reference", reference);
            out.identifier("identifier", party.identifier.as_ref());
            out.text("display", display.as_deref());
        });
    }

    /// A Reference that may point at any resource.
    pub fn any_reference(&mut self, key: &str, resource: &Party) {
        self.reference(key, resource, resource.resource_type().as_slice());
    }

    /// Fills a required element of which nothing is known.
    pub fn unknown(&mut self) {
        self.single("extension", |out| {
            out.text(
                "url",
                "http://hl7.org/fhir/StructureDefinition/data-absent-reason",
            );
            out.text("valueCode", "unknown");
        });
    }
}
