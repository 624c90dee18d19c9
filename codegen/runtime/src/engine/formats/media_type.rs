//! Media types (BCP 13). Anyone may coin one, so the form is checked and IANA's registry is not.

pub(crate) const SYSTEM: &str = "urn:ietf:bcp:13";

/// FHIR's short names for its own formats, which it allows beside media types.
const FORMATS: [&str; 3] = ["xml", "json", "ttl"];

/// An `Err` says what is wrong.
pub(crate) fn check(text: &str) -> Result<(), &'static str> {
    let (essence, mut parameters) = text.split_at(text.find(';').unwrap_or(text.len()));
    let names = essence.trim_end().split_once('/');
    if !names.is_some_and(|(kind, subtype)| is_range(kind, subtype)) {
        let is_format = FORMATS.contains(&text);
        return (is_format.then_some(())).ok_or("write a type and a subtype, as in `text/plain`");
    }
    while let Some(parameter) = parameters.strip_prefix(';') {
        parameters = after_parameter(parameter.trim_start())
            .ok_or("write each parameter as in `text/plain; charset=utf-8`")?;
    }
    Ok(())
}

/// A type and a subtype, or a range such as `image/*`, with which endpoints say what they take.
fn is_range(kind: &str, subtype: &str) -> bool {
    (kind, subtype) == ("*", "*") || is_name(kind) && (subtype == "*" || is_name(subtype))
}

/// A `restricted-name` of RFC 6838.
fn is_name(name: &str) -> bool {
    let is_allowed = |it: char| it.is_ascii_alphanumeric() || "!#$&-^_.+".contains(it);
    name.len() <= 127
        && name.starts_with(|it: char| it.is_ascii_alphanumeric())
        && name.chars().all(is_allowed)
}

/// What follows one parameter: nothing, or a `;` and more. HTTP allows an empty parameter, and
/// HL7's own examples leave values with spaces unquoted.
fn after_parameter(text: &str) -> Option<&str> {
    if text.is_empty() || text.starts_with(';') {
        return Some(text);
    }
    let (name, value) = text.split_once('=')?;
    let rest = match value.strip_prefix('"') {
        Some(quoted) => after_closing_quote(quoted)?.trim_start(),
        None => &value[value.find(';').unwrap_or(value.len())..],
    };
    let is_ended = rest.is_empty() || rest.starts_with(';');
    (is_name(name.trim_end_matches('*')) && rest.len() < value.len() && is_ended).then_some(rest)
}

fn after_closing_quote(text: &str) -> Option<&str> {
    let mut characters = text.chars();
    loop {
        match characters.next()? {
            '"' => return Some(characters.as_str()),
            '\\' => drop(characters.next()),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accepts_types_with_their_parameters() {
        for text in [
            "application/fhir+json",
            "Application/vnd.ms-excel",
            "json",
            "image/*",
            "text/plain;charset=utf-8; format=flowed",
            "text/plain ; charset=\"a;\\\"b\" ;",
            "application/dicom; variant=DICOM WADO-RS",
        ] {
            assert_eq!(check(text), Ok(()), "{text}");
        }
    }

    #[test]
    fn refuses_what_is_malformed() {
        let texts = r#"pdf|text/|/plain|a/b/c|*/png|a b/c|a/é|json;a=b|a/b;c|a/b;c=|a/b;=d|a/b;c="d|a/b;c="d"e"#;
        for text in texts.split('|') {
            assert!(check(text).is_err(), "{text}");
        }
    }
}
