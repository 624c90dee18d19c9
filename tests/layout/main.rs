//! Modules import each other in one direction only.

mod imports;

use std::collections::{BTreeMap, BTreeSet};

use imports::Crate;
use profilegen_tests::repository;

/// Each crate's folder, and the modules within which cycles are looked for. `""` is all of it.
const CHECKED: &[(&str, &[&str])] = &[("codegen/runtime", RUNTIME)];

const RUNTIME: &[&str] = &["json", "tables", "report", "fhirpath", "engine"];

/// Definitions are recursive: an element has slices and types, and those have elements.
const RECURSIVE_DATA: &[&str] =
    &["tables::child_index, tables::element, tables::slicing, tables::structure"];

/// The modules that each module names among its siblings. A module includes those inside it.
fn sibling_imports(modules: &Crate) -> BTreeMap<String, BTreeSet<String>> {
    let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
    for (from, to) in modules.dependencies() {
        if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
            let [from, to] = [from, &to].map(|it| it[..=fork].join("::"));
            imports.entry(from).or_default().insert(to);
        }
    }
    imports
}

/// Each group of siblings that all reach one another.
fn cycles(modules: &Crate) -> BTreeSet<String> {
    let imports = sibling_imports(modules);
    let reached_from = |start: &String| {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![start]);
        while let Some(module) = pending.pop() {
            let next = imports.get(module).into_iter().flatten();
            pending.extend(next.filter(|it| reached.insert((*it).clone())));
        }
        reached
    };
    let groups = imports.keys().map(|module| {
        let mut group = reached_from(module);
        group.retain(|it| reached_from(it).contains(module));
        Vec::from_iter(group).join(", ")
    });
    groups.filter(|it| !it.is_empty()).collect()
}

fn is_within(module: &str, within: &[&str]) -> bool {
    within.iter().any(|it| module.starts_with(it))
}

fn read(folder: &str) -> Crate {
    Crate::read(&repository().join(folder).join("src"))
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let mut found = Vec::new();
    for (folder, within) in CHECKED {
        let mut cycles = cycles(&read(folder));
        cycles.retain(|it| it.split(", ").any(|module| is_within(module, within)));
        cycles.retain(|it| !RECURSIVE_DATA.contains(&it.as_str()));
        found.extend(cycles.iter().map(|it| format!("{folder}: {it}")));
    }
    assert!(found.is_empty(), "cycles:\n{}", found.join("\n"));
}

#[test]
fn a_layer_of_the_runtime_imports_only_from_those_before_it() {
    let imports = sibling_imports(&read("codegen/runtime"));
    let runtime = [
        "json", "tables", "report", "fhirpath", "engine", "values", "typed",
    ];
    let engine = [
        "formats",
        "instance",
        "findings",
        "lookup",
        "reentry",
        "matching",
        "fast_path",
        "hints",
        "rules",
        "walk",
    ];
    for layers in [
        runtime.map(String::from).to_vec(),
        engine.map(|it| format!("engine::{it}")).to_vec(),
    ] {
        assert!(imports[&layers[layers.len() - 1]].contains(&layers[1]));
        for (index, layer) in layers
            .iter()
            .enumerate()
            .filter(|it| is_within(it.1, RUNTIME))
        {
            let mut imported = imports.get(layer).into_iter().flatten();
            let later = imported.find(|it| layers[index..].contains(it));
            assert_eq!(later, None, "`{layer}` imports from a later layer");
        }
    }
}

#[test]
fn a_cycle_is_found_however_it_is_spelled() {
    for (in_b, is_cycle) in [
        ("use crate::a::A;", true),
        ("use super::{a::{self}, b};", true),
        ("use crate::Alias;", true),
        ("use crate::Globbed;", true),
        ("fn f() { g(crate::a::A::new()) }", true),
        ("mod inner { use super::super::a::*; }", true),
        ("#[cfg(test)] mod tests { use crate::a::A; }", false),
        ("/// [`crate::a::A`]\nuse std::a::A;", false),
    ] {
        let modules = Crate::of(&|module| match module.concat().as_str() {
            "" => "mod a; mod b; pub use a::A as Alias; pub use a::*;".to_owned(),
            "a" => "use crate::b::B; pub struct A; pub struct Globbed;".to_owned(),
            _ => format!("pub struct B; {in_b}"),
        });
        assert_eq!(cycles(&modules).contains("a, b"), is_cycle, "{in_b}");
    }
}
