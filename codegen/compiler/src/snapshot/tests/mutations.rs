//! Whatever is done to a definition, the outcome is a sound snapshot or an error that names the file.

use std::collections::HashSet;

use fastrand::Rng;

use super::*;

fn originals() -> [Value; 3] {
    let extension = json!([{"code": "Extension", "profile": ["urn:e"]}]);
    [
        profile(
            "e",
            "Extension",
            json!([
                {"id": "Extension", "max": "1"},
                {"id": "Extension.extension:part", "type": extension},
                {"id": "Extension.url", "fixedUri": "urn:e"},
                {"id": "Extension.valueCoding", "binding": {"strength": "required", "valueSet": "urn:vs"}},
            ]),
        ),
        profile(
            "base",
            "Parameters",
            json!([
                {"id": "Parameters.parameter", "slicing": slicing("name", "open"), "min": 1},
                {"id": "Parameters.parameter.extension:e", "type": extension},
                {"id": "Parameters.parameter:a", "constraint": [{"key": "a-1", "severity": "error"}]},
                {"id": "Parameters.parameter:a.part", "slicing": slicing("name", "closed")},
                {"id": "Parameters.parameter:a.part:b", "max": "2"},
                {"id": "Parameters.parameter:a.part:b.resource", "type": [{"code": "Basic"}]},
            ]),
        ),
        profile(
            "p",
            "urn:base",
            json!([
                {"id": "Parameters.parameter:a"},
                {"id": "Parameters.parameter:a.extension:e.url", "mustSupport": true},
                {"id": "Parameters.parameter:a/x", "min": 1},
                {"id": "Parameters.parameter:a/x.value[x]:valueQuantity", "patternQuantity": {"value": 1.5}},
                {"id": "Parameters.parameter:a/x.value[x]:valueQuantity.unit", "maxLength": 3},
            ]),
        ),
    ]
}

/// The JSON pointer of every value below `value`.
fn pointers(value: &Value, pointer: &str, all: &mut Vec<String>) {
    let members = value
        .as_object()
        .into_iter()
        .flatten()
        .map(|(key, it)| (key.clone(), it));
    let items = value
        .as_array()
        .into_iter()
        .flatten()
        .enumerate()
        .map(|(index, it)| (index.to_string(), it));
    for (key, child) in members.chain(items) {
        let pointer = format!("{pointer}/{key}");
        pointers(child, &pointer, all);
        all.push(pointer);
    }
}

/// Drops, repeats, respells or transplants one value.
fn mutate(definitions: &mut Value, rng: &mut Rng) {
    let mut all = Vec::new();
    pointers(definitions, "", &mut all);
    let place = rng.choice(&all).unwrap();
    let key = place.rsplit('/').next();
    let peer = rng
        .choice(
            all.iter()
                .filter(|it| it.rsplit('/').next() == key)
                .collect::<Vec<_>>(),
        )
        .unwrap();
    let [peer, stranger] =
        [peer, rng.choice(&all).unwrap()].map(|it| definitions.pointer(it).unwrap().clone());
    match (definitions.pointer_mut(place).unwrap(), rng.u8(..6)) {
        (Value::Array(items), 0..=2) if !items.is_empty() => {
            items.push(rng.choice(items.clone()).unwrap())
        }
        (Value::Array(items), 3) => rng.shuffle(items),
        (Value::String(text), 0 | 1) => {
            *text += rng
                .choice([".", "[x]", "/", ":", "|", "#", "é", ".extension", ".part"])
                .unwrap()
        }
        (Value::String(text), 2) => *text = text.chars().take(rng.usize(..=text.len())).collect(),
        (Value::Number(number), 0..=2) => *number = rng.choice([0, 7, u32::MAX]).unwrap().into(),
        (value, 4) => *value = if rng.bool() { Value::Null } else { stranger },
        (value, _) => *value = peer,
    }
}

#[test]
fn mutated_definitions_give_a_sound_snapshot_or_an_error() {
    let (mut sound, mut refused) = (0, 0);
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let mut definitions = json!(originals());
        (0..rng.u8(1..4)).for_each(|_| mutate(&mut definitions, &mut rng));
        let Ok(snapshots) = snapshots(definitions.as_array().unwrap()) else {
            continue;
        };
        for definition in snapshots.library.own_structures() {
            match snapshots.of_definition(&definition) {
                Ok(snapshot) => {
                    let ids: HashSet<&str> =
                        snapshot.elements.iter().map(|it| it.id.as_str()).collect();
                    assert_eq!(
                        ids.len(),
                        snapshot.elements.len(),
                        "seed {seed} repeats an id"
                    );
                    assert!(
                        snapshot.elements.iter().all(|it| it.min <= it.max),
                        "seed {seed}"
                    );
                    sound += 1;
                }
                Err(error) => {
                    assert!(error.file().is_some(), "seed {seed}: {error}");
                    refused += 1;
                }
            }
            if let Ok((text, _)) = snapshots.print(&definition, rng.bool()) {
                assert!(serde_json::from_str::<Value>(&text).is_ok(), "seed {seed}");
            }
        }
    }
    assert!(
        sound > 100 && refused > 100,
        "{sound} were sound and {refused} refused"
    );
}

#[test]
fn damaged_bytes_give_a_library_or_an_error_that_names_the_file() {
    let entries = originals().map(|it| json!({"resource": it}));
    let original = json!({"resourceType": "Bundle", "entry": entries})
        .to_string()
        .into_bytes();
    for seed in 0..1000 {
        let mut rng = Rng::with_seed(seed);
        let mut bytes = original.clone();
        let place = rng.usize(..bytes.len());
        match rng.u8(..3) {
            0 => bytes.truncate(place),
            1 => bytes[place] = rng.u8(..),
            _ => bytes.insert(place, rng.choice(*b"{}[]\",:\\0").unwrap()),
        }
        if let Err(error) = Library::load(
            &[Source::Bytes {
                name: "b.json".into(),
                bytes,
            }],
            None,
        ) {
            assert_eq!(
                error.file(),
                Some("b.json".as_ref()),
                "seed {seed}: {error}"
            );
        }
    }
}
