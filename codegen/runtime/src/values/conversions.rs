//! Conversions from and to other crates' times and ids, each behind the feature of that crate's name.

/// Lets setters for an `instant` or a `dateTime` take `$source`.
#[cfg(any(feature = "chrono", feature = "jiff", feature = "time"))]
macro_rules! times {
    ($($source:ty => |$time:ident| $unix:expr),* $(,)?) => {
        use crate::values::text::converts;
        use crate::InvalidValue;
        use crate::values::moment::{out_of_range, tries, unix_time};
        use crate::values::temporal::{Date, DateTime, Instant};

        $(converts! { Instant: $source => |$time| {
            let (nanoseconds, offset_seconds) = $unix;
            Instant::from_unix(nanoseconds, offset_seconds)
        }}
        converts! { DateTime: $source => |time| Instant::from(time).into() })*
    };
}

/// Lets setters for a `date` or a `dateTime` take `$source`, which prints as ISO 8601. `$make` makes
/// one of a year, a month and a day: that of a `dateTime` is the day in its own zone.
#[cfg(any(feature = "chrono", feature = "jiff", feature = "time"))]
macro_rules! dates {
    ($source:ty, $make:expr) => {
        tries!(Date, DateTime => $source, |text| {
            let cause = "it is only a year or a month";
            let (year, month, day) = crate::values::moment::calendar_day(text)
                .ok_or(InvalidValue::new("day", cause))?;
            $make(year as _, month as _, day as _).ok_or_else(out_of_range)
        });
        converts! { Date: $source => |date| Date(date.to_string().into()) }
        converts! { DateTime: $source => |date| Date::from(date).into() }
    };
}

#[cfg(feature = "chrono")]
mod with_chrono {
    use chrono::{FixedOffset, Utc};

    times! {
        chrono::DateTime<Utc> => |time| (nanoseconds(time), 0),
        chrono::DateTime<FixedOffset> => |time| {
            (nanoseconds(time.to_utc()), time.offset().local_minus_utc())
        },
    }
    dates!(chrono::NaiveDate, chrono::NaiveDate::from_ymd_opt);
    tries!(Instant, DateTime => chrono::DateTime<FixedOffset>, zoned);
    tries!(Instant, DateTime => chrono::DateTime<Utc>, |text| zoned(text).map(|it| it.to_utc()));

    fn zoned(text: &str) -> Result<chrono::DateTime<FixedOffset>, InvalidValue> {
        let (nanoseconds, offset) = unix_time(text)?;
        let seconds = nanoseconds.div_euclid(1_000_000_000) as i64;
        let fraction = nanoseconds.rem_euclid(1_000_000_000) as u32;
        let time = chrono::DateTime::from_timestamp(seconds, fraction);
        let (time, zone) = (time.zip(FixedOffset::east_opt(offset))).ok_or_else(out_of_range)?;
        Ok(time.with_timezone(&zone))
    }

    fn nanoseconds(time: chrono::DateTime<Utc>) -> i128 {
        i128::from(time.timestamp()) * 1_000_000_000 + i128::from(time.timestamp_subsec_nanos())
    }
}

#[cfg(feature = "jiff")]
mod with_jiff {
    times! {
        jiff::Timestamp => |time| (time.as_nanosecond(), 0),
        jiff::Zoned => |time| (time.timestamp().as_nanosecond(), time.offset().seconds()),
        &jiff::Zoned => |time| (time.timestamp().as_nanosecond(), time.offset().seconds()),
    }
    dates!(jiff::civil::Date, |year, month, day| {
        jiff::civil::Date::new(year, month, day).ok()
    });
    tries!(Instant, DateTime => jiff::Zoned, zoned);
    tries!(Instant, DateTime => jiff::Timestamp, |text| zoned(text).map(|it| it.timestamp()));

    fn zoned(text: &str) -> Result<jiff::Zoned, InvalidValue> {
        let (nanoseconds, offset) = unix_time(text)?;
        let seconds = nanoseconds.div_euclid(1_000_000_000) as i64;
        let fraction = nanoseconds.rem_euclid(1_000_000_000) as i32;
        let time = jiff::Timestamp::new(seconds, fraction).map_err(|_| out_of_range())?;
        let offset = jiff::tz::Offset::from_seconds(offset).map_err(|_| out_of_range())?;
        Ok(time.to_zoned(offset.to_time_zone()))
    }
}

#[cfg(feature = "time")]
mod with_time {
    times! {
        time::OffsetDateTime => |at| (at.unix_timestamp_nanos(), at.offset().whole_seconds()),
    }
    dates!(time::Date, |year, month: u8, day| {
        time::Date::from_calendar_date(year, month.try_into().ok()?, day).ok()
    });
    tries!(Instant, DateTime => time::OffsetDateTime, zoned);

    fn zoned(text: &str) -> Result<time::OffsetDateTime, InvalidValue> {
        let (nanoseconds, offset) = unix_time(text)?;
        let time = time::OffsetDateTime::from_unix_timestamp_nanos(nanoseconds).ok();
        let zone = time::UtcOffset::from_whole_seconds(offset).ok();
        let zoned = time.zip(zone);
        (zoned.and_then(|(time, zone)| time.checked_to_offset(zone))).ok_or_else(out_of_range)
    }
}

#[cfg(feature = "uuid")]
mod with_uuid {
    use crate::values::text::converts;
    use crate::{Text, Uri};

    converts! { Text: uuid::Uuid => |id| id.to_string().into() }
    converts! { Uri: uuid::Uuid => |id| id.urn().to_string().into() }
}
