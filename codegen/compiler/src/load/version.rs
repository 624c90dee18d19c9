//! Business versions: which one a canonical asks for, and which is the latest.

use std::cmp::Ordering;

/// The URL and the version in `url|version`.
pub(super) fn split(canonical: &str) -> (&str, Option<&str>) {
    match canonical.split_once('|') {
        Some((url, version)) => (url, Some(version).filter(|it| !it.is_empty())),
        None => (canonical, None),
    }
}

pub(crate) fn without_version(canonical: &str) -> &str {
    split(canonical).0
}

/// Whether `version` is one that `wanted` stands for: `1.6` and `1.6.x` both take in `1.6.4`.
pub(super) fn matches(wanted: &str, version: &str) -> bool {
    let is_wildcard = |part: &str| matches!(part, "x" | "X" | "*");
    let mut parts = version.split('.');
    wanted.split('.').all(|wanted| {
        parts
            .next()
            .is_some_and(|part| part == wanted || is_wildcard(wanted))
    })
}

/// Orders as semantic versioning does, and any other scheme by its numbers and then its text.
pub(super) fn compare(left: &str, right: &str) -> Ordering {
    fn parts(text: &str) -> Vec<Result<u64, &str>> {
        text.split('.')
            .map(|part| part.parse().map_err(|_| part))
            .collect()
    }
    fn key(version: &str) -> impl Ord {
        let (number, label) = version.split_once('-').unwrap_or((version, ""));
        let is_numbered = number.starts_with(|c: char| c.is_ascii_digit());
        (is_numbered, parts(number), label.is_empty(), parts(label))
    }
    key(left).cmp(&key(right))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_partial_version_takes_in_whole_parts_only() {
        for (wanted, expected) in [
            ("1.6", true),
            ("1", true),
            ("1.6.x", true),
            ("1.6.4", true),
            ("1.6.4.1", false),
            ("1.", false),
            ("1.7", false),
        ] {
            assert_eq!(matches(wanted, "1.6.4"), expected, "{wanted}");
        }
        assert!(!matches("1.6", "1.60.0"));
    }

    #[test]
    fn later_versions_sort_later() {
        let versions = [
            "",
            "current",
            "0.9.0",
            "1.2.0-ballot",
            "1.2.0",
            "1.10.0",
            "2020-01-05",
            "2020-11-01",
        ];
        assert!(versions.is_sorted_by(|a, b| compare(a, b).is_lt()));
    }
}
