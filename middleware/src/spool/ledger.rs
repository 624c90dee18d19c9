//! What is on disk and not yet delivered. It holds no event, so it stays small.

use std::collections::VecDeque;
use std::time::{Duration, SystemTime};

use super::folder::Position;

/// Past this many marks, every other one is dropped.
const MAX_MARKS: usize = 4096;

/// The events that are on disk and not yet delivered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Backlog {
    /// How many they are.
    pub events: u64,
    /// Their size.
    pub bytes: u64,
    /// How long the oldest has waited, or zero without one.
    ///
    /// It is an estimate. An event from before the spool was opened counts as old as its file.
    pub age: Duration,
}

#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub number: u64,
    /// The bytes at its start that need no more sending.
    pub delivered: u64,
    /// The bytes that are known to be whole lines. The file is longer during a write.
    pub length: u64,
    /// The lines between the two.
    pub events: u64,
}

#[derive(Default)]
pub(super) struct Ledger {
    segments: VecDeque<Segment>,
    /// The segment that may still grow.
    pub active: Option<u64>,
    /// The bytes that were admitted and are not yet written.
    pub reserved: u64,
    bytes: u64,
    /// When the events from each position on were written.
    marks: VecDeque<(Position, SystemTime)>,
    /// The end of the last event that was queued again, and since when such events have waited.
    requeued: Option<(Position, SystemTime)>,
}

impl Ledger {
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    pub fn backlog(&self) -> Backlog {
        let age = self.waiting_since().and_then(|time| time.elapsed().ok());
        Backlog {
            events: self.segments.iter().map(|segment| segment.events).sum(),
            bytes: self.bytes,
            age: age.unwrap_or_default(),
        }
    }

    fn waiting_since(&self) -> Option<SystemTime> {
        let marks = self.marks.front().into_iter().chain(&self.requeued);
        marks
            .map(|(_, time)| *time)
            .min()
            .filter(|_| self.bytes > 0)
    }

    /// Records that the newest lines are copies of the oldest, and so as old. Otherwise a backlog
    /// whose events fail in turn would stay young for ever.
    pub fn mark_requeued(&mut self) {
        let end = self.segments.back().map(|last| Position {
            segment: last.number,
            offset: last.length,
        });
        self.requeued = end.zip(self.waiting_since());
    }

    pub fn oldest(&self) -> Option<Segment> {
        self.segments.front().copied()
    }

    /// Records lines that are on disk: a whole segment, or more of the last one.
    pub fn add(&mut self, lines: Segment, time: SystemTime) {
        if lines.events > 0 {
            self.mark(
                Position {
                    segment: lines.number,
                    offset: lines.delivered,
                },
                time,
            );
        }
        self.bytes += lines.length - lines.delivered;
        match self
            .segments
            .back_mut()
            .filter(|last| last.number == lines.number)
        {
            Some(last) => (last.length, last.events) = (lines.length, last.events + lines.events),
            None => self.segments.push_back(lines),
        }
    }

    fn mark(&mut self, position: Position, time: SystemTime) {
        if self.bytes == 0 {
            self.marks.clear();
        }
        if self
            .marks
            .back()
            .is_some_and(|(_, last)| time < *last + Duration::from_secs(1))
        {
            return;
        }
        if self.marks.len() == MAX_MARKS {
            self.marks = self.marks.iter().copied().step_by(2).collect();
        }
        self.marks.push_back((position, time));
    }

    /// Records that the oldest segment needs no more sending up to `end`.
    pub fn advance(&mut self, end: Position, events: u64) {
        let Some(oldest) = self.segments.front_mut() else {
            return;
        };
        self.bytes -= end.offset - oldest.delivered;
        self.requeued.take_if(|(position, _)| *position <= end);
        oldest.delivered = end.offset;
        let is_done = oldest.delivered == oldest.length;
        oldest.events = if is_done {
            0
        } else {
            oldest.events.saturating_sub(events)
        };
        let next = match self.segments.get(1).filter(|_| is_done) {
            Some(next) => Position {
                segment: next.number,
                offset: next.delivered,
            },
            None => end,
        };
        while self
            .marks
            .get(1)
            .is_some_and(|(position, _)| *position <= next)
        {
            self.marks.pop_front();
        }
    }

    /// Forgets the oldest segment if it is delivered and will not grow, and gives its number.
    pub fn pop_delivered(&mut self) -> Option<u64> {
        let is_done = |it: &Segment| it.delivered == it.length && self.active != Some(it.number);
        let number = self.oldest().filter(is_done)?.number;
        self.segments.pop_front();
        Some(number)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MINUTE: Duration = Duration::from_secs(60);

    fn add_event(ledger: &mut Ledger, number: u64, offset: u64, minutes_ago: u32) {
        let lines = Segment {
            number,
            delivered: offset,
            length: offset + 10,
            events: 1,
        };
        ledger.add(lines, SystemTime::now() - MINUTE * minutes_ago);
    }

    #[test]
    fn the_age_is_that_of_the_oldest_event_left() {
        let mut ledger = Ledger::default();
        add_event(&mut ledger, 1, 0, 30);
        add_event(&mut ledger, 1, 10, 20);
        add_event(&mut ledger, 2, 0, 10);
        let mut ages = vec![ledger.backlog().age.as_secs() / 60];
        for (segment, offset) in [(1, 10), (1, 20), (2, 10)] {
            ledger.advance(Position { segment, offset }, 1);
            ledger.pop_delivered();
            ages.push(ledger.backlog().age.as_secs() / 60);
        }
        assert_eq!(ages, [30, 20, 10, 0]);
        assert_eq!(ledger.backlog(), Backlog::default());
    }

    #[test]
    fn an_event_that_is_queued_again_keeps_its_age() {
        let mut ledger = Ledger::default();
        add_event(&mut ledger, 1, 0, 30);
        add_event(&mut ledger, 1, 10, 20);
        add_event(&mut ledger, 1, 20, 10);
        ledger.mark_requeued();
        add_event(&mut ledger, 1, 30, 5);
        let ages = [10, 20, 30].map(|offset| {
            ledger.advance(Position { segment: 1, offset }, 1);
            ledger.backlog().age.as_secs() / 60
        });
        assert_eq!(ages, [30, 30, 5]);
    }

    #[test]
    fn a_long_outage_does_not_grow_it() {
        let mut ledger = Ledger::default();
        for minute in 0..20_000 {
            add_event(&mut ledger, 1, u64::from(minute) * 10, 20_000 - minute);
        }
        assert!(ledger.marks.len() <= MAX_MARKS);
        assert_eq!(ledger.backlog().age.as_secs() / 60, 20_000);
    }
}
