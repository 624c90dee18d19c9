//! How long to wait before the next attempt.

use std::time::Duration;

/// A server's mistake in `Retry-After` stops delivery for no longer than this.
const MAX_RETRY_AFTER: Duration = Duration::from_secs(3600);

#[derive(Clone, Copy, Debug)]
pub(super) struct Backoff {
    first: Duration,
    longest: Duration,
    failures: u32,
}

impl Backoff {
    pub fn new(first: Duration, longest: Duration) -> Self {
        let first = first.max(Duration::from_millis(1));
        Self {
            first,
            longest: longest.max(first),
            failures: 0,
        }
    }

    /// Starts over, and tells whether there had been a failure.
    pub fn reset(&mut self) -> bool {
        std::mem::take(&mut self.failures) > 0
    }

    /// Between half and all of a time that doubles, so that many senders do not return in step.
    pub fn next_wait(&mut self) -> Duration {
        let ceiling = self
            .first
            .saturating_mul(2u32.saturating_pow(self.failures));
        self.failures = self.failures.saturating_add(1);
        let half = ceiling.min(self.longest) / 2;
        half.saturating_add(half.mul_f64(fastrand::f64()))
    }
}

/// What a server asked for, and up to a tenth more.
pub(super) fn asked_wait(retry_after: Duration) -> Duration {
    retry_after
        .min(MAX_RETRY_AFTER)
        .mul_f64(1.0 + fastrand::f64() / 10.0)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn waits_double_up_to_the_longest_and_are_spread() {
        let mut backoff = Backoff::new(Duration::from_secs(1), Duration::from_secs(8));
        let waits = Vec::from_iter((0..100).map(|_| backoff.next_wait()));
        for (wait, ceiling) in waits
            .iter()
            .zip([1.0, 2.0, 4.0].into_iter().chain([8.0; 97]))
        {
            assert!(
                (ceiling / 2.0..=ceiling).contains(&wait.as_secs_f64()),
                "{wait:?}"
            );
        }
        assert!(BTreeSet::from_iter(waits).len() > 90);
        assert!(backoff.reset());
        assert!(backoff.next_wait() <= Duration::from_secs(1));
    }

    #[test]
    fn an_absurd_retry_after_is_capped() {
        assert!((3600..=3960).contains(&asked_wait(Duration::MAX).as_secs()));
    }
}
