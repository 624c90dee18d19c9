//! Each kind of source, and what is wrong with each.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use super::*;

fn folder(files: &[(&str, &dyn ToString)]) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    for (path, content) in files {
        let path = root.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content.to_string()).unwrap();
    }
    root
}

fn load_source(source: impl Into<Source>) -> Result<Library, Error> {
    Library::load(&[source.into()], None)
}

fn refusal(source: impl Into<Source>) -> Error {
    load_source(source).err().expect("it is refused")
}

fn manifest(name: &str, version: &str, dependencies: Value) -> Value {
    json!({"name": name, "version": version, "fhirVersions": ["4.0.1"], "dependencies": dependencies})
}

#[test]
fn a_folder_is_searched_and_what_is_no_definition_is_skipped() {
    let root = folder(&[
        ("fsh-generated/resources/p.json", &profile(json!({}))),
        ("fsh-generated/resources/p.xml", &"<StructureDefinition/>"),
        ("patient.json", &json!({"resourceType": "Patient"})),
        ("tsconfig.json", &"{ // a comment\n}"),
        ("package.json", &json!({"version": "9.9.9", "scripts": {}})),
        ("pom.xml", &"<project/>"),
        ("._p.json", &"resourceType StructureDefinition"),
        (
            "node_modules/q.json",
            &profile(json!({"url": "http://example.org/q"})),
        ),
    ]);
    let library = load_source(root.path()).unwrap();
    assert_eq!(own_urls(&library), [URL]);
    assert_eq!(library.warnings(), []);
    assert_eq!(
        library.paths_read(),
        [
            root.path().into(),
            root.path().join("fsh-generated/resources/p.json")
        ]
    );
}

#[cfg(unix)]
#[test]
fn links_may_loop_or_dangle() {
    let root = folder(&[("a/p.json", &profile(json!({})))]);
    std::os::unix::fs::symlink(root.path(), root.path().join("a/loop")).unwrap();
    std::os::unix::fs::symlink("gone", root.path().join("q.json")).unwrap();
    let library = load_source(root.path()).unwrap();
    assert_eq!(own_urls(&library), [URL]);
    assert_mentions(&library.warnings()[0], &["q.json", "broken link"]);
}

#[test]
fn a_broken_definition_in_a_folder_is_an_error_with_its_place() {
    let cases: [(&str, &str, &[&str]); 3] = [
        (
            "a.json",
            "{\n\"resourceType\": \"ValueSet\",\n}",
            &["a.json:2:27", "trailing comma"],
        ),
        ("CodeSystem-a.json", "", &["CodeSystem-a.json", "empty"]),
        (
            "a.xml",
            "<?xml version=\"1.0\"?>\n<StructureDefinition>",
            &["a.xml", "XML"],
        ),
    ];
    for (name, text, expected) in cases {
        assert_mentions(refusal(folder(&[(name, &text)]).path()), expected);
    }
}

#[test]
fn a_source_that_is_absent_is_an_error_and_one_without_definitions_a_warning() {
    assert_mentions(refusal("no/such.json"), &["no/such.json", "no such file"]);
    let library = load(&[json!({"resourceType": "Patient"})]).unwrap();
    assert_mentions(
        &library.warnings()[0],
        &["0.json", "no StructureDefinition"],
    );
}

#[test]
fn a_file_may_be_saved_in_any_unicode_encoding() {
    let text =
        format!("\u{feff}{:#}\r\n", profile(json!({"title": "Māori"}))).replace('\n', "\r\n");
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.into_bytes(), utf16] {
        let library = load_source(in_memory("p.json", bytes)).unwrap();
        assert_eq!(library.own_structures()[0].title.as_deref(), Some("Māori"));
    }
    assert_mentions(
        refusal(in_memory("p.json", *b"{\"title\": \"caf\xe9 \"}")),
        &["p.json:1:15", "code page"],
    );
}

#[test]
fn a_bundle_gives_its_entries_and_a_fault_its_line_in_the_bundle() {
    let bundle = |profile| {
        let value_set = json!({"resourceType": "ValueSet", "url": "http://example.org/vs"});
        json!({"resourceType": "Bundle", "entry": [{"resource": value_set}, {}, {"resource": profile}]})
    };
    let library = load(&[bundle(profile(json!({})))]).unwrap();
    assert_eq!(
        (own_urls(&library), library.own_value_sets().len()),
        (vec![URL.into()], 1)
    );

    let text = format!("{:#}", bundle(profile(json!({"kind": "thing"}))));
    let line = text.lines().position(|it| it.contains("thing")).unwrap() + 1;
    assert_eq!(
        refusal(in_memory("b.json", text)).position().unwrap().0,
        line
    );
}

#[test]
fn a_package_lends_its_version_and_release_packed_or_not() {
    let files = [
        (
            "package/package.json",
            json!({"name": "a.b", "version": "2.0.0", "dependencies": {"hl7.fhir.r3.core": "3.0.2"}}),
        ),
        ("package/p.json", profile(json!({"fhirVersion": null}))),
        (
            "package/example/q.json",
            profile(json!({"url": "http://example.org/q"})),
        ),
    ];
    let root = folder(
        &files
            .each_ref()
            .map(|(path, json)| (*path, json as &dyn ToString)),
    );
    let holder = folder(&[]);
    fs::write(holder.path().join("a.tgz"), archive(&files)).unwrap();
    for source in [
        root.path().into(),
        root.path().join("package/p.json").into(),
        in_memory("a.tgz", archive(&files)),
        holder.path().into(),
    ] {
        let library = load_source(source).unwrap();
        assert_eq!(own_urls(&library), [format!("{URL}|2.0.0")]);
        assert_eq!(library.release(), Some(Stu3));
        assert_eq!(
            library.own_structures()[0].origin.package.as_deref(),
            Some("a.b")
        );
    }
}

#[test]
fn an_unusable_definition_in_a_package_matters_only_when_needed() {
    let files = [
        ("package/package.json", manifest("a.b", "1.0.0", json!({}))),
        ("package/p.json", profile(json!({}))),
        (
            "package/q.json",
            profile(json!({"url": "urn:q", "fhirVersion": "1.0.2"})),
        ),
    ];
    let library = load_source(in_memory("a.tgz", archive(&files))).unwrap();
    assert_eq!((own_urls(&library).len(), library.warnings().len()), (1, 1));
    assert_mentions(
        library.structure(R4, "urn:q").unwrap_err(),
        &["a.tgz", "q.json", "DSTU2"],
    );
}

#[test]
fn a_package_of_another_release_is_refused() {
    let files = [("package/package.json", json!({"fhirVersions": ["4.3.0"]}))];
    assert_mentions(
        refusal(in_memory("a.tgz", archive(&files))),
        &["package.json", "4.3.0", "R4B"],
    );
}

#[test]
fn an_archive_that_is_cut_short_damaged_or_too_large_is_refused() {
    let gzip = |bytes: &[u8]| {
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        std::io::Write::write_all(&mut gzip, bytes).unwrap();
        gzip.finish().unwrap()
    };
    let whole = archive(&[("package/p.json", profile(json!({})))]);
    let mut wrong_checksum = whole.clone();
    wrong_checksum[whole.len() - 6] ^= 1;
    let mut huge = tar::Header::new_gnu();
    huge.set_size(fhir_profilegen_runtime::limits::PACKAGE_BYTES + 1);
    huge.set_cksum();
    for (bytes, expected) in [
        (whole[..whole.len() / 2].to_vec(), "truncated"),
        (wrong_checksum, "damaged"),
        (gzip(&[b'x'; 2000]), "tar archive"),
        (gzip(huge.as_bytes()), "limit of 1024 MiB"),
    ] {
        assert_mentions(refusal(in_memory("a.tgz", bytes)), &["a.tgz", expected]);
    }
}

#[test]
fn the_package_cache_gives_a_package_and_its_dependencies() {
    let index = json!({"files": [{"filename": "r.json", "resourceType": "StructureDefinition", "url": "urn:r"}]});
    let cache = folder(&[
        (
            "a#1.0.0/package/package.json",
            &manifest(
                "a",
                "1.0.0",
                json!({"b": "2.x", "gone": "3.0.0", "hl7.fhir.r4.core": "4.0.1"}),
            ),
        ),
        ("a#1.0.0/package/p.json", &profile(json!({}))),
        (
            "b#2.9.0/package/package.json",
            &manifest("b", "2.9.0", json!({})),
        ),
        (
            "b#2.10.0/package/package.json",
            &manifest("b", "2.10.0", json!({"a": "1.0.0", "c": "1.0.0"})),
        ),
        ("b#2.10.0/package/q.json", &profile(json!({"url": "urn:q"}))),
        (
            "c#1.0.0/package/package.json",
            &manifest("c", "1.0.0", json!({})),
        ),
        ("c#1.0.0/package/.index.json", &index),
        ("c#1.0.0/package/r.json", &profile(json!({"url": "urn:r"}))),
    ]);
    let load = |id: &str| {
        Library::load_with_cache(
            &[Path::new(id).into()],
            None,
            &PackageCache::Folder(cache.path().into()),
        )
    };
    let library = load("a#1.0.0").unwrap();
    assert_eq!(own_urls(&library), [format!("{URL}|1.0.0")]);
    assert!(library.structure(R4, "urn:q|2.10.0").unwrap().is_some());
    assert!(library.structure(R4, "urn:r|1.0.0").unwrap().is_some());
    assert_eq!(library.warnings().len(), 1);
    assert_mentions(&library.warnings()[0], &["a#1.0.0", "gone#3.0.0"]);
    assert!(
        library
            .how_to_supply(R4, "urn:s")
            .ends_with("cache: gone#3.0.0")
    );
    assert!(library.paths_read().contains(&cache.path().into()));

    assert_mentions(
        load("a#2.0.0").err().unwrap(),
        &["a#2.0.0", "package cache"],
    );
    assert_eq!(
        load("ihe.iti.balp#1.1.3").unwrap().own_structures().len(),
        21
    );
}
