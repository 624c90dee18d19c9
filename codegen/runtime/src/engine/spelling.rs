//! Finds the name or code that a misspelled one was meant to be.

/// Words longer than this, once what they start and end with alike is cut off, are not compared.
const LONGEST: usize = 48;

/// The number of edits between two texts, ignoring case, if it is at most `most`.
/// A swap of two neighbours is one edit.
fn distance(a: &str, b: &str, most: usize) -> Option<usize> {
    if a.len().abs_diff(b.len()) > most {
        return None;
    }
    let (a, b) = (a.as_bytes(), b.as_bytes());
    let is_same = |(a, b): &(&u8, &u8)| a.eq_ignore_ascii_case(b);
    let start = a.iter().zip(b).take_while(is_same).count();
    let (a, b) = (&a[start..], &b[start..]);
    let end = a
        .iter()
        .rev()
        .zip(b.iter().rev())
        .take_while(is_same)
        .count();
    let (a, b) = (&a[..a.len() - end], &b[..b.len() - end]);
    if a.len().max(b.len()) > LONGEST {
        return None;
    }

    let first: [u8; LONGEST + 1] = std::array::from_fn(|column| column as u8);
    let (mut older, mut above) = (first, first);
    for i in 0..a.len() {
        let mut row = [i as u8 + 1; LONGEST + 1];
        for j in 0..b.len() {
            let replaced = above[j] + u8::from(!is_same(&(&a[i], &b[j])));
            row[j + 1] = replaced.min(above[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                row[j + 1] = row[j + 1].min(older[j - 1] + 1);
            }
        }
        if row[..=b.len()]
            .iter()
            .all(|&edits| usize::from(edits) > most)
        {
            return None;
        }
        (older, above) = (above, row);
    }
    Some(above[b.len()].into()).filter(|&edits| edits <= most)
}

/// Whether `found` is `expected` or a slip of the pen, and not another code: it differs in case, or
/// in a letter or two of a URL.
pub(super) fn is_slip(found: &str, expected: &str) -> bool {
    let digits = |text: &str| Vec::from_iter(text.bytes().filter(u8::is_ascii_digit));
    found.eq_ignore_ascii_case(expected)
        || (expected.starts_with("http")
            && distance(found, expected, 2).is_some()
            && digits(found) == digits(expected))
}

/// The candidate that is nearest to `found`, if any is near enough to be what was meant.
pub(super) fn closest<'c>(
    found: &str,
    candidates: &mut dyn Iterator<Item = &'c str>,
) -> Option<&'c str> {
    let most = (found.len() / 3).min(3);
    let near = candidates.filter_map(|it| Some((distance(found, it, most)?, it)));
    near.min_by_key(|(edits, _)| *edits).map(|(_, it)| it)
}

pub(super) fn did_you_mean(
    found: &str,
    candidates: &mut dyn Iterator<Item = &str>,
) -> Option<String> {
    closest(found, candidates).map(|meant| format!("did you mean `{meant}`?"))
}

#[cfg(test)]
mod tests {
    use super::*;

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
