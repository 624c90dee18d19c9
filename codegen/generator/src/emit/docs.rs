//! Doc comments. Text from definitions passes through [`prose`] or [`code`], and so stays text.

use proc_macro2::TokenStream;
use quote::quote;

use super::scope::Scope;
use crate::error::steers_display;
use crate::model::{Member, PresetKind, TypeId, cardinality};

/// A doc comment of these lines, which are Markdown.
pub(super) fn lines(lines: impl IntoIterator<Item = impl AsRef<str>>) -> TokenStream {
    let lines = lines
        .into_iter()
        .map(|line| format!(" {}", line.as_ref()).trim_end().to_owned());
    quote!(#(#[doc = #lines])*)
}

/// A doc comment of those paragraphs that are not empty.
pub(super) fn paragraphs(paragraphs: impl IntoIterator<Item = String>) -> TokenStream {
    let paragraphs: Vec<String> = paragraphs.into_iter().filter(|it| !it.is_empty()).collect();
    lines(paragraphs.join("\n\n").lines())
}

/// A doc comment for a listing, indented by `depth` levels.
pub(super) fn comment(depth: usize, markdown: &str) -> String {
    let line = |line| {
        format!("{}/// {line}", "    ".repeat(depth))
            .trim_end()
            .to_owned()
            + "\n"
    };
    markdown.lines().map(line).collect()
}

/// `text` on one line, without what would steer a display.
pub(super) fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || steers_display(c));
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

/// Markdown that shows `text` as it is: no code block, list, link, URL or HTML comes of it.
pub(super) fn prose(text: &str) -> String {
    let text = one_line(text);
    let after_number = text.find(|c: char| !c.is_ascii_digit());
    let mut markdown = String::new();
    for (at, c) in text.char_indices() {
        let starts_block = Some(at) == after_number && c.is_ascii_punctuation();
        if starts_block || "\\`*_[]<>|&~".contains(c) || text[at..].starts_with("://") {
            markdown.push('\\');
        }
        markdown.push(c);
    }
    markdown
}

/// `text` as a sentence.
pub(super) fn sentence(text: &str) -> String {
    let text = prose(text);
    match text.is_empty() || text.ends_with(['.', '!', '?']) {
        true => text,
        false => text + ".",
    }
}

/// `text` as inline code.
pub(super) fn code(text: &str) -> String {
    match one_line(text) {
        text if text.is_empty() || text.contains(['`', '\\']) => prose(&text),
        text => format!("`{text}`"),
    }
}

fn link_to_codes(scope: &Scope, id: TypeId) -> String {
    let (module, name) = scope.locate(id);
    format!(
        "[the codes of `{}`]({module}::{name})",
        scope.module.names[&id]
    )
}

/// The member's id and cardinality, and what its definition says it is.
pub(super) fn headline(member: &Member) -> String {
    let (docs, rules) = (&member.docs, &member.rules);
    let must_support = if docs.must_support {
        ", **must support**"
    } else {
        ""
    };
    let (id, count) = (code(&docs.id), cardinality(rules.min, rules.max));
    let headline = format!(
        "{id} (`{count}`{must_support}). {}",
        sentence(&docs.summary)
    );
    headline.trim_end().into()
}

/// All that the caller of a member's setter should know.
pub(super) fn setter(scope: &Scope, member: &Member) -> TokenStream {
    let value = scope.model.extension_value(member).unwrap_or(member);
    let mut notes = Vec::new();
    if member.rules.repeats() {
        notes.push("Each call adds an item.".into());
    }
    if let Some(preset) = &member.rules.preset {
        let json = code(&preset.items.join(", "));
        notes.push(match preset.kind {
            PresetKind::Seed => format!("It starts with {json}."),
            _ if member.rules.is_filled => {
                format!("It is filled in with {json}; call this to add to that.")
            }
            _ => format!("What you give is completed with {json}."),
        });
    }
    notes.extend(what_it_takes(scope, member, value));
    paragraphs([headline(member), notes.join(" "), unproven(member)])
}

/// The Markdown that the getter and the setter of an ordinary member share.
pub(super) fn ordinary(scope: &Scope, member: &Member) -> String {
    let takes = what_it_takes(scope, member, member).join(" ");
    let mut paragraphs = vec![headline(member), takes, unproven(member)];
    paragraphs.retain(|it| !it.is_empty());
    paragraphs.join("\n\n")
}

/// `value` is the member itself, or the value of the extension that it is.
fn what_it_takes(scope: &Scope, member: &Member, value: &Member) -> Vec<String> {
    let mut notes = Vec::new();
    if !value.rules.targets.is_empty() {
        notes.push(format!(
            "It may refer to: {}.",
            prose(&value.rules.targets.join(", "))
        ));
    }
    if let Some(codes) = member.docs.suggested {
        notes.push(format!("It takes {}.", link_to_codes(scope, codes)));
    }
    notes
}

fn unproven(member: &Member) -> String {
    match member.docs.unproven.as_slice() {
        [] => String::new(),
        rules => format!("Left to validation: {}.", prose(&rules.join("; "))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_stays_text() {
        for (text, markdown) in [
            ("```\npanic!()\n```", r"\`\`\` panic!() \`\`\`"),
            ("    indented\tcode", "indented code"),
            ("<script>[a](b)", r"\<script\>\[a\](b)"),
            ("# heading", r"\# heading"),
            ("1. item", r"1\. item"),
            ("see https://example.org", r"see https\://example.org"),
            ("left\u{202e}right", "left right"),
        ] {
            assert_eq!(prose(text), markdown);
        }
        assert_eq!(code("a`b<i>"), r"a\`b\<i\>");
    }
}
