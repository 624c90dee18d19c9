//! The compile error for text that is given where a parsed value belongs.
//!
//! Each conversion here asks for a trait that nothing implements. It can never be used, but the
//! compiler finds it, and then prints that trait's message in place of a list of other conversions.

use super::{Date, DateTime, Decimal, Instant, Primitive, Time};

macro_rules! needs_parsing {
    ($($value:ident, $refusal:ident: $message:literal, $note:literal;)*) => {$(
        #[diagnostic::on_unimplemented(message = $message, label = "this is text", note = $note)]
        pub trait $refusal {
            fn parsed(self) -> $value;
        }

        needs_parsing!($value, $refusal, &str, &String, String);
    )*};
    ($value:ident, $refusal:ident $(, $text:ty)*) => {$(
        #[doc(hidden)]
        impl From<$text> for Primitive<$value>
        where
            for<'text> &'text str: $refusal,
        {
            fn from(text: $text) -> Self {
                $refusal::parsed(&text[..]).into()
            }
        }
    )*};
}

needs_parsing! {
    Instant, ParsedInstant:
        "text is not an instant: parse it, with `text.parse::<Instant>()?`",
        "a setter also takes `Instant::now()` and a `SystemTime`";
    DateTime, ParsedDateTime:
        "text is not a dateTime: parse it, with `text.parse::<DateTime>()?`",
        "a setter also takes `DateTime::now()` and a `SystemTime`";
    Date, ParsedDate:
        "text is not a date: parse it, with `text.parse::<Date>()?`",
        "a date is written YYYY, YYYY-MM or YYYY-MM-DD";
    Time, ParsedTime:
        "text is not a time: parse it, with `text.parse::<Time>()?`",
        "a time is written hh:mm:ss";
    Decimal, ParsedDecimal:
        "text is not a decimal: parse it, with `text.parse::<Decimal>()?`",
        "a setter also takes an `f64` and an integer";
}
