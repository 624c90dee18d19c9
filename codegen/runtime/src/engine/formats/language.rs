//! Language tags (BCP 47). They cannot be listed, but their languages and regions can.

use crate::tables::{CodeStatus, Membership};

pub(crate) const SYSTEM: &str = "urn:ietf:bcp:47";

/// The subtags in IANA's registry, which `cargo xtask digest` lists: in order, padded to three
/// letters.
const LANGUAGES: &[u8] = include_bytes!("languages.txt");

/// ISO 3166-1, in order.
const REGIONS: &str = "\
    AD AE AF AG AI AL AM AO AQ AR AS AT AU AW AX AZ BA BB BD BE BF BG BH BI BJ BL BM BN BO BQ \
    BR BS BT BV BW BY BZ CA CC CD CF CG CH CI CK CL CM CN CO CR CU CV CW CX CY CZ DE DJ DK DM \
    DO DZ EC EE EG EH ER ES ET FI FJ FK FM FO FR GA GB GD GE GF GG GH GI GL GM GN GP GQ GR GS \
    GT GU GW GY HK HM HN HR HT HU ID IE IL IM IN IO IQ IR IS IT JE JM JO JP KE KG KH KI KM KN \
    KP KR KW KY KZ LA LB LC LI LK LR LS LT LU LV LY MA MC MD ME MF MG MH MK ML MM MN MO MP MQ \
    MR MS MT MU MV MW MX MY MZ NA NC NE NF NG NI NL NO NP NR NU NZ OM PA PE PF PG PH PK PL PM \
    PN PR PS PT PW PY QA RE RO RS RU RW SA SB SC SD SE SG SH SI SJ SK SL SM SN SO SR SS ST SV \
    SX SY SZ TC TD TF TG TH TJ TK TL TM TN TO TR TT TV TW TZ UA UG UM US UY UZ VA VC VE VG VI \
    VN VU WF WS YE YT ZA ZM ZW ";

const SCRIPTS: [&str; 5] = ["Arab", "Cyrl", "Hans", "Hant", "Latn"];

/// Whether `tag` names a language; `None` when it is well-formed but has a part that is not known.
pub(crate) fn membership(tag: &str) -> Option<Membership> {
    let mut subtags = tag.split('-').peekable();
    let language = subtags.next()?;
    subtags.next_if(|it| SCRIPTS.contains(it));
    subtags.next_if(|it| is_region(it));
    let is_language = is_language(language);
    if is_language && subtags.next().is_none() {
        return Some(Membership::Yes(CodeStatus::Active));
    }
    let is_subtag =
        |it: &str| (1..=8).contains(&it.len()) && it.bytes().all(|b| b.is_ascii_alphanumeric());
    let is_private = matches!(language, "x" | "i") && tag != language;
    let is_tag = (is_language || is_private) && tag.split('-').all(is_subtag);
    (!is_tag).then_some(Membership::No)
}

fn is_language(subtag: &str) -> bool {
    let line = match *subtag.as_bytes() {
        [first, second] => [first, second, b'-', b'\n'],
        [first, second, third] => [first, second, third, b'\n'],
        _ => return false,
    };
    let line = line.map(|letter| letter.to_ascii_lowercase());
    let is_for_private_use = matches!(line, [b'q', b'a'..=b't', b'a'..=b'z', _]);
    is_for_private_use || LANGUAGES.as_chunks().0.binary_search(&line).is_ok()
}

fn is_region(subtag: &str) -> bool {
    let (entries, _) = REGIONS.as_bytes().as_chunks::<3>();
    matches!(*subtag.as_bytes(), [first, second] if entries.binary_search(&[first, second, b' ']).is_ok())
}
