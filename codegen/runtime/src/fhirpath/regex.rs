//! Regular expressions, compiled once for each thread and charged to the step budget by their size.

use std::cell::RefCell;
use std::rc::Rc;

use super::evaluator::{Evaluator, Outcome, not_checked};
use super::host::Verdict;
use super::regex_engine::{COMPILED_BYTES, Engine};

const CACHED_PATTERNS: usize = 64;
const STEPS_TO_COMPILE: usize = 500;
const STEPS_TO_BACKTRACK: usize = 500;

thread_local! {
    static CACHE: RefCell<Vec<Rc<Pattern>>> = const { RefCell::new(Vec::new()) };
}

pub(super) struct Pattern {
    source: String,
    is_anchored: bool,
    engine: Engine,
    /// The steps that matching takes for each byte of text, at worst.
    weight: usize,
}

/// Whether a regex matches all of a text. An `Err` says why the regex is not supported.
pub(crate) fn matches_whole(source: &str, text: &str) -> Result<bool, String> {
    let pattern = cached(source, true).map_or_else(|| build(source, true), Ok)?;
    pattern.engine.is_match(text)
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
    build(source, is_anchored).map_err(|cause| unsupported(source, &cause))
}

fn unsupported(source: &str, cause: &str) -> Box<Verdict> {
    not_checked(format_args!(
        "the regex {source:?} is not supported: {cause}"
    ))
}

fn cached(source: &str, is_anchored: bool) -> Option<Rc<Pattern>> {
    let is_wanted = |it: &&Rc<Pattern>| it.source == source && it.is_anchored == is_anchored;
    CACHE.with_borrow(|cache| cache.iter().find(is_wanted).cloned())
}

fn build(source: &str, is_anchored: bool) -> Result<Rc<Pattern>, String> {
    let pattern = Rc::new(Pattern {
        source: source.into(),
        is_anchored,
        engine: Engine::new(source, is_anchored)?,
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
        let steps = self.weight.saturating_mul(text.len() / 2 + 1);
        match self.engine.backtracks() {
            true => steps.saturating_add(STEPS_TO_BACKTRACK),
            false => steps,
        }
    }

    pub fn is_match(&self, text: &str) -> Outcome<bool> {
        (self.engine.is_match(text)).map_err(|cause| unsupported(&self.source, &cause))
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
        for found in self.engine.replacements(text, &replacement) {
            let (whole, expand) = found.map_err(|cause| unsupported(&self.source, &cause))?;
            // The search for each match may read the whole rest of the text.
            evaluator.spend(self.steps(&text[end..]))?;
            evaluator.spend_bytes(replacement.len() + groups.saturating_mul(whole.len()))?;
            replaced.push_str(&text[end..whole.start]);
            expand(&mut replaced);
            end = whole.end;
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
