//! Modules import each other in one direction only.

mod imports;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::process::Command;

use imports::Crate;
use profilegen_tests::repository;
use serde_json::Value;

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

/// The root file of each library and program in the workspace.
fn crate_roots() -> Vec<PathBuf> {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--no-deps", "--offline", "--format-version=1"])
        .output();
    let metadata: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    let packages = metadata["packages"].as_array().unwrap().iter();
    packages
        .flat_map(|package| package["targets"].as_array().unwrap())
        .filter(|target| target["kind"][0] == "lib" || target["kind"][0] == "bin")
        .map(|target| target["src_path"].as_str().unwrap().into())
        .collect()
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let (roots, mut found) = (crate_roots(), Vec::new());
    assert!(roots.iter().any(|it| it.ends_with("cli/src/main.rs")));
    for root in roots {
        let mut cycles = cycles(&Crate::read(&root));
        cycles.retain(|it| !RECURSIVE_DATA.contains(&it.as_str()));
        found.extend(cycles.iter().map(|it| format!("{}: {it}", root.display())));
    }
    assert!(found.is_empty(), "cycles:\n{}", found.join("\n"));
}

#[test]
fn a_layer_of_the_runtime_imports_only_from_those_before_it() {
    let imports = sibling_imports(&Crate::read(
        &repository().join("codegen/runtime/src/lib.rs"),
    ));
    let runtime = [
        "json", "tables", "report", "xml", "fhirpath", "engine", "values", "typed",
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
        for (index, layer) in layers.iter().enumerate() {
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
        ("use super::*; fn f(_: Globbed) {}", true),
        ("use super::*; fn f(a: u8) {}", false),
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
