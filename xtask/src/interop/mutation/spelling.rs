//! The ways to get a name or a value slightly wrong.

use fastrand::Rng;

const CHOICE_TYPES: [&str; 8] = [
    "String",
    "Base64Binary",
    "Code",
    "Uri",
    "Integer",
    "Coding",
    "Identifier",
    "Reference",
];
const RESOURCE_TYPES: [&str; 7] = [
    "Patient",
    "Practitioner",
    "Device",
    "Organization",
    "Observation",
    "Consent",
    "Group",
];

/// A slip of the keyboard: a letter lost, doubled or in the other case.
pub fn typo(text: &str, rng: &mut Rng) -> Option<String> {
    let mut letters: Vec<char> = text.chars().collect();
    let at = rng.choice(0..letters.len())?;
    let letter = letters[at];
    match rng.u8(..3) {
        0 => drop(letters.remove(at)),
        1 => letters.insert(at, letter),
        _ if letter.is_ascii_lowercase() => letters[at].make_ascii_uppercase(),
        _ => letters[at].make_ascii_lowercase(),
    }
    Some(letters.into_iter().collect())
}

/// Another spelling of a string value.
pub fn respell(text: &str, rng: &mut Rng) -> Option<String> {
    let cut = text.floor_char_boundary(rng.usize(..=text.len()));
    let (head, tail) = text.split_at(cut);
    match rng.u8(..12) {
        0 => Some(String::new()),
        1 => Some(format!(" {text}")),
        2 => Some(format!("{text} ")),
        3 => Some(format!("{head} {tail}")),
        4 => Some(head.to_owned()),
        5 => Some(tail.to_owned()),
        6 => Some(text.to_uppercase()),
        7 => Some(format!("{text}/")),
        8 => match text.split_once("://")? {
            ("http", rest) => Some(format!("https://{rest}")),
            (_, rest) => Some(format!("http://{rest}")),
        },
        _ => typo(text, rng),
    }
}

/// `valueString` as `valueUri`, or `Patient/1` as `Device/1`.
pub fn retype(text: &str, rng: &mut Rng) -> Option<String> {
    if let Some(stem) = CHOICE_TYPES.iter().find_map(|name| text.strip_suffix(name)) {
        return Some(format!("{stem}{}", rng.choice(CHOICE_TYPES)?));
    }
    let (resource_type, id) = text.split_once('/')?;
    let other = rng.choice(RESOURCE_TYPES)?;
    resource_type
        .chars()
        .all(char::is_alphabetic)
        .then(|| format!("{other}/{id}"))
}
