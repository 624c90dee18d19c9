//! Dates and times that know their precision and, sometimes, their zone.

use std::cmp::Ordering;
use std::fmt;
use std::time::{SystemTime, UNIX_EPOCH};

const DAY: i64 = 86_400_000;
/// The milliseconds in each part. FHIRPath counts 365 days to a year and 30 to a month.
const LENGTHS: [i64; 6] = [365 * DAY, 30 * DAY, DAY, 3_600_000, 60_000, 1_000];
const SEPARATORS: [&str; 6] = ["", "-", "-", "T", ":", ":"];
const LOWEST: [i16; 6] = [1, 1, 1, 0, 0, 0];
const HIGHEST: [i16; 6] = [9999, 12, 31, 23, 59, 59];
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
    /// Reads a date, with or without a time.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        match text.strip_suffix('T') {
            Some(date) => Moment::read(date, MomentKind::Date).map(Moment::into_date_time),
            None => Moment::read(text, MomentKind::Date),
        }
    }

    pub(crate) fn parse_time(text: &str) -> Option<Self> {
        Moment::read(text, MomentKind::Time).filter(|time| time.zone.is_none())
    }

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

    fn read(mut text: &str, kind: MomentKind) -> Option<Self> {
        let mut moment = Moment::start(kind);
        let first = moment.first_part();
        for (part, separator) in SEPARATORS.into_iter().enumerate().skip(first) {
            let separator = if part == first { "" } else { separator };
            let Some(rest) = text.strip_prefix(separator) else {
                break;
            };
            let (digits, rest) = rest.split_at_checked(if part == 0 { 4 } else { 2 })?;
            let is_leap_second = part == 5 && digits == "60";
            let value = number(digits)?;
            if value < LOWEST[part] || value > moment.highest(part) && !is_leap_second {
                return None;
            }
            (moment.parts[part], moment.known, text) = (value, part + 1, rest);
        }
        if let Some(rest) = text.strip_prefix('.').filter(|_| moment.known == 6) {
            text = rest.trim_start_matches(|c: char| c.is_ascii_digit());
            let digits = (rest.len() - text.len()).min(9);
            moment.nanoseconds =
                rest[..digits].parse::<u32>().ok()? * 10_u32.pow(9 - digits as u32);
            moment.fraction_digits = digits as u8;
        }
        if moment.has_time() {
            if kind == MomentKind::Date {
                moment.kind = MomentKind::DateTime;
            }
            if !text.is_empty() {
                moment.zone = Some(zone(text)?);
                text = "";
            }
        }
        text.is_empty().then_some(moment)
    }

    /// The present, in UTC.
    pub(crate) fn now() -> Option<Self> {
        let mut epoch = Moment::start(MomentKind::DateTime);
        (epoch.parts[0], epoch.known, epoch.fraction_digits) = (1970, 6, 3);
        epoch.zone = Some(0);
        let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).ok()?;
        epoch.plus_milliseconds(elapsed.as_millis().try_into().ok()?)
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
            if apart <= i64::from(EARLIEST_ZONE) * LENGTHS[4] {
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

    fn has_time(&self) -> bool {
        self.known > DATE_PARTS
    }

    fn first_part(&self) -> usize {
        if self.is_time() { DATE_PARTS } else { 0 }
    }

    fn digits_of(&self, parts: usize) -> usize {
        2 * parts + 2 - if self.is_time() { 8 } else { 0 }
    }

    fn highest(&self, part: usize) -> i16 {
        let year = i64::from(self.parts[0]);
        match (part, self.parts[1]) {
            (2, 2) => (days_before(year + 1) - days_before(year) - 365 + 28) as i16,
            (2, 4 | 6 | 9 | 11) => 30,
            _ => HIGHEST[part],
        }
    }

    fn cut_to(mut self, known: usize) -> Self {
        self.parts[known..].copy_from_slice(&LOWEST[known..]);
        (self.known, self.nanoseconds, self.fraction_digits) = (known, 0, 0);
        self.zone = self.zone.filter(|_| self.has_time());
        self
    }

    fn in_utc(&self) -> Self {
        let Some(zone) = self.zone.filter(|&zone| zone != 0) else {
            return *self;
        };
        // The second is set aside so that a leap second stays one.
        let minute = self.cut_to(5).milliseconds() - i64::from(zone) * LENGTHS[4];
        let mut utc = self.at(minute.max(0));
        (utc.parts[5], utc.nanoseconds) = (self.parts[5], self.nanoseconds);
        utc
    }

    /// Since the year 1 began, in its own zone.
    fn milliseconds(&self) -> i64 {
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

fn number(digits: &str) -> Option<i16> {
    digits
        .parse()
        .ok()
        .filter(|_| !digits.starts_with(['+', '-']))
}

fn zone(text: &str) -> Option<i16> {
    let sign = match text.as_bytes() {
        b"Z" => return Some(0),
        [b'+', _, _, b':', _, _] => 1,
        [b'-', _, _, b':', _, _] => -1,
        _ => return None,
    };
    let (hours, minutes) = (number(&text[1..3])?, number(&text[4..])?);
    (hours <= 14 && minutes < 60).then_some(sign * (hours * 60 + minutes))
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let first = self.first_part();
        for (part, value) in self.parts[..self.known].iter().enumerate().skip(first) {
            let separator = if part == first { "" } else { SEPARATORS[part] };
            let width = if part == 0 { 4 } else { 2 };
            write!(f, "{separator}{value:0width$}")?;
        }
        let width = usize::from(self.fraction_digits);
        if width > 0 {
            let fraction = self.nanoseconds / 10_u32.pow(9 - width as u32);
            write!(f, ".{fraction:0width$}")?;
        }
        match self.zone {
            None => Ok(()),
            Some(0) => f.write_str("Z"),
            Some(zone) => {
                let sign = if zone < 0 { '-' } else { '+' };
                write!(f, "{sign}{:02}:{:02}", zone.abs() / 60, zone.abs() % 60)
            }
        }
    }
}
