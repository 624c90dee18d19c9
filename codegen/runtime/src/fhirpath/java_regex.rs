//! Respells a regular expression where the regex library reads it otherwise than Java does.
//!
//! Profiles are tried on HL7's validator, so their patterns are Java's. What has no counterpart is
//! left as it is, for the library to refuse.

/// Java's names for the classes of POSIX, which hold only ASCII.
const POSIX: &str =
    "Alnum Alpha ASCII Blank Cntrl Digit Graph Lower Print Punct Space Upper XDigit";

/// The library that an expression is spelled for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Lite,
    /// Its `\d`, `\s` and `\w` cover all of Unicode, where Java's hold only ASCII.
    #[cfg(feature = "full-regex")]
    Full,
}

pub(super) fn respell(source: &str, dialect: Dialect) -> String {
    let (mut out, mut rest) = (String::new(), source);
    let mut open_classes = 0_usize;
    while let Some(first) = rest.chars().next() {
        let (read, after) = rest.split_at(first.len_utf8());
        rest = match first {
            '\\' => escape(after, open_classes > 0, dialect, &mut out),
            '[' => {
                open_classes += 1;
                // A bracket that comes first does not close the class.
                let inside = after.strip_prefix('^').unwrap_or(after);
                let inside = inside.strip_prefix(']').unwrap_or(inside);
                out.push_str(&rest[..rest.len() - inside.len()]);
                inside
            }
            _ => {
                open_classes = open_classes.saturating_sub(usize::from(first == ']'));
                out.push_str(read);
                after
            }
        };
    }
    out
}

/// Writes one escape. `text` starts just after its backslash, and the rest of it is returned.
fn escape<'a>(text: &'a str, is_in_class: bool, dialect: Dialect, out: &mut String) -> &'a str {
    if let Some(quoted) = text.strip_prefix('Q') {
        let (literal, rest) = quoted.split_once(r"\E").unwrap_or((quoted, ""));
        out.push_str(&regex_lite::escape(literal));
        return rest;
    }
    let mut characters = text.chars();
    let escaped = characters.next();
    let (rest, is_class) = match (posix_class(text), escaped) {
        (Some((name, rest)), _) => {
            let (open, close) = if is_in_class { ("", "") } else { ("[", "]") };
            out.extend([open, "[:", &name.to_ascii_lowercase(), ":]", close]);
            (rest, true)
        }
        (_, Some(letter)) if dialect != Dialect::Lite && "dDsSwW".contains(letter) => {
            let negation = if letter.is_lowercase() { "[" } else { "[^" };
            let class = match letter.to_ascii_lowercase() {
                'd' => "[:digit:]]",
                's' => "[:space:]]",
                _ => "[:word:]]",
            };
            out.extend([negation, class]);
            (characters.as_str(), true)
        }
        // The library would take `\<` and `\>` for the ends of a word.
        (_, Some(plain)) if matches!(plain, '<' | '>') || !plain.is_ascii() => {
            out.push(plain);
            (characters.as_str(), false)
        }
        _ => {
            out.push('\\');
            out.extend(escaped);
            let is_class = escaped.is_some_and(|it| "dDsSwW".contains(it));
            (characters.as_str(), is_class)
        }
    };
    // No range starts at a class, so in `[\w-.]` the hyphen is itself.
    match rest.strip_prefix('-').filter(|_| is_class && is_in_class) {
        Some(rest) => {
            out.push_str(r"\-");
            rest
        }
        None => rest,
    }
}

fn posix_class(text: &str) -> Option<(&'static str, &str)> {
    let named = text.strip_prefix("p{")?;
    let mut names = POSIX.split(' ');
    names.find_map(|name| Some((name, named.strip_prefix(name)?.strip_prefix('}')?)))
}
