//! The Gregorian calendar: the lengths of months, the present, and moving a moment in time.

use std::time::{SystemTime, UNIX_EPOCH};

use super::{Moment, MomentKind};

pub(super) const MINUTE: i64 = 60_000;
const DAY: i64 = 86_400_000;
/// The milliseconds in each part. FHIRPath counts 365 days to a year and 30 to a month.
const LENGTHS: [i64; 6] = [365 * DAY, 30 * DAY, DAY, 3_600_000, MINUTE, 1_000];
const HIGHEST: [i16; 6] = [9999, 12, 31, 23, 59, 59];

impl Moment {
    /// A time of the clock, in UTC.
    pub(crate) fn of_clock(time: SystemTime) -> Option<Self> {
        let mut epoch = Moment::start(MomentKind::DateTime);
        (epoch.parts[0], epoch.known, epoch.fraction_digits) = (1970, 6, 3);
        epoch.zone = Some(0);
        let elapsed = time.duration_since(UNIX_EPOCH).ok()?;
        epoch.plus_milliseconds(elapsed.as_millis().try_into().ok()?)
    }

    pub(crate) fn plus_months(mut self, months: i64) -> Option<Self> {
        let months = months - if self.known == 1 { months % 12 } else { 0 };
        let own = i64::from(self.parts[0]) * 12 + i64::from(self.parts[1]) - 1;
        let total = own
            .checked_add(months)
            .filter(|it| (12..120_000).contains(it))?;
        (self.parts[0], self.parts[1]) = ((total / 12) as i16, (total % 12 + 1) as i16);
        self.parts[2] = self.parts[2].min(self.highest(2));
        (!self.is_time()).then_some(self)
    }

    /// Adds as much of a duration as its precision can show. A time goes round the clock.
    pub(crate) fn plus_milliseconds(mut self, amount: i64) -> Option<Self> {
        let length = LENGTHS[self.known - 1];
        let amount = match self.known {
            1 => return self.plus_months(amount / length * 12),
            2 => return self.plus_months(amount / length),
            6 if self.fraction_digits > 0 => amount,
            _ => amount - amount % length,
        };
        if amount % 1_000 != 0 {
            self.fraction_digits = self.fraction_digits.max(3);
        }
        let total = self.milliseconds().checked_add(amount)?;
        if self.is_time() {
            return Some(self.at(total.rem_euclid(DAY)));
        }
        let is_in_range = (0..days_before(10_000) * DAY).contains(&total);
        is_in_range.then(|| self.at(total))
    }

    pub(super) fn highest(&self, part: usize) -> i16 {
        let year = i64::from(self.parts[0]);
        match (part, self.parts[1]) {
            (2, 2) => (days_before(year + 1) - days_before(year) - 365 + 28) as i16,
            (2, 4 | 6 | 9 | 11) => 30,
            _ => HIGHEST[part],
        }
    }

    pub(super) fn in_utc(&self) -> Self {
        let Some(zone) = self.zone.filter(|&zone| zone != 0) else {
            return *self;
        };
        // The second is set aside so that a leap second stays one.
        let minute = self.cut_to(5).milliseconds() - i64::from(zone) * MINUTE;
        let mut utc = self.at(minute.max(0));
        (utc.parts[5], utc.nanoseconds) = (self.parts[5], self.nanoseconds);
        utc
    }

    /// Since the year 1 began, in its own zone.
    pub(super) fn milliseconds(&self) -> i64 {
        let mut walker = *self;
        let mut days = days_before(self.parts[0].into()) + i64::from(self.parts[2]) - 1;
        for month in 1..self.parts[1] {
            walker.parts[1] = month;
            days += i64::from(walker.highest(2));
        }
        let time: i64 = (3..6)
            .map(|it| i64::from(self.parts[it]) * LENGTHS[it])
            .sum();
        days * DAY + time + i64::from(self.nanoseconds / 1_000_000)
    }

    /// The inverse of [`milliseconds`](Self::milliseconds).
    fn at(mut self, milliseconds: i64) -> Self {
        let mut days = milliseconds / DAY;
        let mut year = days / 366 + 1;
        while days_before(year + 1) <= days {
            year += 1;
        }
        days -= days_before(year);
        (self.parts[0], self.parts[1]) = (year as i16, 1);
        while days >= self.highest(2).into() {
            days -= i64::from(self.highest(2));
            self.parts[1] += 1;
        }
        self.parts[2] = days as i16 + 1;
        for part in 3..6 {
            self.parts[part] = (milliseconds % LENGTHS[part - 1] / LENGTHS[part]) as i16;
        }
        self.nanoseconds = (milliseconds % 1_000) as u32 * 1_000_000 + self.nanoseconds % 1_000_000;
        self
    }
}

fn days_before(year: i64) -> i64 {
    let years = year - 1;
    years * 365 + years / 4 - years / 100 + years / 400
}
