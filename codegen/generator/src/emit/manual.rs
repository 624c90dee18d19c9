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
        paragraphs.push("# Elements".into());
        paragraphs.extend(table(&manual.rows));
    }
    docs::paragraphs(paragraphs)
}

/// Each column's title, and the least width that keeps its words whole, in ems.
const COLUMNS: [(&str, u8); 4] = [("Element", 15), ("Card.", 3), ("Type", 8), ("Rules", 12)];

/// Ids and URLs have no spaces. Unless they may break anywhere, they push the rules off the page.
fn table(rows: &[Row]) -> [String; 3] {
    let titles = COLUMNS.map(|(title, ems)| format!(r#"<div style="width:{ems}em">{title}</div>"#));
    let heading = format!("| {} |\n| --- | --- | --- | --- |", titles.join(" | "));
    let lines: Vec<String> = [heading].into_iter().chain(rows.iter().map(row)).collect();
    [
        r#"<div style="word-break:break-word">"#.into(),
        lines.join("\n"),
        "</div>".into(),
    ]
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
