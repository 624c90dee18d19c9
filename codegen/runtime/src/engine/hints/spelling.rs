//! Finds the name or code that a misspelled one was meant to be.

/// Whether `most` edits can turn one text into the other, ignoring ASCII case. An edit adds, drops
/// or changes a byte, or swaps two neighbours. The time grows as 4 to the power of `most`.
pub fn is_within_edits(a: &str, b: &str, most: usize) -> bool {
    is_within(a.as_bytes(), b.as_bytes(), most)
}

/// Whether exactly one edit turns one text into the other, ignoring ASCII case. Another digit is
/// not a typo: the names of tables and OIDs differ by one.
pub fn is_one_letter_apart(a: &str, b: &str) -> bool {
    let digits = |text| str::bytes(text).filter(u8::is_ascii_digit);
    is_within_edits(a, b, 1) && !a.eq_ignore_ascii_case(b) && digits(a).eq(digits(b))
}

fn is_within(a: &[u8], b: &[u8], most: usize) -> bool {
    if a.len().abs_diff(b.len()) > most {
        return false;
    }
    // URLs share long prefixes, so skip those eight bytes at a time.
    let words = a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0);
    let mut alike = 8 * words.take_while(|(a, b)| a == b).count();
    while alike < a.len().min(b.len()) && a[alike].eq_ignore_ascii_case(&b[alike]) {
        alike += 1;
    }
    let (a, b) = (&a[alike..], &b[alike..]);
    if a.is_empty() || b.is_empty() {
        return true;
    }
    let after = |in_a: usize, in_b: usize| is_within(&a[in_a..], &b[in_b..], most - 1);
    let is_swap = || a.get(1) == Some(&b[0]) && b.get(1) == Some(&a[0]);
    most > 0 && (after(1, 1) || after(1, 0) || after(0, 1) || (is_swap() && after(2, 2)))
}

/// Whether `found` was meant to be `expected`: it differs at most in case, or in one letter of a
/// URL. A code that differs in a letter is more likely another code.
pub(crate) fn is_typo(found: &str, expected: &str) -> bool {
    found.eq_ignore_ascii_case(expected)
        || (expected.starts_with("http") && is_one_letter_apart(found, expected))
}

/// The candidate that is nearest to `found`, if any is near enough to be what was meant.
pub(crate) fn closest<'c>(
    found: &str,
    candidates: &mut dyn Iterator<Item = &'c str>,
) -> Option<&'c str> {
    let (mut most, mut nearest) = ((found.len() / 3).min(3), None);
    for candidate in candidates {
        // Only a nearer one can take its place, and a search with fewer edits is quicker.
        while is_within_edits(found, candidate, most) {
            if most == 0 {
                return Some(candidate);
            }
            (most, nearest) = (most - 1, Some(candidate));
        }
    }
    nearest
}

pub(crate) fn did_you_mean(
    found: &str,
    candidates: &mut dyn Iterator<Item = &str>,
) -> Option<String> {
    closest(found, candidates).map(|meant| format!("did you mean `{meant}`?"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_letter_is_a_typo_and_one_digit_is_not() {
        for (other, is_typo) in [
            ("v2-tabel1", true),
            ("v2-tble1", true),
            ("v2-tables1", true),
            ("v2-cable1", true),
            ("v2-table1", false),
            ("v2-table2", false),
            ("v2-table", false),
            ("v2-cabel1", false),
        ] {
            assert_eq!(is_one_letter_apart("v2-table1", other), is_typo, "{other}");
        }
    }

    #[test]
    fn suggests_only_what_is_near() {
        for (found, meant) in [
            ("requester", Some("requestor")),
            ("Recorded", Some("recorded")),
            ("tpye", Some("type")),
            ("r", Some("R")),
            ("X", None),
            ("observer", None),
        ] {
            let mut names = ["recorded", "requestor", "type", "R"].into_iter();
            assert_eq!(closest(found, &mut names), meant, "{found}");
        }
    }
}
