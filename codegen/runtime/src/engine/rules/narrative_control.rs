//! What a profile asks of a narrative: its language sections, and the sources of its text.

use crate::engine::findings::Findings;
use crate::engine::formats::xhtml::{self, Event};
use crate::engine::instance::member::text_of;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::resolve::enclosing_resource;
use crate::engine::wording::one_of;
use crate::report::quote::Quoted;
use crate::{IssueCode, Severity};

/// The classes that say where text came from. The extension's definition names the first four, and
/// HL7's validator the last.
const SOURCES: [&str; 5] = [
    "boilerplate",
    "generated",
    "extensions",
    "additional",
    "original",
];

/// The events of a Narrative or its `div`. XHTML that is malformed has been reported already.
fn events<'t>(this: &Occurrence<'_, 't>) -> Option<Vec<Event<'t>>> {
    let text = this.node.get("div").unwrap_or(this.node).as_str()?;
    let mut events = Vec::new();
    xhtml::read(text, &mut |event| events.push(event)).ok()?;
    Some(events)
}

/// The languages of the `div`s directly inside the root.
fn sections<'t>(events: &[Event<'t>]) -> Vec<&'t str> {
    let (mut open, mut languages) = (Vec::new(), Vec::new());
    for event in events {
        match *event {
            Event::Start(name) => open.push(name),
            Event::End => drop(open.pop()),
            Event::Attribute("lang" | "xml:lang", tag) if open == ["div", "div"] => {
                languages.push(tag)
            }
            _ => {}
        }
    }
    languages
}

pub(crate) fn check_language(findings: &mut Findings, this: &Occurrence, code: &str) {
    let Some(sections) = events(this).as_deref().map(sections) else {
        return;
    };
    let wanted = match code {
        "_resource" => enclosing_resource(this.node).and_then(|it| text_of(it, "language")),
        tag => Some(tag),
    };
    let (severity, message) = match (wanted, sections.is_empty()) {
        (Some("_no"), true) | (Some("_yes"), false) => return,
        (Some("_no"), false) => (Severity::Error, "must have no language sections".to_owned()),
        (Some("_yes"), true) => (
            Severity::Error,
            "must be divided into language sections".to_owned(),
        ),
        (Some(tag), false) if sections.iter().any(|it| it.eq_ignore_ascii_case(tag)) => return,
        (Some(tag), false) => (
            Severity::Error,
            format!("must have a section in the language {}", Quoted(tag)),
        ),
        // As for HL7's validator, an undivided narrative may well be in that language.
        (Some(tag), true) => (
            Severity::Warning,
            format!("should have a section in the language {}", Quoted(tag)),
        ),
        (None, _) => (
            Severity::Warning,
            "should have a section in the resource's language, but the resource has no `language`"
                .to_owned(),
        ),
    };
    let message = format_args!("the narrative {message}");
    (findings.file(
        severity,
        IssueCode::Narrative,
        this.node,
        &this.rule,
        message,
    ))
    .hint("a section is a `div` with a `lang`, directly inside the narrative's `div`");
}

pub(crate) fn check_source(findings: &mut Findings, this: &Occurrence, is_warning: bool) {
    // Each open element, and whether it or one around it has a source.
    let mut open: Vec<(&str, bool)> = Vec::new();
    for event in events(this).unwrap_or_default() {
        match (event, open.last().copied()) {
            (Event::Start(name), outer) => open.push((name, outer.is_some_and(|it| it.1))),
            (Event::End, _) => drop(open.pop()),
            (Event::Attribute("class", classes), Some((name, false))) => {
                open.pop();
                open.push((
                    name,
                    classes
                        .split_ascii_whitespace()
                        .any(|it| SOURCES.contains(&it)),
                ));
            }
            (Event::Text(text), Some((name, false))) if !text.trim_ascii().is_empty() => {
                let severity = if is_warning {
                    Severity::Warning
                } else {
                    Severity::Error
                };
                let message =
                    format_args!("text in {} does not say what its source is", Quoted(name));
                return (findings.file(
                    severity,
                    IssueCode::Narrative,
                    this.node,
                    &this.rule,
                    message,
                ))
                .hint(format_args!("give it the class {}", one_of(SOURCES)));
            }
            _ => {}
        }
    }
}
