//! Quick answers for the commonest values, which the walk and the plans share. On any doubt a fast path declines, and the full check
//! decides and explains.
//!
//! Debug builds, and so the tests and the fuzzer, also run the full check and panic if the two
//! differ. The paths for discriminators and invariants read JSON keys without the tables, so they
//! may differ from the full check on JSON that does not follow the tables. That is reported as an
//! error anyway, and only there is a difference let pass.

pub(super) mod comparison;
pub(super) mod discriminator;
pub(super) mod invariant;
pub(super) mod primitive;
pub(super) mod slice_filter;
