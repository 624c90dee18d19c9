//! Reads and writes dates and times as FHIR and FHIRPath spell them.

use std::fmt;

use super::{LOWEST, Moment, MomentKind};

const SEPARATORS: [&str; 6] = ["", "-", "-", "T", ":", ":"];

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
