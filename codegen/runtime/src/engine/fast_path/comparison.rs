//! Checks, in debug builds, a fast path that claims that there is nothing to report.

use crate::engine::reentry::Walk;

/// In a debug build, runs the check that `fast_path` has skipped, and panics if that finds an
/// issue.
#[inline(always)]
pub(crate) fn assert_no_issue<'t, W: Walk<'t>>(
    walk: &mut W,
    fast_path: &str,
    skipped: impl FnOnce(&mut W),
) {
    if cfg!(debug_assertions) {
        let before = walk.findings().count();
        skipped(walk);
        let is_same = walk.findings().count() == before;
        assert!(
            is_same,
            "a fast path disagrees with the full check: {fast_path}"
        );
    }
}
