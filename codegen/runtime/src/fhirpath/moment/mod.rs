//! Dates and times that know their precision and, sometimes, their zone.

mod calendar;
mod spelling;

use std::cmp::Ordering;

use calendar::MINUTE;

const LOWEST: [i16; 6] = [1, 1, 1, 0, 0, 0];
const DATE_PARTS: usize = 3;
/// The zones where a day begins first and ends last, in minutes.
const EARLIEST_ZONE: i16 = 14 * 60;
const LATEST_ZONE: i16 = -12 * 60;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum MomentKind {
    Date,
    DateTime,
    Time,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment {
    pub(super) kind: MomentKind,
    /// From the year to the second. Those that are not known are at their lowest.
    parts: [i16; 6],
    /// How many parts are known. A time counts the date's as known.
    known: usize,
    nanoseconds: u32,
    fraction_digits: u8,
    /// Minutes ahead of UTC.
    zone: Option<i16>,
}

impl Moment {
    fn start(kind: MomentKind) -> Self {
        Moment {
            kind,
            parts: LOWEST,
            known: 0,
            nanoseconds: 0,
            fraction_digits: 0,
            zone: None,
        }
    }

    pub(super) fn into_date_time(mut self) -> Self {
        self.kind = MomentKind::DateTime;
        self
    }

    pub(super) fn into_date(self) -> Self {
        let mut date = self.cut_to(self.known.min(DATE_PARTS));
        date.kind = MomentKind::Date;
        date
    }

    pub(super) fn into_time(mut self) -> Self {
        self.parts[..DATE_PARTS].fill(1);
        (self.kind, self.zone) = (MomentKind::Time, None);
        self
    }

    pub(super) fn is_time(&self) -> bool {
        self.kind == MomentKind::Time
    }

    /// Which comes first; `None` when their precisions or a missing zone leave it open.
    pub(crate) fn order(&self, other: &Self) -> Option<Ordering> {
        let (left, right) = match self.zone == other.zone {
            true => (*self, *other),
            false => (self.in_utc(), other.in_utc()),
        };
        if self.has_time() && other.has_time() && self.zone.is_some() != other.zone.is_some() {
            let apart = (left.milliseconds() - right.milliseconds()).abs();
            if apart <= i64::from(EARLIEST_ZONE) * MINUTE {
                return None;
            }
        }
        let shared = self.known.min(other.known);
        match left.parts[..shared].cmp(&right.parts[..shared]) {
            Ordering::Equal if self.known != other.known => None,
            order => Some(order.then(self.nanoseconds.cmp(&other.nanoseconds))),
        }
    }

    /// A hash that equal moments share.
    pub(super) fn fingerprint(&self) -> u64 {
        let utc = self.in_utc();
        utc.cut_to(utc.known.min(5)).milliseconds() as u64 + utc.parts[5] as u64
    }

    /// The digits that it is written with.
    pub(super) fn precision(&self) -> usize {
        self.digits_of(self.known) + usize::from(self.fraction_digits)
    }

    /// The first or the last moment that it covers, written with so many digits.
    pub(super) fn boundary(mut self, is_high: bool, digits: Option<usize>) -> Option<Self> {
        let in_milliseconds = self.digits_of(6) + 3;
        let digits = digits.unwrap_or(match self.kind {
            MomentKind::Date => self.digits_of(DATE_PARTS),
            _ => in_milliseconds,
        });
        let known = match digits == in_milliseconds {
            true => 6,
            false => (self.first_part() + 1..=6).find(|&it| self.digits_of(it) == digits)?,
        };
        if is_high {
            for part in self.known..6 {
                self.parts[part] = self.highest(part);
            }
            if self.fraction_digits < 3 {
                self.nanoseconds += 10_u32.pow(9 - u32::from(self.fraction_digits)) - 1_000_000;
            }
        }
        if !self.is_time() {
            let extreme = if is_high { LATEST_ZONE } else { EARLIEST_ZONE };
            (self.kind, self.zone) = (MomentKind::DateTime, self.zone.or(Some(extreme)));
        }
        let mut boundary = self.cut_to(known);
        if digits == in_milliseconds {
            boundary.nanoseconds = self.nanoseconds / 1_000_000 * 1_000_000;
            boundary.fraction_digits = 3;
        }
        Some(boundary)
    }

    fn has_time(&self) -> bool {
        self.known > DATE_PARTS
    }

    fn first_part(&self) -> usize {
        if self.is_time() { DATE_PARTS } else { 0 }
    }

    fn digits_of(&self, parts: usize) -> usize {
        2 * parts + 2 - if self.is_time() { 8 } else { 0 }
    }

    fn cut_to(mut self, known: usize) -> Self {
        self.parts[known..].copy_from_slice(&LOWEST[known..]);
        (self.known, self.nanoseconds, self.fraction_digits) = (known, 0, 0);
        self.zone = self.zone.filter(|_| self.has_time());
        self
    }
}
