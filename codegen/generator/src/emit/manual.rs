//! The rustdoc page of a structure: what it is, an example, and a table of its elements.

use proc_macro2::TokenStream;

use super::docs::{self, code, prose};
use super::scope::Scope;
use super::{Layout, example};
use crate::model::{ModuleSource, Row};

pub(super) fn page(scope: &Scope, source: &ModuleSource, layout: &Layout) -> TokenStream {
    let structure = source.structure;
    let mut paragraphs = vec![docs::sentence(&source.title)];
    let description = source.description.replace('\r', "");
    paragraphs.extend(
        description
            .split("\n\n")
            .map(prose)
            .filter(|it| *it != prose(&source.title)),
    );
    let version = match structure.version {
        "" => String::new(),
        version => prose(&format!("version {version}, ")) + " ",
    };
    paragraphs.push(format!(
        "{}, {version}on FHIR {}.",
        code(structure.url),
        structure.release
    ));
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    if let Some(manual) = &source.manual {
        paragraphs.extend([
            "# Example".into(),
            example::example(scope, source, &manual.example, layout),
        ]);
        let heading = "| Element | Cardinality | Type | Rules |\n| --- | --- | --- | --- |".into();
        let rows: Vec<String> = [heading]
            .into_iter()
            .chain(manual.rows.iter().map(row))
            .collect();
        paragraphs.extend(["# Elements".into(), rows.join("\n")]);
    }
    docs::paragraphs(paragraphs)
}

fn row(row: &Row) -> String {
    // A table's cell ends at a bar, even within code.
    let cell = |text: &str| match code(text) {
        code if code.starts_with('`') => code.replace('|', "\\|"),
        prose => prose,
    };
    let rules = row
        .rules
        .iter()
        .map(|(rule, value)| format!("{rule} {}", cell(value)).trim_end().to_owned());
    let must_support = row.must_support.then(|| "**must support**".to_owned());
    let rules: Vec<String> = must_support.into_iter().chain(rules).collect();
    format!(
        "| {} | `{}` | {} | {} |",
        cell(&row.id),
        row.cardinality,
        prose(&row.types),
        rules.join("; ")
    )
}
