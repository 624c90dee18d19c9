//! The logic behind a profile's `from_xml`, `validate_xml` and `to_xml`.

use super::{Document, Rules};
use crate::xml::{self, Reading, Tree};
use crate::{Issue, Report, engine};

pub(super) fn read<P>(
    bytes: &[u8],
    rules: Rules,
    from_json: fn(&[u8]) -> Result<P, Report>,
    document: fn(&P) -> &Document,
) -> Result<P, Report> {
    with_json(bytes, rules, |json, reading| {
        reading.take_tape(json)?;
        let value = from_json(json.as_bytes());
        let mut report = value
            .as_ref()
            .map_or_else(Report::clone, |it| document(it).report.clone());
        reading.complete(&mut report);
        Ok(match value {
            Ok(value) if report.is_valid() => {
                document(&value).report_on_xml.get_or_init(|| report);
                Ok(value)
            }
            _ => Err(report),
        })
    })?
}

pub(super) fn validate(bytes: &[u8], rules: Rules) -> Report {
    let report = with_json(bytes, rules, |json, reading| {
        let tape = reading.take_tape(json)?;
        let mut report = engine::validate(tape.root(), rules.catalog, &[rules.structure], None);
        reading.complete(&mut report);
        Ok(report)
    });
    report.unwrap_or_else(|refusal| refusal)
}

pub(super) fn write(json: &str, rules: Rules) -> Result<String, Report> {
    xml::json_to_xml(json.as_bytes(), rules.structure.release)
}

fn with_json<T>(
    bytes: &[u8],
    rules: Rules,
    work: impl FnOnce(&str, &mut Reading) -> Result<T, Issue>,
) -> Result<T, Report> {
    let release = rules.structure.release;
    let outcome = xml::decode(bytes).and_then(|text| {
        let (json, mut reading) = Tree::parse(&text)?.read(release)?;
        work(&json, &mut reading)
    });
    outcome.map_err(|issue| Report::refusing(release, issue))
}
