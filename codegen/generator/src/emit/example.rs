//! The example on a structure's page. It is made of identifiers and fixed samples, never of prose.

use fhir_profilegen_runtime::tables::Kind as StructureKind;

use super::Layout;
use super::scope::Scope;
use crate::model::{Example, Kind, ModuleSource, Sample, Ty, TypeId, ident};

pub(super) fn example(
    scope: &Scope,
    source: &ModuleSource,
    example: &Example,
    layout: &Layout,
) -> String {
    let fence = match (&layout.public_path, example.is_valid) {
        // A doctest cannot name a module whose path the generator does not know.
        (None, _) => "```ignore",
        (Some(_), true) => "```",
        (Some(_), false) => "```no_run",
    };
    let mut lines = vec![fence.to_owned()];
    if let Some(path) = &layout.public_path {
        let module = if layout.is_flat {
            String::new()
        } else {
            format!("::{}", scope.module.name)
        };
        lines.extend([format!("use {path}{module}::*;"), String::new()]);
    }
    if !example.is_valid {
        lines.push(
            "// These are the required members. `build()` names the rules that need more.".into(),
        );
    }
    let (name, ending) = match source.structure.kind {
        StructureKind::Resource => (
            "resource",
            "build()?;\nprintln!(\"{}\", resource.to_json());",
        ),
        _ => ("value", "build();\nprintln!(\"{value:?}\");"),
    };
    lines.push(format!(
        "let {name} = {}\n    .{ending}",
        chain(scope, &example.sample, Some(0))
    ));
    lines.extend([
        "# Ok::<(), Box<dyn std::error::Error>>(())".into(),
        "```".into(),
    ]);
    lines.join("\n")
}

/// The width past which an argument gets lines of its own.
const WIDTH: usize = 80;

/// With an `indent`, each call is on its own line.
fn chain(scope: &Scope, sample: &Sample, indent: Option<usize>) -> String {
    match sample {
        Sample::Source(source) => source.to_string(),
        Sample::Code(id) => match &scope.model[*id].kind {
            Kind::Codes(codes) => format!("{}::{}", name(scope, *id), codes[0].name),
            _ => name(scope, *id),
        },
        Sample::Choice(Ty::Named(id), value) => {
            let variant = scope.model[*id]
                .variants()
                .first()
                .map_or("", |it| &it.name);
            format!(
                "{}::{variant}({}.into())",
                name(scope, *id),
                chain(scope, value, None)
            )
        }
        Sample::Choice(_, value) => chain(scope, value, indent),
        Sample::Builder(id, calls) => {
            let mut text = format!("{}::builder()", name(scope, *id));
            for (method, argument) in calls {
                let argument = argument
                    .as_ref()
                    .map_or(String::new(), |it| self::argument(scope, it, indent));
                let lead = indent.map_or(String::new(), |indent| line(indent + 4));
                text += &format!("{lead}.{}({argument})", ident::escaped(method));
            }
            text
        }
    }
}

fn argument(scope: &Scope, sample: &Sample, indent: Option<usize>) -> String {
    match (chain(scope, sample, None), indent) {
        (flat, Some(indent))
            if indent + flat.len() > WIDTH && matches!(sample, Sample::Builder(..)) =>
        {
            let broken = chain(scope, sample, Some(indent + 8));
            format!("{}{broken},{}", line(indent + 8), line(indent + 4))
        }
        (flat, _) => flat,
    }
}

fn line(indent: usize) -> String {
    format!("\n{:indent$}", "")
}

/// What lies deep in a datatype is not re-exported.
fn name(scope: &Scope, id: TypeId) -> String {
    match scope.module.names.get(&id) {
        Some(name) => name.clone(),
        None => format!("{}::{}", scope.release_path(), scope.model.name(id)),
    }
}
