//! Any bytes as a file of definitions, each of which then gets its snapshot.

#![no_main]

use std::sync::Arc;

use fhir_profilegen_compiler::load::{Library, Source};
use fhir_profilegen_compiler::snapshot::Snapshots;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::Bytes {
        name: "input".into(),
        bytes: bytes.into(),
    };
    let Ok(library) = Library::load(&[source], None) else {
        return;
    };
    let _ = (library.own_value_sets(), library.own_code_systems());
    let structures = library.own_structures();
    let snapshots = Snapshots::new(Arc::new(library));
    for structure in structures {
        let _ = snapshots.of(structure.release, &structure.canonical());
    }
});
