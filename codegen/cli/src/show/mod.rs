//! `profilegen show`: a profile's snapshot as a tree, an element a line.

mod rules;

use std::io::{self, BufWriter, Write};

use anyhow::Result;
use fhir_profilegen_compiler::load::{ElementDefinition, StructureDefinition};
use fhir_profilegen_compiler::snapshot::Snapshots;
use fhir_profilegen_runtime::Escaped;

use crate::terminal::{self, FAINT, NOTE, STRONG};
use crate::{arguments, library};

/// Names longer than this push their own line out, and not every other.
const NAME_WIDTH: usize = 48;

pub fn run(arguments: &arguments::Show) -> Result<()> {
    let definitions = &arguments.definitions;
    let library = library::load(definitions, None)?;
    let profile = library.find_profile(&arguments.profile, definitions.release())?;
    let snapshot = Snapshots::new(library).of_definition(&profile)?;
    snapshot.warnings.iter().for_each(terminal::warning);
    snapshot.widenings.iter().for_each(terminal::warning);

    let mut out = BufWriter::new(terminal::styled(io::stdout()));
    write_heading(&mut out, &profile)?;
    write_tree(&mut out, &rows(&snapshot.elements), &profile.url)?;
    Ok(out.flush()?)
}

fn write_heading(out: &mut impl Write, profile: &StructureDefinition) -> io::Result<()> {
    let title = Escaped(profile.title.as_ref().unwrap_or(&profile.name));
    writeln!(out, "{STRONG}{title}{STRONG:#} (FHIR {})", profile.release)?;
    writeln!(out, "{}", Escaped(&profile.canonical()))?;
    if let Some(base) = &profile.base_definition {
        writeln!(out, "based on {}", Escaped(base))?;
    }
    writeln!(out)
}

/// An element, and the branches that lead to it.
struct Row<'a> {
    element: &'a ElementDefinition,
    branches: String,
    name: String,
}

fn write_tree(out: &mut impl Write, rows: &[Row], profile: &str) -> io::Result<()> {
    let width = |row: &Row| row.branches.chars().count() + row.name.chars().count();
    let column = rows.iter().map(width).max().unwrap_or(0).min(NAME_WIDTH);
    for row in rows {
        let Row {
            element,
            branches,
            name,
        } = row;
        let style = match element {
            ElementDefinition { max: Some(0), .. } => FAINT,
            ElementDefinition {
                slice_name: Some(_),
                ..
            } => NOTE,
            ElementDefinition { min: Some(1..), .. } => STRONG,
            _ => anstyle::Style::new(),
        };
        let padding = " ".repeat(column.saturating_sub(width(row)));
        let (cardinality, rules) = (
            rules::cardinality(element),
            rules::describe(element, profile),
        );
        let rest = format!("{padding}  {cardinality:<5} {}", Escaped(&rules));
        writeln!(
            out,
            "{FAINT}{branches}{FAINT:#}{style}{name}{style:#}{}",
            rest.trim_end()
        )?;
    }
    Ok(())
}

fn rows(elements: &[ElementDefinition]) -> Vec<Row<'_>> {
    let mut ancestors: Vec<&ElementDefinition> = Vec::new();
    let mut shown = Vec::new();
    for (index, element) in elements.iter().enumerate() {
        let is_leaf = !(elements.get(index + 1)).is_some_and(|next| is_below(next, element));
        if is_leaf && rules::is_boilerplate(element) {
            continue;
        }
        while ancestors
            .last()
            .is_some_and(|last| !is_below(element, last))
        {
            ancestors.pop();
        }
        shown.push((ancestors.len(), element));
        ancestors.push(element);
    }

    // From the last row up, so that it is known at each depth whether a sibling follows.
    let mut has_sibling = Vec::new();
    let mut rows = Vec::new();
    for (depth, element) in shown.into_iter().rev() {
        has_sibling.resize(depth + 1, false);
        let branch = |level: usize| match (level == depth, has_sibling[level]) {
            (true, true) => "├─ ",
            (true, false) => "└─ ",
            (false, true) => "│  ",
            (false, false) => "   ",
        };
        rows.push(Row {
            element,
            branches: (1..=depth).map(branch).collect(),
            name: Escaped(element.id.rsplit('.').next().unwrap_or_default()).to_string(),
        });
        has_sibling[depth] = true;
    }
    rows.reverse();
    rows
}

/// Whether `element` is a descendant, a slice or a reslice of `ancestor`.
fn is_below(element: &ElementDefinition, ancestor: &ElementDefinition) -> bool {
    let rest = element.id.strip_prefix(&ancestor.id);
    rest.is_some_and(|rest| rest.starts_with(['.', ':', '/']))
}
