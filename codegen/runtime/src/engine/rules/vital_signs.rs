//! From R4 on, an Observation that its code shows to be a vital sign must conform to core's profile
//! for that sign, whether or not it claims to.

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::member::{items_of, text_of};
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::lookup::{CORE, Lookup};
use crate::tables::{Binding, Element, Strength, Structure};

/// Each profile's name, and the codes that imply it in HL7's validator.
type Signs = &'static [(&'static str, &'static str)];

/// A profile asks for the first of its codes here, beside any other that the Observation has.
const LOINC: Signs = &[
    ("vitalspanel", "85353-1"),
    (
        "resprate",
        "9279-1 11291-2 19840-8 33438-3 76170-0 76171-8 76172-6 76270-8",
    ),
    (
        "heartrate",
        "8867-4 8886-4 8889-8 8890-6 8891-4 8892-2 8893-0 11328-2 40443-4 55425-3 60978-4 68999-2 \
         69000-8 73795-7 73799-9 76476-1 76477-9",
    ),
    (
        "oxygensat",
        "2708-6 2709-4 2710-2 2713-6 19224-5 20564-1 51733-4 59408-5 59417-6 89276-0 97549-0",
    ),
    (
        "bodytemp",
        "8310-5 8309-7 8328-7 8329-5 8330-3 8331-1 8332-9 8333-7 8334-5 60834-9 60835-6 60836-4 \
         60838-0 60955-2 61009-7 75539-7 75987-8 76010-8 76011-6 76278-1 91371-5 98657-0 98663-8",
    ),
    ("bodyheight", "8302-2 3137-7 3138-5 8306-3 8308-9"),
    ("headcircum", "9843-4 8287-5"),
    (
        "bodyweight",
        "29463-7 3141-9 3142-7 8350-1 8351-9 75292-3 79348-9",
    ),
    ("bmi", "39156-5 89270-3"),
    ("bp", "85354-9 8459-0 8480-6 35094-2 55284-4 76534-7"),
];

const SNOMED: Signs = &[
    ("vitalspanel", "46680005"),
    ("resprate", "86290005 271306003 271625008"),
    (
        "heartrate",
        "249043002 251670001 399017001 429525003 429614003 444981005",
    ),
    ("oxygensat", "431314004 442476006"),
    (
        "bodytemp",
        "276885007 300076005 307047009 364246006 386725007 415882003 415929009 415945006 \
         415974002 431598003 698831002 698832009 708499008 1222808002",
    ),
    (
        "bodyheight",
        "50373000 1153637007 1162392001 1162417005 1162418000 1162419008 1230278008",
    ),
    ("headcircum", "169876006 363811000 363812007 1269262007"),
    ("bmi", "60621009"),
    (
        "bodyweight",
        "424927000 425024002 735395000 784399000 1162415002 1162416001",
    ),
    (
        "bp",
        "163033001 163035008 251076008 271649006 271650006 386534000 386536003 399304008 \
         407554009 407556006 716579001",
    ),
];

/// The profile that the code implies. One that is not at hand is reported as not checked.
pub(crate) fn implied_profile(
    lookup: Lookup,
    findings: &mut Findings,
    observation: &Occurrence,
) -> Option<&'static Structure> {
    let concept = observation.node.get("code")?;
    let implied_by = |system, signs| {
        items_of(concept, "coding")
            .filter(|it| text_of(*it, "system") == Some(system))
            .find_map(|it| Some((profile_name(signs, text_of(it, "code")?)?, it)))
    };
    let (name, coding) = implied_by("http://loinc.org", LOINC)
        .or_else(|| implied_by("http://snomed.info/sct", SNOMED))?;
    let url = [CORE, name].concat();
    let profile = lookup.catalog.structure(&url);
    if profile.is_none() {
        let why = lookup.why_missing(&url);
        let message = format_args!(
            "a vital sign with this code must conform to {url}, which was not checked: {why}"
        );
        findings.not_checked(IssueCode::Resource, coding, &observation.rule, message);
    }
    profile
}

/// R4's profiles require a vital sign's unit of every component, even one that is a flow of oxygen
/// or no quantity at all. Like HL7's validator, this takes that binding as extensible. The tables
/// keep it as published, since generated types are made from them.
pub(super) fn strength_of(binding: &Binding, element: &Element) -> Strength {
    const UNITS: &str = "http://hl7.org/fhir/ValueSet/ucum-vitals-common|4.0.1";
    match binding.value_set.url == UNITS && element.types.len() > 1 {
        true => Strength::Extensible,
        false => binding.strength,
    }
}

fn profile_name(signs: Signs, code: &str) -> Option<&'static str> {
    let has_code = |codes: &str| codes.contains(code) && codes.split(' ').any(|it| it == code);
    let sign = signs.iter().find(|(_, codes)| has_code(codes));
    sign.map(|(name, _)| *name)
}
