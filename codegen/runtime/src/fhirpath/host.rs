//! What the evaluator asks of the engine, and the verdict that it gives.

use std::time::SystemTime;

use super::{Focus, Memo};
use crate::tables::{Catalog, Slice, Structure};

/// What an expression may ask of the engine. An `Err` says why there is no answer, and makes the
/// invariant "not checked".
pub trait Host<'t> {
    fn catalog(&self) -> &dyn Catalog;

    /// The present. It must be the same each time, so that `now() = now()`.
    fn now(&self) -> SystemTime;

    /// One memo, kept for as long as the tape is being validated.
    fn memo(&mut self) -> &mut Memo<'t>;

    /// The resource that `reference`, written at `from`, names among contained resources and
    /// Bundle entries.
    fn resolve(&mut self, reference: &str, from: Focus<'t>) -> Option<Focus<'t>>;

    /// Whether a value set has this code. A bare `code` or string comes without a system.
    fn member_of(
        &mut self,
        system: Option<&str>,
        code: &str,
        value_set: &str,
    ) -> Result<bool, String>;

    /// The same for a Coding, which may name the version of its system.
    fn coding_member_of(
        &mut self,
        system: &str,
        _version: Option<&str>,
        code: &str,
        value_set: &str,
    ) -> Result<bool, String> {
        self.member_of(Some(system), code, value_set)
    }

    fn conforms_to(
        &mut self,
        focus: Focus<'t>,
        profile: &'static Structure,
    ) -> Result<bool, String>;

    /// Whether `focus` matches the discriminators of a slice.
    fn in_slice(&mut self, focus: Focus<'t>, slice: &'static Slice) -> Result<bool, String>;

    /// Whether `xhtml` meets the rules for a narrative.
    fn html_checks(&mut self, xhtml: &str) -> bool;
}

/// The result of an invariant.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Holds,
    /// It is false or empty.
    Fails,
    /// FHIRPath signals an error, as for `a < b` on several items. The invariant is not met.
    Error(String),
    /// It needs something that is not supported or not at hand.
    NotChecked(String),
    /// It takes more than [`INVARIANT_STEPS`](crate::limits::INVARIANT_STEPS).
    PastLimit,
}
