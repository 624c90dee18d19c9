//! Reads the digest of core that `cargo xtask digest` writes to `core/`.
//!
//! A release is made of parts, and a part has two files. The `.bin` is a run of raw DEFLATE blocks, each holding a few
//! definitions as JSON. The `.tsv` has a line a definition, sorted by URL so that it can be searched
//! in place: URL, resource type, version, id, name, the block's offset, and the start and end of
//! the JSON in the inflated block.

use crate::entry::Body;
use crate::packed::Packed;
use crate::{Entry, Kind};

macro_rules! part {
    ($file:literal) => {
        Part {
            is_only_for_validation: false,
            index: include_str!(concat!("../core/", $file, ".tsv")),
            blocks: include_bytes!(concat!("../core/", $file, ".bin")),
        }
    };
}

static TERMINOLOGY: Part = part!("terminology");
static STANDARDS: Part = part!("standards").only_for_validation();
static R4_EXTENSIONS: Part = part!("r4-extensions").only_for_validation();

// Where two parts define a URL, the earlier is preferred. As in the reference validator,
// HL7 Terminology supersedes the copies that R4 was published with.
static STU3_PARTS: &[&Part] = &[&part!("stu3"), &STANDARDS];
static R4_PARTS: &[&Part] = &[&TERMINOLOGY, &part!("r4"), &R4_EXTENSIONS, &STANDARDS];
static R5_PARTS: &[&Part] = &[
    &part!("r5"),
    &part!("r5-extensions"),
    &TERMINOLOGY,
    &part!("r5-dicom"),
    &STANDARDS,
];

/// The parts of each release, oldest first.
pub(crate) static RELEASES: [&[&Part]; 3] = [STU3_PARTS, R4_PARTS, R5_PARTS];

#[derive(Clone, Copy)]
pub(crate) struct Part {
    /// No other part of its release may have its URLs.
    pub(crate) is_only_for_validation: bool,
    index: &'static str,
    blocks: &'static [u8],
}

impl Part {
    const fn only_for_validation(mut self) -> Part {
        self.is_only_for_validation = true;
        self
    }

    pub(crate) fn entries(self) -> impl Iterator<Item = Entry> {
        self.index.lines().filter_map(move |line| self.entry(line))
    }

    pub(crate) fn with_url(self, url: &str) -> impl Iterator<Item = Entry> {
        let onward = self.starting_at(url).entries();
        onward.take_while(move |entry| entry.url == url)
    }

    /// The entries whose URLs sort at or after `url`.
    fn starting_at(self, url: &str) -> Part {
        let index = self.index.as_bytes();
        // `low` and `high` are always at the start of a line.
        let (mut low, mut high) = (0, index.len());
        while low < high {
            let middle = low.midpoint(high);
            let newline = index[low..middle].iter().rposition(|&byte| byte == b'\n');
            let start = newline.map_or(low, |at| low + at + 1);
            let line = self.index[start..].split_inclusive('\n').next();
            let line = line.unwrap_or_default();
            if line.split('\t').next() < Some(url) {
                low = start + line.len();
            } else {
                high = start;
            }
        }
        Part {
            index: &self.index[low..],
            ..self
        }
    }

    fn entry(self, line: &'static str) -> Option<Entry> {
        let mut columns = line.split('\t');
        Some(Entry {
            url: columns.next()?,
            kind: Kind::from_resource_type(columns.next()?)?,
            version: columns.next()?,
            id: columns.next()?,
            name: columns.next()?,
            body: Body::Packed(Packed {
                block: self.blocks.get(columns.next()?.parse().ok()?..)?,
                start: columns.next()?.parse().ok()?,
                end: columns.next()?.parse().ok()?,
            }),
        })
    }
}
