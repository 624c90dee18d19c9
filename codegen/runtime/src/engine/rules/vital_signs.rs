//! From R4 on, an Observation with the LOINC code of a vital sign must conform to core's profile
//! for it. Unless that profile is applied, this is reported as not checked.

use super::profile::Applied;
use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::member::{items_of, text_of};
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::lookup::CORE;

/// Each LOINC code, and the name of its profile.
const VITAL_SIGNS: &[(&str, &str)] = &[
    ("85353-1", "vitalspanel"),
    ("9279-1", "resprate"),
    ("8867-4", "heartrate"),
    ("2708-6", "oxygensat"),
    ("8310-5", "bodytemp"),
    ("8302-2", "bodyheight"),
    ("9843-4", "headcircum"),
    ("29463-7", "bodyweight"),
    ("39156-5", "bmi"),
    ("85354-9", "bp"),
];

pub(crate) fn check(findings: &mut Findings, observation: &Occurrence, applied: &[Applied]) {
    let concept = observation.node.get("code").into_iter();
    for coding in concept.flat_map(|it| items_of(it, "coding")) {
        let code = text_of(coding, "code");
        if text_of(coding, "system") == Some("http://loinc.org")
            && let Some((_, name)) = VITAL_SIGNS.iter().find(|it| Some(it.0) == code)
            && let url = [CORE, name].concat()
            && !applied.iter().any(|it| it.profile.url == url)
        {
            let message = format_args!(
                "a vital sign with this code must conform to {url}, which was not checked"
            );
            findings
                .not_checked(IssueCode::Resource, coding, &observation.rule, message)
                .hint("name that profile in `meta.profile`");
        }
    }
}
