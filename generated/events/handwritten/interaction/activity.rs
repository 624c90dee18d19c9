//! The `action` of a request, and how it ended.

use crate::kind::Kind;

impl Kind {
    pub(super) fn action(self) -> &'static str {
        match self {
            Self::Create => "C",
            Self::Read | Self::Vread | Self::History | Self::Capabilities => "R",
            Self::Update | Self::Patch => "U",
            Self::Delete => "D",
            Self::Search | Self::Operation | Self::Batch | Self::Transaction => "E",
        }
    }

    pub(super) fn is_about_one_resource(self) -> bool {
        self.action() != "E" && !matches!(self, Self::History | Self::Capabilities)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Success,
    MinorFailure,
    SeriousFailure,
}

impl Outcome {
    pub fn of(status: u16, is_refused: bool) -> Self {
        match status {
            100..400 if !is_refused => Self::Success,
            500..600 if !is_refused => Self::SeriousFailure,
            _ => Self::MinorFailure,
        }
    }

    /// The code of STU3 and R4.
    pub fn code(self) -> &'static str {
        match self {
            Self::Success => "0",
            Self::MinorFailure => "4",
            Self::SeriousFailure => "8",
        }
    }
}
