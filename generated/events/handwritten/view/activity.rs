//! What was done: the action and the kind of interaction.

use std::fmt;

use super::CodingView;
use crate::kind::Kind;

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

impl Kind {
    pub(super) fn of(coding: &CodingView) -> Option<Self> {
        Self::named(coding.code_in("restful-interaction")?)
    }

    pub(super) fn named(code: &str) -> Option<Self> {
        Some(match code {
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
