//! Every published AuditEvent, read through `EventView`.

use std::path::{Path, PathBuf};

use fhir_audit_events::{AnyEvent, EventView};

fn json_files(folder: &Path, files: &mut Vec<PathBuf>) {
    let entries = folder.read_dir();
    for entry in entries.unwrap_or_else(|error| panic!("{}: {error}", folder.display())) {
        let path = entry.unwrap().path();
        if path.is_dir() {
            json_files(&path, files);
        } else if path.extension().is_some_and(|it| it == "json") {
            files.push(path);
        }
    }
}

fn joined(items: impl IntoIterator<Item: ToString>) -> String {
    let items: Vec<_> = items.into_iter().map(|it| it.to_string()).collect();
    if items.is_empty() {
        "-".into()
    } else {
        items.join("; ")
    }
}

fn answers(view: &EventView) -> [String; 8] {
    [
        joined(view.recorded()),
        joined(view.succeeded()),
        joined(view.action()),
        joined(view.kind()),
        joined(view.requestors()),
        joined(view.patients()),
        joined(view.request_id()),
        joined(view.query().map(str::len)),
    ]
}

/// After a change, run with `VIEWS=overwrite` and compare the difference with the events' JSON.
#[test]
fn every_event_gives_its_answers_and_all_else_is_refused() {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (shared, mut files) = (here.join("../../../shared"), Vec::new());
    json_files(&shared.join("reference"), &mut files);
    json_files(&shared.join("wild"), &mut files);
    files.sort();

    let mut table = String::from(
        "file\trecorded\tsucceeded\taction\tkind\trequestors\tpatients\trequest id\tquery length\n",
    );
    for path in files {
        let json = std::fs::read(&path).unwrap();
        let view = EventView::from_json(&json);
        let is_event = crate::parse(&json)["resourceType"] == "AuditEvent";
        assert_eq!(view.is_ok(), is_event, "{}", path.display());
        let Ok(view) = view else { continue };
        if let Ok(typed) = AnyEvent::from_json(&json) {
            assert_eq!(typed.view(), view, "{}", path.display());
        }
        let file = path.strip_prefix(&shared).unwrap().iter();
        let file: Vec<_> = file.map(|it| it.to_str().unwrap()).collect();
        table += &format!("{}\t{}\n", file.join("/"), answers(&view).join("\t"));
    }

    let path = here.join("published/views.tsv");
    if std::env::var("VIEWS").is_ok_and(|it| it == "overwrite") {
        std::fs::write(&path, &table).unwrap();
    }
    let expected = std::fs::read_to_string(path).unwrap();
    for (row, expected) in table.lines().zip(expected.lines()) {
        assert_eq!(row, expected);
    }
    assert_eq!(table.lines().count(), expected.lines().count());
}
