//! Records the slice of each item, so that generated types need not work it out again.

use crate::json::Node;
use crate::sort::sort_by;
use crate::tables::Slice;

/// The slices that items matched under the first profile.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SliceLog {
    /// By offset; at one offset, a slice comes before its reslice.
    entries: Vec<(usize, &'static str)>,
}

impl SliceLog {
    /// Each match, as the item's byte offset and the slice's name.
    pub fn entries(&self) -> &[(usize, &'static str)] {
        &self.entries
    }

    /// The names of the slice and the reslices that the item at `offset` is in, outermost first.
    pub fn slices_at(&self, offset: usize) -> impl Iterator<Item = &'static str> + '_ {
        let first = self.entries.partition_point(|entry| entry.0 < offset);
        let entries = self.entries[first..].iter();
        entries.map_while(move |&(at, name)| (at == offset).then_some(name))
    }

    pub(crate) fn with_room() -> Self {
        let entries = Vec::with_capacity(16);
        SliceLog { entries }
    }

    pub(crate) fn push(&mut self, item: Node, slice: &'static Slice) {
        self.entries.push((item.offset(), slice.name));
    }

    pub(crate) fn sorted(mut self) -> Self {
        if !self.entries.is_sorted_by(|a, b| a.0 < b.0) {
            sort_by(&mut self.entries, |a, b| a.0.cmp(&b.0));
            self.entries.dedup();
        }
        self
    }
}
