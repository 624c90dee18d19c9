//! Reads the small part of FHIRPath that a discriminator's path may use.

use fhir_profilegen_runtime::tables::Step;

/// More steps than any path has, and few enough to recurse over.
const STEPS: usize = 32;

/// The steps of `path`, or `None` if it uses anything else.
pub(super) fn parse(path: &'static str) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    let mut rest = path.trim();
    loop {
        let end = rest.find(['.', '(', ' ']).unwrap_or(rest.len());
        let (name, after) = rest.split_at(end);
        rest = after;
        if let Some(call) = rest.strip_prefix('(') {
            let (argument, after) = split_argument(call)?;
            rest = after;
            let step = match name {
                "resolve" if argument.is_empty() => Step::Resolve,
                "ofType" | "as" => Step::OfType(type_name(argument)?),
                "extension" => Step::Extension(unquote(argument)?),
                "where" if steps.pop() == Some(Step::Child("extension")) => {
                    let url = argument.strip_prefix("url")?.trim().strip_prefix('=')?;
                    Step::Extension(unquote(url.trim())?)
                }
                _ => return None,
            };
            steps.push(step);
        } else if name != "$this" {
            steps.push(Step::Child(identifier(name.trim_end_matches("[x]"))?));
        }
        if let Some(name) = rest.strip_prefix(" as ") {
            steps.push(Step::OfType(type_name(name.trim())?));
            rest = "";
        }
        if rest.is_empty() {
            return (steps.len() <= STEPS).then_some(steps);
        }
        rest = rest.strip_prefix('.')?;
    }
}

/// The text up to the parenthesis that closes a call, and the text after it.
fn split_argument(call: &str) -> Option<(&str, &str)> {
    let mut is_quoted = false;
    let (argument, rest) = call.split_once(|c| {
        is_quoted ^= c == '\'';
        c == ')' && !is_quoted
    })?;
    Some((argument.trim(), rest))
}

fn unquote(text: &str) -> Option<&str> {
    let text = text.strip_prefix(['\'', '"'])?.strip_suffix(['\'', '"'])?;
    (!text.contains(['\'', '\\'])).then_some(text)
}

fn type_name(text: &str) -> Option<&str> {
    identifier(text.strip_prefix("FHIR.").unwrap_or(text))
}

fn identifier(text: &str) -> Option<&str> {
    let text = text.trim_matches('`');
    let is_name = text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    (is_name && !text.is_empty()).then_some(text)
}

#[cfg(test)]
mod tests {
    use super::Step::*;
    use super::*;

    #[test]
    fn reads_names_and_the_three_functions() {
        let cases: &[(&str, &[Step])] = &[
            ("$this", &[]),
            ("$this.resource", &[Child("resource")]),
            ("value[x].`code`", &[Child("value"), Child("code")]),
            ("item.resolve()", &[Child("item"), Resolve]),
            ("value.ofType(FHIR.Age)", &[Child("value"), OfType("Age")]),
            ("value as Age", &[Child("value"), OfType("Age")]),
            (
                "extension('a.b/(c)').id",
                &[Extension("a.b/(c)"), Child("id")],
            ),
            ("extension.where(url = 'a')", &[Extension("a")]),
        ];
        for (path, steps) in cases {
            assert_eq!(parse(path).as_deref(), Some(*steps), "{path}");
        }
    }

    #[test]
    fn refuses_anything_else() {
        for path in [
            "",
            "a.",
            "a[0]",
            "a.first()",
            "a | b",
            "extension('a",
            "a.where(b = 1)",
        ] {
            assert_eq!(parse(path), None, "{path}");
        }
    }
}
