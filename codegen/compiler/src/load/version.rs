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

/// Whether it has a label, as `1.0.2-ballot` has. The dashes of a date make none.
pub(super) fn is_prerelease(version: &str) -> bool {
    let label = version.split_once('-');
    label.is_some_and(|(number, _)| number.contains('.'))
}

/// Whether a package of this version serves one who asks for `wanted`.
pub(super) fn suits(wanted: &str, version: &str) -> bool {
    wanted == "latest" || matches(wanted, version)
}

/// The package that `wanted` stands for: that very version, or else the latest release that suits,
/// or else the latest prerelease. Of equals, it is the last.
pub fn best<'a, T>(wanted: &str, candidates: impl Iterator<Item = (&'a str, T)>) -> Option<T> {
    let standing = |version: &str| (version == wanted, !is_prerelease(version));
    let suitable = candidates.filter(|(version, _)| suits(wanted, version));
    let best = suitable.max_by(|(a, _), (b, _)| standing(a).cmp(&standing(b)).then(compare(a, b)));
    best.map(|(_, candidate)| candidate)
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
    fn a_release_wins_over_a_later_prerelease() {
        let versions = ["1.0.0", "1.0.1", "1.0.2-ballot", "1.1.0-a", "1.1.0-b"];
        for (wanted, expected) in [
            ("1.0.x", Some("1.0.1")),
            ("latest", Some("1.0.1")),
            ("1.0.2-ballot", Some("1.0.2-ballot")),
            ("1.1.x", Some("1.1.0-b")),
            ("1.0.2", None),
        ] {
            let found = best(wanted, versions.into_iter().map(|it| (it, it)));
            assert_eq!(found, expected, "{wanted}");
        }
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
