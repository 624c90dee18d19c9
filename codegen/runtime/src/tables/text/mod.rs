//! The elements of a generated module as one string, which is read on first use.
//!
//! As statics they would be many times the size, with a relocation for each pointer, and rustc would
//! check and evaluate each of them.
//!
//! # The format
//!
//! Code that a release generated must keep working, so forms may be added and never changed.
//!
//! The text is a run of lists in parentheses. A word with a space or a parenthesis in it is in
//! backticks. A backslash starts a byte in two hexadecimal digits, or drops the line break after it.
//! A label is a name, with `~2` and so on where names repeat. Each is defined before it is used,
//! except by `like`.
//!
//! ```text
//! (types LABEL TYPE...)
//! (invariant LABEL HUMAN EXPRESSION [warning] [(uncorrected EXPRESSION)])
//! (element LABEL MIN MAX BASE-PATH RULE...)
//! (structure LABEL [(contexts CONTEXT...)] [(conditions EXPRESSION...)])
//!
//! TYPE        CODE | (CODE [(structure LINK)] [(profiles LINK...)] [(targets TARGET...)]
//!                          [(aggregation MODE...)])
//! TARGET      TYPE-NAME | (URL TYPE-NAME)
//! LINK        URL | (URL missing) | (URL is URL VERSION)
//! RULE        array | choice | attribute | modifier | must-support | (types LABEL)
//!             | (children LABEL...) | (like URL [LABEL]) | (fixed CODE JSON) | (pattern CODE JSON)
//!             | (bindings (STRENGTH LINK [or-none])...) | (invariants LABEL...)
//!             | (slicing RULES ordered|unordered (NAME LABEL (TEST STEP...)...)...)
//!             | (restrictions RESTRICTION...)
//! JSON        `string` | number | true | false | null | (array JSON...) | (object KEY JSON...)
//! EXPRESSION  (SOURCE TERM [(without CHILD)] [(with CHILD)])
//! ```
//!
//! A term, a test, a step, a context and a restriction are spelled as their variants are: `This`,
//! `(Child This name)`. Structures are numbered from 0 in the order of the text.

mod element;
mod expression;
mod reader;
mod slicing;
mod syntax;
mod types;

use std::fmt;
use std::sync::OnceLock;

use super::structure::ContentSource;
use super::{Content, Kind, StaticCatalog, Structure};
use crate::Release;
use reader::Reader;

/// The elements of the structures in one catalog.
pub struct ElementText {
    text: &'static str,
    catalog: &'static StaticCatalog,
    contents: OnceLock<Vec<Content>>,
}

impl ElementText {
    /// Its links lead to the tables of `catalog`.
    pub const fn new(catalog: &'static StaticCatalog, text: &'static str) -> Self {
        let contents = OnceLock::new();
        ElementText {
            text,
            catalog,
            contents,
        }
    }

    /// The structure whose content is at `position` in the text.
    pub const fn structure(
        &'static self,
        position: usize,
        url: &'static str,
        release: Release,
        kind: Kind,
        type_name: &'static str,
    ) -> Structure {
        Structure::deferred(url, release, kind, type_name, (self, position))
    }
}

impl ContentSource for ElementText {
    fn content(&'static self, position: usize) -> Content {
        let read = || Reader::read(self.text, self.catalog).unwrap_or_default();
        let content = self.contents.get_or_init(read).get(position);
        *content.expect("generated tables are as the generator wrote them: generate them again")
    }
}

impl fmt::Debug for ElementText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}
