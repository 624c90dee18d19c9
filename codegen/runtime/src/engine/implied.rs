//! Rules that a resource takes on by what it says, without claiming a profile. They are not
//! checked, and the report says so.

use super::reference::CORE;
use super::walker::{Place, Walker, items_of, text_of};
use crate::{IssueCode, Release};

/// The LOINC codes for which the specification prescribes a profile of core, from R4 on.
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

impl<'t> Walker<'t> {
    /// `is_applied` tells whether the resource is checked against the profile with a URL.
    #[inline]
    pub fn implied_rules(&mut self, resource: &Place<'_, 't>, is_applied: &dyn Fn(&str) -> bool) {
        let (key, what) = match resource.type_name() {
            "Observation" if self.release != Release::Stu3 => {
                return self.vital_sign(resource, is_applied);
            }
            "QuestionnaireResponse" => ("questionnaire", "the answers were not compared with it"),
            "MeasureReport" => ("measure", "the report was not compared with it"),
            "Bundle" => ("signature", "it was not verified"),
            _ => return,
        };
        if let Some(node) = resource.node.get(key) {
            let message = format_args!("the resource has a {key}, but {what}");
            self.not_checked(IssueCode::Resource, node, &resource.rule, message);
        }
    }

    fn vital_sign(&mut self, observation: &Place<'_, 't>, is_applied: &dyn Fn(&str) -> bool) {
        let concept = observation.node.get("code").into_iter();
        for coding in concept.flat_map(|it| items_of(it, "coding")) {
            let code = text_of(coding, "code");
            if text_of(coding, "system") == Some("http://loinc.org")
                && let Some((_, name)) = VITAL_SIGNS.iter().find(|it| Some(it.0) == code)
                && let url = [CORE, name].concat()
                && !is_applied(&url)
            {
                let message = format_args!(
                    "a vital sign with this code must conform to {url}, which was not checked"
                );
                self.not_checked(IssueCode::Resource, coding, &observation.rule, message)
                    .hint("name that profile in `meta.profile`");
            }
        }
    }
}
