//! Conversions from other crates' times and ids, each behind the feature of that crate's name.

/// Lets setters for an `instant` or a `dateTime` take `$source`.
#[cfg(any(feature = "chrono", feature = "jiff", feature = "time"))]
macro_rules! times {
    ($($source:ty => |$time:ident| $unix:expr),* $(,)?) => {
        use crate::values::text::converts;
        use crate::values::temporal::{Date, DateTime, Instant};

        $(converts! { Instant: $source => |$time| {
            let (nanoseconds, offset_seconds) = $unix;
            Instant::from_unix(nanoseconds, offset_seconds)
        }}
        converts! { DateTime: $source => |time| Instant::from(time).into() })*
    };
}

/// Lets setters for a `date` or a `dateTime` take `$source`, which prints as ISO 8601.
#[cfg(any(feature = "chrono", feature = "jiff", feature = "time"))]
macro_rules! dates {
    ($source:ty) => {
        converts! { Date: $source => |date| Date(date.to_string().into()) }
        converts! { DateTime: $source => |date| Date::from(date).into() }
    };
}

#[cfg(feature = "chrono")]
mod from_chrono {
    use chrono::{FixedOffset, Utc};

    times! {
        chrono::DateTime<Utc> => |time| (nanoseconds(time), 0),
        chrono::DateTime<FixedOffset> => |time| {
            (nanoseconds(time.to_utc()), time.offset().local_minus_utc())
        },
    }
    dates!(chrono::NaiveDate);

    fn nanoseconds(time: chrono::DateTime<Utc>) -> i128 {
        i128::from(time.timestamp()) * 1_000_000_000 + i128::from(time.timestamp_subsec_nanos())
    }
}

#[cfg(feature = "jiff")]
mod from_jiff {
    times! {
        jiff::Timestamp => |time| (time.as_nanosecond(), 0),
        jiff::Zoned => |time| (time.timestamp().as_nanosecond(), time.offset().seconds()),
        &jiff::Zoned => |time| (time.timestamp().as_nanosecond(), time.offset().seconds()),
    }
    dates!(jiff::civil::Date);
}

#[cfg(feature = "time")]
mod from_time {
    times! {
        time::OffsetDateTime => |at| (at.unix_timestamp_nanos(), at.offset().whole_seconds()),
    }
    dates!(time::Date);
}

#[cfg(feature = "uuid")]
mod from_uuid {
    use crate::values::text::converts;
    use crate::{Text, Uri};

    converts! { Text: uuid::Uuid => |id| id.to_string().into() }
    converts! { Uri: uuid::Uuid => |id| id.urn().to_string().into() }
}
