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
    let place = place(file, issue);
    let mut group = Group::with_title(
        level
            .primary_title(issue.message())
            .id(issue.code().as_str()),
    );
    let mut place_in_excerpt = place.clone();
    if record.is_empty() {
        group = group.element(Origin::path(&place));
    } else {
        let Excerpt { text, mark } = Excerpt::of(record, issue.span().unwrap_or_default());
        place_in_excerpt += &format!(":{line}:{}", text[..mark.start].chars().count() + 1);
        let label = Some(issue.path()).filter(|path| !path.is_empty());
        let snippet = Snippet::source(text)
            .path(&place)
            .line_start(line)
            .fold(false);
        group = group.element(snippet.annotation(AnnotationKind::Primary.span(mark).label(label)));
    }
    let rule = rule(issue).map(|rule| Level::NOTE.with_name("rule").message(rule));
    let hint = issue.hint().map(|hint| Level::HELP.message(hint));
    let text = RENDERER.render(&[group.elements(rule).elements(hint)]);
    // The renderer adds a column of its own, which counts from the start of the excerpt.
    text.replacen(&place_in_excerpt, &place, 1) + "\n"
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
