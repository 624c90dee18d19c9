//! Rust identifiers from any text. They are ASCII, never empty, and never start with a digit.

use std::collections::BTreeSet;

use heck::{ToSnakeCase, ToUpperCamelCase};

/// Long enough for any sensible name, and short enough to be a file's.
const MAX_LENGTH: usize = 96;

/// Every edition's keywords, reserved ones included.
const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];

/// The keywords that `r#` cannot escape.
const PATH_KEYWORDS: &[&str] = &["crate", "self", "super", "Self"];

fn ascii(text: &str) -> String {
    let mut ascii = deunicode::deunicode_with_tofu(text, " ");
    ascii.retain(|c| c != '\'');
    ascii.truncate(MAX_LENGTH);
    ascii
}

/// `UpperCamelCase` words, which may be none or start with a digit.
pub(crate) fn words(text: &str) -> String {
    ascii(text).to_upper_camel_case()
}

/// A name for a type or a variant. It may be `Self`, which each namespace reserves.
pub(crate) fn pascal(text: &str) -> String {
    joined("", &words(text))
}

/// A name for a type, from [`words`].
pub(crate) fn joined(first: &str, second: &str) -> String {
    match format!("{first}{second}") {
        name if name.is_empty() => "Unnamed".into(),
        name if name.starts_with(|c: char| c.is_ascii_digit()) => format!("V{name}"),
        name => name,
    }
}

/// A name for a method, a field or a module. It may be a keyword: see [`escaped`].
pub(crate) fn snake(text: &str) -> String {
    match ascii(text).to_snake_case() {
        name if name.is_empty() => "unnamed".into(),
        name if name.starts_with(|c: char| c.is_ascii_digit()) => format!("v{name}"),
        name if PATH_KEYWORDS.contains(&name.as_str()) => format!("{name}_"),
        name => name,
    }
}

/// `text` as it is, but with `_` for whatever an identifier cannot have.
pub(crate) fn spelled_out(text: &str) -> String {
    ascii(text).replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}

/// The module of a type. A lone first capital joins the next word: `OAuthOpaque`, `oauth_opaque`.
pub(crate) fn module_of(type_name: &str) -> String {
    let mut name = snake(type_name);
    if name.as_bytes().get(1) == Some(&b'_') && name.len() > 2 {
        name.remove(1);
    }
    name
}

pub(crate) fn is_keyword(name: &str) -> bool {
    KEYWORDS.contains(&name)
}

/// `name` as source spells it.
pub(crate) fn escaped(name: &str) -> String {
    match is_keyword(name) {
        true => format!("r#{name}"),
        false => name.into(),
    }
}

/// Whether a name from the configuration can be used as it is.
pub(crate) fn is_plain(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && name.len() <= MAX_LENGTH
        && !is_keyword(name)
        && !PATH_KEYWORDS.contains(&name)
}

/// The plural of a snake-case name, or the name itself when it has none.
pub(crate) fn plural(name: &str) -> String {
    if let Some((head, tail)) = name.split_once("_of_") {
        return format!("{}_of_{tail}", plural(head));
    }
    let last = name.rsplit('_').next().unwrap_or(name);
    let ends_in = |endings: &[&str]| endings.iter().any(|ending| last.ends_with(ending));
    let has_none = [
        "about", "by", "data", "for", "from", "given", "in", "info", "of", "on", "to", "with",
    ];
    if has_none.contains(&last) || ends_in(&["ed"]) || !last.ends_with(char::is_alphabetic) {
        name.into()
    } else if ends_in(&["sis"]) {
        format!("{}es", &name[..name.len() - 2])
    } else if ends_in(&["ss", "us", "alias", "x", "ch", "sh"]) {
        format!("{name}es")
    } else if ends_in(&["s"]) {
        name.into()
    } else if ends_in(&["y"]) && !ends_in(&["ay", "ey", "oy", "uy"]) {
        format!("{}ies", &name[..name.len() - 1])
    } else {
        format!("{name}s")
    }
}

/// The names that are taken in one namespace.
#[derive(Clone, Debug, Default)]
pub(crate) struct Namespace(BTreeSet<String>);

impl Namespace {
    pub fn reserving<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        Namespace(names.into_iter().map(String::from).collect())
    }

    pub fn extend(&mut self, other: &Namespace) {
        self.0.extend(other.0.iter().cloned());
    }

    /// Takes the first free candidate, or else the last one with a number.
    pub fn take(&mut self, candidates: &[String]) -> String {
        self.take_family(candidates, |name| vec![name.into()])
    }

    /// As [`take`](Self::take), for a name that brings others with it.
    pub fn take_family(
        &mut self,
        candidates: &[String],
        family: impl Fn(&str) -> Vec<String>,
    ) -> String {
        let last = candidates
            .last()
            .map_or("unnamed", |it| it.trim_end_matches('_'));
        let numbered = (2..).map(|number| format!("{last}{number}"));
        let mut all = candidates.iter().cloned().chain(numbered);
        let is_free = |name: &String| family(name).iter().all(|it| !self.0.contains(it));
        let name = all.find(is_free).unwrap_or_default();
        self.0.extend(family(&name));
        name
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_gives_an_identifier() {
        for (text, as_type, as_method) in [
            ("token-request", "TokenRequest", "token_request"),
            ("oUser", "OUser", "o_user"),
            ("2nd line", "V2ndLine", "v2nd_line"),
            ("self", "Self", "self_"),
            ("Größe", "Grosse", "grosse"),
            ("Пациент", "Patsient", "patsient"),
            ("../../etc", "Etc", "etc"),
            ("<=", "Unnamed", "unnamed"),
        ] {
            assert_eq!(
                (pascal(text), snake(text)),
                (as_type.into(), as_method.into())
            );
        }
    }

    #[test]
    fn plurals_read_as_english() {
        for (one, many) in [
            ("agent", "agents"),
            ("entity", "entities"),
            ("address", "addresses"),
            ("diagnosis", "diagnoses"),
            ("purpose_of_use", "purposes_of_use"),
            ("based_on", "based_on"),
            ("contained", "contained"),
            ("details", "details"),
        ] {
            assert_eq!(plural(one), many);
        }
    }

    #[test]
    fn a_taken_name_falls_back_and_is_then_numbered() {
        let mut names = Namespace::reserving(["Source"]);
        let candidates = ["Source".into(), "SourceAgent".into()];
        assert_eq!(names.take(&candidates), "SourceAgent");
        assert_eq!(names.take(&candidates), "SourceAgent2");
    }
}
