//! Tells how near what a person wrote is to the name of a definition.

/// How a query resembles a name, the surest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    /// They differ only in case and punctuation.
    SameLetters,
    Slip,
    /// The name has the query's words in order, as it has those of a type that shortens it.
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
    } else if is_one_letter_apart(written.as_bytes(), meant.as_bytes()) {
        Some(Likeness::Slip)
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

/// One letter added, dropped, changed or swapped. A digit is no slip: tables and OIDs differ by one.
pub(crate) fn is_one_letter_apart(a: &[u8], b: &[u8]) -> bool {
    let start = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[start..], &b[start..]);
    let ends = a.iter().rev().zip(b.iter().rev());
    let end = ends.take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[..a.len() - end], &b[..b.len() - end]);
    let is_one_edit = match (a, b) {
        ([_], [] | [_]) | ([], [_]) => true,
        ([a1, a2], [b1, b2]) => (a1, a2) == (b2, b1),
        _ => false,
    };
    is_one_edit && !a.iter().chain(b).any(u8::is_ascii_digit)
}
