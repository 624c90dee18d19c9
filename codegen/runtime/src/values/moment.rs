//! The moment that a spelled time stands for: its order, and the way to `SystemTime`.

use std::cmp::Ordering;
use std::time::{Duration, SystemTime};

use super::temporal::{DAY, NANOSECONDS, day_number};
use super::{DateTime, Instant, InvalidValue};

/// A point in time, with fields in the order that compares it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Moment<'a> {
    /// The Unix time at which its minute starts. Seconds are apart, since there may be 60.
    minute: i64,
    second: i64,
    /// The digits after the point, without trailing zeros.
    fraction: &'a str,
}

/// The year, month and day that `text` starts with.
pub(super) fn calendar_day(text: &str) -> Option<(i64, i64, i64)> {
    Some((
        digits(text, 0, 4)?,
        digits(text, 5, 2)?,
        digits(text, 8, 2)?,
    ))
}

fn digits(text: &str, start: usize, count: usize) -> Option<i64> {
    text.get(start..start + count)?.parse().ok()
}

impl<'a> Moment<'a> {
    /// The moment of a time with a zone, and the zone's offset in seconds.
    fn zoned(text: &'a str) -> Option<(Self, i64)> {
        let (local, offset) = match text.strip_suffix('Z') {
            Some(local) => (local, 0),
            None => {
                let (local, zone) = text.split_at_checked(text.len().checked_sub(6)?)?;
                let offset = digits(zone, 1, 2)? * 3600 + digits(zone, 4, 2)? * 60;
                (
                    local,
                    if zone.starts_with('-') {
                        -offset
                    } else {
                        offset
                    },
                )
            }
        };
        let (year, month, day) = calendar_day(local)?;
        let time = digits(local, 11, 2)? * 3600 + digits(local, 14, 2)? * 60;
        let moment = Moment {
            minute: day_number(year, month, day) * DAY + time - offset,
            second: digits(local, 17, 2)?,
            fraction: local.get(20..).unwrap_or("").trim_end_matches('0'),
        };
        Some((moment, offset))
    }

    /// The moment of a time, or that at which a year, a month or a day starts in UTC.
    fn first_of(text: &'a str) -> Option<Self> {
        if text.contains('T') {
            return Some(Moment::zoned(text)?.0);
        }
        let [month, day] = [5, 8].map(|start| digits(text, start, 2).unwrap_or(1));
        Some(Moment {
            minute: day_number(digits(text, 0, 4)?, month, day) * DAY,
            second: 0,
            fraction: "",
        })
    }
}

/// The nanoseconds since 1970 and the zone's offset in seconds. Finer digits are cut off, and a leap
/// second becomes the second after it.
pub(super) fn unix_time(text: &str) -> Result<(i128, i32), InvalidValue> {
    let unix = Moment::zoned(text).and_then(|(moment, offset)| {
        let fraction: i128 = format!("{:0<9.9}", moment.fraction).parse().ok()?;
        let whole = i128::from(moment.minute + moment.second) * NANOSECONDS;
        Some((whole + fraction, offset.try_into().ok()?))
    });
    unix.ok_or(InvalidValue::new(
        "point in time",
        "it has no time of day with a zone",
    ))
}

/// The error for a time that the other type cannot hold.
pub(super) fn out_of_range() -> InvalidValue {
    InvalidValue::new("point in time", "it is outside the range of that type")
}

fn system_time(text: &str) -> Result<SystemTime, InvalidValue> {
    let nanoseconds = unix_time(text)?.0;
    let distance = Duration::from_nanos_u128(nanoseconds.unsigned_abs());
    let time = match nanoseconds {
        0.. => SystemTime::UNIX_EPOCH.checked_add(distance),
        _ => SystemTime::UNIX_EPOCH.checked_sub(distance),
    };
    time.ok_or_else(out_of_range)
}

impl Instant {
    /// The same point in time. A leap second becomes the second after it.
    pub fn to_system_time(&self) -> Option<SystemTime> {
        system_time(self).ok()
    }
}

/// Implements `TryFrom<&$source> for $target` for each source, by a function of its text.
macro_rules! tries {
    ($($source:ident),* => $target:ty, $convert:expr) => {
        $(impl TryFrom<&$crate::$source> for $target {
            type Error = $crate::InvalidValue;

            fn try_from(value: &$crate::$source) -> Result<Self, Self::Error> {
                $convert(value.as_str())
            }
        })*
    };
}

#[cfg(any(feature = "chrono", feature = "jiff", feature = "time"))]
pub(super) use tries;

tries!(Instant, DateTime => SystemTime, system_time);

macro_rules! ordered_by_moment {
    ($($name:ident),*) => {
        $(impl Ord for $name {
            fn cmp(&self, other: &Self) -> Ordering {
                let [own, other] = [self, other].map(|it| (Moment::first_of(it), it.as_str()));
                own.cmp(&other)
            }
        }

        impl PartialOrd for $name {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        })*
    };
}

ordered_by_moment!(Instant, DateTime);

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_rising<T: Ord + std::str::FromStr<Err = InvalidValue>>(texts: &[&str]) {
        for (index, earlier) in texts.iter().enumerate() {
            for later in &texts[index + 1..] {
                let [left, right] = [earlier, later].map(|it| it.parse::<T>().unwrap());
                assert!(left < right, "{earlier} before {later}");
                assert!(right > left, "{later} after {earlier}");
            }
        }
    }

    #[test]
    fn instants_are_ordered_by_moment_and_then_by_spelling() {
        assert_rising::<Instant>(&[
            "1969-12-31T23:59:59.9Z",
            "2016-12-31T23:59:60.5Z",
            "2017-01-01T00:00:00.2Z",
            "2024-05-01T10:00:00+13:00",
            "2024-04-30T23:00:00-01:00",
            "2024-05-01T00:00:00.000Z",
            "2024-05-01T00:00:00Z",
            "2024-05-01T00:00:00.0000000001Z",
            "2024-05-01T00:00:00.09Z",
            "2024-05-01T00:00:00.1Z",
        ]);
    }

    #[test]
    fn a_date_is_ordered_by_its_start() {
        assert_rising::<DateTime>(&[
            "2024-01-01T10:00:00+13:00",
            "2024",
            "2024-01",
            "2024-01-01",
            "2024-01-01T00:00:00Z",
            "2024-02",
        ]);
    }

    #[test]
    fn a_date_is_no_point_in_time() {
        let error = SystemTime::try_from(&"2024-05-01".parse::<DateTime>().unwrap()).unwrap_err();
        assert!(error.to_string().contains("no time of day"));
    }
}
