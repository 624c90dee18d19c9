//! The formats of FHIR's primitive types, as the specification and HL7's validator have them.

use super::xhtml;
use crate::Release;
use crate::tables::Primitive;

type Checked = Result<(), &'static str>;

/// The most characters that a string may have.
pub(crate) const STRING_LENGTH: usize = 1 << 20;

/// Checks the text of a primitive, and says what is wrong without quoting it.
///
/// For XHTML it checks only that the text is well-formed.
#[inline]
pub fn check_format(primitive: Primitive, release: Release, text: &str) -> Checked {
    require(!text.is_empty(), "it must not be empty")?;
    match primitive {
        Primitive::String => string(text),
        Primitive::Code => code(text),
        Primitive::Uri | Primitive::Url => uri(text),
        _ => rarer(primitive, release, text),
    }
}

fn rarer(primitive: Primitive, release: Release, text: &str) -> Checked {
    match primitive {
        Primitive::Boolean => require(matches!(text, "true" | "false"), "it must be true or false"),
        Primitive::Integer => integer(text, i32::MIN, "it must be a whole number of 32 bits"),
        Primitive::UnsignedInt => {
            integer(text, 0, "it must be a whole number from 0 to 2147483647")
        }
        Primitive::PositiveInt => {
            integer(text, 1, "it must be a whole number from 1 to 2147483647")
        }
        Primitive::Integer64 => {
            let is_plain = text == "0" || !text.trim_start_matches(['+', '-']).starts_with('0');
            require(
                is_plain && text.parse::<i64>().is_ok(),
                "it must be a whole number of 64 bits",
            )
        }
        Primitive::Decimal => decimal(text, release),
        Primitive::Id => id(text),
        Primitive::Canonical => {
            require(
                is_absolute(text) || text.starts_with('#'),
                "it must be an absolute URL or a #fragment",
            )?;
            uri(text)
        }
        Primitive::Oid => {
            require(text.starts_with("urn:oid:"), "it must start with urn:oid:").and(uri(text))
        }
        Primitive::Uuid => uuid(
            text.strip_prefix("urn:uuid:")
                .ok_or("it must start with urn:uuid:")?,
        ),
        Primitive::Base64Binary => base64(text, release),
        Primitive::Date => require(
            date(text.as_bytes())?.is_empty(),
            "a date has no time: write YYYY-MM-DD",
        ),
        Primitive::DateTime | Primitive::Instant => match date(text.as_bytes())? {
            [] => require(
                primitive == Primitive::DateTime,
                "it must have a time and a zone: write YYYY-MM-DDThh:mm:ssZ",
            ),
            [b'T', rest @ ..] if text.len() - rest.len() == "YYYY-MM-DDT".len() => {
                zone(time(rest, release)?)
            }
            _ => Err("a time follows a whole date and a `T`: write YYYY-MM-DDThh:mm:ssZ"),
        },
        Primitive::Time => require(
            time(text.as_bytes(), release)?.is_empty(),
            "write hh:mm:ss, with no zone",
        ),
        Primitive::Markdown
        | Primitive::String
        | Primitive::Code
        | Primitive::Uri
        | Primitive::Url => Ok(()),
        Primitive::Xhtml => xhtml::read(text, &mut |_| {}),
    }
}

#[inline]
fn require(holds: bool, otherwise: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(otherwise) }
}

#[inline]
fn string(text: &str) -> Checked {
    let is_short = text.len() <= STRING_LENGTH || text.chars().count() <= STRING_LENGTH;
    require(is_short, "it is longer than 1,048,576 characters")
}

/// Whether there is nothing but visible ASCII, which leaves nothing to ask about white space.
#[inline]
pub(crate) fn is_graphic(bytes: &[u8]) -> bool {
    const ONES: u64 = u64::MAX / 0xFF;
    let flags = |word: &[u8; 8]| {
        let word = u64::from_le_bytes(*word);
        word | word.wrapping_sub(ONES * u64::from(b'!'))
    };
    match bytes.last_chunk() {
        Some(last) => {
            bytes
                .as_chunks()
                .0
                .iter()
                .fold(flags(last), |all, it| all | flags(it))
                & (ONES * 0x80)
                == 0
        }
        None => bytes.iter().all(u8::is_ascii_graphic),
    }
}

#[inline]
fn code(text: &str) -> Checked {
    let is_word = |word: &str| !word.is_empty() && !word.contains(char::is_whitespace);
    let is_code = is_graphic(text.as_bytes()) || text.split(' ').all(is_word);
    require(
        is_code,
        "its only white space may be single spaces between words",
    )
}

fn id(text: &str) -> Checked {
    require(text.len() <= 64, "it is longer than 64 characters")?;
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() | (byte == b'-') | (byte == b'.');
    let is_id = text.bytes().fold(true, |all, byte| all & is_allowed(byte));
    require(
        is_id,
        "it may have only the letters A to Z, digits, `-` and `.`",
    )
}

pub(crate) fn is_id(text: &str) -> bool {
    !text.is_empty() && id(text).is_ok()
}

/// Whether it starts with a scheme, which HL7's validator wants in lower case.
#[inline]
pub(crate) fn is_absolute(text: &str) -> bool {
    text.starts_with("http:/") || text.starts_with("https:/") || has_scheme(text)
}

fn has_scheme(text: &str) -> bool {
    let is_scheme = |byte: &u8| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'+' | b'-' | b'.');
    let scheme = text.bytes().take_while(is_scheme).count();
    text.starts_with(|c: char| c.is_ascii_lowercase())
        && matches!(text.as_bytes()[scheme..], [b':', _, ..])
}

#[inline]
fn uri(text: &str) -> Checked {
    require(
        is_graphic(text.as_bytes()) || !text.contains(char::is_whitespace),
        "it must have no white space",
    )?;
    if text.starts_with('h') {
        Ok(())
    } else {
        urn(text)
    }
}

fn urn(text: &str) -> Checked {
    require(!text.starts_with("oid:"), "an OID starts with urn:oid:")?;
    require(!text.starts_with("uuid:"), "a UUID starts with urn:uuid:")?;
    // A canonical may add a version, and any URI a fragment.
    let name = |prefix| {
        let rest: &str = text.strip_prefix(prefix)?;
        let end = rest.bytes().position(|byte| matches!(byte, b'#' | b'|'));
        Some(&rest[..end.unwrap_or(rest.len())])
    };
    name("urn:uuid:").map_or(Ok(()), uuid)?;
    name("urn:oid:").map_or(Ok(()), oid)
}

fn uuid(text: &str) -> Checked {
    let is_digit = |byte: &u8| u8::from(byte.is_ascii_digit() | matches!(byte, b'a'..=b'f'));
    let is_uuid = <&[u8; 36]>::try_from(text.as_bytes()).is_ok_and(|bytes| {
        [8, 13, 18, 23].map(|at| bytes[at]) == *b"----"
            && bytes.iter().map(is_digit).sum::<u8>() == 32
    });
    require(
        is_uuid,
        "a UUID is 8-4-4-4-12 hexadecimal digits in lower case",
    )
}

fn oid(text: &str) -> Checked {
    let is_oid =
        matches!(text.as_bytes(), [b'0'..=b'2', b'.', ..]) && text.split('.').all(is_natural);
    require(
        is_oid,
        "an OID is numbers joined by dots, the first 0, 1 or 2",
    )?;
    // HL7's validator rejects an OID this short as a placeholder, unless ISO 6523 assigns it.
    let is_assigned = text.rfind('.') >= Some(4) || text.starts_with("1.3.");
    require(is_assigned, "the OID is too short to name anything")
}

/// Digits with no leading zero.
fn is_natural(text: &str) -> bool {
    is_digits(text) && (text == "0" || !text.starts_with('0'))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn integer(text: &str, least: i32, otherwise: &'static str) -> Checked {
    let is_plain = is_natural(text.strip_prefix('-').unwrap_or(text)) && text != "-0";
    require(
        is_plain && text.parse().is_ok_and(|n: i32| n >= least),
        otherwise,
    )
}

fn decimal(text: &str, release: Release) -> Checked {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    require(
        is_natural(whole) && is_digits(fraction) && is_digits(exponent),
        "it must be a number as JSON writes one",
    )?;
    match release {
        Release::Stu3 => require(mantissa == unsigned, "STU3 allows no exponent"),
        Release::R4 => Ok(()),
        _ => require(
            whole.len() <= 18 && fraction.len() <= 17 && exponent.len() <= 10,
            "R5 allows 18 digits before the point and 17 after it",
        ),
    }
}

fn base64(text: &str, release: Release) -> Checked {
    let is_digit = |byte: u8| byte.is_ascii_alphanumeric() | (byte == b'+') | (byte == b'/');
    let digits = text
        .strip_suffix("==")
        .or(text.strip_suffix('='))
        .unwrap_or(text);
    if digits.bytes().fold(true, |all, byte| all & is_digit(byte)) {
        return require(
            text.len().is_multiple_of(4),
            "its length must be a multiple of 4: pad it with `=`",
        );
    }
    let packed: String = text.split_ascii_whitespace().collect();
    require(
        packed.len() < text.len() && !packed.is_empty(),
        "it may have only the letters A to Z, digits, `+` and `/`, and `=` at its end",
    )?;
    require(release < Release::R5, "R5 allows no white space in it")?;
    base64(&packed, release)
}

/// The number that two digits spell, if it is at most `most`.
fn two_digits(tens: u8, ones: u8, most: u8) -> Option<u8> {
    let are_digits = tens.is_ascii_digit() && ones.is_ascii_digit();
    are_digits
        .then(|| (tens - b'0') * 10 + (ones - b'0'))
        .filter(|&number| number <= most)
}

/// Reads a year, and a month and a day if they follow. Gives the rest.
fn date(text: &[u8]) -> Result<&[u8], &'static str> {
    const FORM: &str = "a date is written YYYY, YYYY-MM or YYYY-MM-DD";
    let [a, b, c, d, ref rest @ ..] = *text else {
        return Err(FORM);
    };
    let (century, year) = two_digits(a, b, 99).zip(two_digits(c, d, 99)).ok_or(FORM)?;
    require((century, year) != (0, 0), "there is no year 0000")?;
    let [b'-', a, b, ref rest @ ..] = *rest else {
        return require(matches!(rest, [] | [b'T', ..]), FORM).and(Ok(rest));
    };
    let days = match two_digits(a, b, 99).ok_or(FORM)? {
        2 if (if year == 0 { century } else { year }).is_multiple_of(4) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => return Err("there is no such month"),
    };
    let [b'-', a, b, ref rest @ ..] = *rest else {
        return require(matches!(rest, [] | [b'T', ..]), FORM).and(Ok(rest));
    };
    let day = two_digits(a, b, 99).ok_or(FORM)?;
    require((1..=days).contains(&day), "the month has no such day").and(Ok(rest))
}

/// Reads a time of day. Gives the rest.
fn time(text: &[u8], release: Release) -> Result<&[u8], &'static str> {
    let [h, hh, b':', m, mm, b':', s, ss, ref rest @ ..] = *text else {
        return Err("a time is written hh:mm:ss, seconds included");
    };
    let parts = two_digits(h, hh, 23)
        .and(two_digits(m, mm, 59))
        .and(two_digits(s, ss, 60));
    parts.ok_or("there is no such time of day")?;
    let [b'.', fraction @ ..] = rest else {
        return Ok(rest);
    };
    let digits = fraction.iter().take_while(|it| it.is_ascii_digit()).count();
    require(digits > 0, "digits must follow the point")?;
    require(
        digits <= 9 || release < Release::R5,
        "R5 allows 9 digits of a second",
    )?;
    Ok(&fraction[digits..])
}

fn zone(text: &[u8]) -> Checked {
    match *text {
        [] => Err("it has a time but no time zone: add `Z` or an offset such as +01:00"),
        [b'Z'] | [b'+' | b'-', b'1', b'4', b':', b'0', b'0'] => Ok(()),
        [b'+' | b'-', h, hh, b':', m, mm]
            if two_digits(h, hh, 13).and(two_digits(m, mm, 59)).is_some() =>
        {
            Ok(())
        }
        _ => Err("a time zone is `Z` or an offset from -14:00 to +14:00, with its colon"),
    }
}
