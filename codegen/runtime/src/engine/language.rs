//! Language tags (BCP 47). They cannot be listed, but the common ones can be recognised.

use crate::tables::{CodeStatus, Membership};

pub(super) const SYSTEM: &str = "urn:ietf:bcp:47";

/// ISO 639-1, in order.
const LANGUAGES: &str = "\
    aa ab ae af ak am an ar as av ay az ba be bg bh bi bm bn bo br bs ca ce ch co cr cs cu cv \
    cy da de dv dz ee el en eo es et eu fa ff fi fj fo fr fy ga gd gl gn gu gv ha he hi ho hr \
    ht hu hy hz ia id ie ig ii ik io is it iu ja jv ka kg ki kj kk kl km kn ko kr ks ku kv kw \
    ky la lb lg li ln lo lt lu lv mg mh mi mk ml mn mr ms mt my na nb nd ne ng nl nn no nr nv \
    ny oc oj om or os pa pi pl ps pt qu rm rn ro ru rw sa sc sd se sg si sk sl sm sn so sq sr \
    ss st su sv sw ta te tg th ti tk tl tn to tr ts tt tw ty ug uk ur uz ve vi vo wa wo xh yi \
    yo za zh zu ";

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
pub(super) fn membership(tag: &str) -> Option<Membership> {
    let mut subtags = tag.split('-').peekable();
    let language = subtags.next()?;
    subtags.next_if(|it| SCRIPTS.contains(it));
    subtags.next_if(|it| has(REGIONS, it));
    if has(LANGUAGES, language) && subtags.next().is_none() {
        return Some(Membership::Yes(CodeStatus::Active));
    }
    let is_subtag =
        |it: &str| (1..=8).contains(&it.len()) && it.bytes().all(|b| b.is_ascii_alphanumeric());
    let is_language =
        matches!(language.len(), 2 | 3) && language.bytes().all(|b| b.is_ascii_alphabetic());
    let is_private = matches!(language, "x" | "i") && tag != language;
    let is_tag = (is_language || is_private) && tag.split('-').all(is_subtag);
    (!is_tag).then_some(Membership::No)
}

fn has(list: &str, code: &str) -> bool {
    let (entries, _) = list.as_bytes().as_chunks::<3>();
    matches!(*code.as_bytes(), [first, second] if entries.binary_search(&[first, second, b' ']).is_ok())
}
