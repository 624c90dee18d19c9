//! Room in a table for what the engine works out from it.

use std::any::Any;
use std::fmt;
use std::sync::OnceLock;

/// Filled on first use. It is no rule, so tables are equal whatever it holds.
pub(crate) struct Memo(OnceLock<Box<dyn Any + Send + Sync>>);

impl Memo {
    pub const fn new() -> Self {
        Memo(OnceLock::new())
    }

    /// `None` if it was first filled with another type.
    #[inline]
    pub fn get_or_init<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> Option<&T> {
        self.0.get_or_init(|| Box::new(make())).downcast_ref()
    }
}

/// The copy is empty, as its table may be changed before it is used.
impl Clone for Memo {
    fn clone(&self) -> Self {
        Memo::new()
    }
}

impl PartialEq for Memo {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Memo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}
