//! Tells how near what a person wrote is to the name of a definition.

use fhir_profilegen_runtime::engine::is_one_letter_apart;

/// How a query resembles a name, the surest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    /// They differ only in case and punctuation.
    SameLetters,
    /// One letter is added, dropped, changed or swapped.
    Typo,
    /// The name has the query's words in order, as `IHE.BasicAudit.PatientRead` has `PatientRead`'s.
    Shortened,
}

pub(super) fn likeness(query: &str, name: &str) -> Option<Likeness> {
    let (written, meant) = (letters(query), letters(name));
    if written.is_empty() {
        None
    } else if written == meant {
        Some(Likeness::SameLetters)
    } else if written.len() < 4 {
        None
    } else if is_one_letter_apart(&written, &meant) {
        Some(Likeness::Typo)
    } else {
        let mut words = words(query).into_iter();
        let rest = words.try_fold(&*meant, |rest, word| Some(rest.split_once(&word)?.1));
        rest.map(|_| Likeness::Shortened)
    }
}

fn letters(text: &str) -> String {
    let letters = text.chars().filter(|it| it.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

/// Splits at punctuation, and where a capital follows a small letter.
fn words(text: &str) -> Vec<String> {
    let (mut spaced, mut is_after_small) = (String::new(), false);
    for character in text.chars() {
        if is_after_small && character.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(character);
        is_after_small = character.is_lowercase();
    }
    spaced
        .split(|it: char| !it.is_alphanumeric())
        .map(letters)
        .collect()
}
