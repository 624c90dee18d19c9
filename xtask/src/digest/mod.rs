//! `cargo xtask digest`: makes `definitions/core/` from HL7's and Unicode's npm packages, and the
//! runtime's tables of languages and units from IANA's registry and UCUM's table.
//!
//! The same tarballs always give the same bytes. `definitions/src/digest.rs` reads the result, and
//! says which parts make up each release.

pub mod compartment;
mod languages;
mod pack;
mod pins;
mod standards;
mod strip;
mod ucum;

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::Context;
use serde_json::Value;

use crate::npm::{EXTENSIONS_R4, EXTENSIONS_R5, R4, R5, STU3, Source, TERMINOLOGY};

const DICOM: &str = "http://dicom.nema.org/resources/ontology/DCM";

#[derive(clap::Args)]
pub struct Digest {
    /// A folder that holds the tarballs as NAME-VERSION.tgz, and ucum-essence.xml [default: fetch
    /// them with npm and Maven]
    #[arg(long, value_name = "DIR")]
    packages: Option<PathBuf>,
    /// Write nothing, and fail if the committed digest differs
    #[arg(long)]
    check: bool,
}

impl Digest {
    pub fn run(self) -> anyhow::Result<()> {
        let folder = crate::repository().join("definitions/core");
        let languages =
            crate::repository().join("codegen/runtime/src/engine/formats/languages.txt");
        let mut files = vec![(languages, languages::list(self.packages.as_deref())?)];
        let units = crate::repository().join("codegen/runtime/src/fhirpath/ucum/table.tsv");
        files.push((units, ucum::table(self.packages.as_deref())?));
        for owner in ["definitions", "generated/types"] {
            let path = crate::repository().join(owner).join("LICENSE-UNICODE");
            files.push((path, standards::licence(self.packages.as_deref())?));
        }
        for (part, definitions) in self.parts()? {
            let packed = pack::pack(&definitions).with_context(|| format!("packing {part}"))?;
            let (count, size) = (definitions.len(), packed.blocks.len());
            println!("{part}: {count} definitions in {size} bytes");
            files.push((folder.join(format!("{part}.tsv")), packed.index.into()));
            files.push((folder.join(format!("{part}.bin")), packed.blocks));
        }
        for (file, source) in compartment::FILES {
            let lines = compartment::lines(&source, self.packages.as_deref());
            let lines = lines.with_context(|| format!("making {file}"))?;
            files.push((folder.join(file), lines.into()));
        }
        for (path, bytes) in files {
            if std::fs::read(&path).is_ok_and(|committed| committed == bytes) {
                continue;
            }
            let name = path.display();
            anyhow::ensure!(!self.check, "{name} is stale: run `cargo xtask digest`");
            std::fs::write(&path, bytes).with_context(|| format!("writing {name}"))?;
        }
        Ok(())
    }

    fn parts(&self) -> anyhow::Result<[(&'static str, Vec<Value>); 8]> {
        let mut r4 = self.read(&R4)?;
        pins::unpin_v3_bindings(&mut r4);
        let dicom = r4.iter().find(|it| it["url"] == DICOM);
        let mut dicom = dicom.context("R4 has no DICOM code system")?.clone();
        // R5 has no copy of its own, and DICOM has gained codes since R4's was taken.
        dicom["content"] = "fragment".into();

        let mut terminology = self.read(&TERMINOLOGY)?;
        // R4 and R5 spell terminology alike, so they share this part. Its few extensions are R4's.
        terminology.retain(|it| it["resourceType"] != "StructureDefinition");
        pins::unpin_code_systems(&mut terminology);

        // R4's own extensions stay as it published them, which is how HAPI has them.
        let url = |it: &Value| strip::text(&it["url"]).to_owned();
        let known: BTreeSet<String> = r4.iter().chain(&terminology).map(url).collect();
        let mut r4_extensions = self.read(&EXTENSIONS_R4)?;
        r4_extensions.retain(|it| !known.contains(&url(it)));

        Ok([
            (
                "standards",
                standards::definitions(self.packages.as_deref())?,
            ),
            ("stu3", self.read(&STU3)?),
            ("r4", r4),
            ("r4-extensions", r4_extensions),
            ("r5", self.read(&R5)?),
            ("r5-extensions", self.read(&EXTENSIONS_R5)?),
            ("r5-dicom", vec![dicom]),
            ("terminology", terminology),
        ])
    }

    fn read(&self, source: &Source) -> anyhow::Result<Vec<Value>> {
        let mut definitions = source.definitions(self.packages.as_deref())?;
        definitions.retain(|it| !is_example(it) && !is_untyped(it));
        for definition in &mut definitions {
            strip::definition(definition, source.version);
        }
        Ok(definitions)
    }
}

/// Whether this is one of the specification's examples of a definition, which no rule refers to.
fn is_example(definition: &Value) -> bool {
    let id = definition["id"].as_str().unwrap_or_default();
    id == "example" || id == "summary" || id.starts_with("example-")
}

/// STU3 describes its workflow patterns as StructureDefinitions of no type, which nothing can use.
fn is_untyped(definition: &Value) -> bool {
    definition["resourceType"] == "StructureDefinition" && definition["type"].is_null()
}
