//! The public API of each library, against the listing beside this file.
//!
//! An entry is a promise: it may be added, and never removed or changed. The listings of all but
//! the generator include the hidden items that generated code calls, since code that a release
//! generated must keep compiling. Run with `ADD_API=1` to add new entries.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use profilegen_tests::repository;

/// Each library, and whether generated code calls its hidden items.
const LIBRARIES: &[(&str, bool)] = &[
    ("fhir-audit-events", true),
    ("fhir-audit-tower", false),
    ("fhir-profilegen", false),
    ("fhir-profilegen-runtime", true),
    ("fhir-profilegen-types", true),
    ("fhir-profilegen-validator", false),
];

/// Hidden items that only the toolkit's own crates call.
const INTERNAL: &[&str] = &[
    "runtime::engine",
    "runtime::fhirpath",
    "runtime::json",
    "runtime::Escaped",
    "__json",
    "runtime::xml",
    "__private::Absent",
    "__private::CodeConstants",
    "__private::Escaped",
    "__private::push<",
    "__private::set<",
    "__wrap!",
    "::ABSENT:",
    "::validate_without_plans(",
    "runtime::Issue::new(",
    "runtime::Issue::with_",
    "runtime::Report::issues_mut(",
    "runtime::Report::new(",
    "runtime::Report::push(",
    "runtime::Report::refusing(",
];

/// Traits that the compiler derives for its own use, and may change.
const COMPILER_TRAITS: &[&str] = &["StructuralPartialEq", "TrivialClone"];

/// The entry of their trait's `impl` stands for these.
const STANDARD_METHODS: &[&str] = &[
    "::assert_fields_are_eq(",
    "::clone(",
    "::eq(",
    "::fmt(",
    "::from(",
    "::hash<",
];

fn entries(library: &str, lists_hidden: bool) -> BTreeSet<String> {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("api");
    let status = Command::new(env!("CARGO"))
        .args([
            "rustdoc",
            "--quiet",
            "--lib",
            "--all-features",
            "--package",
            library,
        ])
        .args(["--", "-Zunstable-options", "--output-format=json"])
        .args(lists_hidden.then_some("--document-hidden-items"))
        .current_dir(repository())
        .env("CARGO_TARGET_DIR", &target)
        // Rustdoc's JSON is unstable. This asks the compiler in use for it, in place of a nightly.
        .env("RUSTC_BOOTSTRAP", "1")
        .status();
    assert!(status.unwrap().success());
    let json = target.join(format!("doc/{}.json", library.replace('-', "_")));
    let api = public_api::Builder::from_rustdoc_json(json)
        .omit_blanket_impls(true)
        .omit_auto_trait_impls(true)
        .build();
    let own_path = format!("{}::", library.replace('-', "_"));
    let entries = api.unwrap().into_items().map(|item| item.to_string());
    let entries = entries.filter(|entry| is_promised(entry));
    entries
        .map(|entry| shortened(&entry.replace(&own_path, "")))
        .collect()
}

fn is_promised(entry: &str) -> bool {
    let has_any = |parts: &[&str]| parts.iter().any(|part| entry.contains(part));
    // Generated code only makes tables, with their constructors, variants and constants.
    let name = entry
        .split(['(', ' '])
        .find(|word| word.contains("::tables::"));
    let is_field = name.is_some_and(|it| it.ends_with(':')) && !entry.starts_with("pub const");
    let reads_tables =
        name.is_some() && (is_field || entry.starts_with("pub fn") || entry.starts_with("impl"));
    // The tables are listed once, by the path that generated code uses.
    let is_repeated = name.is_some_and(|it| !it.contains("__private::tables::"));
    let is_left_out = [INTERNAL, COMPILER_TRAITS, STANDARD_METHODS]
        .into_iter()
        .any(has_any);
    !is_left_out && !reads_tables && !is_repeated
}

/// Without the paths of other crates' items, which those crates may move. A code is listed once for
/// its guide, not for each module that re-exports its enum.
fn shortened(entry: &str) -> String {
    if let [guide, _module, name, code] = entry.split("::").collect::<Vec<_>>()[..]
        && guide.matches(' ').count() == 1
        && !entry.contains(['(', '<'])
        && name.starts_with(char::is_uppercase)
    {
        return format!("{guide}::*::{name}::{code}");
    }
    let words = entry.split_inclusive(|c: char| !(c.is_alphanumeric() || "_:".contains(c)));
    let is_foreign = |word: &str| {
        ["core::", "alloc::", "std::", "fhir_"]
            .iter()
            .any(|it| word.starts_with(it))
    };
    let last = |word| {
        if is_foreign(word) {
            word.rsplit("::").next().unwrap()
        } else {
            word
        }
    };
    words.map(last).collect()
}

#[test]
fn no_entry_has_gone_or_changed() {
    for &(library, lists_hidden) in LIBRARIES {
        let file = repository().join(format!("tests/api/{library}.txt"));
        let listing = fs::read_to_string(&file).unwrap();
        let promised: BTreeSet<String> = listing.lines().map(String::from).collect();
        let present = entries(library, lists_hidden);

        let gone: Vec<_> = promised.difference(&present).collect();
        assert!(
            gone.is_empty(),
            "{library} breaks programs that use {gone:#?}"
        );
        if std::env::var_os("ADD_API").is_some() {
            fs::write(
                &file,
                present
                    .into_iter()
                    .map(|entry| entry + "\n")
                    .collect::<String>(),
            )
            .unwrap();
        } else {
            let new: Vec<_> = present.difference(&promised).collect();
            assert!(
                new.is_empty(),
                "run with ADD_API=1 if {library} is to promise {new:#?}"
            );
        }
    }
}
