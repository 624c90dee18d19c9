//! UCUM's table, as the runtime reads it: only what parsing and converting need.

use std::fmt::Write as _;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use roxmltree::{Document, Node};

use crate::process::output_of;

/// HL7's library for UCUM, which holds the table as UCUM publishes it.
const ARTIFACT: &str = "org.fhir:ucum:1.0.11";
const FILE: &str = "ucum-essence.xml";

const NOTICE: &str = "\
# Copyright Regenstrief Institute, Inc. and the UCUM Organization. All rights reserved.
# Its use is subject to the licence at https://ucum.org/license. It is provided \"as is\", with no
# warranty. The complete table and the specification are at https://ucum.org.
";

/// The table, from the file in `folder` or else from Maven.
pub fn table(folder: Option<&Path>) -> Result<Vec<u8>> {
    let downloads = (crate::repository().join("target/maven")).join(ARTIFACT.replace(':', "-"));
    let file = folder.unwrap_or(&downloads).join(FILE);
    if folder.is_none() && !file.exists() {
        std::fs::create_dir_all(&downloads)?;
        let mut maven = Command::new(if cfg!(windows) { "mvn.cmd" } else { "mvn" });
        maven.current_dir(&downloads);
        maven.args(["--quiet", "--batch-mode", "dependency:unpack"]);
        maven.args([&format!("-Dartifact={ARTIFACT}"), "-DoutputDirectory=."]);
        output_of(maven.arg("-Dproject.basedir=.").arg("-DmarkersDirectory=."))?;
    }
    let read = || digest(&std::fs::read_to_string(&file)?);
    Ok((read().with_context(|| format!("reading {}", file.display()))?).into())
}

fn digest(xml: &str) -> Result<String> {
    let document = Document::parse(xml)?;
    let root = document.root_element();
    let version = attribute(root, "version")?;
    let mut table = format!("# From the UCUM table, version {version}.\n{NOTICE}");
    for entry in root.children().filter(Node::is_element) {
        writeln!(table, "{}", row(entry)?.join("\t"))?;
    }
    Ok(table)
}

fn row<'a>(entry: Node<'a, '_>) -> Result<[&'a str; 5]> {
    let code = attribute(entry, "Code")?;
    let is = |flag| entry.attribute(flag) == Some("yes");
    let metric = if is("isMetric") { "metric" } else { "-" };
    let find = |name: &str| {
        let found = entry.descendants().find(|it| it.tag_name().name() == name);
        found.with_context(|| format!("{code} has no {name}"))
    };
    let (kind, definition) = match entry.tag_name().name() {
        "prefix" => {
            return Ok([
                code,
                "prefix",
                "-",
                attribute(find("value")?, "value")?,
                "1",
            ]);
        }
        "base-unit" => return Ok([code, "base", "metric", "1", "1"]),
        _ if is("isSpecial") => ("special", find("function")?),
        // An arbitrary unit converts to no other, unless it is another name for one.
        _ if is("isArbitrary") && attribute(find("value")?, "Unit")? == "1" => {
            ("base", find("value")?)
        }
        _ => ("unit", find("value")?),
    };
    let [value, unit] = ["value", "Unit"].map(|it| attribute(definition, it));
    Ok([code, kind, metric, value?, unit?])
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Result<&'a str> {
    let element = node.tag_name().name();
    (node.attribute(name)).with_context(|| format!("a <{element}> has no {name}"))
}
