//! How the value of a primitive is read and written.

use std::sync::Arc;

use crate::Release;
use crate::json::{Node, Recorder};

/// The value of a primitive.
pub trait Scalar: Sized {
    /// `None` when the node is no such value.
    fn read(node: Node, source: Source) -> Option<Self>;

    /// Appends its JSON.
    fn write(&self, out: &mut Recorder);

    /// The same value as `release` must spell it, if that is another spelling.
    #[inline]
    fn respelled(&self, _release: Release) -> Option<Self> {
        None
    }

    /// Whether parsing its text would give it. Only what was read without validation can fail.
    #[inline]
    fn is_well_formed(&self) -> bool {
        true
    }
}

/// JSON that texts can share.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Static(&'static str),
    Shared(&'a Arc<String>),
}

impl<'a> Source<'a> {
    pub(crate) fn as_str(self) -> &'a str {
        match self {
            Source::Static(json) => json,
            Source::Shared(json) => json,
        }
    }
}
