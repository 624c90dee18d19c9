//! FHIRPath where HL7's suites are silent: invariants, invalid instances, and limits.

use fhir_profilegen_compiler::fhirpath::{parse, problem};
use fhir_profilegen_runtime::Release;
use fhir_profilegen_runtime::fhirpath::Verdict;
use fhir_profilegen_runtime::json::Tape;
use fhir_profilegen_runtime::tables::{Catalog, StaticCatalog};
use profilegen_tests::fhirpath::{Subject, core};
use serde_json::json;

const OBSERVATION: &str = r##"{
  "resourceType": "Observation",
  "contained": [
    {"resourceType": "Patient", "id": "p", "deceasedBoolean": false, "birthDate": "2000-02-29",
     "name": [{"given": [null, "B"], "_given": [{"id": "a"}, null]}]}
  ],
  "_status": {"extension": [{"url": "urn:absent", "valueCode": "unknown"}]},
  "code": {"coding": [{"system": "http://hl7.org/fhir/administrative-gender", "code": "male"}]},
  "subject": {"reference": "#p", "display": "P"},
  "performer": [{"display": "P", "reference": "#p"}, {"display": "Q"}],
  "effectivePeriod": {"start": "2020-01-01", "end": "2020-01-01T10:00:00Z"},
  "valueQuantity": {"value": 1.50, "system": "http://unitsofmeasure.org", "code": "mg/dL"},
  "referenceRange": [{"text": "any"}],
  "note": [], "method": null, "issued": 7
}"##;

fn assert_results(catalog: &dyn Catalog, cases: &[(&str, &str)]) {
    let tape = Tape::parse(OBSERVATION).unwrap();
    let mut subject = Subject::new(catalog, &tape);
    for (source, expected) in cases {
        let result = match subject.evaluate(source) {
            Ok(items) => Vec::from_iter(items.into_iter().map(|it| it.1)).join(","),
            Err(Verdict::NotChecked(_)) => "not checked".into(),
            Err(Verdict::Error(_)) => "error".into(),
            Err(verdict) => format!("{verdict:?}"),
        };
        assert_eq!(result, *expected, "{source}");
    }
}

#[test]
fn navigates_choices_siblings_and_contained_resources() {
    assert_results(
        core(Release::R4),
        &[
            ("value.value", "1.50"),
            ("reference.exists()", "false"),
            ("status.exists() and status.hasValue().not()", "true"),
            ("status.extension('urn:absent').value", "unknown"),
            ("status.startsWith('f')", "false"),
            ("contained.name.given.select(id & $this)", "a,B"),
            ("contained.deceased is boolean", "true"),
            ("subject.resolve().birthDate + 1 year", "2001-02-28"),
            ("performer.resolve().ofType(Patient).count()", "1"),
            ("note.exists() or method.exists()", "false"),
            ("performer.select($this = %resource.subject)", "true,false"),
            ("(performer | subject).count()", "2"),
        ],
    );
}

#[test]
fn computes_exactly() {
    assert_results(
        core(Release::R4),
        &[
            ("0.1 + 0.2", "0.3"),
            ("9007199254740993 - 9007199254740992.0", "1.0"),
            ("9223372036854775807 + 1", ""),
            ("value = 0.015 'g/L'", "true"),
            ("60 '/min' = 1 'Hz'", "true"),
            ("1 'kg' + 500 'g'", "1.5 'kg'"),
            ("1 'kg' < 1 'm'", ""),
            ("37 'Cel' = 98.6 '[degF]'", "true"),
            ("1 'Cel' + 1 'K'", ""),
            ("6 'mg' / 2 'kg.d' = 3 'mg/kg/d'", "true"),
            ("6 'mL' / 2 '/min' = 3 'mL.min'", "true"),
            ("'a1b1'.replaceMatches('(?<=a)(1)', '<$1>')", "a<1>b1"),
            ("effective.start <= effective.end", ""),
            (
                "effective.start.lowBoundary() <= effective.end.highBoundary()",
                "true",
            ),
            ("@2016-12-31T23:59:60Z < @2017-01-01T01:00:00+01:00", "true"),
            (
                "@2020-01-01T00:00:00.0001Z < @2020-01-01T00:00:00.0002Z",
                "true",
            ),
            ("@2014 + 23 months", "2015"),
            ("@2024-02.highBoundary()", "2024-02-29"),
            ("@2023-02-29", "error"),
            (
                "'héé'.substring(1, 1) & 'héllo'.indexOf('l').toString()",
                "é2",
            ),
            ("'ab'.replaceMatches('(a)', '$1x')", "axb"),
        ],
    );
}

#[test]
fn what_is_unknown_is_not_checked_unless_logic_settles_it() {
    assert_results(
        core(Release::R4),
        &[
            (
                "code.memberOf('http://hl7.org/fhir/ValueSet/administrative-gender')",
                "true",
            ),
            ("code.memberOf('urn:missing')", "not checked"),
            ("code.memberOf('urn:missing') or true", "true"),
            ("code.memberOf('urn:missing') and true", "not checked"),
            ("code.subsumes(code).not()", "not checked"),
            ("false implies code.subsumes(code)", "true"),
            ("conformsTo('urn:missing')", "not checked"),
            ("7 '[pH]' < 1 'mol/L'", "not checked"),
            ("'a'.matches('(?=a')", "not checked"),
            ("%terminologies", "not checked"),
            ("1 +", "not checked"),
        ],
    );
}

#[test]
fn takes_what_each_release_of_core_relies_on() {
    let (cast, is_in, differs) = (
        "performer.as(Reference).count()",
        "(1|2) in (1|2|3)",
        "{} != 1",
    );
    assert_results(
        core(Release::Stu3),
        &[(differs, "true"), ("text.\"div\"", "")],
    );
    assert_results(
        core(Release::R4),
        &[
            (cast, "2"),
            (is_in, "true"),
            (differs, ""),
            ("contained.deceased is Boolean", "true"),
        ],
    );
    assert_results(
        core(Release::R5),
        &[
            (cast, "error"),
            (is_in, "error"),
            ("performer.display.contains(\"P\")", "false"),
        ],
    );
}

#[test]
fn reads_a_resource_without_a_table_as_json_spells_it() {
    let observation = core(Release::R4).resource("Observation").unwrap();
    let catalog = StaticCatalog::new(Release::R4).resources(vec![observation].leak());
    assert_results(
        &catalog,
        &[
            ("contained.ofType(Patient).name.given.count()", "2"),
            ("contained.birthDate < @2001-01-01", "true"),
            ("'p' in descendants().ofType(canonical)", "true"),
            ("contained.name.ofType(HumanName)", "not checked"),
        ],
    );
}

#[test]
fn an_invariant_that_is_empty_fails() {
    let tape = Tape::parse(OBSERVATION).unwrap();
    let mut subject = Subject::new(core(Release::R4), &tape);
    for (source, verdict) in [
        ("id = 'a'", Verdict::Fails),
        ("id.empty() or false", Verdict::Holds),
        ("subject", Verdict::Holds),
        ("performer", Verdict::Holds),
        ("contained.deceased", Verdict::Fails),
        (
            "performer.not()",
            Verdict::Error("expected one item, found 2".into()),
        ),
    ] {
        assert_eq!(subject.check(parse(source)), verdict, "{source}");
    }
}

#[test]
fn a_context_selects_elements_by_their_offsets() {
    let tape = Tape::parse(OBSERVATION).unwrap();
    let offsets = ["_status", "subject"].map(|key| tape.root().get(key).unwrap().offset());
    let selected = Subject::new(core(Release::R4), &tape).select("Observation.subject | status");
    assert_eq!(selected, Ok(offsets.into()));
}

#[test]
fn work_that_doubles_stops_at_the_limit() {
    let forty = format!("'{}'.toChars()", "x".repeat(40));
    for step in [
        "$total & $total",
        "$total.replace('', $total)",
        "$total.combine($total)",
    ] {
        let source = format!("{forty}.aggregate({step}, 'a')");
        assert_results(core(Release::R4), &[(&source, "PastLimit")]);
    }
}

#[test]
fn sets_of_thousands_stay_within_the_limit() {
    let ids = || (0..5_000).map(|it| format!("p{it}"));
    let contained = Vec::from_iter(ids().map(|id| json!({"resourceType": "Patient", "id": id})));
    let performers = Vec::from_iter(ids().map(|id| json!({"reference": format!("#{id}")})));
    let json =
        json!({"resourceType": "Observation", "contained": contained, "performer": performers});
    let json = json.to_string();
    let tape = Tape::parse(&json).unwrap();
    let mut subject = Subject::new(core(Release::R4), &tape);
    let observation = core(Release::R4).resource("Observation").unwrap();
    let dom_3 = observation
        .root()
        .invariants
        .iter()
        .find(|it| it.key == "dom-3");
    let sets = parse("performer.isDistinct() and performer.intersect(performer).count() = 5000");
    assert_eq!(subject.check(dom_3.unwrap().expression), Verdict::Holds);
    assert_eq!(subject.check(sets), Verdict::Holds);
}

const OPERANDS: &str = "{} true 0 -1 2 9223372036854775807 0.0 1.50 0.000000000000000000000000001 \
    99999999999999999999999999999999999999999.9 '' 'é' '1' '(a|b)*$' 'hex' 'json' '1e400' 1'mg' \
    3days -1'a' 2.5's' 1'm127/%-128' @0001 @9999-12-31T23:59:60.999999999-14:00 @T23 \
    @0001-01-01T00+14:00 @2020-02 $this $index $total %resource %context status contained value \
    performer note method issued effective.start descendants() subject.reference id code";
const OPERATORS: &str = "implies or xor and in contains = != ~ !~ < <= > >= | + - & * / div mod";
const FUNCTIONS: [&str; 3] = [
    "abs allTrue ceiling children count distinct empty exists exp first floor getValue hasValue \
     highBoundary htmlChecks join length ln lowBoundary not precision resolve round single sort \
     sqrt tail toBoolean toChars toDate toDateTime toDecimal toInteger toQuantity toString toTime \
     type upper convertsToDate",
    "aggregate all combine comparable decode defineVariable encode escape exclude exists extension \
     highBoundary indexOf intersect join log lowBoundary matches memberOf power round select skip \
     sort split startsWith substring take toQuantity unescape where",
    "aggregate iif replace replaceMatches substring sort",
];

fn any_expression(random: &mut fastrand::Rng, depth: usize) -> String {
    let mut word = |words: &'static str| {
        let words = Vec::from_iter(words.split(' '));
        words[random.usize(..words.len())]
    };
    let (operand, operator, functions) = (word(OPERANDS), word(OPERATORS), FUNCTIONS.map(word));
    let shape = if depth == 0 { 0 } else { random.u8(..7) };
    let mut nested = || any_expression(random, depth - 1);
    match shape {
        0 => operand.into(),
        1 | 2 => format!("({}).{}()", nested(), functions[0]),
        3 => format!("({}).{}({})", nested(), functions[1], nested()),
        4 => format!(
            "({}).{}({}, {})",
            nested(),
            functions[2],
            nested(),
            nested()
        ),
        _ => format!("({}) {operator} ({})", nested(), nested()),
    }
}

#[test]
fn random_expressions_end_without_a_panic() {
    let tape = Tape::parse(OBSERVATION).unwrap();
    let mut subject = Subject::new(core(Release::R4), &tape);
    let mut random = fastrand::Rng::with_seed(7);
    for round in 0..6_000 {
        let mut source = any_expression(&mut random, 1 + round % 3);
        let expression = parse(&source);
        assert_eq!(problem(expression), None, "{source}");
        subject.check(expression);

        source.remove(source.floor_char_boundary(random.usize(..source.len())));
        subject.check(parse(&source));
    }
}

#[test]
fn the_deepest_expression_that_parses_fits_a_small_stack() {
    let nested = |depth| format!("{}true{}", "select(".repeat(depth), ")".repeat(depth));
    let deepest = (1..)
        .map(nested)
        .take_while(|it| problem(parse(it)).is_none())
        .last();
    let catalog = core(Release::R4);
    catalog.resource("Observation").unwrap();
    let evaluate = move || assert_results(catalog, &[(&deepest.unwrap(), "true")]);
    let thread = std::thread::Builder::new().stack_size(512 << 10);
    thread.spawn(evaluate).unwrap().join().unwrap();
}

#[test]
fn shortcuts_change_no_verdict() {
    let tape = Tape::parse(OBSERVATION).unwrap();
    let mut subject = Subject::new(core(Release::R4), &tape);
    let names =
        "id status subject performer value valueQuantity reference note method issued resourceType";
    let tests = [
        "#.exists()",
        "#.empty()",
        "#.hasValue()",
        "#.id.empty()",
        "#.startsWith('O')",
        "# = 'Observation'",
        "# = %resource.#",
    ];
    let tests = Vec::from_iter(
        names
            .split(' ')
            .flat_map(|name| tests.map(|it| it.replace('#', &format!("#{name}")))),
    );
    let mut random = fastrand::Rng::with_seed(3);
    for left in &tests {
        for operator in ["and", "or", "xor", "implies", "!="] {
            let source = format!(
                "({left}) {operator} ({}).not()",
                tests[random.usize(..tests.len())]
            );
            // No shortcut sees through `single()`.
            let [short, full] = ["$this.", "single()."]
                .map(|start| parse(&source.replace(".#", ".").replace('#', start)));
            assert_eq!(subject.check(short), subject.check(full), "{source}");
        }
    }
}

#[test]
fn patterns_are_read_as_java_reads_them() {
    for (text, pattern, expected) in [
        ("a<b>", r"a\<b\>", "true"),
        ("a-b.", r"[\w-.]+", "true"),
        ("1-", r"\d-", "true"),
        ("]-", r"[]\d-a]+", "true"),
        ("aé", r"\p{Alpha}\é", "true"),
        ("é", r"\p{Alpha}", "false"),
        ("1-a", r"[\p{Digit}-\p{Lower}]+", "true"),
        ("a.b", r"\Qa.\Eb", "true"),
        ("axb", r"\Qa.b", "false"),
        ("Oʻzbek", r"\p{Lu}\p{L}+", "true"),
        ("я", r"\p{IsLatin}", "false"),
        ("é٣", r"\p{L}\d", "false"),
        ("éé", r"\p{L}[\W]", "true"),
        ("ab1", r"(?=.*\d)(?!0)\w+", "true"),
        ("abc", r"(?=.*\d)\w+", "false"),
        ("ab", r"\w+(?<!b)", "false"),
        ("abab", r"(ab)\1", "true"),
        ("e", r"[a-z&&[^aeiou]]", "false"),
        (&"a".repeat(40), r"(a*)*\1(?=b)", "not checked"),
        (&"a".repeat(10_001), r"(?=a)a+", "not checked"),
        ("a", r"a\", "not checked"),
    ] {
        let source = format!("'{text}'.matchesFull('{}')", pattern.replace('\\', r"\\"));
        assert_results(core(Release::R4), &[(&source, expected)]);
    }
}

#[test]
fn codings_dates_and_absent_values_compare_as_fhir_says() {
    let coding = |code, display| json!({"system": "urn:s", "code": code, "display": display});
    let json = json!({
        "resourceType": "Observation",
        "code": {"coding": [coding("a", "A"), coding("b", "B")]},
        "method": {"coding": [coding("b", "Bee")], "text": "t"},
        "bodySite": {"coding": [coding("c", "B")], "text": "t"},
        "effectiveDateTime": "2020-01-02",
        "_issued": {"id": "i"},
    })
    .to_string();
    let tape = Tape::parse(&json).unwrap();
    let mut subject = Subject::new(core(Release::R4), &tape);
    for source in [
        "code ~ method and code != method",
        "code.coding[1] ~ method.coding",
        "method !~ bodySite and code.coding[1] !~ bodySite.coding",
        "effective in ('2020-01-02' | 'x')",
        "(issued != @2020).empty()",
    ] {
        assert_eq!(subject.check(parse(source)), Verdict::Holds, "{source}");
    }
}
