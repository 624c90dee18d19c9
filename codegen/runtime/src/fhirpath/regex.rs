//! Regular expressions, compiled once for each thread and charged to the step budget by their size.

use std::cell::RefCell;
use std::rc::Rc;

use regex_lite::{Regex, RegexBuilder};

use super::evaluator::{Evaluator, Outcome, not_checked};
use super::java_regex::respell;

const CACHED_PATTERNS: usize = 64;
const COMPILED_BYTES: usize = 1 << 20;
const STEPS_TO_COMPILE: usize = 500;

thread_local! {
    static CACHE: RefCell<Vec<Rc<Pattern>>> = const { RefCell::new(Vec::new()) };
}

pub(super) struct Pattern {
    source: String,
    is_anchored: bool,
    regex: Regex,
    /// The steps that matching takes for each byte of text, at worst.
    weight: usize,
}

/// Whether a regex matches all of a text. An `Err` says why the regex is not supported.
pub(crate) fn matches_whole(source: &str, text: &str) -> Result<bool, String> {
    let pattern = cached(source, true).map_or_else(|| build(source, true), Ok)?;
    Ok(pattern.is_match(text))
}

pub(super) fn compile(
    evaluator: &mut Evaluator<'_, '_>,
    source: &str,
    is_anchored: bool,
) -> Outcome<Rc<Pattern>> {
    if let Some(pattern) = cached(source, is_anchored) {
        return Ok(pattern);
    }
    evaluator.spend(STEPS_TO_COMPILE + expanded_size(source))?;
    let unsupported = |cause| {
        not_checked(format_args!(
            "the regex {source:?} is not supported: {cause}"
        ))
    };
    build(source, is_anchored).map_err(unsupported)
}

fn cached(source: &str, is_anchored: bool) -> Option<Rc<Pattern>> {
    let is_wanted = |it: &&Rc<Pattern>| it.source == source && it.is_anchored == is_anchored;
    CACHE.with_borrow(|cache| cache.iter().find(is_wanted).cloned())
}

fn build(source: &str, is_anchored: bool) -> Result<Rc<Pattern>, String> {
    let text = match is_anchored {
        true => format!(r"\A(?:{})\z", respell(source)),
        false => respell(source),
    };
    let regex = RegexBuilder::new(&text)
        .dot_matches_new_line(true)
        .size_limit(COMPILED_BYTES)
        .build()
        .map_err(|cause| cause.to_string())?;
    let pattern = Rc::new(Pattern {
        source: source.into(),
        is_anchored,
        regex,
        weight: 1 + expanded_size(source) / 32,
    });
    CACHE.with_borrow_mut(|cache| {
        if cache.len() == CACHED_PATTERNS {
            cache.remove(0);
        }
        cache.push(Rc::clone(&pattern));
    });
    Ok(pattern)
}

/// Roughly how many states a pattern has once its counted repetitions are written out.
fn expanded_size(source: &str) -> usize {
    let (mut size, mut last) = (0, 0);
    let mut enclosing = Vec::new();
    let mut characters = source.chars();
    while let Some(character) = characters.next() {
        match character {
            '(' => {
                enclosing.push(size);
                (size, last) = (0, 0);
            }
            ')' => (size, last) = (enclosing.pop().unwrap_or(0), size + 1),
            '{' => {
                let bounds = characters
                    .as_str()
                    .split(['}', '{'])
                    .next()
                    .unwrap_or_default();
                let count = bounds
                    .split(',')
                    .filter_map(|it| it.trim().parse().ok())
                    .max();
                last = usize::saturating_mul(last, count.unwrap_or(1));
            }
            _ => {
                if character == '\\' {
                    characters.next();
                }
                last = 1;
            }
        }
        last = last.min(COMPILED_BYTES);
        size += last;
    }
    size + enclosing.iter().sum::<usize>()
}

impl Pattern {
    pub fn steps(&self, text: &str) -> usize {
        self.weight.saturating_mul(text.len() / 2 + 1)
    }

    pub fn is_match(&self, text: &str) -> bool {
        self.regex.is_match(text)
    }

    pub fn replace_all(
        &self,
        evaluator: &mut Evaluator<'_, '_>,
        text: &str,
        replacement: &str,
    ) -> Outcome<String> {
        let replacement = with_braced_groups(replacement);
        let groups = replacement.matches('$').count();
        let (mut replaced, mut end) = (String::new(), 0);
        evaluator.spend(self.steps(text))?;
        for captures in self.regex.captures_iter(text) {
            let Some(whole) = captures.get(0) else { break };
            // The search for each match may read the whole rest of the text.
            evaluator.spend(self.steps(&text[end..]))?;
            evaluator.spend_bytes(replacement.len() + groups.saturating_mul(whole.len()))?;
            replaced.push_str(&text[end..whole.start()]);
            captures.expand(&replacement, &mut replaced);
            end = whole.end();
        }
        Ok(replaced + &text[end..])
    }
}

/// In FHIRPath `$1a` is the first group and a letter; the regex library would read a group `1a`.
fn with_braced_groups(replacement: &str) -> String {
    let mut parts = replacement.split('$');
    let mut braced = String::from(parts.next().unwrap_or_default());
    for part in parts {
        let rest = part.trim_start_matches(|c: char| c.is_ascii_digit());
        braced += &match &part[..part.len() - rest.len()] {
            "" => format!("${rest}"),
            group => format!("${{{group}}}{rest}"),
        };
    }
    braced
}
