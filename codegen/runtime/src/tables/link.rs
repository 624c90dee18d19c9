//! A reference from one table to another, which may be cyclic, lazy or broken.

use std::fmt;
use std::sync::OnceLock;

/// A canonical URL and what it names. Links are equal when their URLs are.
pub struct Link<T: 'static> {
    /// The canonical as the definition wrote it; `url#id` for an element.
    pub url: &'static str,
    target: Destination<T>,
}

enum Destination<T: 'static> {
    Static(&'static T),
    Deferred(&'static Deferred<T>),
    Missing,
}

struct Deferred<T: 'static> {
    table: OnceLock<Option<&'static T>>,
    load: Box<dyn Fn() -> Option<&'static T> + Send + Sync>,
}

impl<T> Link<T> {
    /// A link to a static.
    pub const fn to(url: &'static str, table: &'static T) -> Self {
        let target = Destination::Static(table);
        Link { url, target }
    }

    /// A link to a definition that is not at hand. Its rules are reported as not checked.
    pub const fn missing(url: &'static str) -> Self {
        let target = Destination::Missing;
        Link { url, target }
    }

    /// A link whose table is built on first use, so that the command compiles only what an
    /// instance reaches. Like every table, it lives as long as the process.
    pub fn deferred(
        url: &'static str,
        load: impl Fn() -> Option<&'static T> + Send + Sync + 'static,
    ) -> Self {
        let deferred = Deferred {
            table: OnceLock::new(),
            load: Box::new(load),
        };
        let target = Destination::Deferred(Box::leak(Box::new(deferred)));
        Link { url, target }
    }

    /// The table, if it is at hand.
    #[inline]
    pub fn get(&self) -> Option<&'static T> {
        match self.target {
            Destination::Static(table) => Some(table),
            Destination::Deferred(deferred) => *deferred.table.get_or_init(&deferred.load),
            Destination::Missing => None,
        }
    }
}

impl<T> Clone for Link<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Link<T> {}

impl<T> Clone for Destination<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Destination<T> {}

impl<T> PartialEq for Link<T> {
    fn eq(&self, other: &Self) -> bool {
        self.url == other.url
    }
}

impl<T> fmt::Debug for Link<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.url)
    }
}
