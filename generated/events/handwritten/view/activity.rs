//! What was done: the action and the kind of interaction.

use std::fmt;

use super::CodingView;

/// An event's `action`. It prints as a lower-case word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Action {
    /// `C`
    Create,
    /// `R`
    Read,
    /// `U`
    Update,
    /// `D`
    Delete,
    /// `E`, which most guides give to a search too.
    Execute,
}

impl Action {
    pub(super) fn of(coding: &CodingView) -> Option<Self> {
        Some(match coding.code_in("audit-event-action")? {
            "C" => Self::Create,
            "R" => Self::Read,
            "U" => Self::Update,
            "D" => Self::Delete,
            "E" => Self::Execute,
            _ => return None,
        })
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Create => "create",
            Self::Read => "read",
            Self::Update => "update",
            Self::Delete => "delete",
            Self::Execute => "execute",
        })
    }
}

/// The RESTful interaction that an event records. It prints as FHIR's code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// `read`
    Read,
    /// `vread`
    Vread,
    /// `search`, `search-type`, `search-system` or `search-compartment`
    Search,
    /// `create`
    Create,
    /// `update`
    Update,
    /// `patch`
    Patch,
    /// `delete`
    Delete,
    /// `history`, `history-instance`, `history-type` or `history-system`
    History,
    /// `operation`
    Operation,
    /// `batch`
    Batch,
    /// `transaction`
    Transaction,
    /// `capabilities`
    Capabilities,
}

impl Kind {
    pub(super) fn of(coding: &CodingView) -> Option<Self> {
        Some(match coding.code_in("restful-interaction")? {
            "read" => Self::Read,
            "vread" => Self::Vread,
            "search" | "search-type" | "search-system" | "search-compartment" => Self::Search,
            "create" => Self::Create,
            "update" => Self::Update,
            "patch" => Self::Patch,
            "delete" => Self::Delete,
            "history" | "history-instance" | "history-type" | "history-system" => Self::History,
            "operation" => Self::Operation,
            "batch" => Self::Batch,
            "transaction" => Self::Transaction,
            "capabilities" => Self::Capabilities,
            _ => return None,
        })
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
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
        })
    }
}
