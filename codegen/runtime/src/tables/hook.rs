//! How a caller answers what the tables cannot: codes of systems that are not at hand, and
//! references to resources that are stored elsewhere.

/// Knowledge from outside the tables, reached through [`Catalog::hook`](super::Catalog::hook).
///
/// The engine asks only what it cannot tell itself, and asks each question once in a validation.
pub trait Hook: Sync {
    /// Whether a code is in its system or, when the question names a value set, in that.
    fn code(&self, question: &CodeQuestion<'_>) -> CodeAnswer;

    /// The resource that a reference names. It is passed as written, and is never a `#fragment`.
    ///
    /// The references inside an answer are not asked about, so a validation never crawls a server.
    fn reference(&self, reference: &str) -> ReferenceAnswer;
}

/// A code that the engine cannot check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CodeQuestion<'a> {
    /// `None` for a bare `code`, `string` or `uri`, which is only asked about with a value set.
    pub system: Option<&'a str>,
    /// The version of the system, if the Coding gives one.
    pub version: Option<&'a str>,
    pub code: &'a str,
    /// The canonical of the value set, when a binding, a discriminator or `memberOf()` asks.
    pub value_set: Option<&'a str>,
}

/// What the caller knows of a code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodeAnswer {
    Valid,
    Invalid,
    /// The rule stays reported as not checked.
    Unknown,
}

/// What the caller knows of a reference.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReferenceAnswer {
    /// The target as JSON. Its type and the target profiles are checked.
    Found(Vec<u8>),
    /// There is no such resource, which is an error.
    NotFound,
    /// The reference is treated as it is without a hook.
    Unknown,
}
