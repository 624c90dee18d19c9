//! Dates and times, kept as they are spelled: FHIR gives meaning to their precision and zone.

use std::time::SystemTime;

use super::text::{converts, string_value};

string_value! {
    /// A FHIR `instant`: a time to the second or finer, with its zone.
    ///
    /// Instants are ordered by the moment, and then by their spelling. They are equal only when
    /// spelled alike. `&Instant` converts with `TryFrom` to `SystemTime`, and to the times of
    /// `jiff`, `chrono` and `time` with those features.
    Instant: "instant", Instant
}

string_value! {
    /// A FHIR `dateTime`: a year, a month, a day, or a time with its zone.
    ///
    /// It is ordered and converts as an [`Instant`] does. One with no time of day is ordered as if it
    /// began in UTC, and does not convert to a time.
    DateTime: "dateTime", DateTime
}

string_value! {
    /// A FHIR `date`: a year, a month or a day.
    Date: "date", Date
}

string_value! {
    /// A FHIR `time`: a time of day.
    Time: "time", Time
}

pub(super) const DAY: i64 = 86_400;
pub(super) const NANOSECONDS: i128 = 1_000_000_000;
/// The days from 0000-03-01 to 1970-01-01. Years that start in March have their leap day last.
const EPOCH_DAY: i64 = 719_468;
const DAYS_IN_400_YEARS: i64 = 146_097;

impl Instant {
    /// The current time in UTC, to the millisecond.
    pub fn now() -> Self {
        let now = unix_nanoseconds(SystemTime::now());
        Instant::from_unix(now - now.rem_euclid(1_000_000), 0)
    }

    /// An offset that FHIR cannot spell gives UTC. A year that it cannot spell fails `build()`.
    pub(super) fn from_unix(nanoseconds: i128, offset_seconds: i32) -> Self {
        let can_spell = offset_seconds % 60 == 0 && offset_seconds.abs() <= 14 * 3600;
        let offset = i64::from(if can_spell { offset_seconds } else { 0 });
        let seconds = (nanoseconds.div_euclid(NANOSECONDS) as i64).saturating_add(offset);
        let (year, month, day) = civil_date(seconds.div_euclid(DAY));
        let time = seconds.rem_euclid(DAY);

        // `format!` would take longer than the rest of a builder.
        let mut text = String::with_capacity(24);
        let mut push = |before: &str, number: i64, width: u32| {
            text.push_str(before);
            let digits = width.max(number.checked_ilog10().unwrap_or(0) + 1);
            let places = (0..digits).rev().map(|place| 10_i64.pow(place));
            text.extend(places.map(|place| char::from(b'0' + (number / place % 10) as u8)));
        };
        push(if year < 0 { "-" } else { "" }, year.abs(), 4);
        push("-", month, 2);
        push("-", day, 2);
        push("T", time / 3600, 2);
        push(":", time / 60 % 60, 2);
        push(":", time % 60, 2);
        match nanoseconds.rem_euclid(NANOSECONDS) as i64 {
            0 => {}
            fraction if fraction % 1_000_000 == 0 => push(".", fraction / 1_000_000, 3),
            fraction if fraction % 1_000 == 0 => push(".", fraction / 1_000, 6),
            fraction => push(".", fraction, 9),
        }
        if offset == 0 {
            text.push('Z');
        } else {
            push(if offset < 0 { "-" } else { "+" }, offset.abs() / 3600, 2);
            push(":", offset.abs() / 60 % 60, 2);
        }
        Instant(text.into())
    }
}

impl DateTime {
    /// The current time in UTC, to the millisecond.
    pub fn now() -> Self {
        Instant::now().into()
    }
}

converts! { Instant:
    SystemTime => |time| Instant::from_unix(unix_nanoseconds(time), 0),
}

converts! { DateTime:
    SystemTime => |time| Instant::from(time).into(),
    Instant => |instant| DateTime(instant.0),
    Date => |date| DateTime(date.0),
}

fn unix_nanoseconds(time: SystemTime) -> i128 {
    match time.duration_since(SystemTime::UNIX_EPOCH) {
        Ok(after) => after.as_nanos() as i128,
        Err(before) => -(before.duration().as_nanos() as i128),
    }
}

/// The days from 1970-01-01 to a date of the Gregorian calendar.
pub(super) fn day_number(year: i64, month: i64, day: i64) -> i64 {
    let year = year - i64::from(month <= 2);
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    let day_of_year = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
    year * 365 + leap_days + day_of_year - EPOCH_DAY
}

/// The inverse of [`day_number`].
fn civil_date(days: i64) -> (i64, i64, i64) {
    let estimate = ((days + EPOCH_DAY) * 400).div_euclid(DAYS_IN_400_YEARS);
    let mut year = estimate + 1;
    while day_number(year, 3, 1) > days {
        year -= 1;
    }
    let day_of_year = days - day_number(year, 3, 1);
    let months_since_march = (5 * day_of_year + 2) / 153;
    let day = day_of_year - (153 * months_since_march + 2) / 5 + 1;
    let month = (months_since_march + 2) % 12 + 1;
    (year + i64::from(month <= 2), month, day)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unix_times_are_spelled_and_read_back() {
        for (nanoseconds, offset, text) in [
            (0, 0, "1970-01-01T00:00:00Z"),
            (-1, 0, "1969-12-31T23:59:59.999999999Z"),
            (951_782_400_120_000_000, 0, "2000-02-29T00:00:00.120Z"),
            (1_735_689_599_000_001_000, 0, "2024-12-31T23:59:59.000001Z"),
            (
                1_735_689_599 * NANOSECONDS,
                45_900,
                "2025-01-01T12:44:59+12:45",
            ),
            (
                4_107_542_400 * NANOSECONDS,
                -1800,
                "2100-02-28T23:30:00-00:30",
            ),
            (0, 1172, "1970-01-01T00:00:00Z"),
        ] {
            let instant = Instant::from_unix(nanoseconds, offset);
            assert_eq!(instant, text);
            assert_eq!(
                instant.to_system_time().map(unix_nanoseconds),
                Some(nanoseconds)
            );
        }
    }

    #[test]
    fn every_day_of_four_centuries_has_one_date() {
        for days in -1000..DAYS_IN_400_YEARS {
            let (year, month, day) = civil_date(days);
            assert!((1..=12).contains(&month) && (1..=31).contains(&day));
            assert_eq!(day_number(year, month, day), days);
        }
    }

    #[test]
    fn an_instant_needs_its_zone() {
        assert!("2024-05-01T10:00:00".parse::<Instant>().is_err());
        assert!("2024-05-01T10:00:00+12:00".parse::<Instant>().is_ok());
    }
}
