//! What a request asked for, in the same terms for writing an event and for reading one.

use std::fmt;

/// The RESTful interaction that a request asked for. A conditional request is of the kind that it
/// turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// `GET Type/id`
    Read,
    /// `GET Type/id/_history/version`
    Vread,
    /// `GET Type?…` or `POST Type/_search`, also in a compartment or on the whole server
    Search,
    /// `POST Type`
    Create,
    /// `PUT Type/id`
    Update,
    /// `PATCH Type/id`
    Patch,
    /// `DELETE Type/id`
    Delete,
    /// `GET _history`, of a resource, a type or the whole server
    History,
    /// `$name`. The event's query says which.
    Operation,
    /// A `batch` Bundle as a whole. Each entry has events of its own.
    Batch,
    /// A `transaction` Bundle as a whole. Each entry has events of its own.
    Transaction,
    /// `GET metadata`
    Capabilities,
}

impl Kind {
    /// Its code in `http://hl7.org/fhir/restful-interaction`.
    pub const fn code(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Vread => "vread",
            Self::Search => "search",
            Self::Create => "create",
            Self::Update => "update",
            Self::Patch => "patch",
            Self::Delete => "delete",
            Self::History => "history",
            Self::Operation => "operation",
            Self::Batch => "batch",
            Self::Transaction => "transaction",
            Self::Capabilities => "capabilities",
        }
    }
}

/// Prints the [code](Kind::code).
impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.code())
    }
}
