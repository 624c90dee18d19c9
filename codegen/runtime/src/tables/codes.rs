//! A list of codes that costs one string literal to compile and one hash probe to search.

use std::sync::OnceLock;

use super::near_index::NearIndex;
use crate::json::same;

/// The bytes of the longest list in which every code is a candidate for a hint.
const SHORT_LIST: usize = 256;

/// The codes of a code system, or those that a value set takes from one.
///
/// The index is built on first use, so a list has to be a `static` of its own.
#[derive(Debug)]
#[non_exhaustive]
pub struct Codes {
    /// One code a line, each followed by the [`CodeStatus::mark`] of its status.
    pub lines: &'static str,
    pub ignores_case: bool,
    index: OnceLock<Box<[Option<Listed>]>>,
    near: OnceLock<NearIndex>,
    active_count: OnceLock<usize>,
}

type Listed = (&'static str, CodeStatus);

/// Whether a code is meant to be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodeStatus {
    Active,
    /// Retired or otherwise no longer in use.
    Inactive,
    /// It only groups other codes.
    Abstract,
}

impl CodeStatus {
    /// What follows a code of this status on its line.
    pub const fn mark(self) -> &'static str {
        match self {
            CodeStatus::Active => "",
            CodeStatus::Inactive => "\ti",
            CodeStatus::Abstract => "\ta",
        }
    }
}

impl Codes {
    pub const fn new(lines: &'static str) -> Self {
        Codes {
            lines,
            ignores_case: false,
            index: OnceLock::new(),
            near: OnceLock::new(),
            active_count: OnceLock::new(),
        }
    }

    /// The status of `code`, if it is listed.
    pub fn find(&self, code: &str) -> Option<CodeStatus> {
        self.find_bytes(code.as_bytes())
    }

    pub(crate) fn find_bytes(&self, code: &[u8]) -> Option<CodeStatus> {
        let index = self.index.get_or_init(|| self.build_index());
        let mut slot = hash(code);
        loop {
            let (listed, status) = index[slot & (index.len() - 1)]?;
            if same(listed.as_bytes(), code)
                || (self.ignores_case && listed.as_bytes().eq_ignore_ascii_case(code))
            {
                return Some(status);
            }
            slot = slot.wrapping_add(1);
        }
    }

    /// The codes that differ from `code` at most in ASCII case.
    pub(crate) fn in_any_case(&self, code: &str) -> impl Iterator<Item = Listed> {
        let index = self.index.get_or_init(|| self.build_index());
        let slots =
            (caseless_hash(code) & (index.len() - 1)..).map(|slot| index[slot & (index.len() - 1)]);
        (slots.map_while(|listed| listed)).filter(move |it| it.0.eq_ignore_ascii_case(code))
    }

    pub(crate) fn active_count(&self) -> usize {
        *(self.active_count)
            .get_or_init(|| self.iter().filter(|it| it.1 == CodeStatus::Active).count())
    }

    /// Every code, in its definition's order.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, CodeStatus)> + use<> {
        self.lines.split_terminator('\n').map(read_line)
    }

    /// The codes that `code` may be a misspelling of: all those of a short list, and those of a
    /// long one that are about one edit away.
    pub(crate) fn resembling(&self, code: &str) -> Vec<Listed> {
        let lines = self.lines;
        if lines.len() <= SHORT_LIST {
            return self.iter().collect();
        }
        let offsets = self.near.get_or_init(|| NearIndex::of(lines)).offsets(code);
        let line_at = |offset: u32| lines[offset as usize..].split('\n').next();
        offsets
            .into_iter()
            .filter_map(line_at)
            .map(read_line)
            .collect()
    }

    /// An open-addressed table that is less than half full, so that every probe ends.
    #[cold]
    fn build_index(&self) -> Box<[Option<Listed>]> {
        let size = (self.iter().count() * 2 + 1).next_power_of_two();
        let mut index = vec![None; size].into_boxed_slice();
        for listed in self.iter() {
            let mut slot = caseless_hash(listed.0) & (size - 1);
            while index[slot].is_some() {
                slot = (slot + 1) & (size - 1);
            }
            index[slot] = Some(listed);
        }
        index
    }
}

fn read_line(line: &'static str) -> Listed {
    let marked = |status: CodeStatus| Some((line.strip_suffix(status.mark())?, status));
    marked(CodeStatus::Inactive)
        .or_else(|| marked(CodeStatus::Abstract))
        .unwrap_or((line, CodeStatus::Active))
}

setters!(Codes { ignores_case: bool });

/// A quick hash of a code or a URL that is the same for ASCII's upper and lower case.
pub fn caseless_hash(text: &str) -> usize {
    hash(text.as_bytes())
}

#[inline(always)]
fn hash(text: &[u8]) -> usize {
    const LOWER_CASE: u64 = u64::from_le_bytes([0x20; 8]);
    let mix = |hash: u64, word: u64| {
        let product = u128::from(hash ^ (word | LOWER_CASE)) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    let (words, rest) = text.as_chunks::<8>();
    let words = words.iter().map(|word| u64::from_le_bytes(*word));
    let half = |bytes: &[u8; 4]| u64::from(u32::from_le_bytes(*bytes));
    let rest = match (rest.first_chunk().zip(rest.last_chunk()), rest) {
        (Some((first, last)), _) => half(first) << 32 | half(last),
        (None, []) => 0,
        (None, _) => half(&[rest[0], rest[rest.len() / 2], rest[rest.len() - 1], 0]),
    };
    mix(words.fold(0, mix), rest) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_whole_codes_with_their_status() {
        let codes = Codes::new("read\nvread\ti\n_group\ta\ntwo words");
        assert_eq!(codes.find("read"), Some(CodeStatus::Active));
        assert_eq!(codes.find("vread"), Some(CodeStatus::Inactive));
        assert_eq!(codes.find("_group"), Some(CodeStatus::Abstract));
        assert_eq!(codes.find("two words"), Some(CodeStatus::Active));
        for absent in ["", "rea", "Read", "read\nvread", "vread\ti"] {
            assert_eq!(codes.find(absent), None, "{absent:?}");
        }
    }

    #[test]
    fn a_long_list_offers_only_the_codes_that_are_an_edit_away() {
        let lines: String = (0..3000).map(|n| format!("11{n:04}\n")).collect();
        let codes = Codes::new((lines + "Export\ti").leak());
        for typo in ["export", "Exprt", "Exporte", "Expart", "xEport"] {
            assert_eq!(codes.resembling(typo), [("Export", CodeStatus::Inactive)]);
        }
        assert_eq!(codes.resembling("999999"), []);
    }

    #[test]
    fn ignores_case_on_request() {
        let codes = Codes::new("A-Rather-Long-Code").ignores_case(true);
        assert!(codes.find("a-rather-LONG-code").is_some());
    }

    #[test]
    fn finds_every_code_of_a_long_list_and_none_of_an_empty_one() {
        let lines: String = (0..3000).map(|n| format!("11{n:04}\n")).collect();
        let codes = Codes::new(lines.leak());
        assert!((0..3000).all(|n| codes.find(&format!("11{n:04}")).is_some()));
        assert_eq!(codes.find("113000"), None);
        assert_eq!(Codes::new("").find(""), None);
    }
}
