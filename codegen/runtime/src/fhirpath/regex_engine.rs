//! The libraries that run a regular expression.
//!
//! `regex-lite` is small and takes linear time, so it runs whatever it can. Look-around,
//! back-references and Unicode classes need the `full-regex` feature.

use super::java_regex::{Dialect, respell};

pub(super) const COMPILED_BYTES: usize = 1 << 20;

/// The full library backtracks. These bound its work for one match.
#[cfg(feature = "full-regex")]
const MOST_BACKTRACKS: usize = 100_000;
#[cfg(feature = "full-regex")]
const LONGEST_TEXT: usize = 10_000;

pub(super) enum Engine {
    Lite(regex_lite::Regex),
    #[cfg(feature = "full-regex")]
    Full(fancy_regex::Regex),
}

/// Each `Err` is a clause that says why there is no answer.
impl Engine {
    pub fn new(source: &str, is_anchored: bool) -> Result<Engine, String> {
        let spelled = |dialect| match is_anchored {
            true => format!(r"(?s)\A(?:{})\z", respell(source, dialect)),
            false => format!("(?s){}", respell(source, dialect)),
        };
        let lite = regex_lite::RegexBuilder::new(&spelled(Dialect::Lite))
            .size_limit(COMPILED_BYTES)
            .build();
        match lite {
            Ok(regex) => Ok(Engine::Lite(regex)),
            #[cfg(feature = "full-regex")]
            Err(_) => fancy_regex::RegexBuilder::new(&spelled(Dialect::Full))
                .backtrack_limit(MOST_BACKTRACKS)
                .build()
                .map(Engine::Full)
                .map_err(|cause| cause.to_string()),
            #[cfg(not(feature = "full-regex"))]
            Err(cause) => Err(format!("{cause} (the `full-regex` feature supports more)")),
        }
    }

    pub fn backtracks(&self) -> bool {
        !matches!(self, Engine::Lite(_))
    }

    pub fn is_match(&self, text: &str) -> Result<bool, String> {
        match self {
            Engine::Lite(regex) => Ok(regex.is_match(text)),
            #[cfg(feature = "full-regex")]
            Engine::Full(regex) => (regex.is_match(bounded(text)?)).map_err(|it| it.to_string()),
        }
    }

    /// The start and the end of each match, and `replacement` with that match's groups filled in.
    pub fn replacements<'a>(&'a self, text: &'a str, replacement: &'a str) -> Replacements<'a> {
        match self {
            Engine::Lite(regex) => Box::new(regex.captures_iter(text).filter_map(move |groups| {
                let range = groups.get(0)?.range();
                let expand = move |out: &mut String| groups.expand(replacement, out);
                Some(Ok((range, Box::new(expand) as Expand)))
            })),
            #[cfg(feature = "full-regex")]
            Engine::Full(regex) => match bounded(text) {
                Ok(text) => Box::new(regex.captures_iter(text).map(move |groups| {
                    let groups = groups.map_err(|it| it.to_string())?;
                    let range = groups.get(0).map_or(0..0, |it| it.range());
                    let expand = move |out: &mut String| groups.expand(replacement, out);
                    Ok((range, Box::new(expand) as Expand))
                })),
                Err(why) => Box::new(std::iter::once(Err(why))),
            },
        }
    }
}

/// Appends the replacement for one match. The caller first pays for its size.
type Expand<'a> = Box<dyn FnOnce(&mut String) + 'a>;
type Replacement<'a> = (std::ops::Range<usize>, Expand<'a>);
type Replacements<'a> = Box<dyn Iterator<Item = Result<Replacement<'a>, String>> + 'a>;

#[cfg(feature = "full-regex")]
fn bounded(text: &str) -> Result<&str, String> {
    match text.len() <= LONGEST_TEXT {
        true => Ok(text),
        false => Err(format!("it is tried on at most {LONGEST_TEXT} bytes")),
    }
}
