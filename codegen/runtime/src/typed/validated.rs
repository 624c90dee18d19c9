//! A resource that has passed its profile: its fields, its JSON and its report.

use std::ops::Deref;
use std::sync::Arc;

use super::read::{Slices, path_to};
use super::rules::{Catalogs, OtherProfiles};
use super::{Fields, Item, Reader, Rules};
use crate::engine::{self, SliceLog};
use crate::json::{self, Node, SyntaxError, Tape};
use crate::values::Source;
use crate::{Issue, IssueCode, Report, Severity};

/// What a profile's type wraps.
#[derive(Clone)]
pub struct Validated<F> {
    pub(super) fields: Box<F>,
    pub(super) document: Document,
}

/// The part of a validated resource that does not depend on its type.
#[derive(Clone)]
pub struct Document {
    /// As it was read or built. Writing it back loses nothing, not even the order of keys.
    pub(super) json: Arc<String>,
    pub(super) is_minified: bool,
    pub(super) report: Report,
    /// Takes the place of `report` when the resource was read from XML, and has the places there.
    #[cfg(feature = "xml")]
    pub(super) report_on_xml: std::sync::OnceLock<Report>,
    pub(super) others: OtherProfiles,
}

/// Reads the root of a valid resource into fields that the caller holds; false when they cannot.
pub(super) type ReadRoot<'a> = &'a mut dyn FnMut(&Item) -> bool;

impl<F: Fields + Default> Validated<F> {
    /// Validates `bytes` and reads them.
    pub fn from_json(bytes: &[u8], rules: Rules) -> Result<Self, Report> {
        let mut fields = None;
        let document = Document::from_json(bytes, rules, &mut |root| {
            fields = root.fields();
            fields.is_some()
        })?;
        let fields = super::required(fields);
        Ok(Validated { fields, document })
    }
}

impl<F> Validated<F> {
    /// Its JSON and report.
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// Its JSON and report, for another type to read.
    pub fn into_document(self) -> Document {
        self.document
    }
}

impl<F> Deref for Validated<F> {
    type Target = F;

    #[inline]
    fn deref(&self) -> &F {
        &self.fields
    }
}

impl Document {
    fn from_json(bytes: &[u8], rules: Rules, read: ReadRoot) -> Result<Self, Report> {
        let text = json::decode(bytes);
        let text = text.map_err(|error| Report::malformed(rules.structure.release, &error))?;
        let json = Arc::new(text.into_owned());
        let others = OtherProfiles::default();
        let report = Checked::new(&json, rules, &others)?.read(read)?;
        Ok(Document {
            json,
            is_minified: false,
            report,
            #[cfg(feature = "xml")]
            report_on_xml: Default::default(),
            others,
        })
    }

    pub(super) fn to_json(&self) -> String {
        let tape = (!self.is_minified).then(|| Tape::parse(&self.json));
        let Some(Ok(tape)) = tape else {
            return String::clone(&self.json);
        };
        let mut minified = String::with_capacity(self.json.len());
        json::write_node(&mut minified, tape.root());
        minified
    }
}

/// JSON that the engine has seen, valid or not.
pub(super) struct Checked<'a> {
    json: &'a Arc<String>,
    tape: Tape<'a>,
    pub slices: SliceLog,
    pub report: Report,
}

impl<'a> Checked<'a> {
    pub fn new(json: &'a Arc<String>, own: Rules, others: &OtherProfiles) -> Result<Self, Report> {
        Checked::from_tape(json, Tape::parse(json), own, others)
    }

    pub fn from_tape(
        json: &'a Arc<String>,
        tape: Result<Tape<'a>, SyntaxError>,
        own: Rules,
        others: &OtherProfiles,
    ) -> Result<Self, Report> {
        let tape = tape.map_err(|error| Report::malformed(own.structure.release, &error))?;
        let mut slices = SliceLog::default();
        let log = Some(&mut slices);
        let report = if others.is_empty() {
            engine::validate(tape.root(), own.catalog, &[own.structure], log)
        } else {
            let all = std::iter::once(&own).chain(&others.added);
            let profiles: Vec<_> = all.map(|rules| rules.structure).collect();
            engine::validate(tape.root(), &Catalogs { own, others }, &profiles, log)
        };
        Ok(Checked {
            json,
            tape,
            slices,
            report,
        })
    }

    /// Reads it if it is valid.
    pub fn read(mut self, read: ReadRoot) -> Result<Report, Report> {
        if !self.report.is_valid() {
            return Err(self.report);
        }
        let lost = self.with_root(|root| {
            let is_read = read(root);
            root.reader().lost().or((!is_read).then_some(0))
        });
        let Some(offset) = lost else {
            return Ok(self.report);
        };
        let message = "the value is valid, but the generated types have no place for it";
        let issue = self.issue_at(offset, IssueCode::Shape, message);
        let hint = "generate them, and any that they reuse, from the same definitions";
        self.report.push(issue.with_hint(hint));
        Err(self.report)
    }

    pub fn with_root<T>(&self, visit: impl FnOnce(&Item) -> T) -> T {
        let reader = Reader::new(Source::Shared(self.json), Slices::Validated(&self.slices));
        visit(&reader.item(self.tape.root()))
    }

    /// An error about the value that starts at `offset`.
    pub fn issue_at(&self, offset: usize, code: IssueCode, message: &str) -> Issue {
        let root = self.tape.root();
        let resource_type = root.get("resourceType").and_then(Node::as_str);
        let path = String::from(resource_type.unwrap_or_default()) + &path_to(root, offset);
        Issue::new(Severity::Error, code, &path, message)
    }
}
