//! `profilegen convert`: a resource in its other form.

use std::fs::File;
use std::io::{self, Read, Write};

use anyhow::{Context, Result, bail};
use fhir_profilegen_compiler::load::{Json, Library};
use fhir_profilegen_runtime::json::{self, Node, Tape};
use fhir_profilegen_runtime::xml::{self, Spacing, Tree};
use fhir_profilegen_runtime::{Issue, Release, Report, limits, xml_to_json};

use crate::arguments::{Convert, Form};
use crate::validate::diagnostic;
use crate::{Exit, terminal};

/// A file that is wrong throughout is refused for its first few faults.
const FAULTS_SHOWN: usize = 20;

pub fn run(arguments: &Convert) -> Result<Exit> {
    let (name, bytes) = read(arguments)?;
    let releases = match arguments.release().or_else(|| claimed_release(&bytes)) {
        Some(release) => vec![release],
        None => vec![Release::R4, Release::R5, Release::Stu3],
    };
    let outcomes = releases.iter().map(|&it| convert(&bytes, it, arguments.to));
    let outcomes: Vec<_> = outcomes.collect();
    // With no release named, it is no guess as long as all those that fit give the same.
    let mut texts = outcomes.iter().flatten();
    if let Some(text) = texts.next() {
        if texts.any(|other| other != text) {
            bail!(
                "the release of FHIR is not known, and the result for {name} depends on it; give --fhir stu3, r4 or r5"
            );
        }
        writeln!(io::stdout(), "{text}")?;
        return Ok(Exit::Success);
    }
    // The release that gets furthest is the likeliest.
    let refusals = outcomes.iter().filter_map(|it| it.as_ref().err());
    let furthest = refusals
        .rev()
        .max_by_key(|it| it.issues().first().and_then(Issue::span).map(|it| it.start));
    if let Some(report) = furthest {
        explain(&name, &bytes, report)?;
        let advice = match releases.len() {
            1 => format!("as FHIR {}", report.release()),
            _ => format!(
                "as any release of FHIR; the above is for {}, and --fhir names another",
                report.release()
            ),
        };
        terminal::error(format_args!("{name} cannot be converted {advice}"));
    }
    Ok(Exit::Findings)
}

/// What messages call the input, and its bytes up to one past the size limit.
fn read(arguments: &Convert) -> Result<(String, Vec<u8>)> {
    let path = &arguments.file;
    let (name, input): (String, io::Result<Box<dyn Read>>) = match path.as_os_str() == "-" {
        true => ("<stdin>".into(), Ok(Box::new(io::stdin()))),
        false => (
            path.display().to_string(),
            File::open(path).map(|it| Box::new(it) as _),
        ),
    };
    let mut bytes = Vec::new();
    input
        .and_then(|it| {
            it.take(limits::RESOURCE_BYTES as u64 + 1)
                .read_to_end(&mut bytes)
        })
        .with_context(|| format!("cannot read {name}"))?;
    Ok((name, bytes))
}

/// The release that a built-in profile in `meta.profile` tells, or a definition's `fhirVersion`.
fn claimed_release(bytes: &[u8]) -> Option<Release> {
    if json::is_xml(bytes) {
        let text = xml::decode(bytes).ok()?;
        let tree = Tree::parse(&text).ok()?;
        let version = tree.values_at(&["fhirVersion"]).pop();
        return release_of(
            tree.root_name(),
            tree.values_at(&["meta", "profile"]),
            version,
        );
    }
    let text = json::decode(bytes).ok()?;
    let tape = Tape::parse(&text).ok()?;
    let text_of = |key| tape.root().get(key)?.as_str();
    let claims = tape.root().get("meta").and_then(|meta| meta.get("profile"));
    let claims = claims
        .into_iter()
        .flat_map(Node::items)
        .filter_map(Node::as_str);
    release_of(
        text_of("resourceType")?,
        claims.collect(),
        text_of("fhirVersion"),
    )
}

fn release_of(type_name: &str, claims: Vec<&str>, version: Option<&str>) -> Option<Release> {
    let library = Library::built_in();
    let sole_release = |claim: &str| match library.releases_of(claim.split('|').next()?)[..] {
        [sole] => Some(sole),
        _ => None,
    };
    let stated = version.filter(|_| type_name == "StructureDefinition");
    (claims.into_iter().find_map(sole_release)).or(stated.and_then(Release::from_version))
}

fn convert(bytes: &[u8], release: Release, to: Form) -> Result<String, Report> {
    let malformed = |error| Report::malformed(release, &error);
    let text = match json::is_xml(bytes) {
        true => xml_to_json(bytes, release)?.into(),
        false => json::decode(bytes).map_err(malformed)?,
    };
    let tape = Tape::parse(&text).map_err(malformed)?;
    match to {
        Form::Json => Ok(format!("{:#}", Json::from(tape.root()))),
        Form::Xml => match xml::write(tape.root(), release, Spacing::Indented) {
            Ok(xml) => Ok(format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{xml}")),
            Err(issue) => Err(Report::refusing(release, issue)),
        },
    }
}

fn explain(name: &str, bytes: &[u8], report: &Report) -> io::Result<()> {
    let text = match json::is_xml(bytes) {
        true => xml::decode(bytes).ok(),
        false => json::decode(bytes).ok(),
    };
    let (text, mut stderr) = (text.unwrap_or_default(), terminal::styled(io::stderr()));
    let mut shown = report.issues().iter().take(FAULTS_SHOWN);
    shown.try_for_each(|it| {
        writeln!(
            stderr,
            "{}",
            diagnostic::with_source(name, text.as_bytes(), it)
        )
    })
}
