//! A file of definitions as JSON, whichever form it was written in, with the way back to its lines.

use std::ops::Range;

use fhir_profilegen_runtime::json::{self, Position, Positions, SyntaxError};
use fhir_profilegen_runtime::xml::{self, Places, Tree};
use fhir_profilegen_runtime::{Issue, IssueCode};

use super::Json;
use crate::{Error, Release};

pub(super) struct Text {
    pub json: String,
    xml: Option<Xml>,
}

struct Xml {
    source: String,
    places: Places,
    /// What the JSON leaves out, in the order of the source.
    losses: Vec<Issue>,
}

impl Text {
    /// `release` is the one that the user or the file's package names.
    pub fn of(bytes: &[u8], release: Option<Release>) -> Result<Text, Error> {
        if json::is_xml(bytes) {
            return Text::of_xml(bytes, release).map_err(|issue| error(&issue));
        }
        let json = json::decode(bytes).map_err(|error| syntax_error(&error))?;
        Ok(Text::of_json(json.into()))
    }

    pub fn of_json(json: String) -> Text {
        Text { json, xml: None }
    }

    /// XML cannot be read without a release, and a definition need not tell its own. Any release
    /// that has a place for all of it will do, as the JSON is then read in every release's spelling.
    fn of_xml(bytes: &[u8], release: Option<Release>) -> Result<Text, Issue> {
        let source = xml::decode(bytes)?;
        let tree = Tree::parse(&source)?;
        let versions = tree.values_at(&["fhirVersion"]);
        let stated = versions.into_iter().find_map(Release::from_version);
        let known = release.or(stated);
        let first = known.unwrap_or(Release::R4);
        let read = |release| -> Result<_, Issue> {
            let (json, mut reading) = tree.read(release)?;
            reading.take_tape(&json)?;
            Ok((json, reading.losses(), reading.into_places()))
        };
        let mut best = read(first)?;
        for &other in Release::ALL.iter().filter(|it| **it != first) {
            if !best.1.is_empty()
                && let Ok(next) = read(other)
                && (next.1.is_empty() || known.is_none() && next.1.len() < best.1.len())
            {
                best = next;
            }
        }
        let (json, losses, places) = best;
        let source = source.into_owned();
        let xml = Some(Xml {
            source,
            places,
            losses,
        });
        Ok(Text { json, xml })
    }

    /// The line and column in the file of what is at this offset of the JSON.
    pub fn position(&self, offset: usize) -> Position {
        match &self.xml {
            Some(xml) => Positions::new(&xml.source).of(xml.places.in_xml(offset).start),
            None => Positions::new(&self.json).of(offset),
        }
    }

    /// What the XML had within the resource at `resource` in the JSON, and the JSON has not.
    pub fn losses(&self, resource: Range<usize>) -> impl Iterator<Item = Loss> {
        let within = self.xml.as_ref().map_or(&[][..], |xml| {
            let span = xml.places.in_xml(resource.start);
            let before = |offset| {
                let start = |it: &Issue| it.span().unwrap_or_default().start;
                xml.losses.partition_point(|it| start(it) < offset)
            };
            &xml.losses[before(span.start)..before(span.end)]
        });
        within.iter().map(|issue| match issue.code() {
            IssueCode::UnknownElement | IssueCode::ResourceType => Loss::Unknown(error(issue)),
            _ => Loss::Malformed(error(issue)),
        })
    }
}

/// Something in XML that was not read.
pub(super) enum Loss {
    /// An element or an attribute, which is passed over as an unknown key is in JSON.
    Unknown(Error),
    /// Stray text or a repeat, which may well be a rule.
    Malformed(Error),
}

fn error(issue: &Issue) -> Error {
    let hint = issue.hint().map(|it| format!("; {it}"));
    Error::new(format!("{}{}", issue.message(), hint.unwrap_or_default()))
        .on_line(issue.line().unwrap_or(1), issue.column().unwrap_or(1))
}

pub(super) fn syntax_error(error: &SyntaxError) -> Error {
    let cause = match (error.cause(), error.cause().hint()) {
        (cause, Some(hint)) => format!("{cause}; {hint}"),
        (cause, None) => cause.to_string(),
    };
    Error::new(cause).on_line(error.line(), error.column())
}

/// Whether two definitions say the same. The two forms of one differ in the order of keys, in the
/// white space of the narrative, and in how they pad a list of primitives.
pub(super) fn is_same_content(left: &Json, right: &Json) -> bool {
    fn members(object: &Json) -> Vec<&(String, Json)> {
        let is_padding = |it: &Json| matches!(it, Json::Array(items) if items.iter().all(|it| *it == Json::Null));
        let members = object.members().iter();
        let mut members: Vec<_> = members
            .filter(|it| it.0 != "div" && !is_padding(&it.1))
            .collect();
        members.sort_by_key(|it| &it.0);
        members
    }
    match (left, right) {
        (Json::Object(_), Json::Object(_)) => {
            let (left, right) = (members(left), members(right));
            left.len() == right.len()
                && (left.iter().zip(right)).all(|(a, b)| a.0 == b.0 && is_same_content(&a.1, &b.1))
        }
        (Json::Array(left), Json::Array(right)) => {
            left.len() == right.len() && left.iter().zip(right).all(|(a, b)| is_same_content(a, b))
        }
        _ => left == right,
    }
}
