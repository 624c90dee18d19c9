//! One issue as text: in full with its source line, or in a line.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use anstyle::Style;
use fhir_profilegen_runtime::{Escaped, Issue, Severity};

use super::excerpt::Excerpt;
use crate::terminal::{ERROR, NOTE, WARNING};

/// An excerpt is cut to size already, and the renderer must not cut it again.
const RENDERER: Renderer = Renderer::styled().term_width(2000).note(NOTE);

/// `record` is the text that the issue's span points into.
pub fn with_source(file: &str, record: &[u8], issue: &Issue) -> String {
    let level = match issue.severity() {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        _ => Level::NOTE.with_name(issue.severity().to_string()),
    };
    let line = issue.line().unwrap_or(1);
    let origin = Origin::path(Escaped(file).to_string()).line(line);
    let mut group = Group::with_title(
        level
            .primary_title(issue.message())
            .id(issue.code().as_str()),
    )
    .element(origin.char_column(issue.column().unwrap_or(1)));
    if !record.is_empty() {
        let Excerpt { text, mark } = Excerpt::of(record, issue.span().unwrap_or_default());
        let label = Some(issue.path()).filter(|path| !path.is_empty());
        let mark = AnnotationKind::Primary.span(mark).label(label);
        let snippet = Snippet::source(text).line_start(line).fold(false);
        group = group.element(snippet.annotation(mark));
    }
    let rule = rule(issue).map(|rule| Level::NOTE.with_name("rule").message(rule));
    let hint = issue.hint().map(|hint| Level::HELP.message(hint));
    RENDERER.render(&[group.elements(rule).elements(hint)]) + "\n\n"
}

pub fn line(file: &str, issue: &Issue) -> String {
    let separator = if issue.path().is_empty() { "" } else { ": " };
    let (place, label) = (place(file, issue), label(issue));
    format!(
        "{place}: {label}: {}{separator}{}\n",
        issue.path(),
        issue.message()
    )
}

/// `audit.ndjson:17:204`.
pub fn place(file: &str, issue: &Issue) -> String {
    let (line, column) = (issue.line().unwrap_or(1), issue.column().unwrap_or(1));
    format!("{}:{line}:{column}", Escaped(file))
}

/// `error[required]`, in its colour.
pub fn label(issue: &Issue) -> String {
    let style: Style = match issue.severity() {
        Severity::Error => ERROR,
        Severity::Warning => WARNING,
        _ => NOTE,
    };
    format!("{style}{}[{}]{style:#}", issue.severity(), issue.code())
}

/// The rule's place in its profile.
pub fn rule(issue: &Issue) -> Option<String> {
    let mut rule = issue.element_id()?.to_owned();
    if let Some(key) = issue.invariant() {
        rule += &format!(" ({})", Escaped(key));
    }
    if let Some(profile) = issue.profile() {
        rule += &format!(" in {}", Escaped(profile));
    }
    Some(rule)
}
